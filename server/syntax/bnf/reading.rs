//! The outcome of inference: a notation and how sure it is, or that the file is no grammar.

use rustc_hash::FxHashSet;

use super::doubt::{self, CLOSE, Oddity, Rival};
use super::notation::{Heads, Notation, Standard, Usage};
use super::regions::Regions;
use super::score::{self, Shares, Totals};
use super::search::{NEAR, Search, Trial};
use super::seen::Seen;
use super::share::{Company, Count, Role, Share};
use super::survey::{self, Line, LineKind, Survey};
use super::{empty, head};
use crate::limits;
use crate::syntax::memo::{Change, MemoTable};

pub struct Reading {
    pub notation: Notation,
    /// The file puts its terminals in quotes.
    pub is_quoting: bool,
    /// The rules describe characters, and not the tokens of a lexer.
    pub has_characters: bool,
    pub has_hash_comments: bool,
    pub doubt: Option<Doubt>,
    /// Rivals that are near, but very probably wrong.
    pub guesses: Vec<Rival>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Doubt {
    /// There is at least one, and the closest comes first.
    Rivals(Vec<Rival>),
    Implausible(Oddity),
}

/// What is said of the notation outside the text.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stated {
    /// By the file's name.
    pub standard: Option<Standard>,
    /// Words that the file's own beat, and words that beat the file's.
    pub default_words: Vec<String>,
    pub forced_words: Vec<String>,
}

/// What is known of a file's notation, kept from edit to edit.
#[derive(Default)]
pub struct Inference {
    lines: MemoTable<Line>,
    trials: Vec<Trial>,
}

impl Inference {
    /// How to read the text, or what it seems to be if it is no BNF.
    pub fn update(
        &mut self,
        regions: &Regions,
        stated: &Stated,
        change: Option<&Change>,
    ) -> Result<Reading, &'static str> {
        let text = regions.text;
        self.lines.update(text, change, |at, state| survey::read_line(regions, at, state));
        let survey = Survey::of(&self.lines);
        let [defaults, forced] =
            [&stated.default_words, &stated.forced_words].map(|words| words.iter().map(String::as_str));
        let words: Vec<&str> = defaults.chain(survey.stated.iter().copied()).chain(forced).collect();
        let named = regions.standard.or(stated.standard);

        let mut search = Search::new(regions, &survey, &words, std::mem::take(&mut self.trials), change);
        let ranked = search.run(named);
        search.finish(ranked[0].trial);
        self.trials = search.trials;
        let best = &self.trials[ranked[0].trial];
        let shares = best.shares(usize::MAX);
        let totals = Totals::of(&shares);
        let is_stated = |standard: Standard| named == Some(standard) || words.contains(&standard.facts().word);
        if words.is_empty()
            && !best.notation.standard.is_some_and(is_stated)
            && let Some(format) = other_format(text, &self.lines, &best.notation, &shares)
        {
            return Err(format);
        }

        let mut notation = best.notation.clone();
        let markers = if notation.standard.is_some_and(Standard::is_strict) {
            Vec::new()
        } else {
            empty::markers(text, &shares, &totals)
        };
        notation.empty_markers =
            markers.iter().filter(|marker| marker.gain > 0).map(|marker| marker.text.to_owned()).collect();
        words.iter().for_each(|word| _ = notation.apply(word));

        let mut rivals = Vec::new();
        let compared = &shares[..shares.partition_point(|(at, _)| *at < limits::COMPARED_BYTES)];
        for rival in ranked[1..].iter().take_while(|rival| rival.score <= ranked[0].score + NEAR) {
            let trial = &self.trials[rival.trial];
            let other = Notation { empty_markers: notation.empty_markers.clone(), ..trial.notation.clone() };
            let item = doubt::first_difference(compared, &trial.shares(limits::COMPARED_BYTES));
            let margin = rival.score.saturating_sub(ranked[0].score);
            // A rarer notation that nothing in the file speaks for is not worth a word.
            let [own, others] = [&best.notation, &trial.notation].map(score::rarity);
            let is_plainest = own <= others && best.notation.usages == [Usage::Terminal; 4];
            let is_clean = |(at, _): (usize, u32)| compared.iter().any(|(own, share)| *own == at && share.cost == 0);
            let is_only_rarer = margin >= CLOSE
                && ((own < others && own + margin + CLOSE > others) || (is_plainest && item.is_some_and(is_clean)));
            if !is_only_rarer {
                rivals.extend(item.map(|item| Rival::new(regions, [&notation, &other], item, margin)));
            }
        }
        let says_what_is_empty = words.iter().any(|word| word.starts_with("empty="));
        for marker in markers.iter().filter(|marker| !says_what_is_empty && (-9..=NEAR as i32).contains(&marker.gain)) {
            let mut other = notation.clone();
            other.empty_markers.retain(|own| own != marker.text);
            other.empty_markers.extend((marker.gain <= 0).then(|| marker.text.to_owned()));
            let is_here = |(at, share): &&(usize, &Share)| {
                share.mentions.iter().any(|own| {
                    matches!(own.role, Role::Symbol { company: Company::Alone, .. })
                        && text[own.span(*at)] == *marker.text
                })
            };
            let item = shares.iter().find(is_here).map(|(at, share)| (*at, share.state));
            rivals.extend(item.map(|item| Rival::new(regions, [&notation, &other], item, marker.gain.unsigned_abs())));
        }
        rivals.sort_by_key(|rival| rival.margin);
        // Several notations can make the same of the text in question.
        let mut seen = FxHashSet::default();
        rivals.retain(|rival| {
            rival.choices[0].line != rival.choices[1].line && seen.insert(rival.choices[1].line.clone())
        });
        let guesses = rivals.split_off(rivals.partition_point(|rival| rival.margin < CLOSE));
        rivals.truncate(3);
        let oddity = || if words.is_empty() { doubt::oddity(text, &notation, &shares, &totals) } else { None };
        let doubt = if rivals.is_empty() { oddity().map(Doubt::Implausible) } else { Some(Doubt::Rivals(rivals)) };

