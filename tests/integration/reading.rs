//! What a user can say about a file's notation, and what is left alone when the reading is in doubt.

use serde_json::Value;

use crate::sandbox::*;

/// `[ e ]` may be an optional part, or an index.
const DOUBTFUL: &str = "e -> e plus t | t\nt   -> id [ e ] | num\n";

fn checked(sandbox: &Sandbox, arguments: &[&str]) -> Vec<Value> {
    let outcome = sandbox.run(&[&["check", "--exit-zero", "--format", "json"], arguments].concat()).exits(0);
    list(&outcome.json()["files"][0]["diagnostics"]).to_vec()
}

#[test]
fn under_a_doubt_nothing_is_rewritten() {
    let sandbox = Sandbox::with("g.grammar", DOUBTFUL);
    assert_eq!(
        fields(&checked(&sandbox, &["g.grammar"]), "code").iter().filter(|code| **code == "doubtful-reading").count(),
        1
    );
    for command in ["fix", "fmt"] {
        let outcome = sandbox.run(&[command, "g.grammar"]);
        assert!(outcome.status != Some(0) && outcome.stderr.contains("%notation"), "{outcome:?}");
        assert_eq!(sandbox.read("g.grammar"), DOUBTFUL.as_bytes());
    }
    sandbox.run(&["fix", "--notation", "plain", "g.grammar"]).exits(0);
    assert_ne!(sandbox.read("g.grammar"), DOUBTFUL.as_bytes());
}

#[test]
fn a_flag_beats_a_directive_which_beats_a_glob() {
    let sandbox = Sandbox::with(
        "grammar-ls.toml",
        "[[files]]\nglob = \"spec/*.bnf\"\nnotation = \"ebnf\"\nstart = \"t\"\nparser = \"general\"\n",
    );
    sandbox.write("spec/silent.bnf", DOUBTFUL);
    sandbox.write("spec/directed.bnf", format!("# grammar-ls: %notation plain\n# grammar-ls: %start e\n{DOUBTFUL}"));
    sandbox.write("other.bnf", DOUBTFUL);
    let accepts = |arguments: &[&str]| sandbox.run(&[&["parse", "-q"], arguments].concat()).status == Some(0);
    assert!(accepts(&["spec/silent.bnf", "id num"]) && !accepts(&["spec/silent.bnf", "id plus"]));
    assert!(!accepts(&["spec/directed.bnf", "id num"]));
    assert!(accepts(&["--notation", "ebnf", "spec/directed.bnf", "id num"]));
    let start = |arguments: &[&str]| {
        sandbox.run(&[&["report", "--format", "json"], arguments].concat()).json()["start"][0].clone()
    };
    assert_eq!(
        [start(&["spec/silent.bnf"]), start(&["spec/directed.bnf"]), start(&["--start", "t", "spec/directed.bnf"])],
        ["t", "e", "t"]
    );
    assert_eq!(codes(&checked(&sandbox, &["spec/silent.bnf"])), [""; 0]);
    assert!(codes(&checked(&sandbox, &["other.bnf"])).contains(&"doubtful-reading"));
}

#[test]
fn a_wrong_notation_or_start_is_named() {
    let sandbox = Sandbox::with("g.grammar", CLEAN);
    assert!(sandbox.run(&["check", "--notation", "abfn", "g.grammar"]).exits(2).stderr.contains("`abnf`"));
    let found = checked(&sandbox, &["--start", "lisst", "g.grammar"]);
    assert!(fields(&found, "message").iter().any(|message| message.contains("`lisst`")), "{found:?}");
}

#[test]
fn markdown_is_checked_and_fixed_in_place() {
    let page = |rules: &str| {
        format!(
            "# Sums\n\nNote: a sum -> many terms.  \n\n```ebnf\n{rules}```\n\n```ebnf\nterm -> number\n```\n\n```c\nsum = sum + 1;\n```\n"
        )
    };
    let sandbox = Sandbox::with("sums.md", page("sum -> sum plus term | term\n"));
    let found = checked(&sandbox, &["sums.md"]);
    assert_eq!(codes(&found), ["left-recursion", "ll1-conflict"]);
    assert_eq!(with_code(&found, "left-recursion")["range"]["start"]["line"], 6);
    sandbox.run(&["fix", "sums.md"]).exits(0);
    assert_eq!(
        String::from_utf8(sandbox.read("sums.md")).unwrap(),
        page("sum -> term sum_tail\nsum_tail -> plus term sum_tail | epsilon\n")
    );
}

#[test]
fn markdown_without_a_marked_fence() {
    let rules = |text: &str| {
        let report = Sandbox::with("g.md", text).run(&["report", "--format", "json", "g.md"]).exits(0).json();
        fields(list(&report["nonterminals"]), "name").join(" ")
    };
    assert_eq!(
        rules(
            "```\nlist = item list | 'end' ;\nitem = 'x' ;\n```\n\nSuch as:\n\n```\ntotal = 1 + 2;\nprint total;\n```\n"
        ),
        "list item"
    );
    assert_eq!(rules("---\ntitle: Lists\n---\n\nlist: item list | end\n\nitem: word\n"), "list item");
}

#[test]
fn other_tools_are_named_and_their_files_left_alone() {
    for (tool, grammar) in [
        ("Lemon", "%token_type {int}\nsum(A) ::= sum(B) PLUS NUM(C). { A = B + C; }\n"),
        ("Happy", "%name calc\n%tokentype { Token }\n%%\nSum : Sum '+' n { $1 } | n { $1 }\n"),
        ("Racc", "class Sums\nrule\n  sum: sum '+' N | N\nend\n"),
        ("Jison", "%lex\n%%\n\"n\" return 'N'\n/lex\n%%\nsum: sum N | N;\n"),
        ("Menhir", "%token N\n%start <int> sum\n%%\nsum: a = sum N { a } | N { 1 }\n"),
        ("CUP", "terminal N;\nnon terminal sum;\nsum ::= sum N | N;\n"),
        ("Lark", "start: start N | N\n%import common.NUMBER -> N\n"),
        ("nearley", "sum -> sum \"+\" n {% add %} | n\n"),
        ("pest", "sum = { n ~ (\"+\" ~ n)* }\nn = @{ ASCII_DIGIT+ }\n"),
        ("PEG.js", "sum = left:n \"+\" right:sum { return left + right; } / n\nn = [0-9]\n"),
        ("BNFC", "Add. Sum ::= Sum \"+\" Integer ;\nOne. Sum ::= Integer ;\n"),
        ("JSGF", "#JSGF V1.0;\ngrammar sums;\npublic <sum> = <sum> plus one | one;\n"),
    ] {
        let found = findings(grammar);
        assert_eq!(fields(&found, "code"), ["unknown-format"], "{tool}");
        assert!(text(&found[0]["message"]).contains(tool), "{found:?}");
        assert_eq!(filter(&["fix", "-"], grammar).stdout, grammar);
    }
}

#[test]
fn pasted_yacc_rules_get_one_finding_one_fix_and_their_conflicts() {
    let sandbox = Sandbox::with("sum.y", "sum : sum PLUS sum\n    | NUM\n    ;\n");
    assert_eq!(fields(&checked(&sandbox, &["sum.y"]), "code"), ["syntax-error", "shift-reduce"]);
    sandbox.run(&["fix", "sum.y"]);
    assert!(sandbox.read("sum.y").starts_with(b"%token PLUS NUM\n%%\n"));
    assert_eq!(fields(&checked(&sandbox, &["sum.y"]), "code"), ["shift-reduce"]);
}
