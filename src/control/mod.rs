//! Interrupts, limits, progress and the seeded random source, handed down as one value.

mod cache;
mod error;
pub mod limits;
mod unwind;

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, AtomicU8, AtomicU64, Ordering::Relaxed};

use parking_lot::Mutex;
use rand::SeedableRng;
use rustc_hash::FxHashMap;

pub use cache::{Cache, cached};
pub use error::{Error, Result, Stop};
pub use unwind::{abort, ambient, claim, detached, poll};

/// The random generator. Its stream is the same on every platform and in every release.
pub type Rng = rand_xoshiro::Xoshiro256PlusPlus;

type Listener = Box<dyn Fn(&str) + Send + Sync>;

/// What a computation may ask of its surroundings. Clones share their state.
#[derive(Clone)]
pub struct Control(Arc<Shared>, Terms);

/// What holds for one call and for all below it.
#[derive(Clone, Default)]
struct Terms {
    /// Whether every step must be certain.
    is_proving: bool,
    /// What every progress line ends with.
    remark: Option<Arc<str>>,
    /// Whether progress goes unreported.
    is_quiet: bool,
    /// The work that is left to an attempt.
    budget: Option<Arc<AtomicI64>>,
}

struct Shared {
    stop: AtomicU8,
    seed: AtomicU64,
    memory_limit: AtomicU64,
    memory_used: AtomicU64,
    last_report: Mutex<Option<String>>,
    verbosity: Mutex<FxHashMap<String, u32>>,
    verbose_listener: Mutex<Option<Listener>>,
}

impl Default for Control {
    fn default() -> Self {
        let shared = Arc::new(Shared {
            stop: AtomicU8::new(0),
            seed: AtomicU64::new(1),
            memory_limit: AtomicU64::new(limits::FALLBACK_MEMORY),
            memory_used: AtomicU64::new(0),
            last_report: Mutex::default(),
            verbosity: Mutex::default(),
            verbose_listener: Mutex::default(),
        });
        Control(shared, Terms::default())
    }
}

impl Control {
    /// With `proof`, a control under which no result rests on a random choice. This is the one flag
    /// for the parameter `Proof`.
    pub fn proving(&self, proof: bool) -> Control {
        self.under(Terms { is_proving: proof || self.is_proving(), ..self.1.clone() })
    }

    /// For a check beside a proof, which may be random.
    pub fn without_proof(&self) -> Control {
        self.under(Terms { is_proving: false, ..self.1.clone() })
    }

    pub fn is_proving(&self) -> bool {
        self.1.is_proving
    }

    fn under(&self, terms: Terms) -> Control {
        Control(self.0.clone(), terms)
    }

    /// A control whose progress lines end with a remark, such as what a side computation is for.
    pub fn remarking(&self, remark: &str) -> Control {
        let all = match &self.1.remark {
            Some(outer) => format!("{remark}; {outer}").into(),
            None => remark.into(),
        };
        self.under(Terms { remark: Some(all), ..self.1.clone() })
    }

    /// For many small steps, whose reports would hide the progress of the whole.
    pub fn quiet(&self) -> Control {
        self.under(Terms { is_quiet: true, ..self.1.clone() })
    }

    pub fn has_remark(&self) -> bool {
        self.1.remark.is_some()
    }

    /// The result of an attempt, unless it would [`Self::spend`] more than `work`. Work is counted
    /// and not timed, so that runs repeat.
    pub fn within<T>(
        &self,
        work: i64,
        attempt: impl FnOnce(&Control) -> Result<T>,
    ) -> Result<Option<T>> {
        let budget = Arc::new(AtomicI64::new(work));
        let result = attempt(&self.under(Terms { budget: Some(budget.clone()), ..self.1.clone() }));
        match result {
            Err(Error::Limit(_)) if budget.load(Relaxed) < 0 => Ok(None),
            result => result.map(Some),
        }
    }

    /// Counts work, in entries of matrices, against the attempt that is running.
    pub fn spend(&self, work: usize) -> Result<()> {
        match &self.1.budget {
            Some(left) if left.fetch_sub(work as i64, Relaxed) < work as i64 => {
                Err(Error::limit("an attempt has used up its work"))
            }
            _ => Ok(()),
        }
    }

    /// Fails once a stop has been requested. Cheap enough for any loop.
    #[inline]
    pub fn check(&self) -> Result<()> {
        match self.0.stop.load(Relaxed) {
            0 => Ok(()),
            code => Err(self.stopped(code)),
        }
    }

