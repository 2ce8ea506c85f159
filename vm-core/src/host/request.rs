//! The import that a script waits for: its arguments, and the answer to it.

use core::cell::Cell;

use super::place::{Cells, Place};
use super::scalar::Domain;
use super::view::Access;
use crate::interface::{Import, Packed, Type};
use crate::state::{State, Status};
use crate::{Error, Machine, Name, Program, ToScript, TrapKind, View};

/// A call of an import, with its arguments on the stack.
pub struct Request<'a> {
    program: &'a Program<'a>,
    store: &'a [Cell<i32>],
    /// The address of the first argument.
    first: usize,
    pub(crate) index: u16,
    pub(crate) caller: crate::Caller,
}

impl<'a> Request<'a> {
    /// The import that a machine in this state waits for, if any.
    #[inline]
    pub(crate) fn new(program: &'a Program<'a>, store: &'a [Cell<i32>], state: &State) -> Option<Self> {
        let Status::Import { index, .. } = state.status else { return None };
        Some(Self { program, store, first: state.first_argument(), index, caller: state.caller() })
    }

    #[inline]
    pub(crate) fn cell(&self, offset: usize) -> i32 {
        self.store.get(self.first.wrapping_add(offset)).map_or(0, Cell::get)
    }

    fn import(&self) -> Result<Import<'a>, Error> {
        self.program.imports().nth(self.index.into()).ok_or(Error::NotAsked)
    }

    /// The argument at `position`. `end` is set to the number of cells up to its last.
    pub(crate) fn argument(&self, position: usize, end: &mut usize) -> Result<View<'a>, Error> {
        let import = self.import()?;
        *end = 0;
        for (at, parameter) in import.signature.parameters.enumerate() {
            let cell = *end;
            *end += parameter.argument_cells();
            if at == position {
                let (address, packed) = match parameter.by_address() {
                    true => (self.cell(cell), parameter.packed),
                    false => (self.first.wrapping_add(cell) as i32, Packed(false)),
                };
                let access = if parameter.var { Access::Write } else { Access::Read };
                return self.view(
                    parameter.name,
                    parameter.ty.closed(self.cell(cell + 1)),
                    address,
                    packed,
                    access,
                );
            }
        }
        Err(Error::NoSuchPart { name: Name::new(import.name) })
    }

    fn view(
        &self,
        name: &'a str,
        ty: Type<'a>,
        address: i32,
        packed: Packed,
        access: Access,
    ) -> Result<View<'a>, Error> {
        let constants =
            Place::among_constants(self.program, address, packed).filter(|_| access == Access::Read);
        let in_store = Place { cells: Cells::Store(self.store), start: address as u32 as usize, packed };
        View::new(name, ty, constants.unwrap_or(in_store), access)
    }

    /// Checks a result against its `domain`, and gives the cell to push. One that is no scalar is
    /// stored where the script wants it.
    #[inline]
    pub(crate) fn deliver<T: ToScript>(&self, domain: &Domain, result: T) -> Result<i32, Error> {
        match result.scalar() {
            Some(scalar) if !domain.is_wide() => {
                domain.cell(scalar).ok_or_else(|| domain.refusal(scalar, self.name()))
            }
            None if T::NOTHING => Ok(0),
            _ => self.deliver_by_view(result),
        }
    }

    fn deliver_by_view(&self, result: impl ToScript) -> Result<i32, Error> {
        let Import { name, signature } = self.import()?;
        let cell = [Cell::new(0)];
        let place = match signature.result {
            Some(ty) if ty.is_scalar() => {
                View::new(name, ty, Place::at(Cells::Store(&cell), 0, Packed(false)), Access::Write)
            }
            Some(ty) => {
                let after = signature.parameters.map(|parameter| parameter.argument_cells()).sum();
                self.view(name, ty, self.cell(after), signature.packed, Access::Write)
            }
            None => Err(Error::WrongType { name: Name::new(name) }),
        };
        place?.set(result)?;
        Ok(cell[0].get())
    }

    #[cold]
    fn name(&self) -> &'a str {
        self.import().map_or("", |import| import.name)
    }
}

