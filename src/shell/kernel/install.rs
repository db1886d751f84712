//! Tells Jupyter of the kernel.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::interp::{Error, Result};

/// The wheel installs this very file.
const SPECIFICATION: &str =
    include_str!("../../../packaging/data/share/jupyter/kernels/gordan/kernel.json");

/// Where Jupyter looks for the data of this user.
fn user_folder() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|path| !path.is_empty()).map(PathBuf::from);
    variable("JUPYTER_DATA_DIR").or_else(|| match std::env::consts::OS {
        "windows" => Some(variable("APPDATA")?.join("jupyter")),
        "macos" => Some(std::env::home_dir()?.join("Library/Jupyter")),
        _ => {
            let usual = || Some(std::env::home_dir()?.join(".local/share"));
            Some(variable("XDG_DATA_HOME").or_else(usual)?.join("jupyter"))
        }
    })
}

/// Writes the specification of a kernel that starts with `options`, and returns its folder.
pub fn install(prefix: Option<&Path>, options: Vec<String>) -> Result<PathBuf> {
    let data = prefix.map(|prefix| prefix.join("share/jupyter")).or_else(user_folder);
    let data = data.ok_or_else(|| Error::new("there is no home folder; give --prefix"))?;
    let folder = data.join("kernels/gordan");
    let write = || -> std::io::Result<()> {
        let program = std::env::current_exe()?.to_string_lossy().into_owned();
        let start = vec![program, "--kernel".into(), "{connection_file}".into()];
        let mut specification: Value = serde_json::from_str(SPECIFICATION)?;
        specification["argv"] = json!([start, options].concat());
        std::fs::create_dir_all(&folder)?;
        std::fs::write(folder.join("kernel.json"), format!("{specification:#}\n"))
    };
    write().map_err(|error| {
        Error::new(format!("cannot write to \"{}\": {error}", folder.display()))
    })?;
    Ok(folder)
}
