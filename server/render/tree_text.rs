//! Trees drawn with box characters: root on top if that fits, else one node a line.

use unicode_width::UnicodeWidthStr;

use super::outline::Outline;

const WIDEST: usize = 100;
const GAP: usize = 2;

pub fn draw(outline: &Outline) -> Vec<String> {
    match outline.layout(str::width, GAP) {
        (middles, width) if width <= WIDEST => top_down(outline, &middles),
        _ => indented(outline),
    }
}

/// Two drawings under their captions, side by side if there is room.
pub fn draw_pair(captions: [&str; 2], outlines: &[Outline; 2]) -> String {
    const MOST_NODES: usize = 200;
    let nodes = outlines[0].entries.len().max(outlines[1].entries.len());
    if nodes > MOST_NODES {
        return format!("With {nodes} nodes, the trees are too large to draw; `check --format json` has them.");
    }
    let [left, right] = [0, 1].map(|side| [vec![captions[side].to_owned()], draw(&outlines[side])].concat());
    let width = |lines: &[String]| lines.iter().map(|line| line.width()).max().unwrap_or(0);
    let column = width(&left) + 6;
    if column + width(&right) > WIDEST {
        return format!("{}\n\n{}", left.join("\n"), right.join("\n"));
    }
    let row = |index: usize| {
        let (left, right) = (left.get(index).map_or("", String::as_str), right.get(index).map_or("", String::as_str));
        format!("{left}{}{right}", " ".repeat(column - left.width())).trim_end().to_owned()
    };
    (0..left.len().max(right.len())).map(row).collect::<Vec<_>>().join("\n")
}

fn top_down(outline: &Outline, middles: &[usize]) -> Vec<String> {
    let mut rows: Vec<String> = Vec::new();
    let mut write = |row: usize, column: usize, text: &str| {
        rows.resize(rows.len().max(row + 1), String::new());
        let padding = column.saturating_sub(rows[row].width());
        rows[row] += &(" ".repeat(padding) + text);
    };
    for ((index, (depth, label)), children) in outline.entries.iter().enumerate().zip(outline.children()) {
        write(2 * depth, middles[index] - label.width() / 2, label);
        let columns: Vec<usize> = children.iter().map(|&child| middles[child]).collect();
        let Some((&first, &last)) = columns.first().zip(columns.last()) else { continue };
        let (first, last) = (first.min(middles[index]), last.max(middles[index]));
        let joint = |column: usize| match (
            column == middles[index],
            columns.contains(&column),
            column > first,
            column < last,
        ) {
            (_, _, false, false) => '│',
            (true, true, true, true) => '┼',
            (true, true, false, _) => '├',
            (true, true, _, false) => '┤',
            (true, false, false, _) => '└',
            (true, false, _, false) => '┘',
            (true, false, ..) => '┴',
            (false, true, false, _) => '┌',
            (false, true, _, false) => '┐',
            (false, true, ..) => '┬',
            (false, false, ..) => '─',
        };
        write(2 * depth + 1, first, &(first..=last).map(joint).collect::<String>());
    }
    rows
}

fn indented(outline: &Outline) -> Vec<String> {
    // A long list nests as deep as it is long, so past this depth a number stands for the indentation.
    const DEEPEST: usize = 40;
    let mut is_last = vec![true; outline.entries.len()];
    for &child in outline.children().iter().flat_map(|children| children.iter().rev().skip(1)) {
        is_last[child] = false;
    }
    let mut rails: Vec<&str> = Vec::new();
    let line = |((depth, label), is_last): (&(usize, String), bool)| {
        if *depth > DEEPEST {
            return format!("{}[{depth}] {label}", rails.concat());
        }
        rails.truncate(depth.saturating_sub(1));
        let line = if *depth == 0 {
            label.clone()
        } else {
            format!("{}{} {label}", rails.concat(), if is_last { "└─" } else { "├─" })
        };
        if *depth > 0 {
            rails.push(if is_last { "   " } else { "│  " });
        }
        line
    };
    outline.entries.iter().zip(is_last).map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pair_of_huge_trees_is_one_line() {
        let chain = |length: usize| Outline { entries: (0..length).map(|depth| (depth, "A".to_owned())).collect() };
        assert_eq!(draw_pair(["a", "b"], &[chain(2), chain(2)]).lines().count(), 4);
        assert!(draw_pair(["a", "b"], &[chain(2), chain(900)]).starts_with("With 900 nodes"));
    }
}
