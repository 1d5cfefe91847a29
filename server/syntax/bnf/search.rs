//! The search for the notation in which a file makes most sense.
//!
//! The survey proposes a few notations to start from. From each, the search takes any one word of `%notation` that
//! lowers the score, until none does. The steps that it last declined are then the rivals of its result.
//! It ends because each step lowers a whole number. It finds only a local best, hence the several starts and the doubt.

use super::notation::{Heads, Notation, Standard, Switch};
use super::regions::Regions;
use super::score::{self, Totals};
use super::seen::Seen;
use super::share::Share;
use super::survey::Survey;
use super::words::{HOME_MADE, WORDS, Word};
use super::{compact, gather};
use crate::limits;
use crate::syntax::memo::{Change, MemoTable};

/// A rival whose score is within this of the best is worth a hint.
pub const NEAR: u32 = 15;

/// A step that is worse by this much will not become better through other steps.
const FAR: u32 = 400;

enum Step {
    Arrow(String),
    Word(&'static Word),
}

impl Step {
    /// The word to try from `current`, if the file has shown anything that it could change.
    fn word(&self, current: &Notation, seen: Seen) -> Option<&str> {
        match self {
            Step::Arrow(word) if current.heads == Heads::Arrow => Some(word),
            Step::Word(word) if word.needs.meets(seen) => word.step_from(current),
            Step::Word(word) if word.needs == Seen::NOTHING && current.standard.is_some() => word.step_from(current),
            _ => None,
        }
    }
}

/// The file as one notation reads it.
pub struct Trial {
    pub notation: Notation,
    shares: MemoTable<Option<Box<Share>>>,
    /// How much of the text has been read.
    reach: usize,
}

impl Trial {
    pub fn shares(&self, end: usize) -> Vec<(usize, &Share)> {
        let within = self.shares.iter().take_while(|(at, _)| *at < end);
        within.filter_map(|(at, share)| Some((at, share.as_deref()?))).collect()
    }
}

#[derive(Clone, Copy)]
pub struct Scored {
    pub trial: usize,
    pub score: u32,
    seen: Seen,
}

pub struct Search<'a> {
    regions: &'a Regions<'a>,
    survey: &'a Survey<'a>,
    /// What the user says, which every candidate obeys.
    stated: &'a [&'a str],
    change: Option<&'a Change>,
    /// The trials of the text before the change, which need read only what it touched.
    earlier: Vec<Trial>,
    pub trials: Vec<Trial>,
}

