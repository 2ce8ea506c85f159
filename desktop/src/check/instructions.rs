//! What each instruction is about to do to the states of cells, and the book's conditions on it.

use pmachine_core::Registers;
use pmachine_core::isa::frame::{self, STATIC_LINK};
use pmachine_core::isa::stack::*;
use pmachine_core::isa::{FETCH, Type};

use super::Checker;
use super::finding::{Checked, Subject, a_value_of};
use super::shadow::{Place, Run, State, UNWRITTEN, Why};

const MARK: i32 = frame::MARK as i32;

/// The frame of the main program or of a call.
#[derive(Clone, Copy)]
pub struct Frame {
    mp: i32,
    /// The first cell that may be popped.
    floor: i32,
    /// Its `ssp`, or its first instruction until that has run.
    made: Place,
}

impl Frame {
    pub fn new(mp: i32, floor: i32, made: Place) -> Self {
        Self { mp, floor, made }
    }
}

/// An instruction that is about to run. Where it will trap, what is done here does not matter.
pub struct Instruction<'c, 'a> {
    pub checker: &'c mut Checker<'a>,
    store: &'c [i32],
    pub place: Place,
    pub mp: i32,
    /// The top of the stack, as far as the instruction has got.
    pub sp: i32,
}

/// `i`, `u` and `w` differ only in their arithmetic.
#[inline]
fn agree(one: Type, other: Type) -> bool {
    let is_whole = |ty| matches!(ty, Type::Integer | Type::Unsigned | Type::Wrapping);
    one == other || is_whole(one) && is_whole(other)
}

impl Checker<'_> {
    #[inline]
    pub(super) fn watch(&mut self, registers: Registers, store: &[i32]) -> Checked {
        let Registers { pc, sp, mp, np, .. } = registers;
        let Some(bytes) = self.code.get(pc as usize..).and_then(<[u8]>::first_chunk) else { return Ok(()) };
        Instruction { checker: self, store, place: pc, mp, sp }.watch(bytes, np)
    }
}

