//! The device's check of warrants. A good one grants one upload or one request, and nothing else.

use pmachine_core::words::Word;

use super::crypto::{Crypto, PublicKey, Software};
use super::package::{self, ALTERED, FORGED, Warrant, subject};
use crate::refusal::Refusal;
use crate::wire::message::Access;
use crate::{Challenge, Reason, Terms};

const UNSIGNED: Refusal = Refusal::plain("it is unsigned, and needs the owner's key");
const STALE: Refusal = Refusal::plain("the signature is stale, or for another device");

/// Who may change a device: [`Open`], an [`Owner`], or an `Option` of one.
pub trait Guard: Sealed {}

pub trait Sealed {
    type Crypto: Crypto;

    fn owner(&mut self) -> Option<&mut Owner<Self::Crypto>>;
}

/// Whoever can reach the device may replace its script. No cryptography is linked.
#[derive(Clone, Copy, Debug)]
pub struct Open;

impl Guard for Open {}

impl Sealed for Open {
    type Crypto = Software;

    #[inline(always)]
    fn owner(&mut self) -> Option<&mut Owner> {
        None
    }
}

/// Only those who have one of these keys may change the device.
///
/// ```
/// use pmachine_update::{Owner, PublicKey, Software};
///
/// # macro_rules! include_bytes { ($_:literal) => { &[9; 32] } }
/// # let chip_id = 1;
/// const KEYS: &[PublicKey] = &[*include_bytes!("owner.raw"), *include_bytes!("spare.raw")];
/// let owner = Owner::new("thermostat", KEYS, chip_id, Software).guard_reading();
/// ```
pub struct Owner<C = Software> {
    product: &'static str,
    keys: &'static [PublicKey],
    guards_reading: bool,
    crypto: C,
    device: [u8; 8],
    /// One more than the journal had at the start. The journal has it before any challenge is used up.
    pub(crate) epoch: u32,
    /// How many challenges have been used up since.
    count: u32,
    grant: Option<Grant>,
}

/// What is left of a warrant that was good.
pub struct Grant {
    subject: u8,
    version: u32,
    length: u32,
    hash: [u8; 64],
    /// Whether it used up a challenge.
    is_bound: bool,
    has_begun: bool,
}

impl<C: Crypto> Guard for Owner<C> {}

impl<C: Crypto> Sealed for Owner<C> {
    type Crypto = C;

    fn owner(&mut self) -> Option<&mut Self> {
        Some(self)
    }
}

impl<C: Crypto> Guard for Option<Owner<C>> {}

impl<C: Crypto> Sealed for Option<Owner<C>> {
    type Crypto = C;

    fn owner(&mut self) -> Option<&mut Owner<C>> {
        self.as_mut()
    }
}

impl<C: Crypto> Owner<C> {
    /// `device` must differ between any two devices of the product, or a request that was recorded on one could
    /// be played to another. The chip's unique id will do; hash one that is longer. With no keys, nobody may change the device.
    ///
    /// # Panics
    /// The product's name is empty, has more than 32 bytes, or has a control character.
    pub const fn new(product: &'static str, keys: &'static [PublicKey], device: u64, crypto: C) -> Self {
        assert!(package::is_product(product), "a product's name has 1 to 32 bytes");
        let device = device.to_le_bytes();
        Self { product, keys, guards_reading: false, crypto, device, epoch: 0, count: 0, grant: None }
    }

    /// Variables, settings and crashes may be read only with a key, too. Each reading then takes a signature's
    /// time to check. Nothing is encrypted, and the status stays public.
    #[must_use]
    pub const fn guard_reading(mut self) -> Self {
        self.guards_reading = true;
        self
    }