impl<'a> Search<'a> {
    pub fn new(
        regions: &'a Regions<'a>,
        survey: &'a Survey<'a>,
        stated: &'a [&'a str],
        earlier: Vec<Trial>,
        change: Option<&'a Change>,
    ) -> Search<'a> {
        Search {
            regions,
            survey,
            stated,
            change,
            earlier: if change.is_some() { earlier } else { Vec::new() },
            trials: Vec::new(),
        }
    }

    /// The best candidate first, then its rivals. `named` is the notation that the file's name suggests.
    pub fn run(&mut self, named: Option<Standard>) -> Vec<Scored> {
        let seeds: Vec<Scored> = self.seeds(named).into_iter().map(|seed| self.score(seed, u32::MAX)).collect();
        let is_stated = seeds.len() == 1;
        let shows_own_signs = |seed: &Scored| {
            let needs_numbers =
                matches!(self.trials[seed.trial].notation.standard, Some(Standard::Abnf | Standard::W3c));
            is_stated || !needs_numbers || seed.seen.meets(Seen::CHARACTERS)
        };
        let mut seeds: Vec<Scored> = seeds.into_iter().filter(shows_own_signs).collect();
        // Some steps pay only once brackets are operators, and others only while they are not.
        if let Some(plain) = seeds
            .last()
            .filter(|seed| seed.seen.meets(Seen::of("([{\"")) && self.trials[seed.trial].notation.standard.is_none())
        {
            let mut ebnf = self.trials[plain.trial].notation.clone();
            ebnf.apply("ebnf");
            seeds.push(self.score(self.settled(ebnf), u32::MAX));
        }
        seeds.sort_by_key(|seed| seed.score);
        let mut climbs: Vec<Vec<Scored>> = Vec::new();
        for seed in seeds {
            let lead = climbs.iter().map(|climb| climb[0].score).min();
            climbs.push(self.climb(seed, lead));
        }
        climbs.sort_by_key(|climb| climb[0].score);
        let others: Vec<Scored> = climbs.iter().skip(1).map(|climb| climb[0]).collect();
        let mut ranked: Vec<Scored> = climbs.swap_remove(0).into_iter().chain(others).collect();
        ranked[1..].sort_by_key(|rival| rival.score);
        ranked
    }

    /// Reads the rest of a text that is longer than what candidates are compared on.
    pub fn finish(&mut self, trial: usize) {
        let Trial { notation, shares, reach } = &mut self.trials[trial];
        *reach = usize::MAX;
        shares.extend(self.regions.text, *reach, |at, state| gather::read(self.regions, at, state, notation));
    }

    fn seeds(&self, named: Option<Standard>) -> Vec<Notation> {
        let survey = self.survey;
        let usual = survey.sure_arrows[0];
        let has_own_arrow = |standard: &Standard| standard.facts().arrows.contains(&usual) || survey.arrows.is_empty();
        let stated = self.stated.iter().rev().find(|word| **word == HOME_MADE || Standard::named(word).is_some());
        // People also name a file or mark a fence for the colours that it gets.
        let named = named.filter(has_own_arrow);
        if let Some(standard) = stated.map(|word| Standard::named(word)).or(named.map(Some)) {
            return vec![self.seed(standard)];
        }
        let is_shown = |standard: &Standard| match standard {
            Standard::Abnf => survey.shows(*standard) && (has_own_arrow(standard) || survey.has_numbered_characters()),
            Standard::Spec => has_own_arrow(standard) && 2 * survey.bare_heads > survey.heads.len(),
            Standard::Sql => survey.shows(*standard) && survey.names.angles && has_own_arrow(standard),
            Standard::Gbnf => survey.shows(*standard) && survey.heads.contains(&"root") && has_own_arrow(standard),
            _ => survey.shows(*standard) && has_own_arrow(standard),
        };
        let shown = Standard::ALL.into_iter().filter(|standard| !survey.arrows.is_empty() && is_shown(standard));
        shown.map(Some).chain([None]).map(|standard| self.seed(standard)).collect()
    }

    fn seed(&self, standard: Option<Standard>) -> Notation {
        let survey = self.survey;
        let mut notation = standard.map_or_else(Notation::default, Standard::notation);
        let own = std::mem::take(&mut notation.arrows);
        let own = own.into_iter().filter(|arrow| survey.arrows.is_empty() || survey.arrows.contains(arrow));
        let sure = if standard.is_none() || !survey.arrows.is_empty() { &survey.sure_arrows[..] } else { &[] };
        notation.arrows = itertools::Itertools::unique(sure.iter().copied().chain(own)).collect();
        notation.names = survey.names.clone();
        notation.switches.set(Switch::Latex, survey.needs_latex);
        let is_mostly_long = survey.long_names.len() > survey.heads.len();
        notation
            .switches
            .set(Switch::LongNames, is_mostly_long && !notation.standard.is_some_and(Standard::has_characters));
        let arrows = survey.heads.len() + survey.long_names.len();
        if standard.is_none()
            && survey.lone_words.len() > 1 + 2 * arrows
            && survey.indented_lines >= survey.lone_words.len()
        {
            ["arrow=none", "or=line"].iter().for_each(|word| _ = notation.apply(word));
        } else if standard.is_none() && arrows == 0 && survey.first_words.len() > 2 + 2 * survey.lone_words.len() {
            notation.apply("arrow=space");
        }
        self.settled(notation)
    }

    /// The notation with what the user states, and with the names that its switches call for.
    fn settled(&self, mut notation: Notation) -> Notation {
        self.stated.iter().for_each(|word| _ = notation.apply(word));
        notation.empty_markers.clear();
        notation.names.listed = if notation.has(Switch::Compact) {
            compact::longest_first(self.names(&notation))
        } else if notation.has(Switch::LongNames) && !notation.has_phrases() {
            compact::longest_first(&self.survey.long_names)
        } else {
            Vec::new()
        };
        notation.names.listed.truncate(limits::LISTED_NAMES);
        notation
    }

    fn step(&self, from: &Notation, word: &str) -> Notation {
        let mut next = from.clone();
        // `;` has one job at a time, and neither is reached by way of both.
        match word {
            "end=;" => next.switches.set(Switch::SemicolonComments, false),
            "semicolon-comments" if next.end == Some(";") => next.end = None,
            _ => {}
        }
        next.apply(word);
        self.settled(next)
    }

    fn names(&self, notation: &Notation) -> &'a [&'a str] {
        match notation.heads {
            Heads::Arrow => &self.survey.heads,
            Heads::OwnLine => &self.survey.lone_words,
            Heads::FirstWord => &self.survey.first_words,
        }
    }

    /// The best notation on the way from `seed`, and then the neighbours that were no better. It gives up once it is
    /// too far behind the `lead` of the other climbs, which only a large file can bring about.
    fn climb(&mut self, seed: Scored, lead: Option<u32>) -> Vec<Scored> {
        /// How many times the lead a score may be at the start of each round.
        const MOST_BEHIND: [f32; 4] = [3.0, 1.5, 1.1, 1.0];
        let survey = self.survey;
        let start = &self.trials[seed.trial].notation;
        let mut seen = seed.seen;
        if !survey.long_names.is_empty() {
            seen = seen.with(Seen::LONG_HEAD);
        }
        if Survey::has_short_names(self.names(start)) {
            seen = seen.with(Seen::SHORT_NAMES);
        }
        let mut steps = self.steps(start);
        let (mut best, mut declined) = (seed, Vec::new());
        for factor in MOST_BEHIND {
            if lead.is_some_and(|lead| best.score > (lead as f32 * factor) as u32 + FAR) {
                break;
            }
            let before = best.trial;
            declined.clear();
            steps.retain(|step| {
                let current = &self.trials[best.trial].notation;
                let Some(word) = step.word(current, seen) else { return true };
                let next = self.step(current, word);
                if next == *current {
                    return true;
                }
                let next = self.score(next, best.score + NEAR);
                if next.score < best.score {
                    (best, seen) = (next, seen.with(next.seen));
                } else {
                    declined.push(next);
                }
                next.score < best.score + FAR
            });
            if best.trial == before {
                break;
            }
        }
        std::iter::once(best).chain(declined).collect()
    }

    /// A published notation may take only the liberties that real copies do.
    fn steps(&self, start: &Notation) -> Vec<Step> {
        let survey = self.survey;
        // The sure arrows too, since an early step may drop one only to hide what later steps would mend.
        let second_arrows = survey.arrows.iter().take(survey.sure_arrows.len() + 4);
        let mut steps: Vec<Step> = second_arrows.map(|arrow| Step::Arrow(format!("also-arrow={arrow}"))).collect();
        if let Some(standard) = start.standard {
            let is_liberty =
                |word: &&Word| [word.text, word.opposite].iter().any(|text| standard.facts().liberties.contains(text));
            steps.extend(WORDS.iter().filter(is_liberty).map(Step::Word));
        } else {
            steps.extend(survey.common_arrows.iter().take(2).map(|arrow| Step::Arrow(format!("arrow={arrow}"))));
            steps.extend(WORDS.iter().map(Step::Word));
        }
        steps
    }

    fn score(&mut self, notation: Notation, bound: u32) -> Scored {
        let regions = self.regions;
        let trial = self.trials.iter().position(|trial| trial.notation == notation).unwrap_or_else(|| {
            let earlier = self.earlier.iter().position(|trial| trial.notation == notation);
            let change = earlier.and(self.change);
            let mut trial = match earlier {
                Some(index) => self.earlier.swap_remove(index),
                None => Trial { notation, shares: MemoTable::default(), reach: limits::COMPARED_BYTES },
            };
            let Trial { notation, shares, reach } = &mut trial;
            shares.update_until(regions.text, *reach, change, |at, state| gather::read(regions, at, state, notation));
            self.trials.push(trial);
            self.trials.len() - 1
        });
        let mut shares = self.trials[trial].shares(limits::COMPARED_BYTES);
        // A preamble may say anything, and names the rules as a matter of course.
        let has_arrows = self.trials[trial].notation.heads == Heads::Arrow;
        shares.retain(|(at, share)| {
            *at >= self.survey.first_rule || !has_arrows || share.name.is_some() || share.has_skipped_head()
        });
        let totals = Totals::of(&shares);
        let score = score::score(regions.text, &self.trials[trial].notation, &shares, &totals, bound);
        Scored { trial, score, seen: totals.seen }
    }
}
