//! A token of Yacc or of a Java generator, before it goes into the tree.

use super::Kind;

#[derive(Clone, Copy)]
pub struct Lexeme<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
    pub seen: usize,
    /// What is wrong with it: in Yacc a message, and elsewhere the closer that it lacks.
    pub flaw: Option<&'static str>,
}

impl Lexeme<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}
