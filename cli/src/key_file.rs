//! A public key as text, in the PEM form that OpenSSL reads and writes.

use pmachine_update::PublicKey;

pub fn public_pem(key: PublicKey) -> String {
    ed25519_compact::PublicKey::new(key).to_pem()
}

/// The one line of a public key's PEM, by which a person can tell keys apart.
pub fn public_line(key: PublicKey) -> String {
    public_pem(key).lines().filter(|line| !line.starts_with('-')).collect()
}
