//! The loader, which checks an image, and the program that it gives.

use core::fmt;
use core::sync::atomic::{AtomicU32, Ordering};

use crate::format::{self, Layout, section};
use crate::interface::{Export, Import, List};
use crate::isa::{BYTES, FETCH, MAX_CODE_BYTES, WORDS, byte_address};
use crate::reader::Reader;
use crate::words::{self, Put, Word, say};

/// Parts that a machine may lack: Cargo features of this crate, and what earlier releases did not have.
///
#[doc = example!("var x: real; begin x := sin(x) end.")]
/// let needed = program.features();
/// assert!(needed.contains(Features::MATH) && Features::SUPPORTED.contains(needed));
/// assert_eq!((needed.names().collect::<Vec<_>>(), needed.bits()), (vec!["real", "math"], 3));
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Features(u16);

impl Features {
    /// `real`: arithmetic on reals, and printing them.
    pub const REAL: Self = Self(1);
    /// `math`: `sqrt`, `sin`, `cos`, `atan`, `exp` and `ln`.
    pub const MATH: Self = Self(2);
    /// `packed`: bytes that lie four to a cell. Every build has it, and release 1 does not.
    pub const PACKED: Self = Self(4);
    /// `int64`: arithmetic on 64-bit integers, signed and unsigned.
    pub const INT64: Self = Self(8);
    /// `double`: arithmetic on IEEE binary64. Its functions need `math` too.
    pub const DOUBLE: Self = Self(16);
    /// `tasks`: procedures that take turns, each on its own stack.
    pub const TASKS: Self = Self(32);
    /// `fused`: instructions with which optimised code takes fewer steps. Every build has it, and release 1 does not.
    pub const FUSED: Self = Self(64);
    /// What this build of the machine has.
    pub const SUPPORTED: Self = Self(
        Self::REAL.when(cfg!(feature = "real"))
            | Self::MATH.when(cfg!(feature = "math"))
            | Self::PACKED.0
            | Self::FUSED.0
            | Self::INT64.when(cfg!(feature = "int64"))
            | Self::DOUBLE.when(cfg!(feature = "double"))
            | Self::TASKS.when(cfg!(feature = "tasks")),
    );

    /// From the lowest bit up. One string takes less flash than a table of them.
    const NAMES: &'static str = "real, math, packed, int64, double, tasks, fused, ";

    const fn when(self, enabled: bool) -> u16 {
        if enabled { self.0 } else { 0 }
    }

    /// Whether these include all of `other`.
    pub const fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    /// The bits that stand for them in an image.
    pub const fn bits(self) -> u16 {
        self.0
    }

    /// The names of those that this release knows.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        let all = (0..).zip(Self::NAMES.split_terminator(", "));
        all.filter(move |(bit, _)| self.0 >> bit & 1 != 0).map(|(_, name)| name)
    }
}

impl Features {
    fn say(self, put: Put<'_>) {
        let (mut rest, mut bit) = (u32::from(self.0), 1);
        for byte in Self::NAMES.bytes() {
            // The last name has no comma after it.
            if rest & bit != 0 && (rest != bit || byte > b',') {
                put(byte.into());
            }
            if byte == b' ' {
                (rest, bit) = (rest & !bit, bit << 1);
            }
        }
        if rest != 0 {
            say(put, "unknown (%)", &[Word::Hexadecimal(rest, 1)]);
        } else if self.0 == 0 {
            say(put, "none", &[]);
        }
    }
}

impl fmt::Display for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        words::display(f, |put| self.say(put))
    }
}

/// Why bytes are not a program that this machine can run.
///
#[doc = example!()]
/// assert!(matches!(Program::load(&image[..20]), Err(LoadError::Truncated { found: 20, .. })));
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum LoadError {
    /// They do not begin with an image's magic number.
    NotAnImage,
    /// There are fewer bytes than the image has.
    Truncated {
        /// The bytes given.
        found: u32,
        /// The bytes needed.
        needed: u32,
    },
    /// The image is of a format version that this release does not read.
    Version {
        /// The image's version.
        found: u16,
        /// The newest that this release reads.
        supported: u16,
    },
    /// The image is damaged.
    Checksum {
        /// What the header says.
        stated: u32,
        /// What the bytes give.
        computed: u32,
    },
    /// The image needs features that this build lacks.
    Features {
        /// What the image needs.
        needed: Features,
        /// What this build has.
        supported: Features,
    },
    /// The image cannot run without a section that this release does not know.
    UnknownSection {
        /// Its tag.
        tag: u8,
    },
    /// A section is missing or is not as the format says.
    Malformed {
        /// Its tag.
        tag: u8,
    },
}

