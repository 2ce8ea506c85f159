//! What the checker knows of each cell of STORE.

use std::ops::Range;

use pmachine_core::isa::{Type, cell_of_byte};

const PAGE: usize = 1024;

/// The offset in the code of an instruction.
pub type Place = u32;

/// An index into the variables of [`super::heap::Heap`].
pub type VariableId = u32;

/// The state of a cell. It goes along when the cell is copied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// It has no value, by what happened at that place.
    Unset(Why, Place),
    /// Some of its bytes have none: a bit for each, the first lowest.
    Partly(u8, Why, Place),
    /// It has a value, of which nothing more is known.
    Set,
    /// It has a value of this type, which was made at that place.
    Typed(Type, Place),
    /// It is a link of the frame at that address, unless it lies elsewhere: a copy is merely set.
    Link(i32),
    /// It has an address within a variable that `new` made.
    Pointer(VariableId),
    /// It has an address within one that was disposed of at that place.
    Dangling(Place),
}

impl State {
    /// That of one byte, from 0 to 3, of the cell.
    fn of_byte(self, lane: i32) -> Self {
        match self {
            Self::Partly(unset, why, place) if unset >> lane & 1 != 0 => Self::Unset(why, place),
            Self::Unset(..) => self,
            _ => Self::Set,
        }
    }

    /// That of the cell once one byte has another.
    fn with_byte(self, lane: i32, byte: Self) -> Self {
        let (unset, cause) = match self {
            Self::Unset(why, place) => (0b1111, Some((why, place))),
            Self::Partly(unset, why, place) => (unset, Some((why, place))),
            _ => (0, None),
        };
        let (unset, cause) = match byte {
            Self::Unset(why, place) => (unset | 1 << lane, Some((why, place))),
            _ => (unset & !(1 << lane), cause),
        };
        match (unset, cause) {
            (0b1111, Some((why, place))) => Self::Unset(why, place),
            (1.., Some((why, place))) => Self::Partly(unset, why, place),
            _ => Self::Set,
        }
    }

    /// As the value of a scalar, which has one if its first byte does.
    #[inline]
    pub fn as_scalar(self) -> Self {
        if let Self::Partly(..) = self { self.of_byte(0) } else { self }
    }
}

/// So many cells from an address, or bytes from a byte address.
#[derive(Clone, Copy)]
pub struct Run {
    pub address: i32,
    pub count: i32,
    pub in_bytes: bool,
}

impl Run {
    pub fn cells(address: i32, count: i32) -> Self {
        Self { address, count, in_bytes: false }
    }

    pub fn bytes(address: i32, count: i32) -> Self {
        Self { address, count, in_bytes: true }
    }

    /// The cells that it lies in.
    pub fn in_cells(self) -> Self {
        let count = (self.count.max(0) as u32 + self.address as u32 % 4).div_ceil(4) as i32;
        if self.in_bytes { Self::cells(cell_of_byte(self.address) as i32, count) } else { self }
    }
}

/// Why a cell has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Why {
    /// P-code has not written it since it was last above the stack. There is no place.
    Unwritten,
    Declared,
    New,
    NoResult,
    LoopEnded,
    VariantChanged,
    FileAtEnd,
}

pub const UNWRITTEN: State = State::Unset(Why::Unwritten, 0);

/// A page takes memory only once its cells differ.
#[derive(Clone)]
enum Page {
    All(State),
    Each(Box<[State; PAGE]>),
}

/// A state for each cell. An address outside STORE is a constant's, or one on which the machine traps.
#[derive(Clone)]
pub struct Shadow {
    pages: Vec<Page>,
    cells: usize,
}

impl Page {
    #[inline]
    fn states(&mut self) -> &mut [State; PAGE] {
        if let Self::All(state) = *self {
            self.expand(state);
        }
        match self {
            Self::Each(states) => states,
            Self::All(_) => unreachable!("it was just expanded"),
        }
    }

    #[cold]
    #[inline(never)]
    fn expand(&mut self, state: State) {
        *self = Self::Each(Box::new([state; PAGE]));
    }
}

impl Shadow {
    pub fn new(cells: usize, state: State) -> Self {
        Self { pages: vec![Page::All(state); cells.div_ceil(PAGE)], cells }
    }

