//! A rewritten grammar back to text, as its author would have typed it, and checked by reading it again.

mod actions;
pub mod code;
mod comments;
mod compose;
pub mod conventions;
pub mod layout;
mod names;
mod origin;
mod printer;
mod read_back;
pub mod removal;
mod stacked;
mod types;

use std::sync::Arc;

use comments::Comments;
use conventions::Conventions;
use layout::Layout;
use printer::Printer;
use rustc_hash::FxHashMap;

use super::refusal::{Obstacle, Refusal};
use crate::document::{Snapshot, definitions};
use crate::finding::Code;
use crate::grammar::{Alternative, Name, RuleId, Site, Symbol};
use crate::rewrite::Rewrite;
use crate::syntax::bnf::{Doubt, words};
use crate::syntax::{Kind, Node, NodeExt, Token};
use crate::text::{Edit, apply, excerpt, line_edits, line_end};

/// Edits that have been applied to a copy.
pub struct Outcome {
    pub edits: Vec<Edit>,
    pub after: Arc<Snapshot>,
    /// The rules that were rewritten or added, as `after` numbers them.
    pub rules: Vec<RuleId>,
    /// The added rules that stand for nothing in the author's mind, and may go again.
    pub helpers: Vec<Name>,
    /// An action runs after tokens that it used to run before.
    pub runs_later: bool,
}

impl Outcome {
    pub fn of_edits(snapshot: &Snapshot, edits: Vec<Edit>) -> Outcome {
        Outcome { after: snapshot.after(&edits), edits, rules: Vec::new(), helpers: Vec::new(), runs_later: false }
    }
}

/// The edits for `rewrite`, or why there are none.
pub fn write(snapshot: &Snapshot, rewrite: &Rewrite) -> Result<Outcome, Refusal> {
    const MOST_PINS: usize = 4;
    if snapshot.doubt().is_some() {
        return Err(Refusal::Unsure);
    } else if !snapshot.dialect().takes_rewrites {
        return Err(Refusal::Dialect(snapshot.dialect().tool.unwrap_or_default()));
    }
    let root = snapshot.parse.root();
    let sources = Sources::new(snapshot, &root, rewrite)?;
    let conventions = Conventions::of(snapshot, &root);
    // New text is evidence of the notation too, and can tip the score. Plainer text, or a directive, prevents it.
    let mut pins: Vec<String> = Vec::new();
    for _ in 0..=MOST_PINS {
        let mut needed = Vec::new();
        for conventions in [conventions.clone(), conventions.clone().plain()] {
            let names = names::choose(snapshot, rewrite, &conventions);
            let (mut edits, runs_later) =
                Writer { snapshot, rewrite, sources: &sources, conventions: &conventions, names: &names }.edits()?;
            if !pins.is_empty() {
                let directive = format!("%notation {}", pins.join(" "));
                edits.insert(0, snapshot.parse.declaration_at_top(&snapshot.text, &directive));
            }
            let after = with_names(snapshot, &mut edits);
            if let Some(rules) = read_back::check(snapshot, &after, rewrite, &names) {
                let added = rewrite.fresh.iter().zip(&rules[rewrite.changed.len()..]);
                let helpers = added.filter(|(fresh, _)| !fresh.purpose.is_variant());
                let helpers = helpers.map(|(_, &rule)| after.written().rules[rule].name.clone()).collect();
                return Ok(Outcome { edits, after, rules, helpers, runs_later });
            }
            needed = if needed.is_empty() { pinning_words(snapshot, &after) } else { needed };
        }
        needed.retain(|word| !pins.contains(word));
        if needed.is_empty() {
            break;
        }
        pins.extend(needed);
    }
    Err(Refusal::ReadsBackDifferently)
}

/// The result of `edits`, which gain the names that the generator demands for new alternatives and elements.
fn with_names(snapshot: &Snapshot, edits: &mut Vec<Edit>) -> Arc<Snapshot> {
    let after = snapshot.after(edits);
    let unnamed = after.lowered().errors().filter(|own| own.code() == Code::MissingName);
    let names: Vec<Edit> = unnamed.flat_map(|own| &own.suggestions[0].edits).cloned().collect();
    if names.is_empty() {
        return after;
    }
    *edits = line_edits(&snapshot.text, &apply(&after.text, &names));
    snapshot.after(edits)
}

