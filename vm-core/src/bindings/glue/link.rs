//! Finds a program's imports and exports in an interface, by their names and the fingerprints of their types.
//!
//! A fingerprint is a hash, with the step of FNV-1a, of a type as the image has it, without the names of parameters. It tells an
//! honest script that does not fit from one that does. Safety does not rest on it.

use super::Fault;
use crate::Program;
use crate::format::section;
use crate::interface::Packed;

/// The imports of an interface, and then its exports.
#[derive(Clone, Copy)]
pub struct Declared {
    /// Their names, each after a byte for its length.
    pub names: &'static [u8],
    /// For each, its [`fingerprint`] in cells, and packed.
    pub fingerprints: &'static [[u32; 2]],
    /// How many are imports.
    pub imports: usize,
}

impl Declared {
    /// The name with this number.
    #[inline(never)]
    pub(crate) fn name(&self, number: usize) -> &'static [u8] {
        let (mut rest, mut left) = (self.names, number);
        while let Some((name, after)) =
            rest.split_first().and_then(|(&length, rest)| rest.split_at_checked(length.into()))
        {
            if left == 0 {
                return name;
            }
            (rest, left) = (after, left - 1);
        }
        &[]
    }

    /// Fills `links` for a program. If that does not fit, `name` and `culprit` are the name and the number of the cause.
    #[inline(always)]
    pub(crate) fn link<'a>(
        &self,
        program: &Program<'a>,
        links: &mut [Link],
        name: &mut &'a [u8],
        culprit: &mut usize,
    ) -> Result<(), Fault> {
        links.fill(Link::NONE);
        let mut walker = Walker::new(program.section(section::IMPORTS).unwrap_or_default());
        // One loop for both sections takes less flash.
        let (mut first, mut end, mut index) = (0, self.imports, 0);
        let mut is_export = false;
        loop {
            if walker.rest.is_empty() {
                if is_export {
                    return Ok(());
                }
                walker.rest = program.section(section::EXPORTS).unwrap_or_default();
                (first, end, index, is_export) = (end, links.len(), 0, true);
                continue;
            }
            let address;
            (*name, address) = walker.entry(is_export);
            *culprit = (first..end).find(|&number| same_name(self.name(number), name)).unwrap_or(usize::MAX);
            match self.fingerprints.get(*culprit) {
                Some(&[in_cells, packed]) => {
                    if walker.hash != in_cells && walker.hash != packed {
                        return Err(Fault::WrongSignature);
                    }
                    let (place, other) = if is_export { (*culprit, index) } else { (index, *culprit) };
                    // Only an image that has an import twice has more of them than the interface.
                    let link = links.get_mut(place).filter(|_| place < end).ok_or(Fault::MissingImport)?;
                    *link =
                        Link { address, other: (other as u32 + 1) << 1 | u32::from(walker.hash != in_cells) };
                }
                None if is_export => {}
                None => return Err(Fault::MissingImport),
            }
            index += 1;
        }
    }
}

/// Names have only letters, digits, `_` and `.`, which this keeps apart.
fn same_name(one: &[u8], other: &[u8]) -> bool {
    one.len() == other.len() && one.iter().zip(other).all(|(x, y)| (x ^ y) & !0x20 == 0)
}

/// What an import of the program is in the interface, or an export of the interface in the program.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Link {
    pub(crate) address: i32,
    /// One more than its number on the other side, or 0, and below that a bit for whether it is packed.
    other: u32,
}

impl Link {
    /// Before any program is linked. It is all zeros.
    pub const NONE: Self = Self { address: 0, other: 0 };

    /// Its number on the other side, or `usize::MAX`.
    #[inline(always)]
    pub(crate) fn number(self) -> usize {
        (self.other as usize >> 1).wrapping_sub(1)
    }

    pub(crate) fn packs(self) -> bool {
        self.other & 1 != 0
    }
}

/// The fingerprint of an import or an export, which is given as an image has it.
pub fn fingerprint(entry: &[u8], is_export: bool) -> u32 {
    let mut walker = Walker::new(entry);
    walker.entry(is_export);
    walker.hash
}

/// Reads entries of the image, and hashes what it reads. Past the end it reads zeros.
struct Walker<'a> {
    rest: &'a [u8],
    hash: u32,
}

/// For each number of a type: how many varints follow, plus 4 for each single byte, plus 16 for a list.
const FIELDS: [u8; 11] = [2, 2, 0, 8, 0, 18, 4, 19, 17, 17, 1];

impl<'a> Walker<'a> {
    fn new(rest: &'a [u8]) -> Self {
        Self { rest, hash: 0 }
    }

    #[inline(never)]
    fn byte(&mut self) -> u8 {
        let Some((&byte, rest)) = self.rest.split_first() else { return 0 };
        (self.rest, self.hash) = (rest, (self.hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
        byte
    }

    #[inline(never)]
    fn number(&mut self) -> u32 {
        let (mut number, mut shift) = (0, 0u32);
        loop {
            let byte = self.byte();
            number |= u32::from(byte & 0x7f).wrapping_shl(shift);
            if byte < 0x80 {
                return number;
            }
            shift = shift.wrapping_add(7);
        }
    }

    /// A length and that many bytes, none of which is hashed.
    #[inline(never)]
    fn pass(&mut self) -> &'a [u8] {
        let (hash, length) = (self.hash, self.number());
        let (passed, rest) = self.rest.split_at_checked(length as usize).unwrap_or_default();
        (self.rest, self.hash) = (rest, hash);
        passed
    }

    /// A byte that may have the mark of what is packed before it.
    #[inline(never)]
    fn marked(&mut self) -> u8 {
        match self.byte() {
            Packed::MARK => self.byte(),
            byte => byte,
        }
    }

    #[inline(never)]
    fn ty(&mut self) {
        let fields = FIELDS.get(usize::from(self.marked())).copied().unwrap_or(0);
        (0..fields & 3).for_each(|_| _ = self.number());
        let bytes = if fields < 16 { usize::from(fields >> 2) } else { self.number() as usize };
        (0..bytes.min(self.rest.len())).for_each(|_| _ = self.byte());
    }

    /// Gives the name and the address, and leaves the fingerprint in `hash`.
    fn entry(&mut self, is_export: bool) -> (&'a [u8], i32) {
        let name = self.pass();
        let zigzag = if is_export { self.number() } else { 0 };
        self.hash = 1;
        let is_variable = is_export && self.marked() != 0;
        if !is_variable {
            let parameters = self.pass();
            let rest = core::mem::replace(&mut self.rest, parameters);
            while !self.rest.is_empty() {
                self.pass();
                self.byte();
                self.ty();
            }
            self.rest = rest;
        }
        if is_variable || self.marked() != 0 {
            self.ty();
        }
        // No address is negative.
        (name, (zigzag >> 1) as i32)
    }
}
