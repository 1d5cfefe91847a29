//! Which Yacc a file is for. Most files do not say, and are taken to be Bison's.

use itertools::Itertools;

use crate::syntax::{Kind, Node, Token, View};

/// Directives of Berkeley Yacc, BtYacc, grmtools, Bisonc++, GPPG, Jison and their like, which Bison does not have.
const OTHERS_DIRECTIVES: &str = "%0 %2 %< %> %ident %error %actiontype %avoid-insert %epp %expect-unused %grmtools \
    %implicit-tokens %parse-generics %location %include %ifdef %baseclass-preinclude %baseclass-header %class-name \
    %filenames %scanner %polymorphic %stype %lsp-needed %namespace %using %partial %visibility %parsertype %tokentype \
    %YYSTYPE %valuetype %ebnf %options %semantic-type %package %import %class %extends %implements \
    %name %prefix";

/// How a line of Go, Java, C#, Rust, Perl, PHP or OCaml can start, and none of C.
const OTHER_CODE: &[&str] = &["package ", "import ", "func ", "using System", "use ", "<?php", "open "];

/// The language that `%language` or `%skeleton` names, in lower case. Another skeleton than Bison's own has none.
pub fn stated_language(directives: &[(Token, Node)]) -> Option<String> {
    directives.iter().find_map(|(keyword, directive)| {
        let value = View::from(directive).first(Kind::Literal)?.text().trim_matches('"').to_lowercase();
        match (keyword.text(), value.as_str()) {
            ("%language", _) => Some(value),
            ("%skeleton", "yacc.c" | "glr.c") => Some("c".to_owned()),
            ("%skeleton", "lalr1.cc" | "glr.cc" | "glr2.cc") => Some("c++".to_owned()),
            ("%skeleton", _) => Some(value.strip_prefix("lalr1.").unwrap_or_default().to_owned()),
            _ => None,
        }
    })
}

/// Whether the file is for another tool, and whether its actions are in C or C++.
pub fn of(root: &Node, directives: &[(Token, Node)]) -> (bool, bool) {
    let language = stated_language(directives);
    let mut code = View::from(root).all(Kind::Code).flat_map(|block| block.text().lines().take(200));
    let has_other_code =
        code.any(|line| OTHER_CODE.iter().any(|start| line.trim_start_matches("%{").starts_with(start)));
    let is_others = |keyword: &str| {
        // Berkeley Yacc takes any case, and `_` for any `-`.
        let is_respelled = keyword.len() > 4 && keyword == keyword.to_uppercase() || keyword.ends_with("_param");
        is_respelled || OTHERS_DIRECTIVES.split(' ').contains(&&*keyword.replace('_', "-"))
    };
    let rules = || View::from(root).all(Kind::Rule);
    let has_result_types =
        rules().filter_map(|rule| rule.first(Kind::Head)?.first(Kind::Tag)).any(|tag| tag.text().starts_with("->"));
    let mut actions =
        rules().take(50).flat_map(|rule| rule.all(Kind::Alternative)).flat_map(|own| own.all(Kind::Action));
    let is_other_language = has_result_types || (has_other_code && language.is_none());
    let is_other = is_other_language
        || directives.iter().map(|own| own.0.text()).unique().any(is_others)
        || actions.any(|own| own.first(Kind::Sign).is_some());
    (is_other, !is_other_language && language.is_none_or(|own| own.starts_with('c')))
}