    pub(crate) fn terms(&self) -> Terms<'static> {
        Terms { product: self.product, challenge: self.challenge(), guards_reading: self.guards_reading }
    }

    fn challenge(&self) -> Challenge {
        Challenge(bytemuck::cast([
            self.device,
            bytemuck::cast([self.epoch.to_le_bytes(), self.count.to_le_bytes()]),
        ]))
    }

    /// The warrant, if it is fresh, and is signed by a key that is trusted. This is the step that takes long.
    #[inline(never)]
    pub(crate) fn verify<'a>(&mut self, warrant: &'a [u8]) -> Result<&'a Warrant, Refusal> {
        let warrant = Warrant::read(warrant)?;
        if !self.keys.contains(&warrant.key) {
            return Err(Refusal::plain("it is signed by another key, which is not trusted"));
        }
        if warrant.statement.is_bound() && warrant.statement.challenge != self.challenge().0 {
            return Err(STALE);
        }
        warrant.is_genuine(&mut self.crypto).then_some(warrant).ok_or(FORGED)
    }

    /// Makes the grant of a warrant that [`Self::verify`] has passed.
    pub(crate) fn grant(&mut self, genuine: Result<&Warrant, Refusal>) -> Result<(), Reason> {
        let statement = &genuine?.statement;
        let is_bound = statement.is_bound();
        self.count = self.count.wrapping_add(is_bound.into());
        if statement.product != package::padded(self.product) {
            let words = [Word::Text(statement.product()), Word::Text(self.product)];
            return Err(Reason::of("it is for another product: `%`, not `%`", &words));
        }
        let (version, length) = (statement.version(), statement.length());
        let (subject, hash) = (statement.subject, statement.hash);
        self.grant = Some(Grant { subject, version, length, hash, is_bound, has_begun: false });
        Ok(())
    }

    /// Whether the grant counts only once the journal has [`Self::epoch`].
    pub(crate) fn needs_epoch(&self, stored: u32) -> bool {
        stored != self.epoch && self.grant.as_ref().is_some_and(|grant| grant.is_bound)
    }

    pub(crate) fn revoke(&mut self) {
        self.grant = None;
    }

    /// Lets a request through, and uses up the grant if it took one.
    #[inline(never)]
    pub(crate) fn admit(&mut self, access: Access, message: &[u8]) -> Result<(), Refusal> {
        let crypto = &mut self.crypto;
        let is_for_it =
            |grant: &mut Grant| grant.subject == subject::REQUEST && grant.hash == crypto.sha512(message);
        let is_guarded = access == Access::Change || access == Access::Read && self.guards_reading;
        match is_guarded && self.grant.take_if(is_for_it).is_none() {
            true => Err(UNSIGNED),
            false => Ok(()),
        }
    }

    /// The grant for an image.
    #[inline(never)]
    fn expect_image(&mut self, length: u32, least_version: u32) -> Result<&mut Grant, Refusal> {
        match self.grant.as_mut().filter(|grant| grant.subject == subject::IMAGE && grant.length == length) {
            None => Err(UNSIGNED),
            Some(&mut Grant { version, .. }) if version < least_version => {
                Err(Refusal("version % is older than the device's, %", [version, least_version]))
            }
            // Whoever signed took the version from a reply, and replies can be forged.
            Some(grant) if grant.is_bound && grant.version - least_version > 1 => Err(STALE),
            Some(grant) => Ok(grant),
        }
    }

    /// Whether the upload may start from nothing. It may once, so that a grant allows one pass over the slot.
    pub(crate) fn begin_image(&mut self, length: u32, least_version: u32) -> Result<bool, Refusal> {
        self.expect_image(length, least_version).map(|grant| !core::mem::replace(&mut grant.has_begun, true))
    }

    /// The version of the image that has come, if it is granted. It uses up the grant.
    #[inline(never)]
    pub(crate) fn admit_image(&mut self, image: &[u8], least_version: u32) -> Result<u32, Refusal> {
        let version = self.expect_image(image.len() as u32, least_version)?.version;
        let is_signed = self.grant.take().is_some_and(|grant| grant.hash == self.crypto.sha512(image));
        is_signed.then_some(version).ok_or(ALTERED)
    }
}