impl Instruction<'_, '_> {
    #[inline]
    fn watch(&mut self, bytes: &[u8; FETCH], np: i32) -> Checked {
        use Type::{Address, Boolean, Integer, Real};
        let (ty, mp) = (Type::from_byte(bytes[1]), self.mp);
        let has_descriptor = std::mem::take(&mut self.checker.has_descriptor);
        match bytes[0] {
            Add::OPCODE..=Shr::OPCODE => {
                let ((_, y), (_, x)) = (self.pop_operand(ty)?, self.pop_operand(ty)?);
                self.push_derived(if matches!(y, State::Pointer(_)) { State::Set } else { x }, ty);
            }
            Equ::OPCODE..=Geq::OPCODE => self.operation(&[ty, ty], Some(Boolean))?,
            Neg::OPCODE..=Not::OPCODE => self.operation(&[ty], Some(ty))?,
            Conv::OPCODE => self.operation(&[ty], Some(Type::from_byte(Conv::operands(bytes).1)))?,
            Round::OPCODE => self.operation(&[Real], Some(Integer))?,
            Sqrt::OPCODE..=Ln::OPCODE => self.operation(&[Real], Some(Real))?,
            Inc::OPCODE | Dec::OPCODE => {
                let (_, x) = self.pop(ty)?;
                self.push_derived(x, ty);
            }
            Ixa::OPCODE | Ixb::OPCODE => {
                let (_, (_, start)) = (self.pop(Integer)?, self.pop(Address)?);
                self.push_derived(start, Address);
            }

            Ldc::OPCODE | LdcLabel::OPCODE | In::OPCODE => self.operation(&[], Some(ty))?,
            Lda::OPCODE | Lnp::OPCODE => self.operation(&[], Some(Address))?,
            Ldo::OPCODE => self.load(self.absolute(Ldo::operands(bytes).1), ty)?,
            Sro::OPCODE => self.pop_into(self.absolute(Sro::operands(bytes).1), ty)?,
            Ind::OPCODE => {
                let (address, _) = self.pop(Address)?;
                let is_start = matches!(self.checker.shadow.get(address), State::Typed(Address, _));
                self.load(address, if has_descriptor && is_start { Address } else { ty })?;
                // The book's start address is of either type, by how the descriptor was filled.
                if has_descriptor && self.checker.is_pcode {
                    self.checker.shadow.set(self.sp, State::Set);
                }
            }
            Sto::OPCODE => {
                let ((_, value), (address, _)) = (self.pop(ty)?, self.pop(Address)?);
                self.spare_links(Run::cells(address, 1))?;
                self.store(address, value);
            }
            Lod::OPCODE => {
                let (_, links, offset) = Lod::operands(bytes);
                self.load(self.base(links, offset), ty)?;
            }
            Str::OPCODE => {
                let (_, links, offset) = Str::operands(bytes);
                self.pop_into(self.base(links, offset), ty)?;
            }
            Dpl::OPCODE => {
                let is_address = matches!(self.checker.shadow.get(self.sp), State::Typed(Address, _));
                self.checker.has_descriptor = ty == Integer && is_address;
                let (_, top) = self.pop(if self.checker.has_descriptor { Address } else { ty })?;
                self.push(top);
                self.push(top);
            }
            Sli::OPCODE => {
                let ((_, top), _) = (self.pop(ty)?, self.pop_any()?);
                self.push(top);
            }
            Pop::OPCODE => _ = self.pop_any()?,
            Ldd::OPCODE => {
                let ((_, y), (_, x), (descriptor, a)) =
                    (self.pop_any()?, self.pop_any()?, self.pop(Address)?);
                [a, x, y].into_iter().for_each(|state| self.push(state));
                self.load(descriptor.wrapping_add(Ldd::operands(bytes).0), Integer)?;
            }

            Chk::OPCODE | Chku::OPCODE => self.keep(Integer)?,
            Chkd::OPCODE => self.operation(&[Integer, Integer], None).and_then(|()| self.keep(Integer))?,
            Chknil::OPCODE => self.keep(Address)?,
            Await::OPCODE => self.keep(Boolean)?,
            Fjp::OPCODE => self.operation(&[Boolean], None)?,
            Ixj::OPCODE => self.operation(&[Integer], None)?,
            Ljp::OPCODE => {
                let ((frame, _), _) = (self.pop(Address)?, self.pop(Address)?);
                self.drop_frames_above(frame);
            }

            Mst::OPCODE | Mstf::OPCODE => {
                [UNWRITTEN, State::Set, State::Set, State::Set, State::Set]
                    .into_iter()
                    .for_each(|s| self.push(s));
                self.checker.protect_links(self.sp.wrapping_sub(MARK - 1));
            }
            Cup::OPCODE => self.enter(Cup::operands(bytes).0, Cup::operands(bytes).1)?,
            Smp::OPCODE => self.enter(Smp::operands(bytes).0, self.place)?,
            Retf::OPCODE => {
                let result = self.checker.shadow.get(mp);
                self.leave();
                let missing = State::Unset(Why::NoResult, self.place);
                self.checker.shadow.set(mp, if result == UNWRITTEN { missing } else { result });
            }
            Retp::OPCODE => self.leave(),
            Ssp::OPCODE => self.size_frame(Ssp::operands(bytes).0),
            Ent::OPCODE => self.size_frame(Ent::operands(bytes).1),

            Inb::OPCODE => self.operation(&[], Some(Integer))?,
            Out::OPCODE => self.operation(&[ty], None)?,
            OutFixed::OPCODE => self.operation(&[Integer, Real], None)?,
            Host::OPCODE => {
                let (index, arguments, results) = Host::operands(bytes);
                self.import(index.into(), arguments.into(), results > 0)?;
            }
            LdcWide::OPCODE..=Wide::OPCODE => self.watch_wide(bytes)?,
            _ => self.watch_block(bytes, np)?,
        }
        Ok(())
    }

