//! Bytes to text and back, so that a file is written as it came.

use std::collections::HashSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8 {
        bom: bool,
    },
    Utf16 {
        big_endian: bool,
        bom: bool,
    },
    /// UTF-8 with some bytes that are not. Each stands in the text as a character for private use.
    DamagedUtf8,
    /// Only ever a guess.
    Legacy(&'static encoding_rs::Encoding),
}

/// The character for byte 0, in a range that has no agreed meaning.
const ESCAPES: u32 = 0x10_ff00;

const BOM: &str = "\u{feff}";

pub fn decode(bytes: &[u8]) -> Result<(String, Encoding), String> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err("it is UTF-32; save it as UTF-8".to_owned());
    }
    let (text, encoding) = match sniff_utf16(bytes) {
        Some((big_endian, bom)) => {
            let codec = if big_endian { UTF_16BE } else { UTF_16LE };
            let text = codec.decode_without_bom_handling_and_without_replacement(&bytes[2 * usize::from(bom)..]);
            (
                text.ok_or("it starts as UTF-16 but is damaged or cut short")?.into_owned(),
                Encoding::Utf16 { big_endian, bom },
            )
        }
        None => match std::str::from_utf8(bytes) {
            Ok(text) => {
                (text.strip_prefix(BOM).unwrap_or(text).to_owned(), Encoding::Utf8 { bom: text.starts_with(BOM) })
            }
            Err(error) if bytes.starts_with(BOM.as_bytes()) => {
                return Err(format!("it is marked as UTF-8 but byte {} is not", error.valid_up_to()));
            }
            Err(_) => guess(bytes),
        },
    };
    if text.contains('\0') {
        return Err("it is not a text file (it holds NUL bytes)".to_owned());
    }
    Ok((text, encoding))
}

/// A reading counts only if it gives the same bytes back. Windows-1252 always does.
fn guess(bytes: &[u8]) -> (String, Encoding) {
    let (whole, stray) = bytes.utf8_chunks().fold((0, 0), |(whole, stray), chunk| {
        (whole + chunk.valid().chars().filter(|own| !own.is_ascii()).count(), stray + chunk.invalid().len())
    });
    let damaged = (whole >= stray).then(|| {
        let escaped = |&byte: &u8| char::from_u32(ESCAPES + u32::from(byte));
        let text =
            bytes.utf8_chunks().flat_map(|own| own.valid().chars().chain(own.invalid().iter().filter_map(escaped)));
        (text.collect(), Encoding::DamagedUtf8)
    });
    let read = |codec: &'static encoding_rs::Encoding| {
        (codec.decode_without_bom_handling(bytes).0.into_owned(), Encoding::Legacy(codec))
    };
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let mut readings = damaged.into_iter().chain([read(detector.guess(None, Utf8Detection::Deny))]);
    let is_exact = |(text, encoding): &(String, Encoding)| encoding.encode(text).is_ok_and(|own| own == bytes);
    readings.find(is_exact).unwrap_or_else(|| read(WINDOWS_1252))
}

/// The byte order, and whether a mark gives it. Without one, ASCII shows as a zero in every second byte.
fn sniff_utf16(bytes: &[u8]) -> Option<(bool, bool)> {
    let zeros = |parity: usize| bytes.iter().skip(parity).step_by(2).take(512).filter(|&&byte| byte == 0).count();
    let most = bytes.len().min(1024) / 4;
    match bytes {
        [0xff, 0xfe, ..] => Some((false, true)),
        [0xfe, 0xff, ..] => Some((true, true)),
        _ if zeros(1) > most && zeros(0) <= most / 8 => Some((false, false)),
        _ if zeros(0) > most && zeros(1) <= most / 8 => Some((true, false)),
        _ => None,
    }
}

