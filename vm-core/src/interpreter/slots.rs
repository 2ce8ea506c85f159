//! Slot form: the loop that nearly all time is spent in.
//!
//! A slot is a `u8` into a window of 256 cells, so it needs no check. One check of PC covers all of
//! an instruction's operands. Traps and requests leave the loop with an [`Exit`], and what is large
//! is a call on a cold path, so that the loop keeps its few variables in registers. An arm leaves its
//! last step, a [`Then`], to code that all arms share, which makes the loop both smaller and faster.

use core::cell::Cell;
use core::hint::{black_box, cold_path};

use self::Then::{AddTo, Jump, Load, LoadByte, Next, Routine, Set, Store, StoreByte};
use super::bytes::set_byte_in;
use super::exit::Exit;
use super::{Cpu, Step};
use crate::TrapKind;
use crate::arithmetic::modulo;
#[cfg(feature = "double")]
use crate::arithmetic::wide::{double, finite_double};
#[cfg(feature = "real")]
use crate::arithmetic::{finite, real};
use crate::isa::frame::{DYNAMIC_LINK, RESULT, RETURN_ADDRESS};
#[cfg(any(feature = "int64", feature = "double"))]
use crate::isa::wide::{halves, join};
use crate::isa::{BYTES, FETCH, FIRST_SLOT_OPCODE, MAX_CODE_BYTES, Type, WINDOW, WORDS};
use crate::isa::{cell_of_byte, is_wide, stack, wide};

/// The instructions of the loop. It runs `yield` and `await` too, since leaving it would double the cost of a switch.
mod slot {
    pub use crate::isa::slot::*;
    #[cfg(feature = "tasks")]
    pub use crate::isa::stack::{Await, Yield};
}

pub(super) type Window = [Cell<i32>; WINDOW];

/// What is left to do of an instruction. A result goes to the slot that its first operand names.
enum Then {
    Next,
    /// This is the result.
    Set(i32),
    /// The result is at this address.
    Load(i32),
    /// To an address, a value.
    Store(i32, i32),
    /// The same two, at a byte address.
    LoadByte(i32),
    StoreByte(i32, i32),
    /// To the cell at an address, an amount. The sum is also the result.
    AddTo(i32, i32),
    /// By this many bytes from the next instruction.
    Jump(i32),
    /// All of it, outside the loop: see [`Cpu::routine`].
    Routine,
}

/// `cells` is `store` and its margin, so a window may start anywhere up to the end of `store`.
#[inline(always)]
fn window_at<'a>(store: &[Cell<i32>], cells: &'a [Cell<i32>], address: i32) -> Option<&'a Window> {
    let start = address as u32 as usize;
    if start > store.len() { None } else { cells.get(start..start + WINDOW)?.first_chunk() }
}

