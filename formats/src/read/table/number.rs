//! Numbers in cells, with a decimal point or a decimal comma.

use crate::text::decode_narrow;

/// How a table has used points and commas in its numbers so far.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks(u8);

impl Marks {
    /// A mark has stood where only a decimal mark can. The comma's bit is the next higher.
    const DECIMAL: u8 = 1;
    /// A mark has stood where it could group thousands, as in `1,234`.
    const DOUBTFUL: u8 = 4;

    /// One mark is the decimal mark, and the other has only stood where it could group thousands.
    #[inline]
    pub fn are_ambiguous(self) -> bool {
        let (decimal, doubtful) = (self.0 & 3, self.0 / Self::DOUBTFUL);
        decimal != 0 && doubtful & !decimal != 0
    }

    #[inline]
    fn note(&mut self, mark: u8, could_group: bool) {
        self.0 |= (if could_group { Self::DOUBTFUL } else { Self::DECIMAL }) << u8::from(mark == b',');
    }
}

/// The value of a trimmed cell: NaN if it stands for no value, `None` if it is other text.
#[inline]
pub(super) fn parse(cell: &[u8], marks: &mut Marks) -> Option<f64> {
    short_decimal(cell, marks).or_else(|| any_form(cell, marks))
}

/// The usual case. Up to 15 digits and their power of ten are exact, so one division rounds rightly.
#[inline]
fn short_decimal(cell: &[u8], marks: &mut Marks) -> Option<f64> {
    const POWERS: [f64; 15] =
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];
    let Some(&first) = cell.first() else { return Some(f64::NAN) };
    let negative = first == b'-';
    let digits = &cell[usize::from(negative)..];
    if digits.len() > POWERS.len() || !digits.first()?.is_ascii_digit() {
        return None;
    }
    let (mut whole, mut mark_at) = (0_i64, None);
    for (index, &byte) in digits.iter().enumerate() {
        match byte {
            b'0'..=b'9' => whole = whole * 10 + i64::from(byte - b'0'),
            b'.' | b',' if mark_at.is_none() => mark_at = Some(index),
            _ => return None,
        }
    }
    let decimals = mark_at.map_or(0, |index| {
        marks.note(digits[index], index <= 3 && digits.len() == index + 4 && digits[0] != b'0');
        digits.len() - 1 - index
    });
    Some((if negative { -whole } else { whole }) as f64 / POWERS[decimals])
}

fn any_form(cell: &[u8], marks: &mut Marks) -> Option<f64> {
    let mut copy = [0; 64];
    let copy = copy.get_mut(..cell.len())?;

    for (to, &byte) in copy.iter_mut().zip(cell) {
        *to = if byte == b',' { b'.' } else { byte };
    }
    if let Ok(value) = fast_float2::parse::<f64, _>(&*copy) {
        if let Some(mark) = cell.iter().find(|byte| matches!(byte, b'.' | b',')) {
            marks.note(*mark, false);
        }
        return Some(if value.is_finite() { value } else { f64::NAN });
    }
    if !cell.is_ascii() {
        // Word processors leave no-break spaces and true minus signs.
        let text = decode_narrow(cell);
        let plain = text.trim().replace(['\u{2212}', '\u{2013}', '\u{2014}'], "-");
        return if plain.is_ascii() { parse(plain.as_bytes(), marks) } else { None };
    }
    const NO_VALUE: [&str; 8] = ["na", "n/a", "#n/a", "null", "none", "-", "--", "-nan(ind)"];
    NO_VALUE.iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes())).then_some(f64::NAN)
}

/// The number that `text` starts with, as in `148.1481 Hz` or `100,0Hz`.
pub(in crate::read) fn leading_number(text: &str) -> Option<f64> {
    let text = text.trim_start();
    let end = text.find(|c: char| !c.is_ascii_digit() && !"-.,".contains(c)).unwrap_or(text.len());
    let digits = text[..end].trim_end_matches([',', '.']);
    parse(digits.as_bytes(), &mut Marks::default()).filter(|value| value.is_finite())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn agrees_with_the_standard_library(value in -1e6..1e6_f64, decimals in 0..18_usize) {
            for text in [format!("{value:.decimals$}"), format!("{value:.decimals$E}")] {
                for cell in [text.clone(), text.replace('.', ",")] {
                    prop_assert_eq!(parse(cell.as_bytes(), &mut Marks::default()), text.parse().ok());
                }
            }
        }
    }

    #[test]
    fn grouped_digits_and_text_are_not_numbers() {
        for cell in ["9.524.496", "1,234.5", "1 234", "12a", "--1", "1-2"] {
            assert_eq!(parse(cell.as_bytes(), &mut Marks::default()), None, "{cell}");
        }
    }
}
