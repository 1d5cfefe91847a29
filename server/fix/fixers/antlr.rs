//! Turn left recursion that ANTLR refuses into the direct kind, which it takes.
//!
//! One rule of the cycle is the hub. Whatever stands first in one of its alternatives and leads back to it is opened,
//! until each either starts with the hub's bare name or cannot start with the hub at all. The work is on pieces of text,
//! so that labels, arguments and actions stay as they are written.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::document::Snapshot;
use crate::finding::{Code, Problem};
use crate::fix::refusal::{Obstacle, Refusal};
use crate::fix::writer::removal;
use crate::fix::{Change, Fix};
use crate::grammar::Repeat;
use crate::lower::antlr::cycle_members;
use crate::lower::antlr::program::Program;
use crate::lower::antlr::rules::{Alternative, Atom, Item, Rule, Word};
use crate::render::phrase;
use crate::syntax::{Kind, NodeExt, Spanned};
use crate::text::{Edit, excerpt, line_break, line_breaks, line_start};

const MOST_STEPS: usize = 2000;
const MOST_HUBS: usize = 4;

#[derive(Clone)]
enum Piece<'a> {
    /// An item, perhaps with another quantifier than it is written with.
    Item(&'a Item, Repeat),
    /// A loop that is made up.
    Text(String),
}

#[derive(Clone)]
struct Line<'a> {
    options: Option<&'a Word>,
    pieces: Vec<Piece<'a>>,
    /// The rule that it was all of an alternative of, with that alternative's label.
    source: Option<(&'a Rule, Option<&'a Word>)>,
}

pub fn make_direct(snapshot: &Snapshot, problems: &[&Problem]) -> Option<Fix> {
    let program = snapshot.lowered().declared.program.as_deref()?;
    let Problem::LeftRecursion(rule) = problems.first()? else { return None };
    let name = &*snapshot.written().rules[*rule].name;
    let members = cycle_members(program, name).into_iter().sorted_by_key(|own| own.span.start).collect_vec();
    let uses = |rule: &Rule| {
        members.iter().flat_map(|own| program.corners(own)).filter(|own| own.text == rule.name.text).count()
    };
    let hubs = members.iter().copied().sorted_by_key(|own| std::cmp::Reverse(uses(own))).take(MOST_HUBS);
    let mut fixes = hubs.map(|hub| Opener { snapshot, program, members: &members, hub, opened: Vec::new() }.fix());
    let first = fixes.next()?;
    Some(if first.refusal().is_some() { fixes.find(|own| own.refusal().is_none()).unwrap_or(first) } else { first })
}

struct Opener<'a> {
    snapshot: &'a Snapshot,
    program: &'a Program,
    members: &'a [&'a Rule],
    hub: &'a Rule,
    opened: Vec<&'a Rule>,
}

fn pieces(items: &[Item]) -> Vec<Piece<'_>> {
    items.iter().map(|own| Piece::Item(own, own.repeat)).collect()
}

fn capitalised(name: &str) -> String {
    name.chars().take(1).flat_map(char::to_uppercase).chain(name.chars().skip(1)).collect()
}

impl<'a> Opener<'a> {
    fn fix(mut self) -> Fix {
        let hub = &*self.hub.name.text;
        let edits = self.edits();
        let names =
            phrase::listed(self.opened.iter().sorted_by_key(|own| own.span.start).map(|own| &*own.name.text), "and");
        let manner = if names.is_empty() { String::new() } else { format!(" by inlining {names}") };
        let title = format!("Make the left recursion of `{hub}` direct{manner}");
        let fix = edits.map(|edits| Fix::trying(self.snapshot, title.clone(), edits)).and_then(|fix| self.checked(fix));
        fix.unwrap_or_else(|reason| Fix::new(title, Change::Refused(reason)))
    }

