//! Haifa's two courses: the instructions of each, and which of them a program is from.

use pmachine_assembler::diagnostic::Diagnostic;

use crate::dialects::PcodeDialect;
use crate::dialects::statement::{Checked, Statement};

const OF_BOTH: &[&str] = &[
    "ldc", "add", "sub", "mul", "div", "neg", "equ", "neq", "les", "leq", "grt", "geq", "and", "or", "not",
    "ind", "sto", "dpl", "print", "inc", "dec", "ixa", "ujp", "fjp", "ixj", "stp",
];
const OF_C: &[&str] = &["out", "chk", "pass"];
const OF_PASCAL: &[&str] =
    &["ssp", "sep", "lda", "mst", "cup", "retf", "retp", "movs", "mstf", "smp", "cupi", "new"];

#[derive(Clone, Copy, PartialEq)]
pub enum Course {
    C,
    Pascal,
}

pub fn of(statements: &[Statement<'_>], dialect: PcodeDialect) -> Checked<Course> {
    let find = |names: &[&str]| statements.iter().find(|statement| names.contains(&&*statement.name));
    match dialect {
        PcodeDialect::HaifaC => Ok(Course::C),
        PcodeDialect::HaifaPascal => Ok(Course::Pascal),
        _ if find(OF_PASCAL).is_some() => Ok(Course::Pascal),
        _ if find(OF_C).is_some() => Ok(Course::C),
        _ => match find(&["stp"]).zip(find(&["div"])) {
            // Without `ssp`, only the course that compiles C has room for variables.
            None => Ok(Course::C),
            Some((stop, division)) => Err(Diagnostic::error(
                division.span(),
                "Haifa's two courses differ on `div`, and this could be either's",
            )
            .label("7 and 2 give 3.5 in the one that compiles C, and 3 in the one that compiles Pascal")
            .related(stop.span(), "it ends as Pascal's does, but like C's it has no `ssp`")
            .help("give `--dialect haifa-c` or `--dialect haifa-pascal`")),
        },
    }
}

impl Course {
    pub fn dialect(self) -> PcodeDialect {
        if self == Self::C { PcodeDialect::HaifaC } else { PcodeDialect::HaifaPascal }
    }

    /// Checks that its machine has an instruction.
    pub fn knows(self, statement: &Statement<'_>) -> Checked<()> {
        let ((own, language), (other, other_language)) = match self {
            Self::C => ((OF_C, "C"), (OF_PASCAL, "Pascal")),
            Self::Pascal => ((OF_PASCAL, "Pascal"), (OF_C, "C")),
        };
        let name = &&*statement.name;
        if OF_BOTH.contains(name) || own.contains(name) {
            Ok(())
        } else if other.contains(name) {
            Err(statement
                .unknown(&format!("Haifa's course that compiles {language}"), &[])
                .help(format!("only the one that compiles {other_language} has it")))
        } else if ["//", "#"].iter().any(|opening| name.starts_with(opening)) {
            Err(statement.unknown("Haifa's machine", &[]).help("a note is written `/* … */`"))
        } else {
            Err(statement.unknown("Haifa's machine", &[OF_BOTH, own].concat()))
        }
    }
}
