use expect_test::{Expect, expect};
use itertools::Itertools;
use proptest::prelude::*;

use super::*;
use crate::document::Document;
use crate::testing::{cases, invariants, random, snapshot, with_cursor};
use crate::text::{Edit, apply};

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn every_feature_answers_on_any_text((text, _) in random::scrambled()) {
        invariants::every_feature_answers("bnf", &text);
    }
}

fn renames(fixture: &str, name: &str, expected: Expect) {
    let (snapshot, cursor) = with_cursor(fixture);
    expected.assert_eq(
        &rename::rename(&snapshot, cursor.start, name)
            .map_or_else(|refusal| format!("refused: {refusal}"), |edits| apply(&snapshot.text, &edits)),
    );
}

#[test]
fn rename_respects_the_labels_of_bison() {
    renames(
        "%%\ns: ‸a b[x] { $a + $x; } ;\na: ; b: ;",
        "x",
        expect!["refused: `$x` already means something else in an action that sees `a`"],
    );
    renames(
        "%%\ns: ‸a[x] b[a] { $a + $x; } ;\na: ; b: ;",
        "c",
        expect![[r#"
        %%
        s: c[x] b[a] { $a + $x; } ;
        c: ; b: ;"#]],
    );
    renames("%%\ns: ‸a ;\na: ;", "größe", expect!["refused: `größe` cannot be a name here: Bison's names are ASCII"]);
}

#[test]
fn the_end_token_is_listed_by_its_name() {
    let names =
        outline::symbols(&snapshot("%token END 0 \"end\"\n%%\ns: 'a' END ;")).into_iter().map(|entry| entry.name);
    assert_eq!(names.collect_vec(), ["END", "s"]);
}

#[test]
fn rename_keeps_angles_aliases_and_scopes() {
    renames(
        "<s> ::= ‸<a b> | <a b> a\n<a b> ::= x",
        "new name",
        expect![[r#"
        <s> ::= <new name> | <new name> a
        <new name> ::= x"#]],
    );
    renames(
        "%start exp\n‸exp -> ( <exp> ) | x",
        "<term>",
        expect![[r#"
        %start term
        term -> ( <term> ) | x"#]],
    );
    renames(
        "%token PLUS \"+\"\n%%\ns: ‸PLUS \"+\"",
        "ADD",
        expect![[r#"
        %token ADD "+"
        %%
        s: ADD "+""#]],
    );
    renames(
        "%token PLUS \"+\"\n%%\ns: PLUS ‸\"+\"",
        "plus",
        expect![[r#"
        %token PLUS "plus"
        %%
        s: PLUS "plus""#]],
    );
    renames(
        "%%\n‸sum: num { $sum = $num + @sum.x; } ;\nnum: 'n' { \"$sum\"; }",
        "total.value",
        expect![[r#"
        %%
        total.value: num { $[total.value] = $num + @[total.value].x; } ;
        num: 'n' { "$sum"; }"#]],
    );
    renames(
        "@top T { pair<x> }\npair[@name={x}]<‸x> { x x }\nother<x> { x }\nx { \"x\" }",
        "item",
        expect![[r#"
        @top T { pair<x> }
        pair[@name={item}]<item> { item item }
        other<x> { x }
        x { "x" }"#]],
    );
    renames(
        "@precedence { ‸p @left }\n@top T { p }\np { p !p \"+\" p | \"n\" }",
        "plus",
        expect![[r#"
        @precedence { plus @left }
        @top T { p }
        p { p !plus "+" p | "n" }"#]],
    );
}

#[test]
fn rename_refuses_what_would_change_the_grammar() {
    renames("S -> ‸A b\nA -> a", "b", expect!["refused: `b` is already the name of another symbol"]);
    renames(
        "S -> ‸A\nA -> a",
        "two words",
        expect![[r#"
            S -> two words
            two words -> a"#]],
    );
    renames(
        "S->a‸Ab\nA->c",
        "Long",
        expect!["refused: `Long` cannot be a name here: the file would be read differently"],
    );
    renames(
        "S -> ‸'a'",
        "b",
        expect!["refused: 'a' is text that the language matches, not a name; changing it would change the language"],
    );
    renames(
        "@top T { ‸a }\na { \"x\" }\nb { \"y\" }",
        "b",
        expect!["refused: `b` is already the name of another symbol"],
    );
}

#[test]
fn definitions_references_and_calls() {
    let (snapshot, cursor) = with_cursor("%token n\nsum -> ‸term + sum\nterm -> n\nterm -> ( sum ) term");
    let lines = |spans: &[std::ops::Range<usize>]| {
        spans.iter().map(|span| snapshot.text[..span.start].matches('\n').count() + 1).collect_vec()
    };
    assert_eq!(lines(&navigation::definitions(&snapshot, cursor.start)), [3, 4]);
    assert_eq!(lines(&navigation::definitions(&snapshot, snapshot.text.find("n\nterm -> (").unwrap())), [1]);
    assert_eq!(navigation::references(&snapshot, cursor.start).len(), 4);
    let calls = |calls: Vec<(navigation::Caller, Vec<_>)>| {
        calls.into_iter().map(|(rule, spans)| format!("{} {:?}", rule.name, lines(&spans))).collect_vec()
    };
    assert_eq!(calls(navigation::incoming_calls(&snapshot, cursor.start)), ["sum [2]", "term [4]"]);
    assert_eq!(calls(navigation::outgoing_calls(&snapshot, cursor.start)), ["sum [4]", "term [4]"]);
}

#[test]
fn symbols_folds_and_selections() {
    let text = "// one\n// two\nS -> a\nS -> (b T)*\nT -> c\n   | d";
    let snapshot = snapshot(text);
    assert_eq!(
        outline::symbols(&snapshot).iter().map(|entry| &text[entry.whole.clone()]).collect_vec(),
        ["S -> a\nS -> (b T)*", "T -> c\n   | d"]
    );
    assert_eq!(
        outline::folds(&snapshot).iter().map(|fold| &text[fold.span.clone()]).collect_vec(),
        ["// one\n// two", "S -> a\nS -> (b T)*", "T -> c\n   | d"]
    );
    let growing = outline::selections(&snapshot, text.find("b T").unwrap());
    assert_eq!(
        growing.into_iter().map(|span| &text[span]).collect_vec(),
        ["b", "b T", "(b T)", "(b T)*", "S -> (b T)*", text]
    );

    let lezer = self::snapshot("@top T { Inner { \"x\" } }\n@tokens { n { \"n\" } }");
    assert_eq!(
        outline::symbols(&lezer).iter().map(|entry| (entry.name.as_str(), entry.children.len())).collect_vec(),
        [("T", 1), ("n", 0)]
    );
}

#[test]
fn completion_follows_the_place() {
    let offered = |fixture: &str| {
        let (snapshot, cursor) = with_cursor(fixture);
        let found = completion::completions(&snapshot, cursor.start)?;
        Some(format!(
            "{:?}: {}",
            &snapshot.text[found.span],
            found.choices.iter().take(4).map(|choice| &choice.text).join(" ")
        ))
    };
    assert_eq!(offered("sum -> te‸\nterm -> 'n'").unwrap(), "\"te\": sum term 'n'");
    assert_eq!(offered("<a b> ::= x <a ‸").unwrap(), "\"<a \": <a b>");
    assert_eq!(offered("%le‸\nS -> a").unwrap(), "\"%le\": %start %token %skip %left");
    assert_eq!(offered("%parser ‸\nS -> a").unwrap(), "\"\": ll1 lr0 slr1 lalr1");
    assert_eq!(offered("%left ‸\nS -> a").unwrap(), "\"\": a");
    assert_eq!(offered("@precedence { high, low }\n@top T { \"x\" !‸ }").unwrap(), "\"\": high low");
    assert_eq!(offered("S -> a // so‸"), None);
    assert_eq!(offered("%%\ns: 'a' { ca‸ }"), None);
}

#[test]
fn colours_follow_the_notation() {
    let colours = |text: &str| {
        highlight::highlights(&snapshot(text))
            .into_iter()
            .map(|found| format!("{}:{:?}", &text[found.span], found.colour))
            .join(" ")
    };
    assert_eq!(colours("F -> ( F ) | e"), "F:Rule ->:Operator (:Literal F:Rule ):Literal |:Operator e:Keyword");
    assert_eq!(colours("F -> ( 'f' )? e"), "F:Rule ->:Operator (:Operator 'f':Literal ):Operator ?:Operator e:Token");
}

#[test]
fn hints_are_off_until_asked_for() {
    let mut document = Document::new("S -> A b\nA -> a | ε", snapshot("").options.clone());
    assert_eq!(hints::hints(document.snapshot(), &(0..99)), []);
    document.set_settings(
        crate::settings::Settings::from_json(&serde_json::json!({"inlayHints": {"nullable": true, "follow": true}}))
            .unwrap(),
    );
    assert_eq!(
        hints::hints(document.snapshot(), &(0..99)),
        [(1, "FOLLOW {$}".to_owned()), (10, "nullable FOLLOW {b}".to_owned())]
    );
}

#[test]
fn spans_move_with_edits() {
    let moved = |edit: Edit| edit.moved(&(10..20));
    assert_eq!(moved(Edit::insert(10, "ab")), 12..22);
    assert_eq!(moved(Edit::insert(20, "ab")), 10..20);
    assert_eq!(moved(Edit::replace(12..15, "a")), 10..18);
    assert_eq!(moved(Edit::delete(5..25)), 5..5);
}
