//! Answers the requests of a notebook from the session.

use std::path::Path;
use std::sync::mpsc::Receiver;
use std::time::Duration;

use jupyter_protocol::{ExecuteRequest, JupyterMessageContent as Content};
use serde_json::{Map, Value, json};

use super::network::{self, Channel};
use super::outbox::Outbox;
use super::wire::Message;
use crate::builtins::typeset;
use crate::control::{Control, Stop};
use crate::interp::{Cause, Error, Interp, Notebook, Result};
use crate::shell::render;
use crate::shell::session::{Readiness, Session};
use crate::shell::watchdog::{Face, Watchdog};

/// After an error, the cells that arrive this soon were sent along with it, and are not run.
const STRAGGLING: Duration = Duration::from_millis(50);

pub fn kernel_info() -> Value {
    let version = env!("CARGO_PKG_VERSION");
    json!({
        "status": "ok",
        "protocol_version": "5.3",
        "implementation": "gordan",
        "implementation_version": version,
        // Editors have no mode for the language, and that for C# fits its comments and strings.
        "language_info": {
            "name": "gordan", "version": version, "mimetype": "text/x-gordan",
            "file_extension": ".inv", "codemirror_mode": "csharp", "pygments_lexer": "text",
        },
        "banner": format!("gordan {version}. Type ? for help."),
        "help_links": [],
    })
}

/// Serves a notebook until it ends the program. `prepare` runs the files of the command line.
pub fn serve(
    interp: &mut Interp,
    connection_file: &Path,
    timeout: Option<Duration>,
    prepare: impl FnOnce(&mut Interp) -> Result<()>,
) -> Result<()> {
    let (outbox, outgoing) = Outbox::new();
    let ticking = outbox.clone();
    let face = Face::Notebook(Box::new(move |elapsed, report| ticking.tick(elapsed, report)));
    let watchdog = Watchdog::start(&interp.control, timeout, face);
    let mut session = Session { interp, watchdog: watchdog.clone(), is_interactive: true };
    session.supervise(prepare)?;
    let inbox = network::start(connection_file, outgoing, watchdog)?;
    connect(session.interp, &outbox, inbox.answers);
    outbox.send(Channel::Broadcast, Message::default().status("starting"));
    let mut kernel = Kernel { session, outbox, requests: inbox.requests, cells: 0 };
    while let Ok(request) = kernel.requests.recv() {
        kernel.handle(&request, false);
    }
    Ok(())
}

/// Turns the input and output of the workspace to the notebook.
fn connect(interp: &mut Interp, outbox: &Outbox, answers: Receiver<Message>) {
    let (reporting, showing, asking) = (outbox.clone(), outbox.clone(), outbox.clone());
    let control = interp.control.clone();
    control.on_verbose_report(move |report| reporting.print("stderr", &format!("{report}\n")));
    interp.output.set_screen(outbox.clone());
    interp.output.abbreviates = true;
    interp.output.notebook =
        Some(Notebook { typeset, show: Box::new(move |display| showing.show(display)) });
    interp.output.input =
        Some(Box::new(move |prompt| read_line(prompt, &asking, &answers, &control)));
}

fn read_line(
    prompt: &str,
    outbox: &Outbox,
    answers: &Receiver<Message>,
    control: &Control,
) -> Option<String> {
    answers.try_iter().for_each(drop);
    outbox.ask(prompt)?;
    loop {
        control.check().ok()?;
        if let Ok(answer) = answers.recv_timeout(STRAGGLING) {
            return answer.content["value"].as_str().map(String::from);
        }
    }
}

fn failure(error: &Error) -> Value {
    let name = match error.cause() {
        Cause::Stopped(Stop::Interrupt) => "Interrupted",
        _ => "Error",
    };
    let traceback = [render::error(error, true)];
    json!({ "status": "error", "ename": name, "evalue": error.message(), "traceback": traceback })
}

/// The protocol counts characters, and we count bytes.
fn byte_at(code: &str, cursor: usize) -> usize {
    code.char_indices().nth(cursor).map_or(code.len(), |(at, _)| at)
}

struct Kernel<'a> {
    session: Session<'a>,
    outbox: Outbox,
    requests: Receiver<Message>,
    cells: u64,
}

