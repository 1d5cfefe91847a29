//! How files are read. Each expectation is the grammar in one standard spelling, from its start symbol on.

use itertools::Itertools;

use crate::finding::Code;
use crate::testing::{all_findings, snapshot};

#[track_caller]
fn reads(text: &str, expected: &str) {
    let snapshot = snapshot(text);
    let written = snapshot.written();
    let rules =
        written.rules.iter_enumerated().sorted_by_key(|(rule, _)| !written.starts.contains(rule)).map(|(_, rule)| {
            format!(
                "{} = {}",
                rule.name,
                rule.alternatives.iter().map(|alternative| written.spell(&alternative.elements)).join(" ¦ ")
            )
        });
    assert_eq!(rules.collect_vec().join(" § "), expected);
    assert_eq!(snapshot.parse.errors, []);
}

#[test]
fn arrows() {
    reads("sum :== term '+' sum | term", "sum = term '+' sum ¦ term");
    reads("<a> <= <a> 'x' | 'y'", "<a> = <a> 'x' ¦ 'y'");

    reads("sum <- term '+' sum\n    | term", "sum = term '+' sum ¦ term");
    reads("A~bA|c", "A = b A ¦ c");

    for arrow in ["->", "-->", "::=", ":=", ":", "=", ">", "→", "=>", "\u{f0ae}"] {
        reads(&format!("list {arrow} item list | end\nitem{arrow}word"), "list = item list ¦ end § item = word");
    }
    reads("op->>=\nop->->", "op = >= ¦ ->");
    reads("S -> A b\nA → a", "S = A b § A = a");
    let half =
        |name: &str, arrow: &str| (0..7).map(|at| format!("{name}{at} {arrow} (\"x\" | b{at})* \";\" ;\n")).join("");
    assert_eq!(snapshot(&(half("a", "->") + &half("b", "→"))).written().rules.len(), 14);
    reads("list\n  : item list\n  | item\n  ;", "list = item list ¦ item");
    reads("1. S -> a T\n(2) T -> b", "S = a T § T = b");
    reads("#sum = sum '+' one | one\n#one = '1'", "sum = sum '+' one ¦ one § one = '1'");
}

#[test]
fn rule_ends() {
    reads("a: b 'x'; b: 'y' | 'z';", "a = b 'x' § b = 'y' ¦ 'z'");
    reads("a = b \"x\".\nb = \"y\".", "a = b \"x\" § b = \"y\"");
    reads("stmt -> id = expr ;\nexpr -> id\nexpr -> num", "stmt = id = expr ; § expr = id ¦ num");
    reads("stmt : go id ;\n     | ;\n     ;\nid : name\n   ;", "stmt = go id ; ¦ ; § id = name");
    reads("<a> ::= <b> x\n<b> y\n<b> ::= z", "<a> = <b> x <b> y § <b> = z");
}

#[test]
fn slips_that_cost_no_symbol() {
    reads("a ::= b 'x'\nb ::= 'y' | c ;\nc ::= 'z' 'w'\n  | 'v'", "a = b 'x' § b = 'y' ¦ c § c = 'z' 'w' ¦ 'v'");
    reads("### a -> b x\n### b -> y | z", "a = b x § b = y ¦ z");
    reads(
        "stmt -> Token::If expr stmt | Token::Pass\nexpr -> Token::Id",
        "stmt = Token::If expr stmt ¦ Token::Pass § expr = Token::Id",
    );
}

#[test]
fn alternatives() {
    reads("<a>→<a>x│y\n   ｜z", "<a> = <a> x ¦ y ¦ z");

    reads("s = a | d ;\na =\n| 'b'\n| 'c'\n;\nd =\n| 'e'\n| 'f'\n;", "s = a ¦ d § a = 'b' ¦ 'c' § d = 'e' ¦ 'f'");
    reads("a = (\n  | 'b'\n  | d\n)\nd = (\n  | 'e'\n  | 'f'\n)", "a = ('b' | d) § d = ('e' | 'f')");
    reads("s -> a | b\na ->\n  | a x\nb ->\n  | b y", "s = a ¦ b § a = ε ¦ a x § b = ε ¦ b y");
    reads("e:\n  e '+' t\n  t\n  ;\nt:\n  L (L|D)*\n  D\n  ;", "e = e '+' t ¦ t § t = L (L | D)* ¦ D");

    reads("S -> a |\n     b |\n     c", "S = a ¦ b ¦ c");
    reads("S -> a T\nT -> b\nS -> c", "S = a T ¦ c § T = b");
    reads("list:\n    item\n    item list\n\nitem:\n    'a'\n    'b'", "list = item ¦ item list § item = 'a' ¦ 'b'");
    reads("E->TX/T\nX->+T/i\nT->i/n", "E = T X ¦ T § X = + T ¦ i § T = i ¦ n");
    reads("cond -> cond || test\ncond -> test", "cond = cond || test ¦ test");
    reads("a ::=\n  | b x\n  | y\nb ::=\n  | p\n  | q", "a = b x ¦ y § b = p ¦ q");
    reads("stmt = skip |\n  name = value", "stmt = skip ¦ name = value");
}

