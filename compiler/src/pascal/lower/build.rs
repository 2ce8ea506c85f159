//! Making nodes of the low tree, variables and constants.

use pmachine_assembler::pcode::{Data, Instruction, TrapKind, Type as Letter};

use super::Lowerer;
use crate::pascal::fitted;
use crate::pascal::low::{
    Base, Expr, ExprKind, Operation, Place, Statement, StatementKind, Step, TableId, Variable, VariableId,
};
use crate::pascal::terms::Relation;
use crate::pascal::typed::Author;
use crate::pascal::types::{BOOLEAN, INTEGER, NIL, REAL, Range, TypeId, VOID};

/// The type of a bare address.
pub const ADDRESS: TypeId = NIL;

/// An expression of whose value nothing is known.
pub fn node(kind: ExprKind, ty: TypeId) -> Expr {
    Expr {
        kind,
        ty,
        range: if ty == BOOLEAN { Range(0, 1) } else { Range::INTEGER },
        is_bits: false,
        line: 0,
    }
}

pub fn ordinal(ty: TypeId, value: i64) -> Expr {
    node(ExprKind::Ordinal(value), ty).known(Range(value, value))
}

pub fn integer(value: impl Into<i64>) -> Expr {
    ordinal(INTEGER, value.into())
}

pub fn boolean(value: bool) -> Expr {
    ordinal(BOOLEAN, value.into())
}

pub fn real(value: f32) -> Expr {
    node(ExprKind::Real(value), REAL)
}

pub fn load(place: Place, ty: TypeId) -> Expr {
    node(ExprKind::Load(place), ty)
}

pub fn address(place: Place) -> Expr {
    node(ExprKind::Address(place), ADDRESS)
}

/// The operands, then the instruction.
pub fn apply(operands: impl IntoIterator<Item = Expr>, instruction: Instruction, ty: TypeId) -> Expr {
    let (mut operations, mut count) = (Vec::new(), 0);
    for operand in operands {
        count += 1;
        match operand.kind {
            ExprKind::Operations(first) if operations.is_empty() && operand.line == 0 => operations = first,
            _ => operations.push(Operation::Push(operand)),
        }
    }
    operations.push(Operation::Apply(instruction, count));
    node(ExprKind::Operations(fitted(operations)), ty)
}

/// The cells of some values, as one value of another type.
pub fn taken_as(values: impl IntoIterator<Item = Expr>, ty: TypeId) -> Expr {
    node(ExprKind::Operations(values.into_iter().map(Operation::Push).collect()), ty)
}

pub fn perform(operands: impl IntoIterator<Item = Expr>, instruction: Instruction) -> Statement {
    StatementKind::Do(apply(operands, instruction, VOID)).into()
}

pub fn assign(place: Place, value: Expr) -> Statement {
    StatementKind::Assign(place, value).into()
}

pub fn sequence(statements: Vec<Statement>) -> Statement {
    StatementKind::Sequence(fitted(statements)).into()
}

pub fn when(condition: Expr, then: Statement) -> Statement {
    StatementKind::If(vec![(condition, then)], None).into()
}

pub fn after(mut statements: Vec<Statement>, value: Expr) -> Expr {
    if statements.is_empty() {
        return value;
    }
    let (ty, range, is_bits) = (value.ty, value.range, value.is_bits);
    let value = match value.kind {
        ExprKind::After(more, value) => {
            statements.extend(more);
            value
        }
        _ => Box::new(value),
    };
    Expr { is_bits, ..node(ExprKind::After(fitted(statements), value), ty).known(range) }
}

/// Takes off the statements that prepare a value, so that more can follow them.
pub fn prepared(value: Expr) -> (Vec<Statement>, Expr) {
    match value.kind {
        ExprKind::After(statements, inner) => {
            (statements, Expr { ty: value.ty, range: value.range, is_bits: value.is_bits, ..*inner })
        }
        _ => (Vec::new(), value),
    }
}

