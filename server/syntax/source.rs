//! The text being read, with the small scans that every dialect needs.

use std::cell::OnceCell;

use crate::text::is_line_break;

pub struct Source<'a> {
    pub text: &'a str,
    /// The last `*/` and `*)`: without them, many unclosed comments would each be searched to the end.
    last_closers: [OnceCell<Option<usize>>; 2],
}

/// What pasted text brings along and no editor shows: zero-width spaces, soft hyphens and marks of direction.
#[inline]
pub fn is_invisible(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{61c}' | '\u{180e}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
        || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
}

/// White space within a line, with the end-of-file mark of DOS.
#[inline]
pub fn is_blank(character: char) -> bool {
    (character.is_whitespace() && !is_line_break(character)) || character == '\u{1a}' || is_invisible(character)
}

#[inline]
pub fn is_space(character: char) -> bool {
    match character {
        ' ' | '\t'..='\r' | '\u{1a}' => true,
        _ => !character.is_ascii() && is_blank(character),
    }
}

#[inline]
pub fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric()
        || character == '_'
        || (!character.is_ascii()
            && character != '·'
            && (character.is_alphanumeric() || unicode_ident::is_xid_continue(character)))
}

impl<'a> Source<'a> {
    pub fn new(text: &'a str) -> Source<'a> {
        Source { text, last_closers: Default::default() }
    }

    pub fn from(&self, at: usize) -> &'a str {
        &self.text[at..]
    }

    pub fn char_at(&self, at: usize) -> Option<char> {
        self.from(at).chars().next()
    }

    /// The offset of the first character from `at` that is not `wanted`.
    #[inline]
    pub fn skip(&self, at: usize, wanted: impl Fn(char) -> bool) -> usize {
        // Nearly all text is ASCII, which needs no decoding.
        let bytes = self.text.as_bytes();
        let mut end = at;
        while bytes.get(end).is_some_and(|&byte| byte.is_ascii() && wanted(byte as char)) {
            end += 1;
        }
        match bytes.get(end) {
            Some(128..) => {
                self.from(end).find(|character| !wanted(character)).map_or(bytes.len(), |length| end + length)
            }
            _ => end,
        }
    }

    /// Passes over ASCII letters, digits and `_`, which is most of a grammar.
    #[inline]
    pub fn skip_word(&self, at: usize) -> usize {
        static IS_IN_WORD: [bool; 256] = {
            let (mut table, mut byte) = ([false; 256], 0u8);
            while byte.is_ascii() {
                table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
                byte += 1;
            }
            table
        };
        let rest = &self.text.as_bytes()[at..];
        at + rest.iter().position(|&byte| !IS_IN_WORD[usize::from(byte)]).unwrap_or(rest.len())
    }

    /// The end of the `/* */` or `(* *)` comment that opens at `at`, if it is closed.
    pub fn block_comment_end(&self, at: usize) -> Option<usize> {
        let (closer, last) =
            if self.from(at).starts_with('/') { ("*/", &self.last_closers[0]) } else { ("*)", &self.last_closers[1]) };
        if last.get().is_some_and(|last| last.is_none_or(|last| last < at + 2)) {
            return None;
        }
        let end = memchr::memmem::find(self.from(at + 2).as_bytes(), closer.as_bytes()).map(|length| at + length + 4);
        if end.is_none() {
            last.get_or_init(|| self.text.rfind(closer));
        }
        end
    }
}

pub fn starts_line(text: &str, at: usize) -> bool {
    text[..at].trim_end_matches(is_blank).chars().next_back().is_none_or(crate::text::is_line_break)
}
