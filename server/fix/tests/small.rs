//! Small fixes and refactorings.

use super::*;

#[test]
fn small_fixes() {
    fixes(
        Code::UndefinedSymbol,
        "<s> ::= <itme> <itme>\n<item> ::= x",
        expect![[r#"
            ## Change to `<item>`
            <s> ::= <item> <item>
            <item> ::= x
            ## Define the rule `<itme>`
            <s> ::= <itme> <itme>
            <itme> ::= epsilon
            <item> ::= x
        "#]],
    );
    fixes(
        Code::UndefinedSymbol,
        "%token A\n%%\ns: A B ;",
        expect![[r#"
        ## Define the rule `B`
        %token A
        %%
        s: A B ;
        B: /* empty */ ;
        ## Declare `B` as a token
        %token A
        %token B
        %%
        s: A B ;
    "#]],
    );
    fixes(
        Code::UnreachableRule,
        "%start S\nS -> a\n\nspare -> spare b | c\n\nT -> d",
        expect![[r#"
        ## Remove the unused rule `spare`
        %start S
        S -> a

        T -> d
    "#]],
    );
    fixes(
        Code::UnusedToken,
        "%token A B 7 \"b\" C\n%%\ns: A C",
        expect![[r#"
        ## Remove the declaration of `B`
        %token A C
        %%
        s: A C
    "#]],
    );
    fixes(
        Code::DuplicateAlternative,
        "S -> a\n   | b\n   | a // again",
        expect![[r#"
        ## Remove the duplicate alternative *
        // again
        S -> a
           | b
    "#]],
    );
    fixes(
        Code::ExpectMismatch,
        "%expect 3\n%%\ne: e '+' e | 'n'",
        expect![[r#"
        ## Change the expected count to 1
        %expect 1
        %%
        e: e '+' e | 'n'
    "#]],
    );
    fixes(
        Code::NotationGuess,
        "S -> a T\nT -> b | e",
        expect![[r#"
            ## Read as `T → b | e`, with `%notation empty=none`
            // grammar-ls: %notation empty=none
            S -> a T
            T -> b | e
        "#]],
    );
}

#[test]
fn allowing_a_finding_takes_it_away() {
    for text in [
        "# note\n  E -> E + E | id",
        "a: 'x'; b: b 'y' | 'z';",
        "%left 'q'\n%%\ne: e '+' e | 'n' 'q'",
        "@top T { \"a\" }\nspare { \"b\" }",
    ] {
        let before = snapshot(text);
        for finding in all_findings(&before) {
            let allowed = before.after(quick_fixes(&before, &finding).last().unwrap().edits());
            assert!(all_findings(&allowed).iter().all(|other| other.message != finding.message), "{}", allowed.text);
            assert_eq!(allowed.model(), before.model());
        }
    }
}

#[test]
fn inline_extract_and_convert() {
    refactors(
        "S -> a T b T\n‸T -> x | y",
        "Inline",
        expect![[r#"
        ## Inline `T` everywhere (adds 3 LL(1) conflicts)
        S -> a x b x | a x b y | a y b x | a y b y
    "#]],
    );
    refactors(
        "S -> 'a' ‸T 'b'*\nT -> 'x' | ε",
        "Inline",
        expect![[r#"
        ## Inline `T` here
        S -> 'a' 'x'? 'b'*
    "#]],
    );
    refactors(
        "call -> id ‸( args )‸ ; | id",
        "Extract",
        expect![[r#"
        ## Extract into a new rule (leaves 1 LL(1) conflict)
        call -> id call_part ; | id
        call_part -> ( args )
    "#]],
    );
    refactors(
        "‸list -> 'x' (',' 'x')* ';'? | 'y'+",
        "EBNF",
        expect![[r###"
            ## Convert `list` from EBNF to BNF
            list -> 'x' list_list list_opt | 'y' list_list2
            list_list -> ',' 'x' list_list | ""
            list_opt -> ';' | ""
            list_list2 -> 'y' list_list2 | ""
        "###]],
    );
}