impl Kernel<'_> {
    fn handle(&mut self, request: &Message, follows_error: bool) {
        self.outbox.send(Channel::Broadcast, request.status("busy"));
        let mut waiting = Vec::new();
        let reply = match Content::from_type_and_content(request.kind(), request.content.clone()) {
            Ok(Content::ExecuteRequest(_)) if follows_error => {
                Some(json!({ "status": "aborted", "execution_count": self.cells }))
            }
            Ok(Content::ExecuteRequest(cell)) => {
                let reply = self.execute(request, &cell);
                if reply["status"] == "error" && cell.stop_on_error && !cell.silent {
                    waiting
                        .extend(std::iter::from_fn(|| self.requests.recv_timeout(STRAGGLING).ok()));
                }
                Some(reply)
            }
            Ok(content) => {
                self.outbox.begin(request, self.cells, true);
                self.answer(content)
            }
            Err(error) => Some(failure(&Error::new(format!("the request is malformed: {error}")))),
        };
        if let Some(reply) = reply.filter(|_| request.kind().ends_with("_request")) {
            self.outbox.send(Channel::Shell, request.reply(reply));
        }
        self.outbox.send(Channel::Broadcast, request.status("idle"));
        waiting.iter().for_each(|request| self.handle(request, true));
    }

    /// The reply to a request that runs nothing.
    fn answer(&mut self, content: Content) -> Option<Value> {
        Some(match content {
            Content::KernelInfoRequest(_) => kernel_info(),
            Content::CompleteRequest(request) => {
                let before = &request.code[..byte_at(&request.code, request.cursor_pos)];
                let (start, matches) = self.session.complete(before);
                let [start, end] = [&before[..start], before].map(|text| text.chars().count());
                json!({ "status": "ok", "matches": matches, "cursor_start": start, "cursor_end": end, "metadata": {} })
            }
            Content::InspectRequest(request) => {
                let text =
                    self.session.inspect(&request.code, byte_at(&request.code, request.cursor_pos));
                let data = text.as_ref().map_or(json!({}), |text| json!({ "text/plain": text }));
                json!({ "status": "ok", "found": text.is_some(), "data": data, "metadata": {} })
            }
            Content::IsCompleteRequest(request) => match self.session.readiness(&request.code) {
                Readiness::Complete => json!({ "status": "complete" }),
                Readiness::Incomplete => json!({ "status": "incomplete", "indent": "" }),
                Readiness::Invalid => json!({ "status": "invalid" }),
            },
            Content::HistoryRequest(_) => json!({ "status": "ok", "history": [] }),
            Content::CommInfoRequest(_) => json!({ "status": "ok", "comms": {} }),
            _ => return None,
        })
    }

    /// The outcome, and the output if it is silent.
    fn run(&mut self, request: &Message, code: &str, is_silent: bool) -> (Result<()>, String) {
        self.outbox.begin(request, self.cells, is_silent);
        let outcome = self.session.execute(&format!("<cell {}>", self.cells), code);
        self.session.interp.output.start_afresh();
        (outcome, self.outbox.end())
    }

    fn execute(&mut self, request: &Message, cell: &ExecuteRequest) -> Value {
        self.cells += u64::from(cell.store_history && !cell.silent);
        let publish = |kernel: &Self, kind: &str, content: Value| {
            if !cell.silent {
                kernel.outbox.send(Channel::Broadcast, request.child(kind, content));
            }
        };
        publish(self, "execute_input", json!({ "code": cell.code, "execution_count": self.cells }));
        let payload = match self.run(request, &cell.code, cell.silent).0 {
            Ok(()) => json!([]),
            // A console closes on this. In a notebook the cell ends, and the workspace stays.
            Err(error) if matches!(error.cause(), Cause::Quit(_)) => {
                json!([{ "source": "ask_exit", "keepkernel": false }])
            }
            Err(error) => {
                let mut reply = failure(&error);
                let mut shown = reply.clone();
                shown.as_object_mut().and_then(|fields| fields.remove("status"));
                publish(self, "error", shown);
                reply["execution_count"] = self.cells.into();
                return reply;
            }
        };
        let evaluate = |(name, code): (&String, &String)| {
            let value = match self.run(request, code, true) {
                (Ok(()), text) => {
                    json!({ "status": "ok", "data": { "text/plain": text.trim_end() }, "metadata": {} })
                }
                (Err(error), _) => failure(&error),
            };
            (name.clone(), value)
        };
        let values: Map<_, _> = cell.user_expressions.iter().flatten().map(evaluate).collect();
        json!({ "status": "ok", "execution_count": self.cells, "payload": payload, "user_expressions": values })
    }
}
