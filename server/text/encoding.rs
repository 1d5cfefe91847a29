//! Bytes to text and back, so that a file is written as it came.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8 { bom: bool },
    Utf16 { big_endian: bool, bom: bool },
    Windows1252,
}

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
            Err(_) => (WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned(), Encoding::Windows1252),
        },
    };
    if text.contains('\0') {
        return Err("it is not a text file (it holds NUL bytes)".to_owned());
    }
    Ok((text, encoding))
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
            Encoding::Windows1252 => match WINDOWS_1252.encode(text) {
                (bytes, _, false) => Ok(bytes.into_owned()),
                _ => Err("the new text has a character that Windows-1252 lacks; save the file as UTF-8".to_owned()),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_comes_back_byte_for_byte() {
        let text = "S -> été | où\r\n";
        let mut encodings = vec![Encoding::Windows1252];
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
        assert!(Encoding::Windows1252.encode("ε").unwrap_err().contains("Windows-1252"));
    }
}
