//! Ed25519 and SHA-512: a trait for a chip's own, and those of the `ed25519-compact` crate.

use ed25519_compact::{Error, KeyPair, Seed, Signature, VerifyingState, sha512};

/// The 32 bytes of an Ed25519 public key, as `pmachine key public --raw` writes them.
pub type PublicKey = [u8; 32];

/// What an [`Owner`](crate::Owner) needs of cryptography. Implement it to use a chip's accelerator, or a
/// library that the firmware has already.
pub trait Crypto {
    /// The SHA-512 of `bytes`, which may lie in mapped flash.
    fn sha512(&mut self, bytes: &[u8]) -> [u8; 64];

    /// Whether `signature` is this key's of `message`, by pure Ed25519 (RFC 8032). A message has 126 bytes.
    fn verify(&mut self, key: &PublicKey, message: &[u8], signature: &[u8; 64]) -> bool;
}

/// [`Crypto`] that runs on any chip.
#[derive(Clone, Copy, Debug, Default)]
pub struct Software;

impl Crypto for Software {
    #[inline(never)]
    fn sha512(&mut self, bytes: &[u8]) -> [u8; 64] {
        sha512::Hash::hash(bytes)
    }

    #[inline(never)]
    fn verify(&mut self, key: &PublicKey, message: &[u8], signature: &[u8; 64]) -> bool {
        // In one function, the frames of the two halves would add up to 1.5 KiB more stack.
        #[inline(never)]
        fn begin(key: &PublicKey, signature: &[u8; 64]) -> Result<VerifyingState, Error> {
            ed25519_compact::PublicKey::new(*key).verify_incremental(&Signature::new(*signature))
        }

        #[inline(never)]
        fn end(state: &VerifyingState) -> bool {
            state.verify().is_ok()
        }

        begin(key, signature).as_mut().is_ok_and(|state| {
            state.absorb(message);
            end(state)
        })
    }
}

/// A private key, for the desktop. It is wiped from memory when it is dropped.
///
/// ```
/// use pmachine_update::{Crypto, Key, Software};
///
/// let key = Key::from_seed([7; 32]).unwrap(); // A real seed is random, and secret.
/// assert!(Software.verify(&key.public(), b"message", &key.sign(b"message")));
/// ```
#[derive(Clone)]
pub struct Key(KeyPair);

impl Key {
    /// The key with these 32 secret bytes, unless they are all zero.
    pub fn from_seed(seed: [u8; 32]) -> Option<Self> {
        KeyPair::try_from_seed(Seed::new(seed)).ok().map(Self)
    }

    /// Its public half.
    pub fn public(&self) -> PublicKey {
        *self.0.pk
    }

    /// Its signature of `message`, which is the same each time.
    pub fn sign(&self, message: &[u8]) -> [u8; 64] {
        *self.0.sk.sign(message, None)
    }
}
