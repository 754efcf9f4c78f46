//! The data ports: rows of little-endian floats, with no header, counter or checksum.

/// Cuts a stream into rows by counting bytes from its start, which is all there is to go by.
#[derive(Debug)]
pub struct Rows {
    width: usize,
    buffer: Vec<u8>,
    position: usize,
}

impl Rows {
    /// For rows of `width` values.
    pub fn new(width: usize) -> Self {
        Self { width, buffer: Vec::new(), position: 0 }
    }

    /// Adds bytes.
    pub fn push(&mut self, bytes: &[u8]) {
        self.buffer.drain(..std::mem::take(&mut self.position));
        self.buffer.extend_from_slice(bytes);
    }

    /// The next whole row.
    pub fn next_row(&mut self) -> Option<Vec<f32>> {
        let bytes = self.buffer.get(self.position..self.position + 4 * self.width)?;
        self.position += bytes.len();
        Some(bytes.as_chunks().0.iter().map(|&value| f32::from_le_bytes(value)).collect())
    }
}

/// The bytes of a row.
pub fn encode(row: &[f32]) -> impl Iterator<Item = u8> {
    row.iter().flat_map(|value| value.to_le_bytes())
}
