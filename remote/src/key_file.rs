//! Keys in the PEM files that OpenSSL reads and writes: PKCS #8 for a private key, SPKI for a public one.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use ed25519_compact::KeyPair;
use pmachine_assembler::diagnostic::printable;
use pmachine_compiler::Source;
use pmachine_update::{Key, PublicKey};

use crate::{Error, Result};

/// No file of a key or a signature comes near this size.
const MAX_BYTES: u64 = 1 << 16;

pub enum KeyFile {
    Private(Key),
    Public(PublicKey),
}

impl KeyFile {
    /// It also takes the 32 bytes of `pmachine key public --raw`.
    pub fn open(path: &Path) -> Result<Self> {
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
        key.ok_or_else(|| Error::Refused(format!("{}: {cause}", printable(&path.to_string_lossy()))))
    }

    pub fn private(path: &Path) -> Result<Key> {
        match Self::open(path)? {
            Self::Private(key) => Ok(key),
            Self::Public(_) => Err(Error::Refused(format!(
                "{}: it is a public key, and signing takes the private one",
                printable(&path.to_string_lossy())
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

/// The bytes of a file with a key or a signature.
pub fn read_small(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match File::open(path).and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes)) {
        Ok(_) => Ok(bytes),
        Err(error) => Err(Error::Unreachable(format!(
            "{}: cannot read it: {error}",
            printable(&path.to_string_lossy())
        ))),
    }
}

/// The text of a file in any encoding that a source may have, as PowerShell's `>` makes UTF-16.
pub fn text_of(bytes: &[u8]) -> String {
    Source::decode("", bytes).map_or_else(|_| String::new(), |source| source.text().into())
}
