//! Checked views of a script's data, where it lies.

use core::fmt;

use super::place::{Cells, Place};
use super::scalar::{Domain, Scalar};
use crate::interface::{Field, Packed, Type};
use crate::{Error, FromScript, Name, ToScript, Value};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Access {
    Read,
    /// Writes are checked but not made, so that a value that is refused changes nothing.
    Trial,
    Write,
}

/// A variable, argument or result of any type, where it lies in STORE or in the image.
///
/// Nothing is copied, every access is checked against the declared type, and none can reach other cells.
///
#[doc = example!()]
/// machine.variable("history")?.at(2)?.set(7)?;
/// assert_eq!(machine.get::<[i32; 3]>("history")?, [0, 0, 7]);
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone)]
pub struct View<'a> {
    name: &'a str,
    ty: Type<'a>,
    place: Place<'a>,
    access: Access,
}

impl<'a> View<'a> {
    /// The view of a `ty` at a place, which it cuts down to the cells of that value.
    #[inline(never)]
    pub(crate) fn new(name: &'a str, ty: Type<'a>, place: Place<'a>, access: Access) -> Result<Self, Error> {
        let size = match ty.length_places() {
            // A string that is only read may be a literal, or a variable of less capacity.
            places @ 1.. if access == Access::Read => places + place.string_length(&ty),
            _ => ty.size(),
        };
        // An empty array may have any address.
        let (first, shift, _) = if size == 0 { (0, 0, 0) } else { place.bits(0) };
        let start = shift as usize / 8;
        match place.cells.part(first, place.packed.cells(size.saturating_add(start))) {
            Some(cells) => Ok(Self { name, ty, place: Place { cells, start, ..place }, access }),
            None => Err(Error::BadAddress { name: Name::new(name) }),
        }
    }