    /// The instructions on runs of cells. A copy takes along cells without a value, as that of a record may.
    fn watch_block(&mut self, bytes: &[u8; FETCH], np: i32) -> Checked {
        use Type::{Address, Char, Integer};
        match bytes[0] {
            Movs::OPCODE => {
                let (from, _) = self.pop(Address)?;
                self.copy(self.sp.wrapping_add(1), from, Movs::operands(bytes).0);
            }
            Movd::OPCODE => {
                let descriptor = self.mp.wrapping_add(Movd::operands(bytes).0);
                self.read_run(Run::cells(descriptor, 3), None)?;
                let [start, size, subtracted] =
                    [0, 1, 2].map(|cell| self.value(descriptor.wrapping_add(cell)));
                self.copy(self.sp.wrapping_add(1), start.wrapping_add(subtracted), size);
                self.checker.shadow.set(descriptor, State::Set);
            }
            Alloc::OPCODE => {
                let (count, _) = self.pop(Integer)?;
                self.checker.written(self.sp.wrapping_add(1), count);
                self.sp = self.sp.wrapping_add(count);
                self.operation(&[], Some(Address))?;
            }
            Release::OPCODE => {
                let (end, _) = self.pop(Address)?;
                self.unwrite(end, self.sp.wrapping_add(1));
            }
            Copy::OPCODE => {
                let ((count, _), (from, _), (to, _)) =
                    (self.pop(Integer)?, self.pop(Address)?, self.pop(Address)?);
                self.spare_links(Run::cells(to, count))?;
                self.copy(to, from, count);
            }
            Fill::OPCODE => {
                let ((count, _), (_, value), (to, _)) =
                    (self.pop(Integer)?, self.pop_any()?, self.pop(Address)?);
                self.spare_links(Run::cells(to, count))?;
                // Zeros clear cells of every type.
                let is_zero = self.value(self.sp.wrapping_add(2)) == 0 && matches!(value, State::Typed(..));
                self.checker.shadow.fill(to, count, if is_zero { State::Set } else { value });
            }
            Cmp::OPCODE => {
                let ((count, _), (one, _), (other, _)) =
                    (self.pop(Integer)?, self.pop(Address)?, self.pop(Address)?);
                self.read_run(Run::cells(other, count), None)?;
                self.read_run(Run::cells(one, count), None)?;
                self.operation(&[], Some(Integer))?;
            }
            New::OPCODE => {
                let ((count, _), (pointer, _)) = (self.pop(Integer)?, self.pop(Address)?);
                self.spare_links(Run::cells(pointer, 1))?;
                if self.checker.is_pcode {
                    self.checker.shadow.fill(
                        np.wrapping_sub(count),
                        count,
                        State::Unset(Why::New, self.place),
                    );
                }
                self.store(pointer, State::Typed(Address, self.place));
            }
            Trim::OPCODE => {
                let (end, _) = self.pop(Address)?;
                self.unwrite(np, end);
            }
            Outs::OPCODE => {
                let ((count, _), (first, _)) = (self.pop(Integer)?, self.pop(Address)?);
                self.read_run(Run::cells(first, count), Some(Char))?;
            }
            _ => self.watch_bytes(bytes[0])?,
        }
        Ok(())
    }

    #[inline]
    pub fn value(&self, address: i32) -> i32 {
        self.store.get(address as u32 as usize).copied().unwrap_or_else(|| self.constant(address))
    }

    pub fn constant(&self, address: i32) -> i32 {
        self.checker.program.constant(address).unwrap_or(0)
    }

    fn absolute(&self, literal: i32) -> i32 {
        if literal < 0 { literal + self.store.len() as i32 } else { literal }
    }

    #[inline]
    fn base(&self, links: u16, offset: i32) -> i32 {
        (0..links)
            .fold(self.mp, |frame, _| self.value(frame.wrapping_add(STATIC_LINK as i32)))
            .wrapping_add(offset)
    }

    #[inline]
    pub fn push(&mut self, state: State) {
        self.sp = self.sp.wrapping_add(1);
        self.checker.shadow.set(self.sp, state);
    }

    /// Pushes the result of arithmetic on `operand`. An address stays within its variable.
    #[inline]
    fn push_derived(&mut self, operand: State, ty: Type) {
        let is_pointer = matches!(operand, State::Pointer(_) | State::Dangling(_));
        self.push(if is_pointer { operand } else { State::Typed(ty, self.place) });
    }

    #[inline]
    pub fn pop_any(&mut self) -> Checked<(i32, State)> {
        let top = self.sp;
        let popped = (self.value(top), self.checker.shadow.get(top));
        self.sp = top.wrapping_sub(1);
        if self.checker.is_pcode {
            self.stay_in_frame(top)?;
            self.checker.shadow.set(top, UNWRITTEN);
        }
        Ok(popped)
    }

    /// Below cell 0 the machine traps by itself.
    #[inline]
    fn stay_in_frame(&self, lowest: i32) -> Checked {
        match self.checker.frames.last() {
            Some(frame) if (0..frame.floor).contains(&lowest) => {
                let fault = format!("pops below the frame's stack, which begins at cell {}", frame.floor);
                Subject::Instruction.fault(fault, Some(("the frame was made", frame.made)))
            }
            _ => Ok(()),
        }
    }

    #[inline]
    pub fn pop(&mut self, ty: Type) -> Checked<(i32, State)> {
        let (value, state) = self.pop_any()?;
        match state {
            _ if !self.checker.is_pcode => Ok((value, state)),
            State::Typed(found, made) if !agree(found, ty) && self.checker.is_typed => {
                let fault = format!("needs {}, but finds {}", a_value_of(ty), a_value_of(found));
                Subject::Instruction.fault(fault, Some(("made", made)))
            }
            State::Unset(why, place) => {
                let needed = if self.checker.is_typed { a_value_of(ty) } else { "a value" };
                let fault = format!("needs {needed}, but finds a cell that was never written");
                Subject::Instruction.fault(fault, why.cause(place))
            }
            _ => Ok((value, state)),
        }
    }

