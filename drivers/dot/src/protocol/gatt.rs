//! Advertising, the characteristics, and their small values. All numbers are little-endian.

use std::collections::HashMap;

use uuid::Uuid;

/// The company id in a DOT's manufacturer data.
pub const COMPANY: u16 = 0x0886;
/// The rates at which a DOT streams.
pub const RATES_HZ: [u16; 8] = [1, 4, 10, 12, 15, 20, 30, 60];
/// Starts mode 21, acceleration and angular rate. The modes with increments would serve as well,
/// but the frame of their velocity is not published.
pub const START: [u8; 3] = [1, 1, 21];
/// Stops measuring.
pub const STOP: [u8; 3] = [1, 0, 21];
/// The size of the device control.
pub const CONTROL_BYTES: usize = 32;
/// In the first byte of the device control: this write sets the rate.
pub const SETS_RATE: u8 = 0x10;
const RATE_OFFSET: usize = 24;

/// A characteristic that Sinew uses. Its value is the part of its UUID that varies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u16)]
pub enum Characteristic {
    /// Address, firmware and product.
    Information = 0x1001,
    /// Tag, time-outs and rate.
    Control = 0x1002,
    /// Tells of powering off and of the button.
    Report = 0x1004,
    /// Starts and stops a mode.
    Measurement = 0x2001,
    /// The samples of modes up to 40 bytes.
    MediumPayload = 0x2003,
    /// Charge, and whether it is charging.
    Battery = 0x3001,
    /// Takes synchronisation commands.
    Message = 0x7001,
    /// Holds the result of a synchronisation.
    Acknowledgement = 0x7002,
    /// Answers the other synchronisation commands.
    Notification = 0x7003,
}

impl Characteristic {
    /// Every one.
    pub const ALL: [Self; 9] = [
        Self::Information,
        Self::Control,
        Self::Report,
        Self::Measurement,
        Self::MediumPayload,
        Self::Battery,
        Self::Message,
        Self::Acknowledgement,
        Self::Notification,
    ];

    /// The one with this UUID.
    pub fn of(wanted: Uuid) -> Option<Self> {
        Self::ALL.into_iter().find(|characteristic| uuid(*characteristic as u16) == wanted)
    }

    /// The varying part of its service's UUID.
    pub fn service(self) -> u16 {
        self as u16 & 0xF000
    }
}

impl std::fmt::Display for Characteristic {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:04X}", *self as u16)
    }
}

/// `1517xxxx-4947-11e9-8646-d663bd873d93`.
pub fn uuid(short: u16) -> Uuid {
    Uuid::from_u128(0x1517_0000_4947_11e9_8646_d663_bd87_3d93 | u128::from(short) << 96)
}

/// Whether an advertisement is a DOT's. Its address says nothing: two prefixes are in use.
pub fn is_dot(name: Option<&str>, manufacturer_data: &HashMap<u16, Vec<u8>>) -> bool {
    let named =
        |name: &str| ["Xsens DOT", "Movella DOT"].iter().any(|known| name.eq_ignore_ascii_case(known));
    manufacturer_data.contains_key(&COMPANY) || name.is_some_and(named)
}

/// An address as people write it.
pub fn address_text(address: [u8; 6]) -> String {
    address.map(|byte| format!("{byte:02X}")).join(":")
}

/// The address in the device information, for macOS, which hides it. That it is stored reversed,
/// like every other number, is inferred.
pub fn address_in(information: &[u8]) -> Option<[u8; 6]> {
    let mut address = *information.first_chunk::<6>()?;
    address.reverse();
    Some(address)
}

/// The output rate in the device control.
pub fn rate_in(control: &[u8]) -> Option<u16> {
    Some(u16::from_le_bytes(*control.get(RATE_OFFSET..)?.first_chunk()?))
}

/// What to write to the device control, as it was read, to change the rate alone.
pub fn with_rate(control: &[u8], rate_hz: u16) -> Vec<u8> {
    let mut control = control.to_vec();
    control.resize(CONTROL_BYTES, 0);
    control[0] = SETS_RATE;
    control[RATE_OFFSET..][..2].copy_from_slice(&rate_hz.to_le_bytes());
    control
}

/// The charge in the battery's value.
pub fn battery_in(value: &[u8]) -> Option<u8> {
    value.first().copied().filter(|&percent| percent <= 100)
}

/// What a device report means, if it is the sensor's farewell.
pub fn farewell_in(report: &[u8]) -> Option<&'static str> {
    match report.first()? {
        1 => Some("switched off, by its button or because its battery is empty"),
        4 => Some("went into power saving"),
        _ => None,
    }
}
