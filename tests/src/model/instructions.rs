//! What each instruction does to the model.

use pmachine_assembler::pcode::{Instruction, Type};
use pmachine_core::TrapKind;
use pmachine_core::isa::BYTES;

use super::{Cell, Content, Model, Step, numbers};

fn check(value: i64, low: impl Into<i64>, high: impl Into<i64>) -> Step<i64> {
    (low.into()..=high.into()).contains(&value).then_some(value).ok_or(TrapKind::OutOfRange)
}

fn count(value: i64) -> Step<i64> {
    check(value, 0, i32::MAX)
}

impl Model<'_> {
    pub(super) fn execute(&mut self, instruction: Instruction) -> Step {
        use Instruction::*;
        let size = self.store.len() as i64;
        let absolute = |q: i32| if q < 0 { size + i64::from(q) } else { q.into() };
        match instruction {
            Add(_) | Sub(_) | Mul(_) | Div(_) | Mod(_) | Emod(_) | And(_) | Or(_) | Xor(_) | Shl(_)
            | Shr(_) | Equ(_) | Neq(_) | Les(_) | Leq(_) | Grt(_) | Geq(_) | Ixa(_) => {
                let [x, y] = self.values()?;
                self.push(numbers::binary(instruction, x, y)?)
            }
            Neg(_) | Abs(_) | Not(_) | Conv(..) | Round() | Sqrt() | Sin() | Cos() | Atan() | Exp()
            | Ln() | Inc(..) | Dec(..) => {
                let [x] = self.values()?;
                self.push(numbers::unary(instruction, x)?)
            }

            Ldc(Type::Address, q) => self.push(absolute(q)),
            Ldc(_, q) => self.push(i64::from(q)),
            LdcLabel(_, label) => match self.labels[&label] {
                number if number <= self.code.len() as i64 => {
                    self.push(Cell(number as i32, Content::CodeAddress))
                }
                address => self.push(address),
            },
            Ldo(_, q) => self.push(self.read(absolute(q))?),
            Sro(_, q) => self.pop().and_then(|x| self.write(absolute(q), x)),
            Ind(_) => self.values().and_then(|[a]| self.push(self.read(a)?)),
            Sto(_) => {
                let (x, [a]) = (self.pop()?, self.values()?);
                self.write_computed(a, x)
            }
            Lod(_, p, q) => self.base(p, self.mp).and_then(|base| self.push(self.read(base + i64::from(q))?)),
            Lda(p, q) => self.base(p, self.mp).and_then(|base| self.push(base + i64::from(q))),
            Str(_, p, q) => {
                let (base, x) = (self.base(p, self.mp)?, self.pop()?);
                self.write(base + i64::from(q), x)
            }
            Dpl(_) => self.pop().and_then(|x| self.push(x).and_then(|()| self.push(x))),
            Sli(_) => self.pop().and_then(|y| self.pop().and_then(|_| self.push(y))),
            Pop(_) => self.pop().map(drop),
            Ldd(_) if self.sp < 2 => Err(TrapKind::StackUnderflow),
            Ldd(q) => self.read_value(self.sp - 2).and_then(|a| self.push(self.read(a + i64::from(q))?)),

            Chk(p, q) => self.values().and_then(|[i]| self.push(check(i, p, q)?)),
            Chku(p, q) => self.values().and_then(|[u]| self.push(check((u as u32).into(), p, q)?)),
            Chkd() => self.values().and_then(|[i, p, q]| self.push(check(i, p, q)?)),
            Chknil() => {
                self.values().and_then(|[a]| if a == 0 { Err(TrapKind::NilPointer) } else { self.push(a) })
            }
            Raise(kind, values, _) => (0..values).try_for_each(|_| self.pop().map(drop)).and(Err(kind)),

            Ujp(label) => self.jump(self.labels[&label]),
            Fjp(label) => {
                self.values().and_then(|[b]| self.jump(if b == 0 { self.labels[&label] } else { self.pc }))
            }
            Ixj(label) => {
                let ([i], table) = (self.values()?, self.labels[&label]);
                let is_jump = |at: i64| matches!(self.code.get(at as usize), Some((Ujp(_), _)));
                let reaches = (1..=i.abs()).all(|distance| is_jump(table + distance * i.signum()));
                if reaches { self.jump(table + i) } else { Err(TrapKind::NoCase) }
            }
            Ljp() => {
                let ([frame], address) = (self.values()?, self.pop()?);
                self.mp = frame;
                self.jump_to(address)
            }
            Stp() | Halt() => unreachable!("`step` ends the run"),
            // The model runs no tasks.
            Yield() => Ok(()),
            Await() => match self.values()? {
                [0] => Err(TrapKind::Deadlock),
                [condition] => self.push(condition),
            },

            Mst(p) => self.base(p, self.mp).and_then(|link| self.mark(link.into())),
            Mstf(p, q) => {
                self.base(p, self.mp).and_then(|base| self.mark(self.read(base + i64::from(q) + 1)?))
            }
            Cup(p, label) => {
                self.execute(Smp(p))?;
                self.write(self.mp + 4, Cell(self.pc as i32, Content::CodeAddress))?;
                self.jump(self.labels[&label])
            }
            Smp(p) => {
                self.mp = self.sp - (i64::from(p) + 4);
                self.index(self.mp).map(drop).or(Err(TrapKind::StackUnderflow))
            }
            Cupi(p, q, _) => {
                self.write(self.mp + 4, Cell(self.pc as i32, Content::CodeAddress))?;
                let base = self.read_value(self.mp + 2).and_then(|caller| self.base(p, caller))?;
                self.jump_to(self.read(base + i64::from(q))?)
            }
            Retf() => self.leave(self.mp),
            Retp() => self.leave(self.mp - 1),
            Ssp(p) => self.set_sp(self.mp + i64::from(p) - 1),
            Sep(p) => self.set_ep(self.sp + i64::from(p)),
            Ent(p, q) => self.execute(Ssp(q)).and_then(|()| self.execute(Sep(p))),

            Movs(q) => self.values().and_then(|[a]| self.push_block(a, q.into())),
            Movd(q) => {
                let descriptor = self.mp + i64::from(q);
                let [start, size, subtracted] = [0, 1, 2].map(|field| self.read_value(descriptor + field));
                let (start, size, subtracted, copy) = (start?, size?, subtracted?, self.sp + 1);
                self.push_block(start + subtracted, count(size)?)?;
                self.write(descriptor, (copy - subtracted).into())
            }
            Alloc() => {
                let ([n], start) = (self.values()?, self.sp + 1);
                (0..count(n)?).try_for_each(|_| self.push(0))?;
                self.push(start)
            }
            Release() => self.values().and_then(|[a]| self.set_sp(check(a, 0, self.np)? - 1)),
            Copy() => {
                let [to, from, n] = self.values()?;
                let cells = self.block(from, n)?;
                (to..).zip(cells).try_for_each(|(a, cell)| self.write_computed(a, cell))
            }
            Fill() => {
                let ([n], x, [a]) = (self.values()?, self.pop()?, self.values()?);
                (a..a + count(n)?).try_for_each(|a| self.write_computed(a, x))
            }
            Cmp() => {
                let [first, second, n] = self.values()?;
                let order = self.block_values(first, n)?.cmp(&self.block_values(second, n)?);
                self.push(order as i64)
            }
            New() => {
                let (top, [a, n]) = (self.sp, self.values()?);
                if self.np - count(n)? <= self.ep.max(top) {
                    return Err(TrapKind::StoreOverflow);
                }
                self.np -= n;
                (self.np..self.np + n).try_for_each(|cell| self.write(cell, 0.into()))?;
                self.write_computed(a, self.np.into())
            }
            Lnp() => self.push(self.np),
            Trim() => self.values().and_then(|[a]| check(a, self.np, size)).map(|a| self.np = a),

            LdcWide(_, low, high) => self.push(i64::from(low)).and_then(|()| self.push(i64::from(high))),
            ConvWide(from, to) => self.convert_wide(from, to),
            Wide(operation, ty) => self.wide(operation, ty),

            Ixb() => {
                let [a, i] = self.values()?;
                self.push(if a >= BYTES.into() { a + i } else { 4 * a + i })
            }
            Ldb() => self
                .values()
                .and_then(|[p]| self.read_bytes(p, 1))
                .and_then(|byte| self.push(i64::from(byte[0]))),
            Stb() => self.values().and_then(|[p, x]| self.write_bytes(p, 1, |_| x as u8)),
            Copyb() => {
                let [to, from, n] = self.values()?;
                let bytes = self.read_bytes(from, n)?;
                self.write_bytes(to, n, |at| bytes[at])
            }
            Fillb() => self.values().and_then(|[p, x, n]| self.write_bytes(p, n, |_| x as u8)),
            Cmpb() => {
                let [first, second, n] = self.values()?;
                let order = self.read_bytes(first, n)?.cmp(&self.read_bytes(second, n)?);
                self.push(order as i64)
            }
            Outb() => {
                let bytes = self.values().and_then(|[p, n]| self.read_bytes(p, n))?;
                self.output.extend(bytes.into_iter().map(char::from));
                Ok(())
            }

            In(Type::Integer) => {
                let value = self.input.next().and_then(|word| word.parse::<i32>().ok());
                self.push(i64::from(value.ok_or(TrapKind::BadInput)?))
            }
            Out(ty) => self.values().map(|[x]| self.output += &numbers::text(ty, x)),
            OutFixed(..) => {
                let [r, n] = self.values()?;
                let digits = if n < 0 { 6 } else { check(n, 0, u16::MAX)? };
                self.output += &numbers::fixed(r, digits as usize);
                Ok(())
            }
            Outs() => {
                let characters = self.values().and_then(|[a, n]| self.block_values(a, n))?;
                self.output.extend(characters.into_iter().map(|code| char::from(code as u8)));
                Ok(())
            }
            In(_) | Inb() | Host(_) => panic!("the model has no host for {instruction:?}"),
        }
    }

    fn jump(&mut self, number: i64) -> Step {
        self.pc = number;
        (0..=self.code.len() as i64).contains(&number).then_some(()).ok_or(TrapKind::BadJump)
    }

    fn jump_to(&mut self, address: Cell) -> Step {
        let number = self.expect(address, Content::CodeAddress);
        self.jump(number)
    }

    fn set_ep(&mut self, ep: i64) -> Step {
        self.ep = ep;
        if self.ep >= self.np { Err(TrapKind::StoreOverflow) } else { Ok(()) }
    }

    fn mark(&mut self, static_link: Cell) -> Step {
        self.has_called = true;
        let frame = self.sp + 1;
        self.set_sp(frame + 4)?;
        self.write(frame + 1, static_link)?;
        self.write(frame + 2, self.mp.into())?;
        self.write(frame + 3, Cell(self.ep as i32, Content::SavedEp))?;
        self.links[(frame + 1) as usize..][..4].fill(true);
        Ok(())
    }

    fn leave(&mut self, sp: i64) -> Step {
        let (address, ep) = (self.read(self.mp + 4)?, self.read(self.mp + 3)?);
        let (caller, ep) = (self.read_value(self.mp + 2)?, self.expect(ep, Content::SavedEp));
        self.set_ep(ep)?;
        self.mp = caller;
        self.set_sp(sp)?;
        self.jump_to(address)
    }

    fn block(&self, from: i64, cells: i64) -> Step<Vec<Cell>> {
        (from..from + count(cells)?).map(|address| self.read(address)).collect()
    }

    fn block_values(&mut self, from: i64, cells: i64) -> Step<Vec<i64>> {
        (from..from + count(cells)?).map(|address| self.read_value(address)).collect()
    }

    fn read_bytes(&mut self, from: i64, bytes: i64) -> Step<Vec<u8>> {
        let byte = |address: i64| match address as i32 {
            address @ BYTES.. => self.read_value(address.into()).map(|byte| byte as u8),
            address => Ok(self.read_value((address as u32 / 4).into())?.to_le_bytes()[address as usize % 4]),
        };
        (from..from + count(bytes)?).map(byte).collect()
    }

    fn write_bytes(&mut self, to: i64, bytes: i64, byte: impl Fn(usize) -> u8) -> Step {
        for (at, address) in (to..to + count(bytes)?).map(|address| address as u32).enumerate() {
            let cell = i64::from(address / 4);
            let Cell(old, content) = self.index(cell).and_then(|_| self.read(cell))?;
            let mut four = old.to_le_bytes();
            four[address as usize % 4] = byte(at);
            self.write_computed(cell, Cell(i32::from_le_bytes(four), content))?;
        }
        Ok(())
    }

    fn push_block(&mut self, from: i64, cells: i64) -> Step {
        if self.sp + cells >= self.np {
            return Err(TrapKind::StoreOverflow);
        }
        self.block(from, cells)?.into_iter().try_for_each(|cell| self.push(cell))
    }
}
