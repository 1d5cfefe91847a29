//! The published notations: each is recognised by its signs, runs as its standard says, and is written back in them.

use serde_json::json;

use crate::client::{Client, document};
use crate::sandbox::*;

struct Sample {
    title: &'static str,
    /// Its first rule, `sum`, is left-recursive.
    text: &'static str,
    /// The rule that removing the recursion adds.
    fixed: &'static str,
    accepted: &'static [&'static str],
    rejected: &'static [&'static str],
}

const SAMPLES: [Sample; 7] = [
    Sample {
        title: "ABNF",
        text: "sum = sum \"+\" Item / item ; names ignore case\nitem   = 1*3DIGIT / \"x\" / %s\"Y\"\nitem =/ %x3C.3E\n",
        fixed: "sum = item *(\"+\" Item)",
        accepted: &["1+234", "X+x+Y", "<>"],
        rejected: &["1234", "y", "1 + 2"],
    },
    Sample {
        title: "W3C EBNF",
        text: "[1] sum ::= sum '+' item | item\n[2] item   ::= ([a-z] - [x-z])+ | #x20 '\\' [ VC: Spaced ]\n",
        fixed: "sum ::= item ('+' item)*",
        accepted: &["ab+c", "a+ \\"],
        rejected: &["ax", "a +b"],
    },
    Sample {
        title: "ISO 14977",
        text: "(* a (* nested *) remark *)\nsum = sum, '+', an item | an item;\nan item   = 2 * bit - ('0', '0') | {'x'}-;\nbit = '0' | '1';\n",
        fixed: "sum = an item, {'+', an item};",
        accepted: &["01+xx", "11"],
        rejected: &["0", "01+"],
    },
    Sample {
        title: "Wirth",
        text: "sum = sum \"+\" item | item .\nitem   = [ `\\` ] digit { digit } .\ndigit = \"0\" … \"7\" .\n",
        fixed: "sum = item { \"+\" item } .",
        accepted: &["\\12+7"],
        rejected: &["8"],
    },
    Sample {
        title: "SQL",
        text: "<sum> ::= <sum> <or sign> <item> | <item>\n\n<item>   ::= PICK { A | B }... [ ALL ]\n\n<or sign> ::= |\n",
        fixed: "<sum> ::= <item> [ { <or sign> <item> }... ]",
        accepted: &["PICK A B ALL | PICK B"],
        rejected: &["PICK ALL"],
    },
    Sample {
        title: "specification style",
        text: "sum:\n    item\n    sum   | item\n\nitem:\n    signopt [ n ]\n    ( sum )\n    x\n\nsign: one of\n    + -\n",
        fixed: "sum_tail:\n    | item sum_tail\n    [empty]",
        accepted: &["- [ n ] | [ n ]"],
        rejected: &["n", "+ - [ n ]"],
    },
    Sample {
        title: "GBNF",
        text: "sum ::= sum \"+\" item | item # a remark\nitem   ::= [0-9#]{1,2} | \"\\x41\" .\nroot ::= \"=\" sum\n",
        fixed: "sum ::= item (\"+\" item)*",
        accepted: &["=1#+Aé"],
        rejected: &["1", "=123"],
    },
];

impl Sample {
    #[track_caller]
    fn assert_is(&self, text: &str) {
        let sandbox = Sandbox::with("g.grammar", text);
        let report = sandbox.run(&["report", "g.grammar"]).exits(0).stdout;
        assert!(report.lines().any(|line| line.starts_with("Read as: ") && line.contains(self.title)), "{report}");
        assert!(!codes(&findings(text)).contains(&"doubtful-reading"), "{text}");
        for (inputs, status) in [(self.accepted, 0), (self.rejected, 1)] {
            for input in inputs {
                let outcome = sandbox.run(&["parse", "-q", "g.grammar", "--", input]);
                assert_eq!(outcome.status, Some(status), "{input:?} in\n{text}\n{outcome:?}");
            }
        }
    }
}

#[test]
fn each_is_recognised_and_runs_as_its_standard_says() {
    for sample in &SAMPLES {
        sample.assert_is(sample.text);
    }
}

#[test]
fn each_is_rewritten_and_formatted_in_its_own_signs() {
    for sample in &SAMPLES {
        let formatted = filter(&["fmt", "-"], sample.text).exits(0).stdout;
        assert_ne!(formatted, sample.text);
        sample.assert_is(&formatted);
        let fixed = filter(&["fix", "--parser", "ll1", "--only", "left-recursion", "-"], sample.text).exits(0).stdout;
        assert!(fixed.contains(sample.fixed), "{fixed}");
        sample.assert_is(&fixed);
    }
}

#[test]
fn each_has_hover_and_rename() {
    for sample in &SAMPLES {
        let mut client = Client::editing(sample.text);
        let (line, character) =
            sample.text.lines().enumerate().find_map(|(line, text)| Some((line, text.find("sum")?))).unwrap();
        let position = json!({"line": line, "character": character});
        let hover = client.request("textDocument/hover", document(crate::client::URI, json!({"position": position})));
        assert!(hover.to_string().contains("FIRST"), "{hover}");
        let rename = document(crate::client::URI, json!({"position": position, "newName": "total"}));
        let edits = client.request("textDocument/rename", rename).to_string();
        assert_eq!(edits.matches("total").count(), sample.text.matches("sum").count(), "{edits}");
    }
}

#[test]
fn a_grammar_of_characters_has_conflicts_only_for_a_named_parser() {
    let grammar = "word = ALPHA \"1\" / %x61 \"2\"\n";
    assert_eq!(codes(&findings(grammar)), [""; 0]);
    let named = filter(&["check", "--parser", "ll1", "--format", "json", "-"], grammar).exits(1).json();
    assert_eq!(codes(list(&named["files"][0]["diagnostics"])), ["ll1-conflict"]);
    // Nothing here is W3C's own sign.
    assert!(codes(&findings("word ::= 'a' [0-9] | 'a' '2'\n")).contains(&"ll1-conflict"));
}

#[test]
fn a_test_in_a_comment_runs_on_characters() {
    let example = example("date-time.abnf");
    assert_eq!(codes(&findings(&example)), [""; 0]);
    assert_eq!(codes(&findings(example.replace("%x30-32", "%x30-33"))), ["failed-test"]);
}

#[test]
fn a_folder_search_takes_abnf_and_gbnf_but_not_markdown() {
    let sandbox = Sandbox::with("a.abnf", "a = \"x\"\n");
    sandbox.write("b.gbnf", "root ::= \"x\"\n");
    sandbox.write("c.md", "```bnf\nc -> x\n```\n");
    let checked = sandbox.run(&["check", "--format", "json", "."]).exits(0).json();
    let paths = fields(list(&checked["files"]), "path");
    assert!(paths.len() == 2 && paths[0].ends_with("a.abnf") && paths[1].ends_with("b.gbnf"), "{paths:?}");
}
