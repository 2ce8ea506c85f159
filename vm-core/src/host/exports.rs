//! What a script exports: its variables, and calls of its procedures and functions.
//!
//! ```text
//! ┌─────────┬──────────────────────────┬────────┬──────┬───────────┐
//! │ globals │ arguments passed by      │ result │ mark │ arguments │
//! │         │ address, in order        │        │      │           │
//! └─────────┴──────────────────────────┴────────┴──────┴───────────┘
//! ```
//!
//! A scalar result lies in the mark instead. An open array begins with a cell for its length, so that
//! the copies can be found again from the signature alone.

use super::place::{Cells, Place};
use super::view::Access;
use crate::interface::{Export, Exported, Packed, Parameter, Signature, Type};
use crate::isa::{HOST_LINK, frame};
use crate::state::Status;
use crate::{Error, FromScript, Machine, Name, Program, ToScript, Value, View};

/// The arguments of a call: a tuple of up to eight [`ToScript`] values, or a slice of [`Value`]s.
///
#[doc = example!()]
/// machine.start("gather", (3,))?;
/// machine.abandon();
/// machine.start("gather", &[Value::Integer(3)][..])?;
/// # Ok::<(), RunError>(())
/// ```
pub trait Arguments {
    #[doc(hidden)]
    fn count(&self) -> usize;

    #[doc(hidden)]
    fn elements(&self, position: usize) -> usize;

    #[doc(hidden)]
    fn write(&self, position: usize, place: &View<'_>) -> Result<(), Error>;
}

macro_rules! arguments {
    ($count:literal: $($argument:ident $position:tt),*) => {
        impl<$($argument: ToScript),*> Arguments for ($($argument,)*) {
            fn count(&self) -> usize {
                $count
            }

            fn elements(&self, position: usize) -> usize {
                match position {
                    $($position => self.$position.elements(),)*
                    _ => 0,
                }
            }

            fn write(&self, position: usize, _place: &View<'_>) -> Result<(), Error> {
                match position {
                    $($position => self.$position.write(_place),)*
                    _ => Ok(()),
                }
            }
        }
    };
}

arguments!(0:);
for_tuples!(arguments);

impl Arguments for &[Value] {
    fn count(&self) -> usize {
        self.len()
    }

    fn elements(&self, _: usize) -> usize {
        0
    }

    fn write(&self, position: usize, place: &View<'_>) -> Result<(), Error> {
        self.get(position).map_or(Ok(()), |value| value.write(place))
    }
}

/// The cells below the frame that hold an argument, if it has `length` elements as an open array.
fn copy_cells(parameter: &Parameter<'_>, length: usize) -> usize {
    let size = match parameter.ty {
        Type::OpenArray { stride, .. } => length.saturating_mul(stride as usize),
        _ if parameter.by_address() => parameter.ty.size(),
        _ => 0,
    };
    parameter.packed.cells(size).saturating_add(parameter.is_open().into())
}

/// The cells below the frame that hold the result.
fn result_cells(signature: &Signature<'_>) -> usize {
    signature.packed.cells(signature.result.as_ref().filter(|ty| !ty.is_scalar()).map_or(0, Type::size))
}

/// The export with this name, and its index.
#[inline(never)]
fn find<'a>(program: Option<&Program<'a>>, name: &str) -> Result<(usize, Export<'a>), Error> {
    let found =
        program.ok_or(Error::NoProgram)?.exports().enumerate().find(|(_, export)| export.is_named(name));
    found.ok_or_else(|| Error::NoExport { name: Name::new(name) })
}

fn variable<'a>(program: Option<&Program<'a>>, name: &str, cells: Cells<'a>) -> Result<View<'a>, Error> {
    let (_, Export { name, address, packed, item: Exported::Variable(ty) }) = find(program, name)? else {
        return Err(Error::WrongType { name: Name::new(name) });
    };
    View::new(name, ty, Place::at(cells, address as u32 as usize, packed), Access::Write)
}

