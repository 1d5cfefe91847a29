//! ANTLR's verdict on random grammars, and its interpreter on those that `fix` mends. `ANTLR_JAR` names the tool.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use fastrand::Rng;
use itertools::Itertools;

use crate::{GRAMMAR_LS, QUICK_START, run, sample, symbol, verdict};

const FILE: &str = "Random.g4";
const RULES: [&str; 3] = ["s", "p", "q"];
const TOKENS: [&str; 4] = ["A", "B", "C", "D"];

/// Symbols with their quantifiers.
type Alternative = Vec<(&'static str, &'static str)>;

#[test]
fn antlr_takes_what_grammar_ls_takes_and_parses_the_same_after_a_fix() {
    let jar = std::env::var("ANTLR_JAR").expect("this test needs ANTLR_JAR, the path of ANTLR's complete jar");
    sample(|rng, folder| {
        let rules = rules(rng);
        let (path, text) = (folder.join(FILE), spelled(&rules));
        fs::write(&path, &text).unwrap();
        let is_taken = || verdict(folder, FILE, &[&jar, "-no-listener", FILE]);
        if is_taken()? {
            return Ok("taken");
        }
        run(folder, GRAMMAR_LS, &["fix", FILE]);
        let fixed = fs::read_to_string(&path).unwrap();
        let blame = |fault: String| format!("fixed from\n{text}to\n{fixed}{fault}\n");
        if fixed == text || !is_taken().map_err(blame)? {
            return Ok("refused");
        }
        let sentences = (0..30).map(|_| derive(rng, &rules, "s", 0) + ";").join("\n");
        interpret(folder, &jar, &sentences).map_err(|fault| blame(format!("{sentences}\n{fault}")))?;
        // A random text is most often no sentence, and our verdict on it is from the grammar as it was.
        let other = (0..rng.usize(1..=4)).map(|_| rng.char('a'..='d')).chain([';']).join("");
        fs::write(&path, &text).unwrap();
        let was_sentence = run(folder, GRAMMAR_LS, &["parse", "--parser", "general", FILE, &other]).status.success();
        fs::write(&path, &fixed).unwrap();
        if interpret(folder, &jar, &other).is_ok() != was_sentence {
            return Err(blame(format!("{other} was a sentence: {was_sentence}")));
        }
        Ok("fixed")
    });
}

/// A rule's last alternative names only later rules, so that each can finish. The others often start with a rule.
fn rules(rng: &mut Rng) -> Vec<Vec<Alternative>> {
    let names = &RULES[..rng.usize(1..=RULES.len())];
    let alternative = |rng: &mut Rng, names: &[&'static str], shortest: usize| -> Alternative {
        let length = rng.usize(shortest..=3);
        let element = |index: usize| {
            let leads = index == 0 && !names.is_empty() && rng.bool();
            let name = if leads { names[rng.usize(..names.len())] } else { symbol(rng, names, &TOKENS) };
            (name, *["?", "*", "+"].get(rng.usize(..24)).unwrap_or(&""))
        };
        (0..length).map(element).collect()
    };
    let rule = |index: usize| {
        let mut all = (0..rng.usize(..=2)).map(|_| alternative(rng, names, 1)).collect_vec();
        let shortest = usize::from(rng.u32(..4) > 0);
        all.push(alternative(rng, &names[index + 1..], shortest));
        all
    };
    (0..names.len()).map(rule).collect()
}

fn spelled(rules: &[Vec<Alternative>]) -> String {
    let alternative = |own: &Alternative| own.iter().map(|(name, suffix)| format!("{name}{suffix}")).join(" ");
    let rules =
        rules.iter().zip(RULES).map(|(all, name)| format!("{name} : {} ;\n", all.iter().map(alternative).join(" | ")));
    let tokens = TOKENS.map(|name| format!("{name} : '{}' ;\n", name.to_lowercase()));
    format!("grammar Random;\ntop : (s ';')* EOF ;\n{}{}SPACE : [ \\n] -> skip ;\n", rules.format(""), tokens.concat())
}

fn derive(rng: &mut Rng, rules: &[Vec<Alternative>], name: &str, depth: usize) -> String {
    let Some(all) = RULES.iter().position(|own| *own == name).map(|index| &rules[index]) else {
        return name.to_lowercase();
    };
    let mut text = String::new();
    for (name, suffix) in &all[if depth < 3 { rng.usize(..all.len()) } else { all.len() - 1 }] {
        let (least, most) = (usize::from(matches!(*suffix, "" | "+")), 1 + usize::from(matches!(*suffix, "*" | "+")));
        text.extend((0..rng.usize(least..=most)).map(|_| derive(rng, rules, name, depth + 1)));
    }
    text
}

/// The interpreter is stopped at its first error, since its recovery may never end.
fn interpret(folder: &Path, jar: &str, text: &str) -> Result<(), String> {
    fs::write(folder.join("input"), text).unwrap();
    let mut command = Command::new("java");
    command.args([QUICK_START, "-cp", jar, "org.antlr.v4.gui.Interpreter", FILE, "top", "-tree", "input"]);
    let tree = fs::File::create(folder.join("tree")).unwrap();
    let mut child = command.current_dir(folder).stdout(tree).stderr(Stdio::piped()).spawn().unwrap();
    let said = BufReader::new(child.stderr.take().unwrap());
    let error = said.lines().map(Result::unwrap).find(|own| own.starts_with("line "));
    if error.is_some() {
        child.kill().unwrap();
    }
    child.wait().unwrap();
    assert!(error.is_some() || fs::read_to_string(folder.join("tree")).unwrap().contains("(top"), "it did not parse");
    error.map_or(Ok(()), Err)
}