    fn checked(&self, fix: Fix) -> Result<Fix, Refusal> {
        let after = &fix.outcome().ok_or(Refusal::ReadsBackDifferently)?.after;
        let errors = |snapshot: &Snapshot, is_cycle: bool| {
            snapshot.lowered().errors().filter(|own| (own.code() == Code::LeftRecursion) == is_cycle).count()
        };
        if errors(after, false) > errors(self.snapshot, false) {
            let old = self.snapshot.lowered().errors().map(|own| &own.message).collect_vec();
            let new =
                after.lowered().errors().find(|own| own.code() != Code::LeftRecursion && !old.contains(&&own.message));
            return Err(Refusal::NewError(new.map(|own| own.message.clone()).unwrap_or_default()));
        } else if errors(after, true) >= errors(self.snapshot, true) {
            return Err(Refusal::StillLeftRecursive);
        }
        let hub = after.lowered().declared.program.as_ref().and_then(|own| own.rule(&self.hub.name.text));
        let is_operator = |own: &&Alternative| {
            own.items.iter().rfind(|item| !item.is_action()).is_some_and(|last| last.is(&self.hub.name.text))
        };
        let has_levels = hub.is_some_and(|own| own.alternatives.iter().filter(is_operator).count() > 1);
        Ok(if has_levels {
            fix.noting("its operators then group by the order of the alternatives, the first tightest")
        } else {
            fix
        })
    }

