//! Finding the head of a rule before the notation is known.

use std::sync::LazyLock;

use super::head::{self, ARROWS, Head};
use super::names::WRAPPERS;
use super::notation::{Names, Notation, Standard, Switch, Switches};
use super::raw;
use crate::syntax::source::Source;

/// What it takes to see a head.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Dress {
    Plain,
    Latex,
    Wrapped((&'static str, &'static str)),
}

/// The head at `at` in whichever notation has one there.
pub fn any_head(source: &Source, at: usize, seen: &mut usize) -> Option<(Head, Dress)> {
    static LENIENT: LazyLock<Vec<(Dress, Notation)>> = LazyLock::new(|| {
        let lenient = |dress: Dress| {
            let mut switches = Switches::of(&[Switch::LongNames]);
            switches.set(Switch::Latex, dress == Dress::Latex);
            let wrapper = if let Dress::Wrapped(wrapper) = dress { Some(wrapper) } else { None };
            let names = Names { hashed: true, wrapper, ..Names::default() };
            (
                dress,
                Notation {
                    standard: Some(Standard::Spec),
                    arrows: ARROWS.to_vec(),
                    names,
                    switches,
                    ..Notation::default()
                },
            )
        };
        let wrapped = WRAPPERS.iter().copied().map(Dress::Wrapped);
        [Dress::Plain, Dress::Latex].into_iter().chain(wrapped).map(lenient).collect()
    });
    let line = raw::bounded_line(source, at);
    let may_fit = |dress: Dress| match dress {
        Dress::Plain => true,
        Dress::Latex => line.contains('\\') || line.contains("&::="),
        Dress::Wrapped((opener, _)) => line.get(..8).unwrap_or(line).contains(opener),
    };
    let mut fitting = LENIENT.iter().filter(|(dress, _)| may_fit(*dress));
    fitting.find_map(|(dress, notation)| Some((head::at(source, at, 0, notation, seen)?, *dress)))
}

pub fn arrow(text: &str) -> &'static str {
    ARROWS.iter().find(|arrow| **arrow == text).copied().unwrap_or("->")
}