    /// Arithmetic on addresses also takes integers.
    #[inline]
    fn pop_operand(&mut self, ty: Type) -> Checked<(i32, State)> {
        let is_distance = ty == Type::Address
            && matches!(self.checker.shadow.get(self.sp), State::Typed(found, _) if agree(found, Type::Integer));
        self.pop(if is_distance { Type::Integer } else { ty })
    }

    /// `operands` begin with the top of the stack.
    #[inline(always)]
    fn operation(&mut self, operands: &[Type], result: Option<Type>) -> Checked {
        for &ty in operands {
            self.pop(ty)?;
        }
        result.inspect(|&ty| self.push(State::Typed(ty, self.place)));
        Ok(())
    }

    #[inline]
    fn keep(&mut self, ty: Type) -> Checked {
        self.pop(ty).map(|(_, state)| self.push(state))
    }

    #[inline]
    fn load(&mut self, address: i32, ty: Type) -> Checked {
        let state = self.checker.shadow.get(address).as_scalar();
        if self.checker.is_pcode {
            self.read(address, state, Some(ty))?;
        }
        // A link, or a cell that the host wrote, has the type that it is read as.
        self.push(if matches!(state, State::Set | State::Link(_)) {
            State::Typed(ty, self.place)
        } else {
            state
        });
        Ok(())
    }

    #[inline]
    fn read(&self, address: i32, state: State, ty: Option<Type>) -> Checked {
        let (fault, cause) = match (state, ty) {
            (State::Unset(why, place), _) => {
                let made = self.frame_of(address).map(|frame| ("its frame was made", frame.made));
                ("which was never written".into(), why.cause(place).or(made))
            }
            (State::Typed(found, made), Some(ty)) if !agree(found, ty) && self.checker.is_typed => {
                (format!("which holds {}, not {}", a_value_of(found), a_value_of(ty)), Some(("made", made)))
            }
            _ => return Ok(()),
        };
        let frame = self.frame_of(address).map(|frame| (address - frame.mp, frame.made));
        Subject::Reading(address, frame).fault(fault, cause)
    }

    pub fn read_run(&self, run: Run, ty: Option<Type>) -> Checked {
        let mut run =
            self.checker.shadow.run(if self.checker.is_pcode { run } else { Run { count: 0, ..run } });
        run.try_for_each(|(address, state)| self.read(address, state, ty))
    }

    #[cold]
    fn frame_of(&self, address: i32) -> Option<Frame> {
        self.checker.frames.iter().rev().find(|frame| (frame.mp..frame.floor).contains(&address)).copied()
    }

    #[inline]
    pub fn store(&mut self, address: i32, state: State) {
        self.checker.shadow.set(address, state);
        self.checker.variants.switch = None;
    }

    #[inline]
    fn pop_into(&mut self, address: i32, ty: Type) -> Checked {
        let (_, state) = self.pop(ty)?;
        self.spare_links(Run::cells(address, 1)).map(|()| self.store(address, state))
    }

    fn copy(&mut self, to: i32, from: i32, count: i32) {
        self.checker.shadow.copy(to, from, count);
        self.checker.variants.forget(to, count);
    }

    /// Cells that leave the stack or the heap. Pascal's are unset when they are next declared.
    fn unwrite(&mut self, start: i32, end: i32) {
        if self.checker.is_pcode {
            self.checker.shadow.fill(start, end.saturating_sub(start), UNWRITTEN);
        }
    }

    fn enter(&mut self, parameters: i32, entry: Place) -> Checked {
        if self.checker.is_pcode {
            let mp = self.sp.saturating_sub(parameters).saturating_sub(MARK - 1);
            self.stay_in_frame(mp)?;
            self.find_mark(mp, parameters)?;
            self.drop_frames_above(mp.saturating_sub(1));
            self.checker.frames.push(Frame::new(mp, mp.saturating_add(MARK), entry));
        }
        Ok(())
    }

    fn size_frame(&mut self, cells: i32) {
        self.forget_links(self.mp.saturating_add(cells));
        if let Some(frame) = self.checker.frames.last_mut().filter(|frame| frame.mp == self.mp) {
            *frame = Frame::new(self.mp, self.mp.saturating_add(cells), self.place);
        }
    }

    fn leave(&mut self) {
        self.unwrite(self.mp, self.sp.saturating_add(1));
        self.drop_frames_above(self.mp.saturating_sub(1));
    }

    fn drop_frames_above(&mut self, mp: i32) {
        while self.checker.frames.pop_if(|frame| frame.mp > mp).is_some() {}
        self.checker.holds.release(mp, i32::MAX);
    }
}
