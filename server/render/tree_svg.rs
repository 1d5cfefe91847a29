//! A tree as a picture.

use super::html::{escape, svg, text_width};
use super::outline::Outline;

const ROW: usize = 44;
const MARGIN: usize = 8;
/// A larger tree is no use as a picture, and is listed instead.
const MOST_NODES: usize = 1500;

pub fn draw(outline: &Outline) -> String {
    if outline.entries.len() > MOST_NODES {
        return format!("<pre>{}</pre>", escape(&super::tree_text::draw(outline).join("\n")));
    }
    let (middles, width) = outline.layout(text_width, 14);
    let point = |index: usize| (MARGIN + middles[index], 18 + ROW * outline.entries[index].0);
    let mut contents = String::new();
    for (index, children) in outline.children().iter().enumerate() {
        let (x, y) = point(index);
        contents.extend(children.iter().map(|&child| {
            format!("<line x1=\"{x}\" y1=\"{}\" x2=\"{}\" y2=\"{}\"/>", y + 6, point(child).0, point(child).1 - 14)
        }));
        let class = if children.is_empty() { "leaf" } else { "rule" };
        contents +=
            &format!("<text class=\"{class}\" x=\"{x}\" y=\"{y}\">{}</text>", escape(&outline.entries[index].1));
    }
    let depth = outline.entries.iter().map(|entry| entry.0).max().unwrap_or(0);
    svg("tree", width + 2 * MARGIN, 28 + ROW * depth, &contents)
}
