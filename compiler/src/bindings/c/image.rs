//! An image as a C array.

use pmachine_core::Program;

/// A header that has the program's image as `NAME_image`, and its bound, if it has one, as `NAME_CELLS`.
///
/// ```
/// use pmachine_compiler::{Language, Source, compile, image_as_c};
///
/// let image = compile(&Source::new("idle.p", "stp"), Language::Pcode, &Default::default())?;
/// let header = image_as_c("idle", &pmachine_core::Program::load(&image).unwrap());
/// assert!(header.contains("static const uint8_t idle_image[] = {\n    0x7f, 0x50,"));
/// # Ok::<(), pmachine_compiler::Diagnostics>(())
/// ```
pub fn image_as_c(name: &str, program: &Program<'_>) -> String {
    let (name, mut out) = (super::prefix(name), String::new());
    let big = name.to_ascii_uppercase();
    put!(out, "/* The image of the script `{name}`. Change the script, and not this file. */\n");
    put!(out, "#ifndef {big}_IMAGE_H\n#define {big}_IMAGE_H\n\n#include <stdint.h>\n");
    match program.store_bound() {
        Some(cells) => {
            put!(out, "/* The most cells of STORE that it can need. */\n#define {big}_CELLS {cells}\n")
        }
        None => put!(out, "/* It has no STORE bound, and so no {big}_CELLS. `pmachine info` says why. */\n"),
    }
    put!(out, "static const uint8_t {name}_image[] = {{");
    for row in program.image().chunks(16) {
        put!(out, "   {}", String::from_iter(row.iter().map(|byte| format!(" {byte:#04x},"))));
    }
    put!(out, "}};\n\n#endif");
    out
}
