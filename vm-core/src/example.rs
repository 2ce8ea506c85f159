//! The opening of this crate's examples, which hides the compiling of their scripts.

/// Opens a code block in which `image`, `program` and `machine` are those of a script. A script that
/// is given, on one line, is shown and has not run. Otherwise it is `example.pas`, run to its end.
macro_rules! example {
    () => {
        concat!(
            "```\n# let text = include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/src/example.pas\"));\n",
            example!(@load),
            "\n# machine.run(1000)?;"
        )
    };
    ($script:literal) => {
        concat!("```pascal\n", $script, "\n```\n```\n# let text = \"", $script, "\";\n", example!(@load))
    };
    (@load) => {
        "# use pmachine_core::{interface::*, *};\n\
         # use pmachine_compiler::{Language, Source, compile};\n\
         # let image = compile(&Source::new(\"example.pas\", text), Language::Pascal, &Default::default()).unwrap();\n\
         # let program = Program::load(&image)?;\n\
         # let mut machine = Machine::new(program, Store::<2000>::new())?;"
    };
}