pub fn compare(left: Expr, relation: Relation, right: Expr, letter: Letter) -> Expr {
    match (&left.kind, &right.kind) {
        (ExprKind::Ordinal(left), ExprKind::Ordinal(right)) => boolean(relation.holds(left, right)),
        (ExprKind::Real(left), ExprKind::Real(right)) => boolean(relation.holds(left, right)),
        _ => apply([left, right], relation.instruction(letter), BOOLEAN),
    }
}

pub fn not(operand: Expr) -> Expr {
    match operand.as_ordinal() {
        Some(value) => boolean(value == 0),
        None => node(ExprKind::Not(Box::new(operand)), BOOLEAN),
    }
}

/// `left and right`, which stops early.
pub fn both(left: Expr, right: Expr) -> Expr {
    match left.kind {
        ExprKind::Ordinal(0) => boolean(false),
        ExprKind::Ordinal(_) => right.typed(BOOLEAN),
        ExprKind::All(mut operands) => {
            operands.push(right);
            node(ExprKind::All(operands), BOOLEAN)
        }
        _ => node(ExprKind::All(vec![left, right]), BOOLEAN),
    }
}

/// `left or right`, which stops early.
pub fn either(left: Expr, right: Expr) -> Expr {
    match left.kind {
        ExprKind::Ordinal(0) => right.typed(BOOLEAN),
        ExprKind::Ordinal(_) => boolean(true),
        ExprKind::Any(mut operands) => {
            operands.push(right);
            node(ExprKind::Any(operands), BOOLEAN)
        }
        _ => node(ExprKind::Any(vec![left, right]), BOOLEAN),
    }
}

pub fn choose(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
    let (ty, range) = (then.ty, then.range.join(otherwise.range));
    match condition.as_ordinal() {
        Some(0) => otherwise,
        Some(_) => then,
        None => node(ExprKind::Choose(Box::new([condition, then, otherwise])), ty).known(range),
    }
}

/// An operation on the bits of two cells.
pub fn bits(left: Expr, operator: fn(Letter) -> Instruction, right: Expr) -> Expr {
    apply([left, right], operator(Letter::Integer), INTEGER)
}

pub fn trap(kind: TrapKind, message: impl Into<String>, values: Vec<Expr>) -> Statement {
    StatementKind::Trap(kind, message.into(), values).into()
}

/// Arithmetic on addresses and sizes, which wraps.
pub fn offset(left: Expr, operator: fn(Letter) -> Instruction, right: Expr) -> Expr {
    let instruction = operator(Letter::Wrapping);
    match (left.as_ordinal(), instruction, right.as_ordinal()) {
        (Some(a), Instruction::Add(_), Some(b)) => integer((a + b) as i32),
        (Some(a), Instruction::Sub(_), Some(b)) => integer((a - b) as i32),
        (Some(a), Instruction::Mul(_), Some(b)) => integer(a.wrapping_mul(b) as i32),
        (_, Instruction::Add(_) | Instruction::Sub(_), Some(0)) | (_, Instruction::Mul(_), Some(1)) => left,
        (Some(0), Instruction::Add(_), _) | (Some(1), Instruction::Mul(_), _) => right,
        _ => apply([left, right], instruction, INTEGER),
    }
}

/// Copies to a place from an address of the same kind.
pub fn copy(to: Place, from: Expr, size: Expr) -> Statement {
    let instruction = if to.in_bytes { Instruction::Copyb() } else { Instruction::Copy() };
    perform([address(to), from, size], instruction)
}

pub fn fill(to: Place, value: Expr, size: Expr) -> Statement {
    let instruction = if to.in_bytes { Instruction::Fillb() } else { Instruction::Fill() };
    perform([address(to), value, size], instruction)
}

impl Relation {
    fn instruction(self, letter: Letter) -> Instruction {
        match self {
            Self::Equal => Instruction::Equ(letter),
            Self::NotEqual => Instruction::Neq(letter),
            Self::Less => Instruction::Les(letter),
            Self::LessEqual => Instruction::Leq(letter),
            Self::Greater => Instruction::Grt(letter),
            Self::GreaterEqual => Instruction::Geq(letter),
        }
    }
}

