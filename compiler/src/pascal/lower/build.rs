//! Making nodes of the low tree, variables and temporaries.

use pmachine_assembler::pcode::{Data, Instruction, TrapKind, Type as Letter};

use super::Lowerer;
use crate::pascal::fitted;
use crate::pascal::low::{
    Base, Expr, ExprKind, Operation, Place, Statement, StatementKind, Step, TableId, Variable, VariableId,
};
use crate::pascal::terms::Relation;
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

/// Where a value lies whose type is not a scalar.
pub fn place_of(value: Expr) -> Place {
    match value.kind {
        ExprKind::Load(place) => place,
        _ => Place::at(value),
    }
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
            ExprKind::Ordinal(_) | ExprKind::Real(_) | ExprKind::Table(_) => true,
            ExprKind::Load(place) => place.as_cell().is_some(),
            _ => false,
        }
    }
}

impl Place {
    pub fn is_simple(&self) -> bool {
        let is_fixed = |step: &Step| matches!(step, Step::Field(_));
        match &self.base {
            Base::Variable(..) => self.steps.iter().all(is_fixed),
            Base::At(address) => address.is_simple() && self.steps.iter().all(is_fixed),
            Base::Described { .. } => false,
        }
    }

    /// Whether both are simple, and lead to the same cell in the same way.
    pub fn is_same(&self, other: &Self) -> bool {
        let way = |place: &Self| {
            let field = |step: &Step| if let Step::Field(offset) = step { Some(*offset) } else { None };
            let start = match &place.base {
                Base::Variable(variable, cell) => (false, (*variable, *cell)),
                Base::At(address) => (true, address.as_place()?.as_cell()?),
                Base::Described { .. } => return None,
            };
            Some((start, place.steps.iter().map(field).sum::<Option<u32>>()?))
        };
        way(self).is_some() && way(self) == way(other)
    }
}

impl Lowerer<'_> {
    /// A variable of the current routine that is not yet in its frame.
    pub(super) fn new_variable(&mut self, name: &str, ty: TypeId, cells: u32) -> VariableId {
        let starts_as_zero = !name.is_empty() && !self.is_library;
        self.tree.variables.push(Variable {
            name: name.to_owned(),
            owner: self.current(),
            ty,
            cells,
            starts_as_zero,
        });
        VariableId(self.tree.variables.len() - 1)
    }

    pub(super) fn local(&mut self, name: &str, ty: TypeId) -> VariableId {
        let variable = self.new_variable(name, ty, self.layout.cells(ty));
        self.routine().locals.push(variable);
        variable
    }

    /// A variable that lasts to the end of the current statement.
    pub(super) fn temporary(&mut self, ty: TypeId) -> Place {
        let shape = self.shape(ty);
        let spare = self.frame().spare.get_mut(&shape).and_then(Vec::pop);
        let variable = spare.unwrap_or_else(|| self.local("", ty));
        self.frame().temporaries.push(variable);
        Place::of(variable)
    }

    fn shape(&self, ty: TypeId) -> (u32, bool) {
        (self.layout.cells(ty), self.layout.is_scalar(ty))
    }

    /// Runs `lower`, and then frees the temporaries that it took.
    pub(super) fn with_temporaries<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.frame().temporaries.len();
        let result = lower(self);
        for variable in self.frame().temporaries.split_off(mark).into_iter().rev() {
            let shape = self.shape(self.tree.variables[variable.0].ty);
            self.frame().spare.entry(shape).or_default().push(variable);
        }
        result
    }

    /// Evaluates a scalar now, and gives an expression for what it was.
    pub(super) fn snapshot(&mut self, value: Expr, before: &mut Vec<Statement>) -> Expr {
        if matches!(value.kind, ExprKind::Ordinal(_) | ExprKind::Real(_)) {
            return value;
        }
        let place = self.temporary(value.ty);
        let kept = Expr { is_bits: value.is_bits, ..load(place.clone(), value.ty).known(value.range) };
        before.push(assign(place, value));
        kept
    }

    /// A scalar that can be used twice in a row.
    pub(super) fn reusable(&mut self, value: Expr, before: &mut Vec<Statement>) -> Expr {
        if value.is_simple() { value } else { self.snapshot(value, before) }
    }

    /// A place that can be used many times, and stays the same.
    pub(super) fn pinned(&mut self, place: Place, before: &mut Vec<Statement>) -> Place {
        if place.is_simple() { place } else { Place::at(self.snapshot(address(place), before)) }
    }

    /// Constant cells in the image.
    pub(super) fn table(&mut self, cells: Vec<i32>, ty: TypeId) -> Expr {
        self.table_cells += cells.len();
        let bytes: Option<Vec<u8>> = cells.iter().map(|&cell| u8::try_from(cell).ok()).collect();
        self.tree.tables.push(bytes.map_or(Data::Words(cells), Data::Bytes));
        node(ExprKind::Table(TableId(self.tree.tables.len() - 1)), ty)
    }
}
