//! Calls every builtin, operator and constructor on the edge values of `sweep.txt`. Any error will
//! do, but none may be internal, and every call must heed a request to stop.
//!
//! `GORDAN_SWEEP_CALLS` sets the most calls of one form, `GORDAN_SWEEP_SEED` picks another sample,
//! `GORDAN_SWEEP_FROM` skips that many forms, and `GORDAN_SWEEP_LOG` shows each call and outcome.

use std::io::Write;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

use itertools::Itertools;
use rand::seq::IndexedRandom;

use super::LIBRARY;
use crate::control::{Control, Rng, Stop};
use crate::interp::{Interp, Output, Overload, Value};
use crate::syntax::Source;

const STACK_BYTES: usize = 256 << 20;
const MEMORY_LIMIT: u64 = 256 << 20;
const TIME_LIMIT: Duration = Duration::from_millis(40);

/// A call that ignores a stop for this long hangs.
const PATIENCE: Duration = Duration::from_secs(20);

/// These touch files or the environment, or would change the terms of the later calls.
const SKIPPED: &str = "Open OpenTest Write PrintFile PrintFileMagma Read Tempname RemoveFile Plot \
    SetOutputFile SetLogFile Attach GetEnv SetMemoryLimit SetNthreads SetSeed SetColumns";

const OPERATORS: &str = "or xor and eq ne cmpeq cmpne lt le gt ge in notin subset notsubset join \
    diff sdiff meet + - * / div mod cat ^ ! @ @@ .";

/// Each `?` stands for any value.
const SYNTAX: &str =
    "?;\n-?;\n#?;\nnot ?;\n&+?;\n&*?;\n&cat ?;\n&meet ?;\n&join ?;\n?[?];\n?[?, ?];
?(?);\n(?, ?);\n[?, ?];\n{?, ?};\n{* ?^^? *};\n[? | ?];\n[?..? by ?];\n[e : e in ?];
r := ?; r[?] := ?;\nr := ?; r[?, ?] := ?;\nprintf \"%m\", ?;\nhom<? -> ? | ?>;\nmap<? -> ? | ?>;";

/// A statement with a `?` for each argument, and the values that fit each, by their numbers.
struct Form {
    text: String,
    choices: Vec<Vec<usize>>,
}

impl Form {
    fn of_syntax(text: String, pool: &[Value]) -> Form {
        Form { choices: vec![(0..pool.len()).collect(); text.matches('?').count()], text }
    }

    /// The plain call, one with each named parameter, and others with more or fewer arguments.
    fn of_overload(name: &str, overload: &Overload, pool: &[Value]) -> Vec<Form> {
        let (rest, fixed): (Vec<_>, Vec<_>) =
            overload.parameters.iter().partition(|p| p.takes_rest);
        let fitting = fixed.iter().map(|p| pool.iter().positions(p.accepts).collect_vec());
        let copies = fixed.iter().positions(|p| p.by_reference).map(|i| format!("r{i} := ?; "));
        let copies = copies.collect::<String>();
        let (copied, direct): (Vec<_>, Vec<_>) =
            fitting.zip(&fixed).partition(|(_, p)| p.by_reference);
        let choices = copied.into_iter().chain(direct).map(|(values, _)| values).collect_vec();
        let holes = fixed.iter().enumerate();
        let holes = holes.map(|(i, p)| if p.by_reference { format!("~r{i}") } else { "?".into() });
        let options = overload.options.iter().map(|(option, _)| format!(" : {option} := ?"));
        let counts = 0..=2 * rest.len();
        let form = |(count, option): (usize, String)| {
            let mut more = std::iter::repeat_n("?".to_owned(), count);
            let call = match name.strip_suffix("<>") {
                Some(name) if rest.is_empty() => format!("{name}<{}>", holes.clone().join(", ")),
                Some(name) => format!("{name}<{} | {}>", holes.clone().join(", "), more.join(", ")),
                None => format!("{name}({}{option})", holes.clone().chain(more).join(", ")),
            };
            let mut form = Form::of_syntax(format!("{copies}{call};"), pool);
            form.choices[..choices.len()].clone_from_slice(&choices);
            form
        };
        counts.cartesian_product(options.chain([String::new()])).map(form).collect()
    }

    /// All combinations if there are at most `most`, and else a sample.
    fn arguments(&self, most: usize, rng: &mut Rng) -> Vec<Vec<usize>> {
        if self.choices.iter().map(|values| values.len() as f64).product::<f64>() <= most as f64 {
            return self.choices.iter().cloned().multi_cartesian_product().collect();
        }
        let mut draw = || self.choices.iter().map(|values| *values.choose(rng).unwrap()).collect();
        (0..most).map(|_| draw()).collect()
    }

