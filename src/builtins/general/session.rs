//! Files, clocks and the settings of the session.

use std::hash::{BuildHasher, RandomState};
use std::io::Write;
use std::time::{SystemTime, UNIX_EPOCH};

use crate::arith::Real;
use crate::builtins::prelude::*;
use crate::interp::{Output, cpu_seconds};
use crate::syntax::Source;

/// Writes beside the file and then renames, so that a failure leaves the old contents whole.
fn replace_file(path: &str, text: &str) -> std::io::Result<()> {
    let target = std::fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let old = std::fs::metadata(&target).ok();
    if old.as_ref().is_some_and(|old| !old.is_file() || old.permissions().readonly()) {
        return std::fs::write(path, text);
    }
    let draft = format!("{}.{}.partial", target.display(), std::process::id());
    let mut file = std::fs::File::create_new(&draft)?;
    let written = file
        .write_all(text.as_bytes())
        .and_then(|()| old.map_or(Ok(()), |old| file.set_permissions(old.permissions())));
    written
        .and_then(|()| std::fs::rename(&draft, &target))
        .inspect_err(|_| drop(std::fs::remove_file(&draft)))
}

pub fn overwrite(path: &str, text: &str) -> Result<()> {
    Output::check_file_access()?;
    replace_file(path, text)
        .map_err(|error| Error::new(format!("cannot write to \"{path}\": {error}")))
}

fn write(file: &Value, text: String, overwrite: bool) -> Result<()> {
    let (path, text) = (file.to().blame(0)?, text + "\n");
    if !overwrite {
        return Output::append_to(file, &text).blame(0);
    }
    self::overwrite(path, &text).blame(0)
}

pub(super) fn read(path: &str) -> Result<String> {
    Output::check_file_access()?;
    let read = || {
        let mut bytes = Vec::new();
        let file = std::fs::File::open(path)?;
        std::io::Read::read_to_end(
            &mut std::io::Read::take(file, Source::MAX_BYTES as u64),
            &mut bytes,
        )
        .map(|_| bytes)
    };
    let bytes = read().map_err(|error| Error::new(format!("cannot read \"{path}\": {error}")))?;
    ensure!(bytes.len() < Source::MAX_BYTES, "\"{path}\" is too large: the limit is 2 GiB");
    Ok(Source::decode(&bytes))
}

fn milliseconds(seconds: f64) -> f64 {
    (seconds * 1000.0).round() / 1000.0
}

fn since(reading: f64, now: f64) -> Result<Real> {
    let elapsed = milliseconds(milliseconds(now) - reading);
    ensure!(elapsed.is_finite(), "this is not a reading of a clock");
    Ok(Real::timing(elapsed))
}

fn real_seconds() -> f64 {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs_f64()
}