#[test]
fn the_empty_string() {
    reads("id ::= first (s | e | q) ';'", "id = first (s | e | q) ';'");
    reads("D -> b D | d | e", "D = b D ¦ d ¦ e");

    reads("<s> ::= 'a' <s> | E", "<s> = 'a' <s> ¦ ε");
    reads("list -> list item | null", "list = list item ¦ ε");
    reads("value -> value + value | id | null", "value = value + value ¦ id ¦ null");
    reads("S -> a b | E", "S = a b ¦ E");

    for empty in [
        "",
        "ε",
        "ϵ",
        "𝜀",
        "λ",
        "epsilon",
        "EPS",
        "lambda",
        "empty",
        "<empty>",
        "%empty",
        "\\epsilon",
        "''",
        "\"\"",
        "/* none */",
        "#",
        "$",
        "~",
        "!",
        "e",
    ] {
        reads(&format!("list -> item list | {empty}\nitem -> word"), "list = item list ¦ ε § item = word");
    }
    reads("S -> a S | ε\nS -> e", "S = a S ¦ ε ¦ e");
    reads("letter -> c | d | e", "letter = c ¦ d ¦ e");
    reads("S -> op S | $\nop -> + | - | !", "S = op S ¦ ε § op = + ¦ - ¦ !");
    reads("S -> T $\nT -> a | $", "S = T $ § T = a ¦ $");
    reads("term -> lambda x . term | lambda", "term = lambda x . term ¦ lambda");
    reads("S -> empty | a\nempty -> b", "S = empty ¦ a § empty = b");
    reads("S -> a S | eps\n# terminals\na\neps", "S = a S ¦ ε");
    reads("S>Ae\nA>dS|e", "S = A e § A = d S ¦ e");
    reads("test -> x != test | !", "test = x != test ¦ ε");
}

#[test]
fn names_and_terminals() {
    reads(
        "<stmt list> ::= <if-stmt>; | <stmt  list> x\n<if-stmt> ::= if",
        "<stmt list> = <if-stmt> ; ¦ <stmt list> x § <if-stmt> = if",
    );
    reads("предложение -> 名词 E'\nE' -> a-b E''\nE'' -> x", "предложение = 名词 E' § E' = a-b E'' § E'' = x");
    reads("S -> ‘(‘ S “)” | '\\'' | '\\' | '''", "S = ‘(‘ S “)” ¦ '\\'' ¦ '\\' ¦ '\\''");
    reads("S -> '+' \"+\" <T>\nT -> x", "S = '+' '+' T § T = x");
    reads("S -> a <= b := c | a < b | a > b", "S = a <= b := c ¦ a < b ¦ a > b");
    reads("E->E'+'T|T\nT->'x'", "E = E '+' T ¦ T § T = 'x'");
}

#[test]
fn operators_or_terminals() {
    reads("<block> ::= { {<stmt>}* }\n<stmt> ::= x [ {<e>}? ] = y", "<block> = { <stmt>* } § <stmt> = x [ <e>? ] = y");
    reads("s ::= [\"'] 'c'", "s = [\"'] 'c'");

    reads("R := R *\nR := R ?\nR := a", "R = R * ¦ R ? ¦ a");
    reads("call -> ID args\nID -> /[a-z]+/", "call = ID args § ID = /[a-z]+/");

    let groups = |text: &str| snapshot(text).written().groups();
    assert_eq!(groups("F -> ( E ) | id\nE -> E * F | { E } | id [ E ]"), 0);
    assert_eq!(groups("S -> ( | ) | * S"), 0);
    reads("S -> 'a'? ('b' | 'c')+ ['d'] {'e'}", "S = 'a'? ('b' | 'c')+ 'd'? 'e'*");
    reads("a = 'x', b, { ',', b } ; b = ? any letter ? ;", "a = 'x' b (',' b)* § b = ? any letter ?");
    reads("args -> expr (COMMA expr)*\nexpr -> [MINUS] NUM", "args = expr (COMMA expr)* § expr = MINUS? NUM");
    reads("sum -> term { + term }\nterm -> [ - ] num", "sum = term (+ term)* § term = -? num");
    assert_eq!(groups("E -> T (+ T)*\nT -> ( E ) | T * id"), 1);
    reads("id -> [a-z] [a-z0-9_]*", "id = [a-z] [a-z0-9_]*");
}

