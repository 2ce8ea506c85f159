//! The names that need no declaration, and those of other Pascals that we lack.

use pmachine_assembler::pcode::{Instruction, TrapKind, Type as Letter};

use super::Checker;
use super::build::{ordinal, real};
use super::scope::Entity;
use super::transput::StandardFile;
use crate::pascal::types::{BOOLEAN, CARDINAL, CHAR, INTEGER, MAX_STRING, REAL, Range, TEXT, Type};

/// A routine that the checker itself translates.
#[derive(Clone, Copy)]
pub enum Required {
    Function(Function),
    Procedure(Procedure),
    /// A function or a variable of the library that any program may name.
    Library,
    /// For the library: its arguments, then this instruction, which may leave a value.
    Instruction(Instruction, bool),
    /// For the library: a trap with a message and values.
    Trap(TrapKind),
    /// For the library: the address of a variable or a string.
    AddressOf,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Function {
    Abs,
    Sqr,
    /// From a real to a real, by one instruction.
    Real(Instruction),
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
}

#[derive(Clone, Copy, PartialEq)]
pub enum Procedure {
    Read,
    Readln,
    Write,
    Writeln,
    Get,
    Put,
    Reset,
    Rewrite,
    Page,
    New,
    Dispose,
    Pack,
    Unpack,
    Break,
    Continue,
    Exit,
    Halt,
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
}

const STANDARD_FUNCTIONS: [(&str, Function); 17] = [
    ("abs", Function::Abs),
    ("sqr", Function::Sqr),
    ("sin", Function::Real(Instruction::Sin())),
    ("cos", Function::Real(Instruction::Cos())),
    ("exp", Function::Real(Instruction::Exp())),
    ("ln", Function::Real(Instruction::Ln())),
    ("sqrt", Function::Real(Instruction::Sqrt())),
    ("arctan", Function::Real(Instruction::Atan())),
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

const OTHER_FUNCTIONS: [(&str, Function); 17] = [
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
    ("seekeof", Function::SeekEof),
    ("seekeoln", Function::SeekEoln),
];

const STANDARD_PROCEDURES: [(&str, Procedure); 13] = [
    ("read", Procedure::Read),
    ("readln", Procedure::Readln),
    ("write", Procedure::Write),
    ("writeln", Procedure::Writeln),
    ("get", Procedure::Get),
    ("put", Procedure::Put),
    ("reset", Procedure::Reset),
    ("rewrite", Procedure::Rewrite),
    ("page", Procedure::Page),
    ("new", Procedure::New),
    ("dispose", Procedure::Dispose),
    ("pack", Procedure::Pack),
    ("unpack", Procedure::Unpack),
];

const OTHER_PROCEDURES: [(&str, Procedure); 17] = [
    ("break", Procedure::Break),
    ("continue", Procedure::Continue),
    ("exit", Procedure::Exit),
    ("halt", Procedure::Halt),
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

/// What to use in place of a name that other Pascals have.
pub fn lacking(name: &str) -> Option<&'static str> {
    Some(match name {
        "int64" | "qword" | "uint64" | "comp" | "currency" | "nativeint" | "nativeuint" | "sizeint" => {
            "integers have 32 bits: use `integer` or `cardinal`"
        }
        "double" | "extended" | "float" => "reals have 32 bits: use `real` or `single`",
        "ansistring" | "widestring" | "unicodestring" | "utf8string" | "pchar" | "widechar" => {
            "use `string`, which holds up to 255 bytes"
        }
        "pointer" | "getmem" | "freemem" | "addr" => "use a typed pointer, with `new` and `dispose`",
        "variant" => "use a record with variants",
        "tobject" | "exception" | "tstringlist" => "there are no classes",
        "move" | "fillword" | "filldword" => "memory is cells, not bytes: use assignment or a loop",
        "assign" | "assignfile" | "close" | "closefile" | "append" | "seek" | "filesize" | "ioresult" => {
            "a script names no path: list the file in the program's heading, and give its path after `--`"
        }
        "paramstr" | "paramcount" | "stderr" => "a script has `input`, `output` and the files in its heading",
        "writestr" | "inttostr" | "floattostr" | "format" => "use `str(value, s)`",
        "readstr" | "strtoint" | "strtointdef" | "trystrtoint" | "strtofloat" => "use `val(s, value, code)`",
        "uppercase" => "use `upcase`",
        "inttohex" => "use `hexstr(value, digits)`",
        "trim" | "trimleft" | "trimright" | "leftstr" | "rightstr" | "stringreplace" => {
            "use `copy`, `pos` and `delete`"
        }
        "power" | "intpower" => "multiply in a loop, or use `exp(y * ln(x))`",
        "randomize" => "a script has no clock: assign to `randseed` a number from the input or the host",
        "clrscr" | "readkey" | "gotoxy" | "delay" | "sleep" => {
            "declare it `external` if the host provides it"
        }
        _ => return None,
    })
}

/// What only the library can name.
pub fn intrinsic(name: &str) -> Option<Required> {
    Some(match name {
        "peek" => Required::Instruction(Instruction::Ind(Letter::Integer), true),
        "poke" => Required::Instruction(Instruction::Sto(Letter::Integer), false),
        "copy_cells" => Required::Instruction(Instruction::Copy(), false),
        "fill_cells" => Required::Instruction(Instruction::Fill(), false),
        "compare_cells" => Required::Instruction(Instruction::Cmp(), true),
        "grow_heap" => Required::Instruction(Instruction::New(), false),
        "trim_heap" => Required::Instruction(Instruction::Trim(), false),
        "bits_of" => Required::Instruction(Instruction::Conv(Letter::Real, Letter::Real), true),
        "in_byte" => Required::Instruction(Instruction::Inb(), true),
        "out_char" => Required::Instruction(Instruction::Out(Letter::Char), false),
        "out_chars" => Required::Instruction(Instruction::Outs(), false),
        "file_error" => Required::Trap(TrapKind::File),
        "input_error" => Required::Trap(TrapKind::BadInput),
        "range_error" => Required::Trap(TrapKind::OutOfRange),
        "nil_error" => Required::Trap(TrapKind::NilPointer),
        "overflow_error" => Required::Trap(TrapKind::Overflow),
        "other_error" => Required::Trap(TrapKind::Error),
        "address_of" => Required::AddressOf,
        _ => return None,
    })
}

impl Checker<'_> {
    pub(super) fn declare_required(&mut self) {
        let string = self.tree.types.string(MAX_STRING);
        let mut types = vec![
            (&["integer", "longint", "int32"][..], INTEGER),
            (&["cardinal", "longword", "dword", "uint32"], CARDINAL),
            (&["real", "single"], REAL),
            (&["boolean"], BOOLEAN),
            (&["char", "ansichar"], CHAR),
            (&["text", "textfile"], TEXT),
            (&["string", "shortstring"], string),
        ];
        self.sized_integers = vec![INTEGER, CARDINAL];
        for (names, range) in [
            (&["byte", "uint8"], Range::BYTE),
            (&["word", "uint16"], Range(0, 65535)),
            (&["shortint", "int8"], Range(-128, 127)),
            (&["smallint", "int16"], Range(-32768, 32767)),
        ] {
            let ty = self.tree.types.add(Type::Subrange(INTEGER, range));
            self.tree.types.christen(ty, names[0]);
            self.sized_integers.push(ty);
            types.push((names, ty));
        }
        let others = [
            ("false", Entity::Value(ordinal(BOOLEAN, 0))),
            ("true", Entity::Value(ordinal(BOOLEAN, 1))),
            ("maxint", Entity::Value(ordinal(INTEGER, Range::INTEGER.1))),
            ("maxlongint", Entity::Value(ordinal(INTEGER, Range::INTEGER.1))),
            ("maxsmallint", Entity::Value(ordinal(INTEGER, i16::MAX.into()))),
            ("pi", Entity::Value(real(std::f32::consts::PI))),
            ("lineending", Entity::Value(ordinal(CHAR, 10))),
            ("input", Entity::File(StandardFile::Input)),
            ("output", Entity::File(StandardFile::Output)),
        ];
        let types =
            types.into_iter().flat_map(|(names, ty)| names.iter().map(move |&name| (name, Entity::Type(ty))));
        let functions = STANDARD_FUNCTIONS.into_iter().chain(OTHER_FUNCTIONS);
        let functions =
            functions.map(|(name, function)| (name, Entity::Required(Required::Function(function))));
        let procedures = STANDARD_PROCEDURES.into_iter().chain(OTHER_PROCEDURES);
        let procedures =
            procedures.map(|(name, procedure)| (name, Entity::Required(Required::Procedure(procedure))));
        let library = LIBRARY_NAMES.map(|name| (name, Entity::Required(Required::Library)));
        for (name, entity) in types.chain(others).chain(library).chain(functions).chain(procedures) {
            self.required.insert(self.symbols.intern(name), entity);
        }
    }
}