/// Exported variables and calls. Names match in any letter case.
impl<'a, S: AsRef<[i32]> + AsMut<[i32]>> Machine<'a, S> {
    /// Reads an exported variable, at any pause.
    ///
    #[doc = example!()]
    /// let total: i32 = machine.get("total")?;
    /// assert_eq!(total, 0);
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// There is no such variable, or it is not a `T`.
    pub fn get<T: FromScript>(&self, name: &str) -> Result<T, Error> {
        variable(self.program.as_ref(), name, Cells::Shared(self.store()))?.get()
    }

    /// Writes an exported variable, at any pause: wholly, or not at all.
    ///
    #[doc = example!()]
    /// machine.set("limit", 80)?;
    /// machine.set("history", [1, 2, 3])?;
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// There is no such variable, or the value is not of its type and range.
    pub fn set(&mut self, name: &str, value: impl ToScript) -> Result<(), Error> {
        self.variable(name)?.set(value)
    }

    /// A view of an exported variable, to reach its parts. [`View`] has examples.
    ///
    /// # Errors
    /// There is no such variable.
    pub fn variable(&mut self, name: &str) -> Result<View<'_>, Error> {
        let store = self.store.as_mut().get_mut(..self.state.size as usize).unwrap_or_default();
        variable(self.program.as_ref(), name, Cells::store(store))
    }

    /// Begins a call of an exported procedure or function. Running the machine carries it out.
    ///
    /// The arguments are copied into STORE. The program's bound has room for all but open arrays,
    /// each of which needs its own cells and one more.
    ///
    #[doc = example!()]
    /// machine.start("gather", (2,))?;
    /// assert_eq!(machine.run(1000)?, Event::Done);
    /// assert_eq!(machine.result::<i32>()?, 150);
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// The machine is [busy](Self::is_busy), there is no such export, or the arguments do not suit
    /// it or have no room. The result or trap of the last call may then be forgotten.
    pub fn start(&mut self, name: &str, arguments: impl Arguments) -> Result<(), Error> {
        self.start_with(name, &arguments)
    }

    fn start_with(&mut self, name: &str, arguments: &dyn Arguments) -> Result<(), Error> {
        let (index, Export { name, address, item: Exported::Function(signature), .. }) =
            find(self.program.as_ref(), name)?
        else {
            return Err(Error::WrongType { name: Name::new(name) });
        };
        let (mut copy, results) = (self.globals(), result_cells(&signature));
        let (mut mp, mut open, mut cells, mut count) = (copy.saturating_add(results), 0usize, 0, 0);
        for parameter in signature.parameters.clone() {
            let copied = copy_cells(&parameter, arguments.elements(count));
            mp = mp.saturating_add(copied);
            open = open.saturating_add(if parameter.is_open() { copied } else { 0 });
            cells += parameter.argument_cells();
            count += 1;
        }
        if count != arguments.count() {
            return Err(Error::ArgumentCount {
                name: Name::new(name),
                found: arguments.count(),
                needed: count,
            });
        }
        let result_address = signature.result.as_ref().is_some_and(|ty| !ty.is_scalar());
        cells += usize::from(result_address);
        self.make_room(mp, cells, open)?;

        let mut cell = mp + frame::MARK;
        self.store_mut().iter_mut().take(mp).skip(copy).for_each(|cell| *cell = 0);
        for (position, parameter) in signature.parameters.enumerate() {
            let length = arguments.elements(position);
            let (mut start, mut packed, next) = (cell, Packed(false), cell + parameter.argument_cells());
            if parameter.by_address() {
                packed = parameter.packed;
                start = packed.address(copy + usize::from(parameter.is_open()));
                if parameter.is_open() {
                    self.put(copy, length);
                    self.put(cell + 1, length);
                }
                self.put(cell, start);
                copy += copy_cells(&parameter, length);
            }
            let (ty, cells) = (parameter.ty.closed(length as i32), Cells::store(self.store_mut()));
            arguments.write(
                position,
                &View::new(parameter.name, ty, Place { cells, start, packed }, Access::Write)?,
            )?;
            cell = next;
        }
        if result_address {
            self.put(cell, signature.packed.address(copy));
        }
        self.enter(index, address, mp, cells, &[]);
        Ok(())
    }

    /// Begins a call of the export with this index and address, whose parameters and result are all
    /// scalars by value, with arguments that the caller has checked.
    #[doc(hidden)]
    #[inline]
    pub fn start_with_cells(&mut self, index: usize, address: i32, arguments: &[i32]) -> Result<(), Error> {
        let mp = self.globals();
        self.make_room(mp, arguments.len(), 0)?;
        self.enter(index, address, mp, arguments.len(), arguments);
        Ok(())
    }

    /// Checks that a frame at `mp` has room, and forgets the last call.
    fn make_room(&mut self, mp: usize, arguments: usize, beyond_bound: usize) -> Result<(), Error> {
        if self.is_busy() {
            return Err(Error::Busy);
        }
        self.room_for(mp, arguments, beyond_bound)
            .map_err(|[cells, needed]| Error::StoreTooSmall { cells, needed })?;
        self.abandon();
        Ok(())
    }

    /// The check alone. Its error is the cells that STORE has, and those that are needed.
    #[inline]
    pub(crate) fn room_for(
        &self,
        mp: usize,
        arguments: usize,
        beyond_bound: usize,
    ) -> Result<(), [usize; 2]> {
        let (size, end) = (self.state.size as usize, mp.saturating_add(frame::MARK + arguments));
        let bound = self.program.as_ref().and_then(Program::store_bound);
        let needed = end.saturating_add((self.state.size - self.state.np) as usize);
        let needed = needed.max(bound.map_or(0, |bound| bound.saturating_add(beyond_bound)));
        if needed > size { Err([size, needed]) } else { Ok(()) }
    }

    /// As `mst 0` and `cup` from the main program, for a frame with `cells` of arguments, which begin with those that
    /// are given. It says whether the frame has room.
    #[inline]
    pub(crate) fn enter(
        &mut self,
        index: usize,
        address: i32,
        mp: usize,
        cells: usize,
        given: &[i32],
    ) -> bool {
        let (state, end) = (&mut self.state, mp.wrapping_add(frame::MARK + cells));
        let frame = self.store.as_mut().get_mut(mp..end).filter(|_| end <= state.np as usize);
        let Some((mark, arguments)) = frame.and_then(<[i32]>::split_first_chunk_mut) else { return false };
        *mark = [0; frame::MARK];
        mark[frame::RETURN_ADDRESS] = HOST_LINK;
        // As cells, so that this does not become a call of `memcpy`.
        let arguments = core::cell::Cell::from_mut(arguments).as_slice_of_cells();
        arguments.iter().zip(given).rev().for_each(|(cell, &argument)| cell.set(argument));
        // An entry outside the code is a trap when the run begins.
        let entry = self.program.as_ref().and_then(|program| program.code_offset(address));
        (state.status, state.pc) = (Status::Running, entry.unwrap_or(u32::MAX));
        (state.mp, state.window, state.sp, state.ep) = (mp as i32, mp as i32, end as i32 - 1, 0);
        (state.limit, state.call, state.in_export) = (state.limit.max(end as i32), index as u32 + 1, true);
        true
    }

    fn put(&mut self, address: usize, value: usize) {
        if let Some(cell) = self.store_mut().get_mut(address) {
            *cell = value as i32;
        }
    }

    pub(crate) fn globals(&self) -> usize {
        self.program.as_ref().map_or(0, |program| program.layout.globals as usize)
    }

    /// Whether the main program or a call has begun or is yet to, and has neither ended nor trapped.
    ///
    #[doc = example!("begin end.")]
    /// assert!(machine.is_busy());
    /// machine.run(100)?;
    /// assert!(!machine.is_busy());
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn is_busy(&self) -> bool {
        !matches!(self.state.status, Status::Idle | Status::Trapped(_))
    }

    /// Drops the main program or the call in progress, or forgets a trap. The script's variables and
    /// its heap stay as they are. Tasks that are waiting stay too; in the middle of a turn, all of them end.
    ///
    #[doc = example!()]
    /// machine.start("gather", (1_000_000,))?;
    /// assert_eq!(machine.run(1000)?, Event::OutOfFuel);
    /// machine.abandon();
    /// assert_eq!(machine.get::<i32>("total")?, 482);
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn abandon(&mut self) {
        let state = &mut self.state;
        #[cfg(feature = "tasks")]
        if state.turns.phase != crate::turns::Phase::Waiting {
            state.end_tasks();
        }
        (state.status, state.call, state.in_export, state.fuel) = (Status::Idle, 0, false, 0);
    }

    /// Whether the script waits for input or an import.
    #[doc(hidden)]
    pub fn is_waiting(&self) -> bool {
        matches!(self.state.status, Status::Input(_) | Status::Import { .. })
    }

    /// The index of the export that was last called.
    #[doc(hidden)]
    pub fn called_export(&self) -> Option<usize> {
        (self.state.call as usize).checked_sub(1)
    }

    /// The result of a call that [`Self::start_with_cells`] began.
    #[doc(hidden)]
    pub fn result_cell(&self) -> i32 {
        self.store().get(self.globals()).copied().unwrap_or(0)
    }

    /// Whether the last call has returned, so that it has a result.
    #[doc(hidden)]
    pub fn has_returned(&self) -> bool {
        matches!(self.state.status, Status::Idle) && self.state.call != 0 && !self.state.in_export
    }

    /// The result of the call that has returned, or `()`. [`Self::start`] has an example.
    ///
    /// # Errors
    /// No call has returned, or its result is not a `T`. For `()`, a call that halted will do.
    pub fn result<T: FromScript>(&self) -> Result<T, Error> {
        match T::NOTHING {
            Some(nothing) if self.state.status == Status::Idle && self.state.call != 0 => Ok(nothing),
            _ => self.result_view()?.get(),
        }
    }

    /// A view of the result of the function that has returned.
    ///
    #[doc = example!()]
    /// machine.start("greeting", ())?;
    /// machine.run(1000)?;
    /// assert_eq!(machine.result_view()?.text()?.to_string(), "hello, pump");
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// No function has returned.
    pub fn result_view(&self) -> Result<View<'_>, Error> {
        let (name, signature, start) = self.returned(usize::MAX)?;
        let ty = signature.result.ok_or_else(|| Error::WrongType { name: Name::new(name) })?;
        let packed = Packed(signature.packed.0 && !ty.is_scalar());
        View::new(name, ty, Place::at(Cells::Shared(self.store()), start, packed), Access::Read)
    }

    /// A view of what the call that has returned left in a `var` argument, at a position from 0.
    ///
    #[doc = example!()]
    /// machine.start("twice", (21,))?;
    /// machine.run(1000)?;
    /// assert_eq!(machine.var_argument(0)?.get::<i32>()?, 42);
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// No call has returned, or it has no `var` parameter there.
    pub fn var_argument(&self, position: usize) -> Result<View<'_>, Error> {
        let (name, mut signature, start) = self.returned(position)?;
        let parameter = signature.parameters.next().filter(|parameter| parameter.var);
        let parameter = parameter.ok_or_else(|| Error::NoSuchPart { name: Name::new(name) })?;
        let (store, first) = (Cells::Shared(self.store()), start.saturating_add(parameter.is_open().into()));
        let place = Place::at(store, first, parameter.packed);
        View::new(parameter.name, parameter.ty.closed(store.get(start)), place, Access::Read)
    }

    /// The end of the cells that the call which has returned left for the host.
    pub(crate) fn returned_cells(&self) -> usize {
        let end =
            |(_, signature, start): (_, _, usize)| start.saturating_add(result_cells(&signature).max(1));
        self.returned(usize::MAX).map_or(0, end)
    }

    /// The call that has returned: its name, its signature without the first `skipped` parameters, and
    /// the address after their copies.
    fn returned(&self, skipped: usize) -> Result<(&'a str, Signature<'a>, usize), Error> {
        let program = self.program.as_ref().filter(|_| self.has_returned());
        let export = program.and_then(|program| program.exports().nth(self.state.call as usize - 1));
        let Some(Export { name, item: Exported::Function(mut signature), .. }) = export else {
            return Err(Error::NoResult);
        };
        let mut address = self.globals();
        for parameter in signature.parameters.by_ref().take(skipped) {
            let length = Cells::Shared(self.store()).get(address) as u32 as usize;
            address = address.saturating_add(copy_cells(&parameter, length));
        }
        Ok((name, signature, address))
    }
}