/// Answering imports by hand, or later than the [`Host`](crate::Host) was asked.
impl<'a, S: AsRef<[i32]> + AsMut<[i32]>> Machine<'a, S> {
    /// The import that the script waits for.
    ///
    #[doc = example!("function sample(channel: byte): integer; external; begin assert(sample(2) = 20) end.")]
    /// assert_eq!(machine.run(100)?, Event::Import(0));
    /// assert_eq!(machine.awaited_import().unwrap().name, "sample");
    /// let channel: i32 = machine.import_argument(0)?.get()?;
    /// machine.answer(channel * 10)?;
    /// assert_eq!(machine.run(100)?, Event::Done);
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn awaited_import(&self) -> Option<Import<'a>> {
        let Status::Import { index, .. } = self.state.status else { return None };
        self.program?.imports().nth(index.into())
    }

    /// An argument of the import that the script waits for. One that is `var` can be written.
    ///
    #[doc = example!("procedure fetch(var n: integer); external; var x: integer; begin fetch(x) end.")]
    /// machine.run(100)?;
    /// machine.import_argument(0)?.set(7)?;
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// It waits for none, or there is no such argument.
    pub fn import_argument(&mut self, position: usize) -> Result<View<'_>, Error> {
        self.request()?.argument(position, &mut 0)
    }

    /// Answers the import that the script waits for, with `()` if it is a procedure.
    ///
    #[doc = example!("function dial: byte; external; begin assert(dial = 200) end.")]
    /// machine.run(100)?;
    /// assert!(machine.answer(300).is_err());
    /// machine.answer(200)?;
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// It waits for none, or the result is not of the declared type and range. Then it goes on waiting.
    pub fn answer<T: ToScript>(&mut self, result: T) -> Result<(), Error> {
        let request = self.request()?;
        let Import { name, signature } = request.import()?;
        if T::NOTHING && signature.result.is_some() {
            return Err(Error::WrongType { name: Name::new(name) });
        }
        let cell = request.deliver(&signature.result.as_ref().map_or(Domain::NONE, Domain::of), result)?;
        self.answer_cell(cell)
    }

    /// Ends the run with a [`TrapKind::Host`] trap at the import that the script waits for.
    ///
    #[doc = example!("procedure send; external; begin send end.")]
    /// machine.run(100)?;
    /// machine.fail_import()?;
    /// assert_eq!(machine.run(100).unwrap_err().kind(), TrapKind::Host);
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// It waits for none.
    pub fn fail_import(&mut self) -> Result<(), Error> {
        let Status::Import { index, .. } = self.state.status else { return Err(Error::NotAsked) };
        self.fail(TrapKind::Host, Some(index.into()));
        Ok(())
    }

    /// The argument cells of the import that the script waits for.
    #[doc(hidden)]
    pub fn argument_cells(&self) -> &[i32] {
        let Status::Import { arguments, .. } = self.state.status else { return &[] };
        let end = self.state.sp.wrapping_add(1) as usize;
        self.store().get(end.wrapping_sub(arguments.into())..end).unwrap_or_default()
    }

    /// Answers the import that the script waits for. The cell is ignored if it has no result.
    #[doc(hidden)]
    #[inline]
    pub fn answer_cell(&mut self, result: i32) -> Result<(), Error> {
        let Status::Import { arguments, results, .. } = self.state.status else {
            return Err(Error::NotAsked);
        };
        self.resume_with(arguments, (results != 0).then_some(result));
        Ok(())
    }

    fn request(&mut self) -> Result<Request<'_>, Error> {
        let store = self.store.as_mut().get_mut(..self.state.size as usize).unwrap_or_default();
        let store = Cell::from_mut(store).as_slice_of_cells();
        self.program
            .as_ref()
            .and_then(|program| Request::new(program, store, &self.state))
            .ok_or(Error::NotAsked)
    }
}
