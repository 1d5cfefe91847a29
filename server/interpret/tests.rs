use expect_test::{Expect, expect};
use itertools::Itertools;
use proptest::prelude::*;

use super::generate::Generator;
use super::trace::Event;
use super::*;
use crate::document::run::{Failure, Runner};
use crate::render::parse::View;
use crate::testing::oracle::Oracle;
use crate::testing::{cases, random, snapshot};

const LALR: Method = Method::ShiftReduce(Algorithm::Lalr1);
const FACTORED: &str = "E -> T X\nX -> + E | ε\nT -> ( E ) | int Y\nY -> * T | ε";

fn shows(grammar: &str, method: Method, input: &str, views: &[View], expected: Expect) {
    let snapshot = snapshot(grammar);
    expected.assert_eq(&Runner::new(&snapshot).unwrap().tracing(true).run(method, input).unwrap().text(views));
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn each_parser_accepts_exactly_the_sentences(text in prop_oneof![random::grammar(), random::ebnf_grammar()]) {
        let snapshot = snapshot(&text);
        let analysis = snapshot.analysis();
        let language = Oracle::of(&analysis.top_down().grammar).sentences(3);
        let has_no_recursion = analysis.left_recursion().cycles.is_empty();
        let mut methods = vec![Method::General];
        methods.extend(has_no_recursion.then_some(Method::Descent));
        methods.extend((has_no_recursion && analysis.ll1_conflicts().is_empty()).then_some(Method::Predictive));
        methods.extend(Algorithm::ALL.into_iter().filter(|&kind| analysis.lr(kind).unwrap().table.conflicts.is_empty()).map(Method::ShiftReduce));
        let inputs = (0..=3).flat_map(|length| std::iter::repeat_n(["a", "b", "c"], length).multi_cartesian_product()).map(|words| words.join(" ")).collect_vec();
        let runner = Runner::new(&snapshot).unwrap().stopping_at_first_error();
        for (input, method) in inputs.iter().cartesian_product(methods) {
            let parsed = runner.run(method, input).unwrap();
            let words = input.split_whitespace().map(str::to_owned).collect_vec();
            prop_assert_eq!(parsed.is_accepted(), language.contains(&words), "{:?} on {}", method, input);
            prop_assert_eq!(parsed.is_accepted(), parsed.run.errors.is_empty());
            for tree in &parsed.run.trees {
                prop_assert_eq!(&tree.leaves().map(|leaf| parsed.run.grammar.name(leaf).replace('\'', "")).collect_vec(), &words);
            }
        }
    }

    #[test]
    fn generated_sentences_are_the_grammars_own(text in random::grammar(), seed in any::<u64>()) {
        let snapshot = snapshot(&text);
        let grammar = &snapshot.analysis().top_down().grammar;
        let generator = Generator::new(grammar, None);
        let spell = |sentence: &Vec<TerminalId>| sentence.iter().map(|&terminal| grammar.terminals[terminal].name.replace('\'', "")).collect_vec();
        let language = Oracle::of(grammar).sentences(5);
        let (shortest, ended) = generator.shortest(8, &mut snapshot.analysis().budget(1_000_000));
        prop_assert!(ended.is_ok());
        let lengths = language.iter().map(Vec::len).sorted().take(8).collect_vec();
        prop_assert_eq!(shortest.iter().map(Vec::len).take(lengths.len()).collect_vec(), lengths);
        let random = generator.random(5, &mut fastrand::Rng::with_seed(seed));
        prop_assert!(shortest.iter().chain([&random]).all(|sentence| sentence.len() > 5 || language.contains(&spell(sentence))));
    }
}

#[test]
fn the_textbooks_sets_and_ll1_row() {
    let snapshot = snapshot(FACTORED);
    let crate::analysis::TopDown { grammar, sets } = snapshot.analysis().top_down();
    let int = grammar.terminals.position(|terminal| &*terminal.name == "int").unwrap();
    let follow = sets
        .follow_of_terminal(grammar, int)
        .iter()
        .map(|terminal| crate::render::phrase::terminal(grammar, terminal))
        .sorted()
        .join(" ");
    assert_eq!(follow, "$ ) * +");
    let row = crate::analysis::ll1::row(grammar, sets, grammar.rules.position(|rule| &*rule.name == "Y").unwrap());
    let row = row.iter().map(|&(terminal, production)| {
        format!(
            "{}: {}",
            crate::render::phrase::terminal(grammar, terminal),
            crate::render::phrase::right_side(grammar, production)
        )
    });
    assert_eq!(row.sorted().collect_vec(), ["$: ε", "): ε", "*: * T", "+: ε"]);
}

