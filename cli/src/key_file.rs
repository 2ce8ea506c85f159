//! Keys in the PEM files that OpenSSL reads and writes: PKCS #8 for a private key, SPKI for a public one.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use ed25519_compact::KeyPair;
use pmachine_compiler::Source;
use pmachine_update::{Key, PublicKey};

use crate::failure::{Failure, Outcome, named};

/// No file of a key or a signature comes near this size.
const MAX_BYTES: u64 = 1 << 16;

pub enum KeyFile {
    Private(Key),
    Public(PublicKey),
}

impl KeyFile {
    /// It also takes the 32 bytes of `pmachine key public --raw`.
    pub fn open(path: &Path) -> Outcome<Self> {
        let bytes = read_small(path)?;
        let text = text_of(&bytes);
        let has = |label: &str| text.contains(&format!("-----BEGIN {label}-----"));
        let public = |key: ed25519_compact::PublicKey| key.validate().ok().map(|()| Self::Public(*key));
        let (key, cause) = match bytes.len() {
            _ if has("PRIVATE KEY") => (
                KeyPair::from_pem(&text)
                    .ok()
                    .and_then(|pair| Key::from_seed(*pair.sk.seed()))
                    .map(Self::Private),
                "it is damaged, or is not an Ed25519 key",
            ),
            _ if has("PUBLIC KEY") => (
                ed25519_compact::PublicKey::from_pem(&text).ok().and_then(public),
                "it is damaged, or is not an Ed25519 key",
            ),
            _ if has("ENCRYPTED PRIVATE KEY") => (
                None,
                "it is encrypted; decrypt it with `openssl pkey`, or sign with OpenSSL: see `pmachine sign --help`",
            ),
            _ if has("OPENSSH PRIVATE KEY") => (None, "it is in OpenSSH's format, and not PKCS #8"),
            32 => (
                ed25519_compact::PublicKey::from_slice(&bytes).ok().and_then(public),
                "it is not an Ed25519 key",
            ),
            _ => (None, "it is not an Ed25519 key in PEM form; `pmachine key new` makes one"),
        };
        key.ok_or_else(|| Failure::refused(format_args!("{}: {cause}", named(path))))
    }

    pub fn private(path: &Path) -> Outcome<Key> {
        match Self::open(path)? {
            Self::Private(key) => Ok(key),
            Self::Public(_) => Err(Failure::refused(format_args!(
                "{}: it is a public key, and signing takes the private one",
                named(path)
            ))),
        }
    }

    pub fn public(&self) -> PublicKey {
        match self {
            Self::Private(key) => key.public(),
            Self::Public(key) => *key,
        }
    }
}

pub fn public_pem(key: PublicKey) -> String {
    ed25519_compact::PublicKey::new(key).to_pem()
}

/// The one line of a public key's PEM, by which a person can tell keys apart.
pub fn public_line(key: PublicKey) -> String {
    public_pem(key).lines().filter(|line| !line.starts_with('-')).collect()
}

pub fn read_small(path: &Path) -> Outcome<Vec<u8>> {
    let mut bytes = Vec::new();
    match File::open(path).and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes)) {
        Ok(_) => Ok(bytes),
        Err(error) => Err(Failure::usage(format_args!("{}: cannot read it: {error}", named(path)))),
    }
}

/// The text of a file in any encoding that a source may have, as PowerShell's `>` makes UTF-16.
pub fn text_of(bytes: &[u8]) -> String {
    Source::decode("", bytes).map_or_else(|_| String::new(), |source| source.text().into())
}
