//! A running program in its author's terms: instructions, registers and cells.

use std::fmt;

use pmachine_assembler::pcode::Instruction;
use pmachine_assembler::{Disassembly, Source};
use pmachine_core::format::section;
use pmachine_core::{Program, Registers};

use super::reading::{Reading, Role};
use super::{PcodeDialect, haifa};

/// The value of a cell. Only Haifa's cells have tags, so every other is an integer.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// An integer or an address, or the bits of a cell without a tag.
    Integer(i64),
    /// A real.
    Real(f64),
    /// A boolean.
    Boolean(bool),
}

/// A real always has a point or an exponent.
impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Integer(integer) => integer.fmt(f),
            Self::Real(real) => f.pad(&format!("{real:?}")),
            Self::Boolean(boolean) => boolean.fmt(f),
        }
    }
}

/// Leads from the code offsets and the STORE of a machine to the instructions and cells of the P-code that
/// its author wrote, in whatever dialect. Made [`From`] an image alone, it shows that image's own.
///
/// Instructions are the author's only in an image that is all [stack form](Self::is_stack_form), as at `-O0`.
///
/// ```
/// use pmachine_compiler::{Cell, Language, Listing, Options, PcodeDialect, Source, compile};
/// use pmachine_core::{Machine, Program};
///
/// let source = Source::new("half.txt", "ldc 5\nldc 7\nldc 2\ndiv\nsto");
/// let mut options = Options::default();
/// options.optimise = false;
/// let image = compile(&source, Language::Pcode, &options)?;
/// let program = Program::load(&image).unwrap();
/// let listing = Listing::of_pcode(program, &source, options.pcode_dialect);
/// assert_eq!(listing.dialect(), Some(PcodeDialect::HaifaC));
///
/// let mut machine = Machine::new(program, vec![0; 10_000]).unwrap();
/// let mut mnemonics = Vec::new();
/// while machine.is_busy() {
///     mnemonics.extend(listing.mnemonic(machine.registers().pc));
///     machine.step().unwrap();
/// }
/// assert_eq!(mnemonics, ["ldc", "ldc", "ldc", "div", "sto"]);
/// assert_eq!(listing.cell(machine.store(), 5), Some(Cell::Real(3.5)));
/// # Ok::<(), pmachine_compiler::Diagnostics>(())
/// ```
pub struct Listing<'a> {
    program: Program<'a>,
    code: Disassembly<'a>,
    is_stack_form: bool,
    dialect: Option<PcodeDialect>,
    /// The author's instructions. Empty if they are not known, and then each of the image stands for itself.
    written: Vec<Written>,
    roles: Vec<Role>,
}

struct Written {
    mnemonic: String,
    text: String,
}

impl<'a> From<Program<'a>> for Listing<'a> {
    fn from(program: Program<'a>) -> Self {
        let is_stack_form = program.section(section::NUMBERS).is_some();
        Self {
            program,
            code: Disassembly::new(program),
            is_stack_form,
            dialect: None,
            written: vec![],
            roles: vec![],
        }
    }
}

impl<'a> Listing<'a> {
    /// The listing of an image that was compiled from P-code, with this [`crate::Options::pcode_dialect`].
    pub fn of_pcode(program: Program<'a>, source: &Source, dialect: Option<PcodeDialect>) -> Self {
        let mut this = Self::from(program);
        let Ok(Reading { dialect, program, written, roles }) = super::read(source, dialect) else {
            return this;
        };
        this.dialect = Some(dialect);
        if !this.is_stack_form || this.code.counts() != (roles.len(), 0) {
            return this;
        }
        let spelt = |(text, instruction): (String, Instruction)| Written {
            mnemonic: text.split(' ').next().unwrap_or_default().to_ascii_lowercase(),
            // The message of an `err` may have no label.
            text: match (dialect, instruction) {
                (PcodeDialect::Plain, Instruction::Raise(..)) => text,
                (PcodeDialect::Plain, _) => program.instruction_text(instruction),
                _ => text,
            },
        };
        (this.written, this.roles) =
            (written.into_iter().zip(program.instructions()).map(spelt).collect(), roles);
        this.code.take_names(program);
        this
    }

    /// The dialect that the source was read in, if it is P-code. It is never [`PcodeDialect::Haifa`].
    pub fn dialect(&self) -> Option<PcodeDialect> {
        self.dialect
    }

