//! The layout of an image, shared by the loader and the assembler. `docs/image.md` specifies it.

use serde::Serialize;

/// The first bytes of every image.
pub const MAGIC: [u8; 4] = *b"\x7fPMI";

/// The version of the format that this release writes and reads.
pub const VERSION: u16 = 1;

/// The size of the header: magic, version, features, length, checksum.
pub const HEADER: usize = 16;

/// Where the checksum lies in the header.
pub const CHECKSUM_AT: usize = 12;

const CRC: crc::Crc<u32, crc::NoTable> = crc::Crc::<u32, crc::NoTable>::new(&crc::CRC_32_ISO_HDLC);

/// The tags of the sections.
pub mod section {
    /// [`Layout`](super::Layout).
    pub const LAYOUT: u8 = 1;
    /// The instructions.
    pub const CODE: u8 = 2;
    /// Constants of a cell each.
    pub const WORDS: u8 = 3;
    /// Constants of a byte each.
    pub const BYTES: u8 = 4;
    /// The imports.
    pub const IMPORTS: u8 = 5;
    /// The exports.
    pub const EXPORTS: u8 = 6;
    /// The offset of each instruction, in an image whose code addresses are instruction numbers.
    pub const NUMBERS: u8 = 7;
    /// The [tasks](super::task).
    pub const TASKS: u8 = 8;
    /// The last that this build of the machine knows.
    pub const LAST: u8 = if cfg!(feature = "tasks") { TASKS } else { NUMBERS };
    /// A loader skips what it does not know from this tag up.
    pub const FIRST_OPTIONAL: u8 = 0x80;
    /// Lines and names.
    pub const DEBUG: u8 = 0x80;
    /// The largest variables.
    pub const SIZES: u8 = 0x81;
    /// How the source wrote the operations that the optimiser turned round.
    pub const SPELLINGS: u8 = 0x82;
    /// The names of the source's further files.
    pub const FILES: u8 = 0x83;
    /// The names, types and places of variables.
    pub const VARIABLES: u8 = 0x84;
}

/// The section of tasks: a byte for their number, a [`Row`](task::Row) for each, and then their names.
pub mod task {
    use crate::isa::HOST_LINK;
    use crate::isa::frame::MARK;

    /// The cells that hold a task's registers between its turns. Its stack follows them.
    pub const RECORD: usize = 7;

    /// The most tasks of a program.
    pub const MAX: usize = u8::MAX as usize;

    /// The cells that a task begins with: its record, and the mark of its frame.
    pub const FIRST_CELLS: usize = RECORD + MARK;

    /// The first cell of a record.
    pub mod waits {
        /// The task has ended.
        pub const ENDED: i32 = 0;
        /// It has not begun, or has yielded.
        pub const TURN: i32 = 1;
        /// Its condition was false.
        pub const CONDITION: i32 = 2;
        /// With this bit, it waits for an import.
        pub const IMPORT: i32 = 4;
    }

    /// Where a task lies, and how it begins.
    #[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
    #[repr(C)]
    pub struct Row {
        place: [[u8; 4]; 2],
        pub(crate) first_cells: [[u8; 4]; FIRST_CELLS],
    }

    impl Row {
        /// For a task whose frame is as `mst 0` and `cup` from the main program would make it.
        pub fn new(record: i32, end: i32, entry: u32) -> Self {
            let (pc, mp) = (entry as i32, record + RECORD as i32);
            let first_cells = [waits::TURN, pc, pc, mp + MARK as i32 - 1, mp, mp, 0, 0, 0, 0, 0, HOST_LINK];
            Self {
                place: [record, end].map(i32::to_le_bytes),
                first_cells: first_cells.map(i32::to_le_bytes),
            }
        }

        /// As the section has it.
        pub fn bytes(&self) -> &[u8] {
            bytemuck::bytes_of(self)
        }

        /// The address of its record.
        pub fn record(&self) -> i32 {
            i32::from_le_bytes(self.place[0])
        }

        /// The address after its stack.
        pub fn end(&self) -> i32 {
            i32::from_le_bytes(self.place[1])
        }

        /// The offset of its procedure in the code.
        pub fn entry(&self) -> u32 {
            u32::from_le_bytes(self.first_cells[1])
        }
    }

    /// The rows of a section, unless one has no room for a frame among the first `globals` cells.
    #[inline(always)]
    pub fn rows(section: &[u8], globals: u32) -> Option<&[Row]> {
        const LEAST: i32 = FIRST_CELLS as i32;
        let Some((&count, rest)) = section.split_first() else { return Some(&[]) };
        let rows: &[Row] =
            bytemuck::try_cast_slice(rest.get(..usize::from(count) * size_of::<Row>())?).ok()?;
        let fits = |row: &Row| {
            (LEAST..=globals as i32).contains(&row.end()) && (0..=row.end() - LEAST).contains(&row.record())
        };
        rows.iter().all(fits).then_some(rows)
    }
}

/// How a program uses STORE.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Layout {
    /// Tells programs apart; the same with debug information and without.
    pub id: u32,
    /// The cells of the main program's variables, and of the tasks. The frame of an export lies above them.
    pub globals: u32,
    /// The most cells that a run can need, or 0 if that is not known.
    pub store_bound: u32,
    /// No cell is live this far above the window, unless it is below SP or on the heap.
    pub live_above_window: u32,
}

/// The CRC-32 of the parts, joined.
pub fn crc32(parts: &[&[u8]]) -> u32 {
    let mut digest = CRC.digest();
    parts.iter().for_each(|part| digest.update(part));
    digest.finalize()
}

/// The checksum of a whole image, which covers all but the checksum itself.
pub fn checksum(image: &[u8]) -> u32 {
    // Byte by byte, which takes less flash than two slices.
    let mut digest = CRC.digest();
    for (_, &byte) in image.iter().enumerate().filter(|(at, _)| !(CHECKSUM_AT..HEADER).contains(at)) {
        digest.update(&[byte]);
    }
    digest.finalize()
}

/// Splits the first section from `bytes`: its tag, its content, and what follows.
pub fn split_section(bytes: &[u8]) -> Option<(u8, &[u8], &[u8])> {
    let (&[tag, length @ ..], rest) = bytes.split_first_chunk::<5>()?;
    let (content, rest) = rest.split_at_checked(u32::from_le_bytes(length) as usize)?;
    Some((tag, content, rest))
}
