//! The report on a grammar, in each of its formats.

mod automaton_svg;
pub mod dot;
mod explorer;
pub mod json;
pub mod page;
pub mod states;
mod tables;
pub mod text;

use states::States;

use super::outline::Outline;
use super::phrase;
use crate::analysis::classes::Class;
use crate::analysis::lr::Algorithm;
use crate::analysis::{Analysis, Lr};
use crate::grammar::Site;
use crate::text::{Position, counted};

/// What every report is made from.
pub struct Report<'a> {
    pub analysis: &'a Analysis,
    pub dialect: &'static str,
    /// How the file was read, one aspect an entry.
    pub notation: Vec<String>,
    pub algorithm: Algorithm,
    /// `None` if the automaton is over the limit.
    pub lr: Option<&'a Lr>,
}

/// What only the reports for people need, and takes longer to find.
pub struct Details<'a> {
    pub classes: Vec<Class>,
    pub conflicts: Vec<Conflict>,
    pub locate: Box<dyn Fn(Site) -> Position + 'a>,
}

pub struct Conflict {
    pub message: String,
    pub position: Position,
    /// Two captions, and their trees.
    pub trees: Option<([String; 2], [Outline; 2])>,
}

impl<'a> Report<'a> {
    pub fn states(&self) -> Option<States<'a>> {
        Some(States { input: self.analysis.bottom_up(), table: &self.lr?.table })
    }
}

fn verdict(class: &Class) -> String {
    match class.conflicts {
        Some(0) if class.needs_precedence => format!("{}: only with its precedence declarations", class.name),
        Some(0) => format!("{}: yes", class.name),
        Some(conflicts) => format!("{}: no, {}", class.name, counted(conflicts, "conflict")),
        None => format!("{}: over the size limit", class.name),
    }
}

fn overview(report: &Report) -> Vec<String> {
    let (analysis, grammar) = (report.analysis, &report.analysis.bottom_up().grammar);
    let mut lines = vec![format!(
        "Dialect {}, {}, {}, start symbol {}",
        report.dialect,
        counted(tables::named_rules(report).count(), "rule"),
        counted(grammar.productions.len(), "production"),
        phrase::listed(analysis.model.written.starts.iter().map(|&start| phrase::rule(grammar, start)), "or")
    )];
    lines.extend((!report.notation.is_empty()).then(|| format!("Read as: {}", report.notation.join("; "))));
    let recursive = tables::named_rules(report).filter(|&rule| analysis.left_recursion().includes(rule));
    let recursive: Vec<&str> = recursive.map(|rule| phrase::rule(grammar, rule)).collect();
    lines.extend((!recursive.is_empty()).then(|| format!("Left-recursive: {}", phrase::listed(recursive, "and"))));
    lines.push(match report.lr.map(|lr| (lr, lr.table.counts())) {
        Some((lr, counts)) => format!(
            "{} automaton: {}, {} shift/reduce and {} reduce/reduce conflicts{}",
            report.algorithm.title(),
            counted(analysis.state_count(&lr.table), "state"),
            counts.shift_reduce,
            counts.reduce_reduce,
            if lr.table.decisions.is_empty() {
                String::new()
            } else {
                format!(", after precedence settled {}", lr.table.decisions.len())
            }
        ),
        None => format!("The {} automaton is over the size limit", report.algorithm.title()),
    });
    lines
}

fn facts(report: &Report, details: &Details) -> Vec<String> {
    overview(report).into_iter().chain([String::new()]).chain(details.classes.iter().map(verdict)).collect()
}