    fn filled(&self, arguments: impl Iterator<Item = String>) -> String {
        self.text.split('?').map(str::to_owned).interleave(arguments).collect()
    }
}

fn forms(pool: &[Value]) -> Vec<Form> {
    let mut forms = Vec::new();
    for builtin in LIBRARY.builtins() {
        let name = builtin.names().next().unwrap();
        if !builtin.names().any(|name| SKIPPED.split(' ').contains(name)) {
            forms.extend(builtin.overloads.iter().flat_map(|o| Form::of_overload(name, o, pool)));
        }
    }
    let operators = OPERATORS.split(' ').map(|operator| format!("? {operator} ?;"));
    let syntax = operators.chain(SYNTAX.lines().map(str::to_owned));
    forms.extend(syntax.map(|text| Form::of_syntax(text, pool)));
    forms
}

fn setting(name: &str) -> Option<usize> {
    std::env::var(format!("GORDAN_SWEEP_{name}")).ok().map(|text| text.parse().unwrap())
}

/// Hears of each call as it starts, and of `None` as it ends. A thread that hangs cannot be
/// ended, so the process is.
fn watchdog(control: Control) -> Sender<Option<String>> {
    let (sender, receiver) = channel();
    std::thread::spawn(move || {
        while let Ok(Some(call)) = receiver.recv() {
            if receiver.recv_timeout(TIME_LIMIT) == Err(RecvTimeoutError::Timeout) {
                control.request_stop(Stop::Timeout);
                if receiver.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                    writeln!(std::io::stderr(), "\nhangs: {call}").unwrap();
                    std::process::exit(1);
                }
            }
        }
    });
    sender
}

/// Defines what the file defines, and returns the text and the value of each of its expressions,
/// which become the variables `v0`, `v1`, ...
fn pool(cx: &mut Interp) -> (Vec<String>, Vec<Value>) {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/src/builtins/sweep.txt");
    let file = std::fs::read_to_string(file).unwrap();
    let (definitions, expressions) = file.split_once("\n\n").unwrap();
    let texts = expressions.split([';', '\n']).map(str::trim).filter(|text| !text.is_empty());
    let texts = texts.map(str::to_owned).collect_vec();
    let assignments = texts.iter().enumerate().map(|(i, text)| format!("v{i} := {text};"));
    let failure = |code: String| {
        let error = cx.run(Source::new("<pool>", &code)).err()?;
        Some(format!("{code} {}", error.message()))
    };
    let statements = definitions.lines().map(str::to_owned).chain(assignments);
    let failures = statements.filter_map(failure).join("\n");
    assert!(failures.is_empty(), "{failures}");
    let values = (0..texts.len()).map(|i| cx.variable(&format!("v{i}"))).collect();
    (texts, values)
}

fn faults() -> Vec<String> {
    let control = Control::default();
    control.set_memory_limit(MEMORY_LIMIT);
    let mut cx = Interp::new(&LIBRARY, control.clone(), Output::new(std::io::sink()), STACK_BYTES);
    let (texts, values) = pool(&mut cx);
    let (most, logs) = (setting("CALLS").unwrap_or(100), setting("LOG").is_some());
    let seed = setting("SEED").unwrap_or(0);
    let (watchdog, mut faults) = (watchdog(control.clone()), Vec::new());
    for (number, form) in forms(&values).iter().enumerate().skip(setting("FROM").unwrap_or(0)) {
        for arguments in form.arguments(most, &mut control.rng(&format!("{seed} {number}"))) {
            let code = form.filled(arguments.iter().map(|i| format!("v{i}")));
            let call = form.filled(arguments.iter().map(|&i| texts[i].clone()));
            if logs {
                eprint!("{number}: {call}");
            }
            control.reset();
            watchdog.send(Some(call.clone())).unwrap();
            let error = cx.run(Source::new("<call>", &code)).err();
            watchdog.send(None).unwrap();
            let message = error.as_ref().map_or("ok", |error| error.message());
            if logs {
                eprintln!(" => {}", message.lines().next().unwrap_or_default());
            }
            if message.contains("internal error") {
                faults.push(format!("{call} {message}"));
            }
        }
    }
    faults
}

#[test]
fn no_call_panics_or_hangs() {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(faults).unwrap();
    let faults = thread.join().unwrap();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
