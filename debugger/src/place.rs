//! Where a value lies, and reading it from there.

use std::rc::Rc;

use pmachine_assembler::pcode::symbols::{Form, TypeNumber};
use pmachine_core::isa::{byte_address, cell_of_byte, lane_shift};

use crate::datum::{Datum, Kind, merged};
use crate::{Debugger, Inspector, Outcome};

/// The cells of the book's descriptor: the fictitious start, what was subtracted to make it, and the first bound.
const DESCRIPTOR: [i32; 3] = [0, 2, 3];

/// No type has more dimensions.
const MAX_RANK: usize = 256;

/// No set or array of characters is read whole that has more cells or characters.
const MAX_READ: i64 = 1 << 20;

/// A variable or a part of one, or the value of an expression. It holds until the machine next runs.
#[derive(Clone, Debug)]
pub struct Value(pub(crate) Held);

#[derive(Clone, Debug)]
pub enum Held {
    Place(Place),
    Datum(Datum),
    /// Why it cannot be reached.
    Lost(TypeNumber, String),
}

impl From<Datum> for Value {
    fn from(datum: Datum) -> Self {
        Self(Held::Datum(datum))
    }
}

impl From<Place> for Value {
    fn from(place: Place) -> Self {
        Self(Held::Place(place))
    }
}

#[derive(Clone, Debug)]
pub struct Place {
    pub ty: TypeNumber,
    /// A byte address if `in_bytes`, and then a scalar is one byte.
    pub address: i32,
    pub in_bytes: bool,
    /// The bounds of each dimension that are known only at run time.
    pub bounds: Vec<(i64, i64)>,
    /// The cells of a constant that is not in the machine. Each is also one byte.
    pub literal: Option<Rc<[i32]>>,
}

impl Place {
    pub fn new(ty: TypeNumber, address: i32) -> Self {
        Self { ty, address, in_bytes: false, bounds: Vec::new(), literal: None }
    }

    /// The same place by its byte address, if that is `wanted`.
    pub fn bytes_if(mut self, wanted: bool) -> Self {
        if wanted && !std::mem::replace(&mut self.in_bytes, true) && self.literal.is_none() {
            self.address = byte_address(self.address);
        }
        self
    }

    /// What lies so many cells or bytes further on.
    pub fn at(&self, debugger: &Debugger, distance: i64, ty: TypeNumber) -> Self {
        let address = self.address.wrapping_add(distance as i32);
        Self { ty, address, bounds: Vec::new(), ..self.clone() }.bytes_if(debugger.ty(ty).is_packed)
    }
}

impl Debugger {
    /// The kind and the values of an ordinal type, or of an integer of two cells.
    pub(crate) fn ordinal(&self, ty: TypeNumber) -> Option<(Kind, i128, i128)> {
        let (host, values) = match self.ty(ty).form {
            Form::Subrange(host, low, high) => (host, Some((low, high))),
            _ => (ty, None),
        };
        let bits = if self.ty(host).size == 2 { 64 } else { 32 };
        let (kind, low, high) = match &self.ty(host).form {
            Form::Integer => (Kind::Integer, -1 << (bits - 1), (1 << (bits - 1)) - 1),
            Form::Unsigned => (Kind::Integer, 0, (1 << bits) - 1),
            Form::Boolean => (Kind::Boolean, 0, 1),
            Form::Char => (Kind::Char, 0, 255),
            Form::Enumeration(names) => (Kind::Enumeration(host), 0, names.len() as i128 - 1),
            _ => return None,
        };
        Some(values.map_or((kind, low, high), |(first, last)| {
            (kind, first.clamp(low, high.max(low)), last.clamp(low, high.max(low)))
        }))
    }
}

/// How many places the length of a string takes.
pub fn length_places(capacity: u16) -> i64 {
    if capacity > 255 { 2 } else { 1 }
}

