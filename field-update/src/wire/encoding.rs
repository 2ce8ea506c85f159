//! How a device reads requests and writes replies: the same bytes as their derived `serde` code has.

use super::message::{Details, Origin, Reply, Request, Setting, Status, Stored, Terms};
use crate::codec::{Decode, Encode, Reader, Writer};

impl<'a> Request<'a> {
    /// Without `SETTINGS`, the requests about variables are unknown, and their code is not linked.
    pub fn read<const SETTINGS: bool>(message: &'a [u8]) -> Option<Self> {
        let from = &mut Reader::new(message);
        let request = match from.number() {
            0 => Self::Status,
            1 => Self::Begin { length: from.number(), checksum: from.number() },
            2 => Self::Write { offset: from.number(), bytes: from.bytes() },
            3 => Self::Finish { signature: from.bytes() },
            4 if SETTINGS => Self::Get { name: from.text() },
            5 if SETTINGS => Self::Set { name: from.text(), value: from.read() },
            6 => Self::Name { index: from.number() },
            7 => Self::Crash,
            8 => Self::Details,
            9 => Self::Warrant(from.bytes()),
            10 => Self::Revert { to_built_in: from.flag() },
            11 if SETTINGS => Self::Change { name: from.text(), value: from.option(), lasting: from.flag() },
            12 if SETTINGS => Self::Stored { index: from.number() },
            13 => Self::Features,
            _ => return None,
        };
        from.rest().map(|_| request)
    }
}

impl Encode for Reply<'_> {
    fn encode(&self, to: &mut Writer<'_>) {
        match self {
            Self::Unsupported => _ = to.byte(0),
            Self::Refused(words) => words.encode(to.byte(1)),
            Self::Done => _ = to.byte(2),
            Self::Status(status) => status.encode(to.byte(3)),
            Self::Received(offset) => offset.encode(to.byte(4)),
            Self::Value(value) => value.encode(to.byte(5)),
            Self::Name(name) => _ = to.byte(6).option(name.as_ref()),
            Self::Crash(crash) => _ = to.byte(7).option(*crash),
            Self::Details(details) => details.encode(to.byte(8)),
            Self::Stored(stored) => _ = to.byte(9).option(stored.as_ref()),
            Self::Features(bits) => bits.encode(to.byte(10)),
        }
    }
}

impl Encode for Status {
    fn encode(&self, to: &mut Writer<'_>) {
        to.number(self.script).number(self.image_bytes);
        match self.origin {
            Origin::BuiltIn => to.byte(0),
            Origin::Slot(slot) => to.byte(1).byte(slot),
        };
        to.byte(self.stopped.into()).byte(self.update as u8).number(self.slot_bytes).number(self.store_cells);
    }
}

impl Encode for Details<'_> {
    fn encode(&self, to: &mut Writer<'_>) {
        to.option(self.terms.as_ref()).number(self.version).number(self.least_version).byte(self.strikes);
        to.byte(self.has_fallen_back.into()).byte(self.stores_settings.into());
    }
}

impl Encode for Terms<'_> {
    fn encode(&self, to: &mut Writer<'_>) {
        to.bytes(self.product.as_bytes()).raw(&self.challenge.0).byte(self.guards_reading.into());
    }
}

impl Encode for Stored<'_> {
    fn encode(&self, to: &mut Writer<'_>) {
        self.value.encode(to.bytes(self.name.as_bytes()));
        to.byte(self.is_dropped.into());
    }
}

impl Encode for Setting<'_> {
    #[inline(never)]
    fn encode(&self, to: &mut Writer<'_>) {
        match *self {
            Self::Integer(integer) => to.byte(0).wide(integer),
            Self::Real(real) => to.byte(1).raw(&real.to_le_bytes()),
            Self::Boolean(boolean) => to.byte(2).byte(boolean.into()),
            Self::Char(byte) => to.byte(3).byte(byte),
            Self::Name(name) => to.byte(4).bytes(name.as_bytes()),
            Self::Text(bytes) => to.byte(5).bytes(bytes),
        };
    }
}

