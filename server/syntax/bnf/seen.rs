//! What a file shows, so that the search tries only the words that could change its reading.

/// A set of ASCII signs, with a few other sights in the places of control characters.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Seen(u128);

impl Seen {
    pub const NOTHING: Seen = Seen(0);
    pub const WRAP: Seen = Seen(1 << 1);
    pub const STRAY_LINE: Seen = Seen(1 << 2);
    pub const LOOSE_QUOTE: Seen = Seen(1 << 3);
    pub const DASHES: Seen = Seen(1 << 4);
    pub const DOUBLE_PIPE: Seen = Seen(1 << 5);
    pub const FIRST_PIPE: Seen = Seen(1 << 6);
    pub const ELLIPSIS: Seen = Seen(1 << 7);
    pub const OPT: Seen = Seen(1 << 8);
    pub const HYPHEN: Seen = Seen(1 << 9);
    pub const GLUED_PARENTHESIS: Seen = Seen(1 << 10);
    pub const FINAL_PARENTHESIS: Seen = Seen(1 << 11);
    pub const PROSE: Seen = Seen(1 << 12);
    pub const LONG_HEAD: Seen = Seen(1 << 13);
    pub const SHORT_NAMES: Seen = Seen(1 << 14);
    pub const SLASHES: Seen = Seen(1 << 16);
    pub const STRAY_END: Seen = Seen(1 << 17);
    /// Characters by number, or ABNF's counts.
    pub const CHARACTERS: Seen = Seen(1 << 15);

    pub const fn of(signs: &str) -> Seen {
        let (mut set, mut index) = (0, 0);
        while index < signs.len() {
            set |= 1 << (signs.as_bytes()[index] & 0x7f);
            index += 1;
        }
        Seen(set)
    }

    pub const fn with(self, other: Seen) -> Seen {
        Seen(self.0 | other.0)
    }

    pub fn meets(self, other: Seen) -> bool {
        self.0 & other.0 != 0
    }
}
