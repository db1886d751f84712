//! Stops the running computation on Ctrl-C, at the time limit and at the memory limit.

use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::{complain, progress};
use crate::control::{Control, Error, Stop};

const TICK: Duration = Duration::from_millis(20);

/// How long a script may ignore a stop, inside one huge multiplication say, before we exit.
const GRACE: Duration = Duration::from_secs(2);

/// At the prompt, where exiting loses the workspace, it takes this many unheeded interrupts.
const INSISTENT_INTERRUPTS: u32 = 5;

/// Where progress shows.
pub enum Face {
    Terminal,
    /// It hears at every tick how long the work has taken, and its last report.
    Notebook(Box<dyn Fn(Duration, Option<String>) + Send + Sync>),
}

#[derive(Clone)]
pub struct Watchdog {
    face: Arc<Face>,
    control: Control,
    timeout: Option<Duration>,
    job: Arc<Mutex<Option<Job>>>,
}

struct Job {
    started: Instant,
    is_interactive: bool,
    interrupts: u32,
    stopped: Option<(Stop, Instant)>,
}

pub fn exit_status(cause: Stop) -> u8 {
    match cause {
        Stop::Interrupt => 130,
        Stop::Timeout => 124,
        Stop::Memory => 1,
    }
}

impl Watchdog {
    pub fn start(control: &Control, timeout: Option<Duration>, face: Face) -> Watchdog {
        let watchdog =
            Watchdog { face: face.into(), control: control.clone(), timeout, job: Arc::default() };
        let (on_signal, on_tick) = (watchdog.clone(), watchdog.clone());
        // Without a handler Ctrl-C still ends the program, as the system's default.
        let _ = ctrlc::set_handler(move || on_signal.interrupt());
        std::thread::spawn(move || on_tick.watch());
        watchdog
    }

    /// Runs `work` under the limits, with a fresh clock.
    pub fn supervise<T>(&self, is_interactive: bool, work: impl FnOnce() -> T) -> T {
        self.control.reset();
        self.measure_memory();
        *self.job.lock() =
            Some(Job { started: Instant::now(), is_interactive, interrupts: 0, stopped: None });
        let result = work();
        *self.job.lock() = None;
        progress::erase();
        result
    }

    pub fn interrupt(&self) {
        if let Some(job) = self.job.lock().as_mut() {
            job.interrupts += 1;
            job.stopped.get_or_insert((Stop::Interrupt, Instant::now()));
            self.control.request_stop(Stop::Interrupt);
            // A notebook has its own way to end the program.
            if job.interrupts >= INSISTENT_INTERRUPTS && matches!(*self.face, Face::Terminal) {
                self.give_up(Stop::Interrupt);
            }
        }
    }

    fn watch(&self) {
        // A workspace that stays above the limit must not stop the statements that would free it.
        let mut tolerated = 0;
        let shows_progress = progress::is_wanted();
        loop {
            std::thread::sleep(TICK);
            let mut job = self.job.lock();
            let Some(job) = job.as_mut() else { continue };
            let report = || job.stopped.map(|_| "stopping".into()).or(self.control.last_report());
            match &*self.face {
                Face::Notebook(tick) => tick(job.started.elapsed(), report()),
                Face::Terminal if shows_progress => progress::show(job.started.elapsed(), report()),
                Face::Terminal => {}
            }
            if job.stopped.is_none()
                && self.timeout.is_some_and(|limit| job.started.elapsed() >= limit)
            {
                job.stopped = Some((Stop::Timeout, Instant::now()));
            }
            if let Some((cause, since)) = job.stopped {
                self.control.request_stop(cause);
                if !job.is_interactive && since.elapsed() > GRACE {
                    self.give_up(cause);
                }
                continue;
            }
            let used = self.measure_memory();
            let limit = self.control.memory_limit();
            if used <= limit {
                tolerated = 0;
            } else if !job.is_interactive && used - limit > self.control.memory_overdraft() {
                // The script ignores the limit, or catches its error and grows on.
                self.give_up(Stop::Memory);
            } else if used > tolerated {
                tolerated = used + used / 16;
                self.control.request_stop(Stop::Memory);
            }
        }
    }

    fn measure_memory(&self) -> u64 {
        let used = memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64);
        self.control.set_memory_used(used);
        used
    }

    fn give_up(&self, cause: Stop) -> ! {
        complain(format!(
            "error: {}",
            Error::Stopped { cause, reached: self.control.last_report() }
        ));
        std::process::exit(exit_status(cause).into())
    }
}
