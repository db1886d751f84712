//! The options of the program, and running scripts.

use std::io::{IsTerminal, Write, stderr, stdin, stdout};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::{ColorChoice, Parser};

use super::progress::{Screen, while_asking};
use super::session::{Session, with_last_semicolon};
use super::watchdog::{Face, Watchdog, exit_status};
use super::{complain, help, kernel, prompt, render, resources, with_interpreter};
use crate::control::Control;
use crate::interp::{Cause, Error, Interp, Result, Value, read_source};

/// Computational invariant theory in a Magma-like language.
///
/// Without files or code, starts the shell, or runs standard input if it is not a terminal.
#[derive(Parser)]
#[command(name = "gordan", version)]
pub struct CommandLine {
    /// Scripts to run in order, and NAME:=TEXT to set a variable to a string first
    #[arg(value_name = "FILE | NAME:=TEXT")]
    arguments: Vec<String>,
    /// Run CODE after the files
    #[arg(short = 'e', value_name = "CODE", allow_hyphen_values = true)]
    code: Vec<String>,
    /// Stay in the shell afterwards
    #[arg(short = 'i')]
    interactive: bool,
    /// Drop the banner
    #[arg(short = 'b')]
    no_banner: bool,
    /// The seed of all random choices
    #[arg(short = 'S', value_name = "SEED", default_value_t = 1)]
    seed: u64,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    /// The memory limit, such as 500M or 8G [default: most of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    memory: Option<u64>,
    /// The time limit: for the whole run, or in the shell for each input
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
    /// When to colour errors and input
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
    /// Run nothing, and list the syntax errors and unknown names of the files
    #[arg(long, requires = "arguments", conflicts_with_all = ["code", "interactive"])]
    check: bool,
    /// Tell Jupyter of gordan; its kernels then get the seed and the limits given here
    #[arg(long, conflicts_with_all = ["arguments", "code", "interactive", "check", "reference", "kernel"])]
    install_kernel: bool,
    /// Install the kernel under DIR, such as a virtual environment [default: for this user]
    #[arg(long, value_name = "DIR", requires = "install_kernel")]
    prefix: Option<PathBuf>,
    /// Serve a notebook, at the addresses in Jupyter's connection file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["interactive", "check", "reference"])]
    kernel: Option<PathBuf>,
    /// Print the reference of all builtins, in Markdown
    #[arg(long)]
    reference: bool,
}

fn parse_size(text: &str) -> Result<u64, String> {
    let upper = text.to_uppercase();
    let (number, unit) = upper.split_at(upper.find(char::is_alphabetic).unwrap_or(upper.len()));
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|prefix| *prefix == unit.trim_end_matches("IB").trim_end_matches('B'));
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 => {
            Ok((number * 1024f64.powi(power as i32)) as u64)
        }
        _ => Err("expected a size such as 500M or 8G".into()),
    }
}

fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds
        .filter(|seconds| !seconds.is_zero())
        .ok_or_else(|| "expected a positive number of seconds".into())
}

/// The two sides of `name:=text`.
fn as_assignment(argument: &str) -> Option<(&str, &str)> {
    argument.split_once(":=").filter(|(name, _)| {
        !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_')
    })
}

/// Shows the error, unless it is a `quit`, and returns the exit status that it calls for.
pub fn report(error: &Error) -> u8 {
    if let Cause::Quit(status) = error.cause() {
        return *status;
    }
    complain(render::error(error, true));
    if let Cause::Stopped(cause) = error.cause() { exit_status(*cause) } else { 1 }
}

impl CommandLine {
    /// Does what the command line asks, as the program `gordan`.
    pub fn run(self) -> ExitCode {
        colored::control::set_override(match self.color {
            ColorChoice::Auto => {
                (self.kernel.is_some() || stderr().is_terminal())
                    && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            }
            choice => choice == ColorChoice::Always,
        });
        // A panic is reported as an error of the statement that met it.
        if std::env::var_os("RUST_BACKTRACE").is_none() {
            std::panic::set_hook(Box::new(|_| {}));
        }
        let control = Control::default();
        control.set_seed(self.seed);
        control.on_verbose_report(|report| complain(report));
        if let Some(bytes) = self.memory.or_else(resources::default_memory_limit) {
            control.set_memory_limit(bytes);
        }
        if let Some(threads) = self.threads {
            // This fails only if the embedding program has made the pool already.
            let _ = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
        }
        let status = with_interpreter(&control, Screen, |mut interp| {
            let status = self.session(&mut interp);
            // Freeing a large workspace would only delay the exit.
            std::mem::forget(interp);
            status
        });
        ExitCode::from(
            status.unwrap_or_else(|error| report(&Error::new(format!("cannot start: {error}")))),
        )
    }

