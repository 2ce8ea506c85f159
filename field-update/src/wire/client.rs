//! The desktop's end of the line: it asks, and asks again until the answer comes.

use core::fmt;

use embedded_io::{Error as _, ErrorKind, Read, Write};
use pmachine_core::Features;
use pmachine_core::format::crc32;

use super::frame::{self, Direction, Encoded, MAX_FRAME, MAX_MESSAGE, Receiver, VERSION};
use super::message::{Access, CHUNK, Reply, Request};
use crate::codec::Raw;
use crate::signing::package::{PRODUCT, padded, subject};
use crate::{Crash, Details, Key, Package, Reason, Setting, Statement, Status, Stored};

/// How often a request is sent before the device counts as silent.
const ATTEMPTS: u32 = 15;

/// The same, for a device that has answered before. It is there, and may be erasing a large sector.
const LATER_ATTEMPTS: u32 = 100;

/// After this many bytes that are not the reply, a request is sent again.
const PATIENCE: usize = 64 * MAX_FRAME;

/// Why a request came to nothing. `E` is the port's error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClientError<E> {
    /// The port failed.
    Port(E),
    /// No answer came.
    Silent,
    /// The device speaks this other version of the protocol.
    Version(u8),
    /// The device does not know the request, or its answer makes no sense.
    Unsupported,
    /// The request does not fit in a frame.
    TooLong,
    /// The device said no.
    Refused(Reason),
    /// The device has this name, and not the one given to [`Client::only_for`].
    OtherProduct(Reason),
}

impl<E: fmt::Display> fmt::Display for ClientError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Port(error) => write!(f, "the port failed: {error}"),
            Self::Silent => f.write_str("the device does not answer"),
            Self::Version(found) => {
                write!(
                    f,
                    "the device speaks version {found} of the protocol, and this program version {VERSION}"
                )
            }
            Self::Unsupported => f.write_str("the device's firmware does not support this request"),
            Self::TooLong => write!(f, "the request does not fit in a frame of {MAX_FRAME} bytes"),
            Self::Refused(reason) => write!(f, "the device refused: {reason}"),
            Self::OtherProduct(name) => {
                write!(f, "the device is another product, `{name}`; nothing was signed")
            }
        }
    }
}

impl<E: fmt::Display + fmt::Debug> core::error::Error for ClientError<E> {}

/// Talks to a device. It needs no heap either, so one chip can update another.
///
/// The port keeps the time: once a reply is overdue, `read` must fail with [`ErrorKind::TimedOut`].
/// Every method fails with a [`ClientError`].
pub struct Client<P> {
    port: P,
    sequence: u32,
    receiver: Receiver,
    attempts: u32,
    key: Option<Key>,
    product: Option<[u8; PRODUCT]>,
}

impl<P: Read + Write> Client<P> {
    /// Requests are numbered on from `sequence`. Choose it at random, so that the device takes no
    /// request for a repeat of the last client's.
    pub const fn new(port: P, sequence: u32) -> Self {
        let receiver = Receiver::new(Direction::ToDesktop);
        Self { port, sequence, receiver, attempts: ATTEMPTS, key: None, product: None }
    }

    /// Signs whatever the device wants signed. Each signature is good for that device alone, and only once. An
    /// upload gets the device's product and its next version.
    #[must_use]
    pub fn with_key(self, key: Key) -> Self {
        Self { key: Some(key), ..self }
    }

    /// Signs for no other product, whatever the device says that it is.
    #[must_use]
    pub fn only_for(self, product: &str) -> Self {
        Self { product: Some(padded(product)), ..self }
    }

    /// What the device is doing.
    pub fn status(&mut self) -> Result<Status, ClientError<P::Error>> {
        let Reply::Status(status) = self.ask(&Request::Status)? else { return Err(ClientError::Unsupported) };
        Ok(status)
    }

