//! A serial line between a client and a device, on one thread: the device runs while the client reads.

use std::cell::RefCell;
use std::collections::VecDeque;

use embedded_io::{ErrorKind, ErrorType, Read, ReadReady, Write, WriteReady};
use fastrand::Rng;
use pmachine_core::format::crc32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum To {
    Device,
    Desktop,
}

/// Turns a frame that is sent into the bytes that arrive.
type Channel<'a> = Box<dyn FnMut(To, Vec<u8>) -> Vec<u8> + 'a>;

pub struct Line<'a> {
    channel: RefCell<Channel<'a>>,
    arrived: [RefCell<VecDeque<u8>>; 2],
    /// The part of a frame that the device has sent.
    reply: RefCell<Vec<u8>>,
}

impl<'a> Line<'a> {
    pub fn new(channel: impl FnMut(To, Vec<u8>) -> Vec<u8> + 'a) -> Self {
        Self {
            channel: RefCell::new(Box::new(channel)),
            arrived: Default::default(),
            reply: RefCell::default(),
        }
    }

    pub fn clean() -> Self {
        Self::new(|_, frame| frame)
    }

    fn send(&self, to: To, frame: Vec<u8>) {
        self.arrived[to as usize].borrow_mut().extend(self.channel.borrow_mut()(to, frame));
    }

    fn take(&self, to: To, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        buffer[0] = self.arrived[to as usize].borrow_mut().pop_front().ok_or(ErrorKind::TimedOut)?;
        Ok(1)
    }
}

pub const FAULTS: usize = 9;

/// What arrives of a frame that meets one of the [`FAULTS`].
pub fn spoil(fault: usize, mut frame: Vec<u8>, earlier: &[u8], dice: &mut Rng) -> Vec<u8> {
    let at = dice.usize(..frame.len());
    match fault {
        0 => frame.clear(),
        1 => frame.extend_from_within(..),
        2 => frame[at] ^= 1 << dice.u8(..8),
        3 => drop(frame.remove(at)),
        4 => frame.insert(at, dice.u8(..)),
        5 => frame.truncate(at),
        6 => drop(frame.splice(at..at, (0..dice.usize(256..2000)).map(|_| dice.u8(1..)))),
        7 => drop(frame.splice(..0, (0..dice.usize(..600)).map(|_| dice.u8(..)))),
        _ => drop(frame.splice(..0, earlier.iter().copied())),
    }
    frame
}

/// Changes the content of a frame, and puts its checksum right.
pub fn rewrite(frame: &[u8], change: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut content = cobs::decode_vec(&frame[1..]).unwrap();
    content.truncate(content.len() - 4);
    change(&mut content);
    content.extend(crc32(&[&content]).to_le_bytes());
    [&[0][..], &cobs::encode_vec(&content), &[0]].concat()
}

/// A UART that is busy every few bytes, and that fails the test if it is made to wait.
pub struct DeviceEnd<'a, 'b> {
    line: &'a Line<'b>,
    room: u8,
}

impl<'a, 'b> DeviceEnd<'a, 'b> {
    pub fn new(line: &'a Line<'b>) -> Self {
        Self { line, room: 0 }
    }
}

impl ErrorType for DeviceEnd<'_, '_> {
    type Error = ErrorKind;
}

impl ReadReady for DeviceEnd<'_, '_> {
    fn read_ready(&mut self) -> Result<bool, ErrorKind> {
        Ok(!self.line.arrived[To::Device as usize].borrow().is_empty())
    }
}

impl Read for DeviceEnd<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        Ok(self.line.take(To::Device, buffer).expect("the device never waits to read"))
    }
}

impl WriteReady for DeviceEnd<'_, '_> {
    fn write_ready(&mut self) -> Result<bool, ErrorKind> {
        let is_ready = self.room > 0;
        self.room = if is_ready { self.room } else { 6 };
        Ok(is_ready)
    }
}

impl Write for DeviceEnd<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        self.room = self.room.checked_sub(1).expect("the device never waits to write");
        let mut reply = self.line.reply.borrow_mut();
        reply.push(bytes[0]);
        if let [_, .., 0] = reply[..] {
            self.line.send(To::Desktop, std::mem::take(&mut reply));
        }
        Ok(1)
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        panic!("the device never waits for the line to drain")
    }
}

/// Its time is up when the device has nothing more to do.
pub struct DesktopEnd<'a, 'b> {
    pub line: &'a Line<'b>,
    pub serve: &'a mut dyn FnMut() -> bool,
}

impl ErrorType for DesktopEnd<'_, '_> {
    type Error = ErrorKind;
}

impl Read for DesktopEnd<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        while (self.serve)() {}
        self.line.take(To::Desktop, buffer)
    }
}

impl Write for DesktopEnd<'_, '_> {
    fn write(&mut self, frame: &[u8]) -> Result<usize, ErrorKind> {
        self.line.send(To::Device, frame.into());
        Ok(frame.len())
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        Ok(())
    }
}
