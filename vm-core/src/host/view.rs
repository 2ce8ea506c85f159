//! Checked views of a script's data, where it lies.

use core::cell::Cell;
use core::fmt;

use super::scalar::{Domain, Scalar};
use crate::interface::Type;
use crate::isa::{BYTES, WORDS};
use crate::{Error, FromScript, Name, Program, ToScript, Value};

/// A run of cells: in STORE, or among the image's constants.
#[derive(Clone, Copy)]
pub(crate) enum Cells<'a> {
    Shared(&'a [i32]),
    Store(&'a [Cell<i32>]),
    Words(&'a [[u8; 4]]),
    Bytes(&'a [u8]),
}

impl<'a> Cells<'a> {
    pub fn store(cells: &'a mut [i32]) -> Self {
        Self::Store(Cell::from_mut(cells).as_slice_of_cells())
    }

    /// The constants that an address lies among, if any, and its offset there.
    pub fn constants(program: &Program<'a>, address: i32) -> Option<(Self, usize)> {
        match address {
            BYTES.. => Some((Self::Bytes(program.bytes), (address - BYTES) as usize)),
            WORDS.. => Some((Self::Words(program.words), (address - WORDS) as usize)),
            _ => None,
        }
    }

    #[inline(never)]
    fn part(self, start: usize, count: usize) -> Option<Self> {
        let range = start..start.checked_add(count)?;
        Some(match self {
            Self::Shared(cells) => Self::Shared(cells.get(range)?),
            Self::Store(cells) => Self::Store(cells.get(range)?),
            Self::Words(words) => Self::Words(words.get(range)?),
            Self::Bytes(bytes) => Self::Bytes(bytes.get(range)?),
        })
    }

    #[inline(never)]
    pub fn get(self, index: usize) -> i32 {
        let cell = match self {
            Self::Shared(cells) => cells.get(index).copied(),
            Self::Store(cells) => cells.get(index).map(Cell::get),
            Self::Words(words) => words.get(index).map(|&word| i32::from_le_bytes(word)),
            Self::Bytes(bytes) => bytes.get(index).map(|&byte| byte.into()),
        };
        cell.unwrap_or(0)
    }
}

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
    cells: Cells<'a>,
    access: Access,
}

impl<'a> View<'a> {
    /// The view of a `ty` at `start` among `cells`.
    #[inline(never)]
    pub(crate) fn new(
        name: &'a str,
        ty: Type<'a>,
        cells: Cells<'a>,
        start: usize,
        access: Access,
    ) -> Result<Self, Error> {
        let count = match ty {
            // A string that is only read may be a literal, or a variable of less capacity.
            Type::String { capacity } if access == Access::Read => {
                1 + cells.get(start).clamp(0, capacity.into()) as usize
            }
            _ => ty.cells(),
        };
        // An empty array may have any address.
        match cells.part(if count == 0 { 0 } else { start }, count) {
            Some(cells) => Ok(Self { name, ty, cells, access }),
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
        match self.ty {
            Type::String { capacity } => self.cells.get(0).clamp(0, capacity.into()) as usize,
            _ => self.ty.parts(),
        }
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
        let field = field.ok_or_else(|| self.no_such_part())?;
        self.inner(field.ty, field.offset as usize)
    }

    /// A view of a part, whose type and offset are among those of [`Self::ty`].
    #[doc(hidden)]
    pub fn inner(&self, ty: Type<'a>, offset: usize) -> Result<Self, Error> {
        Self::new(self.name, ty, self.cells, offset, self.access)
    }

    /// As [`Self::at`], but a string has all its capacity.
    pub(crate) fn part(&self, position: usize) -> Result<Self, Error> {
        let (ty, offset) = self.ty.part(position).ok_or_else(|| self.no_such_part())?;
        self.inner(ty, offset)
    }

    /// Checks that it has `found` parts, or if it is a string that is `written`, gives it that many.
    pub(crate) fn expect_len(&self, found: usize, written: bool) -> Result<(), Error> {
        let declared = match self.ty {
            Type::String { capacity } if written && found <= capacity.into() => {
                return self.put(found as i32);
            }
            Type::String { capacity } if written => capacity.into(),
            _ if self.ty.is_scalar() => return Err(self.wrong_type()),
            _ => self.len(),
        };
        match found == declared {
            true => Ok(()),
            false => Err(Error::WrongLength { name: Name::new(self.name), found, declared }),
        }
    }

    /// The cells, each of which must be a part.
    pub(crate) fn part_cells(&self) -> impl ExactSizeIterator<Item = i32> + Clone + use<'a> {
        let (cells, first) = (self.cells, usize::from(matches!(self.ty, Type::String { .. })));
        (first..first + self.len()).map(move |index| cells.get(index))
    }

    /// The scalar, if it is among those of a host's type.
    #[inline(never)]
    pub(crate) fn scalar_within(&self, host: &Domain) -> Result<i32, Error> {
        let scalar = Domain::of(&self.ty).scalar(self.cells.get(0));
        host.cell(scalar).ok_or_else(|| host.refusal(scalar, self.name))
    }

    pub(crate) fn value(&self) -> Result<Value, Error> {
        Value::from_cell(&self.ty, self.cells.get(0)).ok_or_else(|| self.wrong_type())
    }

    #[inline(never)]
    pub(crate) fn put_scalar(&self, scalar: Scalar) -> Result<(), Error> {
        let domain = Domain::of(&self.ty);
        self.put(domain.cell(scalar).ok_or_else(|| domain.refusal(scalar, self.name))?)
    }

    fn put(&self, value: i32) -> Result<(), Error> {
        match (self.access, self.cells) {
            (Access::Write, Cells::Store([cell, ..])) => cell.set(value),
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
