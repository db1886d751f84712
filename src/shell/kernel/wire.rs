//! Messages as signed frames.

use bytes::Bytes;
use hmac::{Hmac, KeyInit, Mac};
use indexmap::IndexSet;
use jupyter_protocol::{JupyterMessage, KernelInfoRequest};
use serde_json::{Value, json};
use sha2::Sha256;

const DELIMITER: &[u8] = b"<IDS|MSG>";

/// This many signatures are remembered, so that a message cannot be played again.
const REMEMBERED: usize = 1 << 16;

#[derive(Clone, Default)]
pub struct Message {
    /// The way to the client.
    pub route: Vec<Bytes>,
    pub header: Value,
    pub parent: Value,
    pub content: Value,
}

impl Message {
    pub fn kind(&self) -> &str {
        self.header["msg_type"].as_str().unwrap_or_default()
    }

    /// A message that this one has caused.
    pub fn child(&self, kind: &str, content: Value) -> Message {
        let parent = if self.header.is_null() { json!({}) } else { self.header.clone() };
        Message { route: self.route.clone(), header: json!({ "msg_type": kind }), parent, content }
    }

    pub fn reply(&self, content: Value) -> Message {
        self.child(&self.kind().replace("_request", "_reply"), content)
    }

    pub fn status(&self, state: &str) -> Message {
        self.child("status", json!({ "execution_state": state }))
    }
}

pub struct Wire {
    /// An empty key switches signatures off.
    mac: Option<Hmac<Sha256>>,
    session: String,
    seen: IndexSet<Vec<u8>>,
}

fn fresh_header() -> jupyter_protocol::Header {
    JupyterMessage::new(KernelInfoRequest {}, None).header
}

impl Wire {
    pub fn new(key: &str) -> Wire {
        let mac = Hmac::new_from_slice(key.as_bytes()).ok().filter(|_| !key.is_empty());
        Wire { mac, session: fresh_header().session, seen: IndexSet::new() }
    }

    fn digest(&self, parts: &[Bytes]) -> Option<Hmac<Sha256>> {
        Some(parts.iter().fold(self.mac.clone()?, |mac, part| mac.chain_update(part)))
    }

    pub fn encode(&self, message: Message) -> Vec<Bytes> {
        let header = jupyter_protocol::Header {
            msg_type: message.kind().into(),
            session: self.session.clone(),
            username: "gordan".into(),
            ..fresh_header()
        };
        let parts = [json!(header), message.parent, json!({}), message.content]
            .map(|part| Bytes::from(part.to_string()));
        let signature = self.digest(&parts).map(|mac| hex::encode(mac.finalize().into_bytes()));
        let seal = [Bytes::from_static(DELIMITER), signature.unwrap_or_default().into()];
        message.route.into_iter().chain(seal).chain(parts).collect()
    }

    /// Nothing comes of frames that are malformed, wrongly signed or seen before.
    pub fn decode(&mut self, frames: &[Bytes]) -> Option<Message> {
        let (route, sealed) = frames.split_at(frames.iter().position(|frame| frame == DELIMITER)?);
        let (signature, parts) = (sealed.get(1)?, sealed.get(2..6)?);
        if let Some(mac) = self.digest(parts) {
            let signature = hex::decode(signature).ok()?;
            mac.verify_slice(&signature).ok()?;
            self.seen.insert(signature).then_some(())?;
            if self.seen.len() > 2 * REMEMBERED {
                self.seen.drain(..REMEMBERED);
            }
        }
        let part =
            |index: usize| serde_json::from_slice(&parts[index]).ok().filter(Value::is_object);
        Some(Message {
            route: route.to_vec(),
            header: part(0)?,
            parent: part(1)?,
            content: part(3)?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_fresh_message_with_the_right_signature_is_read() {
        let frames = Wire::new("key").encode(Message::default().child("ping", json!({ "a": 1 })));
        let mut wire = Wire::new("key");
        for changed in 0..frames.len() {
            let mut forged = frames.clone();
            forged[changed] = Bytes::from_static(b"{ }");
            assert!(wire.decode(&forged).is_none() && wire.decode(&frames[..changed]).is_none());
        }
        assert!(Wire::new("other").decode(&frames).is_none());
        assert!(wire.decode(&Wire::new("").encode(Message::default().status("idle"))).is_none());
        assert_eq!(wire.decode(&frames).unwrap().content, json!({ "a": 1 }));
        assert!(wire.decode(&frames).is_none());
    }

    /// Test case 2 of RFC 4231.
    #[test]
    fn the_signature_is_the_standard_one() {
        let parts = ["what do ya ", "want for nothing?"].map(Bytes::from);
        let signature =
            hex::encode(Wire::new("Jefe").digest(&parts).unwrap().finalize().into_bytes());
        assert_eq!(signature, "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843");
    }
}