        let shows_characters = |standard: Standard| {
            standard != Standard::W3c || is_stated(standard) || totals.seen.meets(Seen::CHARACTERS)
        };
        Ok(Reading {
            is_quoting: totals.is_quoting(),
            has_characters: notation
                .standard
                .is_some_and(|standard| standard.has_characters() && shows_characters(standard)),
            has_hash_comments: survey.has_hash_comments,
            notation,
            doubt,
            guesses,
        })
    }

    /// Whether there are rules with an arrow that no Yacc file has.
    pub fn has_arrow_rules(&self) -> bool {
        let survey = Survey::of(&self.lines);
        !head::is_weak(survey.sure_arrows[0]) && !survey.heads.is_empty()
    }
}

/// Tells a file in some other format from a grammar that is only half typed.
fn other_format(text: &str, lines: &MemoTable<Line>, notation: &Notation, shares: &Shares) -> Option<&'static str> {
    let is_content = |line: &Line| matches!(line.kind, LineKind::Other { .. } | LineKind::Head(_));
    let (start, _) = lines.iter().find(|(_, line)| is_content(line))?;
    let content = text[start..].trim_start();
    let first_line = content.lines().next().unwrap_or_default().trim_end();
    let rules: Vec<_> = shares.iter().filter_map(|(_, share)| Some((share.name?.key, *share))).collect();
    let arrow = notation.arrows.first().copied().unwrap_or(":");
    let is_weak = rules.is_empty() || head::is_weak(arrow);

    let after_bracket = content.strip_prefix(['{', '[']).map(str::trim_start);
    if is_weak && after_bracket.is_some_and(|rest| rest.starts_with(['"', '{', '[', '}', ']'])) {
        return Some("JSON");
    }
    if content.starts_with("<?xml") || (content.starts_with("<!") && !content.starts_with("<!--")) {
        return Some("XML or HTML");
    }
    if !is_weak {
        return None;
    }
    let opens_block = |name: &str| {
        name.split("<:").all(|part| part.trim().chars().all(char::is_alphanumeric) && !part.trim().is_empty())
    };
    if arrow == "=" && first_line.strip_suffix('{').is_some_and(opens_block) && text.trim_end().ends_with('}') {
        return Some("an Ohm grammar");
    }
    if rules.is_empty() && first_line.starts_with('(') && first_line.len() > 8 {
        return Some("s-expressions");
    }
    let names: FxHashSet<u64> = rules.iter().map(|(name, _)| *name).collect();
    let other_lines = lines.values().filter(|line| is_content(line)).count().saturating_sub(rules.len());
    let is_peg = match arrow {
        "<-" | "←" => {
            names.len() == rules.len() && notation.separator != super::Separator::Pipe || !content.contains('|')
        }
        _ => rules.len() < other_lines && content.contains(" <- ") && notation.standard.is_none(),
    };
    if is_peg {
        return Some("a parsing expression grammar");
    }
    // Settings and programs have `name = value` lines too, but theirs offer no choice and do not name each other.
    let has_choice = |share: &Share| share.counts.of(Count::Alternatives) > 1 && !notation.separator.takes_lines();
    let names_rule = |share: &Share| {
        share.mentions.iter().any(|mention| matches!(mention.role, Role::Symbol { .. }) && names.contains(&mention.key))
    };
    let grammatical = rules.iter().filter(|(_, share)| has_choice(share) || names_rule(share)).count();
    let skipped = shares.iter().filter(|(_, share)| share.name.is_none() && share.cost > 2).count();
    let is_clear =
        rules.iter().filter(|(_, share)| has_choice(share) && names_rule(share)).count() * 2 >= rules.len().max(1);
    let needed = if notation.heads == Heads::Arrow { 8 } else { 3 };
    ((skipped > 6 * rules.len() + 2 && !is_clear)
        || (rules.is_empty() && other_lines > 2)
        || ((names.len() > 4 || notation.heads != Heads::Arrow) && needed * grammatical < rules.len()))
    .then_some("some other format")
}