impl Expr {
    #[must_use]
    pub fn known(self, range: Range) -> Self {
        Self { range, ..self }
    }

    #[must_use]
    pub fn typed(self, ty: TypeId) -> Self {
        Self { ty, ..self }
    }

    /// Whether evaluating this again is cheap, and gives the same while nothing is assigned.
    pub fn is_simple(&self) -> bool {
        match &self.kind {
            ExprKind::Ordinal(_) | ExprKind::Real(_) | ExprKind::Wide(_) | ExprKind::Table(_) => true,
            ExprKind::Load(place) => place.as_cell().is_some(),
            _ => false,
        }
    }
}

impl Place {
    pub fn is_simple(&self) -> bool {
        let is_fixed = |step: &Step| matches!(step, Step::Field(_) | Step::Bytes);
        match &self.base {
            Base::Variable(..) => self.steps.iter().all(is_fixed),
            Base::At(address) => address.is_simple() && self.steps.iter().all(is_fixed),
            Base::Described { .. } => false,
        }
    }

    /// Whether both are simple, and lead to the same cell in the same way.
    pub fn is_same(&self, other: &Self) -> bool {
        let way = |place: &Self| {
            let start = match &place.base {
                Base::Variable(variable, cell) => (false, (*variable, *cell)),
                Base::At(address) => (true, address.as_place()?.as_cell()?),
                Base::Described { .. } => return None,
            };
            let offset = place.steps.iter().try_fold(0, |offset, step| match step {
                Step::Field(field) => Some(offset + u64::from(*field)),
                Step::Bytes => Some(4 * offset),
                Step::Index(..) => None,
            });
            Some((start, place.in_bytes, offset?))
        };
        way(self).is_some() && way(self) == way(other)
    }
}

impl Lowerer<'_> {
    /// A variable of the current routine that is not yet in its frame.
    pub(super) fn new_variable(&mut self, name: &str, ty: TypeId, cells: u32) -> VariableId {
        let starts_as_zero = !name.is_empty() && self.author != Author::Library;
        self.tree.variables.push(Variable {
            name: name.to_owned(),
            owner: self.current(),
            ty,
            cells,
            starts_as_zero,
            line: self.frames.last().map_or(0, |frame| frame.line),
        });
        VariableId(self.tree.variables.len() - 1)
    }

    pub(super) fn local(&mut self, name: &str, ty: TypeId) -> VariableId {
        let variable = self.new_variable(name, ty, self.layout.cells(ty));
        self.routine().locals.push(variable);
        variable
    }

    /// The place of a value that begins at a cell.
    pub(super) fn laid(&self, place: Place, ty: TypeId) -> Place {
        place.bytes_if(self.is_packed(ty))
    }

    /// Whether a value of this type is reached by a byte address.
    pub(super) fn is_packed(&self, ty: TypeId) -> bool {
        let is_packed = self.layout.is_packed(ty);
        self.has_bytes.set(self.has_bytes.get() || is_packed);
        is_packed
    }

    /// Where a value lies whose type is not a scalar.
    pub(super) fn place_of(&self, value: Expr) -> Place {
        match value.kind {
            ExprKind::Load(place) => place,
            _ => {
                let in_bytes = self.is_packed(value.ty);
                Place::at_either(value, in_bytes)
            }
        }
    }

    /// A constant in the image: its cells, or its bytes if it is packed.
    pub(super) fn table(&mut self, cells: Vec<i32>, ty: TypeId) -> Expr {
        self.table_cells += cells.len();
        // A cell address among the constant bytes cannot lead to a packed part.
        let needs_cells = self.layout.has_bytes(ty) && !self.is_packed(ty);
        let byte = |&cell: &i32| u8::try_from(cell).ok().filter(|_| !needs_cells);
        let bytes: Option<Vec<u8>> = cells.iter().map(byte).collect();
        self.tree.tables.push(bytes.map_or(Data::Words(cells), Data::Bytes));
        node(ExprKind::Table(TableId(self.tree.tables.len() - 1)), ty)
    }
}
