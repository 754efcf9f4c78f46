//! Bytes to messages and samples, with no I/O. `docs/devices.md` says what is confirmed, and by what.

pub mod frame;
pub mod message;
pub mod mtb;
pub mod sequence;
pub mod snapshot;

/// Runs any bytes through every decoder here. It is the entry point for fuzzing: it must return.
pub fn fuzz(bytes: &[u8]) {
    let _ = mtb::decode(bytes);
    let mut framer = frame::Framer::default();
    let mut sequence = sequence::Sequence::new(100.0);
    for piece in bytes.chunks(61) {
        framer.push(piece);
        while let Some(frame) = framer.next_frame() {
            if let message::Report::Data(data) = message::Report::parse(&frame) {
                sequence.push(data.snapshot.frame.into(), data.snapshot, drop);
            }
        }
    }
}

/// The name that a device's label and the vendor's exports give it.
pub fn device_name(id: u32) -> String {
    format!("{id:08X}")
}

/// The big-endian `N` bytes at `offset`, if there are that many.
fn field<const N: usize>(bytes: &[u8], offset: usize) -> Option<[u8; N]> {
    bytes.get(offset..)?.first_chunk().copied()
}
