//! A table that can be written as text or as HTML.

use unicode_width::UnicodeWidthStr;

use super::html::escape;

#[derive(Default)]
pub struct Sheet {
    pub header: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

#[derive(Clone, Default)]
pub struct Cell {
    pub lines: Vec<String>,
    pub is_conflict: bool,
    /// HTML attributes that make the cell a link.
    pub link: String,
}

impl Cell {
    pub fn of(text: impl Into<String>) -> Cell {
        Cell { lines: vec![text.into()], ..Cell::default() }
    }

    /// A cell of a parse table, which is a conflict if it has several entries.
    pub fn of_entries(lines: Vec<String>) -> Cell {
        Cell { is_conflict: lines.len() > 1, lines, link: String::new() }
    }

    pub fn linked(self, link: String) -> Cell {
        Cell { link, ..self }
    }
}

impl Sheet {
    pub fn new<T: Into<String>>(header: impl IntoIterator<Item = T>) -> Sheet {
        Sheet { header: header.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    /// Each entry of a conflict is marked with `!`.
    pub fn text(&self) -> String {
        /// One long cell should not push the whole column apart.
        const WIDEST: usize = 60;
        let header: Vec<Cell> = self.header.iter().map(Cell::of).collect();
        let line = |cell: &Cell, index: usize| {
            let mark = if cell.is_conflict { "!" } else { "" };
            cell.lines.get(index).map(|line| format!("{mark}{line}")).unwrap_or_default()
        };
        let mut widths = vec![0; header.len()];
        for (column, cell) in std::iter::once(&header).chain(&self.rows).flat_map(|row| row.iter().enumerate()) {
            widths[column] = (0..cell.lines.len())
                .map(|index| line(cell, index).width().min(WIDEST))
                .fold(widths[column], usize::max);
        }
        let rule: Vec<Cell> = widths.iter().map(|&width| Cell::of("─".repeat(width))).collect();
        let mut text = String::new();
        for row in [&header, &rule].into_iter().chain(&self.rows) {
            for index in 0..row.iter().map(|cell| cell.lines.len()).max().unwrap_or(0) {
                let padded = row.iter().zip(&widths).map(|(cell, width)| {
                    line(cell, index) + &" ".repeat(2 + width.saturating_sub(line(cell, index).width()))
                });
                text += padded.collect::<String>().trim_end();
                text.push('\n');
            }
        }
        text
    }

    pub fn html(&self) -> String {
        let header: String = self.header.iter().map(|title| format!("<th>{}</th>", escape(title))).collect();
        let cell = |cell: &Cell| {
            let text = itertools::join(cell.lines.iter().map(|line| escape(line)), "<br>");
            format!("<td{}{}>{text}</td>", if cell.is_conflict { " class=\"conflict\"" } else { "" }, cell.link)
        };
        let rows: String =
            self.rows.iter().map(|row| format!("<tr>{}</tr>", row.iter().map(cell).collect::<String>())).collect();
        format!("<div class=\"scroll\"><table><thead><tr>{header}</tr></thead><tbody>{rows}</tbody></table></div>")
    }
}