#[test]
fn iso_and_its_neighbours() {
    reads(
        "syntax rule\n  = meta name, '=';\nmeta name\n  = 'a', ? .+ ?;",
        "syntax rule = meta name '=' § meta name = 'a' ? .+ ?",
    );

    reads(
        "colour = \"red\" | own colour;\nown colour = '#', 3 * hex digit;\nhex digit = '0';",
        "colour = \"red\" ¦ own colour § own colour = '#' 3 * hex digit § hex digit = '0'",
    );
    let counted = snapshot("time = 2 * 'd', ':', 2 * 'd';");
    assert_eq!(counted.analysis().bottom_up().grammar.rhs(0.into()).len(), 5);
    reads("E -> T [(+|-) E]\nT -> id", "E = T ((+ | -) E)? § T = id");
    reads(
        "a ::= 'if' b -- a remark, perhaps?\nb ::= r\"\\d+\" | 0.25 | b || b",
        "a = 'if' b § b = r\"\\d+\" ¦ 0.25 ¦ b || b",
    );
    reads("factor: INT\n      : LPAREN factor RPAREN", "factor = INT ¦ LPAREN factor RPAREN");
}

#[test]
fn brackets_round_ranges_can_be_a_class() {
    reads("n := [0..9]+", "n = 0..9+");
    reads("id = ['a'-'z' '_'] ['0'..'9']", "id = ('a'-'z' | '_') '0'..'9'?");
    reads(r"han = '\u4e00'..'\u9fff'", r"han = '\u4e00'..'\u9fff'");
}

#[test]
fn ranges_are_cut_where_they_meet_other_terminals() {
    let snapshot = snapshot("S -> 'a'..'z' | 'x' | '0' ... '9'");
    let names: Vec<&str> = snapshot.written().terminals.iter().map(|terminal| &*terminal.name).collect();
    assert_eq!(names, ["$end", "'x'", "'a'..'w'", "'y'..'z'", "'0'..'9'"]);
    assert_eq!(snapshot.analysis().ll1_conflicts().len(), 1);
}

#[test]
fn compact_rules() {
    reads("S -> IF E S ELSE S\nE -> L\nL -> FALSE", "S = IF E S ELSE S § E = L § L = FALSE");

    reads("S->aSb|ab|ε", "S = a S b ¦ a b ¦ ε");
    reads("E->E+T|E-T|T\nT->(E)|id|num", "E = E + T ¦ E - T ¦ T § T = ( E ) ¦ id ¦ num");
    reads("E -> TE'\nE' -> +TE' | ε\nT -> id", "E = T E' § E' = + T E' ¦ ε § T = id");
    reads("𝑆 → 0𝐴1|𝐴𝐴\n𝐴 → 𝜀", "𝑆 = 0 𝐴 1 ¦ 𝐴 𝐴 § 𝐴 = ε");
    reads("S -> IF E THEN S ELSE S | SKIP\nE -> TRUE", "S = IF E THEN S ELSE S ¦ SKIP § E = TRUE");
    reads("S->SS+|SS*|a", "S = S S + ¦ S S * ¦ a");
}

#[test]
fn comments() {
    reads(
        "s: NAME e; # eg., a := 3\ne: e op e | NUM;\nop: ADD | SUB;",
        "s = NAME e § e = e op e ¦ NUM § op = ADD ¦ SUB",
    );
    reads("<t> ::= '.' <t>   ; an application\n  | 'x' ; a variable", "<t> = '.' <t> ¦ 'x'");

    reads("// one\n/* two\nX -> y */\n# three\n(* four *)\nS -> a /* five */ b // six\n   | c # seven", "S = a b ¦ c");
    reads("op -> / | // | %", "op = / ¦ // ¦ %");
    reads("G -> # E #\nE -> i", "G = # E # § E = i");
}