impl LoadError {
    /// Its `Display`, without `core::fmt`.
    #[doc(hidden)]
    pub fn say(&self, put: Put<'_>) {
        let (template, numbers) = match *self {
            Self::NotAnImage => ("not a pmachine image: the magic number is missing", [0, 0]),
            Self::Truncated { found, needed } => ("the image is cut short: % bytes of %", [found, needed]),
            Self::Version { found, supported } => (
                "the image has format version %, and this machine reads version %",
                [found.into(), supported.into()],
            ),
            Self::Checksum { stated, computed } => {
                let words = [Word::Hexadecimal(computed, 8), Word::Hexadecimal(stated, 8)];
                return say(put, "the image is damaged: its checksum is %, not %", &words);
            }
            Self::Features { needed, supported } => {
                say(put, "the image needs the features: ", &[]);
                needed.say(put);
                say(put, "; this machine has: ", &[]);
                return supported.say(put);
            }
            Self::UnknownSection { tag } => (
                "the image needs section %, and this machine knows 1 to %",
                [tag.into(), section::LAST.into()],
            ),
            Self::Malformed { tag } => ("section % of the image is missing or malformed", [tag.into(), 0]),
        };
        say(put, template, &numbers.map(Word::unsigned));
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        words::display(f, |put| self.say(put))
    }
}

impl core::error::Error for LoadError {}

/// A checked image. It borrows the bytes, and any number of machines can share it.
///
#[doc = example!()]
/// let machines = [Machine::new(program, vec![0; 3000])?, Machine::new(program, vec![0; 4000])?];
/// assert!(machines.iter().all(Machine::is_busy));
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Copy)]
pub struct Program<'a> {
    image: &'a [u8],
    pub(crate) code: &'a [u8],
    pub(crate) words: &'a [[u8; 4]],
    pub(crate) bytes: &'a [u8],
    numbers: &'a [[u8; 4]],
    #[cfg(feature = "tasks")]
    pub(crate) tasks: &'a [format::task::Row],
    pub(crate) layout: Layout,
    /// Tells this load from every other. The id and the checksum cannot: an image may state any.
    serial: u32,
}

/// What a [`Parked`](crate::Parked) machine knows its program by.
#[derive(Clone, Copy)]
pub(crate) struct Identity {
    serial: u32,
    length: usize,
    checksum: u32,
}

impl<'a> Program<'a> {
    /// Checks the image at the start of `bytes`, at any alignment. What follows it is ignored.
    ///
    /// ```
    /// use pmachine_core::{LoadError, Program};
    /// assert_eq!(Program::load(b"ldc i 1").unwrap_err(), LoadError::NotAnImage);
    /// ```
    ///
    /// # Errors
    /// The bytes are not a whole image that this build of the machine can run.
    pub fn load(bytes: &'a [u8]) -> Result<Self, LoadError> {
        Self::open(bytes, None)
    }

    /// The program that was loaded from these bytes before.
    pub(crate) fn reopen(bytes: &'a [u8], identity: Identity) -> Option<Self> {
        let program = Self::open(bytes.get(..identity.length)?, Some(identity.serial)).ok()?;
        (program.identity().checksum == identity.checksum).then_some(program)
    }

    /// What a host knows this load by, to check its imports only once.
    pub(crate) fn load_mark(&self) -> (u32, usize) {
        (self.serial, self.image.as_ptr().addr())
    }

    #[inline(never)]
    pub(crate) fn identity(&self) -> Identity {
        let checksum = self.image.get(format::CHECKSUM_AT..).and_then(<[u8]>::first_chunk);
        let checksum = checksum.map_or(0, |&bytes| u32::from_le_bytes(bytes));
        Identity { serial: self.serial, length: self.image.len(), checksum }
    }

