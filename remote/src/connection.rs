//! A client on a port, which puts each failure of a request into words.

use std::hash::{BuildHasher, RandomState};

use pmachine_assembler::diagnostic::printable;
use pmachine_update::{Client, ClientError, Crash, Details, Key, Status};

use crate::port::Port;
use crate::{Error, Result};

type Answer<T> = std::result::Result<T, ClientError<std::io::Error>>;

/// It holds the port, which nobody else can open meanwhile.
pub struct Connection {
    /// The port, for messages.
    pub(crate) name: String,
    has_key: bool,
    client: Client<Port>,
}

impl Connection {
    /// Opens the port, and asks nothing yet. With a `product`, the key signs for no other.
    pub fn open(name: &str, baud: u32, key: Option<Key>, product: Option<&str>) -> Result<Self> {
        let (sequence, has_key) = (RandomState::new().hash_one(name) as u32, key.is_some());
        let client = key.into_iter().fold(Client::new(Port::open(name, baud)?, sequence), Client::with_key);
        Ok(Self {
            name: printable(name),
            has_key,
            client: product.into_iter().fold(client, Client::only_for),
        })
    }

    pub fn has_key(&self) -> bool {
        self.has_key
    }

    /// Whoever signs, with a key or by a package, expects the device to insist on it. This warns if it does not.
    pub fn warning_if_open(&mut self, has_package: bool) -> Result<Option<String>> {
        let is_signed = has_package || self.has_key;
        let is_open = is_signed && self.details()?.is_none_or(|details| details.terms.is_none());
        Ok(is_open.then(|| {
            format!("{}: the device is open: it checks no signature, and anyone may change it", self.name)
        }))
    }

    pub fn status(&mut self) -> Result<Status> {
        self.ask(Client::status)
    }

    /// Firmware of release 1 has none.
    pub fn details(&mut self) -> Result<Option<Details<'_>>> {
        self.ask(Client::details)
    }

    /// Why a script was last stopped, if one ever was.
    pub fn crash(&mut self) -> Result<Option<Crash>> {
        self.ask(Client::crash)
    }

    /// Goes back to the script before this one, or straight to the built-in one, and says which that is.
    pub fn revert(&mut self, to_built_in: bool) -> Result<Status> {
        self.ask(|client| client.revert(to_built_in))?;
        self.status()
    }

    pub(crate) fn ask<'a, T>(
        &'a mut self,
        request: impl FnOnce(&'a mut Client<Port>) -> Answer<T>,
    ) -> Result<T> {
        request(&mut self.client).map_err(|error| {
            let message = format!("{}: {}", self.name, printable(&error.to_string()));
            match error {
                ClientError::Refused(reason)
                    if !self.has_key && reason.as_str().starts_with("it is unsigned") =>
                {
                    Error::Refused(message + "; give it with --key FILE")
                }
                ClientError::Refused(_)
                | ClientError::OtherProduct(_)
                | ClientError::TooLong
                | ClientError::Unsupported => Error::Refused(message),
                ClientError::Silent => Error::Unreachable(
                    message + "; check the cable, --baud, and that the firmware is running",
                ),
                _ => Error::Unreachable(message),
            }
        })
    }

    /// As [`Self::ask`], for what is worth showing but is not what the user asked for.
    pub(crate) fn ask_if_allowed<'a, T>(
        &'a mut self,
        request: impl FnOnce(&'a mut Client<Port>) -> Answer<T>,
    ) -> Result<Option<T>> {
        self.ask(|client| match request(client) {
            Err(ClientError::Refused(_) | ClientError::Unsupported) => Ok(None),
            answer => answer.map(Some),
        })
    }
}
