//! Finding and running the files of `load`, `import` and `Attach`.

use std::io::Read;
use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};
use itertools::Itertools;

use super::{Error, Interp, Result, bail, ensure};
use crate::arith::sorting;
use crate::syntax::Source;

static STANDARD_LIBRARY: Dir = include_dir!("$CARGO_MANIFEST_DIR/stdlib");

static TOURS: Dir = include_dir!("$CARGO_MANIFEST_DIR/examples");

/// The folder of the library in which the tours appear.
const TOUR_FOLDER: &str = "tours";

/// The folder in which embedded files appear to lie.
const EMBEDDED: &str = "<stdlib>";

/// How deep files may load each other.
const MAX_LOAD_DEPTH: usize = 200;

/// Reads and decodes a whole source text.
pub fn read_source(name: &str, reader: std::io::Result<impl Read>) -> Result<Source> {
    let mut bytes = Vec::new();
    let read =
        reader.and_then(|reader| reader.take(Source::MAX_BYTES as u64).read_to_end(&mut bytes));
    read.map_err(|error| Error::new(format!("cannot read \"{name}\": {error}")))?;
    ensure!(bytes.len() < Source::MAX_BYTES, "\"{name}\" is too large: the limit is 2 GiB");
    Ok(Source::new(name, &Source::decode(&bytes)))
}

/// One path for each file.
pub(super) fn resolved(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn embedded(path: &Path) -> Option<&'static [u8]> {
    let mut plain = PathBuf::new();
    for part in path.strip_prefix(EMBEDDED).ok()?.components() {
        if part == std::path::Component::ParentDir {
            plain.pop().then_some(())?
        } else {
            plain.push(part)
        }
    }
    let tour = plain.strip_prefix(TOUR_FOLDER).ok().and_then(|name| TOURS.get_file(name));
    tour.or(STANDARD_LIBRARY.get_file(plain)).map(|file| file.contents())
}

/// The whole text of an embedded tour, by the name that `load` takes.
pub fn tour_text(name: &str) -> Option<&'static str> {
    TOURS
        .get_file(Path::new(name).strip_prefix(TOUR_FOLDER).ok()?.with_extension("inv"))?
        .contents_utf8()
}

/// The name that `load` takes and the first line of each embedded script, but for those of data.
pub fn library_scripts() -> Vec<(String, &'static str)> {
    let (mut folders, mut scripts) = (vec![&STANDARD_LIBRARY, &TOURS], Vec::new());
    while let Some(folder) = folders.pop() {
        let is_tour = std::ptr::eq(folder, &TOURS);
        folders.extend(folder.dirs().filter(|inner| !is_tour && inner.path() != Path::new("data")));
        scripts.extend(folder.files().filter_map(|file| {
            let name = file.path().to_str()?.strip_suffix(".inv")?.replace('\\', "/");
            let name = if is_tour { format!("{TOUR_FOLDER}/{name}") } else { name };
            let heading = file.contents_utf8()?.lines().next().unwrap_or_default();
            Some((name, heading.strip_prefix("//").unwrap_or_default().trim()))
        }));
    }
    // Example 2.10 follows example 2.9.
    sorting::sort_by_key(&mut scripts, |(name, _)| {
        let pad = |part: &str| part.parse().map_or(part.to_owned(), |n: u32| format!("{n:09}"));
        name.split('-').map(pad).collect::<Vec<_>>()
    });
    scripts
}

impl Interp {
    pub fn run_file(&mut self, path: &Path) -> Result<()> {
        super::Output::check_file_access()?;
        ensure!(
            self.loading.len() < MAX_LOAD_DEPTH,
            "files load each other too deeply: the limit is {MAX_LOAD_DEPTH}; does one load itself?"
        );
        let name = path.display().to_string();
        let source = match embedded(path) {
            Some(bytes) => read_source(&name, Ok(bytes))?,
            None => read_source(&name, std::fs::File::open(path))?,
        };
        self.loading.push(path.to_owned());
        let outcome = self.run(source);
        self.loading.pop();
        outcome
    }

    pub(super) fn is_loading(&self, path: &Path) -> bool {
        self.loading.iter().map(|open| resolved(open)).contains(&resolved(path))
    }

    /// Looks beside the loading script, in the working directory, in `GORDAN_PATH` and in the
    /// standard library, each time with and without `.inv`. A file that is being loaded comes last.
    pub(super) fn find_file(&self, name: &str) -> Result<PathBuf> {
        let beside = self.loading.last().and_then(|path| path.parent()).map(Path::to_owned);
        let listed = std::env::var_os("GORDAN_PATH").unwrap_or_default();
        let folders = beside
            .into_iter()
            .chain([PathBuf::new()])
            .chain(std::env::split_paths(&listed))
            .chain([EMBEDDED.into()]);
        let candidates =
            folders.flat_map(|folder| [folder.join(name), folder.join(format!("{name}.inv"))]);
        let exists = |path: &PathBuf| embedded(path).is_some() || path.exists() && !path.is_dir();
        let is_new = |path: &PathBuf| {
            !self.is_loading(path)
                || self.packages.is_open(path) && self.loading.last() != Some(path)
        };
        let Some(path) = candidates.filter(exists).find_or_first(is_new) else {
            let scripts = library_scripts();
            let hint = super::globals::suggestion(name, scripts.iter().map(|(name, _)| &**name));
            bail!(
                "cannot find \"{name}\" beside the script, in the working directory, in GORDAN_PATH or in the standard library{hint}"
            )
        };
        Ok(path)
    }

    pub(super) fn load(&mut self, name: &str) -> Result<()> {
        let path = self.find_file(name)?;
        self.run_file(&path)
    }
}
