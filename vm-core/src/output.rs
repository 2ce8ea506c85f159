//! Text that a script has written.

use core::fmt;

use crate::isa::{BYTES, cell_of_byte, lane_shift};
use crate::state::Text;
use crate::{Program, text};

/// The text of an [`Event::Output`](crate::Event::Output). It is formatted only when it is written,
/// so firmware that ignores it links no formatting.
///
/// `Display` shows each byte as the character with that code.
///
#[doc = example!("begin write('hi') end.")]
/// machine.run(100)?;
/// let mut uart = Vec::new();
/// machine.output().write(|byte| uart.push(byte));
/// assert_eq!(uart, b"hi");
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Copy)]
pub struct Output<'a> {
    pub(crate) pending: Option<(Text, &'a Program<'a>)>,
    pub(crate) store: &'a [i32],
}

impl Output<'_> {
    /// Gives each byte to `put`, in order.
    pub fn write(&self, mut put: impl FnMut(u8)) {
        self.write_dyn(&mut put);
    }

    fn write_dyn(&self, put: &mut dyn FnMut(u8)) {
        match self.pending {
            Some((Text::Cell(ty, cell), _)) => text::write(ty, cell, put),
            #[cfg(feature = "real")]
            Some((Text::Fixed { real, digits }, _)) => text::real::write(real, Some(digits), put),
            #[cfg(any(feature = "int64", feature = "double"))]
            Some((Text::Wide(ty, cells), _)) => text::write_wide(ty, cells, put),
            Some((Text::Characters { address, length, packed }, program)) => {
                for address in (0..length).map(|offset| address.wrapping_add(offset)) {
                    let (address, shift) = match packed && address < BYTES {
                        true => (cell_of_byte(address), lane_shift(address)),
                        false => (address as u32 as usize, 0),
                    };
                    match self.store.get(address).copied().or_else(|| program.constant(address as i32)) {
                        Some(cell) => put((cell >> shift) as u8),
                        None => break,
                    }
                }
            }
            _ => {}
        }
    }
}

impl fmt::Display for Output<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut result = Ok(());
        self.write(|byte| result = result.and_then(|()| fmt::Write::write_char(f, byte.into())));
        result
    }
}