    /// An image that has the `serial` of an earlier load is not checked again. As two functions, the checks and the
    /// rest would take more flash, to pass errors on.
    #[inline]
    fn open(bytes: &'a [u8], serial: Option<u32>) -> Result<Self, LoadError> {
        let (image, serial) = match serial {
            Some(serial) => (bytes, serial),
            None => (checked_image(bytes)?, next_serial()),
        };
        let [mut layout, mut code, mut words, mut bytes, mut numbers] = [&[][..]; _];
        #[cfg(feature = "tasks")]
        let mut tasks = &[][..];
        let mut rest = image.get(format::HEADER..).unwrap_or_default();
        while let [tag, ..] = *rest {
            let (_, content, after) = format::split_section(rest).ok_or(LoadError::Malformed { tag })?;
            match tag {
                section::LAYOUT => layout = content,
                section::CODE => code = content,
                section::WORDS => words = content,
                section::BYTES => bytes = content,
                section::NUMBERS => numbers = content,
                #[cfg(feature = "tasks")]
                section::TASKS => tasks = content,
                section::IMPORTS | section::EXPORTS | section::FIRST_OPTIONAL.. => {}
                _ => return Err(LoadError::UnknownSection { tag }),
            }
            rest = after;
        }
        if !(FETCH..=MAX_CODE_BYTES).contains(&code.len()) {
            return Err(LoadError::Malformed { tag: section::CODE });
        }
        let mut reader = Reader::new(layout);
        let layout: Layout = reader.read();
        reader.rest().ok_or(LoadError::Malformed { tag: section::LAYOUT })?;
        let (words, numbers) = (words.as_chunks().0, numbers.as_chunks().0);
        #[cfg(feature = "tasks")]
        let tasks =
            format::task::rows(tasks, layout.globals).ok_or(LoadError::Malformed { tag: section::TASKS })?;
        Ok(Self {
            image,
            code,
            words,
            bytes,
            numbers,
            #[cfg(feature = "tasks")]
            tasks,
            layout,
            serial,
        })
    }