impl Cpu<'_> {
    /// Runs slot-form instructions until something else is needed, or PC is past `last`.
    #[inline(never)]
    pub(super) fn slot_instructions(mut self: &mut Self, last: usize) -> Step {
        // Few instructions need `self`, so it is kept on the native stack and leaves its register to the others.
        black_box(&mut self);
        // With the lengths made in this way, and no overflow possible, the compiler can see that one
        // comparison covers a window, and that the loop's one comparison with `last` covers the fetch.
        let (cells, size) = (self.cells, self.store.len().min(WORDS as usize));
        if cells.len() < size + WINDOW {
            return Err(self.bad_address(self.state.window));
        }
        let store = &cells[..size];
        let Some(mut window) = window_at(store, cells, self.state.window) else {
            return Err(self.bad_address(self.state.window));
        };
        let last = last.min(MAX_CODE_BYTES);
        let Some(code) = self.program.code.get(..last + FETCH) else { return Ok(()) };
        let mut pc = self.state.pc as usize;
        let mut fuel = self.state.fuel;
        let mut bytes: &[u8; FETCH];
        /// The offset of the instruction at hand. If the compiler saw that this is `pc`, it would keep
        /// that in a register beside `next`.
        macro_rules! at {
            () => {
                black_box(bytes).as_ptr().addr().wrapping_sub(code.as_ptr().addr()) as u32
            };
        }

        let exit = 'run: loop {
            macro_rules! pause {
                () => {{
                    cold_path();
                    (self.state.pc, self.state.fuel) = (pc as u32, fuel);
                    return Ok(());
                }};
            }
            if pc > last {
                pause!();
            }
            let Some(fetched) = code.get(pc..).and_then(<[u8]>::first_chunk) else { pause!() };
            bytes = fetched;
            let mut next: usize;

            macro_rules! leave {
                ($exit:expr) => {{
                    cold_path();
                    break 'run $exit;
                }};
            }
            macro_rules! get {
                ($slot:expr) => {
                    window[$slot as usize].get()
                };
            }
            macro_rules! set {
                ($slot:expr, $value:expr) => {{
                    let value: i32 = $value;
                    window[$slot as usize].set(value)
                }};
            }
            /// The result of an operation that can fail.
            macro_rules! checked {
                ($op:ident, $x:expr, $y:expr, $function:expr) => {
                    checked!($op, Integer, $x, $y, $function)
                };
                ($op:ident, $ty:ident, $x:expr, $y:expr, $function:expr) => {{
                    let (x, y): (i32, i32) = ($x, $y);
                    match $function(x, y) {
                        Some(result) => result,
                        None => leave!(Exit::Arithmetic(stack::$op::OPCODE, Type::$ty, x, y)),
                    }
                }};
            }
            macro_rules! add {
                ($x:expr, $y:expr) => {
                    checked!(Add, $x, $y, i32::checked_add)
                };
            }
            macro_rules! mul {
                ($x:expr, $y:expr) => {
                    checked!(Mul, $x, $y, i32::checked_mul)
                };
            }
            #[cfg(feature = "real")]
            macro_rules! in_reals {
                ($op:ident, $x:expr, $operator:tt, $y:expr) => {
                    checked!($op, Real, $x, $y, |x, y| finite(real(x) $operator real(y)))
                };
            }
            /// `$c ± $a × $b`. A product that is not finite makes a result that is not.
            #[cfg(feature = "real")]
            macro_rules! with_product {
                ($op:ident, $c:expr, $operator:tt, $a:expr, $b:expr) => {
                    match finite(real(get!($c)) $operator real(get!($a)) * real(get!($b))) {
                        Some(result) => Set(result),
                        None => leave!(Exit::Product(stack::$op::OPCODE, get!($c), get!($a), get!($b))),
                    }
                };
            }
            macro_rules! load {
                ($address:expr) => {{
                    let address: i32 = $address;
                    match store.get(address as u32 as usize) {
                        Some(cell) => cell.get(),
                        None => {
                            cold_path();
                            match self.program.constant_in_line(address) {
                                Some(value) => value,
                                None => leave!(Exit::Address(address)),
                            }
                        }
                    }
                }};
            }
            macro_rules! store {
                ($address:expr, $value:expr) => {{
                    let address: i32 = $address;
                    match store.get(address as u32 as usize) {
                        Some(cell) => cell.set($value),
                        None => leave!(Exit::Address(address)),
                    }
                }};
            }
            /// How far the index in a slot is above its low bound, which must be at most `$span`.
            macro_rules! element {
                ($slot:expr, $low:expr, $span:expr) => {{
                    let (low, span) = (i32::from($low), i32::from($span));
                    let offset = get!($slot).wrapping_sub(low);
                    if offset as u32 > span as u32 {
                        leave!(Exit::Range(TrapKind::OutOfRange, get!($slot), low, low.wrapping_add(span)));
                    }
                    offset
                }};
            }
            macro_rules! pointer {
                ($slot:expr) => {
                    match get!($slot) {
                        0 => leave!(Exit::Nil),
                        pointer => pointer,
                    }
                };
            }
            /// Pays a unit, after the move to `next`, and pauses there if that was more than is left.
            macro_rules! pay {
                () => {{
                    fuel -= 1;
                    if fuel < 0 {
                        pc = next;
                        pause!();
                    }
                    Next
                }};
            }
            /// Goes on after a method has moved PC and used fuel.
            macro_rules! resume {
                () => {{
                    if self.state.fuel < 0 {
                        return Ok(());
                    }
                    (next, fuel) = (self.state.pc as usize, self.state.fuel);
                    Next
                }};
            }
            macro_rules! jump_if {
                ($condition:expr, $offset:expr) => {
                    if $condition { Jump($offset.into()) } else { Next }
                };
            }
            macro_rules! count {
                ($a:expr, $relation:tt, $limit:expr, $step:expr, $offset:expr) => {
                    if get!($a) $relation $limit {
                        set!($a, get!($a).wrapping_add($step));
                        Jump($offset.into())
                    } else {
                        Next
                    }
                };
            }
            macro_rules! step {
                ($d:expr, $a:expr, $step:expr, $relation:tt, $b:expr, $offset:expr) => {{
                    let (sum, limit) = (add!(get!($a), get!($step)), get!($b));
                    set!($d, sum);
                    jump_if!(sum $relation limit, $offset)
                }};
            }
            macro_rules! take_entry {
                ($size:expr, $index:expr) => {{
                    let entry = next.wrapping_add(($index as usize).wrapping_mul(slot::Jump::SIZE));
                    let Some(&[_, low, high, ..]) = self.program.code.get(entry..) else {
                        leave!(Exit::Table)
                    };
                    let target =
                        (entry + slot::Jump::SIZE) as i32 + i32::from(i16::from_le_bytes([low, high]));
                    // It costs fuel if it leads to this instruction, or to one before it.
                    next -= $size - 1;
                    Jump(target.wrapping_sub(next as i32))
                }};
            }
            /// Runs an instruction for tasks, after which the registers may be another task's.
            #[cfg(feature = "tasks")]
            macro_rules! switch {
                ($instruction:expr) => {{
                    cold_path();
                    (self.state.at, self.state.pc, self.state.fuel) = (at!(), next as u32, fuel);
                    $instruction?;
                    let Some(its_window) = window_at(store, cells, self.state.window) else { return Ok(()) };
                    window = its_window;
                    resume!()
                }};
            }
            #[cfg(any(feature = "int64", feature = "double"))]
            macro_rules! get_wide {
                ($low:expr, $high:expr) => {
                    join(get!($low), get!($high))
                };
            }
            /// Sets two slots, or without a value leaves the instruction to its routine.
            #[cfg(any(feature = "int64", feature = "double"))]
            macro_rules! set_wide {
                ($high:expr, $value:expr) => {
                    match $value.map(halves) {
                        Some([low, high]) => {
                            set!($high, high);
                            Set(low)
                        }
                        None => {
                            cold_path();
                            Routine
                        }
                    }
                };
            }
            #[cfg(any(feature = "int64", feature = "double"))]
            macro_rules! load_pair {
                ($high:expr, $address:expr) => {{
                    let address = $address as u32 as usize;
                    match store.get(address..).and_then(<[_]>::first_chunk) {
                        Some([low, high]) => {
                            let low = low.get();
                            set!($high, high.get());
                            Set(low)
                        }
                        None => {
                            cold_path();
                            Routine
                        }
                    }
                }};
            }
            #[cfg(feature = "double")]
            macro_rules! get_double {
                ($low:expr, $high:expr) => {
                    double(get_wide!($low, $high))
                };
            }
            macro_rules! move_window {
                ($address:expr) => {{
                    let address: i32 = $address;
                    match window_at(store, cells, address) {
                        Some(moved) => window = moved,
                        None => leave!(Exit::Address(address)),
                    }
                    address
                }};
            }
            /// Makes a frame, and gives the cells that it has before the stack sets a new peak.
            macro_rules! call {
                ($frame:expr) => {{
                    let state = &mut *self.state;
                    let mp = move_window!(state.window + i32::from($frame));
                    set!(DYNAMIC_LINK, state.mp);
                    set!(RETURN_ADDRESS, next as i32);
                    (state.mp, state.window) = (mp, mp);
                    state.limit.wrapping_sub(mp)
                }};
            }
            macro_rules! ret {
                ($results:expr) => {{
                    let address = get!(RETURN_ADDRESS);
                    let state = &mut *self.state;
                    state.sp = state.window + ($results - 1);
                    let _ = next;
                    next = address as u32 as usize;
                    if next > last {
                        cold_path();
                        if next >= self.program.code.len() {
                            leave!(Exit::Return(address));
                        }
                    }
                    let mp = move_window!(get!(DYNAMIC_LINK));
                    (state.mp, state.window) = (mp, mp);
                    pay!()
                }};
            }

            let then = dispatch! { slot, bytes, pc, next;
                Move(_, a) => Set(get!(a)),
                MoveTwo(d, a, e, b) => {
                    set!(d, get!(a));
                    set!(e, get!(b));
                    Next
                },
                Set(_, n) => Set(n),
                SetSmall(_, n) => Set(n.into()),
                SetTwo(d, n, e, m) => {
                    set!(d, n.into());
                    set!(e, m.into());
                    Next
                },

                Add(_, a, b) => Set(add!(get!(a), get!(b))),
                AddImm(_, a, n) => Set(add!(get!(a), n)),
                Sub(_, a, b) => Set(checked!(Sub, get!(a), get!(b), i32::checked_sub)),
                SubFrom(_, n, a) => Set(checked!(Sub, n, get!(a), i32::checked_sub)),
                Mul(_, a, b) => Set(mul!(get!(a), get!(b))),
                MulImm(_, a, n) => Set(mul!(get!(a), n)),
                MulAdd(_, a, b, c) => Set(add!(mul!(get!(a), get!(b)), get!(c))),
                MulImmAdd(_, a, n, c) => Set(add!(mul!(get!(a), n), get!(c))),
                MulImmAddImm(_, a, n, m) => Set(add!(mul!(get!(a), n), m)),
                Div(_, a, b) => Set(checked!(Div, get!(a), get!(b), i32::checked_div)),
                DivImm(_, a, n) => Set(checked!(Div, get!(a), n, i32::checked_div)),
                DivPower(_, a, n) => Set(divide_by_power(get!(a), n.into())),
                Rem(_, a, b) => Set(checked!(Mod, get!(a), get!(b), remainder)),
                RemImm(_, a, n) => Set(checked!(Mod, get!(a), n, remainder)),
                Emod(_, a, b) => Set(checked!(Emod, get!(a), get!(b), modulo)),
                EmodImm(_, a, n) => Set(checked!(Emod, get!(a), n, modulo)),
                Abs(_, a) => Set(if get!(a) < 0 { checked!(Sub, 0, get!(a), i32::checked_sub) } else { get!(a) }),

                AddWrap(_, a, b) => Set(get!(a).wrapping_add(get!(b))),
                AddWrapImm(_, a, n) => Set(get!(a).wrapping_add(n)),
                SubWrap(_, a, b) => Set(get!(a).wrapping_sub(get!(b))),
                MulWrap(_, a, b) => Set(get!(a).wrapping_mul(get!(b))),
                Scale(_, a, n, m) => Set(scale(get!(a), n, m)),
                ScaleAdd(_, a, n, m, c) => Set(scale(get!(a), n, m).wrapping_add(get!(c))),
                And(_, a, b) => Set(get!(a) & get!(b)),
                AndImm(_, a, n) => Set(get!(a) & n),
                Or(_, a, b) => Set(get!(a) | get!(b)),
                OrImm(_, a, n) => Set(get!(a) | n),
                Xor(_, a, b) => Set(get!(a) ^ get!(b)),
                XorImm(_, a, n) => Set(get!(a) ^ n),
                Shl(_, a, b) => Set(get!(a).wrapping_shl(get!(b) as u32)),
                ShlImm(_, a, n) => Set(get!(a).wrapping_shl(n.into())),
                Shr(_, a, b) => Set((get!(a) as u32).wrapping_shr(get!(b) as u32) as i32),
                ShrImm(_, a, n) => Set((get!(a) as u32).wrapping_shr(n.into()) as i32),
                Equal(_, a, b) => Set((get!(a) == get!(b)).into()),
                Less(_, a, b) => Set((get!(a) < get!(b)).into()),
                Binary(_, a, b, opcode, ty) => unsigned(opcode, ty, get!(a), get!(b)).map_or(Routine, Set),

                #[cfg(feature = "real")]
                AddReal(_, a, b) => Set(in_reals!(Add, get!(a), +, get!(b))),
                #[cfg(feature = "real")]
                SubReal(_, a, b) => Set(in_reals!(Sub, get!(a), -, get!(b))),
                #[cfg(feature = "real")]
                MulReal(_, a, b) => Set(in_reals!(Mul, get!(a), *, get!(b))),
                #[cfg(feature = "real")]
                DivReal(_, a, b) => Set(in_reals!(Div, get!(a), /, get!(b))),
                #[cfg(feature = "real")]
                MulAddReal(_, a, b, c) => with_product!(Add, c, +, a, b),
                #[cfg(feature = "real")]
                MulSubReal(_, a, b, c) => with_product!(Sub, c, -, a, b),
                #[cfg(feature = "real")]
                Float(_, a) => Set((get!(a) as f32).to_bits() as i32),

                Check(a, low, high) => match low <= get!(a) && get!(a) <= high {
                    true => Next,
                    false => leave!(Exit::Range(TrapKind::OutOfRange, get!(a), low, high)),
                },
                CheckBetween(a, low, high) => match get!(low) <= get!(a) && get!(a) <= get!(high) {
                    true => Next,
                    false => leave!(Exit::Range(TrapKind::OutOfRange, get!(a), get!(low), get!(high))),
                },
                CheckNil(a) => if get!(a) == 0 { leave!(Exit::Nil) } else { Next },

                FrameAddress(_, q) => Set(self.state.mp.wrapping_add(q)),
                Index(_, i, low, span, n, q) => Set(scale(element!(i, low, span), n.into(), q)),
                IndexAt(_, p, i, low, span, n, q) => {
                    Set(scale(element!(i, low, span), n.into(), q).wrapping_add(get!(p)))
                },
                LoadGlobal(_, q) => Load(q),
                StoreGlobal(q, a) => Store(q, get!(a)),
                LoadFrame(_, q) => Load(self.state.mp.wrapping_add(q)),
                StoreFrame(q, a) => Store(self.state.mp.wrapping_add(q), get!(a)),
                Load(_, p, q) => Load(get!(p).wrapping_add(q)),
                Store(p, q, a) => Store(get!(p).wrapping_add(q), get!(a)),
                StoreImm(p, q, n) => Store(get!(p).wrapping_add(q), n.into()),
                LoadSum(_, p, i, q) => Load(get!(p).wrapping_add(get!(i)).wrapping_add(q)),
                StoreSum(p, i, q, a) => Store(get!(p).wrapping_add(get!(i)).wrapping_add(q), get!(a)),
                LoadScaled(_, p, i, n, q) => Load(scale(get!(i), n.into(), q).wrapping_add(get!(p))),
                LoadField(_, p, q) => Load(pointer!(p).wrapping_add(q.into())),
                StoreField(p, q, a) => Store(pointer!(p).wrapping_add(q.into()), get!(a)),
                LoadElement(_, i, low, span, q) => Load(element!(i, low, span).wrapping_add(q)),
                StoreElement(i, low, span, q, a) => Store(element!(i, low, span).wrapping_add(q), get!(a)),
                StoreElementImm(i, low, span, q, n) => Store(element!(i, low, span).wrapping_add(q), n.into()),
                LoadElementAt(_, p, i, low, span, q) => {
                    Load(element!(i, low, span).wrapping_add(q).wrapping_add(get!(p)))
                },
                StoreElementAt(p, i, low, span, q, a) => {
                    Store(element!(i, low, span).wrapping_add(q).wrapping_add(get!(p)), get!(a))
                },
                AddGlobal(_, q, n) => AddTo(q, n.into()),
                AddAt(_, p, q, a) => AddTo(get!(p).wrapping_add(q), get!(a)),
                AddAtImm(_, p, q, n) => AddTo(get!(p).wrapping_add(q), n.into()),
                LoadTable(_, i, q) => {
                    let address = get!(i).wrapping_add(q);
                    let word = self.program.words.get(address.wrapping_sub(WORDS) as u32 as usize);
                    word.map_or(Load(address), |&word| Set(i32::from_le_bytes(word)))
                },
                LoadString(_, i, q) => {
                    let address = get!(i).wrapping_add(q);
                    let byte = self.program.bytes.get(address.wrapping_sub(BYTES) as u32 as usize);
                    byte.map_or(Load(address), |&byte| Set(byte.into()))
                },

                LoadByte(_, p, q) => LoadByte(get!(p).wrapping_add(q)),
                LoadByteSum(_, p, i, q) => LoadByte(get!(p).wrapping_add(get!(i)).wrapping_add(q)),
                StoreByte(p, q, a) => StoreByte(get!(p).wrapping_add(q), get!(a)),
                StoreByteSum(p, i, q, a) => StoreByte(get!(p).wrapping_add(get!(i)).wrapping_add(q), get!(a)),

                #[cfg(any(feature = "int64", feature = "double"))]
                LoadPair(_, dh, i, n, q) => load_pair!(dh, scale(get!(i), n.into(), q)),
                #[cfg(any(feature = "int64", feature = "double"))]
                LoadElementPair(_, dh, i, low, span, n, q) => {
                    load_pair!(dh, scale(element!(i, low, span), n.into(), q))
                },
                #[cfg(any(feature = "int64", feature = "double"))]
                StorePair(i, n, q, al, ah) => {
                    let (address, low, high) = (scale(get!(i), n.into(), q), get!(al), get!(ah));
                    store!(address, low);
                    Store(address.wrapping_add(1), high)
                },
                #[cfg(feature = "int64")]
                Sign(_, a) => Set(get!(a) >> 31),
                #[cfg(feature = "int64")]
                AddLong(_, dh, al, ah, bl, bh) => set_wide!(dh, get_wide!(al, ah).checked_add(get_wide!(bl, bh))),
                #[cfg(feature = "int64")]
                AddLongNarrow(_, dh, al, ah, b, _) => set_wide!(dh, get_wide!(al, ah).checked_add(get!(b).into())),
                #[cfg(feature = "int64")]
                SubLong(_, dh, al, ah, bl, bh) => set_wide!(dh, get_wide!(al, ah).checked_sub(get_wide!(bl, bh))),
                #[cfg(feature = "int64")]
                MulLong(_, dh, al, ah, bl, bh) => set_wide!(dh, get_wide!(al, ah).checked_mul(get_wide!(bl, bh))),
                #[cfg(feature = "int64")]
                MulNarrow(_, dh, a, b) => set_wide!(dh, Some(i64::from(get!(a)) * i64::from(get!(b)))),
                #[cfg(feature = "int64")]
                MulAddLong(_, dh, al, ah, b, c, _) => {
                    set_wide!(dh, get_wide!(al, ah).checked_add(i64::from(get!(b)) * i64::from(get!(c))))
                },
                #[cfg(feature = "int64")]
                DivLong(_, dh, al, ah, bl, bh, opcode, _) => {
                    set_wide!(dh, divide_naturals(opcode, get_wide!(al, ah), get_wide!(bl, bh)))
                },
                #[cfg(feature = "int64")]
                IfLong(al, ah, bl, bh, orders, to) => {
                    let (x, y) = (get_wide!(al, ah), get_wide!(bl, bh));
                    jump_if!(orders >> (u8::from(x >= y) + u8::from(x > y)) & 1 != 0, to)
                },
                #[cfg(feature = "double")]
                AddDouble(_, dh, al, ah, bl, bh) => {
                    set_wide!(dh, finite_double(get_double!(al, ah) + get_double!(bl, bh)))
                },
                #[cfg(feature = "double")]
                SubDouble(_, dh, al, ah, bl, bh) => {
                    set_wide!(dh, finite_double(get_double!(al, ah) - get_double!(bl, bh)))
                },
                #[cfg(feature = "double")]
                MulDouble(_, dh, al, ah, bl, bh) => {
                    set_wide!(dh, finite_double(get_double!(al, ah) * get_double!(bl, bh)))
                },
                #[cfg(feature = "double")]
                DivDouble(_, dh, al, ah, bl, bh) => {
                    set_wide!(dh, finite_double(get_double!(al, ah) / get_double!(bl, bh)))
                },
                #[cfg(feature = "double")]
                MulAddDouble(_, dh, al, ah, bl, bh, cl, ch, _) => {
                    // A product that is not finite makes a sum that is not.
                    set_wide!(dh, finite_double(get_double!(al, ah) + get_double!(bl, bh) * get_double!(cl, ch)))
                },
                #[cfg(feature = "double")]
                FloatDouble(_, dh, a) => set_wide!(dh, Some(f64::from(get!(a)).to_bits() as i64)),
                #[cfg(feature = "double")]
                IfDouble(al, ah, bl, bh, orders, to) => {
                    let order = get_double!(al, ah).partial_cmp(&get_double!(bl, bh));
                    jump_if!(orders >> order.map_or(3, |order| order as i8 + 1) & 1 != 0, to)
                },

                Jump(to) => Jump(to.into()),
                MoveJump(d, a, to) => {
                    set!(d, get!(a));
                    Jump(to.into())
                },
                SetJump(d, n, to) => {
                    set!(d, n.into());
                    Jump(to.into())
                },
                IfEqual(a, b, to) => jump_if!(get!(a) == get!(b), to),
                IfNotEqual(a, b, to) => jump_if!(get!(a) != get!(b), to),
                IfLess(a, b, to) => jump_if!(get!(a) < get!(b), to),
                IfNotLess(a, b, to) => jump_if!(get!(a) >= get!(b), to),
                IfEqualImm(a, n, to) => jump_if!(get!(a) == n, to),
                IfNotEqualImm(a, n, to) => jump_if!(get!(a) != n, to),
                IfLessImm(a, n, to) => jump_if!(get!(a) < n, to),
                IfNotLessImm(a, n, to) => jump_if!(get!(a) >= n, to),
                IfBelow(a, b, to) => jump_if!((get!(a) as u32) < get!(b) as u32, to),
                IfNotBelow(a, b, to) => jump_if!(get!(a) as u32 >= get!(b) as u32, to),
                IfWithin(a, low, span, to) => jump_if!(get!(a).wrapping_sub(low) as u32 <= span as u32, to),
                IfNotWithin(a, low, span, to) => jump_if!(get!(a).wrapping_sub(low) as u32 > span as u32, to),
                #[cfg(feature = "real")]
                IfLessReal(a, b, to) => jump_if!(real(get!(a)).lt(&real(get!(b))), to),
                #[cfg(feature = "real")]
                IfNotLessReal(a, b, to) => jump_if!(!real(get!(a)).lt(&real(get!(b))), to),
                #[cfg(feature = "real")]
                IfAtMostReal(a, b, to) => jump_if!(real(get!(a)).le(&real(get!(b))), to),
                #[cfg(feature = "real")]
                IfNotAtMostReal(a, b, to) => jump_if!(!real(get!(a)).le(&real(get!(b))), to),
                IfAnyBit(a, n, to) => jump_if!(get!(a) & n != 0, to),
                IfNoBit(a, n, to) => jump_if!(get!(a) & n == 0, to),
                IfLoadEqual(p, q, n, to) => jump_if!(load!(get!(p).wrapping_add(q)) == n.into(), to),
                IfLoadNotEqual(p, q, n, to) => jump_if!(load!(get!(p).wrapping_add(q)) != n.into(), to),
                ForUp(a, b, to) => count!(a, <, get!(b), 1, to),
                ForUpImm(a, n, to) => count!(a, <, n, 1, to),
                ForDown(a, b, to) => count!(a, >, get!(b), -1, to),
                ForDownImm(a, n, to) => count!(a, >, n, -1, to),
                ForBy(a, n, step, to) => count!(a, !=, n, step.into(), to),
                StepIfLess(d, a, step, b, to) => step!(d, a, step, <, b, to),
                StepIfNotLess(d, a, step, b, to) => step!(d, a, step, >=, b, to),
                StepIfAtMost(d, a, step, b, to) => step!(d, a, step, <=, b, to),
                StepIfGreater(d, a, step, b, to) => step!(d, a, step, >, b, to),
                Switch(a, low, high) => match low <= get!(a) && get!(a) <= high {
                    true => take_entry!(slot::Switch::SIZE, get!(a).wrapping_sub(low) as u32),
                    false => leave!(Exit::Range(TrapKind::NoCase, get!(a), low, high)),
                },
                SwitchOr(a, low, count) => take_entry!(slot::SwitchOr::SIZE, (get!(a).wrapping_sub(low) as u32).min(count.into())),

                Enter(needed) => match self.state.mp.saturating_add(needed) > self.state.limit {
                    true => leave!(Exit::Enter),
                    false => Next,
                },
                Call(frame, needed, target) => {
                    let room = call!(frame);
                    next = target as usize;
                    if i32::from(needed) > room {
                        cold_path();
                        next = next.wrapping_sub(slot::Enter::SIZE);
                    }
                    pay!()
                },
                CallIndirect(frame, a) => {
                    let target = get!(a);
                    _ = call!(frame);
                    next = target as u32 as usize;
                    pay!()
                },
                Return() => ret!(0),
                ReturnValue(a) => {
                    set!(RESULT, get!(a));
                    ret!(1)
                },
                ReturnSum(a, b) => {
                    set!(RESULT, add!(get!(a), get!(b)));
                    ret!(1)
                },
                Host(_, _, _, _) => {
                    cold_path();
                    if self.call_import(bytes, window) { Next } else { leave!(Exit::Import) }
                },
                #[cfg(feature = "tasks")]
                Yield() => match self.state.has_turn() {
                    true => switch!(self.end_turn(crate::format::task::waits::TURN)),
                    false => Next,
                },
                #[cfg(feature = "tasks")]
                Await() => switch!(self.test_condition()),
                Top(end) => {
                    self.state.sp = self.state.window + i32::from(end) - 1;
                    Next
                },
                WindowFrame(q) => {
                    self.state.window = move_window!(self.state.mp.wrapping_add(q));
                    Next
                },
                WindowTop(q) => {
                    self.state.window = move_window!(self.state.sp.wrapping_add(q));
                    Next
                },
                // Most entries of the table lead here. Unless that is marked cold, the compiler takes
                // the other instructions for rare, and keeps the window on the native stack.
                _ => {
                    cold_path();
                    next = pc;
                    Routine
                },
            };
            'done: {
                let result = match then {
                    Next => break 'done,
                    Set(result) => result,
                    Load(address) => load!(address),
                    Store(address, value) => break 'done store!(address, value),
                    LoadByte(address) => match self.byte(store, address) {
                        Some(byte) => byte,
                        None => leave!(Exit::Address(address)),
                    },
                    StoreByte(address, value) => match store.get(cell_of_byte(address)) {
                        Some(cell) => break 'done set_byte_in(cell, address, value),
                        None => leave!(Exit::Address(address)),
                    },
                    AddTo(address, amount) => {
                        let Some(cell) = store.get(address as u32 as usize) else {
                            leave!(Exit::Unwritable(address, amount))
                        };
                        let sum = add!(cell.get(), amount);
                        cell.set(sum);
                        sum
                    }
                    Routine => {
                        cold_path();
                        let at = at!();
                        (self.state.at, self.state.pc, self.state.fuel) = (at, at, fuel);
                        if bytes[0] < FIRST_SLOT_OPCODE || wide::ENABLED && is_wide(bytes[0]) {
                            return Ok(());
                        }
                        self.routine(bytes, window)?;
                        resume!();
                        break 'done;
                    }
                    Jump(offset) => {
                        next = next.wrapping_add_signed(offset as isize);
                        if offset < 0 {
                            pay!();
                        }
                        break 'done;
                    }
                };
                set!(bytes[1], result);
            }
            pc = next;
        };

        let at = at!();
        (self.state.pc, self.state.at, self.state.fuel) = (at, at, fuel);
        self.finish(exit, bytes)
    }
}

