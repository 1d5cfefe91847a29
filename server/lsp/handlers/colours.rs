//! Semantic tokens.

use lsp_types::*;

use crate::ide::highlight::highlights;
use crate::lsp::convert::View;
use crate::text::{Unit, is_line_break};

/// In the order of `Colour`.
const TYPES: [SemanticTokenType; 10] = [
    SemanticTokenType::FUNCTION,
    SemanticTokenType::ENUM_MEMBER,
    SemanticTokenType::STRING,
    SemanticTokenType::REGEXP,
    SemanticTokenType::OPERATOR,
    SemanticTokenType::KEYWORD,
    SemanticTokenType::COMMENT,
    SemanticTokenType::NUMBER,
    SemanticTokenType::PARAMETER,
    SemanticTokenType::TYPE,
];

pub fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend { token_types: TYPES.into(), token_modifiers: vec![SemanticTokenModifier::DEFINITION] }
}

pub fn tokens(view: &View) -> Option<SemanticTokensResult> {
    let text = &view.snapshot.text;
    let mut data = Vec::new();
    let mut last = Position::new(0, 0);
    for highlight in highlights(&view.snapshot) {
        // Not every client takes a token that spans lines.
        let mut start = highlight.span.start;
        for line in text[highlight.span].split(is_line_break) {
            let at = view.position(start);
            start += line.len() + 1;
            if !line.is_empty() {
                data.push(SemanticToken {
                    delta_line: at.line - last.line,
                    delta_start: at.character - if at.line == last.line { last.character } else { 0 },
                    length: if view.client.unit == Unit::Byte { line.len() } else { line.encode_utf16().count() }
                        as u32,
                    token_type: highlight.colour as u32,
                    token_modifiers_bitset: u32::from(highlight.is_definition),
                });
                last = at;
            }
        }
    }
    Some(SemanticTokens { result_id: None, data }.into())
}