    /// The image, without whatever followed it.
    ///
    #[doc = example!()]
    /// let flash = [&image[..], &[0xff; 100]].concat();
    /// assert_eq!(Program::load(&flash)?.image(), image);
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn image(&self) -> &'a [u8] {
        self.image
    }

    /// A checksum that tells programs apart. Stripping an image does not change it.
    ///
    #[doc = example!()]
    /// assert_eq!(Program::load(&image.clone())?.id(), program.id());
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn id(&self) -> u32 {
        self.layout.id
    }

    /// The features that the program needs.
    ///
    #[doc = example!()]
    /// assert!(!program.features().contains(Features::MATH));
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn features(&self) -> Features {
        match *self.image {
            [_, _, _, _, _, _, low, high, ..] => Features(u16::from_le_bytes([low, high])),
            _ => Features::default(),
        }
    }

    /// The most cells of STORE that a run can need, exports included, if the build could prove it.
    ///
    #[doc = example!("var table: array[1..1000] of integer; exports table; begin end.")]
    /// assert!(program.store_bound().is_some_and(|cells| (1000..1100).contains(&cells)));
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn store_bound(&self) -> Option<usize> {
        (self.layout.store_bound != 0).then_some(self.layout.store_bound as usize)
    }

    /// What the program needs of the host.
    ///
    #[doc = example!("function sample(var channel: byte): real; external; var b: byte; x: real; begin x := sample(b) end.")]
    /// assert!(program.imports().map(|import| import.name).eq(["sample"]));
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn imports(&self) -> List<'a, Import<'a>> {
        List::new(self.section(section::IMPORTS).unwrap_or_default())
    }

    /// What the program offers the host.
    ///
    #[doc = example!()]
    /// assert!(program.exports().any(|export| export.name == "gather"));
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn exports(&self) -> List<'a, Export<'a>> {
        List::new(self.section(section::EXPORTS).unwrap_or_default())
    }

    #[doc(hidden)]
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// The content of the last section with this tag.
    #[doc(hidden)]
    #[inline(never)]
    pub fn section(&self, wanted: u8) -> Option<&'a [u8]> {
        let (mut rest, mut found) = (self.image.get(format::HEADER..)?, None);
        while let Some((tag, content, after)) = format::split_section(rest) {
            found = if tag == wanted { Some(content) } else { found };
            rest = after;
        }
        found
    }

    /// The offset in the code of a code address as the script sees it: an instruction's number in
    /// an image that is all stack form, as in the book, and otherwise the offset itself.
    #[doc(hidden)]
    pub fn code_offset(&self, address: i32) -> Option<u32> {
        let offset = match self.numbers {
            [] => address as u32,
            numbers => u32::from_le_bytes(*numbers.get(address as u32 as usize)?),
        };
        ((offset as usize) < self.code.len()).then_some(offset)
    }

    /// The constant at an address.
    #[doc(hidden)]
    #[inline(never)] // Every load has this for its slow case.
    pub fn constant(&self, address: i32) -> Option<i32> {
        self.constant_in_line(address)
    }

    /// The same for the interpreter's loop, where a call would cost it registers.
    #[inline(always)]
    pub(crate) fn constant_in_line(&self, address: i32) -> Option<i32> {
        let index = |base: i32| address.wrapping_sub(base) as u32 as usize;
        match self.bytes.get(index(BYTES)) {
            Some(&byte) => Some(byte.into()),
            None => self.words.get(index(WORDS)).map(|&word| i32::from_le_bytes(word)),
        }
    }

    /// The constant at a byte address.
    #[inline(always)]
    pub(crate) fn constant_byte(&self, address: i32) -> Option<u8> {
        let index = |base: i32| address.wrapping_sub(base) as u32 as usize;
        let among_words = || self.words.as_flattened().get(index(byte_address(WORDS)));
        self.bytes.get(index(BYTES)).or_else(among_words).copied()
    }

    /// The constants from a byte address to the end of their section.
    #[doc(hidden)]
    #[inline(never)]
    pub fn constants_from(&self, address: i32) -> &'a [u8] {
        let (start, bytes) =
            if address < 0 { (byte_address(WORDS), self.words.as_flattened()) } else { (BYTES, self.bytes) };
        bytes.get(address.wrapping_sub(start) as u32 as usize..).unwrap_or_default()
    }

    pub(crate) fn constant_bytes(&self, address: i32, length: usize) -> Option<&'a [u8]> {
        self.bytes.get(address.wrapping_sub(BYTES) as u32 as usize..)?.get(..length)
    }
}

impl fmt::Debug for Program<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").field("id", &self.id()).field("bytes", &self.image.len()).finish()
    }
}

fn next_serial() -> u32 {
    static LOADS: AtomicU32 = AtomicU32::new(0);
    #[cfg(target_has_atomic = "32")]
    let serial = LOADS.fetch_add(1, Ordering::Relaxed);
    // Here two loads that interrupt each other may share a number, so a host compares addresses too.
    #[cfg(not(target_has_atomic = "32"))]
    let serial = LOADS.load(Ordering::Relaxed);
    #[cfg(not(target_has_atomic = "32"))]
    LOADS.store(serial.wrapping_add(1), Ordering::Relaxed);
    serial
}

/// Checks the header, and cuts `bytes` to the length that it gives.
fn checked_image(bytes: &[u8]) -> Result<&[u8], LoadError> {
    if bytes.first_chunk() != Some(&format::MAGIC) {
        return Err(LoadError::NotAnImage);
    }
    let truncated = |needed| LoadError::Truncated { found: bytes.len() as u32, needed };
    let &[_, [v0, v1, f0, f1], length, stated, ..] = bytes.as_chunks::<4>().0 else {
        return Err(truncated(format::HEADER as u32));
    };
    let version = u16::from_le_bytes([v0, v1]);
    if version != format::VERSION {
        return Err(LoadError::Version { found: version, supported: format::VERSION });
    }
    let length = u32::from_le_bytes(length);
    let image = bytes.get(..length as usize).ok_or(truncated(length))?;
    let (stated, computed) = (u32::from_le_bytes(stated), format::checksum(image));
    if stated != computed {
        return Err(LoadError::Checksum { stated, computed });
    }
    let needed = Features(u16::from_le_bytes([f0, f1]));
    if !Features::SUPPORTED.contains(needed) {
        return Err(LoadError::Features { needed, supported: Features::SUPPORTED });
    }
    Ok(image)
}