#[inline(always)]
pub(super) fn scale(value: i32, factor: i32, offset: i32) -> i32 {
    value.wrapping_mul(factor).wrapping_add(offset)
}

/// The remainder of `x div y`, which exists even where the quotient overflows.
#[inline(always)]
fn remainder(x: i32, y: i32) -> Option<i32> {
    (y != 0).then(|| x.wrapping_rem(y))
}

/// The result of a `binary`, if it is one of those that `cardinal`s make common, and does not trap.
#[inline(always)]
fn unsigned(opcode: u8, ty: u8, x: i32, y: i32) -> Option<i32> {
    let (x, y) = (x as u32, y as u32);
    let result = match opcode {
        _ if ty != Type::Unsigned as u8 => None,
        stack::Add::OPCODE => x.checked_add(y),
        stack::Sub::OPCODE => x.checked_sub(y),
        stack::Div::OPCODE => x.checked_div(y),
        stack::Mod::OPCODE | stack::Emod::OPCODE => x.checked_rem(y),
        _ => None,
    };
    Some(result? as i32)
}

/// `div`, `mod` or `emod` where signs make no difference.
#[cfg(feature = "int64")]
#[inline(always)]
fn divide_naturals(opcode: u8, x: i64, y: i64) -> Option<i64> {
    let (x, y) = (u64::try_from(x).ok()?, u64::try_from(y).ok()?);
    let quotient = x.checked_div(y)?;
    Some(if opcode == stack::Div::OPCODE { quotient } else { x - quotient * y } as i64)
}

/// A shift rounds down, so a negative number is first moved up by one less than the divisor.
#[inline(always)]
fn divide_by_power(x: i32, power: u32) -> i32 {
    x.wrapping_add((x >> 31) & !(-1i32).wrapping_shl(power)).wrapping_shr(power)
}
