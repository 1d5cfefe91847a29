//! Large grammars without conflicts, for a benchmark that is given none.

use itertools::Itertools;

const OPERATORS: &str = "|&=<>+-*/%^";

/// Shaped like SQL: many statements, and hundreds of keywords that are also names.
pub fn yacc() -> String {
    let (statements, keywords) = (500, 400);
    let list =
        |stem: &str, count: usize, between: &str| (0..count).map(|number| format!("{stem}{number}")).join(between);
    let statement = |number: usize| {
        let [first, second] = [number % keywords, (number + 1) % keywords];
        format!(
            "statement{number}: VERB{number} name options{number} {{ run({number}); }}\n  | VERB{number} '(' expression ')' name ;\n\
             options{number}: %empty | options{number} WORD{first} name | options{number} WORD{second} '(' expression ')' ;\n"
        )
    };
    format!(
        "%token NAME {} {}\n{}\n%%\nscript: %empty | script statement ';' ;\nstatement: {} ;\n{}\
         expression: name | '(' expression ')' | {} ;\nname: NAME | keyword ;\nkeyword: {} ;\n",
        list("VERB", statements, " "),
        list("WORD", keywords, " "),
        OPERATORS.chars().map(|operator| format!("%left '{operator}'")).join("\n"),
        list("statement", statements, "\n  | "),
        (0..statements).map(statement).join(""),
        OPERATORS.chars().map(|operator| format!("expression '{operator}' expression")).join("\n  | "),
        list("WORD", keywords, "\n  | "),
    )
}

/// Expressions in many contexts, which is what makes canonical LR(1) large.
pub fn lezer() -> String {
    let statements = 60;
    let statement = |number: usize| {
        format!(
            "Statement{number} {{ kw<\"begin{number}\"> expression kw<\"then{number}\"> statement* kw<\"end{number}\"> }}\n"
        )
    };
    format!(
        "@precedence {{ {} }}\n@top Script {{ statement* }}\nstatement {{ {} }}\n{}\
         expression {{ Name | \"(\" expression \")\" | Binary }}\nBinary {{ {} }}\n\
         kw<word> {{ @specialize<Name, word> }}\n@skip {{ space }}\n\
         @tokens {{ Name {{ $[a-z] $[a-z0-9]* }} space {{ @whitespace+ }} }}\n",
        (0..OPERATORS.len()).map(|level| format!("level{level} @left")).join(", "),
        (0..statements).map(|number| format!("Statement{number}")).join(" | "),
        (0..statements).map(statement).join(""),
        OPERATORS
            .chars()
            .enumerate()
            .map(|(level, sign)| format!("expression !level{level} \"{sign}\" expression"))
            .join(" | "),
    )
}

/// Each rule uses the next, and one halfway back.
pub fn chain(rules: usize) -> String {
    let rule = |number: usize| {
        format!("N{number} -> open{} N{} close | leaf | back N{} done\n", number % 40, number + 1, number / 2)
    };
    format!("{}N{rules} -> leaf\n", (0..rules).map(rule).join(""))
}
