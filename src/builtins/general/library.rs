//! The list of the embedded scripts.

use crate::builtins::prelude::*;
use crate::interp::library_scripts;

builtins! { cx;
    /// Lists the scripts of the standard library, one a line, with what each shows. `load "name";`
    /// finds them from any directory.
    #[example = "assert Type(Library()) eq MonStgElt;"]
    fn Library {
        () => {
            let scripts = library_scripts();
            let width = scripts.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
            let lines = scripts.iter().map(|(name, summary)| format!("{name:width$}  {summary}"));
            lines.collect::<Vec<_>>().join("\n")
        };
    }
}
