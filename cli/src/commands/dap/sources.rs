//! Between the client's paths and lines, and those of the image.

use std::path::{Path, PathBuf};

use pmachine_debugger::Debugger;
use pmachine_desktop::Script;
use serde_json::{Value as Json, json};

/// The client's numbers for the first line and the first column.
#[derive(Clone, Copy)]
pub struct Origin {
    pub line: u32,
    pub column: u32,
}

impl Default for Origin {
    fn default() -> Self {
        Self { line: 1, column: 1 }
    }
}

impl Origin {
    pub fn client_line(self, line: u32) -> u32 {
        line.saturating_sub(1 - self.line)
    }
}

/// Each file of the image, with where it is now.
pub struct Sources(Vec<(String, PathBuf)>);

impl Sources {
    /// An image has the names that its build was given. They are tried from here, and then beside the image.
    pub fn new(script: &Script, debugger: &Debugger) -> Self {
        let folder = Path::new(script.name()).parent().unwrap_or(Path::new(""));
        let find = |file: &str| {
            let beside = Path::new(file).file_name().map(|name| folder.join(name));
            let found = [file.into(), folder.join(file)]
                .into_iter()
                .chain(beside)
                .find(|path: &PathBuf| path.is_file());
            let path = found.unwrap_or(file.into());
            (file.to_owned(), std::path::absolute(&path).unwrap_or(path))
        };
        Self(debugger.files().map(find).collect())
    }

    /// The image's name for the file at a path.
    pub fn file_at(&self, path: &str) -> Option<&str> {
        let real = |path: &Path| path.canonicalize().unwrap_or(path.into());
        let wanted = real(path.as_ref());
        self.0.iter().find(|(_, known)| real(known) == wanted).map(|(file, _)| file.as_str())
    }

    /// A file of the image as the protocol's `Source`.
    pub fn source(&self, file: &str) -> Json {
        let path = self.0.iter().find(|(known, _)| known == file).map_or(Path::new(file), |(_, path)| path);
        json!({"name": path.file_name().unwrap_or_default().to_string_lossy(), "path": path.to_string_lossy()})
    }
}
