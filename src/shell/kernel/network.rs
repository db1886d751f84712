//! The five sockets of a kernel. They listen where the connection file says, and nowhere else.

use std::path::Path;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use jupyter_protocol::{ConnectionInfo, Transport};
use serde_json::json;
use tokio::sync::mpsc::UnboundedReceiver;
use zeromq::{PubSocket, RouterSocket, Socket, SocketRecv, SocketSend, ZmqMessage, ZmqResult};

use super::requests::kernel_info;
use super::wire::{Message, Wire};
use crate::interp::{Error, Result};
use crate::shell::watchdog::Watchdog;

/// The time that the last messages get to leave.
const LINGER: Duration = Duration::from_millis(100);

/// A client that takes longer to accept a reply has gone.
const PATIENCE: Duration = Duration::from_secs(5);

#[derive(Clone, Copy)]
pub enum Channel {
    Shell,
    Control,
    Input,
    Broadcast,
}

/// What arrives for the thread of the workspace.
pub struct Inbox {
    pub requests: Receiver<Message>,
    pub answers: Receiver<Message>,
}

struct Network {
    wire: Wire,
    shell: RouterSocket,
    control: RouterSocket,
    input: RouterSocket,
    heartbeat: RouterSocket,
    broadcast: PubSocket,
}

fn read_connection(file: &Path) -> Result<ConnectionInfo> {
    let read = || -> std::io::Result<_> { Ok(serde_json::from_slice(&std::fs::read(file)?)?) };
    let mut info: ConnectionInfo = read().map_err(|error| {
        Error::new(format!("cannot read the connection file \"{}\": {error}", file.display()))
    })?;
    if !info.key.is_empty() && info.signature_scheme != "hmac-sha256" {
        let scheme = info.signature_scheme;
        return Err(Error::new(format!(
            "the signature scheme \"{scheme}\" is not supported; use hmac-sha256"
        )));
    }
    if info.transport == Transport::TCP && info.ip.parse::<std::net::Ipv6Addr>().is_ok() {
        info.ip = format!("[{}]", info.ip);
    }
    Ok(info)
}

async fn bound<S: Socket>(address: String) -> Result<S> {
    let mut socket = S::new();
    let outcome = socket.bind(&address).await;
    outcome.map_err(|error| Error::new(format!("cannot listen at {address}: {error}")))?;
    Ok(socket)
}

/// The process that started us, if it is Jupyter's and can be watched.
fn launcher() -> Option<u32> {
    #[cfg(unix)]
    return std::env::var_os("JPY_PARENT_PID").map(|_| std::os::unix::process::parent_id());
    #[cfg(not(unix))]
    None
}

/// Binds the sockets, and serves them on another thread until the program ends.
pub fn start(
    connection_file: &Path,
    outgoing: UnboundedReceiver<(Channel, Message)>,
    watchdog: Watchdog,
) -> Result<Inbox> {
    let info = read_connection(connection_file)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let runtime =
        runtime.map_err(|error| Error::new(format!("cannot start the kernel: {error}")))?;
    let network = runtime.block_on(async {
        Ok::<_, Error>(Network {
            wire: Wire::new(&info.key),
            shell: bound(info.shell_url()).await?,
            control: bound(info.control_url()).await?,
            input: bound(info.stdin_url()).await?,
            heartbeat: bound(info.hb_url()).await?,
            broadcast: bound(info.iopub_url()).await?,
        })
    })?;
    let ((to_requests, requests), (to_answers, answers)) = (channel(), channel());
    std::thread::spawn(move || {
        runtime.block_on(network.run(outgoing, [to_requests, to_answers], watchdog));
        std::process::exit(0)
    });
    Ok(Inbox { requests, answers })
}

impl Network {
    async fn send(&mut self, channel: Channel, mut message: Message) {
        if let Channel::Broadcast = channel {
            message.route = vec![message.kind().to_owned().into()];
        }
        let Ok(frames) = ZmqMessage::try_from(self.wire.encode(message)) else { return };
        let sent = match channel {
            Channel::Shell => self.shell.send(frames),
            Channel::Control => self.control.send(frames),
            Channel::Input => self.input.send(frames),
            Channel::Broadcast => self.broadcast.send(frames),
        };
        let _ = tokio::time::timeout(PATIENCE, sent).await;
    }

    fn decode(&mut self, frames: ZmqResult<ZmqMessage>) -> Option<Message> {
        self.wire.decode(&frames.ok()?.into_vec())
    }

    async fn run(
        mut self,
        mut outgoing: UnboundedReceiver<(Channel, Message)>,
        [requests, answers]: [Sender<Message>; 2],
        watchdog: Watchdog,
    ) {
        let (parent, mut clock) = (launcher(), tokio::time::interval(Duration::from_secs(1)));
        loop {
            let (channel, frames) = tokio::select! {
                frames = self.shell.recv() => (Channel::Shell, frames),
                frames = self.control.recv() => (Channel::Control, frames),
                frames = self.input.recv() => (Channel::Input, frames),
                Ok(ping) = self.heartbeat.recv() => {
                    let _ = tokio::time::timeout(PATIENCE, self.heartbeat.send(ping)).await;
                    continue;
                }
                Some((channel, message)) = outgoing.recv() => {
                    self.send(channel, message).await;
                    continue;
                }
                _ = clock.tick() => if launcher() == parent { continue } else { return },
            };
            let Some(request) = self.decode(frames) else { continue };
            let content = match (channel, request.kind()) {
                (_, "shutdown_request") => {
                    json!({ "status": "ok", "restart": request.content["restart"] == true })
                }
                (_, "interrupt_request") => {
                    watchdog.interrupt();
                    json!({ "status": "ok" })
                }
                (Channel::Control, "kernel_info_request") => kernel_info(),
                (Channel::Shell, _) => {
                    let _ = requests.send(request);
                    continue;
                }
                (Channel::Input, "input_reply") => {
                    let _ = answers.send(request);
                    continue;
                }
                _ => continue,
            };
            self.send(Channel::Broadcast, request.status("busy")).await;
            self.send(channel, request.reply(content)).await;
            self.send(Channel::Broadcast, request.status("idle")).await;
            if request.kind() == "shutdown_request" {
                return tokio::time::sleep(LINGER).await;
            }
        }
    }
}
