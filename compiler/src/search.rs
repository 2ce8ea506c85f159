//! Finding the files that a source names, and no others.

use std::collections::BTreeSet;
use std::io::Read;
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{fs, io};

use pmachine_assembler::Source;
use pmachine_assembler::source::MAX_SOURCE_BYTES;

/// A list of folders that is `Copy`, as `Options` is. Each distinct list is kept for the life of the process.
#[derive(Clone, Copy, Debug, Default)]
pub struct Folders(&'static [PathBuf]);

impl Folders {
    pub fn with(self, folders: &[PathBuf]) -> Self {
        static LISTS: Mutex<BTreeSet<&'static [PathBuf]>> = Mutex::new(BTreeSet::new());
        let mut lists = LISTS.lock().unwrap_or_else(PoisonError::into_inner);
        let list = [self.0, folders].concat();
        let list = lists.get(&list[..]).copied().unwrap_or_else(|| list.leak());
        lists.insert(list);
        Self(list)
    }
}

/// The folders that one source may read from.
#[derive(Default)]
pub struct Search(Vec<PathBuf>);

impl Search {
    /// A source whose name is not that of a file has no folder of its own.
    pub fn new(source: &Source, folders: Folders) -> Self {
        Self(source.folder().map(PathBuf::from).into_iter().chain(folders.0.iter().cloned()).collect())
    }

    /// Where it looks, for a message.
    pub fn places(&self) -> String {
        let show = |folder: &Path| {
            format!("`{}`{}", folder.display(), if folder.is_dir() { "" } else { " (no such folder)" })
        };
        let shown = Vec::from_iter(self.0.iter().map(|folder| show(here(folder))));
        if shown.is_empty() { "no folder, since the source is not a file".into() } else { shown.join(", ") }
    }

    /// The first file that has one of these relative paths, in any letter case, in `first` or in the folders.
    ///
    /// # Errors
    /// Why it may not or cannot be read.
    pub fn find(&self, first: Option<&Path>, names: &[String]) -> Result<Option<Source>, String> {
        let folders = first.filter(|_| !self.0.is_empty()).into_iter().chain(self.0.iter().map(|it| &**it));
        let mut beyond = None;
        for (folder, name) in folders.flat_map(|folder| names.iter().map(move |name| (folder, name))) {
            // What is outside is not looked at, so that no message tells whether it exists.
            let absolute = |path: &Path| std::path::absolute(here(path)).map(|path| tidied(&path));
            if !self.holds(&folder.join(name), absolute) {
                beyond = beyond.or(Some(name));
                continue;
            }
            let Some(path) = self.in_any_case(folder, name)?.filter(|path| path.is_file()) else { continue };
            if !self.holds(&path, real) {
                return Err(outside(name));
            }
            let name = path.to_string_lossy();
            let bytes = read(&path).map_err(|cause| format!("cannot read `{name}`: {cause}"))?;
            return match Source::decode(&name, &bytes) {
                _ if bytes.trim_ascii().is_empty() => Ok(Some(Source::new(&name, ""))),
                Ok(source) => Ok(Some(source)),
                Err(errors) => Err(errors.messages().map(|(_, why)| format!("`{name}`: {why}")).collect()),
            };
        }
        beyond.map_or(Ok(None), |name| Err(outside(name)))
    }

    /// Follows `name` from `folder`. Each part is taken as it is spelt, or else in the one other case that exists.
    fn in_any_case(&self, folder: &Path, name: &str) -> Result<Option<PathBuf>, String> {
        let mut path = folder.to_owned();
        for part in tidied(Path::new(name)).components().map(Component::as_os_str) {
            let spelt = path.join(part);
            path = if spelt.symlink_metadata().is_ok() {
                spelt
            } else {
                let entries = fs::read_dir(here(&path)).into_iter().flatten().flatten();
                let names = entries.map(|it| it.file_name()).filter(|name| name.eq_ignore_ascii_case(part));
                match &Vec::from_iter(BTreeSet::from_iter(names.map(|name| path.join(name))))[..] {
                    [] => return Ok(None),
                    [only] => only.clone(),
                    [one, other, ..] => {
                        return Err(format!(
                            "`{name}` could be `{}` or `{}`",
                            one.display(),
                            other.display()
                        ));
                    }
                }
            };
            // A link may lie on the way to one of the folders, as `/tmp` does on macOS.
            let leads_to =
                |folder: &PathBuf| std::path::absolute(here(folder)).is_ok_and(|it| it.starts_with(&path));
            if path.is_symlink() && !self.holds(&path, real) && !self.0.iter().any(leads_to) {
                return Err(outside(name));
            }
        }
        Ok(Some(path))
    }

    fn holds(&self, path: &Path, resolve: impl Fn(&Path) -> io::Result<PathBuf>) -> bool {
        let mut folders = self.0.iter().filter_map(|folder| resolve(folder).ok());
        resolve(path).is_ok_and(|path| folders.any(|folder| path.starts_with(folder)))
    }
}

/// The bytes of a source file, or enough of them to tell that it is too large.
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    fs::File::open(path)?.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn outside(name: &str) -> String {
    format!("`{name}` lies outside the folder of the source and those given with `-I`")
}

fn real(path: &Path) -> io::Result<PathBuf> {
    here(path).canonicalize()
}

fn here(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}

/// The path with each `..` taken back, whatever links are on the way.
fn tidied(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match part {
            Component::ParentDir if tidy.file_name().is_some() => _ = tidy.pop(),
            Component::CurDir => {}
            _ => tidy.push(part),
        }
    }
    tidy
}