/// The words of `%notation` that would have `after` read as `before` is, and without doubt.
fn pinning_words(before: &Snapshot, after: &Snapshot) -> Vec<String> {
    let Some(old) = before.parse.notation() else { return Vec::new() };
    let own_kind = || vec![old.standard.map_or(words::HOME_MADE, |standard| standard.facts().word).to_owned()];
    match (after.parse.notation().map(|new| old.words_against(new)), after.doubt()) {
        (None, _) | (_, Some(Doubt::Implausible(_))) => own_kind(),
        (Some(words), Some(Doubt::Rivals(rivals))) if words.is_empty() => rivals[0].choices[0].words.clone(),
        (Some(words), _) => words,
    }
}

/// An alternative of the old grammar.
pub struct Original<'a> {
    pub rule: RuleId,
    pub alternative: &'a Alternative,
    pub node: Node,
}

/// The nodes that define the rules which a rewrite involves.
pub struct Sources {
    root: Node,
    definitions: FxHashMap<RuleId, Vec<Node>>,
}

impl Sources {
    fn new(snapshot: &Snapshot, root: &Node, rewrite: &Rewrite) -> Result<Sources, Refusal> {
        let parents = rewrite.fresh.iter().map(|fresh| &fresh.parent);
        let involved = rewrite.changed.iter().chain(&rewrite.removed).chain(&rewrite.consulted).chain(parents);
        let mut definitions: FxHashMap<RuleId, Vec<Node>> = involved.map(|&rule| (rule, Vec::new())).collect();
        let map = snapshot.map();
        for head in map.occurrences.iter().filter(|occurrence| occurrence.usage == crate::lower::Usage::Definition) {
            let nodes = map.names[head.name].symbol.and_then(Symbol::rule).and_then(|rule| definitions.get_mut(&rule));
            nodes.into_iter().for_each(|nodes| nodes.extend(root.enclosing(&head.span, Kind::Rule)));
        }
        for (rule, reason) in &snapshot.lowered().kept_rules {
            if rewrite.removed.binary_search(rule).is_ok() {
                return Err(Obstacle::Keep(*reason).of(&snapshot.written().rules[*rule].name));
            }
        }
        for (&rule, nodes) in &definitions {
            let is_copied = rewrite.written_out.contains(&rule) || rewrite.rewrites(rule);
            let mut remarks = nodes.iter().flat_map(Node::all_tokens).filter(|token| token.kind() == Kind::Remark);
            // An equation's number is void once its rule has changed.
            let is_number = |text: &str| {
                text.starts_with(|first: char| "([".contains(first) || first.is_numeric())
                    && text.contains(char::is_numeric)
                    && !text.contains(char::is_alphabetic)
            };
            let matters = |remark: &Token| !is_number(remark.text()) && !remark.text().contains("one of");
            let name = &snapshot.written().rules[rule].name;
            let is_template = |node: &Node| {
                node.ancestors()
                    .filter(|outer| outer.kind() == Kind::Rule)
                    .any(|outer| outer.node(Kind::Head).is_some_and(|head| head.node(Kind::Arguments).is_some()))
            };
            if snapshot.lowered().broken_rules.contains(&rule) {
                return Err(Obstacle::SyntaxError.of(name));
            } else if snapshot.lowered().declared.has_tree_section {
                return Err(Obstacle::TreeSection.of(name));
            } else if is_copied && let Some(remark) = remarks.find(matters) {
                return Err(Obstacle::Remark(excerpt(remark.text())).of(name));
            } else if nodes.iter().any(actions::has_result_type) && rewrite.fresh.iter().any(|new| new.parent == rule) {
                return Err(Obstacle::ResultType.of(name));
            } else if nodes.iter().any(is_template)
                || (nodes.is_empty() && !snapshot.analysis().top_down().grammar.is_helper(rule))
            {
                return Err(Obstacle::Template.of(name));
            }
        }
        Ok(Sources { root: root.clone(), definitions })
    }

    fn originals<'a>(&self, snapshot: &'a Snapshot) -> FxHashMap<Site, Original<'a>> {
        let of_rule = |(&rule, nodes): (&RuleId, &Vec<Node>)| {
            let nodes: Vec<Node> = nodes.iter().flat_map(|node| node.nodes(Kind::Alternative)).collect();
            let pairs = snapshot.written().rules[rule].alternatives.iter().zip(nodes);
            pairs.map(move |(alternative, node)| (alternative.site, Original { rule, alternative, node }))
        };
        self.definitions.iter().flat_map(of_rule).collect()
    }
}

