//! The start symbol of a file that names none.

use itertools::Itertools;

use crate::grammar::{Role, RuleId, Written};
use crate::graph::Graph;
use crate::spelling;

/// The first rule, unless the file is written bottom-up or in alphabetical order: then the rule that reaches the most.
pub fn guess(written: &Written) -> Option<RuleId> {
    const MOST_CANDIDATES: usize = 200;
    let first = written.rules.indices().next()?;
    let uses = written.uses().into_iter().map(|(user, used)| (user.raw(), used.raw())).collect_vec();
    let graph = Graph::new(written.rules.len(), &uses);
    let is_named = |rule: &usize| written.rules[*rule].role == Role::Named;
    let reach = |rule: RuleId| {
        let reached = graph.reached_from([rule.raw()]);
        (reached.iter().positions(|reached| *reached).filter(is_named).count(), reached[first.index()])
    };
    let own = reach(first).0;
    let all = (0..written.rules.len()).filter(is_named).count();
    if own == all {
        return Some(first);
    }
    // A start symbol is used only by rules that it leads to.
    let components = graph.components();
    let mut is_used = vec![false; written.rules.len()];
    for (user, used) in
        uses.iter().map(|&(user, used)| (components.of_node[user as usize], components.of_node[used as usize]))
    {
        is_used[used as usize] |= user != used;
    }
    let component = |rule: &RuleId| components.of_node[rule.index()] as usize;
    let tops = written.rules.indices().filter(|rule| !is_used[component(rule)] && is_named(&rule.index()));
    // Of rules that lead to each other, the top is the first if most of their uses point down the file, else the last.
    let mut downwards = vec![0; written.rules.len()];
    for &(user, used) in
        uses.iter().filter(|(user, used)| components.of_node[*user as usize] == components.of_node[*used as usize])
    {
        downwards[components.of_node[user as usize] as usize] += used.cmp(&user) as i32;
    }
    let place =
        |rule: &RuleId| if downwards[component(rule)] > 0 { rule.index() as i64 } else { -(rule.index() as i64) };
    let tops = tops.sorted_by_key(|rule| (!has_start_name(written, *rule), place(rule)));
    let tops = tops.unique_by(component).take(MOST_CANDIDATES);
    let tops = tops.filter(|rule| component(rule) != component(&first) && !is_misspelt(written, *rule));
    let tops = tops.sorted().map(|rule| (rule, reach(rule))).collect_vec();
    // The name of a rule makes up for less reach.
    let rank = |(rule, (size, _)): &&(RuleId, (usize, bool))| size * weight_of_name(written, *rule);
    let Some(&(best, (most, _))) = tops.iter().max_by_key(rank) else { return Some(first) };
    // A first rule that nothing uses is there to be the start, and other entry points may well be a little larger.
    let is_on_top = !is_used[component(&first)];
    let is_only_way_in = tops.iter().filter(|(_, (_, leads_to_first))| *leads_to_first).count() == 1;
    let is_clear = match (is_on_top, has_start_name(written, first)) {
        (true, true) => false,
        (true, false) => (most > 2 * own && 2 * most > all) || (most > own && has_start_name(written, best)),
        (false, is_named_so) => {
            most > own && ((is_only_way_in && !is_named_so) || 2 * most > 3 * own || has_start_name(written, best))
        }
    };
    Some(if is_clear { best } else { first })
}

fn has_start_name(written: &Written, rule: RuleId) -> bool {
    weight_of_name(written, rule) > 1
}

fn weight_of_name(written: &Written, rule: RuleId) -> usize {
    let name = written.rules[rule].name.trim_matches(['<', '>', '\'']).to_lowercase();
    let has_stem = ["program", "translation", "compilation", "source"].iter().any(|word| name.starts_with(word));
    match name.as_str() {
        "program" | "programa" | "programme" | "start" | "root" => 8,
        "s" | "goal" | "prog" | "file" | "grammar" | "syntax" => 2,
        _ if has_stem && !name.contains("char") => 2,
        _ => 1,
    }
}

/// A rule is also unused when its uses are spelt another way.
fn is_misspelt(written: &Written, rule: RuleId) -> bool {
    const MOST_TERMINALS: usize = 2000;
    let name = &written.rules[rule].name;
    let words = written.terminals.iter().map(|terminal| &*terminal.name).filter(|word| !word.starts_with(['\'', '"']));
    spelling::nearest(name, words.take(MOST_TERMINALS)).is_some_and(|word| spelling::is_slip(word, name))
}
