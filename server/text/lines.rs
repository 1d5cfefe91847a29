//! Byte offsets to lines and columns and back, on a rope.

use ropey::Rope;

use super::{Edit, is_line_break};

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Byte,
    Utf16,
    Character,
}

/// Both count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

#[derive(Clone)]
pub struct Lines(Rope);

impl Lines {
    pub fn new(text: &str) -> Lines {
        Lines(Rope::from_str(text))
    }

    pub fn apply(&mut self, edit: &Edit) {
        let start = self.0.byte_to_char(edit.span.start);
        self.0.remove(start..self.0.byte_to_char(edit.span.end));
        self.0.insert(start, &edit.text);
    }

    fn len(&self) -> usize {
        self.0.len_bytes()
    }

    pub fn text(&self) -> String {
        String::from(&self.0)
    }

    pub fn position(&self, offset: usize, unit: Unit) -> Position {
        let character = self.0.byte_to_char(offset.min(self.len()));
        let line = self.0.char_to_line(character);
        Position { line, column: self.count(character, unit) - self.count(self.0.line_to_char(line), unit) }
    }

    /// A position past the end of its line, or of the text, means that end.
    pub fn offset(&self, position: Position, unit: Unit) -> usize {
        let Some(line) = self.0.get_line(position.line) else { return self.len() };
        let breaks = line.chars_at(line.len_chars()).reversed().take_while(|&last| is_line_break(last)).count();
        let start = self.0.line_to_char(position.line);
        let end = start + line.len_chars() - breaks;
        let wanted = self.count(start, unit).saturating_add(position.column).min(self.count(end, unit));
        self.0.char_to_byte(match unit {
            Unit::Byte => self.0.byte_to_char(wanted),
            Unit::Utf16 => self.0.utf16_cu_to_char(wanted),
            Unit::Character => wanted,
        })
    }

    fn count(&self, characters: usize, unit: Unit) -> usize {
        match unit {
            Unit::Byte => self.0.char_to_byte(characters),
            Unit::Utf16 => self.0.char_to_utf16_cu(characters),
            Unit::Character => characters,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_in_the_unit_asked_for() {
        let lines = Lines::new("a\r\n😀é\u{2028}x\rb");
        for (unit, column) in [(Unit::Byte, 9), (Unit::Utf16, 4), (Unit::Character, 3)] {
            assert_eq!(lines.position(12, unit), Position { line: 1, column });
            assert_eq!(lines.offset(Position { line: 1, column }, unit), 12);
        }
    }

    #[test]
    fn positions_out_of_bounds_are_clamped() {
        let lines = Lines::new("😀\r\nb");
        assert_eq!(lines.offset(Position { line: 0, column: 99 }, Unit::Utf16), 4);
        assert_eq!(lines.offset(Position { line: 0, column: 1 }, Unit::Utf16), 0);
        assert_eq!(lines.offset(Position { line: 9, column: usize::MAX }, Unit::Byte), 7);
    }
}
