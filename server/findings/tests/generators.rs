//! What Bison and Lezer refuse or warn of, beyond conflicts.

use super::*;

/// The errors and warnings of each text, with what their first fix makes of it.
fn verdicts(texts: &[&str], expected: Expect) {
    let of_text = |text: &&str| {
        let snapshot = snapshot(text);
        let found = all_findings(&snapshot).into_iter().filter(|own| own.severity <= Severity::Warning);
        let line = |own: crate::finding::Finding| {
            let fixed = own.suggestions.first().map(|fix| format!("  => {:?}\n", snapshot.after(&fix.edits).text));
            format!("{} at {:?}: {}\n{}", own.severity.name(), &text[own.span], own.message, fixed.unwrap_or_default())
        };
        found.map(line).collect::<String>()
    };
    expected.assert_eq(&texts.iter().map(of_text).join("\n"));
}

#[test]
fn values_in_actions() {
    verdicts(
        &[
            "%token <n> A\n%%\ns: A { $$ = $1; } ;",
            "%union { int n; }\n%%\ns: 'a' { $$ = 1; } 'b' { use($2, $<n>2); } ;",
            "%%\ns: 'a' { use($1); } | 'b' { use($<n>1); } ;",
            "%%\ns: t[left] t { use($t, $lefts, $ ); } ;\nt: t 'a' { $t; } | { $later; } 'b'[later] ;",
            "%%\ns: one-leg { go($one-leg); } ;\none-leg: 'a' ;",
            "%token <n> A\n%type <n> s\n%%\ns: '(' A ')' | ;",
            "%token <s> A\n%type <s> s\n%destructor { free($1); } <s>\n%%\ns: A A { use($1); } ;",
        ],
        expect![[r#"
            error at "$$": `$$` is the value of `s`, which has no type; declare one with `%type <…> s`
              => "%token <n> A\n%type <n> s\n%%\ns: A { $$ = $1; } ;"

            error at "$$": `$$` has no type; give it one, as in `$<type>$`
            error at "$2": `$2` has no type; give it one, as in `$<type>2`

            error at "$<n>1": `$<n>1` gives a type, and an earlier action uses a value without one

            error at "$lefts": `$lefts` names no symbol or label of this alternative; did you mean `left`?
              => "%%\ns: t[left] t { use($t, $left, $ ); } ;\nt: t 'a' { $t; } | { $later; } 'b'[later] ;"
            warning at "$": this `$` is copied into the parser as it is: a value is `$$`, `$1` or `$name`
            error at "$t": `$t` could be `$$` or `$1`; use the number, or give the symbol a `[label]`
            error at "$later": `$later` is not known yet: an action in the middle sees only what stands before it

            error at "$one": `$one` names nothing: a name with `.` or `-` needs brackets, as in `$[one-leg]`
              => "%%\ns: one-leg { go($[one-leg]); } ;\none-leg: 'a' ;"

            warning at "'('": `s` has the type `<n>`, and the default `$$ = $1` takes a symbol without a type; add an action
              => "%token <n> A\n%type <n> s\n%%\ns: '(' A ')' { $$ = $2; } | ;"
            warning at "|": `s` has the type `<n>`, and this empty alternative gives it no value; add an action

            warning at "$": this `$` is copied into the parser as it is: `%destructor` has only `$$` and `@$`
            warning at "A": `s` has a `%destructor`, and this alternative does not set `$$`
            warning at "A": `A` has a `%destructor`, and no action uses `$2`, so it is never freed
        "#]],
    );
}

#[test]
fn declarations() {
    verdicts(
        &[
            "%token A \"\\d\" 3D\n%%\ns: A '<=' '\\0' ;",
            "%token <a> A 300, B 300 A\n%type <a> A\n%%\ns: A B ;",
            "%token A \"a\" B \"a\"\n%start A\n%left NEG\n%%\ns: A B %prec NEGG ;",
            "%define parse.errors verbose\n%define api.pure yes\n%define api.prefix \"a\"\n%define api.value.type variant\n%%\ns: ;",
            "%pure-parser\n%tokens A\n%code require {}\n%type <n>\n%%\ns: %dprec 1 ;",
        ],
        expect![[r#"
            error at "\"\\d\"": `"\d"` has `\d`, which is no escape of C; write `\\` for a backslash
            error at "3D": `3D` cannot be a name, since it starts with a digit
            error at "'<='": `'<='` is more than the one byte of a character literal; declare a token for it
              => "%token A \"\\d\" 3D\n%%\ns: A \"<=\" '\\0' ;"
            error at "'\\0'": `'\0'` has `\0`, and Bison takes only the characters from 1 to 255

            warning at ",": Bison wants only spaces between these
              => "%token <a> A 300 B 300 A\n%type <a> A\n%%\ns: A B ;"
            error at "B": `B` has the number 300, and so has `A`
            error at "A": `A` already has a type
            warning at "A": `A` is in `%token` twice
            error at "A": `A` already has a type

            error at "A": `A` is a token, so it cannot be the start symbol
            warning at "\"a\"": "a" is already the alias of another token
            warning at "NEGG": `NEGG` is not declared, so `%prec` gives no precedence; did you mean `NEG`?
              => "%token A \"a\" B \"a\"\n%start A\n%left NEG\n%%\ns: A B %prec NEG ;"

            error at "%define parse.errors verbose": Bison has no variable `parse.errors`; did you mean `parse.error`?
              => "%define parse.error verbose\n%define api.pure yes\n%define api.prefix \"a\"\n%define api.value.type variant\n%%\ns: ;"
            error at "%define api.pure yes": `api.pure` takes one of `true`, `false`, `full`
            warning at "%define api.prefix \"a\"": Bison now wants this value written as `{a}`
              => "%define parse.errors verbose\n%define api.pure yes\n%define api.prefix {a}\n%define api.value.type variant\n%%\ns: ;"
            error at "%define api.value.type variant": a parser in C has no `api.value.type variant`; it needs another `%language`

            warning at "%pure-parser": `%pure-parser` is outdated: Bison now writes `%define api.pure`
              => "%define api.pure\n%tokens A\n%code require {}\n%type <n>\n%%\ns: %dprec 1 ;"
            error at "%tokens": `%tokens` is not a known directive; did you mean `%token`?
              => "%pure-parser\n%token A\n%code require {}\n%type <n>\n%%\ns: %dprec 1 ;"
            error at "require": `%code` has no place `require`, only `top`, `requires`, `provides`, `pre-printer`, `post-printer`; did you mean `requires`?
              => "%pure-parser\n%tokens A\n%code requires {}\n%type <n>\n%%\ns: %dprec 1 ;"
            error at "%%": expected a symbol for `%type` before this
            warning at "%dprec": `%dprec` does nothing without `%glr-parser`
        "#]],
    );
}

#[test]
fn files_for_other_yaccs_get_nothing_that_only_bison_says() {
    for text in [
        "%{\npackage main\n%}\n%union { n int }\n%token A, B\n%%\ns: A '≤' B { $$ = `$x` } ;",
        "%start S\n%%\nS -> u64: 'INT' { $lexer.span_str($span) } ;",
        "%ident \"a\"\n%pure_parser\n%%\ns: 'ab' ={ $x; } ;",
    ] {
        assert_eq!(codes(text), [""; 0], "{text}");
    }
}

#[test]
fn lezer_has_sixteen_token_groups() {
    let grammar = |count: usize| {
        let alternatives = (0..count).map(|index| format!("\"<{index}>\" T{index}")).join(" | ");
        format!(
            "@top S {{ {alternatives} }}\n@tokens {{ {} }}",
            (0..count).map(|index| format!("T{index} {{ $[a-z]+ }}")).join(" ")
        )
    };
    assert_eq!(codes(&grammar(16)), [""; 0]);
    let found = all_findings(&snapshot(&grammar(17)));
    assert!(
        matches!(&found[..], [only] if only.severity == Severity::Error && only.message.contains("16 token groups"))
    );
}

#[test]
fn invisible_characters() {
    verdicts(
        &["S -> a\u{2060} T\u{200c} 'b\u{200b}c' '\u{200b}' می\u{200c}رود\nT -> b // a\u{ad}b"],
        expect![[r#"
        warning at "\u{200c}": the invisible character U+200C is part of this symbol
          => "S -> a\u{2060} T 'b\u{200b}c' '\u{200b}' می\u{200c}رود\nT -> b // a\u{ad}b"
        warning at "\u{200b}": the invisible character U+200B is part of this symbol
          => "S -> a\u{2060} T\u{200c} 'bc' '\u{200b}' می\u{200c}رود\nT -> b // a\u{ad}b"
    "#]],
    );
}
