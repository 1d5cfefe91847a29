//! The values that actions name, and those that they should.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::File;
use crate::finding::{Code, Finding};
use crate::grammar::Symbol;
use crate::spelling;
use crate::syntax::values::{Reference, Scope, Target, signs, type_in, type_of_action, visible_name};
use crate::syntax::{Kind, NodeExt, Spanned, View};
use crate::text::{Edit, Span, counted, line_break, line_start};

struct Checker<'a> {
    file: &'a File<'a>,
    found: &'a mut Vec<Finding>,
    /// Once there is a `%union` or a tag, each value needs a type.
    is_typed: bool,
    has_read_untyped: bool,
    /// The symbols and tags that have a `%destructor`. `*` is every tag, and the empty one is none.
    destroyed: FxHashSet<Result<Symbol, &'a str>>,
}

pub fn report(file: &File, found: &mut Vec<Finding>) {
    let mut destroyed = FxHashSet::default();
    for (keyword, directive) in file.directives.iter().filter(|own| ["%destructor", "%printer"].contains(&own.0.text()))
    {
        for part in View::from(directive).parts() {
            match part.kind() {
                Kind::Code if !file.lowered.declared.is_for_other_tool => {
                    let others = signs(part.text()).into_iter().filter_map(|own| match own {
                        Ok(own) => (own.target != Target::Result).then_some(own.sign),
                        Err(at) => Some(at),
                    });
                    found.extend(
                        others.map(|at| stray(part, at, &format!("`{}` has only `$$` and `@$`", keyword.text()))),
                    );
                }
                _ if keyword.text() == "%printer" => {}
                Kind::Tag => destroyed.extend(type_in(part.text()).map(Err)),
                Kind::Symbol => destroyed.extend(file.symbol(part).map(Ok)),
                _ => {}
            }
        }
    }
    let is_typed = file.has("%union") || !file.lowered.declared.types.is_empty();
    let mut checker = Checker { file, found, is_typed, has_read_untyped: false, destroyed };
    for rule in View::from(file.root).all(Kind::Rule) {
        let Some(head) = rule.first(Kind::Head) else { continue };
        rule.all(Kind::Alternative)
            .for_each(|alternative| checker.alternative(alternative, &Scope::of(head, alternative)));
    }
}

fn stray(code: View, at: usize, why: &str) -> Finding {
    let (start, sign) = (code.span().start + at, &code.text()[at..=at]);
    Finding::warning(
        Code::InvalidReference,
        start..start + 1,
        format!("this `{sign}` is copied into the parser as it is: {why}"),
    )
}

fn name(part: View<'_>) -> &str {
    part.name().map_or("", View::text)
}

