//! A binary drawing as the text that it stands for.

use std::io::Write;

pub const SENTINEL: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
    rest.split_off(..N)?.try_into().ok()
}

/// Names stay in the drawing's own encoding. `None` if it is cut short.
pub fn text(content: &[u8]) -> Option<Vec<u8>> {
    let (rest, mut text) = (&mut content.strip_prefix(SENTINEL)?, Vec::new());
    // Up to R12 a group code has one byte, so a letter follows the first.
    let is_old = *rest.get(1)? != 0;
    loop {
        let short = if is_old { take::<1>(rest)?[0] } else { u8::MAX };
        let code = if short == u8::MAX { u16::from_le_bytes(take(rest)?) } else { short.into() };
        let number = match code {
            10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => f64::from_le_bytes(take(rest)?),
            60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
                i16::from_le_bytes(take(rest)?).into()
            }
            90..=99 | 420..=429 | 440..=459 | 1071 => i32::from_le_bytes(take(rest)?).into(),
            160..=169 => i64::from_le_bytes(take(rest)?) as f64,
            290..=299 => take::<1>(rest)?[0].into(),
            310..=319 | 1004 => {
                let [length] = take(rest)?;
                rest.split_off(..usize::from(length))?;
                continue;
            }
            _ => {
                let length = rest.iter().position(|own| *own == 0)?;
                let word = &rest.split_off(..=length)?[..length];
                writeln!(text, "{code}").ok()?;
                text.extend(word.iter().map(|own| if own.is_ascii_control() { b' ' } else { *own }).chain([b'\n']));
                if code == 0 && word == b"EOF" {
                    return Some(text);
                }
                continue;
            }
        };
        // Whole numbers are read as such, and the rest must not run to hundreds of digits.
        match number.fract() == 0.0 && number.abs() < 1e15 {
            true => writeln!(text, "{code}\n{number}").ok()?,
            false => writeln!(text, "{code}\n{number:e}").ok()?,
        }
    }
}
