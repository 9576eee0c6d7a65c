//! Firmware as addressed records: Intel HEX, S-records, TI-TXT and UF2.

use super::finding::{AS_FIRMWARE, DISTANT, Finding};
use crate::cli::io::firmware::Container;
use crate::cli::io::firmware::records::Records;

const HARM: &str = "the patch may be many times larger than need be, and a device cannot use it";

pub(super) fn finding(bytes: &[u8]) -> Option<Finding> {
    if Container::of(bytes) == Container::Uf2 {
        let remedy = format!(
            "{AS_FIRMWARE}; 'uf2conv.py --convert' would fill gaps with zeros, where flash has 0xff"
        );
        return Some(Finding::new("UF2", HARM, remedy));
    }
    let objcopy = |kind| format!("objcopy -I {kind} -O binary --gap-fill 0xff FILE FILE.bin");
    let (kind, command, first) = match Records::of(bytes)? {
        Records::IntelHex => ("Intel HEX", objcopy("ihex"), b':'),
        Records::S => ("S-records", objcopy("srec"), b'S'),
        Records::TiTxt => {
            ("TI-TXT", "bincopy convert -i ti_txt -o binary FILE FILE.bin".into(), b'@')
        }
    };
    let option = if first == b'@' { String::new() } else { format!("{AS_FIRMWARE}, or ") };
    let is_plain = matches!(bytes, &[byte, next, ..] if byte == first && next != 0);
    let clean_up = if is_plain { "" } else { "save only its records, as ASCII, and " };
    Some(Finding::new(
        kind,
        HARM,
        format!("{option}{clean_up}convert as in '{command}'; {DISTANT}"),
    ))
}
