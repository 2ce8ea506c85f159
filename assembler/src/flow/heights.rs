//! Finds the height of the stack above MP before each instruction, and pairs each call with its mark.

use std::sync::LazyLock;

use pmachine_core::isa::{frame, stack};

use super::{MAIN, Odd, ProcedureId, Procedures, successors};
use crate::code::{Code, Number};
use crate::pcode::{self, Instruction};
use crate::source::MAX_NESTING;

const MARK: i64 = frame::MARK as i64;

/// How often the least height at an instruction may fall before a loop is taken to eat the frame.
const MAX_REVISITS: u8 = 8;

/// How many cells an instruction pops and pushes, where its row in the table names each of them.
pub fn stack_effect(code: &Code<'_>, instruction: Instruction) -> (i64, i64) {
    static EFFECTS: LazyLock<[(u8, u8); 256]> = LazyLock::new(|| {
        let mut effects = [(0, 0); 256];
        for row in stack::TABLE {
            let (popped, pushed) = row.effect.split_once('→').expect("every effect has an arrow");
            let count = |cells: &str| cells.split_whitespace().count() as u8;
            effects[usize::from(row.opcode)] = (count(popped), count(pushed));
        }
        effects
    });
    match instruction {
        Instruction::Raise(_, values, _) => (values.into(), 0),
        Instruction::ConvWide(from, to) => (from.cells().into(), to.cells().into()),
        Instruction::Wide(operation, _) => {
            let ([first, second], result) = operation.cells();
            ((first + second).into(), result.into())
        }
        Instruction::Movs(cells) => (1, cells.into()),
        Instruction::Host(import) => {
            let signature = &code.program.imports[import.0 as usize].signature;
            (signature.argument_cells() as i64, signature.result_cells() as i64)
        }
        // What these add beyond that is known only at run time.
        Instruction::Alloc() => (1, 1),
        Instruction::Release() => (1, 0),
        Instruction::Movd(_) | Instruction::Retf() | Instruction::Retp() => (0, 0),
        _ => {
            let (popped, pushed) = EFFECTS[usize::from(instruction.parts().0)];
            (popped.into(), pushed.into())
        }
    }
}

/// The stack before an instruction.
#[derive(Clone, Copy, PartialEq)]
struct State {
    /// The `mst` of the innermost call whose arguments are being pushed.
    mark: Option<u32>,
    /// The cells above the start of that mark or, if there is none, the least number above MP.
    above: i64,
    /// The least number of cells above MP.
    height: i64,
    revisits: u8,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Callee {
    Direct(ProcedureId),
    /// Any procedure whose address is taken, and whose parameters have this many cells.
    Indirect(usize),
}

#[derive(Clone, Copy)]
pub struct Call {
    pub at: Number,
    /// Its `mst` or `mstf`.
    pub mark: Number,
    pub callee: Callee,
}

/// How a procedure uses its frame.
#[derive(Clone, Default)]
pub struct Frame {
    /// The cells of its parameters: the fewest, if its callers disagree.
    pub parameters: i64,
    /// Its height after the first `ssp`.
    pub size: i64,
    /// The most cells that it uses or claims with `sep`, if it is neither irregular nor grows.
    pub extent: i64,
    /// The instruction that claims the most.
    pub widest: Number,
    /// The least height at which it starts a call.
    pub lowest_mark: Option<i64>,
    pub calls: Vec<Call>,
    /// Its height is known only at run time at this instruction.
    pub irregular: Option<Number>,
    /// It allocates on the stack at this instruction.
    pub grows: Option<Number>,
    /// In a strict program, the `sep` after which it grows no more.
    pub settles: Option<Number>,
}

pub struct Heights {
    pub frames: Vec<Frame>,
    states: Vec<Option<State>>,
}

impl Heights {
    pub fn new(code: &Code<'_>, procedures: &Procedures) -> Result<Self, Odd> {
        let frames = vec![Frame::default(); procedures.list.len()];
        let mut this = Self { frames, states: vec![None; code.instructions.len() + 1] };
        this.find_parameters(code, procedures)?;
        for (id, _) in procedures.reachable() {
            Walk { code, procedures, id, heights: &mut this, work: vec![] }.run()?;
        }
        Ok(this)
    }

    /// The least height before an instruction, if a run can get there. It is the only height,
    /// unless the frame is irregular or grows.
    pub fn at(&self, number: Number) -> Option<i64> {
        self.states[number].map(|state| state.height)
    }

