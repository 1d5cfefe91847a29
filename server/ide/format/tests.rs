use expect_test::{Expect, expect};
use proptest::prelude::*;

use super::format;
use crate::testing::{cases, random, snapshot};

fn check(text: &str, expected: Expect) {
    let before = snapshot(text);
    let after = before.after(&format(&before).unwrap());
    expected.assert_eq(&after.text);
    assert_eq!(format(&after), Ok(Vec::new()));
}

#[test]
fn arrows_line_up_in_each_block() {
    check(
        "\n\n  expr->expr  +  term|term   // sums  \n// products\nterm ->   term * f\n| f\n\n\n\n\nf -> id",
        expect![[r#"
        expr -> expr + term | term   // sums
        // products
        term -> term * f
              | f


        f -> id
    "#]],
    );
    check(
        "S->aSb|A\nA'->ε\nA->A'",
        expect![[r#"
        S  -> aSb | A
        A' -> ε
        A  -> A'
    "#]],
    );
}

#[test]
fn alternatives_and_their_comments_go_under_each_other() {
    check(
        "<stmt> ::= 'if' <e>\n'then' <stmt>\n  /* loops */\n| 'while' ( <e>\n| 'x' )\n;\n<e>\n::= 'a' |\n 'b' ;",
        expect![[r#"
        <stmt> ::= 'if' <e>
                     'then' <stmt>
                 /* loops */
                 | 'while' ( <e>
                     | 'x' )
                 ;
        <e>
            ::= 'a' |
                'b' ;
    "#]],
    );
}

#[test]
fn code_and_what_cannot_be_read_are_left_alone() {
    check(
        "%{\n  int   x;\n%}\n%%\ns :  a   b    {  f( 1,\n        2 ); }\n|   ;\n  t:   'x  ;\nu:\n'y'\n|'z'\n;\n%%\n int  main;  ",
        expect![[r#"
        %{
          int   x;
        %}
        %%
        s : a b    {  f( 1,
                2 ); }
          | ;
          t:   'x  ;
        u:
            'y'
          | 'z'
          ;
        %%
         int  main;  "#]],
    );
}

#[test]
fn mixed_line_ends_are_formatted_once_and_for_all() {
    let before = snapshot("\rS -> a T /* one\ntwo */\nT -> b");
    let after = before.after(&format(&before).unwrap());
    assert_eq!(&*after.text, "S -> a T /* one\ntwo */\nT -> b\n");
}

#[test]
fn a_head_of_several_lines_sets_no_column() {
    let before = snapshot("/it for an LR parser.\n// Take it away.\n-> T:er lalr1\nE -> E + T\nF -> ( E ) | id\n");
    let after = before.after(&format(&before).unwrap_or_default());
    assert_eq!(format(&after).unwrap_or_default(), []);
}

#[test]
fn lezer_is_indented_by_its_brackets() {
    check(
        "@top T{ a|b * }\na {\nX {\"x\"}|\n      ( \"y\" \n \"z\" )\n}\n@tokens{\n      b[@name={x}]{\"b\"}\n}",
        expect![[r#"
        @top T { a | b* }
        a {
          X { "x" } |
          ("y"
              "z")
        }
        @tokens {
          b[@name={x}] { "b" }
        }
    "#]],
    );
}

#[test]
fn an_invisible_space_before_an_arrow_is_a_space() {
    let before = snapshot("a \u{200b}-> long\nlong -> x\n");
    assert_eq!(&*before.after(&format(&before).unwrap()).text, "a    -> long\nlong -> x\n");
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn any_spelling_is_formatted_once_and_for_all(text in random::respelled(random::any_grammar())) {
        let before = snapshot(&text);
        prop_assume!(before.doubt().is_none());
        let after = before.after(&format(&before).unwrap());
        prop_assert_eq!(after.model(), before.model());
        prop_assert_eq!(after.text.matches("// remark").count(), text.matches("// remark").count());
        prop_assert_eq!(format(&after), Ok(Vec::new()));
    }
}
