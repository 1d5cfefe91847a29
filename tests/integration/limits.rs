//! Past a limit the answer names it. Below, size alone never overflows the stack.

use serde_json::json;

use crate::client::{Client, URI, at};
use crate::sandbox::*;

fn repeated(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

fn chain(length: usize) -> String {
    repeated(length, |index| format!("r{index} -> r{} 'a'\n", index + 1)) + &format!("r{length} -> 'b'\n")
}

#[test]
fn a_file_over_the_size_limit_is_reported_and_never_rewritten() {
    let grammar = format!("s  ->  s a | b\n{}", format!("// {}\n", "x".repeat(1020)).repeat(16 * 1024 + 1));
    assert_eq!(fields(&findings(&grammar), "code"), ["limit-exceeded"]);
    let sandbox = Sandbox::with("large.grammar", &grammar);
    for command in ["fix", "fmt"] {
        assert_ne!(sandbox.run(&[command, "large.grammar"]).status, Some(0), "{command}");
        assert!(sandbox.read("large.grammar") == grammar.as_bytes(), "{command}");
    }
}

#[test]
fn deep_nesting_costs_only_its_own_rule() {
    let nested = format!("{}'a'{}", "(".repeat(20_000), ")".repeat(20_000));
    let stacked = format!("'a'{}", "?".repeat(20_000));
    for body in [nested, stacked] {
        let found = findings(format!("s -> s 'x' | deep | 'y'*\ndeep -> {body}\n"));
        assert_eq!(with_code(&found, "limit-exceeded")["range"]["start"]["line"], 2);
        assert!(codes(&found).contains(&"left-recursion"), "{:?}", codes(&found));
        assert!(codes(&findings(format!("@top S {{ {body} }}\n"))).contains(&"limit-exceeded"));
    }
}

#[test]
fn deep_braces_in_an_action_are_only_text() {
    let grammar = format!("%%\ns: 'a' {}{} ;\n", "{".repeat(50_000), "}".repeat(50_000));
    assert_eq!(codes(&findings(grammar)), [""; 0]);
}

#[test]
fn too_many_states_leave_the_other_findings() {
    // The automaton has to remember which letters it has seen, so it has a state for each set of them.
    let letters = 20;
    let rules = repeated(letters, |own| {
        let others =
            repeated(letters, |other| if other == own { String::new() } else { format!("a{other} r{own} | ") });
        format!("s -> r{own}\nr{own} -> {others}b{own}\n")
    });
    assert_eq!(codes(&findings(rules + "spare -> b0\n")), ["limit-exceeded", "ll1-conflict", "unreachable-rule"]);
}

#[test]
fn a_long_chain_goes_through_every_command() {
    let sandbox = Sandbox::with("chain.grammar", chain(20_000));
    for command in ["check", "fix", "fmt", "report"] {
        sandbox.run(&[command, "chain.grammar"]).exits(0);
    }
    let sentence = sandbox.run(&["generate", "-n", "1", "chain.grammar"]).exits(0).stdout;
    assert_eq!(sentence.split_whitespace().count(), 20_001);
    sandbox.write("input", sentence);
    for parser in ["general", "ll1", "lalr1"] {
        let arguments = ["parse", "--format", "json", "--parser", parser, "--input-file", "input", "chain.grammar"];
        assert!(sandbox.run(&arguments).exits(0).stdout.contains("\"r20000\""), "{parser}");
    }
}

#[test]
fn the_servers_threads_have_stack_enough_for_a_long_chain() {
    let mut client = Client::editing(&chain(20_000));
    assert_eq!(codes(&client.diagnostics(URI)), [""; 0]);
    let hover = client.request("textDocument/hover", at(0, 0, json!({})));
    assert!(text(&hover["contents"]["value"]).contains("'b'"), "{hover}");
}

#[test]
fn long_alternatives_and_many_alternatives_are_fine() {
    let long = format!("s -> {}\n", "'a' ".repeat(50_000));
    let many = format!("s -> 'end'{}\n", repeated(5000, |index| format!(" | 't{index}'")));
    for grammar in [long, many] {
        assert_eq!(codes(&findings(&grammar)), [""; 0]);
        let formatted = filter(&["fmt", "-"], &grammar).exits(0).stdout;
        assert!(formatted.split_whitespace().eq(grammar.split_whitespace()));
    }
}

#[test]
fn a_big_cycle_is_found() {
    let cycle = repeated(5000, |index| format!("r{index} -> r{} 'a'\n", (index + 1) % 5000)) + "r0 -> 'b'\n";
    assert!(codes(&findings(cycle)).contains(&"left-recursion"));
}

#[test]
fn thousands_of_findings_are_all_reported() {
    let grammar = repeated(3000, |index| format!("r{index} -> r{index} 'a' | 'b' r{} 'c'\n", index + 1));
    let found = findings(&grammar);
    assert_eq!(found.iter().filter(|finding| finding["code"] == "left-recursion").count(), 3000);
    assert!(filter(&["check", "-"], &grammar).exits(1).stdout.contains("r2999"));
}

#[test]
fn fix_says_when_it_stops_and_keeps_what_it_has_done() {
    // Each of these takes a try of its own, and the padding makes tries dear.
    let rules = repeated(20, |index| {
        format!("r{index} -> 'k' r{} | h{index} 'b' 'c' | 'a' 'b' 'd'\nh{index} -> 'a'\n", index + 1)
    });
    let text = format!("%parser lalr1\n{rules}r20 -> 'z'\n// {}\n", "x".repeat(600_000));
    let sandbox = Sandbox::with("a.grammar", text);
    assert!(sandbox.run(&["fix", "a.grammar"]).exits(1).stderr.contains("stopped at the limit"));
    sandbox.run(&["fix", "a.grammar"]).exits(0);
}

#[test]
fn the_shortest_sentences_of_a_long_chain_are_all_found() {
    let output = filter(&["generate", "-"], chain(20_000) + "r20000 -> 'c'\n").exits(0);
    assert_eq!((output.stdout.lines().count(), output.stderr.as_str()), (2, ""));
}