#[test]
fn headers_and_the_start_symbol() {
    reads("P = {\n  S -> a B,\n  B -> b,\n  B -> c\n}", "S = a B § B = b ¦ c");

    reads("expr -> atom + atom\natrom -> ( expr )", "expr = atom + atom § atrom = ( expr )");

    reads("My grammar\nA B\nB\nA -> a\nB -> A b", "B = A b § A = a");
    reads("Start = B\nTerminals = { a b }\nA -> a B\nB -> A b | b", "B = A b ¦ b § A = a B");
    reads("Terminals: a b\nStart: T\nRules:\nS: a T\nT: b S | b", "T = b S ¦ b § S = a T");
    reads("item -> a\nlist -> item list | item", "list = item list ¦ item § item = a");
    reads("item -> a\none -> item\nother -> item", "other = item § item = a § one = item");
    reads("%start B\nA -> a B\nB -> A | b", "B = A ¦ b § A = a B");
    let hints =
        all_findings(&snapshot("A title\nover two lines\n\nS -> a")).iter().map(|finding| finding.code()).collect_vec();
    assert_eq!(hints, [Code::SkippedText]);
}

#[test]
fn a_file_written_bottom_up_starts_at_the_rule_that_reaches_the_most() {
    reads(
        "atom -> id\nspare -> atom\nterm -> atom * atom\nsum -> term + term",
        "sum = term + term § atom = id § spare = atom § term = atom * atom",
    );
}

#[test]
fn home_made_notations() {
    reads(
        "order ::= dish extra\ndish ::= 'soup' | 'stew'\nextra = 'with' dish",
        "order = dish extra § dish = 'soup' ¦ 'stew' § extra = 'with' dish",
    );
    reads("<a> ::= <b> | <b> <a>\n\n<b> :== 'bus' | 'rail'", "<a> = <b> ¦ <b> <a> § <b> = 'bus' ¦ 'rail'");
    reads("<a>\n  <b> <b>?\n\n<b>\n  'hello'\n  'hi'\n", "<a> = <b> <b>? § <b> = 'hello' ¦ 'hi'");
    reads("row ::= 'A' | 'B' | ... | 'K'", "row = 'A' ¦ 'B'..'K'");
    reads("List ::= pear List { Node::cons($0, $1) }\n  | epsilon { Node::nil() }", "List = pear List ¦ ε");
    reads("<a> -> <b> x (tested)\n<b> -> , <a> | empty (tested)", "<a> = <b> x § <b> = , <a> ¦ ε");
    reads("mail -> 'to' WORD(recipient) 'from' WORD(sender)", "mail = 'to' WORD 'from' WORD");
    reads(
        "text -> '\"' inner '\"'\ninner -> any character except a quote",
        "text = '\"' inner '\"' § inner = any character except a quote",
    );
    reads("<trem> ::= carro <trem> | <vazio>", "<trem> = carro <trem> ¦ ε");
    reads("sum = term *(('+' / '-') term)\nterm = 'x' / 'y'", "sum = term (('+' | '-') term)* § term = 'x' ¦ 'y'");
    reads("1. sum -> sum + term\n2.      | term\n3. term -> id", "sum = sum + term ¦ term § term = id");
    reads("sum -> sum + term  (1)\nsum -> term  (2)\nterm -> id  (3)", "sum = sum + term ¦ term § term = id");
    reads(
        "\\begin{align}\nE &\\to E + T \\mid T \\\\\nT &\\to \\texttt{id} \\mid \\epsilon\n\\end{align}",
        "E = E + T ¦ T § T = id ¦ ε",
    );
    reads("L+ → W L*\nL* → ε | ',' W L*\nW  → 'yes' | 'no'", "L+ = W L* § L* = ε ¦ ',' W L* § W = 'yes' ¦ 'no'");
    reads("deck := card { card } =:\ncard := 'ace'\n  | 'king'\n  =:", "deck = card card* § card = 'ace' ¦ 'king'");
}

