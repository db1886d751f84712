//! What the kernel sends: replies, and the output of the running cell.

use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use serde_json::{Map, Value, json};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

use super::network::Channel;
use super::wire::Message;
use crate::interp::Display;
use crate::shell::progress;

/// Printed text is gathered this long, since a message for each line would swamp the browser.
const GATHERING: Duration = Duration::from_millis(100);

/// A browser cannot hold the output of an endless loop.
const MAX_CELL_BYTES: usize = 1 << 22;

#[derive(Clone)]
pub struct Outbox(Arc<Mutex<State>>);

struct State {
    sender: UnboundedSender<(Channel, Message)>,
    cell: Cell,
    last_sent: Instant,
}

#[derive(Default)]
struct Cell {
    request: Message,
    number: u64,
    /// The output of a silent request, which is kept instead of sent.
    kept: Option<String>,
    stream: &'static str,
    unsent: String,
    bytes: usize,
    progress: String,
}

impl State {
    fn publish(&mut self, kind: &str, content: Value) {
        let _ = self.sender.send((Channel::Broadcast, self.cell.request.child(kind, content)));
        self.last_sent = Instant::now();
    }

    fn flush(&mut self) {
        if !self.cell.unsent.is_empty() {
            let text = std::mem::take(&mut self.cell.unsent);
            self.publish("stream", json!({ "name": self.cell.stream, "text": text }));
        }
    }

    /// How many of these bytes the cell still has room for.
    fn admit(&mut self, bytes: usize) -> usize {
        let room = MAX_CELL_BYTES.saturating_sub(self.cell.bytes);
        self.cell.bytes += bytes;
        room.min(bytes)
    }

    fn show_progress(&mut self, text: String) {
        if text != self.cell.progress && self.cell.kept.is_none() {
            let kind =
                if self.cell.progress.is_empty() { "display_data" } else { "update_display_data" };
            let id = json!({ "display_id": self.cell.request.header["msg_id"] });
            let data = if text.is_empty() { json!({}) } else { json!({ "text/plain": text }) };
            self.publish(kind, json!({ "data": data, "metadata": {}, "transient": id }));
            self.cell.progress = text;
        }
    }
}

impl Outbox {
    pub fn new() -> (Outbox, UnboundedReceiver<(Channel, Message)>) {
        let (sender, receiver) = unbounded_channel();
        let state = State { sender, cell: Cell::default(), last_sent: Instant::now() };
        (Outbox(Arc::new(Mutex::new(state))), receiver)
    }

    pub(super) fn send(&self, channel: Channel, message: Message) {
        let mut state = self.0.lock();
        state.flush();
        let _ = state.sender.send((channel, message));
    }

    pub(super) fn begin(&self, request: &Message, number: u64, is_silent: bool) {
        let kept = is_silent.then(String::new);
        self.0.lock().cell = Cell { request: request.clone(), number, kept, ..Cell::default() };
    }

    /// Returns the output, if the request was silent.
    pub(super) fn end(&self) -> String {
        let mut state = self.0.lock();
        state.flush();
        state.show_progress(String::new());
        if state.cell.bytes > MAX_CELL_BYTES {
            let text = format!(
                "\n... {} more bytes of output were left out; SetOutputFile sends all to a file ...\n",
                state.cell.bytes - MAX_CELL_BYTES
            );
            state.publish("stream", json!({ "name": "stderr", "text": text }));
        }
        state.cell.kept.take().unwrap_or_default()
    }

    /// Asks the client for a line, if it can give one.
    pub(super) fn ask(&self, prompt: &str) -> Option<()> {
        let request = self.0.lock().cell.request.clone();
        let question =
            request.child("input_request", json!({ "prompt": prompt, "password": false }));
        (request.content["allow_stdin"] == true).then(|| self.send(Channel::Input, question))
    }

    pub fn print(&self, stream: &'static str, text: &str) {
        let mut state = self.0.lock();
        if let Some(kept) = &mut state.cell.kept {
            return kept.push_str(
                &text[..text.floor_char_boundary(MAX_CELL_BYTES.saturating_sub(kept.len()))],
            );
        }
        if state.cell.stream != stream {
            state.flush();
            state.cell.stream = stream;
        }
        let length = text.floor_char_boundary(state.admit(text.len()));
        state.cell.unsent += &text[..length];
    }

    pub(super) fn show(&self, display: Display) {
        if self.0.lock().cell.kept.is_some() {
            return self.print("stdout", &display.text);
        }
        let forms = display.forms.into_iter().chain([("text/plain", display.text)]);
        let data: Map<_, _> = forms.map(|(kind, text)| (kind.into(), text.into())).collect();
        let (mut state, mut content) = (self.0.lock(), json!({ "data": data, "metadata": {} }));
        state.flush();
        let bytes = content.to_string().len();
        if state.cell.bytes + bytes > MAX_CELL_BYTES {
            drop(state);
            return self
                .print("stdout", content["data"]["text/plain"].as_str().unwrap_or_default());
        }
        state.cell.bytes += bytes;
        if display.is_result {
            content["execution_count"] = state.cell.number.into();
        }
        state.publish(if display.is_result { "execute_result" } else { "display_data" }, content);
    }

    /// Called at every tick of the watchdog.
    pub(super) fn tick(&self, elapsed: Duration, report: Option<String>) {
        let mut state = self.0.lock();
        if state.last_sent.elapsed() >= GATHERING {
            state.flush();
            progress::line(elapsed, report).into_iter().for_each(|line| state.show_progress(line));
        }
    }
}

/// Standard output. The interpreter writes only whole characters.
impl std::io::Write for Outbox {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.print("stdout", &String::from_utf8_lossy(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}
