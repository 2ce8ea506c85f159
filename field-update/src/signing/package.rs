//! What is signed, and the package that carries it. `docs/update-formats.md` specifies the bytes.
//!
//! A signature is of a statement, which has the hash of an image or of a request. So a device can check it
//! before it erases anything, and whatever holds the key has only 126 bytes to sign.

use bytemuck::{Pod, Zeroable};

use super::crypto::{Crypto, Key, PublicKey, Software};
use crate::refusal::Refusal;
use crate::{Challenge, Reason, codec};

/// The most bytes of a product's name.
pub const PRODUCT: usize = 32;

/// The challenge of a package, which suits any device at any time.
const UNBOUND: Challenge = Challenge([0; 16]);

const FORMAT: u8 = 1;

/// What a statement's hash is of.
pub mod subject {
    pub const IMAGE: u8 = 0;
    pub const REQUEST: u8 = 1;
}

pub const ALTERED: Refusal = Refusal::plain("the image was altered after it was signed");
pub const FORGED: Refusal = Refusal::plain("the signature is wrong: something was altered");

/// The message that is signed: a product, a version, and the SHA-512 of an image.
///
/// ```
/// use pmachine_update::{Key, Package, Statement};
///
/// # let (key, image) = (Key::from_seed([7; 32]).unwrap(), b"an image");
/// let warrant = Statement::new("thermostat", 12, image)?.signed_by(&key);
/// let file = [warrant.as_bytes(), image].concat();
/// assert_eq!(Package::open(&file)?.statement().version(), 12);
/// # Ok::<(), pmachine_update::Reason>(())
/// ```
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Statement {
    magic: [u8; 4],
    format: u8,
    pub(crate) subject: u8,
    /// Padded with zeros.
    pub(crate) product: [u8; PRODUCT],
    version: [u8; 4],
    length: [u8; 4],
    pub(crate) challenge: [u8; 16],
    pub(crate) hash: [u8; 64],
}

impl Statement {
    /// The statement of a package.
    ///
    /// # Errors
    /// The product's name is empty, has more than 32 bytes, or has a control character.
    pub fn new(product: &str, version: u32, image: &[u8]) -> Result<Self, Reason> {
        if !is_product(product) {
            return Err("a product's name has 1 to 32 bytes, and no control character".into());
        }
        Ok(Self::of(subject::IMAGE, product, version, UNBOUND, image))
    }

    pub(crate) fn of(subject: u8, product: &str, version: u32, challenge: Challenge, content: &[u8]) -> Self {
        Self {
            magic: Package::MAGIC,
            format: FORMAT,
            subject,
            product: padded(product),
            version: version.to_le_bytes(),
            length: (content.len() as u32).to_le_bytes(),
            challenge: challenge.0,
            hash: Software.sha512(content),
        }
    }

    /// The bytes to sign.
    pub fn as_bytes(&self) -> &[u8] {
        bytemuck::bytes_of(self)
    }

    /// The product, up to any byte that is not text.
    pub fn product(&self) -> &str {
        let name = self.product.split(|&byte| byte == 0).next().unwrap_or_default();
        name.utf8_chunks().next().map_or("", |chunk| chunk.valid())
    }

    /// The version.
    pub fn version(&self) -> u32 {
        u32::from_le_bytes(self.version)
    }

    pub(crate) fn length(&self) -> u32 {
        u32::from_le_bytes(self.length)
    }

    /// Whether it is good only for one challenge.
    pub(crate) fn is_bound(&self) -> bool {
        self.challenge != UNBOUND.0 || self.subject != subject::IMAGE
    }

    /// Signs it.
    pub fn signed_by(self, key: &Key) -> Warrant {
        Warrant { statement: self, key: key.public(), signature: key.sign(self.as_bytes()) }
    }

    /// Joins it to a signature of [`Self::as_bytes`] that was made elsewhere, if that is this key's.
    pub fn with_signature(self, key: PublicKey, signature: [u8; 64]) -> Option<Warrant> {
        Some(Warrant { statement: self, key, signature }).filter(|warrant| warrant.is_genuine(&mut Software))
    }
}

pub const fn is_product(name: &str) -> bool {
    let mut rest = name.as_bytes();
    while let [b' '..=b'~' | 0x80.., after @ ..] = rest {
        rest = after;
    }
    rest.is_empty() && matches!(name.len(), 1..=PRODUCT)
}

pub fn padded(product: &str) -> [u8; PRODUCT] {
    let mut bytes = [0; PRODUCT];
    codec::copy(&mut bytes, product.as_bytes());
    bytes
}

/// A [`Statement`], a public key, and that key's signature. A package is a warrant and then its image.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Warrant {
    pub(crate) statement: Statement,
    pub(crate) key: PublicKey,
    signature: [u8; 64],
}

impl Warrant {
    pub(crate) const SIZE: usize = size_of::<Self>();

    /// The warrant at the start of `bytes`. Nothing is known yet of its signature.
    #[inline(never)]
    pub(crate) fn read(bytes: &[u8]) -> Result<&Self, Refusal> {
        match *bytes {
            _ if !bytes.starts_with(&Package::MAGIC) => Err(Refusal::plain("not a signed package")),
            [_, _, _, _, format, ..] if format != FORMAT => {
                Err(Refusal("the package has format %, not %", [format.into(), FORMAT.into()]))
            }
            _ => bytes
                .get(..Self::SIZE)
                .and_then(|bytes| bytemuck::try_from_bytes(bytes).ok())
                .ok_or(Refusal::plain("the package is cut short")),
        }
    }

    /// Its 222 bytes.
    pub fn as_bytes(&self) -> &[u8] {
        bytemuck::bytes_of(self)
    }

    pub(crate) fn is_genuine(&self, crypto: &mut impl Crypto) -> bool {
        crypto.verify(&self.key, self.statement.as_bytes(), &self.signature)
    }
}

/// A signed image, as `pmachine sign` writes it. [`Statement`] has an example.
#[derive(Clone, Copy, Debug)]
pub struct Package<'a> {
    pub(crate) warrant: &'a Warrant,
    image: &'a [u8],
}

impl<'a> Package<'a> {
    /// The first bytes of every package.
    pub const MAGIC: [u8; 4] = *b"\x7fPMP";

    /// Takes a package apart, and checks nothing else.
    ///
    /// # Errors
    /// The bytes are no package, or are fewer or more than it says.
    pub fn open(bytes: &'a [u8]) -> Result<Self, Reason> {
        let warrant = Warrant::read(bytes)?;
        let (image, signed) = (bytes.get(Warrant::SIZE..).unwrap_or_default(), warrant.statement.length());
        if image.len() != signed as usize {
            let words = "the package was cut short or altered: its image has % bytes, and % were signed";
            return Err(Refusal(words, [image.len() as u32, signed]).into());
        }
        Ok(Self { warrant, image })
    }

    /// Checks that it is as [its key](Self::key) signed it. Whether to trust that key is for the device to say.
    ///
    /// # Errors
    /// It was altered.
    pub fn verify(&self) -> Result<(), Reason> {
        match self.warrant.is_genuine(&mut Software) {
            true if Software.sha512(self.image) == self.warrant.statement.hash => Ok(()),
            true => Err(ALTERED.into()),
            false => Err(FORGED.into()),
        }
    }

    /// What was signed.
    pub fn statement(&self) -> &'a Statement {
        &self.warrant.statement
    }

    /// The key that it names.
    pub fn key(&self) -> &'a PublicKey {
        &self.warrant.key
    }

    /// The image.
    pub fn image(&self) -> &'a [u8] {
        self.image
    }
}
