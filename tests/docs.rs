//! The manual's examples, run with the binary.
//!
//! - A `bnf`, `yacc` or `lezer` block is a grammar in that dialect, without errors or failed tests.
//! - In `docs/findings.md`, a section has two blocks: one with its finding or cause, and one with none.
//! - A `console` block holds `$ grammar-ls …` lines, each with what it prints. A `…` line stands for any lines.
//! - A page's commands run in order, in a folder with a copy of `grammars/`. A block marked as in `bnf sum.grammar` is
//!   saved there under that name, or else must be what the file holds by then.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};
use serde_json::Value;

const FINDINGS: &str = "docs/findings.md";
const DIALECTS: [&str; 5] = ["bnf", "yacc", "lezer", "sablecc", "antlr"];

#[derive(Default)]
struct Page {
    path: PathBuf,
    headings: Vec<String>,
    blocks: Vec<Block>,
    links: Vec<String>,
    /// The cells of each table row.
    rows: Vec<Vec<String>>,
}

struct Block {
    heading: String,
    language: String,
    file: Option<String>,
    text: String,
}

impl Page {
    fn read(path: impl AsRef<Path>) -> Page {
        let mut page = Page { path: path.as_ref().to_owned(), ..Page::default() };
        let (mut text, mut language, mut row) = (String::new(), String::new(), Vec::new());
        for event in Parser::new_ext(&read(path), Options::ENABLE_TABLES) {
            match event {
                Event::Text(part) | Event::Code(part) => text += &part,
                Event::Start(Tag::Heading { .. } | Tag::TableCell) => text.clear(),
                Event::Start(Tag::CodeBlock(kind)) => {
                    text.clear();
                    language = if let CodeBlockKind::Fenced(name) = kind { name.to_string() } else { String::new() };
                }
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.links.push(dest_url.to_string());
                }
                Event::End(TagEnd::Heading(_)) => page.headings.push(text.clone()),
                Event::End(TagEnd::TableCell) => row.push(text.clone()),
                Event::End(TagEnd::TableHead) => row.clear(),
                Event::End(TagEnd::TableRow) => page.rows.push(std::mem::take(&mut row)),
                Event::End(TagEnd::CodeBlock) => page.blocks.push(Block {
                    heading: page.headings.last().cloned().unwrap_or_default(),
                    language: language.split(' ').next().unwrap_or_default().to_owned(),
                    file: language.split_once(' ').map(|(_, file)| file.to_owned()),
                    text: text.clone(),
                }),
                _ => {}
            }
        }
        page
    }

    /// The README and the manual. Cargo runs tests in the project's root.
    fn all() -> Vec<Page> {
        let manual = fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path());
        let manual = manual.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
        manual.chain(["README.md".into(), "CONTRIBUTING.md".into()]).map(Page::read).collect()
    }

    /// Whether GitHub gives some heading this anchor.
    fn has_anchor(&self, anchor: &str) -> bool {
        let is_kept = |character: char| character.is_alphanumeric() || "-_".contains(character);
        let anchor_of = |heading: &String| heading.to_lowercase().replace(' ', "-").replace(|sign| !is_kept(sign), "");
        self.headings.iter().any(|heading| anchor_of(heading) == anchor)
    }
}

fn read(path: impl AsRef<Path>) -> String {
    let path = path.as_ref();
    fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display())).replace("\r\n", "\n")
}

fn program(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_grammar-ls"));
    command.current_dir(folder).env("NO_COLOR", "1");
    command
}

fn run(folder: &Path, arguments: &[&str]) -> Output {
    program(folder).args(arguments).output().unwrap()
}

fn printed(arguments: &[&str]) -> String {
    String::from_utf8(run(Path::new("."), arguments).stdout).unwrap()
}

/// The diagnostics of a block, checked under `settings`.
fn check(block: &Block, settings: &str) -> Vec<Value> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("grammar-ls.toml"), settings).unwrap();
    // ANTLR wants a file to have its grammar's name.
    let own_name = block.text.strip_prefix("grammar ").and_then(|rest| rest.split_once(';'));
    let name = own_name.map_or("example.grammar".to_owned(), |(name, _)| format!("{name}.g4"));
    fs::write(folder.path().join(&name), &block.text).unwrap();
    let output = run(folder.path(), &["check", "--format", "json", &name]);
    assert!(matches!(output.status.code(), Some(0 | 1)), "{}", String::from_utf8_lossy(&output.stderr));
    let file = &serde_json::from_slice::<Value>(&output.stdout).unwrap()["files"][0];
    if DIALECTS.contains(&block.language.as_str()) {
        assert_eq!(file["dialect"], block.language, "{}", block.text);
    }
    file["diagnostics"].as_array().unwrap().clone()
}

