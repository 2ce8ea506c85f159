//! Stack form, one instruction at a time. It is written to be small and to read like the book.

use super::{CELLS_PER_FUEL_LOG2, Cpu, Step};
use crate::isa::{FETCH, FIRST_SLOT_OPCODE, Type, byte_address, frame, stack};
use crate::state::{Status, Text};
use crate::trap::Detail;
use crate::{InputKind, TrapKind};

const MARK: i32 = frame::MARK as i32;
const REAL: u8 = Type::Real as u8;

/// How many cells are popped before an instruction runs. One that only looks at a cell puts SP back.
const fn popped(opcode: u8) -> u8 {
    use stack::*;
    match opcode {
        Ldd::OPCODE | Chkd::OPCODE | Copy::OPCODE..=Cmp::OPCODE | Copyb::OPCODE..=Cmpb::OPCODE => 3,
        Add::OPCODE..=Geq::OPCODE | Ixa::OPCODE | Sto::OPCODE | Sli::OPCODE | Ljp::OPCODE | New::OPCODE => 2,
        Outs::OPCODE | Ixb::OPCODE | Stb::OPCODE | Outb::OPCODE => 2,
        OutFixed::OPCODE if cfg!(feature = "real") => 2,
        Neg::OPCODE..=Dec::OPCODE | Sro::OPCODE | Ind::OPCODE | Str::OPCODE | Dpl::OPCODE | Pop::OPCODE => 1,
        Chk::OPCODE | Chku::OPCODE | Chknil::OPCODE | Fjp::OPCODE | Ixj::OPCODE | Movs::OPCODE => 1,
        Alloc::OPCODE | Release::OPCODE | Trim::OPCODE | Out::OPCODE | Ldb::OPCODE => 1,
        _ => 0,
    }
}

/// By opcode: 4 × the size of the instruction + what is [`popped`]. One table is smaller than code in every arm.
const SHAPES: [u8; FIRST_SLOT_OPCODE as usize] = {
    let (mut shapes, mut row) = ([0; _], 0);
    while stack::TABLE[row].opcode < FIRST_SLOT_OPCODE {
        let opcode = stack::TABLE[row].opcode;
        shapes[opcode as usize] = 4 * stack::TABLE[row].size as u8 + popped(opcode);
        row += 1;
    }
    shapes
};