impl Encoding {
    pub fn encode(self, text: &str) -> Result<Vec<u8>, String> {
        let marked = |bom: bool| if bom { format!("{BOM}{text}") } else { text.to_owned() };
        match self {
            Encoding::Utf8 { bom } => Ok(marked(bom).into_bytes()),
            Encoding::Utf16 { big_endian, bom } => {
                let order = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                Ok(marked(bom).encode_utf16().flat_map(order).collect())
            }
            Encoding::DamagedUtf8 => {
                let bytes_of = |own: char| match u32::from(own).checked_sub(ESCAPES) {
                    Some(byte) => vec![byte as u8],
                    None => own.to_string().into_bytes(),
                };
                Ok(text.chars().flat_map(bytes_of).collect())
            }
            Encoding::Legacy(codec) => match codec.encode(text) {
                (bytes, _, false) => Ok(bytes.into_owned()),
                _ => Err(format!("the new text has a character that {} lacks; save the file as UTF-8", codec.name())),
            },
        }
    }

    /// The bytes of a changed text. If the encoding was guessed wrong, what looks like a space or a sign can be part of
    /// a character, so no run of bytes outside ASCII may be cut.
    pub fn encode_change(self, old: &str, new: &str) -> Result<Vec<u8>, String> {
        let bytes = self.encode(new)?;
        if let Encoding::Legacy(codec) = self
            && codec.is_single_byte()
        {
            let old = self.encode(old)?;
            let runs: HashSet<&[u8]> = old.split(u8::is_ascii).chain([&[][..]]).collect();
            if !bytes.split(u8::is_ascii).all(|run| runs.contains(run)) {
                let name = codec.name();
                return Err(format!(
                    "{name} is only a guess, and the change could cut a character; save the file as UTF-8"
                ));
            }
        }
        Ok(bytes)
    }

    /// What a reader should be told, if `word` of the text may not be what its author wrote.
    pub fn doubt_about(self, word: &str) -> Option<String> {
        // Accents come one at a time, and a misread character in pairs.
        let is_western = !word.split(|own: char| own.is_ascii()).any(|run| run.chars().count() > 1);
        match self {
            Encoding::DamagedUtf8 if word.contains(|own| u32::from(own) >= ESCAPES) => {
                Some("this has a byte that is not UTF-8, though the rest of the file is".to_owned())
            }
            Encoding::Legacy(codec) if !(word.is_ascii() || (codec == WINDOWS_1252 && is_western)) => Some(format!(
                "the file is not UTF-8; as {}, which is a guess, this reads `{}`",
                codec.name(),
                super::excerpt(word)
            )),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_comes_back_byte_for_byte() {
        let text = "S -> été | où\r\n";
        let mut encodings = vec![Encoding::Legacy(WINDOWS_1252)];
        for bom in [false, true] {
            encodings.push(Encoding::Utf8 { bom });
            encodings.extend([false, true].map(|big_endian| Encoding::Utf16 { big_endian, bom }));
        }
        for encoding in encodings {
            assert_eq!(decode(&encoding.encode(text).unwrap()), Ok((text.to_owned(), encoding)));
        }
    }

    #[test]
    fn what_cannot_be_kept_whole_is_refused() {
        assert!(decode(b"\x7fELF\x02\x01\0\0\0\0\0\0").unwrap_err().contains("not a text file"));
        assert!(decode(b"\xff\xfeS\0\x00\xd8").unwrap_err().contains("UTF-16"));
        assert!(Encoding::Legacy(WINDOWS_1252).encode("ε").unwrap_err().contains("windows-1252"));
        assert!(Encoding::Legacy(WINDOWS_1252).encode_change("// ‚Ü‚\u{a0}", "// ‚Ü‚").unwrap_err().contains("guess"));
    }

    #[test]
    fn a_stray_byte_costs_only_itself() {
        let bytes = ["S -> ε // caf".as_bytes(), b"\xe9"].concat();
        let (text, encoding) = decode(&bytes).unwrap();
        assert!(text.starts_with("S -> ε // caf"));
        assert_eq!(encoding.encode(&text), Ok(bytes));
    }

    proptest::proptest! {
        #![proptest_config(crate::testing::cases(2000))]

        #[test]
        fn whatever_is_read_is_written_back_as_it_was(bytes in proptest::collection::vec(1u8.., 0..24)) {
            if let Ok((text, encoding)) = decode(&bytes) {
                proptest::prop_assert_eq!(encoding.encode(&text), Ok(bytes));
            }
        }
    }
}
