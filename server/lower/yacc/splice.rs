//! The lowering of a text in which one rule has changed, from that of the text before.
//!
//! The result is the one that lowering afresh would give, but for gaps in the numbers of its sites. Whenever the change
//! could matter beyond its own alternatives, as with a token's only use, there is no result, and the text is lowered afresh.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{key_of, read_definition};
use crate::finding::{Code, Finding};
use crate::grammar::{Element, Generator, Model, Role, Site, Symbol, Written};
use crate::lower::collector::Collector;
use crate::lower::{Declared, Earlier, Expected, Lowered, NameId, Occurrence, Usage};
use crate::syntax::{Kind, Parse, Spanned, View};
use crate::text::Span;

/// A rule that has grown gets so many spare sites. The next edits there then renumber, and so copy, no other rule.
const SPARE_SITES: usize = 64;
const SPARE: Span = 0..0;

pub fn splice(text: &str, parse: &Parse, earlier: &Earlier) -> Option<Lowered> {
    let (old, root, old_root) = (&*earlier.lowered, &parse.root(), &earlier.parse.root());
    let is_sound = old.findings.iter().all(|finding| finding.code() == Code::UnusedToken) && parse.errors.is_empty();
    let Generator::Bison { keep_unreachable_states } = old.model.generator else { return None };
    let [before, after] = changed_definition(old_root.into(), root.into()).filter(|_| is_sound)?;
    let (old_span, new_end) = (before.span(), after.span().end);
    let moved = |span: &Span| match span.start >= old_span.end {
        true => span.start - old_span.end + new_end..span.end - old_span.end + new_end,
        false => span.clone(),
    };

    let (head, old_uses) = old.map.occurrences_in(&old_span).split_first()?;
    let (rule, written) = (old.map.symbol_of(head)?.rule()?, &old.model.written);
    let below =
        |offset: usize| written.rules[rule].alternatives.partition_point(|own| old.map.span(own.site).start < offset);
    let place = below(old_span.start)..below(old_span.end);
    let replaced = &written.rules[rule].alternatives[place.clone()];
    let is_action = |element: &Element| element.rule().is_some_and(|own| written.rules[own].role != Role::Named);
    if replaced.iter().flat_map(|own| &own.elements).any(is_action) {
        return None;
    }
    let first_site = replaced.first()?.site.index();
    let used = first_site + replaced.iter().map(|own| 1 + own.elements.len()).sum::<usize>();
    let sites = first_site..used + old.map.sites.raw[used..].iter().take_while(|own| **own == SPARE).count();
    let first_use = old.map.occurrences.partition_point(|own| own.span.start <= head.span.start);

    let mut collector = Collector::resuming(root, key_of, old);
    let kept = std::mem::take(&mut collector.written.rules[rule].alternatives);
    collector.out.map.sites.reserve(old.map.sites.len() + 2 * SPARE_SITES);
    collector.out.map.occurrences.reserve(old.map.occurrences.len() + SPARE_SITES);
    collector.out.map.sites.extend(old.map.sites.raw[..sites.start].iter().map(moved));
    collector.out.map.occurrences.extend_from_slice(&old.map.occurrences[..first_use]);
    read_definition(&mut collector, text, root, after, rule, false);
    let Collector { written: mut new, out: Lowered { mut map, findings, declared, .. }, keys, .. } = collector;
    let has_effects =
        map.names.len() > old.map.names.len() || new.rules.len() > written.rules.len() || !findings.is_empty();
    let has_counts = [&declared, &old.declared].iter().any(|own| !own.expected.by_alternative.is_empty());
    let new_uses = &map.occurrences[first_use..];
    if has_effects
        || has_counts
        || !leaves_tokens_alone(earlier, &old_span, [(old_uses, &earlier.text), (new_uses, text)])
    {
        return None;
    }

    let end_of_new_sites = if map.sites.len() <= sites.end { sites.end } else { map.sites.len() + SPARE_SITES };
    map.sites.resize(end_of_new_sites, SPARE);
    let mut fresh = std::mem::replace(&mut new.rules[rule].alternatives, kept);
    if end_of_new_sites > sites.end {
        make_room(&mut new, Site::new(sites.end), end_of_new_sites - sites.end);
    }
    new.rules[rule].alternatives.splice(place, fresh.drain(..));
    map.sites.extend(old.map.sites.raw[sites.end..].iter().map(moved));
    let later = &old.map.occurrences[first_use + old_uses.len()..];
    map.occurrences.extend(later.iter().map(|own| Occurrence { span: moved(&own.span), ..*own }));
    map.keys = keys;
    Some(Lowered {
        model: Arc::new(Model { written: new, generator: Generator::Bison { keep_unreachable_states } }),
        map,
        declared: moved_declarations(&old.declared, moved),
        findings: old.findings.iter().map(|own| Finding { span: moved(&own.span), ..own.clone() }).collect(),
        ..Lowered::default()
    })
}