    /// Whether a cell of the frame is part of a mark whose call is yet to come, before an instruction.
    /// To keep this quick, a cell beneath more marks than calls may nest is taken to be.
    pub fn in_open_mark(&self, at: Number, cell: i64) -> bool {
        let outer = |&mark: &u32| self.states[mark as usize]?.mark;
        let starts = std::iter::successors(self.states[at].and_then(|state| state.mark), outer);
        let mut starts = starts.filter_map(|mark| self.at(mark as usize)).enumerate();
        let start = starts.find(|&(depth, start)| start <= cell || depth > MAX_NESTING);
        start.is_some_and(|(_, start)| cell < start + MARK)
    }

    fn find_parameters(&mut self, code: &Code<'_>, procedures: &Procedures) -> Result<(), Odd> {
        let mut counts: Vec<Option<i64>> = vec![None; procedures.list.len()];
        let mut note = |id: ProcedureId, count: i64| {
            let entry = procedures.list[id].entry;
            let sets_sp =
                matches!(code.instructions.get(entry), Some(Instruction::Ssp(_) | Instruction::Ent(..)));
            let known = counts[id].get_or_insert(count);
            if *known != count && (!sets_sp || code.program.strict) {
                return Err(Odd { at: entry, what: "is called with different numbers of arguments" });
            }
            *known = count.min(*known);
            Ok(())
        };
        for (id, procedure) in procedures.reachable() {
            match procedure.declaration {
                Some(index) if code.program.strict => {
                    note(id, code.program.procedures[index].parameters.into())?
                }
                None if code.program.strict && id != MAIN => {
                    return Err(Odd { at: procedure.entry, what: "starts a procedure that has no `.proc`" });
                }
                _ => {}
            }
            procedure.exported.map_or(Ok(()), |cells| note(id, cells as i64))?;
            for &at in &procedure.body {
                if let Instruction::Cup(cells, label) = code.instructions[at] {
                    note(procedures.at(code.target(label)).expect("the search saw the call"), cells.into())?;
                }
            }
        }
        for (frame, count) in self.frames.iter_mut().zip(counts) {
            frame.parameters = count.unwrap_or(0);
        }
        Ok(())
    }
}

struct Walk<'a> {
    code: &'a Code<'a>,
    procedures: &'a Procedures,
    id: ProcedureId,
    heights: &'a mut Heights,
    work: Vec<Number>,
}

