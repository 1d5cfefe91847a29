//! The rules that every ABNF grammar may use without defining them (RFC 5234, appendix B).

use crate::grammar::{Alternative, Element, Form, Repeat, Role, Site, Symbol, WrittenRule};
use crate::lower::NameKind;
use crate::lower::collector::Collector;
use crate::syntax::{Spanned, View};

/// Each with its alternatives. `LWSP` is any number of them.
const RULES: &[(&str, &[&[&str]])] = &[
    ("ALPHA", &[&["%x41-5A"], &["%x61-7A"]]),
    ("BIT", &[&["%x30-31"]]),
    ("CHAR", &[&["%x01-7F"]]),
    ("CR", &[&["%x0D"]]),
    ("CRLF", &[&["%x0D.0A"]]),
    ("CTL", &[&["%x00-1F"], &["%x7F"]]),
    ("DIGIT", &[&["%x30-39"]]),
    ("DQUOTE", &[&["%x22"]]),
    ("HEXDIG", &[&["%x30-39"], &["%x41-46"], &["%x61-66"]]),
    ("HTAB", &[&["%x09"]]),
    ("LF", &[&["%x0A"]]),
    ("LWSP", &[&["%x20"], &["%x09"], &["%x0D.0A", "%x20"], &["%x0D.0A", "%x09"]]),
    ("OCTET", &[&["%x00-FF"]]),
    ("SP", &[&["%x20"]]),
    ("VCHAR", &[&["%x21-7E"]]),
    ("WSP", &[&["%x20"], &["%x09"]]),
];

/// Defines the core rule that `token` names, unless the file has its own. Its place is that of its first use.
pub fn define(collector: &mut Collector, token: View) {
    let rule = RULES.iter().find(|(name, _)| name.eq_ignore_ascii_case(token.text()));
    let (Some((name, bodies)), None) = (rule, collector.known(token)) else { return };
    let site = collector.out.map.sites.push(token.span());
    let mut alternative = |body: &&[&str]| {
        let elements = body.iter().filter_map(|text| element(collector, text, site)).collect();
        Alternative { elements, precedence: None, site }
    };
    let mut alternatives: Vec<Alternative> = bodies.iter().map(&mut alternative).collect();
    if *name == "LWSP" {
        alternatives = vec![Alternative {
            elements: vec![Element { site, ..Element::of_group(Repeat::Star, alternatives) }],
            precedence: None,
            site,
        }];
    }
    let rule = collector.written.rules.push(WrittenRule {
        name: (*name).into(),
        role: Role::Predefined,
        alternatives: alternatives.into(),
        site,
    });
    let name = collector.out.map.add_name((*name).into(), NameKind::Rule, Some(Symbol::Rule(rule)));
    collector.alias(token, name);
}

fn element(collector: &mut Collector, text: &str, site: Site) -> Option<Element> {
    let key = text.to_ascii_lowercase();
    let name = collector.keys.get(key.as_str()).copied().unwrap_or_else(|| collector.add_terminal(&key, text));
    Some(Element { form: Form::Symbol(collector.symbol(name)?), site })
}