fn codes_of(block: &Block, settings: &str) -> Vec<String> {
    check(block, settings).iter().map(|diagnostic| diagnostic["code"].as_str().unwrap().to_owned()).collect()
}

/// Each code that the binary knows, with its summary.
fn known_codes() -> BTreeMap<String, String> {
    let list = printed(&["explain"]);
    let entries = list.lines().map(|line| line.split_once(' ').unwrap_or((line, "")));
    let codes: BTreeMap<_, _> = entries.map(|(code, summary)| (code.to_owned(), summary.trim().to_owned())).collect();
    assert!(!codes.is_empty());
    codes
}

/// Whether `shown` is `actual`, with a `…` in place of any run of lines.
fn is_excerpt(shown: &[&str], actual: &[&str]) -> bool {
    match shown {
        [] => actual.is_empty(),
        ["…", rest @ ..] => (0..=actual.len()).any(|cut| is_excerpt(rest, &actual[cut..])),
        [line, rest @ ..] => actual.first() == Some(line) && is_excerpt(rest, &actual[1..]),
    }
}

#[test]
fn each_finding_has_an_example_and_its_fix() {
    let page = Page::read(FINDINGS);
    for code in known_codes().keys() {
        let blocks: Vec<&Block> = page.blocks.iter().filter(|block| block.heading == *code).collect();
        let [faulty, fixed] = blocks[..] else { panic!("{code} has {} examples, not two", blocks.len()) };
        let found = codes_of(faulty, "");
        assert!(found.contains(code), "the example of {code} gives {found:?}");
        assert_eq!(codes_of(fixed, ""), [""; 0], "the fixed example of {code}");
    }
}

/// The sections that are no code's.
fn causes(page: &Page) -> Vec<&String> {
    let codes = known_codes();
    page.headings[1..].iter().filter(|heading| !codes.contains_key(*heading)).collect()
}

#[test]
fn each_cause_has_an_example_and_its_cure() {
    let page = Page::read(FINDINGS);
    assert_eq!(causes(&page).len(), 16);
    for cause in causes(&page) {
        let blocks: Vec<&Block> = page.blocks.iter().filter(|block| block.heading == *cause).collect();
        let [faulty, cured] = blocks[..] else { panic!("{cause} has {} examples, not two", blocks.len()) };
        let found = check(faulty, "");
        let named: Vec<&str> = found.iter().filter_map(|diagnostic| diagnostic["cause"].as_str()).collect();
        assert_eq!(named, [cause], "{found:#?}");
        assert_eq!(codes_of(cured, ""), [""; 0], "the cured example of {cause}");
        assert!(printed(&["explain", cause]).contains(&cured.text));
    }
}

#[test]
fn the_manual_the_binary_and_the_extension_know_the_same_codes() {
    let known = known_codes();
    for (code, summary) in &known {
        assert!(summary.ends_with('.'), "the summary of {code} is no sentence: {summary:?}");
        assert!(printed(&["explain", code]).contains("```"), "`explain {code}` shows no example");
    }
    let known: BTreeSet<&str> = known.keys().map(String::as_str).collect();
    let manifest: Value = serde_json::from_str(&read("editors/vscode/package.json")).unwrap();
    let severity = &manifest["contributes"]["configuration"]["properties"]["grammar-ls.severity"];
    let listed = severity["propertyNames"]["enum"].as_array().expect("the extension lists no codes");
    assert_eq!(listed.iter().map(|code| code.as_str().unwrap()).collect::<BTreeSet<_>>(), known);
}

#[test]
fn other_grammars_can_be_read() {
    let mut seen = BTreeSet::new();
    for page in Page::all().iter().filter(|page| page.path != Path::new(FINDINGS)) {
        for block in page.blocks.iter().filter(|block| DIALECTS.contains(&block.language.as_str())) {
            let mut faults = check(block, "");
            faults.retain(|diagnostic| diagnostic["severity"] == "error" || diagnostic["code"] == "failed-test");
            assert!(faults.is_empty(), "{}, {}: {faults:#?}", page.path.display(), block.heading);
            seen.insert(block.language.clone());
        }
    }
    assert_eq!(seen.len(), DIALECTS.len());
}

#[test]
fn the_example_settings_take_effect() {
    let page = Page::read("docs/settings.md");
    let settings = page.blocks.iter().find(|block| block.language == "toml").unwrap();
    let text = "%token id spare\nsum -> sum '+' id | id\n".to_owned();
    let grammar = Block { heading: String::new(), language: "bnf".to_owned(), file: None, text };
    assert_eq!(codes_of(&grammar, ""), ["unused-token", "left-recursion", "ll1-conflict"]);
    assert_eq!(codes_of(&grammar, &settings.text), [""; 0]);
}