#[test]
fn signs_that_look_like_notation_can_be_terminals() {
    reads("expr -> ( expr ) | formal_param\nformal_param -> id", "expr = ( expr ) ¦ formal_param § formal_param = id");
    reads(
        "term -> term / atom\nterm -> term // atom\nterm -> atom\natom -> id",
        "term = term / atom ¦ term // atom ¦ atom § atom = id",
    );
    reads(
        "any -> all rest\nany -> all\nrest -> | all rest\nrest -> | all\nall -> id",
        "any = all rest ¦ all § rest = | all rest ¦ | all § all = id",
    );
    reads("Top: +\n  | Top ; Top\n  ;", "Top = + ¦ Top ; Top");
    reads(
        "S -> N V\nN -> cat | dog | bat | ant | bee | hen | yak\nV -> ate | had",
        "S = N V § N = cat ¦ dog ¦ bat ¦ ant ¦ bee ¦ hen ¦ yak § V = ate ¦ had",
    );
    reads("a :: 'x' b c\nb :: 'y' b | 'E'\nc :: 'E' | ',' a c", "a = 'x' b c § b = 'y' b ¦ ε § c = ε ¦ ',' a c");
}

#[test]
fn notation_overrides() {
    reads("%notation empty=none\nS -> a S | e", "S = a S ¦ e");
    reads("%notation empty=nil\nS -> a S | nil", "S = a S ¦ ε");
    reads("%notation spaced\nS -> aSb | c", "S = aSb ¦ c");
    reads("%notation compact\nS -> ab | ba", "S = a b ¦ b a");
    reads("%notation ebnf\nS -> [ a ] b", "S = a? b");
    reads("%notation end=none\nS -> a ;", "S = a ;");
    assert_eq!(snapshot("%notation plain\nS -> ( S ) | 'a'").written().groups(), 0);
}

#[test]
fn other_formats_are_declined_once() {
    for text in [
        "{\n  \"rules\": {\"S\": [\"a\"]}\n}",
        "Arithmetic {\n  Exp = Exp \"+\" Num -- plus\n      | Num\n  Num = digit+\n}",
        "(rule $Root ($Name) (IdentityFn))\n(rule $Name (x))",
        "Sum <- Product ('+' Product)*\nProduct <- [0-9]+",
        "<?xml version=\"1.0\"?>\n<grammar/>",
        "name: demo\nversion: 1\nauthor: nobody\nlicence: MIT\nprivate: true\n",
        "PROG\tDEC\tPROG\nDEC\tkey\tid\nDEC\t=\tid\nEXP\tid\nEXP\tnum\nEXP\t(\tEXP\t)\nOP\t+\nOP\t-\nOP\t*\nOP\t/\nOP\t%\nOP\tand\nOP\tor\n",
    ] {
        assert_eq!(
            all_findings(&snapshot(text)).iter().map(|finding| finding.code()).collect_vec(),
            [Code::UnknownFormat],
            "{text}"
        );
    }
    for text in ["", "// soon", "Sum", "Sum -", "Sum ->", "<sum", "%left '+'"] {
        assert!(all_findings(&snapshot(text)).iter().all(|finding| finding.code() != Code::UnknownFormat), "{text}");
    }
}

#[test]
fn yacc_symbols() {
    reads("%%\ns: 'A' '\\101' '\\x41' \"A\" \"\\101\"", "s = 'A' 'A' 'A' \"A\" \"\\101\"");
    reads("%left \"+\"\n%token PLUS 43 \"+\", NUM\n%%\ns: PLUS \"+\" NUM", "s = PLUS PLUS NUM");
    reads("%%\na.b-c[x]: 'x'[y] d; | ;;\n%token T;\nd /* c */ : T", "a.b-c = 'x' d ¦ ε § d = T");
    reads("%%\ns: { a(); } 'x' { b(); } { c(); } %prec 'x'", "s = $@1 'x' $@2 § $@1 = ε § $@2 = ε");
    reads("%term A\n%binary B\n%pure_parser\n%name-prefix=\"%%\"\n%token END 0\n%%\ns: A B END", "s = A B $end");
}

#[test]
fn lezer_rules_are_made_on_demand() {
    reads(
        "@top T { pair<a> pair<a> pair<\"b\"> }\npair<x> { x x }\na { A { \"a\" } }\nunused { nothing }",
        "T = pair<a> pair<a> pair<\"b\"> § pair<a> = a a § pair<\"b\"> = \"b\" \"b\" § a = A § A = \"a\"",
    );
    reads(
        "@top T { apply<twice> }\napply<f> { f<\"x\"> }\ntwice<x> { x x }",
        "T = apply<twice> § apply<twice> = twice<\"x\"> § twice<\"x\"> = \"x\" \"x\"",
    );
}
