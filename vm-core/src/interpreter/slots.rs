//! Slot form: the loop that nearly all time is spent in.
//!
//! A slot is a `u8` into a window of 256 cells, so it needs no check. One check of PC covers all of
//! an instruction's operands. Traps and requests leave the loop with an [`Exit`], and what is large
//! is a call on a cold path, so that the loop keeps its few variables in registers.

use core::cell::Cell;
use core::hint::cold_path;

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
use crate::isa::{BYTES, FETCH, MAX_CODE_BYTES, Type, WINDOW, WORDS, cell_of_byte, stack};

/// The instructions of the loop. It runs `yield` and `await` too, since leaving it would double the cost of a switch.
mod slot {
    pub use crate::isa::slot::*;
    #[cfg(feature = "tasks")]
    pub use crate::isa::stack::{Await, Yield};
}

pub(super) type Window = [Cell<i32>; WINDOW];

#[inline(always)]
fn window_at(cells: &[Cell<i32>], address: i32) -> Option<&Window> {
    let start = address as u32 as usize;
    cells.get(start..start.checked_add(WINDOW)?)?.try_into().ok()
}

impl Cpu<'_> {
    /// Runs a `host.s` if its import has a result at once, and says whether it had.
    #[inline(never)]
    fn call_import(&mut self, bytes: &[u8; FETCH], window: &Window) -> bool {
        let (first, index, _, results) = slot::Host::operands(bytes);
        let arguments = &window[usize::from(first)..];
        let Some(result) = self.imports.as_mut().and_then(|it| it.call(index.into(), arguments)) else {
            return false;
        };
        if results != 0 {
            window[usize::from(first)].set(result);
        }
        true
    }

    /// Runs slot-form instructions until something else is needed, or PC is past `last`.
    #[inline(never)]
    pub(super) fn slot_instructions(&mut self, last: usize) -> Step {
        let Some(mut window) = window_at(self.cells, self.state.window) else {
            return Err(self.bad_address(self.state.window));
        };
        let store = self.store;
        // With the length of `code` made from `last`, and no overflow possible, the compiler can see
        // that the loop's one comparison with `last` covers the fetch.
        let last = last.min(MAX_CODE_BYTES);
        let Some(code) = self.program.code.get(..last + FETCH) else { return Ok(()) };
        let mut pc = self.state.pc as usize;
        let mut fuel = self.state.fuel;

        let exit = 'run: loop {
            macro_rules! leave {
                ($exit:expr) => {{
                    cold_path();
                    break 'run $exit;
                }};
            }
            if pc > last {
                leave!(Exit::Pause);
            }
            let Some(bytes) = code.get(pc..).and_then(<[u8]>::first_chunk) else { leave!(Exit::Pause) };
            let mut next: usize;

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
            macro_rules! load {
                ($address:expr) => {{
                    let address: i32 = $address;
                    match store.get(address as u32 as usize) {
                        Some(cell) => cell.get(),
                        None => {
                            cold_path();
                            match self.program.constant(address) {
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
            /// Pays, after the move to `next`, and pauses there if that was more than is left.
            macro_rules! pay {
                ($negative_units:expr) => {{
                    fuel += $negative_units;
                    if fuel < 0 {
                        pc = next;
                        leave!(Exit::Pause);
                    }
                }};
            }
            macro_rules! jump {
                ($offset:expr) => {{
                    let offset = i32::from($offset);
                    next = next.wrapping_add_signed(offset as isize);
                    pay!(offset >> 31);
                }};
            }
            macro_rules! jump_if {
                ($condition:expr, $offset:expr) => {
                    if $condition {
                        jump!($offset)
                    }
                };
            }
            macro_rules! step {
                ($d:expr, $a:expr, $step:expr, $relation:tt, $b:expr, $offset:expr) => {{
                    let (sum, limit) = (add!(get!($a), get!($step)), get!($b));
                    set!($d, sum);
                    jump_if!(sum $relation limit, $offset);
                }};
            }
            macro_rules! take_entry {
                ($index:expr) => {{
                    let entry = next.wrapping_add(($index as usize).wrapping_mul(slot::Jump::SIZE));
                    let Some(&[_, low, high, ..]) = self.program.code.get(entry..) else {
                        leave!(Exit::Rare)
                    };
                    next = (entry + slot::Jump::SIZE)
                        .wrapping_add_signed(i16::from_le_bytes([low, high]).into());
                    pay!(-i32::from(next <= pc));
                }};
            }
            macro_rules! add_to {
                ($d:expr, $address:expr, $amount:expr) => {{
                    let address = $address;
                    let sum = add!(load!(address), $amount);
                    store!(address, sum);
                    set!($d, sum);
                }};
            }
            /// Runs an instruction for tasks, after which the registers may be another task's.
            #[cfg(feature = "tasks")]
            macro_rules! switch {
                ($instruction:expr) => {{
                    cold_path();
                    (self.state.at, self.state.pc, self.state.fuel) = (pc as u32, next as u32, fuel);
                    $instruction?;
                    let Some(its_window) = window_at(self.cells, self.state.window) else { return Ok(()) };
                    (window, next, fuel) = (its_window, self.state.pc as usize, self.state.fuel);
                    pay!(0);
                }};
            }
            /// Has a method do the work, which may trap or use fuel.
            macro_rules! outside {
                ($method:ident($($argument:expr),*)) => {{
                    cold_path();
                    (self.state.at, self.state.fuel) = (pc as u32, fuel);
                    let result = self.$method($($argument),*);
                    fuel = self.state.fuel;
                    match result {
                        Ok(value) => value,
                        Err(_) => leave!(Exit::Trapped),
                    }
                }};
            }
            #[cfg(any(feature = "int64", feature = "double"))]
            macro_rules! get_wide {
                ($low:expr, $high:expr) => {
                    join(get!($low), get!($high))
                };
            }
            /// Sets two slots, or without a value has the instruction done again by the general routine.
            #[cfg(any(feature = "int64", feature = "double"))]
            macro_rules! set_wide {
                ($low:expr, $high:expr, $value:expr) => {{
                    let [low, high] = halves(match $value {
                        Some(value) => value,
                        None => outside!(wide_result(bytes, window)),
                    });
                    set!($high, high);
                    set!($low, low);
                }};
            }
            #[cfg(any(feature = "int64", feature = "double"))]
            macro_rules! load_pair {
                ($low:expr, $high:expr, $address:expr) => {{
                    let address: i32 = $address;
                    let (low, high) = (load!(address), load!(address.wrapping_add(1)));
                    set!($high, high);
                    set!($low, low);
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
                    match window_at(self.cells, address) {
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
                    pay!(-1);
                }};
            }

            dispatch! { slot, bytes, pc, next;
                Move(d, a) => set!(d, get!(a)),
                MoveTwo(d, a, e, b) => {
                    set!(d, get!(a));
                    set!(e, get!(b));
                },
                Set(d, n) => set!(d, n),
                SetSmall(d, n) => set!(d, n.into()),

                Add(d, a, b) => set!(d, add!(get!(a), get!(b))),
                AddImm(d, a, n) => set!(d, add!(get!(a), n)),
                Sub(d, a, b) => set!(d, checked!(Sub, get!(a), get!(b), i32::checked_sub)),
                SubFrom(d, n, a) => set!(d, checked!(Sub, n, get!(a), i32::checked_sub)),
                Mul(d, a, b) => set!(d, mul!(get!(a), get!(b))),
                MulImm(d, a, n) => set!(d, mul!(get!(a), n)),
                MulAdd(d, a, b, c) => set!(d, add!(mul!(get!(a), get!(b)), get!(c))),
                MulImmAdd(d, a, n, c) => set!(d, add!(mul!(get!(a), n), get!(c))),
                MulImmAddImm(d, a, n, m) => set!(d, add!(mul!(get!(a), n), m)),
                Div(d, a, b) => set!(d, checked!(Div, get!(a), get!(b), i32::checked_div)),
                DivImm(d, a, n) => set!(d, checked!(Div, get!(a), n, i32::checked_div)),
                DivPower(d, a, n) => set!(d, divide_by_power(get!(a), n.into())),
                Rem(d, a, b) => set!(d, checked!(Mod, get!(a), get!(b), remainder)),
                RemImm(d, a, n) => set!(d, checked!(Mod, get!(a), n, remainder)),
                Emod(d, a, b) => set!(d, checked!(Emod, get!(a), get!(b), modulo)),
                EmodImm(d, a, n) => set!(d, checked!(Emod, get!(a), n, modulo)),
                Abs(d, a) => set!(d, if get!(a) < 0 { checked!(Sub, 0, get!(a), i32::checked_sub) } else { get!(a) }),

                AddWrap(d, a, b) => set!(d, get!(a).wrapping_add(get!(b))),
                AddWrapImm(d, a, n) => set!(d, get!(a).wrapping_add(n)),
                SubWrap(d, a, b) => set!(d, get!(a).wrapping_sub(get!(b))),
                MulWrap(d, a, b) => set!(d, get!(a).wrapping_mul(get!(b))),
                Scale(d, a, n, m) => set!(d, scale(get!(a), n, m)),
                ScaleAdd(d, a, n, m, c) => set!(d, scale(get!(a), n, m).wrapping_add(get!(c))),
                And(d, a, b) => set!(d, get!(a) & get!(b)),
                AndImm(d, a, n) => set!(d, get!(a) & n),
                Or(d, a, b) => set!(d, get!(a) | get!(b)),
                OrImm(d, a, n) => set!(d, get!(a) | n),
                Xor(d, a, b) => set!(d, get!(a) ^ get!(b)),
                XorImm(d, a, n) => set!(d, get!(a) ^ n),
                Shl(d, a, b) => set!(d, get!(a).wrapping_shl(get!(b) as u32)),
                ShlImm(d, a, n) => set!(d, get!(a).wrapping_shl(n.into())),
                Shr(d, a, b) => set!(d, (get!(a) as u32).wrapping_shr(get!(b) as u32) as i32),
                ShrImm(d, a, n) => set!(d, (get!(a) as u32).wrapping_shr(n.into()) as i32),
                Equal(d, a, b) => set!(d, (get!(a) == get!(b)).into()),
                Less(d, a, b) => set!(d, (get!(a) < get!(b)).into()),
                Binary(d, a, b, opcode, ty) => set!(d, outside!(binary(opcode, ty, get!(a), get!(b)))),
                Unary(d, a, opcode, ty, to) => set!(d, outside!(unary(opcode, ty, to, get!(a)))),

                #[cfg(feature = "real")]
                AddReal(d, a, b) => set!(d, in_reals!(Add, get!(a), +, get!(b))),
                #[cfg(feature = "real")]
                SubReal(d, a, b) => set!(d, in_reals!(Sub, get!(a), -, get!(b))),
                #[cfg(feature = "real")]
                MulReal(d, a, b) => set!(d, in_reals!(Mul, get!(a), *, get!(b))),
                #[cfg(feature = "real")]
                DivReal(d, a, b) => set!(d, in_reals!(Div, get!(a), /, get!(b))),
                #[cfg(feature = "real")]
                MulAddReal(d, a, b, c) => set!(d, in_reals!(Add, get!(c), +, in_reals!(Mul, get!(a), *, get!(b)))),
                #[cfg(feature = "real")]
                MulSubReal(d, a, b, c) => set!(d, in_reals!(Sub, get!(c), -, in_reals!(Mul, get!(a), *, get!(b)))),
                #[cfg(feature = "real")]
                Float(d, a) => set!(d, (get!(a) as f32).to_bits() as i32),

                Check(a, low, high) => if get!(a) < low || get!(a) > high {
                    leave!(Exit::Range(TrapKind::OutOfRange, get!(a), low, high));
                },
                CheckBetween(a, low, high) => if get!(a) < get!(low) || get!(a) > get!(high) {
                    leave!(Exit::Range(TrapKind::OutOfRange, get!(a), get!(low), get!(high)));
                },
                CheckNil(a) => _ = pointer!(a),

                FrameAddress(d, q) => set!(d, self.state.mp.wrapping_add(q)),
                Index(d, i, low, span, n, q) => set!(d, scale(element!(i, low, span), n.into(), q)),
                IndexAt(d, p, i, low, span, n, q) => {
                    set!(d, scale(element!(i, low, span), n.into(), q).wrapping_add(get!(p)))
                },
                LoadGlobal(d, q) => set!(d, load!(q)),
                StoreGlobal(q, a) => store!(q, get!(a)),
                LoadFrame(d, q) => set!(d, load!(self.state.mp.wrapping_add(q))),
                StoreFrame(q, a) => store!(self.state.mp.wrapping_add(q), get!(a)),
                Load(d, p, q) => set!(d, load!(get!(p).wrapping_add(q))),
                Store(p, q, a) => store!(get!(p).wrapping_add(q), get!(a)),
                StoreImm(p, q, n) => store!(get!(p).wrapping_add(q), n.into()),
                LoadSum(d, p, i, q) => set!(d, load!(get!(p).wrapping_add(get!(i)).wrapping_add(q))),
                StoreSum(p, i, q, a) => store!(get!(p).wrapping_add(get!(i)).wrapping_add(q), get!(a)),
                LoadScaled(d, p, i, n, q) => set!(d, load!(scale(get!(i), n.into(), q).wrapping_add(get!(p)))),
                LoadField(d, p, q) => set!(d, load!(pointer!(p).wrapping_add(q.into()))),
                StoreField(p, q, a) => store!(pointer!(p).wrapping_add(q.into()), get!(a)),
                LoadElement(d, i, low, span, q) => set!(d, load!(element!(i, low, span).wrapping_add(q))),
                StoreElement(i, low, span, q, a) => store!(element!(i, low, span).wrapping_add(q), get!(a)),
                StoreElementImm(i, low, span, q, n) => store!(element!(i, low, span).wrapping_add(q), n.into()),
                LoadElementAt(d, p, i, low, span, q) => {
                    set!(d, load!(element!(i, low, span).wrapping_add(q).wrapping_add(get!(p))))
                },
                StoreElementAt(p, i, low, span, q, a) => {
                    store!(element!(i, low, span).wrapping_add(q).wrapping_add(get!(p)), get!(a))
                },
                AddGlobal(d, q, n) => add_to!(d, q, n.into()),
                AddAt(d, p, q, a) => add_to!(d, get!(p).wrapping_add(q), get!(a)),
                AddAtImm(d, p, q, n) => add_to!(d, get!(p).wrapping_add(q), n.into()),
                LoadTable(d, i, q) => {
                    let address = get!(i).wrapping_add(q);
                    let word = self.program.words.get(address.wrapping_sub(WORDS) as u32 as usize);
                    set!(d, if let Some(&word) = word { i32::from_le_bytes(word) } else { load!(address) })
                },
                LoadString(d, i, q) => {
                    let address = get!(i).wrapping_add(q);
                    let byte = self.program.bytes.get(address.wrapping_sub(BYTES) as u32 as usize);
                    set!(d, if let Some(&byte) = byte { byte.into() } else { load!(address) })
                },
                Copy(to, from, count) => {
                    outside!(block(stack::Copy::OPCODE, get!(to), get!(from), get!(count)));
                    pay!(0);
                },
                Fill(to, a, count) => {
                    outside!(block(stack::Fill::OPCODE, get!(to), get!(a), get!(count)));
                    pay!(0);
                },
                New(pointer, count, room) => {
                    self.state.ep = self.state.window.saturating_add(room);
                    outside!(allocate(get!(pointer), get!(count), 0));
                    pay!(0);
                },
                Compare(d, a, b, count) => {
                    set!(d, outside!(block(stack::Cmp::OPCODE, get!(a), get!(b), get!(count))));
                    pay!(0);
                },

                LoadByte(d, p, q) => {
                    let address = get!(p).wrapping_add(q);
                    let Some(byte) = self.byte(store, address) else { leave!(Exit::Address(address)) };
                    set!(d, byte);
                },
                StoreByte(p, q, a) => {
                    let address = get!(p).wrapping_add(q);
                    let Some(cell) = store.get(cell_of_byte(address)) else { leave!(Exit::Address(address)) };
                    set_byte_in(cell, address, get!(a));
                },
                Bytes(d, a, b, count, opcode) => {
                    set!(d, outside!(block(opcode, get!(a), get!(b), get!(count))));
                    pay!(0);
                },

                #[cfg(any(feature = "int64", feature = "double"))]
                Wide(dl, dh, al, ah, bl, bh, opcode, ty, to) => {
                    let result = outside!(wide(opcode, ty, to, get_wide!(al, ah), get_wide!(bl, bh)));
                    set_wide!(dl, dh, Some(result));
                },
                #[cfg(any(feature = "int64", feature = "double"))]
                LoadPair(dl, dh, i, n, q) => load_pair!(dl, dh, scale(get!(i), n.into(), q)),
                #[cfg(any(feature = "int64", feature = "double"))]
                LoadElementPair(dl, dh, i, low, span, n, q) => {
                    load_pair!(dl, dh, scale(element!(i, low, span), n.into(), q))
                },
                #[cfg(any(feature = "int64", feature = "double"))]
                StorePair(i, n, q, al, ah) => {
                    let (address, low, high) = (scale(get!(i), n.into(), q), get!(al), get!(ah));
                    store!(address, low);
                    store!(address.wrapping_add(1), high);
                },
                #[cfg(feature = "int64")]
                Sign(d, a) => set!(d, get!(a) >> 31),
                #[cfg(feature = "int64")]
                AddLong(dl, dh, al, ah, bl, bh) => set_wide!(dl, dh, get_wide!(al, ah).checked_add(get_wide!(bl, bh))),
                #[cfg(feature = "int64")]
                AddLongNarrow(dl, dh, al, ah, b, _) => set_wide!(dl, dh, get_wide!(al, ah).checked_add(get!(b).into())),
                #[cfg(feature = "int64")]
                SubLong(dl, dh, al, ah, bl, bh) => set_wide!(dl, dh, get_wide!(al, ah).checked_sub(get_wide!(bl, bh))),
                #[cfg(feature = "int64")]
                MulLong(dl, dh, al, ah, bl, bh) => set_wide!(dl, dh, get_wide!(al, ah).checked_mul(get_wide!(bl, bh))),
                #[cfg(feature = "int64")]
                MulNarrow(dl, dh, a, b) => set_wide!(dl, dh, Some(i64::from(get!(a)) * i64::from(get!(b)))),
                #[cfg(feature = "int64")]
                MulAddLong(dl, dh, al, ah, b, c, _) => {
                    set_wide!(dl, dh, get_wide!(al, ah).checked_add(i64::from(get!(b)) * i64::from(get!(c))))
                },
                #[cfg(feature = "int64")]
                DivLong(dl, dh, al, ah, bl, bh, opcode, _) => {
                    set_wide!(dl, dh, divide_naturals(opcode, get_wide!(al, ah), get_wide!(bl, bh)))
                },
                #[cfg(feature = "int64")]
                IfLong(al, ah, bl, bh, orders, to) => {
                    let (x, y) = (get_wide!(al, ah), get_wide!(bl, bh));
                    jump_if!(orders >> (u8::from(x >= y) + u8::from(x > y)) & 1 != 0, to)
                },
                #[cfg(feature = "double")]
                AddDouble(dl, dh, al, ah, bl, bh) => {
                    set_wide!(dl, dh, finite_double(get_double!(al, ah) + get_double!(bl, bh)))
                },
                #[cfg(feature = "double")]
                SubDouble(dl, dh, al, ah, bl, bh) => {
                    set_wide!(dl, dh, finite_double(get_double!(al, ah) - get_double!(bl, bh)))
                },
                #[cfg(feature = "double")]
                MulDouble(dl, dh, al, ah, bl, bh) => {
                    set_wide!(dl, dh, finite_double(get_double!(al, ah) * get_double!(bl, bh)))
                },
                #[cfg(feature = "double")]
                DivDouble(dl, dh, al, ah, bl, bh) => {
                    set_wide!(dl, dh, finite_double(get_double!(al, ah) / get_double!(bl, bh)))
                },
                #[cfg(feature = "double")]
                MulAddDouble(dl, dh, al, ah, bl, bh, cl, ch, _) => {
                    // A product that is not finite makes a sum that is not.
                    set_wide!(dl, dh, finite_double(get_double!(al, ah) + get_double!(bl, bh) * get_double!(cl, ch)))
                },
                #[cfg(feature = "double")]
                FloatDouble(dl, dh, a) => set_wide!(dl, dh, Some(f64::from(get!(a)).to_bits() as i64)),
                #[cfg(feature = "double")]
                IfDouble(al, ah, bl, bh, orders, to) => {
                    let order = get_double!(al, ah).partial_cmp(&get_double!(bl, bh));
                    jump_if!(orders >> order.map_or(3, |order| order as i8 + 1) & 1 != 0, to)
                },

                Jump(to) => jump!(to),
                IfEqual(a, b, to) => jump_if!(get!(a) == get!(b), to),
                IfNotEqual(a, b, to) => jump_if!(get!(a) != get!(b), to),
                IfLess(a, b, to) => jump_if!(get!(a) < get!(b), to),
                IfNotLess(a, b, to) => jump_if!(get!(a) >= get!(b), to),
                IfEqualImm(a, n, to) => jump_if!(get!(a) == n, to),
                IfNotEqualImm(a, n, to) => jump_if!(get!(a) != n, to),
                IfLessImm(a, n, to) => jump_if!(get!(a) < n, to),
                IfNotLessImm(a, n, to) => jump_if!(get!(a) >= n, to),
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
                ForUp(a, b, to) => if get!(a) < get!(b) {
                    set!(a, get!(a) + 1);
                    jump!(to);
                },
                ForUpImm(a, n, to) => if get!(a) < n {
                    set!(a, get!(a) + 1);
                    jump!(to);
                },
                ForDown(a, b, to) => if get!(a) > get!(b) {
                    set!(a, get!(a) - 1);
                    jump!(to);
                },
                ForDownImm(a, n, to) => if get!(a) > n {
                    set!(a, get!(a) - 1);
                    jump!(to);
                },
                StepIfLess(d, a, step, b, to) => step!(d, a, step, <, b, to),
                StepIfNotLess(d, a, step, b, to) => step!(d, a, step, >=, b, to),
                StepIfAtMost(d, a, step, b, to) => step!(d, a, step, <=, b, to),
                StepIfGreater(d, a, step, b, to) => step!(d, a, step, >, b, to),
                Switch(a, low, high) => match low <= get!(a) && get!(a) <= high {
                    true => take_entry!(get!(a).wrapping_sub(low) as u32),
                    false => leave!(Exit::Range(TrapKind::NoCase, get!(a), low, high)),
                },
                SwitchOr(a, low, count) => take_entry!((get!(a).wrapping_sub(low) as u32).min(count.into())),

                Enter(needed) => if self.state.mp.saturating_add(needed) > self.state.limit {
                    leave!(Exit::Rare);
                },
                Call(frame, needed, target) => {
                    let room = call!(frame);
                    next = target as usize;
                    if i32::from(needed) > room {
                        cold_path();
                        next = next.wrapping_sub(slot::Enter::SIZE);
                    }
                    pay!(-1);
                },
                CallIndirect(frame, a) => {
                    let target = get!(a);
                    _ = call!(frame);
                    next = target as u32 as usize;
                    pay!(-1);
                },
                Return() => ret!(0),
                ReturnValue(a) => {
                    set!(RESULT, get!(a));
                    ret!(1);
                },
                ReturnSum(a, b) => {
                    set!(RESULT, add!(get!(a), get!(b)));
                    ret!(1);
                },
                Host(_, _, _, _) => {
                    cold_path();
                    if !self.call_import(bytes, window) {
                        leave!(Exit::Rare);
                    }
                },
                #[cfg(feature = "tasks")]
                Yield() => if self.state.has_turn() {
                    switch!(self.end_turn(crate::format::task::waits::TURN));
                },
                #[cfg(feature = "tasks")]
                Await() => switch!(self.test_condition()),
                Top(end) => self.state.sp = self.state.window + i32::from(end) - 1,
                WindowFrame(q) => self.state.window = move_window!(self.state.mp.wrapping_add(q)),
                WindowTop(q) => self.state.window = move_window!(self.state.sp.wrapping_add(q)),
                // Most entries of the table lead here. Unless that is marked cold, the compiler takes
                // the instructions for rare, and keeps the window on the native stack.
                _ => leave!(Exit::Rare),
            }
            pc = next;
        };

        (self.state.pc, self.state.fuel) = (pc as u32, fuel);
        if let Exit::Pause = exit {
            return Ok(());
        }
        self.state.at = pc as u32;
        self.finish(exit)
    }
}

#[inline(always)]
fn scale(value: i32, factor: i32, offset: i32) -> i32 {
    value.wrapping_mul(factor).wrapping_add(offset)
}

/// The remainder of `x div y`, which exists even where the quotient overflows.
#[inline(always)]
fn remainder(x: i32, y: i32) -> Option<i32> {
    (y != 0).then(|| x.wrapping_rem(y))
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
