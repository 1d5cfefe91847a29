//! Grammar text inside HTML and SVG.

use std::borrow::Cow;

/// Safe between tags and inside quoted attributes.
pub fn escape(text: &str) -> Cow<'_, str> {
    html_escape::encode_quoted_attribute(text)
}

/// A sentence whose `code` is in backticks. If the grammar's own backticks spoil the pairs, none are used.
pub fn sentence(text: &str) -> String {
    let part = |(index, part): (usize, &str)| {
        if index % 2 == 1 { format!("<code>{}</code>", escape(part)) } else { escape(part).into_owned() }
    };
    if text.matches('`').count() % 2 == 1 || text.contains("'`'") {
        escape(text).into_owned()
    } else {
        text.split('`').enumerate().map(part).collect()
    }
}

/// The width in pixels of text in the monospace font of drawings.
pub fn text_width(text: &str) -> usize {
    unicode_width::UnicodeWidthStr::width(text) * 8
}

pub fn svg(class: &str, width: usize, height: usize, contents: &str) -> String {
    format!(
        "<div class=\"scroll\"><svg class=\"{class}\" role=\"img\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">{contents}</svg></div>"
    )
}
