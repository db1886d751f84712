//! Packages: files with variables of their own, which may import from each other, and specs that list them.

use std::mem::{replace, take};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use rustc_hash::FxHashMap;

use super::globals::Namespace;
use super::load::resolved;
use super::{Interp, Output, Result, Value, bail, ensure, read_source};

/// A file that is newer than this could change again and keep its time.
const CLOCK_STEP: Duration = Duration::from_millis(20);

const MAX_SPEC_DEPTH: usize = 100;

/// When a file was changed, and its length.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

struct Package {
    /// While it is read, these are up to date only when it waits for another package.
    variables: Namespace,
    /// `None` if that could miss a change.
    stamp: Option<Stamp>,
}

/// A package is read once for all that import from it, until some file changes.
#[derive(Default)]
pub(super) struct Packages {
    read: FxHashMap<PathBuf, Package>,
    /// Those that are being read, innermost last.
    open: Vec<PathBuf>,
}

impl Packages {
    pub fn is_reading(&self) -> bool {
        !self.open.is_empty()
    }

    pub fn is_open(&self, path: &Path) -> bool {
        self.open.contains(&resolved(path))
    }

    fn forget_if_changed(&mut self) {
        if !self.is_reading()
            && self.read.iter().any(|(path, package)| package.stamp != Some(stamp(path)))
        {
            self.read.clear();
        }
    }

    fn innermost(&mut self) -> Option<&mut Namespace> {
        self.read.get_mut(self.open.last()?).map(|package| &mut package.variables)
    }
}

/// Adds the files that a spec lists. A name before braces is a folder, and one after `+` is a spec.
fn listed_files(spec: &Path, depth: usize, files: &mut Vec<PathBuf>) -> Result<()> {
    Output::check_file_access()?;
    let name = spec.display().to_string();
    ensure!(
        depth < MAX_SPEC_DEPTH,
        "specs include each other too deeply; does \"{name}\" include itself?"
    );
    let text =
        read_source(&name, std::fs::File::open(spec))?.text.replace('{', " { ").replace('}', " } ");
    let mut words = text
        .lines()
        .flat_map(|line| line.split('#').next().unwrap_or_default().split_whitespace())
        .peekable();
    let mut folders = vec![spec.parent().unwrap_or(spec).to_owned()];
    while let Some(word) = words.next() {
        let folder = folders[folders.len() - 1].clone();
        match (word, word.strip_prefix('+')) {
            ("{", _) => folders.push(folder),
            ("}", _) if folders.len() == 1 => {
                bail!("the spec \"{name}\" has a `}}` without its `{{`")
            }
            ("}", _) => drop(folders.pop()),
            (_, Some("")) => {
                listed_files(&folder.join(words.next().unwrap_or_default()), depth + 1, files)?
            }
            (_, Some(other)) => listed_files(&folder.join(other), depth + 1, files)?,
            _ if words.next_if_eq(&"{").is_some() => folders.push(folder.join(word)),
            _ => files.push(folder.join(word)),
        }
    }
    ensure!(folders.len() == 1, "the spec \"{name}\" has a `{{` that is never closed");
    Ok(())
}

impl Interp {
    /// Runs a package with variables of its own, unless they are known. Its intrinsics are everyone's.
    fn read_package(&mut self, path: &Path) -> Result<PathBuf> {
        let key = resolved(path);
        if self.packages.read.contains_key(&key) {
            return Ok(key);
        }
        let mut outer = take(&mut self.globals.variables);
        if let Some(waiting) = self.packages.innermost() {
            *waiting = take(&mut outer);
        }
        let is_settled = |stamp: &Stamp| {
            stamp.is_none_or(|(time, _)| !time.elapsed().is_ok_and(|age| age < CLOCK_STEP))
        };
        let package = Package {
            variables: Namespace::default(),
            stamp: Some(stamp(&key)).filter(is_settled),
        };
        self.packages.read.insert(key.clone(), package);
        self.packages.open.push(key.clone());
        let outcome = self.run_file(path);
        self.packages.open.pop();
        let outer = self.packages.innermost().map_or(outer, take);
        let variables = replace(&mut self.globals.variables, outer);
        match (&outcome, self.packages.read.get_mut(&key)) {
            (Ok(()), Some(package)) => package.variables = variables,
            _ => drop(self.packages.read.remove(&key)),
        }
        outcome.map(|()| key)
    }

    /// Reads a package for `import`, and returns its key.
    pub(super) fn import(&mut self, name: &str) -> Result<PathBuf> {
        self.packages.forget_if_changed();
        let path = self.find_file(name)?;
        self.read_package(&path)
    }

    /// The value of a package's variable. If the package is still being read, the variable of that
    /// name here becomes the package's own, as if it were declared `forward`.
    pub(super) fn imported(&mut self, key: &Path, name: &str, is_global: bool) -> Option<Value> {
        let variables = &mut self.packages.read.get_mut(key)?.variables;
        let value = variables
            .get(name)
            .map(|&slot| self.globals.values[slot as usize].clone())
            .filter(Value::is_defined);
        let is_waiting = self.packages.open.iter().rev().skip(1).any(|open| open == key);
        if value.is_some() || !is_global || !is_waiting {
            return value;
        }
        let own = self.globals.variable_slot(name);
        let slot = *variables.entry(name.into()).or_insert(own);
        self.globals.variables.insert(name.into(), slot);
        self.globals.forwarded.insert(slot);
        Some(Value::Undefined)
    }

    /// Reads a package anew.
    pub fn attach(&mut self, name: &str) -> Result<()> {
        self.packages.forget_if_changed();
        let path = self.find_file(name)?;
        if !self.packages.is_open(&path) {
            self.packages.read.remove(&resolved(&path));
        }
        self.read_package(&path).map(drop)
    }

    pub fn attach_spec(&mut self, name: &str) -> Result<()> {
        self.packages.forget_if_changed();
        let mut files = Vec::new();
        listed_files(&self.find_file(name)?, 0, &mut files)?;
        files.iter().try_for_each(|file| self.read_package(file).map(drop))
    }
}