/// Raises the sites from `first` on. The rules that end before it stay shared with the earlier version.
fn make_room(written: &mut Written, first: Site, count: usize) {
    let raise = |site: &mut Site| *site += if *site < first { 0 } else { count };
    for rule in written.rules.iter_mut().filter(|rule| rule.alternatives.last().is_some_and(|last| last.site >= first))
    {
        raise(&mut rule.site);
        for alternative in rule.alternatives.iter_mut() {
            raise(&mut alternative.site);
            alternative.elements.iter_mut().for_each(|element| raise(&mut element.site));
        }
    }
}

/// The one item that differs, if it is a rule with the same head in the same place.
fn changed_definition<'a>(old: View<'a>, new: View<'a>) -> Option<[View<'a>; 2]> {
    let mut pairs = old.parts().zip_longest(new.parts()).map(|pair| pair.both());
    let mut differing =
        pairs.by_ref().skip_while(|pair| pair.is_some_and(|(old, new)| old.is(new) && old.span() == new.span()));
    let (before, after) = differing.next()??;
    let is_moved_along = |(old, new): (View, View)| {
        old.is(new) && old.span().start + after.span().end == new.span().start + before.span().end
    };
    let heads = before.first(Kind::Head).zip(after.first(Kind::Head));
    // An `=` before an action tells which Yacc the file is for.
    let applies = heads.is_some_and(|(old, new)| old.is(new) && old.span() == new.span())
        && before.count(Kind::Sign) + after.count(Kind::Sign) == 0
        && differing.all(|pair| pair.is_some_and(is_moved_along));
    applies.then_some([before, after])
}

/// A token's first use gives it its number, unless it is declared, and its name in messages. Its last keeps it in use.
fn leaves_tokens_alone(earlier: &Earlier, definition: &Span, versions: [(&[Occurrence], &str); 2]) -> bool {
    #[derive(Default)]
    struct Elsewhere {
        is_declared: bool,
        first_use: Option<Span>,
    }
    let map = &earlier.lowered.map;
    let is_token = |own: &&Occurrence| matches!(map.names[own.name].symbol, Some(Symbol::Terminal(_)));
    let inside = versions
        .iter()
        .flat_map(|&(uses, text)| uses.iter().filter(is_token).map(move |own| (own, &text[own.span.clone()])));
    let mut tokens: FxHashMap<NameId, Elsewhere> =
        inside.clone().map(|(own, _)| (own.name, Elsewhere::default())).collect();
    for own in map.occurrences.iter().filter(|own| !definition.contains(&own.span.start)) {
        match (tokens.get_mut(&own.name), own.usage) {
            (Some(token), Usage::Declaration) => token.is_declared = true,
            (Some(token), Usage::Element) if token.first_use.is_none() => token.first_use = Some(own.span.clone()),
            _ => {}
        }
    }
    let is_idle = |(own, spelling): (&Occurrence, &str)| match (&tokens[&own.name], own.usage) {
        (token, Usage::Mention) => token.is_declared,
        (Elsewhere { first_use: Some(first), is_declared }, _) => {
            first.start < definition.start || (*is_declared && earlier.text[first.clone()] == *spelling)
        }
        _ => false,
    };
    // A token that only `%prec` names counts as used.
    let ranks = |(uses, _): (&[Occurrence], &str)| {
        uses.iter().filter(|own| own.usage == Usage::Mention).map(|own| own.name).sorted().dedup().collect_vec()
    };
    inside.clone().all(is_idle) && ranks(versions[0]) == ranks(versions[1])
}