/// Both streams, in the order in which a terminal shows them.
fn on_screen(folder: &Path, arguments: &[String]) -> String {
    let (screen, input) = std::io::pipe().unwrap();
    let mut process = program(folder).args(arguments).stdout(input.try_clone().unwrap()).stderr(input).spawn().unwrap();
    let output = std::io::read_to_string(screen).unwrap();
    process.wait().unwrap();
    output
}

#[test]
fn commands_print_what_is_shown() {
    let (mut commands, mut changed_files) = (0, 0);
    for page in Page::all() {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("grammars")).unwrap();
        for example in fs::read_dir("grammars").unwrap().map(|entry| entry.unwrap().path()) {
            fs::copy(&example, folder.path().join(&example)).unwrap();
        }
        for block in &page.blocks {
            match block.file.as_ref().map(|file| folder.path().join(file)) {
                Some(file) if file.exists() => {
                    assert_eq!(read(file), block.text, "{}, {}", page.path.display(), block.heading);
                    changed_files += 1;
                }
                Some(file) => fs::write(file, &block.text).unwrap(),
                None => {}
            }
            let lines: Vec<&str> = block.text.lines().map(str::trim_end).collect();
            for session in lines.chunk_by(|_, next| !next.starts_with("$ ")).filter(|_| block.language == "console") {
                let place = format!("{}: {}", page.path.display(), session[0]);
                let words = session[0].strip_prefix("$ grammar-ls ").and_then(shlex::split);
                let words = words.unwrap_or_else(|| panic!("{place}: this is no call of grammar-ls"));
                let output = on_screen(folder.path(), &words);
                let actual: Vec<&str> = output.trim_end().lines().map(str::trim_end).collect();
                assert!(!actual.is_empty() && is_excerpt(&session[1..], &actual), "{place} prints:\n{output}");
                commands += 1;
            }
        }
    }
    assert!(commands > 0 && changed_files > 0);
}

#[test]
fn an_excerpt_may_leave_out_lines_only_where_it_says_so() {
    assert!(is_excerpt(&["…", "b", "…"], &["a", "b"]));
    assert!(!is_excerpt(&["a"], &["a", "b"]));
    assert!(!is_excerpt(&["…", "b", "…", "a"], &["a", "b"]));
}

#[test]
fn every_command_and_flag_is_described() {
    let (manual, overview) = (read("docs/commands.md"), printed(&["--help"]));
    let section = |title: &str| manual.split("\n## ").find(|section| section.lines().next() == Some(title));
    let shared = section("Files").unwrap();
    let listed = overview.lines().skip_while(|line| *line != "Commands:").skip(1);
    let mut seen = 0;
    for command in listed.map_while(|line| line.split_whitespace().next()).filter(|command| *command != "help") {
        let section = section(command).unwrap_or_else(|| panic!("`{command}` has no section")).to_owned() + shared;
        let help = printed(&[command, "--help"]);
        for flag in help.split_whitespace().filter(|word| word.starts_with("--") && *word != "--help") {
            assert!(section.contains(&format!("`{flag}")), "`{command} {flag}` is not described");
            seen += 1;
        }
    }
    assert!(seen > 0);
}

#[test]
fn relative_links_resolve() {
    let (mut seen, mut broken) = (0, Vec::new());
    for page in Page::all() {
        for link in page.links.iter().filter(|link| !link.contains(':')) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.path.clone() } else { page.path.with_file_name(file) };
            if !target.exists() || !(anchor.is_empty() || Page::read(target).has_anchor(anchor)) {
                broken.push(format!("{}: {link}", page.path.display()));
            }
            seen += 1;
        }
    }
    assert!(seen > 0);
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_limits_are_those_of_the_code() {
    let source = read("server/limits.rs");
    let constants =
        source.lines().filter_map(|line| line.strip_prefix("pub const ")?.strip_suffix(';')?.split_once(": usize = "));
    let value = |text: &str| {
        text.split(" << ")
            .map(|part| part.replace('_', "").parse::<usize>().unwrap())
            .reduce(|base, shift| base << shift)
            .unwrap()
    };
    let actual: BTreeMap<&str, usize> = constants.map(|(name, text)| (name, value(text))).collect();
    assert_eq!(source.matches("pub const ").count(), actual.len());

    let number = |cell: &str| {
        let (digits, unit) = match cell.split_once(' ') {
            Some((digits, "KiB")) => (digits, 1 << 10),
            Some((digits, "MiB")) => (digits, 1 << 20),
            _ => (cell, 1),
        };
        digits.replace(',', "").parse::<usize>().unwrap() * unit
    };
    let page = Page::read("docs/limits.md");
    let stated: BTreeMap<&str, usize> = page.rows.iter().map(|row| (row[3].as_str(), number(&row[1]))).collect();
    assert_eq!(stated, actual);
}