    /// Its declared type. An open array appears as an array from 0, with the length that it has.
    ///
    #[doc = example!()]
    /// assert!(matches!(machine.variable("limit")?.ty(), Type::Integer { low: 0, high: 100 }));
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn ty(&self) -> &Type<'a> {
        &self.ty
    }

    /// Reads it as a `T`.
    ///
    #[doc = example!()]
    /// assert_eq!(machine.variable("last")?.get::<(u8, i32)>()?, (0, 0));
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// It is not a `T`, or its value does not fit one.
    pub fn get<T: FromScript>(&self) -> Result<T, Error> {
        T::read(self)
    }

    /// Writes it: wholly, or not at all.
    ///
    #[doc = example!()]
    /// let name = machine.variable("name")?;
    /// assert!(name.set("far too long").is_err());
    /// name.set("fan")?;
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// The value is not of the declared type and range, or the view may only be read.
    pub fn set(&self, value: impl ToScript) -> Result<(), Error> {
        if self.access == Access::Write && value.scalar().is_none() {
            value.write(&self.dry())?;
        }
        value.write(self)
    }

    /// The same view, but [`Self::set`] only checks a value, and stores nothing.
    ///
    #[doc = example!()]
    /// let limit = machine.variable("limit")?;
    /// assert!(limit.dry().set(7).is_ok() && limit.dry().set(101).is_err());
    /// assert_ne!(limit.get::<i32>()?, 7);
    /// # Ok::<(), RunError>(())
    /// ```
    #[must_use]
    pub fn dry(&self) -> Self {
        let access = if self.access == Access::Write { Access::Trial } else { self.access };
        Self { access, ..self.clone() }
    }

    /// The characters of a string, the elements of an array, or the fields of a record. A scalar has none.
    ///
    #[doc = example!()]
    /// assert_eq!(machine.variable("history")?.len(), 3);
    /// assert!(!machine.variable("name")?.is_empty());
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn len(&self) -> usize {
        if self.ty.length_places() > 0 { self.place.string_length(&self.ty) } else { self.ty.parts() }
    }

    /// Whether [`Self::len`] is 0.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The character, element or field at a position. The first is at 0, whatever the array's bounds.
    ///
    #[doc = example!()]
    /// assert_eq!(machine.variable("name")?.at(0)?.get::<char>()?, 'p');
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// The position is not below [`Self::len`].
    pub fn at(&self, position: usize) -> Result<Self, Error> {
        if position < self.len() { self.part(position) } else { Err(self.no_such_part()) }
    }

    /// The field of a record with this name, in any letter case.
    ///
    #[doc = example!()]
    /// machine.variable("last")?.field("level")?.set(-4)?;
    /// assert_eq!(machine.get::<(u8, i32)>("last")?, (0, -4));
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// It has no such field.
    pub fn field(&self, name: &str) -> Result<Self, Error> {
        let Type::Record { mut fields, .. } = self.ty.clone() else { return Err(self.wrong_type()) };
        let field = fields.find(|field| field.name.eq_ignore_ascii_case(name));
        self.inner(field.ok_or_else(|| self.no_such_part())?)
    }

    /// A view of one of the fields of [`Self::ty`].
    #[doc(hidden)]
    pub fn inner(&self, Field { offset, packed, ty, .. }: Field<'a>) -> Result<Self, Error> {
        let start = self.place.start.saturating_add(packed.address(offset as usize));
        let packed = Packed(packed.0 | self.place.packed.0);
        Self::new(self.name, ty, Place { start, packed, ..self.place }, self.access)
    }

    /// As [`Self::at`], but a string has all its capacity.
    pub(crate) fn part(&self, position: usize) -> Result<Self, Error> {
        self.inner(self.ty.part(position).ok_or_else(|| self.no_such_part())?)
    }

    /// Checks that it has `found` parts, or if it is a string that is `written`, gives it that many.
    pub(crate) fn expect_len(&self, found: usize, written: bool) -> Result<(), Error> {
        let declared = match self.ty.length_places() {
            places @ 1.. if written && found <= self.ty.parts() => {
                return (0..places)
                    .try_for_each(|place| self.put(place, (found >> (8 * place) & 0xff) as i32));
            }
            1.. if written => self.ty.parts(),
            _ if self.ty.is_single() => return Err(self.wrong_type()),
            _ => self.len(),
        };
        match found == declared {
            true => Ok(()),
            false => Err(Error::WrongLength { name: Name::new(self.name), found, declared }),
        }
    }

    /// The values of its parts, which must be scalars.
    pub(crate) fn part_cells(&self) -> impl ExactSizeIterator<Item = i32> + Clone + use<'a> {
        let (place, first) = (self.place, self.ty.length_places());
        (first..first + self.len()).map(move |index| place.get(index))
    }

    /// The scalar, if it is among those of a host's type.
    #[inline(never)]
    pub(crate) fn scalar_within(&self, host: &Domain) -> Result<i32, Error> {
        let scalar = match self.ty.is_wide() {
            true => self.narrowed()?,
            false => Domain::of(&self.ty).scalar(self.cell(0)),
        };
        host.cell(scalar).ok_or_else(|| host.refusal(scalar, self.name))
    }

    pub(crate) fn value(&self) -> Result<Value, Error> {
        let value = Value::from_cell(&self.ty, self.cell(0)).or_else(|| self.wide_value());
        value.ok_or_else(|| self.wrong_type())
    }

    pub(super) fn name(&self) -> &'a str {
        self.name
    }

    pub(super) fn cell(&self, index: usize) -> i32 {
        self.place.get(index)
    }

    #[inline(never)]
    pub(crate) fn put_scalar(&self, scalar: Scalar) -> Result<(), Error> {
        let domain = Domain::of(&self.ty);
        self.put(0, domain.cell(scalar).ok_or_else(|| domain.refusal(scalar, self.name))?)
    }

    #[inline(never)]
    pub(super) fn put(&self, index: usize, value: i32) -> Result<(), Error> {
        let (cell, shift, mask) = self.place.bits(index);
        match (self.access, self.place.cells) {
            (Access::Write, Cells::Store(cells)) if let Some(cell) = cells.get(cell) => {
                cell.set(cell.get() ^ ((cell.get() ^ value << shift) & (mask << shift) as i32))
            }
            (Access::Trial, _) => {}
            _ => return Err(Error::ReadOnly { name: Name::new(self.name) }),
        }
        Ok(())
    }

    #[doc(hidden)]
    pub fn wrong_type(&self) -> Error {
        Error::WrongType { name: Name::new(self.name) }
    }

    fn no_such_part(&self) -> Error {
        Error::NoSuchPart { name: Name::new(self.name) }
    }
}

impl fmt::Debug for View<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("View").field("name", &self.name).field("ty", &self.ty).finish()
    }
}
