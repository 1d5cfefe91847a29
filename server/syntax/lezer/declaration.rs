//! Everything that starts with `@`, and recovery from a broken rule.

use super::cursor::{Cursor, Failure, Parsed};
use super::expression::{braced, props, rule};
use crate::syntax::Kind;
use crate::syntax::source::is_blank;
use crate::text::{line_end, next_line};

pub fn top_level(cursor: &mut Cursor) {
    recovering(cursor, 0, |cursor| if cursor.is_kind(Kind::Keyword) { directive(cursor) } else { named_rule(cursor) });
}

fn named_rule(cursor: &mut Cursor) -> Parsed {
    if cursor.is_kind(Kind::Name) { rule(cursor) } else { Err(cursor.expected("a rule or an `@` declaration")) }
}

/// Runs `entry`. If that fails, its text is skipped up to the next line that starts at `indent` or further left.
fn recovering(cursor: &mut Cursor, indent: usize, entry: impl FnOnce(&mut Cursor) -> Parsed) {
    let start = cursor.mark();
    let (Some(first), Err(failure)) = (cursor.next, entry(cursor)) else { return };
    cursor.rewind(start);
    let end = broken_entry_end(cursor, first.start, indent).max(first.end());
    if first.kind == Kind::Name {
        cursor.bump();
        cursor.wrap(start, Kind::Head);
    }
    if cursor.next.is_some_and(|next| next.start < end) {
        let rest = cursor.mark();
        cursor.take(Kind::Text, end);
        cursor.wrap(rest, Kind::Error);
        if first.kind == Kind::Name {
            cursor.wrap(rest, Kind::Alternative);
        }
    }
    cursor.wrap(start, if first.kind == Kind::Name { Kind::Rule } else { Kind::Error });
    // What went wrong further down follows from this entry's not ending.
    cursor.report(match failure {
        Failure::Syntax(span, _) if span.end > cursor.at => Failure::Syntax(
            first.start..first.end(),
            format!("`{}` is unfinished: a `{{`, `}}` or quote is missing", first.text),
        ),
        own => own,
    });
}

fn broken_entry_end(cursor: &mut Cursor, start: usize, indent: usize) -> usize {
    let source = cursor.source;
    let mut end = line_end(source.text, start);
    while end < source.text.len() {
        let line = next_line(source.text, end);
        let first = source.skip(line, is_blank);
        cursor.seen = cursor.seen.max(first);
        let starts_entry = source.from(first).starts_with(|first: char| first.is_alphabetic() || "@_/".contains(first));
        let leaves_block = first - line < indent && source.from(first).starts_with('}');
        if leaves_block || (first - line <= indent && starts_entry) {
            break;
        }
        end = line_end(source.text, line);
    }
    source.text[..end].trim_end().len()
}

fn directive(cursor: &mut Cursor) -> Parsed {
    let Some(keyword) = cursor.next.filter(|next| super::DIRECTIVES.iter().any(|(known, _)| *known == next.text))
    else {
        return Err(cursor.expected("a declaration such as `@top`, `@tokens` or `@skip`"));
    };
    cursor.node(Kind::Directive, |cursor| {
        cursor.bump();
        match keyword.text {
            "@top" => named_rule(cursor),
            "@tokens" => block(cursor, token_entry),
            "@local" => cursor.expect("tokens").and_then(|()| block(cursor, token_entry)),
            "@skip" => {
                cursor.node(Kind::Group, braced)?;
                if cursor.is("{") { block(cursor, scoped_rule) } else { Ok(()) }
            }
            "@precedence" => names(cursor, |cursor| {
                cursor.expect_kind(Kind::Name, "the name of a precedence")?;
                let _ = cursor.eat("@left") || cursor.eat("@right") || cursor.eat("@cut");
                Ok(())
            }),
            "@dialects" => names(cursor, |cursor| cursor.expect_kind(Kind::Name, "the name of a dialect")),
            "@context" => import(cursor),
            "@external" => external(cursor),
            _ => Ok(()),
        }
    })
}