    #[inline]
    pub fn get(&self, address: i32) -> State {
        let address = address as u32 as usize;
        match self.pages.get(address / PAGE).filter(|_| address < self.cells) {
            Some(Page::Each(states)) => states[address % PAGE],
            Some(Page::All(state)) => *state,
            None => State::Set,
        }
    }

    #[inline]
    pub fn set(&mut self, address: i32, state: State) {
        let address = address as u32 as usize;
        if let Some(page) = self.pages.get_mut(address / PAGE) {
            page.states()[address % PAGE] = state;
        }
    }

    /// The part within STORE of `count` cells at `address`.
    fn span(&self, address: i32, count: i32) -> Range<usize> {
        let start = (address as u32 as usize).min(self.cells);
        start..(start + count.max(0) as usize).min(self.cells)
    }

    /// The addresses of the part of a run that is in STORE.
    fn addresses(&self, Run { address, count, in_bytes }: Run) -> Range<i32> {
        let end = self.cells * if in_bytes { 4 } else { 1 };
        let start = (address as u32 as usize).min(end);
        start as i32..(start + count.max(0) as usize).min(end) as i32
    }

    /// The states of the part of a run that is in STORE, each with the address of its cell.
    pub fn run(&self, run: Run) -> impl Iterator<Item = (i32, State)> {
        self.addresses(run).map(move |address| match run.in_bytes {
            true => (address / 4, self.byte(address)),
            false => (address, self.get(address).as_scalar()),
        })
    }

    pub fn byte(&self, address: i32) -> State {
        self.get(cell_of_byte(address) as i32).of_byte(address & 3)
    }

    pub fn set_byte(&mut self, address: i32, state: State) {
        let cell = cell_of_byte(address) as i32;
        self.set(cell, self.get(cell).with_byte(address & 3, state));
    }

    pub fn fill_run(&mut self, run: Run, state: State) {
        if !run.in_bytes {
            return self.fill(run.address, run.count, state);
        }
        let Range { start, end } = self.addresses(run);
        let (first, last) = ((start + 3) / 4, end / 4);
        self.fill(first, last - first, state.of_byte(0));
        for address in (start..end.min(4 * first)).chain(start.max(4 * last)..end) {
            self.set_byte(address, state);
        }
    }

    /// The runs may overlap.
    pub fn copy_bytes(&mut self, to: i32, from: i32, count: i32) {
        let count = self.addresses(Run::bytes(to, count)).len() as i32;
        for step in 0..count {
            let offset = if from < to { count - 1 - step } else { step };
            self.set_byte(to + offset, self.byte(from.wrapping_add(offset)));
        }
    }

    pub fn fill(&mut self, address: i32, count: i32, state: State) {
        let Range { mut start, end } = self.span(address, count);
        while start < end {
            let (page, first) = (&mut self.pages[start / PAGE], start % PAGE);
            let length = (PAGE - first).min(end - start);
            match page {
                Page::All(all) if length == PAGE || *all == state => *all = state,
                _ => page.states()[first..first + length].fill(state),
            }
            start += length;
        }
    }

    /// The runs may overlap.
    pub fn copy(&mut self, to: i32, from: i32, count: i32) {
        let count = self.span(to, count).len() as i32;
        for step in 0..count {
            let offset = if from < to { count - 1 - step } else { step };
            self.set(to + offset, self.get(from.wrapping_add(offset)));
        }
    }

    /// How many states [`Self::change_all`] visits.
    pub fn stored(&self) -> usize {
        self.pages.iter().map(|page| if let Page::Each(_) = page { PAGE } else { 1 }).sum()
    }

    pub fn change_all(&mut self, change: impl Fn(&mut State)) {
        for page in &mut self.pages {
            match page {
                Page::All(state) => change(state),
                Page::Each(states) => states.iter_mut().for_each(&change),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_pages_whose_cells_differ_take_memory() {
        let (cells, declared) = (1 << 28, State::Unset(Why::Declared, 7));
        let mut shadow = Shadow::new(cells, State::Set);
        shadow.fill(5, 1 << 27, declared);
        shadow.set(1 << 20, State::Set);
        assert_eq!(shadow.stored(), cells / PAGE + 3 * (PAGE - 1));
        let states = [4, 5, 1 << 20, (1 << 27) + 4, (1 << 27) + 5].map(|address| shadow.get(address));
        assert_eq!(states, [State::Set, declared, State::Set, declared, State::Set]);
    }
}