    /// Whether the code is all stack form. Optimised code keeps neither SP nor EP, and has no instruction numbers.
    pub fn is_stack_form(&self) -> bool {
        self.is_stack_form
    }

    /// The image.
    pub fn program(&self) -> Program<'a> {
        self.program
    }

    /// The code of the image, with the author's labels where they are known.
    #[doc(hidden)]
    pub fn disassembly(&self) -> &Disassembly<'a> {
        &self.code
    }

    fn role(&self, offset: u32) -> Role {
        match self.code.number_around(offset) {
            Some(number) => self.roles.get(number).copied().unwrap_or(Role::Starts(number as u32)),
            None => Role::Ends,
        }
    }

    /// Whether a machine whose PC is at `offset` stands between two of the author's instructions. To run one of
    /// those, step the machine until this holds again.
    pub fn is_between(&self, offset: u32) -> bool {
        matches!(self.role(offset), Role::Starts(_) | Role::Ends)
    }

    /// The mnemonic, in lower case, of the author's instruction that starts at `offset`, if one does. The machine
    /// is there once for each time that the instruction runs.
    pub fn mnemonic(&self, offset: u32) -> Option<&str> {
        let Role::Starts(number) = self.role(offset) else { return None };
        let of_image = self.code.mnemonic(offset)?;
        Some(self.written.get(number as usize).map_or(of_image, |written| &written.mnemonic))
    }

    /// The number, from 0, of the author's instruction that the code at `offset` is part of. The end of the code has
    /// the one after the last. A routine that many instructions call has none, but an offset further on in
    /// [`pmachine_core::Machine::backtrace`] has.
    pub fn number(&self, offset: u32) -> Option<usize> {
        match self.role(offset) {
            _ if !self.is_stack_form => None,
            Role::Starts(number) | Role::Continues(number) => Some(number as usize),
            Role::Ends if self.written.is_empty() => Some(self.code.counts().0),
            Role::Ends => Some(self.written.len()),
            Role::Serves => None,
        }
    }

    /// The text of that instruction.
    pub fn instruction(&self, offset: u32) -> Option<String> {
        match self.written.is_empty() {
            true => self.code.instruction(offset),
            false => Some(self.written.get(self.number(offset)?)?.text.clone()),
        }
    }

    fn has_tags(&self) -> bool {
        matches!(self.dialect, Some(PcodeDialect::HaifaC | PcodeDialect::HaifaPascal))
    }

    /// A machine's registers, with SP, MP, EP and NP in the author's addresses. PC stays an offset.
    pub fn registers(&self, mut registers: Registers, store: &[i32]) -> Registers {
        if self.has_tags() {
            [registers.sp, registers.mp, registers.ep, registers.np] = haifa::registers(store);
        }
        registers
    }

    /// How many cells the author's program has in a machine's STORE.
    pub fn cells(&self, store: &[i32]) -> usize {
        if self.has_tags() { haifa::cells(store) } else { store.len() }
    }

    /// [`pmachine_core::Machine::peak_store`], in the author's cells.
    pub fn peak_store(&self, peak: usize, store: &[i32]) -> usize {
        if self.has_tags() { haifa::peak(store) } else { peak }
    }

    /// The cell at one of the author's addresses, if there is one.
    pub fn cell(&self, store: &[i32], address: i32) -> Option<Cell> {
        let address = usize::try_from(address).ok()?;
        match self.has_tags() {
            true => haifa::cell(store, address),
            false => store.get(address).map(|&cell| Cell::Integer(cell.into())),
        }
    }

    /// Where the frames of the calls begin, innermost first, by the dynamic links from the author's `mp`.
    /// That of the main program is not among them.
    pub fn frames(&self, store: &[i32], mp: i32) -> impl Iterator<Item = i32> {
        let caller = move |&mp: &i32| {
            match self.cell(store, mp.checked_add(pmachine_core::isa::frame::DYNAMIC_LINK as i32)?)? {
                // Links that do not descend were overwritten, and could lead round in a circle.
                Cell::Integer(caller) if (1..mp.into()).contains(&caller) => Some(caller as i32),
                _ => None,
            }
        };
        std::iter::successors(Some(mp).filter(|&mp| mp > 0), caller)
    }
}
