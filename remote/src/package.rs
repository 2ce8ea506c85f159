//! Reads a file to upload, which may be a signed package.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use pmachine_assembler::diagnostic::printable;
use pmachine_compiler::Language;
use pmachine_core::format;
use pmachine_desktop::{OpenError, ScriptFile};
use pmachine_update::Package;

use crate::{Error, Result};

/// No image is larger.
const MAX_PACKAGE_BYTES: u64 = 1 << 30;

/// The source or image in a file. Of a package that is as its key signed it, the image and the whole of it.
pub fn read_script(path: &Path, language: Option<Language>) -> Result<(ScriptFile, Option<Vec<u8>>)> {
    let name = path.to_string_lossy();
    let file = File::open(path).map_err(|cause| OpenError::Unreadable { name: name.to_string(), cause })?;
    read_script_from(&name, file, language)
}

/// The same for what a reader gives, as the file `name`.
pub fn read_script_from(
    name: &str,
    mut file: impl Read,
    language: Option<Language>,
) -> Result<(ScriptFile, Option<Vec<u8>>)> {
    let unreadable = |cause| OpenError::Unreadable { name: name.into(), cause };
    let (path, mut bytes) = (Path::new(name), Vec::new());
    file.by_ref().take(Package::MAGIC.len() as u64).read_to_end(&mut bytes).map_err(unreadable)?;
    let is_named = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("pmp"));
    if bytes != Package::MAGIC && (!is_named || language.is_some() || bytes == format::MAGIC) {
        return Ok((ScriptFile::read(name, bytes.chain(file), language)?, None));
    }
    file.take(MAX_PACKAGE_BYTES).read_to_end(&mut bytes).map_err(unreadable)?;
    match Package::open(&bytes).and_then(|package| package.verify().map(|()| package.image().into())) {
        Ok(image) => Ok((ScriptFile::Image { name: name.into(), bytes: image }, Some(bytes))),
        Err(reason) => Err(Error::Refused(format!("{}: {reason}", printable(name)))),
    }
}