impl Cpu<'_> {
    /// Moves PC past the instruction, and runs it. The cells that it pops are `x`, `y` and `z`, from the lowest up.
    #[inline(always)]
    pub(super) fn stack_instruction(&mut self, bytes: &[u8; FETCH]) -> Step {
        let (opcode, sp, mp) = (bytes[0], self.state.sp, self.state.mp);
        let shape = SHAPES.get(usize::from(opcode)).copied().unwrap_or(0);
        self.state.pc += u32::from(shape / 4);
        let (mut x, mut y, mut z) = (0, 0, 0);
        let count = match (opcode, stack::Raise::operands(bytes)) {
            (stack::Raise::OPCODE, (_, count @ ..=3, ..)) => count,
            _ => shape,
        } % 4;
        for _ in 0..count {
            (x, y, z) = (self.pop()?, x, y);
        }
        match opcode {
            stack::Add::OPCODE..=stack::Geq::OPCODE => {
                self.binary(opcode, bytes[1], x, y).and_then(|result| self.push(result))
            }
            stack::Neg::OPCODE..=stack::Ln::OPCODE => {
                let (from, to) = match opcode {
                    stack::Conv::OPCODE => stack::Conv::operands(bytes),
                    stack::Round::OPCODE.. => (REAL, REAL),
                    _ => (bytes[1], bytes[1]),
                };
                self.unary(opcode, from, to, x).and_then(|result| self.push(result))
            }
            stack::Inc::OPCODE | stack::Dec::OPCODE => {
                let (ty, q) = stack::Inc::operands(bytes);
                self.step_by(
                    if opcode == stack::Inc::OPCODE { stack::Add::OPCODE } else { stack::Sub::OPCODE },
                    ty,
                    x,
                    q,
                )
            }
            // `stb` is `fillb` of one byte.
            stack::Stb::OPCODE => self.block(stack::Fillb::OPCODE, x, y, 1).map(drop),
            stack::Copy::OPCODE..=stack::Cmp::OPCODE | stack::Copyb::OPCODE..=stack::Cmpb::OPCODE => {
                let order = self.block(opcode, x, y, z)?;
                if let stack::Cmp::OPCODE | stack::Cmpb::OPCODE = opcode { self.push(order) } else { Ok(()) }
            }
            stack::Outs::OPCODE | stack::Outb::OPCODE => {
                self.readable(opcode, x, y)?;
                self.output(Text::Characters { address: x, length: y, packed: opcode == stack::Outb::OPCODE })
            }
            _ => dispatch! { stack, bytes;
                Ixa(q) => self.push(x.wrapping_add(y.wrapping_mul(q))),

                Ldc(ty, q) => self.push(if ty == Type::Address as u8 { self.absolute(q) } else { q }),
                LdcLabel(_, address) => self.push(address),
                Ldo(_, q) => self.push_cell(self.absolute(q)),
                Sro(_, q) => self.write(self.absolute(q), x),
                Ind(_) => self.push_cell(x),
                Sto(_) => self.write(x, y),
                Lod(_, p, q) => self.base(p, mp, q).and_then(|address| self.push_cell(address)),
                Lda(p, q) => self.base(p, mp, q).and_then(|address| self.push(address)),
                Str(_, p, q) => self.base(p, mp, q).and_then(|address| self.write(address, x)),
                Dpl(_) => {
                    self.state.sp = sp;
                    self.push(x)
                },
                Sli(_) => self.push(y),
                Pop(_) => Ok(()),
                Ldd(q) => {
                    self.state.sp = sp;
                    self.push_cell(x.wrapping_add(q))
                },

                Chk(low, high) => {
                    self.state.sp = sp;
                    self.check(x, low, high)
                },
                Chku(low, high) => {
                    self.state.sp = sp;
                    if (low as u32..=high as u32).contains(&(x as u32)) {
                        return Ok(());
                    }
                    let detail = Detail::Operation(opcode, Type::Unsigned as u8);
                    Err(self.trap_with(TrapKind::OutOfRange, detail, &[x, low, high]))
                },
                Chkd() => {
                    self.state.sp += 1;
                    self.check(x, y, z)
                },
                Chknil() => {
                    self.state.sp = sp;
                    if x == 0 { Err(self.trap(TrapKind::NilPointer, &[])) } else { Ok(()) }
                },
                Raise(kind, _, address, length) => {
                    let (detail, values) = (Detail::Message { address, length: length as u16 }, [x, y, z]);
                    Err(self.trap_with(TrapKind::from_byte(kind), detail, values.get(..count.into()).unwrap_or_default()))
                },

                Ujp(target) => self.jump(target),
                Fjp(target) => if x == 0 { self.jump(target) } else { Ok(()) },
                Ixj(target, before, after, gap) => {
                    let (index, low) = (x, before.wrapping_neg());
                    if index < low || index > after {
                        return Err(self.trap(TrapKind::NoCase, &[index, low, after]));
                    }
                    // `gap` is the size of the instruction at the target, which need not be a `ujp`.
                    const UJP: i32 = stack::Ujp::SIZE as i32;
                    let extra = if index > 0 { i32::from(gap) - UJP } else { 0 };
                    self.jump(target.wrapping_add_signed(index.wrapping_mul(UJP).wrapping_add(extra)))
                },
                Ljp() => {
                    let (address, frame) = (x, y);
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
                Ssp(p) => self.set_sp(mp, p),
                Sep(p) => self.set_ep(p),
                Ent(p, q) => self.set_sp(mp, q).and_then(|()| self.set_ep(p)),

                Movs(count) => self.push_block(x, count).map(drop),
                Movd(q) => self.copy_array(mp.wrapping_add(q)),
                Alloc() => {
                    let start = self.grow(x)?;
                    self.clear(start, x)?;
                    self.push(start)
                },
                Release() => {
                    self.check(x, 0, self.state.np)?;
                    self.set_sp(x, 0)
                },
                New() => self.allocate(x, y, sp),
                Lnp() => self.push(self.state.np),
                Trim() => {
                    self.check(x, self.state.np, self.store.len() as i32)?;
                    *self.state.shared_limit() += x - self.state.np;
                    self.state.np = x;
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
                Out(ty) => self.output(Text::Cell(Type::from_byte(ty), x)),
                #[cfg(feature = "real")]
                OutFixed(_, _) => {
                    // C takes a negative precision for none.
                    let digits = if y < 0 { 6 } else { y };
                    self.check(digits, 0, u16::MAX.into())?;
                    self.charge(digits as u32 >> CELLS_PER_FUEL_LOG2);
                    self.output(Text::Fixed { real: x, digits: digits as u16 })
                },
                Ixb() => self.push(byte_address(x).wrapping_add(y)),
                Ldb() => {
                    self.readable(opcode, x, 1)?;
                    let byte = self.element(opcode, x);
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

    #[cfg(feature = "tasks")]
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

    /// `inc` and `dec`.
    fn step_by(&mut self, opcode: u8, ty: u8, x: i32, q: i32) -> Step {
        let q = if cfg!(feature = "real") && ty == REAL { (q as f32).to_bits() as i32 } else { q };
        let z = self.binary(opcode, ty, x, q)?;
        if ty == Type::Boolean as u8 || ty == Type::Char as u8 {
            self.check(z, 0, if ty == Type::Char as u8 { u8::MAX.into() } else { 1 })?;
        }
        self.push(z)
    }

    #[cfg_attr(target_os = "none", inline(never))]
    fn jump(&mut self, target: u32) -> Step {
        self.charge((target < self.state.pc).into());
        self.state.pc = target;
        Ok(())
    }

    /// Gives the stack `from + cells` cells.
    #[cfg_attr(target_os = "none", inline(never))]
    pub(super) fn set_sp(&mut self, from: i32, cells: i32) -> Step {
        self.state.sp = self.reserve(from, cells)?.wrapping_sub(1);
        Ok(())
    }

    #[cfg_attr(target_os = "none", inline(never))]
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
    #[cfg_attr(target_os = "none", inline(never))]
    fn enter_marked_frame(&mut self, parameters: i32) -> Step {
        let mp = self.state.sp.saturating_sub(parameters).saturating_sub(MARK - 1);
        if mp as u32 as usize >= self.store.len() {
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
