//! Stack form, one instruction at a time. It is written to be small and to read like the book.

use super::{CELLS_PER_FUEL_LOG2, Cpu, Step};
use crate::isa::{FETCH, FIRST_SLOT_OPCODE, Type, byte_address, frame, stack};
use crate::state::{Status, Text};
use crate::trap::Detail;
use crate::{InputKind, TrapKind};

const MARK: i32 = frame::MARK as i32;
const REAL: u8 = Type::Real as u8;

/// The size of each instruction, by opcode. One table is smaller than an addition in every arm.
const SIZES: [u8; FIRST_SLOT_OPCODE as usize] = {
    let (mut sizes, mut row) = ([0; _], 0);
    while stack::TABLE[row].opcode < FIRST_SLOT_OPCODE {
        sizes[stack::TABLE[row].opcode as usize] = stack::TABLE[row].size as u8;
        row += 1;
    }
    sizes
};

impl Cpu<'_> {
    /// Moves PC past the instruction, and runs it.
    #[inline(always)]
    pub(super) fn stack_instruction(&mut self, bytes: &[u8; FETCH]) -> Step {
        let (opcode, sp, mp) = (bytes[0], self.state.sp, self.state.mp);
        self.state.pc += SIZES.get(usize::from(opcode)).map_or(0, |&size| u32::from(size));
        match opcode {
            stack::Add::OPCODE..=stack::Geq::OPCODE => {
                let (y, x) = (self.pop()?, self.pop()?);
                let z = self.binary(opcode, bytes[1], x, y)?;
                self.push(z)
            }
            stack::Neg::OPCODE..=stack::Not::OPCODE => self.apply(opcode, bytes[1], bytes[1]),
            stack::Round::OPCODE..=stack::Ln::OPCODE => self.apply(opcode, REAL, REAL),
            stack::Copy::OPCODE..=stack::Cmp::OPCODE | stack::Stb::OPCODE..=stack::Cmpb::OPCODE => {
                // `stb` is `fillb` of one byte.
                let (opcode, count) = if opcode == stack::Stb::OPCODE {
                    (stack::Fillb::OPCODE, 1)
                } else {
                    (opcode, self.pop()?)
                };
                let (second, first) = (self.pop()?, self.pop()?);
                let order = self.block(opcode, first, second, count)?;
                if let stack::Cmp::OPCODE | stack::Cmpb::OPCODE = opcode { self.push(order) } else { Ok(()) }
            }
            stack::Outs::OPCODE | stack::Outb::OPCODE => {
                let (length, address) = (self.pop()?, self.pop()?);
                self.readable(opcode, address, length)?;
                self.output(Text::Characters { address, length, packed: opcode == stack::Outb::OPCODE })
            }
            _ => dispatch! { stack, bytes;
                Conv(from, to) => self.apply(opcode, from, to),
                Inc(ty, q) => self.step_by(stack::Add::OPCODE, ty, q),
                Dec(ty, q) => self.step_by(stack::Sub::OPCODE, ty, q),
                Ixa(q) => {
                    let (index, start) = (self.pop()?, self.pop()?);
                    self.push(start.wrapping_add(index.wrapping_mul(q)))
                },

                Ldc(ty, q) => self.push(if ty == Type::Address as u8 { self.absolute(q) } else { q }),
                LdcLabel(_, address) => self.push(address),
                Ldo(_, q) => self.push_cell(self.absolute(q)),
                Sro(_, q) => self.pop_into(self.absolute(q)),
                Ind(_) => self.pop().and_then(|address| self.push_cell(address)),
                Sto(_) => {
                    let (value, address) = (self.pop()?, self.pop()?);
                    self.write(address, value)
                },
                Lod(_, p, q) => self.base(p, mp, q).and_then(|address| self.push_cell(address)),
                Lda(p, q) => self.base(p, mp, q).and_then(|address| self.push(address)),
                Str(_, p, q) => self.base(p, mp, q).and_then(|address| self.pop_into(address)),
                Dpl(_) => self.top().and_then(|top| self.push(top)),
                Sli(_) => {
                    let (top, _) = (self.pop()?, self.pop()?);
                    self.push(top)
                },
                Pop(_) => self.pop().map(drop),
                Ldd(q) => {
                    let (_, _, descriptor) = (self.pop()?, self.pop()?, self.pop()?);
                    self.state.sp = sp;
                    self.push_cell(descriptor.wrapping_add(q))
                },

                Chk(low, high) => self.top().and_then(|value| self.check(value, low, high)),
                Chku(low, high) => match self.top()? {
                    value if (low as u32..=high as u32).contains(&(value as u32)) => Ok(()),
                    value => {
                        let detail = Detail::Operation(opcode, Type::Unsigned as u8);
                        Err(self.trap_with(TrapKind::OutOfRange, detail, &[value, low, high]))
                    }
                },
                Chkd() => {
                    let (high, low, value) = (self.pop()?, self.pop()?, self.top()?);
                    self.check(value, low, high)
                },
                Chknil() => if self.top()? == 0 { Err(self.trap(TrapKind::NilPointer, &[])) } else { Ok(()) },
                Raise(kind, count, address, length) => {
                    let mut values = [0; 3];
                    let values = values.get_mut(..count.into()).unwrap_or_default();
                    for value in values.iter_mut().rev() {
                        *value = self.pop()?;
                    }
                    let detail = Detail::Message { address, length: length as u16 };
                    Err(self.trap_with(TrapKind::from_byte(kind), detail, values))
                },

                Ujp(target) => self.jump(target),
                Fjp(target) => if self.pop()? == 0 { self.jump(target) } else { Ok(()) },
                Ixj(target, before, after, gap) => {
                    let (index, low) = (self.pop()?, before.wrapping_neg());
                    if index < low || index > after {
                        return Err(self.trap(TrapKind::NoCase, &[index, low, after]));
                    }
                    // `gap` is the size of the instruction at the target, which need not be a `ujp`.
                    const UJP: i32 = stack::Ujp::SIZE as i32;
                    let extra = if index > 0 { i32::from(gap) - UJP } else { 0 };
                    self.jump(target.wrapping_add_signed(index.wrapping_mul(UJP).wrapping_add(extra)))
                },
                Ljp() => {
                    let (frame, address) = (self.pop()?, self.pop()?);
                    // The main program's stack is where the tasks are, so it cannot go on beside them.
                    #[cfg(feature = "tasks")]
                    if frame == 0 && self.state.turns.phase != crate::turns::Phase::Before {
                        self.state.end_tasks();
                    }
                    self.jump_indirect(address).map(|()| self.set_frame(frame))
                },
                #[cfg(feature = "tasks")]
                Stp() => self.stop_with_tasks(),
                #[cfg(not(feature = "tasks"))]
                Stp() => Err(self.stop(Status::Idle)),

                Mst(p) => self.base(p, mp, 0).and_then(|link| self.mark(link)),
                Mstf(p, q) => {
                    let link = self.base(p, mp, q.wrapping_add(1)).and_then(|address| self.read(address))?;
                    self.mark(link)
                },
                Cup(p, target, link) => {
                    self.enter_marked_frame(p)?;
                    self.write(self.state.mp + frame::RETURN_ADDRESS as i32, link)?;
                    self.charge(1);
                    self.state.pc = target;
                    Ok(())
                },
                Smp(p) => self.enter_marked_frame(p),
                Cupi(p, q, _, link) => {
                    self.write(mp.wrapping_add(frame::RETURN_ADDRESS as i32), link)?;
                    let caller = self.read(mp.wrapping_add(frame::DYNAMIC_LINK as i32))?;
                    let address = self.base(p, caller, q).and_then(|address| self.read(address))?;
                    self.jump_indirect(address)
                },
                Retf() => self.leave(mp),
                Retp() => self.leave(mp.wrapping_sub(1)),
                Ssp(p) => self.set_sp(p),
                Sep(p) => self.set_ep(p),
                Ent(p, q) => self.set_sp(q).and_then(|()| self.set_ep(p)),

                Movs(count) => self.pop().and_then(|from| self.push_block(from, count)).map(drop),
                Movd(q) => self.copy_array(mp.wrapping_add(q)),
                Alloc() => {
                    let count = self.pop()?;
                    let start = self.grow(count)?;
                    self.clear(start, count)?;
                    self.push(start)
                },
                Release() => {
                    let end = self.pop()?;
                    self.check(end, 0, self.state.np)?;
                    self.reserve(end, 0).map(|end| self.state.sp = end - 1)
                },
                New() => {
                    let (count, pointer) = (self.pop()?, self.pop()?);
                    self.allocate(pointer, count, sp)
                },
                Lnp() => self.push(self.state.np),
                Trim() => {
                    let np = self.pop()?;
                    self.check(np, self.state.np, self.store.len() as i32)?;
                    *self.state.shared_limit() += np - self.state.np;
                    self.state.np = np;
                    Ok(())
                },

                In(ty) => Err(self.stop(Status::Input(match Type::from_byte(ty) {
                    Type::Unsigned => InputKind::Unsigned,
                    Type::Real => InputKind::Real,
                    Type::Boolean => InputKind::Boolean,
                    Type::Char => InputKind::Char,
                    _ => InputKind::Integer,
                }))),
                Inb() => Err(self.stop(Status::Input(InputKind::Byte))),
                Out(ty) => self.pop().and_then(|cell| self.output(Text::Cell(Type::from_byte(ty), cell))),
                #[cfg(feature = "real")]
                OutFixed(_, _) => {
                    let (digits, real) = (self.pop()?, self.pop()?);
                    // C takes a negative precision for none.
                    let digits = if digits < 0 { 6 } else { digits };
                    self.check(digits, 0, u16::MAX.into())?;
                    self.charge(digits as u32 >> CELLS_PER_FUEL_LOG2);
                    self.output(Text::Fixed { real, digits: digits as u16 })
                },
                Ixb() => {
                    let (index, start) = (self.pop()?, self.pop()?);
                    self.push(byte_address(start).wrapping_add(index))
                },
                Ldb() => {
                    let address = self.pop()?;
                    self.readable(opcode, address, 1)?;
                    let byte = self.element(opcode, address);
                    self.push(byte)
                },
                Host(index, arguments, results) => Err(self.request_import(index, arguments, results)),
                _ => Err(match opcode {
                    0 => self.trap(TrapKind::EndOfCode, &[]),
                    _ => self.trap(TrapKind::BadInstruction, &[opcode.into()]),
                }),
            },
        }
    }

    fn output(&mut self, text: Text) -> Step {
        Err(self.stop(Status::Output(text)))
    }

    #[cfg_attr(target_os = "none", inline(never))]
    pub(super) fn top(&mut self) -> Step<i32> {
        let top = self.pop()?;
        self.state.sp += 1;
        Ok(top)
    }

    #[cfg_attr(target_os = "none", inline(never))]
    fn push_cell(&mut self, address: i32) -> Step {
        let value = self.read(address)?;
        self.push(value)
    }

    fn pop_into(&mut self, address: i32) -> Step {
        let value = self.pop()?;
        self.write(address, value)
    }

    /// A negative address literal counts down from the top of STORE.
    fn absolute(&self, literal: i32) -> i32 {
        if literal < 0 { literal + self.store.len() as i32 } else { literal }
    }

    /// `base(links, frame) + offset`.
    fn base(&mut self, links: u16, mut frame: i32, offset: i32) -> Step<i32> {
        self.charge(u32::from(links) >> CELLS_PER_FUEL_LOG2);
        for _ in 0..links {
            frame = self.read(frame.wrapping_add(frame::STATIC_LINK as i32))?;
        }
        Ok(frame.wrapping_add(offset))
    }

    fn apply(&mut self, opcode: u8, ty: u8, to: u8) -> Step {
        let x = self.pop()?;
        let z = self.unary(opcode, ty, to, x)?;
        self.push(z)
    }

    /// `inc` and `dec`.
    fn step_by(&mut self, opcode: u8, ty: u8, q: i32) -> Step {
        let x = self.pop()?;
        let q = if cfg!(feature = "real") && ty == REAL { (q as f32).to_bits() as i32 } else { q };
        let z = self.binary(opcode, ty, x, q)?;
        if ty == Type::Boolean as u8 || ty == Type::Char as u8 {
            self.check(z, 0, if ty == Type::Char as u8 { u8::MAX.into() } else { 1 })?;
        }
        self.push(z)
    }

    fn jump(&mut self, target: u32) -> Step {
        self.charge((target < self.state.pc).into());
        self.state.pc = target;
        Ok(())
    }

    fn set_sp(&mut self, cells: i32) -> Step {
        self.state.sp = self.reserve(self.state.mp, cells)?.wrapping_sub(1);
        Ok(())
    }

    fn set_ep(&mut self, cells: i32) -> Step {
        self.state.ep = self.reserve(self.state.sp.saturating_add(1), cells)?.wrapping_sub(1);
        Ok(())
    }

    /// `mst`, with this static link. The cells for the result and the return address keep what they hold.
    fn mark(&mut self, static_link: i32) -> Step {
        let start = self.grow(MARK)?;
        self.write(start + frame::STATIC_LINK as i32, static_link)?;
        self.write(start + frame::DYNAMIC_LINK as i32, self.state.mp)?;
        self.write(start + frame::SAVED_EP as i32, self.state.ep)
    }

    /// `MP := SP − (p + 4)`.
    fn enter_marked_frame(&mut self, parameters: i32) -> Step {
        let mp = self.state.sp.saturating_sub(parameters).saturating_sub(MARK - 1);
        if !(0..self.store.len() as i32).contains(&mp) {
            return Err(self.trap(TrapKind::StackUnderflow, &[]));
        }
        self.set_frame(mp);
        Ok(())
    }

    /// `retf` and `retp`.
    fn leave(&mut self, sp: i32) -> Step {
        let mp = self.state.mp;
        let mut link = |cell: usize| self.read(mp.wrapping_add(cell as i32));
        let (address, ep, caller) =
            (link(frame::RETURN_ADDRESS)?, link(frame::SAVED_EP)?, link(frame::DYNAMIC_LINK)?);
        self.reserve(ep, 1)?;
        (self.state.sp, self.state.ep) = (sp, ep);
        self.jump_indirect(address)?;
        self.set_frame(caller);
        Ok(())
    }
}
