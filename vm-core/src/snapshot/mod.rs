//! Snapshots: a paused machine as bytes. `docs/snapshot.md` specifies them.

mod registers;

use core::fmt;

use crate::state::{State, Status, Text};
use crate::{Error, Machine, Program, STORE_MARGIN, format};

const MAGIC: [u8; 4] = *b"\x7fPMS";
const VERSION: u32 = 1;

/// Why bytes are not a snapshot that this machine can resume.
///
#[doc = example!()]
/// assert_eq!(machine.restore(b"hello"), Err(Error::Snapshot(SnapshotError::NotASnapshot)));
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum SnapshotError {
    /// They do not begin with a snapshot's magic number.
    NotASnapshot,
    /// The snapshot is of a version that this release does not read.
    Version {
        /// The snapshot's version.
        found: u32,
        /// The newest that this release reads.
        supported: u32,
    },
    /// It is cut short, its checksum is wrong, or it is not as the format says.
    Damaged,
    /// It was taken of another program.
    OtherProgram {
        /// The [id](Program::id) of that program.
        found: u32,
        /// The id of this machine's.
        loaded: u32,
    },
}

impl fmt::Display for SnapshotError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotASnapshot => f.write_str("not a pmachine snapshot: the magic number is missing"),
            Self::Version { found, supported } => {
                write!(f, "the snapshot has version {found}, and this machine reads version {supported}")
            }
            Self::Damaged => f.write_str("the snapshot is damaged or cut short"),
            Self::OtherProgram { found, loaded } => {
                write!(
                    f,
                    "the snapshot is of another image: {found:08x}, and this machine runs {loaded:08x}; \
                     keep the image with its snapshots, since a later compiler makes another from the same source"
                )
            }
        }
    }
}

impl core::error::Error for SnapshotError {}

impl From<SnapshotError> for Error {
    fn from(error: SnapshotError) -> Self {
        Self::Snapshot(error)
    }
}

/// Fills a buffer, and goes on counting past its end.
struct Writer<'a> {
    buffer: &'a mut [u8],
    length: usize,
}

impl Writer<'_> {
    /// As postcard writes an `i32`. Its own encoder would link a panic.
    #[inline(never)]
    fn number(&mut self, number: i32) {
        let mut rest = (number << 1 ^ number >> 31) as u32;
        loop {
            if let Some(to) = self.buffer.get_mut(self.length) {
                *to = rest as u8 & 0x7f | u8::from(rest > 0x7f) << 7;
            }
            self.length += 1;
            rest >>= 7;
            if rest == 0 {
                break;
            }
        }
    }

    /// Their number, then the cells, with a run of zeros as a zero and its length.
    fn cells(&mut self, mut cells: &[i32]) {
        self.number(cells.len() as i32);
        while let [first, ..] = *cells {
            self.number(first);
            let zeros = cells.iter().take_while(|&&cell| cell == 0).count();
            if zeros > 0 {
                self.number(zeros as i32);
            }
            cells = cells.get(zeros.max(1)..).unwrap_or_default();
        }
    }
}

#[derive(Clone)]
struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    #[inline(never)]
    fn number(&mut self) -> Option<i32> {
        let (number, rest) = postcard::take_from_bytes(self.0).ok()?;
        self.0 = rest;
        Some(number)
    }

    /// Reads a run of cells, stores those that `zeroed` has room for, and gives their number.
    fn cells(&mut self, zeroed: &mut [i32]) -> Option<i32> {
        let (count, mut done) = (self.number()?, 0i32);
        while done < count {
            let cell = self.number()?;
            if let Some(to) = zeroed.get_mut(done as usize).filter(|_| cell != 0) {
                *to = cell;
            }
            done =
                done.checked_add(if cell == 0 { self.number().filter(|&zeros| zeros > 0)? } else { 1 })?;
        }
        (done == count).then_some(count)
    }

    /// Reads all that follows the program's id: the state, the number of cells of the stack, and
    /// where those begin.
    fn check(mut self, _program: &Program<'_>) -> Option<(State, i32, Self)> {
        let mut row: registers::Row = [0; _];
        for number in &mut row {
            *number = self.number()?;
        }
        let state = registers::decode(&row)?;
        #[cfg(feature = "tasks")]
        let state = if _program.tasks.is_empty() { state } else { self.turns(state, _program)? };
        let cells = self.clone();
        let (stack, heap) = (self.cells(&mut [])?, self.cells(&mut [])?);
        (stack <= state.np && heap == state.size - state.np && self.0.is_empty())
            .then_some((state, stack, cells))
    }

    /// Adds the state of the scheduler, unless that breaks an invariant that no script could break.
    #[cfg(feature = "tasks")]
    fn turns(&mut self, mut state: State, program: &Program<'_>) -> Option<State> {
        use crate::turns::{Phase, Turns};

        state.turns = Turns::decode([self.number()?, self.number()?, self.number()?])?;
        let has_stacks = matches!(state.turns.phase, Phase::Waiting | Phase::Turn);
        let least = if has_stacks { program.layout.globals as i32 } else { 0 };
        let row = program.tasks.get(usize::from(state.turns.current))?;
        let is_in_stack = !state.has_turn() || state.limit == row.end();
        (is_in_stack && (least..=state.np).contains(&state.peak())).then_some(state)
    }
}

