//! Xbus framing: `FA, bus id, message id, length, payload, checksum`.

const PREAMBLE: u8 = 0xFA;
/// A length byte that says that the real length follows in two bytes.
const EXTENDED: u8 = 0xFF;
/// The vendor's header allows 8,192 bytes, but recordings hold payloads of 15,410.
const MAX_PAYLOAD: usize = 16_384;
/// The sensors of one station, whose bus ids count from 1.
pub const MAX_SENSORS: usize = 32;
/// The bus id of the station.
pub const MASTER: u8 = 0xFF;

/// One message, as it goes over the wire.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    /// Whom it is for, or from.
    pub bus: u8,
    /// The message id.
    pub id: u8,
    /// What follows the length.
    pub payload: Vec<u8>,
}

impl Frame {
    /// A message to or from the station itself.
    pub fn master(id: u8, payload: &[u8]) -> Self {
        Self { bus: MASTER, id, payload: payload.to_vec() }
    }

    /// Its bytes.
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = vec![PREAMBLE, self.bus, self.id];
        match u8::try_from(self.payload.len()) {
            Ok(length) if length != EXTENDED => bytes.push(length),
            _ => {
                bytes.push(EXTENDED);
                bytes.extend((self.payload.len() as u16).to_be_bytes());
            }
        }
        bytes.extend(&self.payload);
        bytes.push(sum(&bytes[1..]).wrapping_neg());
        bytes
    }
}

fn sum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, byte| sum.wrapping_add(*byte))
}

/// What some bytes begin with.
pub(crate) enum Start {
    /// A whole frame, of this many bytes.
    Frame(Frame, usize),
    /// What may become a frame.
    Partial,
    /// No frame.
    Garbage,
}

pub(crate) fn start_of(bytes: &[u8]) -> Start {
    let (header, length) = match *bytes {
        [first, ..] if first != PREAMBLE => return Start::Garbage,
        [_, bus, ..] if bus != MASTER && usize::from(bus) > MAX_SENSORS => return Start::Garbage,
        [_, _, _, EXTENDED, high, low, ..] => (6, usize::from(u16::from_be_bytes([high, low]))),
        [_, _, _, length, ..] if length != EXTENDED => (4, usize::from(length)),
        _ => return Start::Partial,
    };
    match bytes.get(..header + length + 1) {
        _ if length > MAX_PAYLOAD => Start::Garbage,
        None => Start::Partial,
        Some(whole) if sum(&whole[1..]) != 0 => Start::Garbage,
        Some(whole) => {
            let payload = whole[header..header + length].to_vec();
            Start::Frame(Frame { bus: whole[1], id: whole[2], payload }, whole.len())
        }
    }
}

/// Finds frames in a stream that may be split anywhere and hold garbage. Nothing is escaped on the
/// wire, so after a bad checksum it tries again from the very next byte.
#[derive(Debug, Default)]
pub struct Framer {
    buffer: Vec<u8>,
    position: usize,
    skipped: u64,
}

impl Framer {
    /// Adds bytes.
    pub fn push(&mut self, bytes: &[u8]) {
        self.buffer.drain(..std::mem::take(&mut self.position));
        self.buffer.extend_from_slice(bytes);
    }

    /// The next whole frame.
    pub fn next_frame(&mut self) -> Option<Frame> {
        loop {
            match start_of(&self.buffer[self.position..]) {
                Start::Partial => return None,
                Start::Garbage => self.skip_byte(),
                Start::Frame(frame, length) => {
                    self.position += length;
                    return Some(frame);
                }
            }
        }
    }

    /// The next frame when no more bytes will come. Garbage that looks like the start of a long
    /// frame would otherwise hide the frames behind it.
    pub fn next_frame_at_end(&mut self) -> Option<Frame> {
        while self.position < self.buffer.len() {
            match self.next_frame() {
                Some(frame) => return Some(frame),
                None if self.position < self.buffer.len() => self.skip_byte(),
                None => {}
            }
        }
        None
    }

    /// The bytes so far that were part of no frame.
    pub fn skipped(&self) -> u64 {
        self.skipped
    }

    fn skip_byte(&mut self) {
        self.position += 1;
        self.skipped += 1;
    }
}