/// Braces round entries that each recover on their own.
fn block(cursor: &mut Cursor, entry: fn(&mut Cursor) -> Parsed) -> Parsed {
    let open = cursor.next;
    cursor.expect("{")?;
    while let Some(next) = cursor.next.filter(|next| next.text != "}") {
        let before = cursor.source.text[..next.start].trim_end_matches(is_blank);
        let indent = if before.ends_with(['\n', '\r']) { next.start - before.len() } else { 1 };
        if super::is_declaration(next.text) && !["@top", "@precedence"].contains(&next.text) {
            break;
        }
        recovering(cursor, indent, entry);
    }
    if let Some(open) = open
        && !cursor.eat("}")
    {
        cursor.report(Failure::Syntax(open.start..open.end(), "this `{` is never closed".to_owned()));
    }
    Ok(())
}

/// Braces round entries with optional commas.
fn names(cursor: &mut Cursor, entry: impl Fn(&mut Cursor) -> Parsed) -> Parsed {
    cursor.expect("{")?;
    let mut first = true;
    while !cursor.eat("}") {
        if !std::mem::take(&mut first) {
            cursor.eat(",");
        }
        entry(cursor)?;
    }
    Ok(())
}

fn scoped_rule(cursor: &mut Cursor) -> Parsed {
    if cursor.is("@top") { directive(cursor) } else { named_rule(cursor) }
}

fn token_entry(cursor: &mut Cursor) -> Parsed {
    match cursor.next.map(|next| (next.kind, next.text)) {
        Some((Kind::Literal, _)) => declared_token(cursor),
        Some((_, "@precedence" | "@conflict")) => token_list(cursor),
        Some((_, "@else")) => cursor.node(Kind::Directive, |cursor| {
            cursor.bump();
            declared_name(cursor)
        }),
        _ => named_rule(cursor),
    }
}

/// `@precedence { … }` or `@conflict { … }` among tokens.
fn token_list(cursor: &mut Cursor) -> Parsed {
    cursor.node(Kind::Directive, |cursor| {
        cursor.bump();
        names(cursor, |cursor| match cursor.is_kind(Kind::Name) || cursor.is_kind(Kind::Literal) {
            true => super::expression::reference(cursor),
            false => Err(cursor.expected("a token's name or a string")),
        })
    })
}

fn declared_token(cursor: &mut Cursor) -> Parsed {
    cursor.node(Kind::Head, |cursor| {
        cursor.bump();
        props(cursor)
    })
}

fn declared_name(cursor: &mut Cursor) -> Parsed {
    if cursor.is_kind(Kind::Name) { declared_token(cursor) } else { Err(cursor.expected("a token's name")) }
}

fn import(cursor: &mut Cursor) -> Parsed {
    cursor.expect_kind(Kind::Name, "the name of an export")?;
    if cursor.eat("as") {
        cursor.expect_kind(Kind::Name, "a name")?;
    }
    cursor.expect("from")?;
    cursor.expect_kind(Kind::Literal, "a module's path in quotes")
}

fn external(cursor: &mut Cursor) -> Parsed {
    if cursor.eat("prop") || cursor.eat("propSource") {
        return import(cursor);
    }
    if cursor.eat("specialize") || cursor.eat("extend") {
        cursor.node(Kind::Group, braced)?;
    } else if !cursor.eat("tokens") {
        return Err(cursor.expected("`tokens`, `prop`, `propSource`, `specialize` or `extend`"));
    }
    import(cursor)?;
    names(cursor, |cursor| if cursor.is("@conflict") { external_rivals(cursor) } else { declared_name(cursor) })
}

fn external_rivals(cursor: &mut Cursor) -> Parsed {
    cursor.node(Kind::Directive, |cursor| {
        cursor.bump();
        names(cursor, |cursor| cursor.node(Kind::Symbol, |cursor| cursor.expect_kind(Kind::Name, "a token's name")))
    })
}