    /// More of that, or `None` from firmware that has an [`Updater`](crate::Updater).
    pub fn details(&mut self) -> Result<Option<Details<'_>>, ClientError<P::Error>> {
        match self.exchange(&Request::Details)? {
            Reply::Details(details) => Ok(Some(details)),
            _ => Ok(None),
        }
    }

    /// Whether its machine has these features, or `None` from release 1, which does not say.
    pub fn has_features(&mut self, wanted: Features) -> Result<Option<bool>, ClientError<P::Error>> {
        let wanted = u32::from(wanted.bits());
        match self.exchange(&Request::Features)? {
            Reply::Features(bits) => Ok(Some(bits & wanted == wanted)),
            _ => Ok(None),
        }
    }

    /// Sends an image, and tells `progress` how many bytes have arrived. On success the script is on
    /// trial, and [`Status::update`] says how that ends.
    pub fn upload(&mut self, image: &[u8], progress: impl FnMut(usize)) -> Result<(), ClientError<P::Error>> {
        self.warrant(subject::IMAGE, Access::Change, image)?;
        self.send_image(image, progress)
    }

    /// As [`Self::upload`], for an image that was signed before. It needs no key. A device that has no owner
    /// gets the image alone.
    pub fn install(
        &mut self,
        package: &Package<'_>,
        progress: impl FnMut(usize),
    ) -> Result<(), ClientError<P::Error>> {
        if self.details()?.is_some_and(|details| details.terms.is_some()) {
            self.order(&Request::Warrant(package.warrant.as_bytes()))?;
        }
        self.send_image(package.image(), progress)
    }

    fn send_image(
        &mut self,
        image: &[u8],
        mut progress: impl FnMut(usize),
    ) -> Result<(), ClientError<P::Error>> {
        let length = u32::try_from(image.len()).or(Err(ClientError::TooLong))?;
        let mut request = Request::Begin { length, checksum: crc32(&[image]) };
        // A stray copy of `Begin` sends the device back to the start, but that must not go on for ever.
        for _ in 0..(image.len() / CHUNK + 2) * ATTEMPTS as usize {
            let Reply::Received(offset) = self.ask(&request)? else { break };
            let Some(rest) = image.get(offset as usize..) else { break };
            progress(offset as usize);
            match rest.chunks(CHUNK).next() {
                Some(bytes) => request = Request::Write { offset, bytes },
                None => return self.order(&Request::Finish { signature: &[] }),
            }
        }
        Err(ClientError::Unsupported)
    }

    /// The value of an exported variable, or of a part of one such as `week[2].start`.
    pub fn get(&mut self, name: &str) -> Result<Setting<'_>, ClientError<P::Error>> {
        let Reply::Value(value) = self.ask(&Request::Get { name })? else {
            return Err(ClientError::Unsupported);
        };
        Ok(value)
    }

    /// Changes it. The device checks the value against the variable's type, and stores it if it can.
    pub fn set(&mut self, name: &str, value: Setting<'_>) -> Result<(), ClientError<P::Error>> {
        self.order(&Request::Set { name, value })
    }

    /// As [`Self::set`], but it is refused, and changes nothing, unless the value is stored.
    pub fn store(&mut self, name: &str, value: Setting<'_>) -> Result<(), ClientError<P::Error>> {
        self.order(&Request::Change { name, value: Some(value), lasting: true })
    }

    /// As [`Self::set`], but the value lasts only until the script starts again.
    pub fn set_temporarily(&mut self, name: &str, value: Setting<'_>) -> Result<(), ClientError<P::Error>> {
        self.order(&Request::Change { name, value: Some(value), lasting: false })
    }

    /// Forgets a stored setting. The variable keeps its value until the script starts again.
    pub fn unset(&mut self, name: &str) -> Result<(), ClientError<P::Error>> {
        self.order(&Request::Change { name, value: None, lasting: true })
    }

    /// The stored setting with this index, or `None` past the last.
    pub fn stored(&mut self, index: u32) -> Result<Option<Stored<'_>>, ClientError<P::Error>> {
        let Reply::Stored(stored) = self.ask(&Request::Stored { index })? else {
            return Err(ClientError::Unsupported);
        };
        Ok(stored)
    }

    /// Goes back to the script before this one, or straight to the built-in one.
    pub fn revert(&mut self, to_built_in: bool) -> Result<(), ClientError<P::Error>> {
        self.order(&Request::Revert { to_built_in })
    }

    /// The name of the exported variable with this index, or `None` past the last.
    pub fn setting_name(&mut self, index: u32) -> Result<Option<&str>, ClientError<P::Error>> {
        let Reply::Name(name) = self.ask(&Request::Name { index })? else {
            return Err(ClientError::Unsupported);
        };
        Ok(name)
    }

    /// Why a script was last stopped, if one ever was.
    pub fn crash(&mut self) -> Result<Option<Crash>, ClientError<P::Error>> {
        let Reply::Crash(crash) = self.ask(&Request::Crash)? else { return Err(ClientError::Unsupported) };
        Ok(crash)
    }

    fn order(&mut self, request: &Request<'_>) -> Result<(), ClientError<P::Error>> {
        let Reply::Done = self.ask(request)? else { return Err(ClientError::Unsupported) };
        Ok(())
    }

    fn ask(&mut self, request: &Request<'_>) -> Result<Reply<'_, Crash>, ClientError<P::Error>> {
        if request.access() != Access::Public {
            self.warrant(subject::REQUEST, request.access(), Self::message(request, &mut [0; MAX_MESSAGE])?)?;
        }
        self.exchange(request)
    }

    fn message<'a>(
        request: &Request<'_>,
        buffer: &'a mut [u8],
    ) -> Result<&'a mut [u8], ClientError<P::Error>> {
        postcard::to_slice(request, buffer).or(Err(ClientError::TooLong))
    }

    /// Signs for what is to be sent next, if there is a key and the device wants that.
    fn warrant(&mut self, subject: u8, access: Access, content: &[u8]) -> Result<(), ClientError<P::Error>> {
        let (Some(key), product) = (self.key.clone(), self.product) else { return Ok(()) };
        let Some(Details { terms: Some(terms), least_version, .. }) = self.details()? else { return Ok(()) };
        if access == Access::Read && !terms.guards_reading {
            return Ok(());
        }
        let version = if subject == subject::IMAGE { least_version.saturating_add(1) } else { 0 };
        let statement = Statement::of(subject, terms.product, version, terms.challenge, content);
        // Replies can be forged, and with a challenge of zeros this would be a package.
        if !statement.is_bound() {
            return Err(ClientError::Unsupported);
        }
        if product.is_some_and(|product| product != statement.product) {
            return Err(ClientError::OtherProduct(Reason::new(terms.product)));
        }
        self.order(&Request::Warrant(statement.signed_by(&key).as_bytes()))
    }

    fn exchange(&mut self, request: &Request<'_>) -> Result<Reply<'_, Crash>, ClientError<P::Error>> {
        self.sequence = self.sequence.wrapping_add(1);
        let mut encoded = Encoded::new();
        frame::encode(
            Direction::ToDevice,
            self.sequence,
            &Raw(Self::message(request, &mut [0; MAX_MESSAGE])?),
            &mut encoded,
        )
        .ok_or(ClientError::TooLong)?;
        let mut attempts = (0..self.attempts).map(|_| self.attempt(&encoded));
        attempts
            .find(|answered| !matches!(answered, Ok(false)))
            .ok_or(ClientError::Silent)?
            .map_err(ClientError::Port)?;
        self.attempts = LATER_ATTEMPTS;

        let frame = self.receiver.frame().ok_or(ClientError::Silent)?;
        match postcard::from_bytes(frame.message) {
            _ if frame.version != VERSION => Err(ClientError::Version(frame.version)),
            Ok(Reply::Refused(reason)) => Err(ClientError::Refused(Reason::new(reason))),
            reply => reply.or(Err(ClientError::Unsupported)),
        }
    }

    /// Sends a frame, and says whether the receiver then holds its reply.
    fn attempt(&mut self, encoded: &[u8]) -> Result<bool, P::Error> {
        match self.send_and_await(encoded) {
            Err(error) if error.kind() == ErrorKind::TimedOut => Ok(false),
            answered => answered,
        }
    }

    fn send_and_await(&mut self, mut encoded: &[u8]) -> Result<bool, P::Error> {
        while !encoded.is_empty() {
            match self.port.write(encoded)? {
                // That is how Windows says that a write has timed out.
                0 => return Ok(false),
                count => encoded = encoded.get(count..).unwrap_or_default(),
            }
        }
        self.port.flush()?;
        for _ in 0..PATIENCE {
            let mut byte = [0];
            if self.port.read(&mut byte)? == 0 {
                break;
            }
            self.receiver.push(byte[0]);
            if self.receiver.frame().is_some_and(|frame| frame.sequence == self.sequence) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