impl<'a> Decode<'a> for Setting<'a> {
    #[inline(never)]
    fn decode(from: &mut Reader<'a>) -> Self {
        match from.number() {
            0 => Self::Integer(from.primitive()),
            1 => Self::Real(from.primitive()),
            2 => Self::Boolean(from.flag()),
            3 => Self::Char(from.byte()),
            4 => Self::Name(from.text()),
            5 => Self::Text(from.bytes()),
            _ => from.fail(Self::Boolean(false)),
        }
    }
}

#[cfg(test)]
mod tests {
    use serde::Serialize;

    use super::*;
    use crate::{Challenge, Crash, Update, codec};

    const VALUES: [Setting<'_>; 9] = [
        Setting::Integer(i64::MIN),
        Setting::Integer(i64::MAX),
        Setting::Integer(-64),
        Setting::Integer(64),
        Setting::Real(-1.5),
        Setting::Boolean(true),
        Setting::Char(200),
        Setting::Name("größe"),
        Setting::Text(&[0, 255]),
    ];

    fn derived(value: &impl Serialize) -> heapless::Vec<u8, 256> {
        postcard::to_slice(value, &mut [0; 256]).map(|bytes| bytes.iter().copied().collect()).unwrap()
    }

    #[test]
    fn requests_are_read_as_serde_wrote_them() {
        let (name, bytes) = ("week[2].start", &[7; 130]);
        let plain = [
            Request::Status,
            Request::Begin { length: 128, checksum: u32::MAX },
            Request::Write { offset: 127, bytes },
            Request::Finish { signature: bytes },
            Request::Get { name },
            Request::Name { index: 3 },
            Request::Crash,
            Request::Details,
            Request::Features,
            Request::Warrant(bytes),
            Request::Revert { to_built_in: true },
            Request::Change { name, value: None, lasting: true },
            Request::Stored { index: 300 },
        ];
        let changes = VALUES.map(|value| Request::Change { name, value: Some(value), lasting: false });
        for request in
            plain.into_iter().chain(changes).chain(VALUES.map(|value| Request::Set { name, value }))
        {
            let message = derived(&request);
            assert_eq!(derived(&Request::read::<true>(&message).unwrap()), message);
            assert!((0..message.len()).all(|end| Request::read::<true>(&message[..end]).is_none()));
        }
    }

    #[test]
    fn replies_are_written_as_serde_would() {
        let crash = Crash::new(u32::MAX, Some(2), &|put| "é!".chars().for_each(put));
        let status = |origin, update| {
            Reply::Status(Status {
                script: 1,
                image_bytes: 300,
                origin,
                stopped: true,
                update,
                slot_bytes: 4,
                store_cells: 5,
            })
        };
        let details = |terms| {
            Reply::Details(Details {
                terms,
                version: 200,
                least_version: 2,
                strikes: 3,
                has_fallen_back: true,
                stores_settings: false,
            })
        };
        let plain = [
            Reply::Unsupported,
            Reply::Refused("no"),
            Reply::Done,
            status(Origin::BuiltIn, Update::None),
            status(Origin::Slot(1), Update::RolledBack),
            Reply::Received(16_384),
            Reply::Name(None),
            Reply::Name(Some("x")),
            Reply::Crash(None),
            Reply::Crash(Some(&crash)),
            details(None),
            details(Some(Terms { product: "pump", challenge: Challenge([9; 16]), guards_reading: true })),
            Reply::Stored(None),
            Reply::Features(7),
        ];
        let stored = VALUES.map(|value| Reply::Stored(Some(Stored { name: "n", value, is_dropped: true })));
        for reply in plain.into_iter().chain(stored).chain(VALUES.map(Reply::Value)) {
            let (expected, mut buffer) = (derived(&reply), [0; 64]);
            assert_eq!(codec::encode(&reply, &mut buffer[..expected.len() - 1]), None);
            assert_eq!(
                codec::encode(&reply, &mut buffer).map(|length| &buffer[..length]),
                Some(&expected[..])
            );
        }
    }
}