impl Walk<'_> {
    fn frame(&mut self) -> &mut Frame {
        &mut self.heights.frames[self.id]
    }

    /// The main program has no links to protect.
    fn floor(&self) -> i64 {
        if self.id == MAIN { 0 } else { MARK }
    }

    fn run(mut self) -> Result<(), Odd> {
        let (code, procedure) = (self.code, &self.procedures.list[self.id]);
        let size = |at: &Number| match code.instructions[*at] {
            Instruction::Ssp(cells) | Instruction::Ent(_, cells) => Some(i64::from(cells)),
            _ => None,
        };
        let at_entry = self.floor() + self.frame().parameters;
        let from_entry = procedure.body.iter().skip_while(|&&at| at < procedure.entry);
        let size = from_entry.chain(&procedure.body).find_map(size).unwrap_or(at_entry);
        *self.frame() = Frame { size, extent: at_entry, widest: procedure.entry, ..self.frame().clone() };
        let empty = |height| State { mark: None, above: height, height, revisits: 0 };
        self.arrive(procedure.entry, empty(at_entry))?;
        for &landing in &procedure.landings {
            self.arrive(landing, empty(size))?;
        }
        while let Some(at) = self.work.pop() {
            if let Some(after) = self.step(at)? {
                successors(code, at).try_for_each(|next| self.arrive(next, after))?;
            }
        }
        self.frame().calls.sort_by_key(|call| call.at);
        self.frame().calls.dedup_by_key(|call| call.at);
        Ok(())
    }

    fn arrive(&mut self, at: Number, mut state: State) -> Result<(), Odd> {
        let Some(&instruction) = self.code.instructions.get(at) else { return Ok(()) };
        state.revisits = 0;
        if let Some(known) = self.heights.states[at] {
            if known.mark != state.mark || known.mark.is_some() && known.above != state.above {
                return Err(Odd { at, what: "is reached with different arguments on the stack" });
            }
            let resets_sp = self.code.program.strict && matches!(instruction, Instruction::Ssp(_));
            if known.height != state.height && !resets_sp {
                self.frame().irregular.get_or_insert(at);
            }
            if known.height <= state.height {
                return Ok(());
            }
            if known.revisits == MAX_REVISITS {
                return Err(Odd { at, what: "is in a loop that pops more than it pushes" });
            }
            state.revisits = known.revisits + 1;
        }
        self.heights.states[at] = Some(state);
        self.work.push(at);
        Ok(())
    }

    fn claim(&mut self, at: Number, cells: i64) {
        use Instruction::{Ent, Sep, Ssp};
        if cells > self.frame().extent {
            self.frame().extent = cells;
            if let Ssp(_) | Sep(_) | Ent(..) = self.code.instructions[at] {
                self.frame().widest = at;
            }
        }
    }

    /// The state after an instruction, unless it is a call that never returns.
    fn step(&mut self, at: Number) -> Result<Option<State>, Odd> {
        use Instruction::*;
        let odd = |what| Err(Odd { at, what });
        let (instruction, strict) = (self.code.instructions[at], self.code.program.strict);
        let state = self.heights.states[at].expect("only what was reached is walked");
        let moved = |by: i64| State { above: state.above + by, height: state.height + by, ..state };
        let after = match instruction {
            Ssp(cells) | Ent(_, cells) => {
                if state.mark.is_some() || i64::from(cells) < self.floor() {
                    return odd("sets SP into a frame's links");
                }
                if strict && (i64::from(cells) != self.frame().size || self.frame().grows.is_some()) {
                    self.frame().irregular.get_or_insert(at);
                }
                moved(i64::from(cells) - state.height)
            }
            Sep(_) if strict && self.frame().grows.is_some() && state.height == self.frame().size => {
                self.frame().settles.get_or_insert(at);
                state
            }
            Mst(_) | Mstf(..) => {
                let lowest = self.frame().lowest_mark.get_or_insert(state.height);
                *lowest = state.height.min(*lowest);
                State { mark: Some(at as u32), above: MARK, ..moved(MARK) }
            }
            Cup(cells, label) => {
                let callee = self.procedures.at(self.code.target(label)).expect("the search saw the call");
                let (has_retf, has_retp) =
                    (self.procedures.list[callee].has_retf, self.procedures.list[callee].has_retp);
                let after = self.call(at, cells, Callee::Direct(callee), has_retf && !has_retp)?;
                match (has_retf, has_retp, after.mark) {
                    (false, false, _) => return Ok(None),
                    (true, true, Some(_)) => {
                        return odd("may or may not leave a result among the arguments of a call");
                    }
                    (true, true, None) => _ = self.frame().irregular.get_or_insert(at),
                    _ => {}
                }
                after
            }
            Smp(_) if matches!(self.code.instructions.get(at + 1), Some(Cupi(..))) => state,
            Cupi(_, _, kind)
                if strict
                    && kind != pcode::Callee::Unknown
                    && at > 0
                    && let Smp(cells) = self.code.instructions[at - 1] =>
            {
                self.call(at, cells, Callee::Indirect(cells as usize), kind == pcode::Callee::Function)?
            }
            Smp(_) | Cupi(..) => return odd("calls a procedure that is known only at run time"),
            Ljp() | Release() if !strict => return odd("goes to a frame that is known only at run time"),
            _ => {
                let (popped, pushed) = stack_effect(self.code, instruction);
                if state.above - popped < state.mark.map_or(self.floor(), |_| MARK) {
                    return odd("pops more than its procedure has pushed");
                }
                if let Movd(_) | Alloc() | Release() = instruction {
                    if state.mark.is_some() {
                        return odd("allocates among the arguments of a call");
                    }
                    self.frame().grows.get_or_insert(at);
                    if !strict || self.frame().settles.is_some() || instruction == Release() {
                        self.frame().irregular.get_or_insert(at);
                    }
                }
                moved(pushed - popped)
            }
        };
        let claimed = if let Sep(cells) | Ent(cells, _) = instruction { cells.into() } else { 0 };
        self.claim(at, after.height + claimed);
        Ok(Some(after))
    }

    fn call(&mut self, at: Number, arguments: i32, callee: Callee, result: bool) -> Result<State, Odd> {
        let state = self.heights.states[at].expect("only what was reached is walked");
        let Some(mark) = state.mark.filter(|_| state.above == MARK + i64::from(arguments)) else {
            return Err(Odd { at, what: "calls with a frame that does not start at its `mst`" });
        };
        self.frame().calls.push(Call { at, mark: mark as Number, callee });
        let before = self.heights.states[mark as usize].expect("the mark was reached");
        Ok(State {
            above: before.above + i64::from(result),
            height: before.height + i64::from(result),
            ..before
        })
    }
}
