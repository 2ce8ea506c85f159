//! The entry points for `build.rs`: they make what `pmachine_core::include_script!` and `include_bindings!` take.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;

use pmachine_assembler::DebugInfo;
use pmachine_assembler::diagnostic::{Diagnostic, MAX_ERRORS, printable};
use pmachine_core::Program;

use crate::{
    Bindings, Diagnostics, Interface, Language, Options, PcodeDialect, Source, compile_with_files, search,
};

/// Compiles a script from a `build.rs`, and has Cargo do so again when it changes, or one of its units or
/// included files does.
///
/// The path is relative to the package, and its extension says the language. A course's P-code is known by its
/// text under any other extension. The image is optimised and stripped. `pmachine_core::include_script!` includes it.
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
    report(path.as_ref(), || write_image(path.as_ref(), options));
}

/// Makes the Rust bindings of the Pascal unit that declares an interface, from a `build.rs`.
/// `pmachine_core::include_bindings!` includes them. The rest is as for [`build`].
///
/// ```no_run
/// pmachine_compiler::bindings("scripts/sensors.pas");
/// ```
pub fn bindings(path: impl AsRef<Path>) {
    bindings_with(path, &Options::default());
}

/// As [`bindings`], for a unit that needs the folders of these options.
///
/// ```no_run
/// let options = pmachine_compiler::Options::default().with_folder("scripts/lib");
/// pmachine_compiler::bindings_with("scripts/sensors.pas", &options);
/// ```
pub fn bindings_with(path: impl AsRef<Path>, options: &Options) {
    let path = path.as_ref();
    let write = |source: Source| {
        let (interface, whole) = Interface::read(&source, options)?;
        watch(&whole);
        write_outputs(path, &[("rs", interface.bindings(Bindings::Rust).into())])
    };
    report(path, || read(path).and_then(write));
}

/// Has Cargo watch the file, and fails the build if what is made of it has errors.
fn report(path: &Path, make: impl FnOnce() -> Result<(), Diagnostics>) {
    println!("cargo::rerun-if-changed={}", printable(&path.to_string_lossy()));
    if let Err(errors) = make() {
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

fn error(path: &Path, message: String) -> Diagnostics {
    Diagnostics::about_file(&path.to_string_lossy(), Diagnostic::without_span(message))
}

fn read(path: &Path) -> Result<Source, Diagnostics> {
    let bytes = search::read(path).map_err(|cause| error(path, format!("cannot read it: {cause}")))?;
    Source::decode(&path.to_string_lossy(), &bytes)
}

fn write_image(path: &Path, options: &Options) -> Result<(), Diagnostics> {
    let mut whole_options = Options { strip: false, ..*options };
    let (source, language) = match (read(path), Language::from_path(path)) {
        (source, Some(language)) => (source?, language),
        (source, None) if options.pcode_dialect.is_some() => (source?, Language::Pcode),
        (Ok(source), None) if let Some(dialect) = PcodeDialect::from_text(&source) => {
            whole_options.pcode_dialect = Some(dialect);
            (source, Language::Pcode)
        }
        (_, None) => {
            let known: Vec<_> = Language::all().map(|language| language.extensions()[0]).collect();
            let unknown = format!("unknown extension; name the file .{}", known.join(" or ."));
            return Err(error(
                path,
                if path.exists() { unknown } else { unknown + "; nor is there such a file" },
            ));
        }
    };
    for warning in crate::warnings(&source, language, &whole_options) {
        println!("cargo::warning={warning}");
    }
    // Why there is no bound is in the debug information, so that is stripped afterwards.
    let (image, whole) = compile_with_files(&source, language, &whole_options)?;
    whole.iter().for_each(watch);
    let program = Program::load(&image).map_err(|cause| error(path, cause.to_string()))?;
    let bound = program.store_bound().ok_or_else(|| {
        let debug = DebugInfo::of(&program);
        let reason = debug.as_ref().and_then(DebugInfo::unbounded_because).unwrap_or_default();
        format!("{} has no STORE bound, because of {reason}", path.display())
    });
    let image = if options.strip { pmachine_assembler::strip(&program) } else { image };
    // `Debug` writes the reason as a Rust string, whatever is in it.
    write_outputs(path, &[("pmi", image), ("bound.rs", format!("::core::result::Result::{bound:?}").into())])
}

/// Writes a file with each extension for the source at `path`.
fn write_outputs(path: &Path, outputs: &[(&str, Vec<u8>)]) -> Result<(), Diagnostics> {
    for stem in output_stems(path).map_err(|message| error(path, message))? {
        for (extension, content) in outputs {
            let file = stem.with_added_extension(extension);
            file.parent()
                .map_or(Ok(()), fs::create_dir_all)
                .and_then(|()| fs::write(&file, content))
                .map_err(|cause| error(path, format!("cannot write {}: {cause}", file.display())))?;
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
