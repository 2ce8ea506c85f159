//! The entry point for `build.rs`: compiles a script for `pmachine_core::include_script!`.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;

use pmachine_assembler::DebugInfo;
use pmachine_assembler::diagnostic::{Diagnostic, MAX_ERRORS, printable};
use pmachine_core::Program;

use crate::{Diagnostics, Language, Options, Source, compile_with_files, search};

/// Compiles a script from a `build.rs`, and has Cargo do so again when it changes, or one of its units or
/// included files does.
///
/// The path is relative to the package, and its extension says the language. The image is optimised
/// and stripped. `pmachine_core::include_script!` includes it.
///
/// If the script has errors, Cargo shows them and the build fails.
///
/// ```no_run
/// pmachine_compiler::build("scripts/gather.pas");
/// ```
pub fn build(path: impl AsRef<Path>) {
    build_with(path, &Options { strip: true, ..Options::default() });
}

/// As [`build`], with options.
///
/// ```no_run
/// // The image keeps its lines and names.
/// pmachine_compiler::build_with("scripts/gather.pas", &Default::default());
/// ```
pub fn build_with(path: impl AsRef<Path>, options: &Options) {
    let path = path.as_ref();
    let name = printable(&path.to_string_lossy());
    println!("cargo::rerun-if-changed={name}");
    if let Err(errors) = write_image(path, options) {
        watch(errors.source());
        for (file, line, message) in errors.messages_by_file().take(MAX_ERRORS) {
            let line = line.map(|line| format!(":{line}")).unwrap_or_default();
            println!("cargo::error={}{line}: {}", printable(file), printable(message));
        }
        // Cargo shows standard error, with the source lines and carets, only if the script fails.
        eprintln!("{errors}");
        std::process::exit(1);
    }
}

/// Has Cargo watch the files that were read for a source.
fn watch(whole: &Source) {
    // The library's units are not files. Cargo would run the script each time for a file that is missing.
    for file in BTreeSet::from_iter(whole.files().skip(1).filter(|file| Path::new(file).is_file())) {
        println!("cargo::rerun-if-changed={}", printable(file));
    }
}

fn write_image(path: &Path, options: &Options) -> Result<(), Diagnostics> {
    let name = path.to_string_lossy();
    let error = |message: String| Diagnostics::about_file(&name, Diagnostic::without_span(message));
    let language = Language::from_path(path).ok_or_else(|| {
        let known: Vec<_> = Language::all().map(|language| language.extensions()[0]).collect();
        error(format!("unknown extension; name the file .{}", known.join(" or .")))
    })?;
    let stems = output_stems(path).map_err(error)?;
    let bytes = search::read(path).map_err(|cause| error(format!("cannot read it: {cause}")))?;

    // Why there is no bound is in the debug information, so that is stripped afterwards.
    let source = Source::decode(&name, &bytes)?;
    let (image, whole) = compile_with_files(&source, language, &Options { strip: false, ..*options })?;
    whole.iter().for_each(watch);
    let program = Program::load(&image).map_err(|cause| error(cause.to_string()))?;
    let bound = program.store_bound().ok_or_else(|| {
        let debug = DebugInfo::of(&program);
        let reason = debug.as_ref().and_then(DebugInfo::unbounded_because).unwrap_or_default();
        format!("{name} has no STORE bound, because of {reason}")
    });
    let image = if options.strip { pmachine_assembler::strip(&program) } else { image };
    // `Debug` writes the reason as a Rust string, whatever is in it.
    for (extension, content) in
        [("pmi", image), ("bound.rs", format!("::core::result::Result::{bound:?}").into())]
    {
        for file in stems.iter().map(|stem| stem.with_added_extension(extension)) {
            file.parent()
                .map_or(Ok(()), fs::create_dir_all)
                .and_then(|()| fs::write(&file, &content))
                .map_err(|cause| error(format!("cannot write {}: {cause}", file.display())))?;
        }
    }
    Ok(())
}

/// Where the files for a script go, without their extensions. A macro cannot take a path apart, so
/// there is a copy under each name that `include_script!` accepts.
fn output_stems(path: &Path) -> Result<Vec<PathBuf>, String> {
    static BUILT: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    let mut built = BUILT.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    if let Some(other) = built.iter().find(|other| other.file_name() == path.file_name() && *other != path) {
        return Err(format!("`include_script!` could not tell it from {}; rename one", other.display()));
    }
    built.push(path.into());
    let directory = std::env::var_os("OUT_DIR").ok_or("OUT_DIR is not set: call `build` from a build.rs")?;
    let directory = Path::new(&directory);
    let mut stems = vec![directory.join(path.file_name().unwrap_or_default())];
    // Any other path would lead out of OUT_DIR.
    if path.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) {
        stems.push(directory.join(path));
    }
    stems.dedup();
    Ok(stems)
}