    fn text(&self, span: &crate::text::Span) -> &'a str {
        &self.snapshot.text[span.clone()]
    }

    fn spell(&self, pieces: &[Piece]) -> String {
        let one = |piece: &Piece| match piece {
            Piece::Item(item, repeat) if *repeat == item.repeat => self.text(&item.span).to_owned(),
            Piece::Item(item, repeat) => {
                format!("{}{}", self.text(&(item.span.start..item.atom_span.end)), repeat.suffix())
            }
            Piece::Text(text) => text.clone(),
        };
        pieces.iter().map(one).join(" ")
    }

    /// Whether the pieces can start with a rule of the cycle.
    fn leads_back(&self, pieces: &[Piece]) -> bool {
        let mut leading = Vec::new();
        for piece in pieces {
            let Piece::Item(item, repeat) = piece else { continue };
            self.program.leading(std::slice::from_ref(item), &mut leading);
            if !repeat.may_skip() && !self.program.is_body_nullable(item) {
                break;
            }
        }
        leading
            .iter()
            .filter_map(|own| own.name())
            .any(|name| self.members.iter().any(|own| own.name.text == name.text))
    }

    /// The lines that one alternative of the hub becomes.
    fn open(&mut self, alternative: &'a Alternative) -> Result<Vec<Line<'a>>, Refusal> {
        let first = Line { options: alternative.options.as_ref(), pieces: pieces(&alternative.items), source: None };
        let (mut done, mut pending, hub) = (Vec::new(), vec![first], &self.hub.name.text);
        for _ in 0..MOST_STEPS {
            let Some(line) = pending.pop() else { return Ok(done) };
            let Some((&Piece::Item(item, repeat), rest)) = line.pieces.split_first() else {
                done.push(line);
                continue;
            };
            let with = |front: &[Piece<'a>]| Line { pieces: [front, rest].concat(), ..line.clone() };
            let inner = match (&item.atom, repeat) {
                (Atom::Name(name), Repeat::Once) if name.text == *hub => None,
                (Atom::Name(name), Repeat::Once)
                    if self.leads_back(&line.pieces) || self.is_prefix_operator(&name.text, rest) =>
                {
                    Some(self.inline(item, &line)?)
                }
                _ if !self.leads_back(&line.pieces) => None,
                (_, Repeat::Optional) => Some(vec![with(&[Piece::Item(item, Repeat::Once)]), with(&[])]),
                (_, Repeat::Star) => Some(vec![with(&[Piece::Item(item, Repeat::Plus)]), with(&[])]),
                (_, Repeat::Plus) => {
                    Some(vec![with(&[Piece::Item(item, Repeat::Once), Piece::Item(item, Repeat::Star)])])
                }
                (Atom::Block(inner), _) => Some(inner.iter().map(|own| with(&pieces(&own.items))).collect()),
                _ => return Err(Obstacle::Rewritten(excerpt(self.text(&item.span))).of(hub)),
            };
            match inner {
                Some(inner) => pending.extend(inner.into_iter().rev()),
                None => done.push(line),
            }
        }
        Err(Refusal::StillLeftRecursive)
    }

    /// Such a rule is on no cycle, but only in the hub does it get a precedence.
    fn is_prefix_operator(&self, name: &str, rest: &[Piece]) -> bool {
        let ends_in_hub = |own: &Alternative| {
            own.items.len() > 1 && own.items.last().is_some_and(|last| last.is(&self.hub.name.text))
        };
        let uses =
            self.program.rules().flat_map(Rule::items).filter(|own| own.name().is_some_and(|own| *own.text == *name));
        rest.is_empty()
            && self.program.file_of(name) == Some(0)
            && self
                .program
                .rule(name)
                .is_some_and(|own| own.declarations.is_empty() && own.alternatives.iter().all(ends_in_hub))
            && uses.count() == 1
    }

    fn inline(&mut self, item: &'a Item, line: &Line<'a>) -> Result<Vec<Line<'a>>, Refusal> {
        let rule = item.name().and_then(|own| self.program.rule(&own.text)).ok_or(Refusal::StillLeftRecursive)?;
        let (name, mut rest) = (&rule.name.text, &line.pieces[1..]);
        let handle = format!("${}", item.label.as_ref().map_or(name, |own| &own.0.text));
        // `{ $v = $inner.v; }` only hands on what the inlined action now sets itself.
        if let [Piece::Item(action, _)] = rest
            && let Some(body) = self.text(&action.span).strip_prefix('{').and_then(|own| own.strip_suffix('}'))
        {
            let copies = |own: &str| {
                own.split_once('=').is_some_and(|(to, from)| {
                    to.trim().strip_prefix('$').is_some_and(|to| from.trim() == format!("{handle}.{to}"))
                })
            };
            rest = if body.split(';').filter(|own| !own.trim().is_empty()).all(copies) { &[] } else { rest };
        }
        let uses_it = rest.iter().find_map(|own| {
            if let Piece::Item(own, _) = own {
                Some(self.text(&own.span)).filter(|own| own.contains(&handle))
            } else {
                None
            }
        });
        let own_code = rule.declarations.iter().find(|own| !self.hub.declarations.contains(own) || !rest.is_empty());
        let label = item.label.as_ref().filter(|_| !rest.is_empty()).map(|_| self.text(&item.span));
        if let Some(text) = uses_it.or(own_code.map(String::as_str)).or(label) {
            return Err(Obstacle::Dropped(excerpt(text)).of(name));
        } else if rule.is_broken || self.program.file_of(name) != Some(0) {
            return Err(Obstacle::Unreachable.of(name));
        }
        self.opened.extend(Some(rule).filter(|_| !self.opened.iter().any(|own| own.name.text == *name)));
        // A rule that starts with itself is one of its other alternatives, and then any number of the rests.
        let (steps, bases): (Vec<_>, Vec<_>) =
            rule.alternatives.iter().partition(|own| own.items.first().is_some_and(|first| first.is(name)));
        let rests = steps.iter().map(|own| self.spell(&pieces(&own.items[1..]))).join(" | ");
        let again = Vec::from_iter((!steps.is_empty()).then(|| Piece::Text(format!("({rests})*"))));
        let inlined = |own: &'a Alternative| Line {
            options: own.options.as_ref().or(line.options),
            pieces: [&pieces(&own.items), &again, rest].concat(),
            source: if rest.is_empty() { Some((rule, own.label.as_ref())) } else { line.source },
        };
        Ok(bases.into_iter().map(inlined).collect())
    }

    fn edits(&mut self) -> Result<Vec<Edit>, Refusal> {
        let (hub, text) = (self.hub, &*self.snapshot.text);
        if hub.is_broken || self.program.file_of(&hub.name.text) != Some(0) {
            return Err(Obstacle::Unreachable.of(&hub.name.text));
        }
        let all: Vec<Vec<Line>> = hub.alternatives.iter().map(|own| self.open(own)).collect::<Result<_, _>>()?;
        let gone = self.unused_after(&all);
        let is_gone = |rule: &Rule| gone.iter().any(|own| own.name.text == rule.name.text);
        let sources = all.iter().flatten().filter_map(|own| own.source).collect_vec();
        let labels_all =
            hub.alternatives[0].label.is_some() || (!sources.is_empty() && sources.iter().all(|own| is_gone(own.0)));
        let mut taken: FxHashSet<String> = FxHashSet::default();
        let before = &text[line_start(text, hub.alternatives[hub.alternatives.len() - 1].span.start)
            ..hub.alternatives[hub.alternatives.len() - 1].span.start];
        let bar = match line_breaks(self.text(&hub.span)) > 0 && before.trim_start().starts_with(['|', ':']) {
            true => format!("{}{}| ", line_break(text), &before[..before.len() - before.trim_start().len()]),
            false => " | ".to_owned(),
        };
        let mut edits = Vec::new();
        for (alternative, lines) in hub.alternatives.iter().zip(&all) {
            let mut label = |line: &Line| match (line.source.filter(|own| is_gone(own.0)), &alternative.label) {
                (Some((_, Some(own))), _) | (_, Some(own)) => format!(" # {}", own.text),
                _ if !labels_all => String::new(),
                (Some((rule, _)), _) => format!(" # {}", capitalised(&rule.name.text)),
                _ => {
                    let word = alternative.items.iter().find_map(Item::name).filter(|own| own.text != hub.name.text);
                    let word = word.map_or("Other".to_owned(), |own| {
                        capitalised(&if own.text.contains(char::is_lowercase) {
                            own.text.to_string()
                        } else {
                            own.text.to_lowercase()
                        })
                    });
                    let stem = format!("{word}{}", capitalised(&hub.name.text));
                    let name = crate::fix::declaring::fresh_name(&stem, |own| {
                        taken.contains(own) || text.to_lowercase().contains(&own.to_lowercase())
                    });
                    taken.insert(name.clone());
                    format!(" # {name}")
                }
            };
            let is_same = matches!(&lines[..], [only] if only.source.is_none() && self.spell(&only.pieces) == self.spell(&pieces(&alternative.items)));
            if is_same {
                edits.extend(alternative.label.is_none().then(|| Edit::insert(alternative.span.end, label(&lines[0]))));
                continue;
            }
            let mut written = lines.iter().map(|own| {
                let options = own.options.map(|own| format!("{} ", own.text)).unwrap_or_default();
                format!("{options}{}{}", self.spell(&own.pieces), label(own))
            });
            edits.push(Edit::replace(alternative.span.clone(), written.join(&bar)));
        }
        let root = self.snapshot.parse.root();
        let lost = |span: &crate::text::Span| {
            let tokens = root.enclosing(span, Kind::Rule).into_iter().flat_map(|own| own.all_tokens().collect_vec());
            let comments = tokens.filter(|own| own.kind() == Kind::Comment && span.contains(&own.span().start));
            comments
                .filter(|own| !edits.iter().any(|edit| edit.text.contains(own.text())))
                .map(|own| format!("{}{}", own.text(), line_break(text)))
                .join("")
        };
        let spans = edits.iter().map(|own| &own.span).chain(gone.iter().map(|own| &own.span));
        let comments = Edit::insert(line_start(text, hub.span.start), spans.map(lost).join(""));
        edits.extend(gone.iter().map(|own| removal::item(text, own.span.clone())).chain([comments]));
        Ok(removal::without_overlaps(edits))
    }

    /// The inlined rules that nothing uses any more. The first rule is where parsing starts.
    fn unused_after(&self, lines: &[Vec<Line>]) -> Vec<&'a Rule> {
        let is_named =
            |text: &str, name: &str| text.split(|own| !crate::syntax::is_name_character(own)).any(|own| own == name);
        let hub = lines.iter().flatten().map(|own| self.spell(&own.pieces)).join(" ");
        let first = self.program.rules().find(|own| !own.is_token()).map(|own| &own.name.text);
        let mut gone = self
            .opened
            .iter()
            .copied()
            .filter(|own| !is_named(&hub, &own.name.text) && Some(&own.name.text) != first)
            .collect_vec();
        loop {
            let stays = |rule: &&Rule| {
                rule.name.text != self.hub.name.text && gone.iter().all(|own| own.name.text != rule.name.text)
            };
            let used: FxHashSet<_> = self
                .program
                .rules()
                .filter(stays)
                .flat_map(Rule::items)
                .filter_map(|own| Some(&own.name()?.text))
                .collect();
            let count = gone.len();
            gone.retain(|own| !used.contains(&own.name.text));
            if gone.len() == count {
                return gone;
            }
        }
    }
}
