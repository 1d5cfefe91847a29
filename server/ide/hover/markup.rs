//! Hover text as Markdown or plain text. Grammar text only ever goes into code, where nothing in it can be markup.

pub struct Markup {
    markdown: bool,
    blocks: Vec<String>,
}

impl Markup {
    pub fn new(markdown: bool) -> Markup {
        Markup { markdown, blocks: Vec::new() }
    }

    pub fn code(&self, text: &str) -> String {
        let fence = "`".repeat(longest_run(text) + 1);
        let padding = if fence.len() > 1 { " " } else { "" };
        if self.markdown {
            format!("{fence}{padding}{}{padding}{fence}", text.replace(['\n', '\r'], " "))
        } else {
            text.to_owned()
        }
    }

    pub fn bold(&self, text: &str) -> String {
        if self.markdown { format!("**{text}**") } else { text.to_owned() }
    }

    /// Adds a paragraph in which all grammar text has been through `code`.
    pub fn paragraph(&mut self, text: String) {
        self.blocks.push(text);
    }

    pub fn list(&mut self, entries: impl IntoIterator<Item = String>) {
        self.blocks.push(itertools::join(entries.into_iter().map(|entry| format!("- {entry}")), "\n"));
    }

    /// Adds text of the user's, such as a comment, with all that could be markup escaped.
    pub fn prose(&mut self, text: &str) {
        let escape = |character: char| {
            if self.markdown && character.is_ascii_punctuation() { vec!['\\', character] } else { vec![character] }
        };
        self.blocks.push(text.chars().flat_map(escape).collect());
    }

    pub fn block(&mut self, language: &str, text: &str) {
        let fence = "`".repeat(3.max(longest_run(text) + 1));
        self.blocks.push(if self.markdown { format!("{fence}{language}\n{text}\n{fence}") } else { text.to_owned() });
    }

    /// A short set goes on its title's line. A long one is counted, sorted, wrapped and at last cut short.
    pub fn set(&mut self, title: &str, mut names: Vec<&str>) {
        const MOST_INLINE: usize = 16;
        const MOST_SHOWN: usize = 120;
        const WIDTH: usize = 72;
        if names.len() <= MOST_INLINE {
            let members = if names.is_empty() {
                "nothing".to_owned()
            } else {
                itertools::join(names.iter().map(|name| self.code(name)), " ")
            };
            return self.paragraph(format!("{}: {members}", self.bold(title)));
        }
        self.paragraph(format!("{} ({} tokens):", self.bold(title), names.len()));
        names.sort_by_key(|name| (name.contains(char::is_alphabetic), *name));
        let more = (names.len() > MOST_SHOWN).then(|| format!("… and {} more", names.len() - MOST_SHOWN));
        let mut lines = vec![String::new()];
        for name in names.into_iter().take(MOST_SHOWN).chain(more.as_deref()) {
            match lines.last_mut().filter(|line| line.len() + name.len() < WIDTH) {
                Some(line) => *line = format!("{line} {name}").trim_start().to_owned(),
                None => lines.push(name.to_owned()),
            }
        }
        self.block("text", &lines.join("\n"));
    }

    pub fn finish(self) -> Option<String> {
        Some(self.blocks.join("\n\n")).filter(|text| !text.is_empty())
    }
}

fn longest_run(text: &str) -> usize {
    text.split(|character| character != '`').map(str::len).max().unwrap_or(0)
}
