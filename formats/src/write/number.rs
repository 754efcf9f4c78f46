//! Decimal numbers by integer arithmetic. The standard formatter would take longer than the filter.

use std::io::Write;

/// The most decimals that a number can be given.
const MAX_DECIMALS: usize = 8;
const POWERS: [u64; MAX_DECIMALS + 1] =
    [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// Appends a finite `value`, rounded to `decimals` places, with no trailing zeros and no `-0`.
#[inline]
pub(super) fn push(line: &mut Vec<u8>, value: f64, decimals: usize, decimal_mark: u8) {
    let decimals = decimals.min(MAX_DECIMALS);
    if value.abs() >= 1e7 {
        return push_large(line, value, decimals, decimal_mark);
    }
    let rounded = (value.abs() * POWERS[decimals] as f64 + 0.5) as i64 as u64;
    let scaled = rounded * POWERS[MAX_DECIMALS - decimals];
    let (whole, fraction) = (scaled / POWERS[MAX_DECIMALS], scaled % POWERS[MAX_DECIMALS]);

    // Fixed-size stores followed by one cut are much cheaper than copies of varying length.
    let start = line.len();
    line.extend_from_slice(&[b'-'; 18]);
    let cell = &mut line[start..];
    let mut length = usize::from(value < 0.0 && rounded != 0);
    if whole < 10 {
        cell[length] = b'0' + whole as u8;
        length += 1;
    } else {
        let digits = digits(whole);
        let skipped = digits.trailing_zeros() as usize / 8;
        cell[length..length + 8].copy_from_slice(&((digits | ZEROS) >> (8 * skipped)).to_le_bytes());
        length += 8 - skipped;
    }
    if fraction != 0 {
        let digits = digits(fraction);
        cell[length] = decimal_mark;
        cell[length + 1..length + 9].copy_from_slice(&(digits | ZEROS).to_le_bytes());
        length += 9 - digits.leading_zeros() as usize / 8;
    }
    line.truncate(start + length);
}

/// The eight decimal digits of a number below 10⁸, one a byte, the first in the lowest.
///
/// Each step halves every group at once; the multiplications and shifts divide by 100 and by 10.
#[inline]
fn digits(number: u64) -> u64 {
    let fours = (number / 10_000) | ((number % 10_000) << 32);
    let high = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let twos = high | ((fours - 100 * high) << 16);
    let high = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    high | ((twos - 10 * high) << 8)
}

#[cold]
fn push_large(line: &mut Vec<u8>, value: f64, decimals: usize, decimal_mark: u8) {
    let start = line.len();
    write!(line, "{value:.decimals$}").expect("a vector takes any bytes");
    line[start..].iter_mut().filter(|byte| **byte == b'.').for_each(|byte| *byte = decimal_mark);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(value: f64, decimals: usize) -> String {
        let mut line = Vec::new();
        push(&mut line, value, decimals, b'.');
        String::from_utf8(line).unwrap()
    }

    #[test]
    fn edges_are_spelt_as_people_would() {
        assert_eq!(text(0.0, 6), "0");
        assert_eq!(text(-0.0004, 3), "0");
        assert_eq!(text(-0.0005001, 3), "-0.001");
        assert_eq!(text(9.9996, 3), "10");
        assert_eq!(text(-1200.50, 4), "-1200.5");
        assert_eq!(text(-9_999_999.999, 2), "-10000000");
        assert_eq!(text(0.00000001, 8), "0.00000001");
        assert_eq!(text(1.5e9, 1), "1500000000.0");
    }

    #[test]
    fn every_group_of_digits_is_right() {
        for group in 0..10_000 {
            let number = group * 10_000 + (9_999 - group);
            assert_eq!((digits(number) | ZEROS).to_le_bytes(), format!("{number:08}").as_bytes());
        }
    }

    #[test]
    fn numbers_of_every_size_read_back_within_half_a_place() {
        for step in 0..20_000 {
            let value = f64::from(step).sin() * 10f64.powi(step % 19 - 8);
            let decimals = step as usize % 9;
            let error = (text(value, decimals).parse::<f64>().unwrap() - value).abs();
            assert!(error <= 0.5 / POWERS[decimals] as f64 + value.abs() * 1e-15, "{value} to {decimals}");
        }
    }
}