#[test]
fn lr_makes_the_rightmost_derivation_in_reverse() {
    let snapshot = snapshot("E -> E + ( E ) | int");
    let parsed = Runner::new(&snapshot).unwrap().tracing(true).run(LALR, "int + ( int ) + ( int )").unwrap();
    let events = || parsed.run.trace.steps.iter().map(|step| &step.event);
    assert_eq!(events().filter(|event| matches!(event, Event::Shift(_))).count(), 9);
    let reductions = events()
        .filter_map(|event| if let Event::Reduce(production) = event { Some(production.index()) } else { None });
    assert_eq!(reductions.collect_vec(), [1, 1, 0, 1, 0]);
    expect![[r#"
        Accepted.

        Trace

        Stack                  Input                      Action
        ─────────────────────  ─────────────────────────  ────────────────────
        0                      int + ( int ) + ( int ) $  shift 1
        0 int 1                + ( int ) + ( int ) $      reduce E → int
        0 E 2                  + ( int ) + ( int ) $      shift 3
        0 E 2 + 3              ( int ) + ( int ) $        shift 4
        0 E 2 + 3 ( 4          int ) + ( int ) $          shift 1
        0 E 2 + 3 ( 4 int 1    ) + ( int ) $              reduce E → int
        0 E 2 + 3 ( 4 E 5      ) + ( int ) $              shift 6
        0 E 2 + 3 ( 4 E 5 ) 6  + ( int ) $                reduce E → E + ( E )
        0 E 2                  + ( int ) $                shift 3
        0 E 2 + 3              ( int ) $                  shift 4
        0 E 2 + 3 ( 4          int ) $                    shift 1
        0 E 2 + 3 ( 4 int 1    ) $                        reduce E → int
        0 E 2 + 3 ( 4 E 5      ) $                        shift 6
        0 E 2 + 3 ( 4 E 5 ) 6  $                          reduce E → E + ( E )
        0 E 2                  $                          accept

        Rightmost derivation

          E
        ⇒ E + ( E )
        ⇒ E + ( int )
        ⇒ E + ( E ) + ( int )
        ⇒ E + ( int ) + ( int )
        ⇒ int + ( int ) + ( int )
    "#]]
    .assert_eq(&parsed.text(&[View::Trace, View::Rightmost]));
}

#[test]
fn an_ambiguous_input_has_two_trees() {
    shows(
        "E -> E + E | E * E | ( E ) | id",
        Method::General,
        "id * id + id",
        &[View::Tree],
        expect![[r#"
            Accepted, but the input is ambiguous: it has at least two trees.

            Parse tree 1

                     E
                ┌────┴─┬───┐
                E      +   E
             ┌──┼───┐      │
             E  *   E     id
             │      │
            id     id

            Parse tree 2

                  E
             ┌──┬─┴────┐
             E  *      E
             │      ┌──┼───┐
            id      E  +   E
                    │      │
                   id     id
        "#]],
    );
}

#[test]
fn a_cyclic_grammar_is_parsed() {
    shows(
        "S -> S | A a\nA -> A A | ε",
        Method::General,
        "a",
        &[View::Leftmost],
        expect![[r#"
            Accepted, but the input is ambiguous: it has at least two trees.

            Leftmost derivation 1

              S
            ⇒ A a
            ⇒ a

            Leftmost derivation 2

              S
            ⇒ S
            ⇒ A a
            ⇒ a
        "#]],
    );
}

#[test]
fn the_predictive_trace_and_panic_mode() {
    shows(
        FACTORED,
        Method::Predictive,
        "int * int",
        &[View::Trace, View::Ast],
        expect![[r#"
        Accepted.

        Trace

        Stack      Input        Action
        ─────────  ───────────  ─────────
        E $        int * int $  E → T X
        T X $      int * int $  T → int Y
        int Y X $  int * int $  match int
        Y X $      * int $      Y → * T
        * T X $    * int $      match *
        T X $      int $        T → int Y
        int Y X $  int $        match int
        Y X $      $            Y → ε
        X $        $            X → ε
        $          $            accept

        Abstract tree

            T
         ┌──┴──┐
        int    Y
             ┌─┴─┐
             *  int
    "#]],
    );
    shows(
        FACTORED,
        Method::Predictive,
        "( int + * int ) + int int",
        &[],
        expect![[r#"
        Rejected.
        1:9: unexpected `*`; expected `(` or `int`
          went on in panic mode, skipping 1 token
        1:23: unexpected `int`; expected `+`, `*` or the end of input
          went on in panic mode, skipping 1 token
    "#]],
    );
}

#[test]
fn descent_backs_out_of_a_rule_that_had_succeeded() {
    shows(
        "S -> A b\nA -> a | a a",
        Method::Descent,
        "a a b",
        &[View::Trace],
        expect![[r#"
        Accepted.

        Trace

        To match  Input    Action
        ────────  ───────  ─────────────────
        S $       a a b $  try S → A b
        A b $     a a b $  try A → a
        a b $     a a b $  match a
        b $       a b $    mismatch, retreat
        A b $     a a b $  try A → a a
        a a b $   a a b $  match a
        a b $     a b $    match a
        b $       b $      match b
        $         $        accept
    "#]],
    );
}

#[test]
fn descent_refuses_left_recursion_and_has_a_step_limit() {
    let refusal =
        |grammar: &str, input: &str| match Runner::new(&snapshot(grammar)).unwrap().run(Method::Descent, input) {
            Err(Failure::Refused(reason)) => reason,
            _ => String::new(),
        };
    assert!(refusal("S -> A x\nA -> S y | z", "z x").starts_with("`S` is left-recursive"));
    assert!(refusal("S -> a S | a S b | a S c | ε", &("a ".repeat(40) + "d")).contains("limit of"));
}

#[test]
fn repairs_find_later_errors_too() {
    let json = include_str!("../../grammars/json.grammar");
    let input = "{\"a\": [1 2, 3, 4, 5],\n \"b\": true, \"c\": null, \"d\": @ 1, \"e\": [[0]";
    shows(
        json,
        Method::General,
        input,
        &[],
        expect![[r#"
        Rejected.
        1:10: unexpected `2`; expected `','` or `']'`
          fewest edits: insert `','` before `2` (token 6)
        2:29: no terminal matches `@`; expected `STRING`, `NUMBER`, `'true'`, `'false'`, `'null'`, `'{'` or `'['`
          fewest edits: delete `@` (token 25)
        2:43: the input ends too early; expected `','` or `']'`
          fewest edits: insert `']'` at the end, insert `'}'` at the end
    "#]],
    );
    let [general, lr] = [Method::General, LALR]
        .map(|method| Runner::new(&snapshot(json)).unwrap().run(method, input).unwrap().text(&[]));
    assert_eq!(general, lr);
    // The fewest edits lie before the place where the error shows.
    shows(
        "S -> a x x y y y y y | x x z z z z z",
        Method::General,
        "a x x z z z z z",
        &[],
        expect![[r#"
        Rejected.
        1:7: unexpected `z`; expected `y`
          fewest edits: delete `a` (token 1)
    "#]],
    );
}

#[test]
fn error_productions_take_over() {
    shows(
        include_str!("../../grammars/calculator.y"),
        LALR,
        "print NUMBER + ; print NUMBER ; print ( ( ) NUMBER ;",
        &[],
        expect![[r#"
        Rejected.
        The grammar has 1 LALR(1) conflict. There this parser shifts, or reduces by the earlier production, so it may reject a sentence of the grammar.
        1:16: unexpected `;`; expected `NUMBER` or `'('`
          went on by an `error` production
        1:43: unexpected `)`; expected `NUMBER` or `'('`
          went on by an `error` production, skipping 2 tokens
    "#]],
    );
}

#[test]
fn text_is_split_by_longest_match_and_precedence_is_obeyed() {
    shows(
        include_str!("../../grammars/operators.grammar"),
        LALR,
        "1-22*(3+4)",
        &[View::Ast],
        expect![[r#"
        Accepted.

        Abstract tree

                   expr
          ┌─────┬────┴──────────┐
        NUM 1  '-'            expr
                       ┌─────┬──┴────────┐
                    NUM 22  '*'        expr
                                   ┌─────┼─────┐
                                 NUM 3  '+'  NUM 4
    "#]],
    );
    let snapshot = snapshot("%token ID /[a-z]+/\nS -> ('if' | ID | '<' | '<=')*");
    let runner = Runner::new(&snapshot).unwrap();
    let names = |input: &str| {
        runner
            .lexicon
            .tokens(input)
            .iter()
            .map(|token| token.terminal.map_or("?", |terminal| &snapshot.written().terminals[terminal].name))
            .join(" ")
    };
    assert_eq!(names("if iffy<=<ID 12"), "'if' ID '<=' '<' ID ?");
}

#[test]
fn steps_grow_linearly_on_a_right_recursive_list() {
    let snapshot = snapshot("list -> item rest\nrest -> , item rest | ε");
    let input = format!("item{}", " , item".repeat(20_000));
    let tokens = Runner::new(&snapshot).unwrap().lexicon.tokens(&input);
    let request = Request { tokens: &tokens, with_trace: false, recover: false, error_token: None };
    let run =
        earley::parse(snapshot.analysis().bottom_up(), &request, &mut snapshot.analysis().budget(10 * tokens.len()));
    assert_eq!(run.unwrap().trees.len(), 1);
}

#[test]
fn items_keep_their_origins_after_a_repair() {
    let snapshot = snapshot("S -> print E ;\nE -> n | E + n");
    let parsed = Runner::new(&snapshot).unwrap().tracing(true).run(Method::General, "print n +").unwrap();
    assert!(parsed.text(&[View::Trace]).contains("S → print E ; •  @0"), "{}", parsed.text(&[View::Trace]));
}

#[test]
fn a_trace_has_the_steps_between_two_repairs() {
    shows(
        "S -> a b c d",
        LALR,
        "b d",
        &[View::Trace],
        expect![[r#"
        Rejected.
        1:1: unexpected `b`; expected `a`
          fewest edits: insert `a` before `b` (token 1), insert `c` before `d` (token 2)

        Trace

        Stack              Input  Action
        ─────────────────  ─────  ──────────────────
        0                  b d $  error
        0                  b d $  insert a
        0                  b d $  shift 1
        0 a 1              b d $  shift 3
        0 a 1 b 3          d $    insert c
        0 a 1 b 3          d $    shift 4
        0 a 1 b 3 c 4      d $    shift 5
        0 a 1 b 3 c 4 d 5  $      reduce S → a b c d
        0 S 2              $      end, after errors
    "#]],
    );
}

#[test]
fn a_written_dollar_is_not_shown_like_the_end_of_input() {
    shows(
        "S -> x $",
        LALR,
        "x $",
        &[View::Trace],
        expect![[r#"
        Accepted.

        Trace

        Stack      Input     Action
        ─────────  ────────  ──────────────
        0          x $ $end  shift 1
        0 x 1      $ $end    shift 3
        0 x 1 $ 3  $end      reduce S → x $
        0 S 2      $end      accept
    "#]],
    );
}

#[test]
fn epsilon_is_the_empty_input() {
    shows(
        "S -> a S | ε",
        Method::General,
        "ε",
        &[],
        expect![[r#"
        Accepted.
    "#]],
    );
}

#[test]
fn lezer_text_is_read_as_its_tokenizer_reads_it() {
    let snapshot = snapshot(
        r#"@top T { item+ }
        item { @specialize<Name, "let"> Name | Name "/" Name | Regex | Text }
        @skip { space | Remark }
        @skip {} { Remark { "(*" inner* close } Text { "'" Name "'" } }
        @local tokens { close { "*)" } @else inner }
        @tokens { Name { $[a-z]+ } Regex { "/" $[a-z]+ "/" } space { " "+ } }"#,
    );
    let runner = Runner::new(&snapshot).unwrap();
    let accepts = |text| runner.run(Method::General, text).unwrap().is_accepted();
    assert_eq!(
        ["let a (* / *) letter/b /c/ 'd' ", "let let", "' d'", "a/b (* open"].map(accepts),
        [true, false, false, false]
    );
}
