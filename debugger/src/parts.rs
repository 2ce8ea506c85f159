//! The parts of a value: elements, fields, and what a pointer leads to.

use pmachine_assembler::pcode::symbols::{Field, Form, TypeNumber, Variant};

use crate::datum::{Datum, Kind};
use crate::place::{Held, Place, Value, length_places};
use crate::{Inspector, Origin, Outcome, Variable};

/// What a value is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// An ordinal, a number, a routine or `nil`.
    Scalar,
    /// A string or a set, or what cannot be shown.
    Whole,
    /// A pointer that leads somewhere.
    Pointer,
    /// A record.
    Record,
    /// An array of so many elements.
    Array(usize),
}

/// An array as it is now.
pub struct Array {
    pub index: Kind,
    pub low: i64,
    pub high: i64,
    pub element: TypeNumber,
    /// From one element to the next.
    pub stride: i64,
}

impl Array {
    pub fn len(&self) -> i64 {
        self.high.saturating_sub(self.low).saturating_add(1).max(0)
    }
}

impl<'a> Inspector<'a> {
    pub(crate) fn array(&self, place: &Place) -> Option<Array> {
        let (debugger, size) = (self.debugger, |ty| i64::from(self.debugger.ty(ty).size));
        let (index, (low, high), element, stride) = match debugger.ty(place.ty).form {
            Form::Array(index, element) => {
                let (kind, low, high) = debugger.ordinal(index)?;
                (kind, (low as i64, high as i64), element, size(element))
            }
            Form::Open(element) => (Kind::Integer, *place.bounds.first()?, element, size(element)),
            Form::Described(index, element) => {
                let (&first, rest) = place.bounds.split_first()?;
                let innermost = size(self.rows(place.ty).last()?);
                let stride = rest
                    .iter()
                    .fold(innermost, |size, (low, high)| size.saturating_mul((high - low + 1).max(0)));
                (debugger.ordinal(index)?.0, first, element, stride)
            }
            _ => return None,
        };
        Some(Array { index, low, high, element, stride })
    }

    /// The length of an array of characters.
    pub(crate) fn characters(&self, place: &Place) -> Option<i64> {
        let array = self.array(place)?;
        matches!(self.debugger.ordinal(array.element), Some((Kind::Char, ..))).then(|| array.len())
    }

    fn nth(&self, place: &Place, array: &Array, position: i64) -> Place {
        let bounds = place.bounds.get(1..).unwrap_or_default().into();
        Place { bounds, ..place.at(self.debugger, position.wrapping_mul(array.stride), array.element) }
    }

    /// `whole[index]`.
    ///
    /// # Errors
    /// There is no such element.
    pub fn index(&self, whole: &Value, index: &Value) -> Outcome<Value> {
        self.element(whole, &self.read(index)?)
    }

    pub(crate) fn element(&self, whole: &Value, index: &Datum) -> Outcome<Value> {
        let position = |kind: Kind, low: i64, high: i64| match *index {
            Datum::Ordinal(given, at) if given == kind && (low.into()..=high.into()).contains(&at) => {
                Ok((at - i128::from(low)) as i64)
            }
            _ => {
                let [low, high] =
                    [low, high].map(|bound| self.datum_text(&Datum::Ordinal(kind, bound.into())));
                Err(format!("the index {} is not in {low}..{high}", self.datum_text(index)))
            }
        };
        if let Held::Place(place) = &whole.0 {
            if let Some(array) = self.array(place) {
                return Ok(self.nth(place, &array, position(array.index, array.low, array.high)?).into());
            } else if let Form::String(capacity) = self.debugger.ty(place.ty).form {
                let distance = match length_places(capacity) {
                    // The character at 0 is the length.
                    1 => position(Kind::Integer, 0, capacity.into())?,
                    places => places + position(Kind::Integer, 1, capacity.into())?,
                };
                return Ok(place.at(self.debugger, distance, self.debugger.cell_type + 1).into());
            }
        }
        match self.read(whole)? {
            Datum::Text(text) => Ok(Datum::Ordinal(
                Kind::Char,
                text[position(Kind::Integer, 1, text.len() as i64)? as usize].into(),
            )
            .into()),
            other => Err(format!("{} has no elements", other.sort())),
        }
    }