    #[cold]
    fn stopped(&self, code: u8) -> Error {
        let cause = [Stop::Interrupt, Stop::Timeout, Stop::Memory][usize::from(code) - 1];
        Error::Stopped { cause, reached: self.last_report() }
    }

    /// Asks the running computation to stop. Any thread may call this.
    pub fn request_stop(&self, cause: Stop) {
        self.0.stop.store(cause as u8, Relaxed);
    }

    /// Forgets a stop request and the last report, ready for the next computation.
    pub fn reset(&self) {
        self.0.stop.store(0, Relaxed);
        *self.0.last_report.lock() = None;
    }

    /// A generator for one algorithm. It depends on the seed and on `purpose` alone, so a result
    /// depends neither on what ran before nor on the number of threads.
    pub fn rng(&self, purpose: &str) -> Rng {
        let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        Rng::seed_from_u64(purpose.bytes().fold(self.seed().rotate_left(17), mix))
    }

    /// The same for each of several attempts.
    pub fn rng_of_attempt(&self, purpose: &str, attempt: usize) -> Rng {
        self.rng(&(purpose.to_owned() + &"'".repeat(attempt)))
    }

    pub fn seed(&self) -> u64 {
        self.0.seed.load(Relaxed)
    }

    pub fn set_seed(&self, seed: u64) {
        self.0.seed.store(seed, Relaxed);
    }

    pub fn memory_limit(&self) -> u64 {
        self.0.memory_limit.load(Relaxed)
    }

    pub fn set_memory_limit(&self, bytes: u64) {
        self.0.memory_limit.store(bytes, Relaxed);
    }

    /// How far one step may go past the memory limit. With the default limit, that is short of
    /// where the system would kill us.
    pub fn memory_overdraft(&self) -> u64 {
        (self.memory_limit() / 8).max(128 << 20)
    }

    pub fn set_memory_used(&self, bytes: u64) {
        self.0.memory_used.store(bytes, Relaxed);
    }

    /// Refuses to start on `what` if it needs more than the memory limit, or would take us so far
    /// past it that the system might kill us before the step ends. Estimates are floats so that
    /// they cannot overflow.
    pub fn reserve(&self, bytes: f64, what: &str) -> Result<()> {
        const GIB: f64 = (1u64 << 30) as f64;
        let limit = self.memory_limit() as f64;
        let overdraft = self.memory_overdraft() as f64;
        let used = self.0.memory_used.load(Relaxed) as f64;
        if bytes <= limit && (bytes <= overdraft / 2.0 || used + bytes <= limit + overdraft) {
            return Ok(());
        }
        let needed = bytes / GIB;
        let needed = if needed < 1e6 { format!("{needed:.1}") } else { format!("{needed:.1e}") };
        let beside = if bytes <= limit {
            format!(" beside the {:.1} in use", used / GIB)
        } else {
            String::new()
        };
        Err(Error::limit(format!(
            "{what} is too large: it needs about {needed} GiB{beside}, and the memory limit is {:.1} GiB",
            limit / GIB
        )))
    }

    /// Says how far the work has got, under a topic of `SetVerbose`, and checks for a stop.
    pub fn report(&self, topic: &str, mut message: String) -> Result<()> {
        if self.1.is_quiet {
            return self.check();
        }
        if let Some(remark) = &self.1.remark {
            message = format!("{message}; {remark}");
        }
        if self.verbosity(topic) > 0
            && let Some(listener) = self.0.verbose_listener.lock().as_ref()
        {
            listener(&message);
        }
        *self.0.last_report.lock() = Some(message);
        self.check()
    }

    /// Tells the user of something doubtful, and goes on.
    pub fn warn(&self, message: &str) {
        if let Some(listener) = self.0.verbose_listener.lock().as_ref() {
            listener(&format!("warning: {message}"));
        }
    }

    pub fn last_report(&self) -> Option<String> {
        self.0.last_report.lock().clone()
    }

    pub fn verbosity(&self, topic: &str) -> u32 {
        self.0.verbosity.lock().get(topic).copied().unwrap_or(0)
    }

    pub fn set_verbosity(&self, topic: &str, level: u32) {
        self.0.verbosity.lock().insert(topic.to_owned(), level);
    }

    pub fn clear_verbosity(&self) {
        self.0.verbosity.lock().clear();
    }

    /// Sets who hears the reports of verbose topics.
    pub fn on_verbose_report(&self, listener: impl Fn(&str) + Send + Sync + 'static) {
        *self.0.verbose_listener.lock() = Some(Box::new(listener));
    }
}
