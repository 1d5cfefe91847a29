use proptest::prelude::*;

use super::*;
use crate::dialect::{Dialect, hint, is_grammar_path};
use crate::testing::{cases, invariants, random};

proptest! {
    #![proptest_config(cases(1500))]

    #[test]
    fn the_tree_prints_back_and_a_reparse_equals_a_full_parse((text, edits) in random::scrambled(), is_y in any::<bool>()) {
        invariants::reparse_equals_full_parse(if is_y { "yacc" } else { "bnf" }, &text, &edits);
    }
}

#[test]
fn an_edit_inside_one_of_5000_rules_reuses_all_the_others() {
    let dialects = [
        ("", "rule# -> 'a' rule# | 'b'\n"),
        ("%%\n", "rule#: 'a' rule# { f('}'); } | 'b' ;\n"),
        ("@top T { rule0 }\n", "rule# { 'a' rule# | 'b' }\n"),
    ];
    for (header, rule) in dialects {
        let text: String = std::iter::once(header.to_owned())
            .chain((0..5000).map(|number| rule.replace('#', &number.to_string())))
            .collect();
        let mut parser = Parser::new(hint("", "bnf"));
        let before = parser.parse(&text, None);
        let edit = Edit::insert(text.find("'a' rule2500").unwrap(), "'new' ");
        let after = parser.parse(&crate::text::apply(&text, std::slice::from_ref(&edit)), Some(&edit));

        let rules = |parse: &Parse| {
            parse.root().nodes(Kind::Rule).map(|rule| std::ptr::from_ref(rule.green())).collect::<Vec<_>>()
        };
        let (old, new) = (rules(&before), rules(&after));
        assert_eq!((old.len(), new.len()), (5000, 5000));
        assert_eq!((0..5000).filter(|&index| old[index] != new[index]).collect::<Vec<_>>(), [2500]);
    }
}

#[test]
fn an_edit_reads_only_the_pieces_that_saw_it() {
    let text = "line\n".repeat(1000);
    let mut pieces = MemoTable::default();
    let mut reads = 0;
    let mut update = |text: &str, change: Option<&Change>| {
        reads = 0;
        pieces.update(text, change, |at, state| {
            reads += 1;
            memo::Read { value: (), end: crate::text::next_line(text, at), seen: at, state }
        });
        reads
    };
    assert_eq!(update(&text, None), 1000);
    let edited = crate::text::apply(&text, &[Edit::insert(2502, "x")]);
    assert_eq!(update(&edited, Some(&Change { removed: 2502..2502, inserted: 1 })), 2);
}

#[test]
fn a_long_text_read_in_halves_is_the_same_wherever_its_middle_falls() {
    let rules = "r: 'a' r { f(); } | ;\n".repeat(crate::parallel::BYTES / 40);
    let lookalikes = "label: x;\n".repeat(20);
    for (middle, rules_in_it) in [
        (lookalikes.clone(), 20),
        (format!("/*\n{lookalikes}*/\n"), 0),
        (format!("s: {{\n{lookalikes}}} ;\n"), 1),
        (format!("s: {{ (\n{lookalikes}"), 21),
    ] {
        let text = format!("%%\n{rules}{middle}{rules}");
        let halves = Parser::new(hint("", "yacc")).parse(&text, None);
        // An edit is read on one thread.
        let mut parser = Parser::new(hint("", "yacc"));
        parser.parse("%%\n", None);
        let whole = parser.parse(&text, Some(&Edit::insert(3, &text[3..])));
        assert!(halves.root().green() == whole.root().green() && halves.errors == whole.errors, "{middle}");
        assert_eq!(halves.root().nodes(Kind::Rule).count(), 2 * rules.lines().count() + rules_in_it, "{middle}");
    }
}

fn actions(text: &str) -> Vec<String> {
    let parse = Parser::new(hint("", "yacc")).parse(&format!("%%\ns: {text}\nt: 'x';"), None);
    assert_eq!((&parse.errors[..], parse.root().nodes(Kind::Rule).count()), (&[][..], 2), "{text}");
    parse.root().descendants().filter(|node| node.kind() == Kind::Action).map(|action| action.to_string()).collect()
}

#[test]
fn an_action_ends_where_its_language_says() {
    for action in [
        r#"{ puts("}\"{"); c = '}'; q = '\''; /* } */ }"#,
        "{ // }\n }",
        "{ if (x) <% y; %> }",
        r#"{ s = R"x(})")x"; n = 1'000; }"#,
        "{ s := `}\n\"`; r := '\\u007d' }",
        r###"{ fn f<'a>(x: &'a str) -> &'a str { r#"}""# } 'outer: loop { break 'outer; } }"###,
        "={ $$ = 1; }",
        "<std::map<int, a->b>>{ $$ = {}; }[label]",
        "%?{ ok('}') }",
    ] {
        assert_eq!(actions(&format!("'a' {action} ;")), [action]);
    }
}

#[test]
fn an_unclosed_brace_is_one_error_and_costs_one_rule() {
    let yacc = "%%\na: 'x' { if (y) { z(); }\n | 'w' { ok(); }\n ;\nb: a { fine(); } ;\n%%\nint main() { return 0; }\n";
    let lezer = "@top T { a }\na { \"x\" (\"y\" \nb { \"z\" }\n@tokens { c { \"c\" } }\n";
    for text in [yacc, lezer] {
        let parse = Parser::new(hint("", "bnf")).parse(text, None);
        assert_eq!(parse.errors.len(), 1, "{:?}", parse.errors);
        let last = parse.root().nodes(Kind::Rule).last().unwrap();
        assert!(
            last.to_string().starts_with('b') && last.descendants().all(|node| node.kind() != Kind::Error),
            "{last:#?}"
        );
    }
}

#[test]
fn content_decides_the_dialect_before_the_extension() {
    let dialect = |language, text| Dialect::of(&Parser::new(hint("", language)).parse(text, None)).name;
    assert_eq!(dialect("bnf", "%token A\n%%\ns: A"), "yacc");
    assert_eq!(dialect("yacc", "S -> a S | b"), "bnf");
    assert_eq!(dialect("yacc", "%token A"), "yacc");
    assert_eq!(dialect("bnf", "@tokens {"), "lezer");
    assert_eq!(dialect("bnf", "%% A title\nS -> '@top' a // @top T"), "bnf");
    assert!(hint("/C:/My%20Files/PARSER.Y", "").suggested.is_some());
    assert!(!is_grammar_path(r"C:\a.y\notes"));
}

#[test]
fn the_manual_has_every_word_of_notation() {
    let manual = include_str!("../../docs/notation.md").replace("\\|", "|");
    let is_listed = |word: &str| manual.contains(&format!("`{word}`"));
    for (word, _) in bnf::words::vocabulary() {
        let (key, value) = bnf::words::split(word);
        let is_in_parts = is_listed(&format!("{key}=")) && is_listed(value);
        let takes_value = word.ends_with('=') && manual.contains(&format!("`{word}"));
        assert!(is_listed(word.trim_start_matches("no-")) || is_in_parts || takes_value, "{word}");
    }
}
