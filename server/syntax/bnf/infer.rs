//! From the evidence of all rules to one notation.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use super::evidence::{Clue, Evidence, Tally};
use super::notation::{Doubt, Frame, Notation, Separator, Usage, split_override};
use super::{compact, empty};

pub struct Reading {
    pub notation: Notation,
    pub doubts: Vec<Doubt>,
}

pub fn decide<'a>(frame: &Frame, rules: &[&Evidence], overrides: impl Iterator<Item = &'a str>) -> Reading {
    let mut tally = Tally::default();
    rules.iter().for_each(|rule| tally.add_all(&rule.tally));
    let names = LazyCell::new(|| {
        rules.iter().map(|rule| &*rule.name).filter(|name| !name.is_empty()).collect::<FxHashSet<&str>>()
    });
    let file = File { rules, tally, names: &|| &*names };
    let mut reading =
        Reading { notation: Notation { frame: frame.clone(), ..Notation::default() }, doubts: Vec::new() };
    file.decide_spelling(&mut reading);
    file.decide_terminator(&mut reading);
    file.decide_separator(&mut reading);
    file.decide_operators(&mut reading);
    file.decide_empty(&mut reading);
    for word in overrides {
        reading.notation.apply_override(word, || file.names_longest_first());
        let aspect = |word: &'_ str| match split_override(word).0 {
            "plain" | "ebnf" => "operators".to_owned(),
            "spaced" | "compact" => "spacing".to_owned(),
            key => key.to_owned(),
        };
        reading.doubts.retain(|doubt| aspect(&doubt.otherwise) != aspect(word));
    }
    reading
}

struct File<'a> {
    rules: &'a [&'a Evidence],
    tally: Tally,
    names: &'a dyn Fn() -> &'a FxHashSet<&'a str>,
}

impl Reading {
    fn doubt(&mut self, token: &str, reading: &str, otherwise: &str) {
        self.doubts.push(Doubt {
            token: token.to_owned(),
            reading: reading.to_owned(),
            otherwise: otherwise.to_owned(),
        });
    }
}