    fn files(&self) -> Vec<&Path> {
        self.arguments
            .iter()
            .filter(|argument| as_assignment(argument).is_none())
            .map(Path::new)
            .collect()
    }

    /// Sets the variables, and runs or checks the files and the code.
    fn run_arguments(&self, interp: &mut Interp) -> Result<()> {
        for (name, text) in self.arguments.iter().filter_map(|argument| as_assignment(argument)) {
            interp.set_variable(name, Value::string(text));
        }
        Session::attach_user_specs(interp)?;
        if self.check {
            return check(interp, &self.files());
        }
        self.files().into_iter().try_for_each(|file| interp.run_file(file))?;
        self.code
            .iter()
            .try_for_each(|code| interp.run(with_last_semicolon("<command line>", code)))
    }

    fn install_kernel(&self, interp: &mut Interp) -> Result<()> {
        let options = [
            (self.seed != 1).then(|| format!("-S{}", self.seed)),
            self.threads.map(|count| format!("--threads={count}")),
            self.memory.map(|bytes| format!("--memory={bytes}")),
            self.timeout.map(|time| format!("--timeout={}", time.as_secs_f64())),
            (self.color != ColorChoice::Auto).then(|| format!("--color={}", self.color)),
        ];
        let folder =
            kernel::install(self.prefix.as_deref(), options.into_iter().flatten().collect())?;
        interp.output.write(&format!("Installed the kernel in {}\n", folder.display()))
    }

    fn session(&self, interp: &mut Interp) -> u8 {
        let outcome = match &self.kernel {
            Some(file) => {
                kernel::serve(interp, file, self.timeout, |interp| self.run_arguments(interp))
            }
            None if self.install_kernel => self.install_kernel(interp),
            None if self.reference => interp.output.write(&help::reference()),
            None => return self.terminal_session(interp),
        };
        outcome.map_or_else(|error| report(&error), |()| 0)
    }

    fn terminal_session(&self, interp: &mut Interp) -> u8 {
        if let Some((width, _)) = terminal_size::terminal_size_of(stdout()) {
            interp.output.columns = usize::from(width.0).max(20);
        }
        let reads_input = self.interactive || self.files().is_empty() && self.code.is_empty();
        let prompts = self.interactive || reads_input && stdin().is_terminal();
        interp.output.input = Some(Box::new(read_line));
        let watchdog = Watchdog::start(&interp.control, self.timeout, Face::Terminal);
        let mut session = Session { interp, watchdog, is_interactive: prompts };
        let outcome = session.supervise(|interp| {
            self.run_arguments(interp)?;
            if reads_input && !prompts && !self.check {
                interp.run(read_source("<stdin>", Ok(stdin()))?)?;
            }
            Ok(())
        });
        if let Err(error) = outcome {
            let status = report(&error);
            if !prompts || matches!(error.cause(), Cause::Quit(_)) {
                return status;
            }
        }
        if prompts { prompt::run(&mut session, !self.no_banner) } else { 0 }
    }
}

/// Prints what `--check` finds, and ends with status 1 if that is anything.
fn check(interp: &mut Interp, files: &[&Path]) -> Result<()> {
    let findings = interp.check_files(files)?;
    interp.output.columns = 0;
    for finding in &findings {
        interp
            .output
            .write(&format!("{}:{}: {}\n", finding.file, finding.line, finding.message))?;
    }
    if findings.is_empty() {
        return interp.output.write("No syntax errors or unknown names.\n");
    }
    Err(Error::caused_by(Cause::Quit(1), String::new()))
}

/// A line of standard input, for `read`.
fn read_line(prompt: &str) -> Option<String> {
    Screen.write_all(prompt.as_bytes()).and_then(|()| Screen.flush()).ok()?;
    while_asking(|| stdin().lines().next()?.ok())
}
