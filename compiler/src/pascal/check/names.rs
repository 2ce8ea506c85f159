//! The names that need no declaration, and those of other Pascals that we lack.

use super::Checker;
use super::build::{ordinal, real};
use super::scope::Entity;
use crate::pascal::files;
use crate::pascal::typed::{FileOperation, RealFunction, StandardFile};
use crate::pascal::types::{
    BOOLEAN, BYTE, CARDINAL, CHAR, DOUBLE, INT64, INTEGER, MAX_STRING, QWORD, REAL, Range, SHORTINT,
    SMALLINT, TEXT, TypeId, UNLIMITED_STRING, WORD,
};

/// A built-in routine.
#[derive(Clone, Copy)]
pub enum Required {
    Function(Function),
    Procedure(Procedure),
    /// A function or a variable of the library that any program may name.
    Library,
    /// A name that the library uses and does not declare.
    Intrinsic,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Function {
    Abs,
    Sqr,
    Real(RealFunction),
    Trunc,
    Round,
    Ord,
    Chr,
    Succ,
    Pred,
    Odd,
    Eof,
    Eoln,
    SeekEof,
    SeekEoln,
    Low,
    High,
    Length,
    Min,
    Max,
    Copy,
    Pos,
    Concat,
    Upcase,
    Lowercase,
    Assigned,
    SizeOf,
    Hi,
    Lo,
    Random,
    CompareByte,
    /// Of `sysutils`.
    Format,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Procedure {
    Read,
    Readln,
    Write,
    Writeln,
    File(FileOperation),
    New,
    Dispose,
    Pack,
    Unpack,
    Break,
    Continue,
    Exit,
    Halt,
    Yield,
    Await,
    Inc,
    Dec,
    Assert,
    SetLength,
    Insert,
    Delete,
    Str,
    Val,
    Include,
    Exclude,
    Flush,
    FillChar,
    Move,
}

const STANDARD_FUNCTIONS: [(&str, Function); 17] = [
    ("abs", Function::Abs),
    ("sqr", Function::Sqr),
    ("sin", Function::Real(RealFunction::Sin)),
    ("cos", Function::Real(RealFunction::Cos)),
    ("exp", Function::Real(RealFunction::Exp)),
    ("ln", Function::Real(RealFunction::Ln)),
    ("sqrt", Function::Real(RealFunction::Sqrt)),
    ("arctan", Function::Real(RealFunction::Arctan)),
    ("trunc", Function::Trunc),
    ("round", Function::Round),
    ("ord", Function::Ord),
    ("chr", Function::Chr),
    ("succ", Function::Succ),
    ("pred", Function::Pred),
    ("odd", Function::Odd),
    ("eof", Function::Eof),
    ("eoln", Function::Eoln),
];

const OTHER_FUNCTIONS: [(&str, Function); 19] = [
    ("low", Function::Low),
    ("high", Function::High),
    ("length", Function::Length),
    ("min", Function::Min),
    ("max", Function::Max),
    ("copy", Function::Copy),
    ("pos", Function::Pos),
    ("concat", Function::Concat),
    ("upcase", Function::Upcase),
    ("lowercase", Function::Lowercase),
    ("assigned", Function::Assigned),
    ("sizeof", Function::SizeOf),
    ("hi", Function::Hi),
    ("lo", Function::Lo),
    ("random", Function::Random),
    ("comparebyte", Function::CompareByte),
    ("comparechar", Function::CompareByte),
    ("seekeof", Function::SeekEof),
    ("seekeoln", Function::SeekEoln),
];

const STANDARD_PROCEDURES: [(&str, Procedure); 13] = [
    ("read", Procedure::Read),
    ("readln", Procedure::Readln),
    ("write", Procedure::Write),
    ("writeln", Procedure::Writeln),
    ("get", Procedure::File(FileOperation::Get)),
    ("put", Procedure::File(FileOperation::Put)),
    ("reset", Procedure::File(FileOperation::Reset)),
    ("rewrite", Procedure::File(FileOperation::Rewrite)),
    ("page", Procedure::File(FileOperation::Page)),
    ("new", Procedure::New),
    ("dispose", Procedure::Dispose),
    ("pack", Procedure::Pack),
    ("unpack", Procedure::Unpack),
];

const OTHER_PROCEDURES: [(&str, Procedure); 20] = [
    ("break", Procedure::Break),
    ("continue", Procedure::Continue),
    ("exit", Procedure::Exit),
    ("halt", Procedure::Halt),
    ("yield", Procedure::Yield),
    ("await", Procedure::Await),
    ("inc", Procedure::Inc),
    ("dec", Procedure::Dec),
    ("assert", Procedure::Assert),
    ("setlength", Procedure::SetLength),
    ("insert", Procedure::Insert),
    ("delete", Procedure::Delete),
    ("str", Procedure::Str),
    ("val", Procedure::Val),
    ("include", Procedure::Include),
    ("exclude", Procedure::Exclude),
    ("flush", Procedure::Flush),
    ("fillchar", Procedure::FillChar),
    ("fillbyte", Procedure::FillChar),
    ("move", Procedure::Move),
];

const LIBRARY_NAMES: [&str; 12] = [
    "int",
    "frac",
    "floor",
    "ceil",
    "stringofchar",
    "space",
    "hexstr",
    "octstr",
    "binstr",
    "roldword",
    "rordword",
    "randseed",
];

pub fn is_standard(name: &str) -> bool {
    matches!(name, "integer" | "real" | "boolean" | "char" | "text" | "true" | "false" | "maxint")
        || STANDARD_FUNCTIONS.iter().any(|&(known, _)| known == name)
        || STANDARD_PROCEDURES.iter().any(|&(known, _)| known == name)
}

const TYPES: [(&[&str], TypeId); 14] = [
    (&["integer", "longint", "int32"], INTEGER),
    (&["cardinal", "longword", "dword", "uint32"], CARDINAL),
    (&["int64", "nativeint", "sizeint", "ptrint"], INT64),
    (&["qword", "uint64", "nativeuint", "sizeuint", "ptruint"], QWORD),
    (&["real", "single"], REAL),
    (&["double", "extended", "valreal"], DOUBLE),
    (&["boolean"], BOOLEAN),
    (&["char", "ansichar"], CHAR),
    (&["text", "textfile"], TEXT),
    (&["ansistring"], UNLIMITED_STRING),
    (&["byte", "uint8"], BYTE),
    (&["word", "uint16"], WORD),
    (&["shortint", "int8"], SHORTINT),
    (&["smallint", "int16"], SMALLINT),
];

/// All but the two for a plain `string`.
fn required() -> impl Iterator<Item = (&'static str, Entity)> {
    let others = [
        ("false", Entity::Value(ordinal(BOOLEAN, 0))),
        ("true", Entity::Value(ordinal(BOOLEAN, 1))),
        ("maxint", Entity::Value(ordinal(INTEGER, Range::INTEGER.1))),
        ("maxlongint", Entity::Value(ordinal(INTEGER, Range::INTEGER.1))),
        ("maxsmallint", Entity::Value(ordinal(INTEGER, i16::MAX.into()))),
        ("pi", Entity::Value(real(std::f32::consts::PI, std::f64::consts::PI))),
        ("lineending", Entity::Value(ordinal(CHAR, 10))),
        ("slinebreak", Entity::Value(ordinal(CHAR, 10))),
        ("input", Entity::File(StandardFile::Input)),
        ("output", Entity::File(StandardFile::Output)),
        ("stdout", Entity::File(StandardFile::Output)),
        ("stderr", Entity::File(StandardFile::Error)),
        ("erroutput", Entity::File(StandardFile::Error)),
    ];
    let types =
        TYPES.into_iter().flat_map(|(names, ty)| names.iter().map(move |&name| (name, Entity::Type(ty))));
    let functions = STANDARD_FUNCTIONS.into_iter().chain(OTHER_FUNCTIONS);
    let functions = functions.map(|(name, function)| (name, Entity::Required(Required::Function(function))));
    let procedures = STANDARD_PROCEDURES.into_iter().chain(OTHER_PROCEDURES);
    let procedures =
        procedures.map(|(name, procedure)| (name, Entity::Required(Required::Procedure(procedure))));
    let library = LIBRARY_NAMES.map(|name| (name, Entity::Required(Required::Library)));
    types.chain(others).chain(library).chain(functions).chain(procedures)
}

const STRINGS: [&str; 2] = ["string", "shortstring"];

/// Whether a name in lower case needs no declaration.
pub fn is_required(name: &str) -> bool {
    STRINGS.contains(&name)
        || required().any(|(known, _)| known == name)
        || files::unit_that_offers(name) == Some("system")
}

/// The type of an intrinsic function, unless that is `integer`.
pub fn type_of_intrinsic(name: &str) -> Option<TypeId> {
    match name {
        "high_bits" | "low_bits" => Some(CARDINAL),
        "single_of_bits" => Some(REAL),
        "double_of_bits" => Some(DOUBLE),
        _ => None,
    }
}

/// Whether the units that come with the compiler may use an intrinsic.
pub fn is_lent_to_units(name: &str) -> bool {
    type_of_intrinsic(name).is_some() || matches!(name, "input_error" | "range_error")
}

/// What to use in place of a name that other Pascals have.
pub fn lacking(name: &str) -> Option<&'static str> {
    Some(match name {
        "comp" | "currency" => "use `int64`, and count in the smallest unit",
        "float" => "use `double`, or add `uses math;`",
        "widestring" | "unicodestring" | "utf8string" | "pchar" | "widechar" => {
            "use `string`, which holds up to 255 bytes"
        }
        "pointer" | "getmem" | "freemem" | "addr" | "pbyte" | "pinteger" | "comparemem" => {
            "there are no raw addresses: use a typed pointer with `new` and `dispose`, or `move` and `comparebyte`"
        }
        "variant" => "use a record with variants",
        "tobject" | "tstringlist" => "there are no classes: use records, arrays and pointers",
        "exception" => "there are no exceptions: return a boolean or a code, as `trystrtoint` does",
        "fillword" | "filldword" => "use `fillchar` or a loop",
        "assign" | "assignfile" | "close" | "closefile" | "append" | "seek" | "filesize" | "ioresult" => {
            "a script names no path: list the file in the program's heading, and give its path after `--`"
        }
        "paramstr" | "paramcount" => "a script has `input`, `output` and the files in its heading",
        "writestr" => "use `str(value, s)`, or `format` of `sysutils`",
        "readstr" => "use `val(s, value, code)`",
        "randomize" => "a script has no clock: assign to `randseed` a number from the input or the host",
        "clrscr" | "readkey" | "gotoxy" | "delay" | "sleep" | "now" | "gettickcount64" => {
            "declare it `external` if the host provides it"
        }
        _ => return None,
    })
}

impl Checker<'_> {
    pub(super) fn declare_required(&mut self) {
        let strings = STRINGS.map(|name| (name, Entity::Type(self.types.string(MAX_STRING))));
        for (name, entity) in required().chain(strings) {
            self.required.insert(self.symbols.intern(name), entity);
        }
    }
}