impl<'a> Checker<'a> {
    fn tag<'s>(&self, part: View<'s>) -> Option<&'s str>
    where
        'a: 's,
    {
        match part.kind() {
            Kind::Action => type_of_action(part),
            _ => self.file.lowered.declared.types.get(&self.file.symbol(part)?).map(|tag| &**tag),
        }
    }

    fn alternative(&mut self, alternative: View, scope: &Scope) {
        let is_bisons = !self.file.lowered.declared.is_for_other_tool;
        let mut named: SmallVec<[bool; 16]> = smallvec![false; scope.0.len()];
        for (index, code) in
            scope.0.iter().enumerate().filter_map(|(index, part)| Some((index, part.first(Kind::Code)?)))
        {
            for sign in signs(code.text()) {
                match sign {
                    Ok(reference) if is_bisons || matches!(reference.target, Target::Position(_)) => {
                        let meant = self.reference(scope, index, code, &reference);
                        meant
                            .filter(|_| code.text()[reference.sign..].starts_with('$'))
                            .into_iter()
                            .for_each(|at| named[at] = true);
                    }
                    Err(at) if is_bisons => self.found.push(stray(code, at, "a value is `$$`, `$1` or `$name`")),
                    _ => {}
                }
            }
        }
        if !is_bisons || alternative.first(Kind::Error).is_some() {
            return;
        }
        let span = match alternative.span() {
            blank if blank.is_empty() => self.file.text[..blank.start].trim_end().len() - 1..blank.start,
            _ => alternative.parts().next().map_or(alternative.span(), |first| first.span()),
        };
        match scope.0.last().filter(|last| last.kind() == Kind::Action) {
            None => {
                named.iter_mut().take(2).for_each(|own| *own = true);
                self.default_action(alternative, scope, span.clone());
            }
            Some(last) if self.tag(*last).is_some() => {
                let message = "only an action in the middle can have a type; this one has its rule's";
                self.found.push(Finding::warning(Code::InvalidDeclaration, last.span(), message));
            }
            Some(_) => {}
        }
        for (index, &part) in scope.0.iter().enumerate().filter(|own| !named[own.0] && !self.destroyed.is_empty()) {
            let Some(symbol) = self.file.symbol(part) else { continue };
            let is_error = symbol.terminal().is_some() && symbol.terminal() == self.file.lowered.declared.error_token;
            let by_default = (!is_error).then_some(Err(if self.tag(part).is_some() { "*" } else { "" }));
            if [Some(Ok(symbol)), self.tag(part).map(Err), by_default]
                .iter()
                .flatten()
                .any(|key| self.destroyed.contains(key))
            {
                let (span, fault) = match index {
                    0 => (span.clone(), "this alternative does not set `$$`".to_owned()),
                    _ => (part.span(), format!("no action uses `${index}`, so it is never freed")),
                };
                self.found.push(Finding::warning(
                    Code::UnusedValue,
                    span,
                    format!("`{}` has a `%destructor`, and {fault}", name(part)),
                ));
            }
        }
    }

    fn default_action(&mut self, alternative: View, scope: &Scope, span: Span) {
        let (Some(wanted), rule) = (self.tag(scope.0[0]), name(scope.0[0])) else { return };
        let fault = match scope.0.get(1).map(|&first| self.tag(first)) {
            Some(Some(own)) if own == wanted => return,
            Some(Some(own)) => format!("the default `$$ = $1` gives it a `<{own}>`"),
            Some(None) => "the default `$$ = $1` takes a symbol without a type".to_owned(),
            None => "this empty alternative gives it no value".to_owned(),
        };
        let finding = Finding::warning(
            Code::TypeClash,
            span,
            format!("`{rule}` has the type `<{wanted}>`, and {fault}; add an action"),
        );
        self.found.push(match (1..scope.0.len()).filter(|&at| self.tag(scope.0[at]) == Some(wanted)).exactly_one() {
            Ok(at) => finding.suggest(
                format!("Add `{{ $$ = ${at}; }}`"),
                vec![Edit::insert(alternative.span().end, format!(" {{ $$ = ${at}; }}"))],
            ),
            Err(_) => finding,
        });
    }

    /// Checks one reference of the action at `index`, and gives the index of what it names.
    fn reference(&mut self, scope: &Scope, index: usize, code: View, reference: &Reference) -> Option<usize> {
        let span = code.span().start + reference.sign..code.span().start + reference.span.end;
        let written = &self.file.text[span.clone()];
        let error = |fault: &str| Finding::error(Code::InvalidReference, span.clone(), format!("`{written}` {fault}"));
        let meanings = scope.meanings(index, reference.target);
        let fault = match (reference.target, &meanings[..]) {
            (Target::Position(_), []) => {
                let symbols = if index == 1 { "no symbol".to_owned() } else { counted(index - 1, "symbol") };
                Some(error(&format!("is out of range: this action has {symbols} before it")))
            }
            (Target::Named(wanted), []) => {
                Some(self.unknown_name(scope, wanted, code.span().start + reference.span.start, error))
            }
            (_, [_, _, ..]) => {
                let mut places =
                    meanings.iter().sorted().map(|&at| if at == 0 { "`$$`".to_owned() } else { format!("`${at}`") });
                Some(error(&format!(
                    "could be {}; use the number, or give the symbol a `[label]`",
                    places.join(" or ")
                )))
            }
            _ if written.starts_with('@') || self.file.lowered.declared.is_for_other_tool => None,
            _ if reference.tag(code.text()).is_some() => {
                self.is_typed = true;
                self.has_read_untyped.then(|| error("gives a type, and an earlier action uses a value without one"))
            }
            (_, [at])
                if self.tag(scope.0[*at]).is_some()
                    && (scope.0[*at].kind() != Kind::Action || at + 1 < scope.0.len()) =>
            {
                None
            }
            _ if !self.is_typed => {
                self.has_read_untyped = true;
                None
            }
            (_, [at]) if scope.0[*at].kind() != Kind::Action => Some(self.untyped(scope, index, *at, error)),
            _ => Some(error(&format!("has no type; give it one, as in `$<type>{}`", &written[1..]))),
        };
        self.found.extend(fault);
        meanings.first().copied()
    }

    fn unknown_name(&self, scope: &Scope, wanted: &str, start: usize, error: impl Fn(&str) -> Finding) -> Finding {
        let names = scope.0.iter().filter_map(|&part| visible_name(part)).collect_vec();
        let longer = names.iter().filter(|own| own.contains(['.', '-']) && self.file.text[start..].starts_with(**own));
        let hidden = scope.0.iter().find(|&&part| name(part) == wanted).and_then(|&part| visible_name(part));
        let place = Some(start..start + wanted.len() + 2 * usize::from(self.file.text[start..].starts_with('[')));
        match longer.max_by_key(|own| own.len()) {
            _ if names.contains(&wanted) => {
                error("is not known yet: an action in the middle sees only what stands before it")
            }
            Some(whole) => error(&format!("names nothing: a name with `.` or `-` needs brackets, as in `$[{whole}]`"))
                .suggest(
                    format!("Change to `[{whole}]`"),
                    vec![Edit::replace(start..start + whole.len(), format!("[{whole}]"))],
                ),
            None => error("names no symbol or label of this alternative")
                .meaning(hidden.or(spelling::nearest(wanted, names)), place),
        }
    }

    /// Where the action's other values have one type, that is likely the one.
    fn untyped(&self, scope: &Scope, index: usize, at: usize, error: impl Fn(&str) -> Finding) -> Finding {
        let (own, text) = (name(scope.0[at]), self.file.text);
        let finding = error(&format!("is the value of `{own}`, which has no type; declare one with `%type <…> {own}`"));
        let separator = self
            .file
            .root
            .tokens()
            .find(|token| token.text() == "%%")
            .map(|token| line_start(text, token.span().start));
        let tags = scope.0[..index].iter().filter_map(|&part| self.tag(part));
        match (tags.unique().exactly_one(), separator) {
            (Ok(tag), Some(place)) if !own.starts_with(['\'', '"']) => {
                let line = format!("%type <{tag}> {own}");
                finding.suggest(format!("Declare `{line}`"), vec![Edit::insert(place, line + line_break(text))])
            }
            _ => finding,
        }
    }
}