builtins! { cx;
    /// Adds the printed form of x and a line break to the file. With `Overwrite` the file is
    /// replaced, all at once. The level "Magma" writes text that `eval` reads back.
    #[example = "f := Tempname(\"gordan\"); Write(f, 6*7); assert Read(f) eq \"42\\n\"; RemoveFile(f);"]
    fn Write | PrintFile {
        (file: &Value, x: &Value; Overwrite: bool = false) => write(file, x.to_string(), Overwrite)?;
        (file: &Value, x: &Value, level: &str; Overwrite: bool = false)
            => write(file, if level == "Magma" { x.to_code().blame(1)? } else { x.to_string() }, Overwrite)?;
    }

    /// Writes x to the file as text that `eval` reads back.
    #[example = "f := Tempname(\"gordan\"); PrintFileMagma(f, [1/2]); assert (eval Read(f)) eq [1/2]; RemoveFile(f);"]
    fn PrintFileMagma {
        (file: &Value, x: &Value; Overwrite: bool = false) => write(file, x.to_code().blame(1)?, Overwrite)?;
    }

    /// The contents of the file.
    #[example = "f := Tempname(\"gordan\"); fprintf f, \"%o\", 5; assert Read(f) eq \"5\"; RemoveFile(f);"]
    fn Read {
        (file: &str) => read(file).blame(0)?;
    }

    /// The name of a file that does not exist yet and starts with the prefix. A prefix without a
    /// folder goes in the system's temporary one.
    #[example = "assert \"draft\" in Tempname(\"draft\");"]
    fn Tempname {
        (prefix: &str) => {
            let folder = if prefix.contains('/') { Default::default() } else { std::env::temp_dir() };
            // The system keys this hasher, so that runs with the same seed get different names.
            let suffix = RandomState::new().hash_one(prefix);
            folder.join(format!("{prefix}{suffix:016x}")).display().to_string()
        };
    }

    /// Deletes the file.
    #[example = "f := Tempname(\"gordan\"); Write(f, 1); RemoveFile(f);"]
    fn RemoveFile {
        (file: &str) => {
            Output::check_file_access()?;
            std::fs::remove_file(file).map_err(|error| Error::new(format!("cannot remove \"{file}\": {error}"))).blame(0)?
        };
    }

    /// Sends all output to the file instead of the screen, until `UnsetOutputFile`.
    #[example = "f := Tempname(\"gordan\"); SetOutputFile(f); 5; UnsetOutputFile(); assert Read(f) eq \"5\\n\"; RemoveFile(f);"]
    fn SetOutputFile {
        (file: &str; Overwrite: bool = false) => cx.output.redirection = Some(Output::open(file, Overwrite).blame(0)?);
    }

    /// Sends output to the screen again.
    #[example = "UnsetOutputFile();"]
    fn UnsetOutputFile {
        () => cx.output.redirection = None;
    }

    /// Copies all output to the file, until `UnsetLogFile`.
    #[example = "f := Tempname(\"gordan\"); SetLogFile(f); 5; UnsetLogFile(); assert Read(f) eq \"5\\n\"; RemoveFile(f);"]
    fn SetLogFile {
        (file: &str; Overwrite: bool = false) => cx.output.log = Some(Output::open(file, Overwrite).blame(0)?);
    }

    /// Stops copying output.
    #[example = "UnsetLogFile();"]
    fn UnsetLogFile {
        () => cx.output.log = None;
    }

    /// Reads a package: its intrinsics become available, and its variables stay its own.
    #[example = "f := Tempname(\"gordan\"); Write(f, \"intrinsic Twice(n::RngIntElt) -> . {2n} return 2*n; end intrinsic;\"); Attach(f); assert Twice(4) eq 8; RemoveFile(f);"]
    fn Attach {
        (file: &str) => cx.attach(file)?;
    }

    /// The value of an environment variable, or the empty string.
    #[example = "assert GetEnv(\"NO SUCH VARIABLE\") eq \"\";"]
    fn GetEnv | GetEnvironmentValue {
        (name: &str) => std::env::var(name).unwrap_or_default();
    }

    /// The processor time used by all threads, in seconds: in all, or since the reading t.
    #[example = "t := Cputime(); assert Cputime(t) ge 0;"]
    fn Cputime {
        () => Real::timing(milliseconds(cpu_seconds()));
        (t: f64) => since(t, cpu_seconds())?;
    }

    /// The time on the clock, in seconds: since 1970, or since the reading t.
    #[example = "t := Realtime(); assert Realtime(t) lt 3600;"]
    fn Realtime {
        () => Real::timing(milliseconds(real_seconds()));
        (t: f64) => since(t, real_seconds())?;
    }

    /// The memory in use, in bytes.
    #[example = "assert GetMemoryUsage() ge 0;"]
    fn GetMemoryUsage {
        () => memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem);
    }

    /// Sets the memory limit, in bytes.
    #[example = "SetMemoryLimit(2^32); assert GetMemoryLimit() eq 2^32;"]
    fn SetMemoryLimit {
        (bytes: u64) => cx.control.set_memory_limit(if bytes == 0 { u64::MAX } else { bytes });
    }

    /// The memory limit, in bytes.
    #[example = "assert GetMemoryLimit() gt 0;"]
    fn GetMemoryLimit {
        () => cx.control.memory_limit();
    }

    /// Sets how much is reported under a flag, such as "Invariants" or "Groebner", or one of `vprint`.
    #[example = "SetVerbose(\"Mine\", 2); assert GetVerbose(\"Mine\") eq 2;"]
    fn SetVerbose {
        (flag: &str, level: u32) => cx.control.set_verbosity(flag, level);
        (flag: &str, on: bool) => cx.control.set_verbosity(flag, on.into());
    }

    /// The level of a verbose flag.
    #[example = "assert GetVerbose(\"Groebner\") eq 0;"]
    fn GetVerbose {
        (flag: &str) => cx.control.verbosity(flag);
    }

    /// Whether the flag is at least at level 1, or at the given level.
    #[example = "assert not IsVerbose(\"Groebner\");"]
    fn IsVerbose {
        (flag: &str) => cx.control.verbosity(flag) > 0;
        (flag: &str, level: u32) => cx.control.verbosity(flag) >= level;
    }

    /// Wraps printed lines at n columns, or never if n is 0.
    #[example = "SetColumns(0);"]
    fn SetColumns {
        (n: usize) => {
            ensure!(n == 0 || n >= 10, "lines need at least 10 columns");
            cx.output.columns = n;
        };
    }

    /// The width at which printed lines wrap, or 0.
    #[example = "SetColumns(80); assert GetColumns() eq 80;"]
    fn GetColumns {
        () => cx.output.columns;
    }

    /// Restarts all random choices from this seed.
    #[example = "SetSeed(5); a := Random(10^9); SetSeed(5); assert Random(10^9) eq a;"]
    fn SetSeed {
        (seed: u64) => {
            cx.control.set_seed(seed);
            cx.rng = cx.control.rng("Random");
        };
    }

    /// The last seed that was set.
    #[example = "SetSeed(5); assert GetSeed() eq 5;"]
    fn GetSeed {
        () => cx.control.seed();
    }

    /// Sets the number of threads. It takes effect only before the first parallel computation, and
    /// never changes a result.
    #[example = "SetNthreads(GetNthreads());"]
    fn SetNthreads {
        (n: usize) => {
            ensure!((1..=4096).contains(&n), "the number of threads must lie between 1 and 4096");
            drop(rayon::ThreadPoolBuilder::new().num_threads(n).build_global());
        };
    }

    /// The number of threads.
    #[example = "assert GetNthreads() ge 1;"]
    fn GetNthreads {
        () => rayon::current_num_threads();
    }

    /// Turns the checking of `assert` on or off.
    #[example = "SetAssertions(false); assert 1 eq 2;"]
    fn SetAssertions {
        (on: bool) => cx.checks_assertions = on;
        (level: u32) => cx.checks_assertions = level > 0;
    }

    /// Accepted for Magma's scripts, and ignored: an error always ends a script, and lines wrap
    /// only on a terminal or after `SetColumns`.
    #[example = "SetQuitOnError(true);"]
    fn SetQuitOnError | SetAutoColumns | SetEchoInput | SetIgnorePrompt | SetLineEditor {
        (on: bool) => ();
    }

    /// Attaches the packages that a spec lists in braces. A name before inner braces is a folder, and
    /// one after + is another spec. The specs in MAGMA_USER_SPEC are attached at the start.
    #[example = "f := Tempname(\"gordan\"); Write(f, \"{ }\"); AttachSpec(f); RemoveFile(f);"]
    fn AttachSpec {
        (file: &str) => cx.attach_spec(file)?;
    }

    /// The three numbers of the version of gordan.
    #[example = "major, minor, patch := GetVersion(); assert minor ge 0;"]
    fn GetVersion {
        () => Several(env!("CARGO_PKG_VERSION").split(['.', '-']).take(3).map(|part| Value::int(part.parse::<u32>().unwrap_or(0))).collect());
    }

    /// Indents all further output by one level of four spaces, or by n.
    #[example = "IndentPush(); IndentPop();"]
    fn IndentPush {
        () => cx.output.change_indent(1)?;
        (n: u32) => cx.output.change_indent(n.into())?;
    }

    /// Takes back one level of IndentPush, or n.
    #[example = "IndentPush(2); IndentPop(2);"]
    fn IndentPop {
        () => cx.output.change_indent(-1)?;
        (n: u32) => cx.output.change_indent(-i64::from(n))?;
    }

    /// Sets all verbose flags back to 0.
    #[example = "SetVerbose(\"Mine\", 1); ClearVerbose(); assert not IsVerbose(\"Mine\");"]
    fn ClearVerbose {
        () => cx.control.clear_verbosity();
    }
}
