//! The commands that only print: `report`, `parse`, `generate`, `explain` and `completions`.

use serde_json::json;

use crate::sandbox::*;

const MARKUP: &str = "s -> '</script>' s | '\"' s | '|' s | '`' s | '<img src=x>' s | '\\\\'\n";

#[test]
fn the_json_report_has_the_textbook_sets_and_states() {
    let report = filter(&["report", "--format", "json", "-"], example("expressions.grammar")).exits(0).json();
    assert_eq!(fields(list(&report["nonterminals"]), "name"), ["E", "T", "F"]);
    let mut follow: Vec<&str> = list(&report["nonterminals"][0]["follow"]).iter().map(text).collect();
    follow.sort_unstable();
    assert_eq!(follow, ["$end", ")", "+"]);
    assert_eq!(report["lr"], json!({"algorithm": "lalr1", "states": 12, "shift_reduce": 0, "reduce_reduce": 0}));
}

#[test]
fn terminals_add_no_markup_to_the_html_report() {
    let page = |grammar| filter(&["report", "--format", "html", "-"], grammar).exits(0).stdout;
    let (marked, plain) = (page(MARKUP), page("s -> 'a' s | 'b'\n"));
    assert!(marked.contains("&lt;/script&gt;"));
    for tag in ["</script>", "<img"] {
        assert_eq!(marked.matches(tag).count(), plain.matches(tag).count(), "{tag}");
    }
}

#[test]
fn a_file_without_rules_has_a_report_in_every_format() {
    for format in ["text", "json", "html", "dot"] {
        assert!(!filter(&["report", "--format", format, "-"], "").exits(0).stdout.is_empty());
    }
}

#[test]
fn terminals_stay_inside_the_strings_of_the_dot_report() {
    let graph = filter(&["report", "--format", "dot", "-"], MARKUP).exits(0).stdout;
    assert!(graph.starts_with("digraph") && graph.contains('`'), "{graph}");
    for line in graph.lines() {
        let unescaped = line.replace("\\\\", "").replace("\\\"", "");
        assert_eq!(unescaped.matches('"').count() % 2, 0, "{line}");
        assert!(unescaped.split('"').step_by(2).all(|outside| !outside.contains(['\'', '`', '|', '<'])), "{line}");
    }
}

#[test]
fn every_parser_accepts_and_rejects_alike() {
    let sandbox = Sandbox::with("list.grammar", CLEAN);
    for parser in ["general", "descent", "ll1", "lr0", "slr1", "lalr1", "ielr1", "lr1"] {
        let parse = |input| sandbox.run(&["parse", "--format", "json", "--parser", parser, "list.grammar", input]);
        let accepted = parse("word end").exits(0).json();
        assert_eq!(fields(list(&accepted["trees"][0]["children"]), "symbol"), ["item", "list"], "{parser}");
        assert_eq!(parse("word word").exits(1).json()["accepted"], false, "{parser}");
    }
}

#[test]
fn generated_sentences_repeat_by_seed_and_parse() {
    let sandbox = Sandbox::with("e.grammar", example("expressions.grammar"));
    assert_eq!(sandbox.run(&["generate", "-n", "1", "e.grammar"]).exits(0).stdout, "id\n");
    let random = || sandbox.run(&["generate", "-n", "5", "--seed", "7", "e.grammar"]).exits(0).stdout;
    let sentences = random();
    assert_eq!(sentences, random());
    assert_eq!(sentences.lines().count(), 5);
    for sentence in sentences.lines() {
        sandbox.run(&["parse", "e.grammar", sentence]).exits(0);
    }
    assert_eq!(filter(&["generate", "-"], "s -> a s\n").exits(2).stdout, "");
}

#[test]
fn explain_describes_a_code_and_corrects_a_misspelt_one() {
    let sandbox = Sandbox::new();
    assert!(sandbox.run(&["explain"]).exits(0).stdout.contains("shift-reduce"));
    assert!(sandbox.run(&["explain", "left-recursion"]).exits(0).stdout.contains("->"));
    let complaint = sandbox.run(&["explain", "left-recursoin"]).exits(2).stderr;
    assert!(complaint.contains("left-recursoin") && complaint.contains("left-recursion"), "{complaint}");
}

#[test]
fn completions_cover_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(Sandbox::new().run(&["completions", shell]).exits(0).stdout.contains("exit-zero"), "{shell}");
    }
}

#[test]
fn output_to_a_closed_pipe_ends_quietly_with_the_usual_status() {
    let sandbox = Sandbox::with("sum.grammar", LEFT_RECURSIVE);
    for (arguments, status) in [
        (&["check", "sum.grammar"][..], 1),
        (&["report", "sum.grammar"], 0),
        (&["generate", "sum.grammar"], 0),
        (&["completions", "bash"], 0),
        (&["--help"], 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(Outcome::of(sandbox.command(PROGRAM, arguments).stdout(writer)).exits(status).stderr, "");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn output_to_a_full_disk_is_a_failure() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let complaint = Outcome::of(Sandbox::new().command(PROGRAM, &["explain"]).stdout(full)).exits(2).stderr;
    assert!(complaint.contains("no space"), "{complaint}");
}

#[test]
fn a_class_that_takes_precedence_is_no_plain_yes() {
    let report = filter(&["report", "-"], "%left +\nE -> E + E | id\n").exits(0);
    assert!(report.stdout.contains("LALR(1): only with its precedence declarations"), "{}", report.stdout);
}