struct Writer<'a> {
    snapshot: &'a Snapshot,
    rewrite: &'a Rewrite,
    sources: &'a Sources,
    conventions: &'a Conventions<'a>,
    names: &'a FxHashMap<RuleId, String>,
}

impl Writer<'_> {
    /// With whether an action runs later than it did.
    fn edits(&self) -> Result<(Vec<Edit>, bool), Refusal> {
        let Writer { snapshot, rewrite, sources, conventions, .. } = *self;
        let originals = sources.originals(snapshot);
        let mut printer = Printer::new(snapshot, rewrite, sources, conventions, self.names, &originals);
        let mut comments = Comments::of(snapshot, rewrite, sources);
        let mut children: FxHashMap<RuleId, Vec<RuleId>> = FxHashMap::default();
        rewrite.fresh.iter().for_each(|fresh| children.entry(fresh.parent).or_default().push(fresh.rule));
        let mut owners: Vec<RuleId> =
            rewrite.changed.iter().chain(&rewrite.removed).chain(children.keys()).copied().collect();
        owners.sort_unstable();
        owners.dedup();

        let mut written = Vec::new();
        for &owner in &owners {
            let nodes = &sources.definitions[&owner];
            let layout = Layout::of(snapshot, nodes, conventions).ok_or(Refusal::UnknownLayout)?;
            let mut print = |rule: RuleId| printer.alternatives(rule, &mut comments, layout.has_line_per_alternative());
            let is_changed = rewrite.changed.binary_search(&owner).is_ok();
            let own = if is_changed { Some(layout.rule(None, &print(owner)?)) } else { None };
            let children = children.get(&owner).into_iter().flatten();
            let added = children.map(|&rule| Ok(layout.rule(Some(&self.names[&rule]), &print(rule)?)));
            let added: Vec<String> = added.collect::<Result<_, Refusal>>()?;
            written.push((owner, layout, own, added));
        }
        printer.check_nothing_is_lost()?;

        let has_heir = |rule: &RuleId| rewrite.fresh.iter().any(|fresh| rewrite.kind_of(fresh.rule) == *rule);
        let gone: Vec<RuleId> = rewrite.removed.iter().copied().filter(|rule| !has_heir(rule)).collect();
        let mut edits = removal::mentions(snapshot, &sources.root, &gone);
        edits.extend(types::of_variants(snapshot, &sources.root, rewrite, self.names));
        for (owner, layout, own, added) in written {
            let nodes = &sources.definitions[&owner];
            let is_removed = rewrite.removed.binary_search(&owner).is_ok();
            let strays: String =
                comments.take_unplaced(owner).iter().map(|comment| format!("{comment}{}", layout.new_line())).collect();
            let added: String = added.iter().map(|rule| format!("{}{rule}", layout.between_rules())).collect();
            let (first, last) = (&nodes[0], &nodes[nodes.len() - 1]);
            match own {
                Some(own) => {
                    edits.push(Edit::replace(comments.extent(first), strays + &own));
                    edits.extend((!added.is_empty()).then(|| Edit::insert(self.place_after(first), added)));
                }
                None if !is_removed => edits.push(Edit::insert(self.place_after(last), added)),
                None if strays.is_empty() && added.is_empty() => {
                    edits.push(removal::item(&snapshot.text, comments.extent(first)))
                }
                None => edits.push(Edit::replace(comments.extent(first), (strays + added.trim_start()).trim_end())),
            }
            if is_removed || rewrite.changed.binary_search(&owner).is_ok() {
                edits.extend(nodes[1..].iter().map(|node| removal::item(&snapshot.text, comments.extent(node))));
            }
        }
        Ok((removal::without_overlaps(edits), printer.runs_later))
    }

    /// Where a new rule can go: after the outermost rule round `node`, and after the comment that ends its line.
    fn place_after(&self, node: &Node) -> usize {
        let outermost =
            node.ancestors().filter(|outer| outer.kind() == Kind::Rule).last().unwrap_or_else(|| node.clone());
        let end = definitions::end_with_comment(&outermost);
        let rest = &self.snapshot.text[end..line_end(&self.snapshot.text, end)];
        if rest.trim().is_empty() { end + rest.len() } else { end }
    }
}
