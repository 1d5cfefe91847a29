//! Rules and what stands in their braces.

use super::cursor::{Cursor, Failure, Parsed};
use crate::syntax::Kind;

pub fn rule(cursor: &mut Cursor) -> Parsed {
    cursor.node(Kind::Rule, |cursor| {
        cursor.node(Kind::Head, |cursor| {
            if !cursor.is("[") {
                cursor.expect_kind(Kind::Name, "a rule's name")?;
            }
            props(cursor)?;
            if cursor.is("<") {
                cursor.node(Kind::Arguments, |cursor| {
                    list(cursor, ">", |cursor| cursor.expect_kind(Kind::Name, "a parameter's name"))
                })?;
            }
            Ok(())
        })?;
        braced(cursor)
    })
}

pub fn braced(cursor: &mut Cursor) -> Parsed {
    let open = cursor.next;
    cursor.expect("{")?;
    cursor.nested(alternatives)?;
    // Another declaration, or the end, where `}` should be shows that the brace is the cause.
    if let Some(open) = open
        && cursor.next.is_none_or(|next| super::is_declaration(next.text))
    {
        return Err(Failure::Syntax(open.start..open.end(), "this `{` is never closed".to_owned()));
    }
    cursor.expect("}")
}

/// The opening sign, then entries with commas between them, then `closer`.
fn list(cursor: &mut Cursor, closer: &str, mut entry: impl FnMut(&mut Cursor) -> Parsed) -> Parsed {
    cursor.bump();
    let mut first = true;
    while !cursor.eat(closer) {
        if !std::mem::take(&mut first) && !cursor.eat(",") {
            return Err(cursor.expected(&format!("`,` or `{closer}`")));
        }
        entry(cursor)?;
    }
    Ok(())
}

pub fn props(cursor: &mut Cursor) -> Parsed {
    if !cursor.is("[") {
        return Ok(());
    }
    cursor.node(Kind::Props, |cursor| list(cursor, "]", prop))
}

fn prop(cursor: &mut Cursor) -> Parsed {
    cursor.expect_kind(if cursor.is_kind(Kind::Keyword) { Kind::Keyword } else { Kind::Name }, "a prop's name")?;
    if !cursor.eat("=") {
        return Ok(());
    }
    loop {
        if cursor.eat("{") {
            cursor.expect_kind(Kind::Name, "a parameter's name")?;
            cursor.expect("}")?;
        } else if cursor.is_kind(Kind::Name) || cursor.is_kind(Kind::Literal) || cursor.is(".") {
            cursor.bump();
        } else {
            return Ok(());
        }
    }
}

const ENDS_ALTERNATIVE: [&str; 6] = ["}", ")", "|", ",", ">", "{"];

fn at_end(cursor: &Cursor) -> bool {
    cursor.next.is_none_or(|next| ENDS_ALTERNATIVE.contains(&next.text) || super::is_declaration(next.text))
}

fn alternatives(cursor: &mut Cursor) -> Parsed {
    let mut previous_pipe = None;
    loop {
        if !at_end(cursor) {
            let only_markers = if holds_only_markers(cursor) { cursor.next } else { None };
            cursor.node(Kind::Alternative, sequence)?;
            if let Some(first) = only_markers
                && (previous_pipe.is_some() || cursor.is("|"))
            {
                return Err(Failure::Syntax(
                    first.start..cursor.at,
                    "an alternative needs more than markers: add `()`".to_owned(),
                ));
            }
        } else if let Some(pipe) = previous_pipe.or(cursor.next.filter(|next| next.text == "|")) {
            return Err(Failure::Syntax(
                pipe.start..pipe.end(),
                "an empty alternative must be written `\"\"` or `()`".to_owned(),
            ));
        } else {
            cursor.empty_or_node(Kind::Alternative, |_| Ok(()))?;
        }
        previous_pipe = cursor.next;
        if !cursor.eat("|") {
            return Ok(());
        }
    }
}

fn holds_only_markers(cursor: &mut Cursor) -> bool {
    let mut next = cursor.next;
    while let Some(sign) = next.filter(|sign| sign.text == "!" || sign.text == "~") {
        next = cursor.after(sign.end()).and_then(|name| cursor.after(name.end()));
    }
    next.is_none_or(|next| ENDS_ALTERNATIVE.contains(&next.text))
}

fn sequence(cursor: &mut Cursor) -> Parsed {
    while !at_end(cursor) {
        if cursor.is("!") || cursor.is("~") {
            cursor.node(Kind::Marker, |cursor| {
                cursor.bump();
                cursor.expect_kind(Kind::Name, "the marker's name")
            })?;
        } else {
            let start = cursor.mark();
            atom(cursor)?;
            quantifiers(cursor, start)?;
        }
    }
    Ok(())
}

fn quantifiers(cursor: &mut Cursor, start: super::cursor::Mark) -> Parsed {
    if !cursor.is_kind(Kind::Quantifier) {
        return Ok(());
    }
    cursor.bump();
    cursor.wrap(start, Kind::Repeat);
    cursor.nested(|cursor| quantifiers(cursor, start))
}

fn atom(cursor: &mut Cursor) -> Parsed {
    let Some(first) = cursor.next else { return Err(cursor.expected("an expression")) };
    let defines_rule = cursor.after(first.end()).is_some_and(|second| second.text == "{" || second.text == "[");
    match first.kind {
        Kind::Name if defines_rule => rule(cursor),
        Kind::Sign if first.text == "[" => rule(cursor),
        Kind::Open if first.text == "(" => cursor.node(Kind::Group, |cursor| {
            cursor.bump();
            cursor.nested(alternatives)?;
            cursor.expect(")")
        }),
        Kind::Literal if first.text.len() == 2 => {
            let start = cursor.mark();
            cursor.take(Kind::Empty, first.end());
            cursor.wrap(start, Kind::Symbol);
            Ok(())
        }
        Kind::Name | Kind::Literal | Kind::Pattern | Kind::Keyword => reference(cursor),
        _ => Err(cursor.expected("a name, a string or `(`")),
    }
}

/// A name with its arguments, a string, a set, a built-in class or a specialisation.
pub fn reference(cursor: &mut Cursor) -> Parsed {
    let specialises = cursor.is("@specialize") || cursor.is("@extend");
    let takes_arguments = specialises || cursor.is_kind(Kind::Name);
    cursor.node(Kind::Symbol, |cursor| {
        cursor.bump();
        if specialises {
            props(cursor)?;
        }
        match cursor.is("<") {
            true if takes_arguments => cursor.node(Kind::Arguments, |cursor| list(cursor, ">", argument)),
            false if specialises => Err(cursor.expected("`<`")),
            _ => Ok(()),
        }
    })
}

fn argument(cursor: &mut Cursor) -> Parsed {
    cursor.node(Kind::Group, |cursor| cursor.nested(alternatives))
}