/// Checks the header and the program's id, and gives what follows.
fn open<'a>(bytes: &'a [u8], program: &Program<'_>) -> Result<Reader<'a>, SnapshotError> {
    if bytes.first_chunk() != Some(&MAGIC) {
        return Err(SnapshotError::NotASnapshot);
    }
    let &[_, version, length, checksum, id, ..] = bytes.as_chunks::<4>().0 else {
        return Err(SnapshotError::Damaged);
    };
    let [version, length, checksum, id] = [version, length, checksum, id].map(u32::from_le_bytes);
    if version != VERSION {
        return Err(SnapshotError::Version { found: version, supported: VERSION });
    }
    let whole = bytes.get(..length as usize).filter(|whole| format::checksum(whole) == checksum);
    let body = whole.and_then(|whole| whole.get(BODY..)).ok_or(SnapshotError::Damaged)?;
    match id == program.id() {
        true => Ok(Reader(body)),
        false => Err(SnapshotError::OtherProgram { found: id, loaded: program.id() }),
    }
}

/// The header is that of an image, so that one function checksums both, and then the program's id.
const BODY: usize = format::HEADER + 4;

/// Saving and resuming.
impl<S: AsRef<[i32]> + AsMut<[i32]>> Machine<'_, S> {
    /// Saves the machine, at any pause, at the start of `buffer`. Any machine with the same program
    /// can resume from it, on any chip.
    ///
    #[doc = example!()]
    /// machine.start("gather", (100,))?;
    /// machine.run(20)?;
    /// let mut buffer = [0; 256];
    /// let saved = machine.snapshot(&mut buffer)?;
    ///
    /// let mut other = Machine::new(program, vec![0; 10_000])?;
    /// other.restore(saved)?;
    /// other.run(1000)?;
    /// assert_eq!(other.result::<i32>()?, 482);
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// The buffer is smaller than [`Self::snapshot_len`], or the machine has no program.
    pub fn snapshot<'b>(&self, buffer: &'b mut [u8]) -> Result<&'b [u8], Error> {
        let (id, needed) = (self.program.as_ref().ok_or(Error::NoProgram)?.id(), self.write_body(buffer));
        let bytes = buffer.get_mut(..needed).ok_or(Error::BufferTooSmall { needed })?;
        if let [magic, version, length, _, program, ..] = bytes.as_chunks_mut().0 {
            (*magic, *version) = (MAGIC, VERSION.to_le_bytes());
            (*length, *program) = ((needed as u32).to_le_bytes(), id.to_le_bytes());
        }
        let computed = format::checksum(bytes);
        if let [_, _, _, checksum, ..] = bytes.as_chunks_mut().0 {
            *checksum = computed.to_le_bytes();
        }
        Ok(bytes)
    }

    /// The bytes that a snapshot would take now. It is at most 160, 15 more with tasks, and 5 for each live cell.
    ///
    #[doc = example!()]
    /// let mut buffer = vec![0; machine.snapshot_len()];
    /// assert!(machine.snapshot(&mut buffer)?.len() < 100);
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn snapshot_len(&self) -> usize {
        self.write_body(&mut [])
    }

    fn write_body(&self, buffer: &mut [u8]) -> usize {
        let mut writer = Writer { buffer, length: BODY };
        registers::encode(&self.state).iter().for_each(|&number| writer.number(number));
        #[cfg(feature = "tasks")]
        if self.program.as_ref().is_some_and(|program| !program.tasks.is_empty()) {
            self.state.turns.encode().iter().for_each(|&number| writer.number(number));
        }
        let (below, heap) = self.store().split_at_checked(self.state.np as usize).unwrap_or_default();
        let mut stack = below.get(..self.live_cells()).unwrap_or(below);
        while let [rest @ .., 0] = stack {
            stack = rest;
        }
        writer.cells(stack);
        writer.cells(heap);
        writer.length
    }

    /// No cell from here up to the heap can be read before it is written.
    fn live_cells(&self) -> usize {
        let above_window = self.program.as_ref().map_or(0, |program| program.layout.live_above_window);
        let end = |start: i32, cells: u32| (start.max(0) as u32).saturating_add(cells) as usize;
        let stack = end(self.state.sp, 1).max(end(self.state.window, above_window));
        let live = match self.state.status {
            Status::Idle if above_window != u32::MAX => self.returned_cells(),
            Status::Output(Text::Characters { address, length, packed })
                if let scale = 2 * u32::from(packed)
                    && (0..self.state.np).contains(&(address >> scale)) =>
            {
                stack.max(end(address >> scale, (length as u32 >> scale) + scale))
            }
            _ => stack,
        };
        live.max(self.globals())
    }

    /// Goes back, or on, to the snapshot at the start of `bytes`. [`Self::snapshot`] has an example.
    ///
    /// The two STOREs need not be of one size. But a heap cannot move, so a snapshot that has one needs a
    /// STORE at least as large as its own; and a program without a bound keeps to that size.
    ///
    /// # Errors
    /// The snapshot is damaged, is of another program, or needs a larger STORE. The machine is as it was.
    pub fn restore(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let program = self.program.as_ref().ok_or(Error::NoProgram)?;
        let (mut state, stack, mut reader) =
            open(bytes, program)?.check(program).ok_or(SnapshotError::Damaged)?;
        let store = self.store.as_mut();
        let cells = store.len().saturating_sub(STORE_MARGIN) as i32;
        let (bounded, has_heap) = (program.store_bound().is_some(), state.np < state.size);
        let needed = if has_heap { state.size } else { stack.max(state.peak()) };
        if cells < needed {
            return Err(Error::StoreTooSmall { cells: cells as usize, needed: needed as usize });
        }
        if !has_heap && (bounded || cells < state.size) {
            (state.size, state.np) = (cells, cells);
        }
        crate::store::clear(store);
        reader.cells(store);
        reader.cells(store.get_mut(state.np as usize..).unwrap_or_default());
        self.state = state;
        Ok(())
    }
}
