//! SableCC's tokens and helpers as regular expressions, for `parse`. The states of its lexer are left out.

use std::iter::Peekable;

use rustc_hash::FxHashMap;

use super::{inside, refuse};
use crate::finding::{Code, Finding};
use crate::grammar::Spelling;
use crate::limits;
use crate::lower::collector::Collector;
use crate::syntax::{Kind, Spanned, View};

/// Helpers that use one another can double in size with each line.
const LONGEST: usize = 20_000;

/// The helpers so far.
#[derive(Default)]
pub struct Patterns<'a>(FxHashMap<&'a str, String>);

impl<'a> Patterns<'a> {
    pub fn define_helper(&mut self, collector: &mut Collector, name: View<'a>, definition: View) {
        let pattern = self.pattern(collector, definition);
        if self.0.insert(name.text(), pattern.filter(|own| own.len() < LONGEST).unwrap_or_default()).is_some() {
            refuse(collector, name.span(), format!("`{}` is defined twice", name.text()));
        }
    }

    pub fn spelling(&self, collector: &mut Collector, definition: View) -> Option<Spelling> {
        match body(definition).collect::<Vec<_>>()[..] {
            [only] if only.kind() == Kind::Literal => Some(Spelling::Text(inside(only).to_owned())),
            _ => {
                self.pattern(collector, definition).filter(|own| regex_syntax::parse(own).is_ok()).map(Spelling::Regex)
            }
        }
    }

    fn pattern(&self, collector: &mut Collector, definition: View) -> Option<String> {
        let mut parts = body(definition).peekable();
        let read = self.choice(&mut parts, 0).and_then(|own| parts.next().map_or(Ok(own), |stray| Err(Some(stray))));
        let is_broken = definition.first(Kind::Terminator).is_none()
            || definition.first(Kind::Text).is_some_and(|own| own.text().len() > 1);
        let finding = |part: Option<View>| match part {
            Some(name) if name.kind() == Kind::Name && !self.0.contains_key(name.text()) => Finding::error(
                Code::UndefinedSymbol,
                name.span(),
                format!("no helper above this is called `{}`", name.text()),
            ),
            Some(part) => {
                Finding::error(Code::SyntaxError, part.span(), format!("unexpected `{}` in a token", part.text()))
            }
            None => Finding::error(Code::SyntaxError, definition.span(), "this ends before its brackets are closed"),
        };
        read.map_err(|part| collector.out.findings.extend((!is_broken).then(|| finding(part)))).ok()
    }

    /// The error is the part that does not fit.
    fn choice<'v>(
        &self,
        parts: &mut Peekable<impl Iterator<Item = View<'v>>>,
        depth: usize,
    ) -> Result<String, Option<View<'v>>> {
        let mut pattern = String::new();
        while let Some(part) = parts.peek().copied().filter(|own| own.kind() != Kind::Close) {
            pattern += &match parts.next_if(|own| own.kind() == Kind::Pipe) {
                Some(_) => "|".to_owned(),
                None => format!("(?:{})", self.operand(parts, depth).map_err(|own| own.or(Some(part)))?),
            };
            pattern.extend(parts.next_if(|own| own.kind() == Kind::Quantifier).map(View::text));
            pattern.truncate(pattern.floor_char_boundary(LONGEST));
        }
        Ok(pattern)
    }

    fn operand<'v>(
        &self,
        parts: &mut Peekable<impl Iterator<Item = View<'v>>>,
        depth: usize,
    ) -> Result<String, Option<View<'v>>> {
        let part = parts.next().ok_or(None)?;
        let (inner, closer) = match (part.kind(), part.text()) {
            (Kind::Literal, _) => return Ok(regex_syntax::escape(inside(part))),
            (Kind::Name, name) => return self.0.get(name).cloned().ok_or(Some(part)),
            (Kind::Number, digits) => {
                let hexadecimal = digits.strip_prefix("0x").or(digits.strip_prefix("0X"));
                let code =
                    hexadecimal.map_or(digits.parse(), |own| u32::from_str_radix(own, 16)).map_err(|_| Some(part))?;
                return Ok(format!("\\x{{{:x}}}", char::from_u32(code).map_or(0xd7ff, u32::from)));
            }
            (_, "(") if depth < limits::NESTING => (format!("(?:{})", self.choice(parts, depth + 1)?), ")"),
            (_, "[") if depth < limits::NESTING => {
                let member = |own: String| own["(?:".len()..].strip_suffix(')').unwrap_or_default().to_owned();
                let left = self.operand(parts, depth + 1)?;
                let sign = parts.next().ok_or(None)?;
                let joint = [("..", "-"), ("+", ""), ("-", "--")]
                    .into_iter()
                    .find(|own| own.0 == sign.text())
                    .ok_or(Some(sign))?
                    .1;
                let [left, right] = [left, self.operand(parts, depth + 1)?]
                    .map(|own| if own.starts_with("(?:") { member(own) } else { own });
                (format!("[{left}{joint}{right}]"), "]")
            }
            _ => return Err(Some(part)),
        };
        parts.next_if(|own| own.text() == closer).map(|_| inner).ok_or_else(|| parts.next())
    }
}

/// What stands between `=` and `;`, without a lookahead after `/`.
fn body(definition: View<'_>) -> impl Iterator<Item = View<'_>> {
    let parts = definition.parts().skip_while(|own| own.kind() != Kind::Arrow).skip(1);
    parts.take_while(|own| own.kind() != Kind::Terminator && own.text() != "/")
}
