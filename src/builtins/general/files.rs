//! Open files. Writing is unbuffered, and a file that is read is taken in whole when it is opened.

use std::cell::Cell;

use crate::builtins::prelude::*;
use crate::interp::Output;

/// What `Gets` returns after the last line, as in Magma. It holds a character that text does not.
const END_OF_FILE: &str = "\u{ffff}";

struct File {
    path: String,
    /// For reading: the text, and how much of it has been read.
    contents: Option<(String, Cell<usize>)>,
}

impl File {
    fn open(path: &str, mode: &str) -> Result<File> {
        let contents = match mode.trim_end_matches('b') {
            "r" => Some((super::session::read(path).blame(0)?, Cell::new(0))),
            mode @ ("w" | "a") => Output::open(path, mode == "w").map(|_| None).blame(0)?,
            _ => return Err(Error::new("the mode must be \"r\", \"w\" or \"a\"")).blame(1),
        };
        Ok(File { path: path.into(), contents })
    }

    /// Reads as many bytes as `length` chooses from the rest.
    fn take(&self, length: impl FnOnce(&str) -> usize) -> Result<Option<&str>> {
        let Some((text, position)) = &self.contents else {
            bail!("the file is not open for reading")
        };
        let rest = &text[position.get()..];
        let taken = &rest[..length(rest)];
        position.set(position.get() + taken.len());
        Ok((!rest.is_empty()).then_some(taken))
    }

    fn put(&self, text: &str) -> Result<()> {
        let Some(path) = self.underlying() else { bail!("the file is not open for writing") };
        Output::append_to(&path, text)
    }
}

impl Object for File {
    fn type_name(&self) -> &'static str {
        "IO"
    }

    fn show(&self) -> String {
        format!(
            "File \"{}\", open for {}",
            self.path,
            if self.contents.is_some() { "reading" } else { "writing" }
        )
    }

    /// For `fprintf`.
    fn underlying(&self) -> Option<Value> {
        self.contents.is_none().then(|| Value::string(&self.path))
    }
}

builtins! { cx;
    /// Opens a file to read ("r"), to write anew ("w") or to append ("a").
    #[example = "f := Tempname(\"gordan\"); F := Open(f, \"w\"); fprintf F, \"%o\", 5; assert Read(Open(f, \"r\")) eq \"5\"; RemoveFile(f);"]
    fn Open {
        (path: &str, mode: &str) => File::open(path, mode)?;
    }

    /// Whether a file can be opened in this mode, and if so the open file.
    #[example = "assert not OpenTest(Tempname(\"gordan\"), \"r\");"]
    fn OpenTest {
        (path: &str, mode: &str) => {
            let file = File::open(path, mode).ok();
            (file.is_some(), file)
        };
    }

    /// Writes the string to an open file.
    #[example = "f := Tempname(\"gordan\"); Put(Open(f, \"w\"), \"a\"); assert Read(f) eq \"a\"; RemoveFile(f);"]
    fn Put | Write {
        (F: &File, text: &str) => F.put(text).blame(0)?;
    }

    /// Writes the string and a line break to an open file.
    #[example = "f := Tempname(\"gordan\"); Puts(Open(f, \"w\"), \"a\"); assert Read(f) eq \"a\\n\"; RemoveFile(f);"]
    fn Puts {
        (F: &File, text: &str) => F.put(&format!("{text}\n")).blame(0)?;
    }

    /// The next line of an open file, without its line break. After the last, a string for which
    /// `IsEof` is true.
    #[example = "f := Tempname(\"gordan\"); Write(f, 1); F := Open(f, \"r\"); assert Gets(F) eq \"1\" and IsEof(Gets(F)); RemoveFile(f);"]
    fn Gets {
        (F: &File) => {
            let line = F.take(|rest| rest.find('\n').map_or(rest.len(), |end| end + 1)).blame(0)?;
            line.map_or(END_OF_FILE, |line| line.trim_end_matches(['\n', '\r']))
        };
    }

    /// The rest of an open file.
    #[example = "f := Tempname(\"gordan\"); Write(f, 1); assert Read(Open(f, \"r\")) eq \"1\\n\"; RemoveFile(f);"]
    fn Read {
        (F: &File) => F.take(str::len).blame(0)?.unwrap_or(END_OF_FILE);
    }

    /// Whether the string marks the end of a file.
    #[example = "assert not IsEof(\"\");"]
    fn IsEof {
        (text: &str) => text == END_OF_FILE;
    }

    /// Does nothing, since all writing is unbuffered.
    #[example = "f := Tempname(\"gordan\"); F := Open(f, \"w\"); Put(F, \"a\"); Flush(F); assert Read(f) eq \"a\"; RemoveFile(f);"]
    fn Flush {
        (F: &File) => ();
    }

    /// The working directory.
    #[example = "assert #GetCurrentDirectory() gt 0;"]
    fn GetCurrentDirectory {
        () => std::env::current_dir().map_err(|error| Error::new(format!("there is no working directory: {error}")))?.display().to_string();
    }
}
