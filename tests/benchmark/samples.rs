//! The grammars that the benchmark makes itself. None has a conflict.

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

/// One grammar without conflicts, in any size: each rule uses the next, and one halfway back.
pub struct Chain {
    pub name: &'static str,
    pub file: &'static str,
    head: &'static str,
    /// `§` stands for the rule's own number, `¶` for the next and `½` for the one halfway back.
    rule: &'static str,
}

impl Chain {
    pub fn text(&self, rules: usize) -> String {
        let rule = |own: usize| {
            let [own, next, back] = [own, (own + 1) % rules, own / 2].map(|number| number.to_string());
            self.rule.replace('§', &own).replace('¶', &next).replace('½', &back)
        };
        format!("{}{}\n", self.head, (0..rules).map(rule).join("\n"))
    }
}

const fn chain(name: &'static str, file: &'static str, [head, rule]: [&'static str; 2]) -> Chain {
    Chain { name, file, head, rule }
}

pub const BNF: Chain = chain("BNF", "chain.grammar", ["top -> n0\n", "n§ -> A n¶ B | C | D n½ E"]);
pub const LELWEL: Chain =
    chain("lelwel", "chain.llw", ["token A B C D E;\nstart top;\ntop: n0;\n", "n§: A n¶ B | C | D n½ E;"]);

#[rustfmt::skip]
pub const CHAINS: &[Chain] = &[
    BNF,
    chain("Markdown", "chain.md", ["# Chain\n", "Rule §:\n\n```bnf\nn§ -> a n¶ b | c | d n½ e\n```\n"]),
    chain("ABNF", "chain.abnf", ["", r#"n§ = "a" n¶ "b" / 1*"c" / "d" [n½] "e""#]),
    chain("W3C", "chain.ebnf", ["", "n§ ::= 'a' n¶ 'b' | 'c'+ | 'd' n½? 'e'"]),
    chain("ISO", "chain.ebnf", ["", r#"n§ = "a", n¶, "b" | "c", {"c"} | "d", [n½], "e";"#]),
    chain("Wirth", "chain.ebnf", ["", r#"n§ = "a" n¶ "b" | "c" { "c" } | "d" [ n½ ] "e" ."#]),
    chain("SQL", "chain.bnf", ["%notation sql\n", "<n §> ::= A <n ¶> B | C... | D [ <n ½> ] E"]),
    chain("specification", "chain.grammar", ["", "N§:\n    a N¶ b\n    c\n    d N½ opt e\n"]),
    chain("GBNF", "chain.gbnf", ["root ::= n0\n", r#"n§ ::= "a" n¶ "b" | "c"+ | "d" n½? "e""#]),
    chain("Yacc", "chain.y", ["%token A B C D E\n%%\n", "n§: A n¶ B { $$ = $2; } | C | D n½ E ;"]),
    chain("Lezer", "chain.grammar", ["@top Top { n0 }\n", r#"n§ { "a" n¶ "b" | "c"+ | "d" n½? "e" }"#]),
    chain("ANTLR", "Chain.g4", ["grammar Chain;\ntop : n0 EOF ;\n", "n§ : 'a' n¶ 'b' | 'c'+ | 'd' n½? 'e' ;"]),
    chain("SableCC", "chain.grammar", [
        "Package chain;\nTokens\n  a = 'a'; b = 'b'; c = 'c'; d = 'd'; e = 'e';\nProductions\n",
        "  n§ = {on} a n¶ b | {leaf} c+ | {back} d n½? e;",
    ]),
    chain("Beaver", "chain.grammar", ["%terminals A, B, C, D, E;\n%goal n0;\n", "n§ = A n¶ B | C+ | D n½? E;"]),
    chain("Grammatica", "chain.grammar", [
        "%header%\nGRAMMARTYPE = \"LL\"\n%tokens%\nA = \"a\"\nB = \"b\"\nC = \"c\"\nD = \"d\"\nE = \"e\"\n%productions%\n",
        r#"N§ = "a" N¶ "b" | "c" {"c"} | "d" [N½] "e" ;"#,
    ]),
];
