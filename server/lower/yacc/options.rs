//! The directives that steer Bison: `%define`, `%expect` and their like.

use super::literal;
use crate::finding::{Code, Finding};
use crate::lower::Expectation;
use crate::lower::collector::Collector;
use crate::settings::ParserKind;
use crate::syntax::yacc::{DIRECTIVES, OTHER_DIRECTIVES};
use crate::syntax::{Kind, Node, Spanned, Token, View};

/// Reads them all, and tells whether states that precedence cuts off are kept.
pub fn read(collector: &mut Collector, directives: &[(Token, Node)]) -> bool {
    let mut keep_unreachable_states = false;
    for (keyword, directive) in directives {
        let is_word = |part: &View| !part.text().is_empty() && !matches!(part.kind(), Kind::Sign | Kind::Terminator);
        let words: Vec<View> = View::from(directive).parts().skip(1).filter(is_word).take(2).collect();
        let word = |index: usize| words.get(index).map_or("", |word| word.text().trim_matches(['"', '{', '}', ' ']));
        match (keyword.text().replace('_', "-").as_str(), word(0).replace('_', "-").as_str()) {
            ("%define", "lr.type") => match word(1) {
                "lalr" => collector.out.declared.parser = Some(ParserKind::Lalr1),
                "ielr" => collector.out.declared.parser = Some(ParserKind::Ielr1),
                "canonical-lr" => collector.out.declared.parser = Some(ParserKind::Lr1),
                _ => collector.report(Finding::error(
                    Code::InvalidDeclaration,
                    directive.span(),
                    "`lr.type` is `lalr`, `ielr` or `canonical-lr`",
                )),
            },
            ("%define", "lr.keep-unreachable-state" | "lr.keep-unreachable-states") => {
                keep_unreachable_states = word(1) != "false"
            }
            ("%glr-parser" | "%nondeterministic-parser", _) => collector.out.declared.expected.glr = true,
            ("%no-default-prec", _) => collector.written.default_precedence = false,
            ("%default-prec", _) => collector.written.default_precedence = true,
            ("%expect" | "%expect-rr", _) => {
                if !note_expectation(&mut collector.out.declared.expected.whole_file, keyword.into(), directive.into())
                {
                    collector.report(Finding::error(
                        Code::SyntaxError,
                        keyword.span(),
                        format!("expected a number after `{}`", keyword.text()),
                    ));
                }
            }
            (other, _) if DIRECTIVES.iter().any(|(known, _)| *known == other) || OTHER_DIRECTIVES.contains(&other) => {}
            _ => {
                let is_ignored = collector.out.declared.is_for_other_tool;
                collector.report_unknown_directive(keyword, DIRECTIVES.iter().map(|(known, _)| *known), is_ignored)
            }
        }
    }
    keep_unreachable_states
}

/// Notes the number after `%expect` or `%expect-rr`, and tells whether there is one.
pub fn note_expectation(expectation: &mut Expectation, keyword: View, node: View) -> bool {
    let count = node.first(Kind::Number).and_then(|number| Some((literal::number(number.text())?, number.span())));
    let slot = if keyword.text() == "%expect" { &mut expectation.shift_reduce } else { &mut expectation.reduce_reduce };
    *slot = count;
    slot.is_some()
}
