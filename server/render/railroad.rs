//! A rule as a railroad diagram.

use railroad::{Choice, Diagram, Empty, Node, NonTerminal, Optional, Sequence, SimpleEnd, SimpleStart, Terminal};

use crate::grammar::{Alternative, Element, Form, Repeat, Role, RuleId, Symbol, Written};

/// A list of keywords can have hundreds, and would be a picture of nothing.
const MOST_ALTERNATIVES: usize = 60;

type Track = Box<dyn Node>;

pub fn draw(written: &Written, rule: RuleId) -> String {
    let track: Vec<Track> =
        vec![Box::new(SimpleStart), choice(written, &written.rules[rule].alternatives), Box::new(SimpleEnd)];
    let diagram = Diagram::new(Sequence::new(track));
    let sized = format!("<svg width=\"{}\" height=\"{}\"", diagram.width(), diagram.height());
    format!("<div class=\"scroll\">{}</div>", diagram.to_string().replacen("<svg", &sized, 1))
}

fn choice(written: &Written, alternatives: &[Alternative]) -> Track {
    let sequence = |alternative: &Alternative| -> Track {
        let parts: Vec<Track> = alternative.elements.iter().filter_map(|part| element(written, part)).collect();
        if parts.is_empty() { Box::new(Empty) } else { Box::new(Sequence::new(parts)) }
    };
    let mut tracks: Vec<Track> = alternatives.iter().take(MOST_ALTERNATIVES).map(sequence).collect();
    if alternatives.len() > MOST_ALTERNATIVES {
        tracks.push(Box::new(railroad::Comment::new(format!("{} more", alternatives.len() - MOST_ALTERNATIVES))));
    }
    if tracks.len() == 1 { tracks.swap_remove(0) } else { Box::new(Choice::new(tracks)) }
}

fn element(written: &Written, element: &Element) -> Option<Track> {
    Some(match &element.form {
        Form::Symbol(Symbol::Rule(rule)) if written.rules[*rule].role != Role::Named => return None,
        Form::Symbol(symbol @ Symbol::Rule(_)) => Box::new(NonTerminal::new(written.name(*symbol).to_string())),
        Form::Symbol(symbol) => Box::new(Terminal::new(written.name(*symbol).to_string())),
        Form::Group(group) => {
            let inside = group.label.as_ref().map_or_else(
                || choice(written, &group.alternatives),
                |label| Box::new(Terminal::new(label.to_string())),
            );
            match group.repeat {
                Repeat::Once => inside,
                Repeat::Optional => Box::new(Optional::new(inside)),
                Repeat::Plus => Box::new(railroad::Repeat::new(inside, Empty)),
                Repeat::Star => Box::new(Optional::new(railroad::Repeat::new(inside, Empty))),
            }
        }
    })
}
