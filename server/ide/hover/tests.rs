use expect_test::{Expect, expect};

use crate::testing::{all_findings, with_cursor};

fn check(fixture: &str, expected: Expect) {
    let (snapshot, cursor) = with_cursor(fixture);
    expected.assert_eq(&super::hover(&snapshot, cursor.start, true).map(|hover| hover.text).unwrap_or_default());
}

#[test]
fn a_nonterminal() {
    check(
        "E -> T X\n// The rest of a *sum*.\nX -> + E | ε\nT -> ( E ) | int\nS -> ‸X",
        expect![[r#"
        ```grammar
        X -> + E | ε
        ```

        The rest of a \*sum\*\.

        **Nullable**: yes

        **FIRST**: `+`

        **FOLLOW**: `)` `$`

        **Why**

        - `)` follows: `E → T X`, `T → ( E )`
        - `$` follows: `S → X`, `S` is the start symbol"#]],
    );
    check(
        "‸E -> T X\nX -> + E | ε\nT -> ( E ) | int",
        expect![[r#"
        ```grammar
        E -> T X
        ```

        **Nullable**: no

        **FIRST**: `(` `int`

        **FOLLOW**: `)` `$`

        **Why**

        - `(` comes first: `E → T X`, `T → ( E )`
        - `int` comes first: `E → T X`, `T → int`
        - `)` follows: `T → ( E )`
        - `$` follows: `E` is the start symbol"#]],
    );
}

#[test]
fn a_terminal_says_what_its_precedence_decided() {
    check(
        "%left '+'\n%left '*'\n%%\ne: e '+' e | e ‸'*' e | 'n'",
        expect![[r#"
        terminal `'*'`

        **FOLLOW**: `'n'`

        **Precedence**: level 2 of 2 (higher binds tighter), groups to the left

        It decides:

        - `'*'` then `'+'` `'*'`: reduce, so the earlier binds first
        - `'+'` then `'*'`: shift, so the later binds first"#]],
    );
}

#[test]
fn choices_show_the_tokens_that_predict_them() {
    check(
        "S -> A 'z'\nA -> 'a' ‸| B\nB -> 'b' | ε",
        expect![[r#"
        alternative `B`

        **Predicted by**: `'z'` `'b'`"#]],
    );
    check(
        "S -> A z\nA -> a ‸|",
        expect![[r#"
        alternative `ε`

        **Predicted by**: `z`"#]],
    );
    check(
        "S -> 'x' (',' 'x')‸* ';'",
        expect![[r#"
        `(',' 'x')*`

        **Repeated on**: `','`

        **Left on**: `';'`"#]],
    );
    check(
        "S -> ‸['a' | 'b'] 'c'",
        expect![[r#"
        `['a' | 'b']`

        **Entered on**: `'a'` `'b'`

        **Skipped on**: `'c'`"#]],
    );
}

#[test]
fn an_arrow_shows_the_reading() {
    check(
        "S‸->aSb|#",
        expect![[r#"
        **How this file is read**

        - arrow: `->`
        - a rule ends where the next begins
        - alternatives are separated by `|`
        - symbols run together: `aSb` is `a S b`
        - empty: `#`
        - `? * +`, `( )`, `[ ]`, `{ }` are terminals
        - start symbol: `S`

        `%notation` overrides it."#]],
    );
}

#[test]
fn grammar_text_is_never_markup() {
    check(
        "‸S -> '`' | '|' | '</script>' | '```'",
        expect![[r#"
        ````grammar
        S -> '`' | '|' | '</script>' | '```'
        ````

        **Nullable**: no

        **FIRST**: `` '`' `` `'|'` `'</script>'` ```` '```' ````

        **FOLLOW**: `$`

        **Why**

        - `$` follows: `S` is the start symbol"#]],
    );
}

#[test]
fn a_long_set_is_counted_and_wrapped() {
    let keywords = itertools::join((0..130).map(|number| format!("k{number:03}")), " | ");
    let (snapshot, cursor) = with_cursor(&format!("‸S -> {keywords}"));
    let text = super::hover(&snapshot, cursor.start, false).unwrap().text;
    assert!(text.contains("FIRST (130 tokens):") && text.contains("… and 10 more"), "{text}");
    assert!(text.lines().skip(1).all(|line| line.len() < 80), "{text}");
}

#[test]
fn sound_rules_of_a_half_typed_file() {
    check(
        "S -> A ('x'\n‸A -> 'a' | 'b",
        expect![[r#"
        ```grammar
        A -> 'a' | 'b
        ```

        **Nullable**: no

        **FIRST**: `'a'` `‹unread›`

        **FOLLOW**: `‹unread›`

        **Why**

        - `‹unread›` follows: `S → ‹unread› A ‹unread›`"#]],
    );
}

#[test]
fn an_instance_of_a_lezer_template() {
    check(
        "@top T { list<\"a\"> \";\" ‸list<\"b\"> }\nlist<x> { x+ }",
        expect![[r#"
        ```grammar
        list<x> { x+ }
        ```

        **Nullable**: no

        **FIRST**: `"b"`

        **FOLLOW**: `$`

        **Why**

        - `$` follows: `T → list<"a"> ";" list<"b">`, `T` is the start symbol"#]],
    );
}

#[test]
fn a_conflict_draws_both_trees_once_they_are_found() {
    let (snapshot, cursor) = with_cursor("E -> E ‸+ E | n");
    let text = || super::hover(&snapshot, cursor.start, false).unwrap().text;
    assert!(!text().contains("Conflict"));
    all_findings(&snapshot);
    expect![[r#"
        : two derivations

        shift E → E • + E      reduce E → E + E •
             E                         E
        ┌──┬─┴────┐               ┌────┴──┬──┐
        E  +      E               E       +  E
               ┌──┴┬──┐        ┌──┼───┐
              E •  +  E        E  +  E •"#]]
    .assert_eq(text().split_once("Conflict").unwrap().1);
}

#[test]
fn a_value_in_an_action() {
    check(
        "%token <text> WORD\n%%\ns: '(' WORD { use($‸2); } ;",
        expect![[r#"
        `$2`: the value of `WORD`, at position 2

        Type: `<text>`"#]],
    );
    check(
        "%%\ns: 'a' { $$ = 1; }[early] 'b' { use(@ear‸ly); } ;",
        expect!["`@early`: the location of the action at position 2"],
    );
}