impl Inspector<'_> {
    /// A cell of STORE, or a constant.
    pub(crate) fn cell_at(&self, address: i32) -> Option<i32> {
        self.machine
            .store()
            .get(address as u32 as usize)
            .copied()
            .or_else(|| self.machine.program()?.constant(address))
    }

    /// The cell or byte that lies so far into a place.
    pub(crate) fn unit(&self, place: &Place, distance: i64) -> Outcome<i32> {
        let address = place.address.wrapping_add(distance as i32);
        let byte = || match self.machine.store().get(cell_of_byte(address)) {
            Some(cell) => Some(cell >> lane_shift(address) & 0xff),
            None => self.machine.program()?.constants_from(address).first().map(|&byte| byte.into()),
        };
        let unit = match &place.literal {
            Some(cells) => cells.get(address as usize).copied(),
            None if place.in_bytes => byte(),
            None => self.cell_at(address),
        };
        unit.ok_or_else(|| {
            format!("the address {} is outside STORE", if place.in_bytes { address >> 2 } else { address })
        })
    }

    /// A place as its type wants it. For an array whose bounds vary, that is the array that its cells describe.
    pub(crate) fn settled(&self, place: Place) -> Outcome<Place> {
        let (ty, cell) = (self.debugger.ty(place.ty), |at: i32| self.unit(&place, at.into()));
        let (address, bounds) = match ty.form {
            Form::Open(_) => (cell(0)?, vec![(0, i64::from(cell(1)?) - 1)]),
            Form::Described(..) => {
                let ([start, subtracted, first], rank) = (DESCRIPTOR, self.rows(place.ty).count() as i32);
                let bounds = (0..rank)
                    .map(|row| Ok((cell(first + 2 * row)?.into(), cell(first + 2 * row + 1)?.into())));
                (cell(start)?.wrapping_add(cell(subtracted)?), bounds.collect::<Outcome<_>>()?)
            }
            _ => return Ok(place.bytes_if(ty.is_packed)),
        };
        Ok(Place { address, bounds, in_bytes: ty.is_packed, ..Place::new(place.ty, 0) })
    }

    /// For each dimension of an array with a descriptor, the type of what is in it.
    pub(crate) fn rows(&self, ty: TypeNumber) -> impl Iterator<Item = TypeNumber> {
        let inner = |ty| {
            if let Form::Described(_, element) = self.debugger.ty(ty).form { Some(element) } else { None }
        };
        std::iter::successors(inner(ty), move |&row| inner(row)).take(MAX_RANK)
    }

    /// What a value is now.
    ///
    /// # Errors
    /// It is a record or the like, or lies outside the machine.
    pub fn read(&self, value: &Value) -> Outcome<Datum> {
        match &value.0 {
            Held::Place(place) => self.read_place(place),
            Held::Datum(datum) => Ok(datum.clone()),
            Held::Lost(_, cause) => Err(cause.clone()),
        }
    }

    fn read_place(&self, place: &Place) -> Outcome<Datum> {
        let (ty, unit) = (self.debugger.ty(place.ty), |distance| self.unit(place, distance));
        let wide = || unit(1).and_then(|high| Ok(u64::from(high as u32) << 32 | u64::from(unit(0)? as u32)));
        let bytes = |from: i64, count: i64| {
            (from..from + count).map(|at| Ok(unit(at)? as u8)).collect::<Outcome<_>>()
        };
        if let Some((kind, _, high)) = self.debugger.ordinal(place.ty) {
            let number = match ty.size {
                2 if high > i64::MAX.into() => wide()?.into(),
                2 => (wide()? as i64).into(),
                _ if high > i32::MAX.into() => (unit(0)? as u32).into(),
                _ => unit(0)?.into(),
            };
            return Ok(Datum::Ordinal(kind, number));
        }
        Ok(match &ty.form {
            Form::Real if ty.size == 2 => Datum::Real(f64::from_bits(wide()?), true),
            Form::Real => Datum::Real(f32::from_bits(unit(0)? as u32).into(), false),
            Form::Pointer(domain) => Datum::Pointer(Some(*domain), unit(0)?),
            Form::Routine(members) => {
                let number = unit(0)?;
                let name = members.iter().find(|member| member.0 == number).map(|member| member.1.clone());
                Datum::Routine((number != 0).then(|| name.unwrap_or(number.to_string())))
            }
            Form::Code => {
                let address = unit(0)?;
                let offset = self.machine.program().and_then(|program| program.code_offset(address));
                let name = offset.and_then(|offset| self.debugger.info.procedure(offset));
                Datum::Routine(Some(name.map_or(address.to_string(), String::from)))
            }
            &Form::String(capacity) => {
                let start = length_places(capacity);
                let length = bytes(0, start)
                    .map(|length: Vec<u8>| length.iter().rfold(0, |sum, &byte| sum << 8 | i64::from(byte)))?;
                Datum::Text(bytes(start, length.min(capacity.into()))?)
            }
            Form::Set(base) if i64::from(ty.size) <= MAX_READ => {
                let mut members = Vec::new();
                for at in 0..i64::from(ty.size) {
                    let cell = unit(at)?;
                    let bits =
                        (0..32).filter(|bit| cell >> bit & 1 != 0).map(|bit| i128::from(32 * at + bit));
                    members.extend(bits.map(|member| (member, member)));
                }
                Datum::Set(self.debugger.ordinal(*base).map(|(kind, ..)| kind), merged(members))
            }
            _ => match self.characters(place).filter(|&count| count <= MAX_READ) {
                Some(count) => Datum::Text(bytes(0, count)?),
                None => return Err(format!("a value of type `{}` cannot be used whole", ty.name)),
            },
        })
    }

    /// The address of a variable's first cell in STORE, and how many cells it touches.
    pub fn cells(&self, value: &Value) -> Option<(usize, usize)> {
        let Held::Place(place @ Place { literal: None, .. }) = &value.0 else { return None };
        let size = self
            .array(place)
            .map_or(self.debugger.ty(place.ty).size.into(), |it| it.len().saturating_mul(it.stride));
        let (start, size) = (place.address as u32 as usize, usize::try_from(size).ok()?);
        let (first, end) = if place.in_bytes {
            (start / 4, start.checked_add(size)?.div_ceil(4))
        } else {
            (start, start.checked_add(size)?)
        };
        (end <= self.machine.store().len()).then_some((first, end - first))
    }
}