    fn record<'v>(&self, whole: &'v Value) -> Option<(&'v Place, &'a [Field], &'a [Variant])> {
        let Held::Place(place) = &whole.0 else { return None };
        let Form::Record(fields, variants) = &self.debugger.ty(place.ty).form else { return None };
        Some((place, fields, variants))
    }

    fn place_of(&self, record: &Place, field: &Field) -> Place {
        record.clone().bytes_if(field.in_bytes).at(self.debugger, field.offset.into(), field.ty)
    }

    /// `whole.name`, also of a variant that is not the present one.
    pub(crate) fn field(&self, whole: &Value, name: &str) -> Option<Value> {
        let (place, fields, _) = self.record(whole)?;
        Some(self.place_of(place, fields.iter().find(|field| field.name.eq_ignore_ascii_case(name))?).into())
    }

    /// `pointer^`.
    pub(crate) fn pointee(&self, pointer: &Value) -> Outcome<Value> {
        match self.read(pointer)? {
            Datum::Pointer(_, 0) => Err("the pointer is nil".into()),
            Datum::Pointer(Some(domain), address) => Ok(self.settled(Place::new(domain, address))?.into()),
            other => Err(format!("`^` needs a pointer, not {}", other.sort())),
        }
    }

    /// What a value is made of.
    pub fn shape(&self, value: &Value) -> Shape {
        match &value.0 {
            Held::Place(place) if let Some(array) = self.array(place) => Shape::Array(array.len() as usize),
            _ if self.record(value).is_some() => Shape::Record,
            _ => match self.read(value) {
                Ok(Datum::Pointer(Some(_), address)) if address != 0 => Shape::Pointer,
                Ok(Datum::Text(_) | Datum::Set(..)) | Err(_) => Shape::Whole,
                Ok(_) => Shape::Scalar,
            },
        }
    }

    /// Up to `count` of the parts of a value, from the one at `start`. A record has the fields of its present variants,
    /// and a pointer to a record has those too.
    pub fn parts(&self, whole: &Value, start: usize, count: usize) -> Vec<Variable> {
        if let Held::Place(place) = &whole.0
            && let Some(array) = self.array(place)
        {
            let element = |position: i64| {
                let index = Datum::Ordinal(array.index, i128::from(array.low) + i128::from(position));
                let name = format!("[{}]", self.datum_text(&index));
                Variable {
                    path: name.clone(),
                    name,
                    origin: Origin::Part,
                    value: self.nth(place, &array, position).into(),
                }
            };
            return (start.min(i64::MAX as usize) as i64..array.len()).take(count).map(element).collect();
        }
        let parts = match self.pointee(whole) {
            Ok(record) if self.record(&record).is_some() => self.fields(&record, "^."),
            Ok(value) => vec![Variable { name: "^".into(), path: "^".into(), origin: Origin::Part, value }],
            Err(_) => self.fields(whole, "."),
        };
        parts.into_iter().skip(start).take(count).collect()
    }

    pub(crate) fn fields(&self, whole: &Value, before: &str) -> Vec<Variable> {
        let Some((place, fields, variants)) = self.record(whole) else { return Vec::new() };
        let (mut is_present, mut parts) = (Vec::<bool>::new(), Vec::new());
        for field in fields {
            let holds = |&Variant { tag, ref labels }: &Variant| {
                let tag = fields.get(tag as usize).filter(|_| is_present.get(tag as usize) == Some(&true));
                matches!(tag.map(|tag| self.read(&self.place_of(place, tag).into())), Some(Ok(Datum::Ordinal(_, value)))
                    if labels.iter().any(|&(low, high)| (low.into()..=high.into()).contains(&value)))
            };
            let exists = field.variant.and_then(|number| variants.get(number as usize)).is_none_or(holds);
            is_present.push(exists);
            parts.extend(exists.then(|| Variable {
                name: field.name.clone(),
                path: format!("{before}{}", field.name),
                origin: Origin::Part,
                value: self.place_of(place, field).into(),
            }));
        }
        parts
    }
}