impl File<'_> {
    fn is_rule(&self, name: &str) -> bool {
        (self.names)().contains(name)
    }

    fn names_longest_first(&self) -> Vec<String> {
        let mut names: Vec<String> = (self.names)().iter().map(|name| name.to_string()).collect();
        names.sort_by(|one, other| other.len().cmp(&one.len()).then(one.cmp(other)));
        names
    }

    fn words(&self) -> impl Iterator<Item = &str> {
        self.rules.iter().flat_map(|rule| rule.words.iter())
    }

    fn decide_spelling(&self, reading: &mut Reading) {
        let (tally, notation) = (&self.tally, &mut reading.notation);
        notation.bare_quotes = !tally.has(Clue::TightQuote);
        let (quoted, bare) = (tally.of(Clue::Quoted), tally.of(Clue::BareSign));
        let is_iso = tally.of(Clue::Comma) > 1
            && !tally.has(Clue::Neighbours)
            && tally.of(Clue::EndsWithSemicolon) == tally.of(Clue::Rule);
        notation.quoting =
            !notation.bare_quotes && quoted > bare && (bare == 0 || is_iso || tally.has(Clue::QuotedPunctuation));
        notation.semicolon_comments = tally.has(Clue::SemicolonRemark)
            && !tally.has(Clue::EndsWithSemicolon)
            && tally.has(Clue::QuotedPunctuation);
        notation.quoting |= notation.semicolon_comments && notation.frame.angles;
        notation.trailing_hash_comments =
            notation.frame.hash_comments || notation.quoting || tally.has(Clue::HashRemark);
        let joins_symbols = |word: &str| {
            word.contains('-')
                && word.split('-').all(|part| self.is_rule(part) || part.len() == 1)
                && word.split('-').any(|part| self.is_rule(part))
        };
        let has_letter_rule = self.rules.iter().any(|rule| compact::is_one_letter(&rule.name));
        notation.hyphen_is_minus = self.words().any(|word| joins_symbols(word) && (has_letter_rule || word.len() > 3))
            && !self.rules.iter().any(|rule| rule.name.contains('-'));

        let mut strays = self.rules.iter().rev().skip(1).filter_map(|rule| rule.stray.as_deref());
        notation.flush_wraps = strays.any(|first| first.starts_with(['\'', '"']) || self.is_rule(first));

        // A textbook's grammar has few rules, and this bound keeps splitting cheap.
        const MOST_COMPACT_RULES: usize = 200;
        let letters = self.rules.iter().filter(|rule| compact::is_one_letter(&rule.name)).count() as u32;
        if notation.quoting || 4 * letters < 3 * tally.of(Clue::Rule) || (self.names)().len() > MOST_COMPACT_RULES {
            return;
        }
        let names = self.names_longest_first();
        let weight: u32 = self.words().flat_map(|word| word.split('-')).map(|word| compact::weight(word, &names)).sum();
        if weight > tally.of(Clue::WordGap) {
            if tally.has(Clue::WordGap) {
                let run = self.words().find(|word| compact::weight(word, &names) > 0).unwrap_or_default();
                let parts = compact::split(run, &names);
                reading.doubt(parts[0], &format!("`{run}` is read as `{}`", parts.join(" ")), "spaced");
            }
            (reading.notation.compact, reading.notation.hyphen_is_minus) = (Some(names), true);
        }
    }

    fn decide_terminator(&self, reading: &mut Reading) {
        let tally = &self.tally;
        let rules = tally.of(Clue::Rule);
        let ends = [(';', Clue::EndsWithSemicolon), ('.', Clue::EndsWithDot), (',', Clue::EndsWithComma)];
        let Some((sign, count)) = ends.iter().rev().map(|&(sign, clue)| (sign, tally.of(clue))).max_by_key(|end| end.1)
        else {
            return;
        };
        let also_inside = sign == ';' && tally.has(Clue::InnerSemicolon);
        let ends_rules = match sign {
            _ if count == 0 => false,
            ',' => count > 1 && count + 1 >= rules,
            _ if reading.notation.quoting => sign == ';' || 2 * count >= rules,
            _ if 2 * tally.of(Clue::EndOnOwnLine) > count => true,
            _ if also_inside => count > 3 && 5 * count > 4 * rules,
            _ if !tally.has(Clue::BareSign) => 2 * count > rules,
            _ => 3 * count > 2 * rules,
        };
        reading.notation.terminator = ends_rules.then_some(sign);
        if ends_rules
            && !reading.notation.quoting
            && tally.has(Clue::BareSign)
            && (count < 3 || count < rules)
            && !tally.has(Clue::EndOnOwnLine)
        {
            reading.doubt(
                &sign.to_string(),
                &format!("a final `{sign}` is read as the end of its rule, not as a terminal"),
                "end=none",
            );
        }
    }

    fn decide_separator(&self, reading: &mut Reading) {
        let tally = &self.tally;
        let (rules, with_pipes) = (tally.of(Clue::Rule), tally.of(Clue::HasPipe));
        let leading = tally.of(Clue::StartsWithPipe);
        let listed = tally.of(Clue::PipeStartsEveryLine);
        let is_list_style = listed > 1 && listed >= leading && 4 * listed > 3 * tally.of(Clue::PipeStartsLine);
        if (is_list_style || (leading > 1 && 4 * leading > 3 * with_pipes)) && reading.notation.frame.arrows[0] != ":" {
            reading.notation.decorative_first_pipe = true;
            reading.doubt(
                "|",
                "a `|` straight after the arrow is read as decoration, not as an empty alternative",
                "first-pipe=empty",
            );
        }
        // Without `|` and without a name defined twice there would be no choice at all, so something else must be it.
        let is_common = |clue: Clue| tally.of(clue) > 1 && 2 * tally.of(clue) >= rules;
        let needs_lines = tally.has(Clue::StackedAndRecursive) && !tally.has(Clue::HasOuterPipe);
        if (with_pipes > 0 && !needs_lines) || (self.names)().len() < rules as usize {
            return;
        }
        if is_common(Clue::HasDoublePipe) {
            reading.notation.separator = Separator::DoublePipe;
        } else if is_common(Clue::HasSlash) {
            reading.notation.separator = Separator::Slash;
            reading.doubt("/", "`/` is read as the separator of alternatives", "or=|");
        } else if needs_lines
            || (tally.has(Clue::Stacked)
                && 4 * tally.of(Clue::Stacked) >= rules
                && reading.notation.terminator.is_none())
        {
            reading.notation.separator = Separator::Line;
        }
    }

    fn decide_operators(&self, reading: &mut Reading) {
        let tally = &self.tally;
        let notation = &mut reading.notation;
        let commas = tally.of(Clue::Comma);
        notation.commas = match notation.quoting {
            true => {
                commas > tally.of(Clue::Neighbours) / 2
                    && (commas > 2 || notation.terminator.is_some() || notation.frame.arrows[0] == "=")
            }
            false => {
                commas > 2
                    && !tally.has(Clue::Neighbours)
                    && !tally.has(Clue::BareSign)
                    && notation.terminator == Some(';')
            }
        };
        let only_operators =
            !tally.has(Clue::BareSign) && !tally.has(Clue::Unbalanced) && (commas == 0 || notation.commas);
        let clear = [Clue::AttachedQuantifier, Clue::ClearParentheses, Clue::ClearBrackets, Clue::ClearBraces]
            .map(|clue| tally.has(clue));
        let [quantifiers, parentheses, brackets, braces] = clear;
        if notation.quoting || notation.commas || (only_operators && tally.has(Clue::NamedPunctuation)) {
            (notation.quantifiers, notation.parentheses, notation.brackets) =
                (Usage::Operator, Usage::Operator, [Usage::Operator; 2]);
            if notation.commas {
                reading.doubt("-", "an exception is not context-free, so `-` is read as a terminal", "");
            }
            if tally.has(Clue::PlainParentheses)
                && !tally.has(Clue::QuotedPunctuation)
                && !tally.has(Clue::NamedPunctuation)
                && clear == [false; 4]
            {
                reading.doubt("(", "`( )` is read as a group, since this file quotes its terminals", "plain");
            }
        } else if notation.compact.is_none() && clear != [false; 4] {
            let usage = |used: bool, usage: Usage| if used { usage } else { Usage::Terminal };
            notation.quantifiers = usage(quantifiers, Usage::WhereClear);
            notation.parentheses = Usage::WhereClear;
            // Wirth's style brings `[ ]` along with `{ }`. Beside `(a | b)*`, braces are more likely a block.
            let wirth = if quantifiers && parentheses { Usage::WhereClear } else { Usage::Operator };
            notation.brackets = [if brackets { Usage::Operator } else { usage(braces, wirth) }, usage(braces, wirth)];
            // Where a repetition is `{x}*`, brackets alone are the language's own.
            if tally.has(Clue::QuantifiedBraces) && !only_operators {
                notation.brackets = [Usage::WhereClear; 2];
            }
            if !only_operators || tally.has(Clue::PlainParentheses) {
                let token = if quantifiers {
                    ""
                } else if braces {
                    "{"
                } else if brackets {
                    "["
                } else {
                    "("
                };
                reading.doubt(
                    token,
                    "this is read as an EBNF operator, although some terminals in this file have no quotes",
                    "plain",
                );
            }
        }
    }

    fn decide_empty(&self, reading: &mut Reading) {
        let sightings: Vec<_> =
            self.rules.iter().flat_map(|rule| rule.markers.iter().map(|marker| (&*rule.name, marker))).collect();
        let symbols = LazyCell::new(|| {
            let mut symbols: rustc_hash::FxHashMap<&str, Vec<&str>> = rustc_hash::FxHashMap::default();
            for rule in self.rules {
                symbols.entry(&rule.name).or_default().extend(rule.first_names.iter());
            }
            symbols
        });
        let compact = reading.notation.compact.as_deref();
        let is_in_run = |marker: &str| {
            compact.is_some_and(|rules| {
                self.words().any(|word| word != marker && compact::split(word, rules).contains(&marker))
            })
        };
        let surroundings = empty::Surroundings {
            is_symbol: &|name| self.is_rule(name) || (name.eq_ignore_ascii_case("e") && is_in_run(name)),
            has_real_alternative: &|rule, marker| symbols[rule].iter().any(|name| *name != marker),
            has_blank_alternatives: self.tally.has(Clue::BlankAlternative),
        };
        reading.notation.empty_markers = empty::decide(&sightings, &surroundings, &mut reading.doubts);
    }
}
