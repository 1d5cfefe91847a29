//! What is said of a reading that is not certain.

use itertools::Itertools;

use crate::finding::{Code, Finding};
use crate::syntax::Parse;
use crate::syntax::bnf::{Choice, Doubt, Reading, Rival, Standard, words};
use crate::text::Edit;

pub fn findings(text: &str, parse: &Parse, reading: &Reading) -> Vec<Finding> {
    let state = |words: &[String]| {
        let directive = format!("%notation {}", words.join(" "));
        (vec![parse.declaration_at_top(text, &directive)], directive)
    };
    let offer = |finding: Finding, Choice { words, line }: &Choice| {
        let (edits, directive): (Vec<Edit>, String) = state(words);
        finding.suggest(format!("Read as {line}, with `{directive}`"), edits)
    };
    const HELD_BACK: &str =
        "Until `%notation` settles it, findings that depend on it are held back and nothing is rewritten";
    match &reading.doubt {
        Some(Doubt::Rivals(rivals)) => {
            let Rival { span, choices: [own, other], .. } = &rivals[0];
            let message = format!(
                "not sure how to read this: assuming {}, which gives {}, but it may be {}\n{HELD_BACK}",
                meaning(own),
                own.line,
                other.line
            );
            let own = Choice {
                words: rivals.iter().flat_map(|rival| &rival.choices[0].words).unique().cloned().collect(),
                ..own.clone()
            };
            let choices = std::iter::once(&own).chain(rivals.iter().map(|rival| &rival.choices[1]));
            vec![choices.fold(Finding::warning(Code::DoubtfulReading, span.clone(), message), offer)]
        }
        Some(Doubt::Implausible(oddity)) => {
            let message = format!(
                "not sure that this file is read as it is meant: {}, and {} places are like it\nAssuming: {}\n{HELD_BACK}",
                oddity.complaint,
                oddity.count,
                reading.notation.describe().join("; ")
            );
            let word = reading.notation.standard.map_or(words::HOME_MADE, |standard| standard.facts().word);
            let (edits, directive) = state(&[word.to_owned()]);
            let finding = Finding::warning(Code::DoubtfulReading, oddity.span.clone(), message);
            vec![finding.suggest(format!("Keep this reading, with `{directive}`"), edits)]
        }
        None => {
            let hint = |Rival { span, choices: [own, other], .. }: &Rival| {
                let message = format!(
                    "read as {}, assuming {}; `{}` says otherwise",
                    own.line,
                    meaning(own),
                    state(&other.words).1
                );
                offer(Finding::hint(Code::NotationGuess, span.clone(), message), other)
            };
            reading.guesses.iter().unique_by(|rival| rival.span.start).take(2).map(hint).collect()
        }
    }
}

/// What a choice assumes, after "assuming".
fn meaning(choice: &Choice) -> String {
    let of_word = |word: &String| match (Standard::named(word), words::split(word)) {
        (Some(standard), _) => standard.facts().title.to_owned(),
        (_, ("empty", "none")) => "that no word stands for the empty string".to_owned(),
        (_, ("empty", marker)) => format!("that `{marker}` is the empty string"),
        (_, ("arrow" | "also-arrow", arrow)) if !arrow.contains(char::is_alphabetic) => {
            format!("that `{arrow}` is an arrow")
        }
        _ => match words::WORDS.iter().find(|known| known.text == word) {
            Some(known) => format!("that {}", known.meaning),
            None => format!("`{word}`"),
        },
    };
    choice.words.iter().map(of_word).join(" and ")
}