fn moved_declarations(old: &Declared, moved: impl Fn(&Span) -> Span) -> Declared {
    let mut new = old.clone();
    let Declared { precedence, expected: Expected { whole_file, .. }, .. } = &mut new;
    let counts =
        [&mut whole_file.shift_reduce, &mut whole_file.reduce_reduce].into_iter().flatten().map(|own| &mut own.1);
    precedence.values_mut().chain(counts).for_each(|span| *span = moved(span));
    new
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;
    use crate::lower::{Wishes, lower, yacc};
    use crate::syntax::Parser;

    fn version(text: &str, earlier: Option<&Earlier>) -> Earlier {
        let parse = Parser::new(crate::dialect::hint("a.y", "")).parse(text, None);
        let lowered = Arc::new(lower(text, &parse, &Wishes { earlier, ..Wishes::default() }, yacc::lower));
        Earlier { text: text.into(), parse, lowered }
    }

    #[track_caller]
    fn assert_as_afresh(version: &Earlier) {
        let (own, fresh) = (&*version.lowered, self::version(&version.text, None).lowered);
        let rest =
            |own: &Lowered| format!("{:?}", (&own.findings, &own.broken_rules, &own.maybe_used, &own.kept_rules));
        let (mut written, mut map) = (own.model.written.clone(), own.map.clone());
        let close_gaps = |site: &mut Site| *site -= own.map.sites[..*site].iter().filter(|own| **own == SPARE).count();
        for rule in &mut written.rules {
            close_gaps(&mut rule.site);
            for alternative in rule.alternatives.iter_mut() {
                close_gaps(&mut alternative.site);
                alternative.elements.iter_mut().for_each(|element| close_gaps(&mut element.site));
            }
        }
        map.sites.retain(|own| *own != SPARE);
        assert_eq!((&written, &map, rest(own)), (&fresh.model.written, &fresh.map, rest(&fresh)), "{}", version.text);
        let declared = |own: &Lowered| {
            let Declared { precedence, expected, spellings, types, error_token, is_for_other_tool, .. } =
                own.declared.clone();
            (
                precedence,
                expected,
                format!("{spellings:?}"),
                types,
                error_token,
                is_for_other_tool,
                own.declared.has_c_actions,
            )
        };
        assert_eq!(declared(own), declared(&fresh), "{}", version.text);
    }

    const HEADER: &str = "%token A \"a\" B UNUSED\n%token <n> C\n%left '+' D\n%expect 1\n%%\n";

    #[test]
    fn an_edit_is_spliced_unless_it_matters_beyond_its_rule() {
        let text = |body: &str| format!("{HEADER}s: A t 'x' B ;\nt: {body} ;\nu: '+' D t ;\n%left LATE ;\n");
        let earlier = version(&text("C | u"), None);
        let is_spliced = |earlier: &Earlier, body: &str| {
            let next = version(&text(body), Some(earlier));
            assert_as_afresh(&next);
            splice(&next.text, &next.parse, earlier).is_some()
        };
        assert!(!is_spliced(&earlier, "u"), "the last use of a token");
        let earlier = version(&text("A | u"), None);
        for body in ["u", "A A | B 'x' s | u", "u D { f(); } | %empty"] {
            assert!(is_spliced(&earlier, body), "{body}");
        }
        for body in ["u NEW", "u 'y'", "UNUSED", "u { f(); } A", "u %prec LATE", "u (", "u %expect 1"] {
            assert!(!is_spliced(&earlier, body), "{body}");
        }
    }

    #[test]
    fn further_edits_in_a_rule_copy_no_other() {
        let text = |body: &str| format!("{HEADER}s: A t ;\nt: {body} ;\nu: A t | u B ;\n");
        let grown = version(&text("u A"), Some(&version(&text("u"), None)));
        let next = version(&text("u A A | t A"), Some(&grown));
        assert_as_afresh(&next);
        let last_rule = |own: &Earlier| own.lowered.model.written.rules.raw[2].alternatives.as_ptr();
        assert_eq!(last_rule(&grown), last_rule(&next));
    }

    fn body() -> impl Strategy<Value = String> {
        const USUAL: &[&str] = &["s", "t", "u", "A", "\"a\"", "B", "C", "D", "'+'", "'x'", "error", "t[named]"];
        const RARE: &[&str] = &[
            "'\\170'",
            "\"b\"",
            "NEW",
            "YYEOF",
            "{ f($1); }",
            "{ let x = &mut y; }",
            "= { f(); }",
            "%prec D",
            "%prec '+'",
            "%prec 'x'",
            "%prec UNUSED",
            "%empty",
            "%expect 1",
            "%dprec 1",
            "/* c */",
            "\n",
            "; v: A",
            "(",
            "%?{ p }",
        ];
        let element = prop_oneof![12 => select(USUAL), 1 => select(RARE)];
        vec(vec(element, 0..4).prop_map(|own| own.join(" ")), 1..3).prop_map(|own| own.join(" | "))
    }

    proptest! {
        #![proptest_config(crate::testing::cases(1000))]

        #[test]
        fn a_splice_equals_a_fresh_lowering(
            first in select(&["", "s: A B C D '+' 'x' error ;\n"][..]),
            last in select(&["", "u: \"a\" B C D '+' '\\170' error ;\n%left LATE ;\n%%\nint x;"][..]),
            mut bodies in vec(body(), 4),
            edits in vec((0..4_usize, body()), 3),
        ) {
            let text = |bodies: &[String]| {
                let rules = ["s", "t", "u", "t"].iter().zip(bodies).map(|(head, body)| format!("{head}: {body} ;\n")).join("");
                format!("{HEADER}{first}{rules}{last}")
            };
            let mut latest = version(&text(&bodies), None);
            for (rule, body) in edits {
                bodies[rule] = body;
                latest = version(&text(&bodies), Some(&latest));
                assert_as_afresh(&latest);
            }
        }
    }
}
