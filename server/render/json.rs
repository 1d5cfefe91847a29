//! Trees as JSON. They are written by hand, since serde recurses and a tree can be as deep as its input is long.

use serde_json::value::RawValue;

use crate::grammar::{Grammar, Tree, Visit};

pub fn tree(grammar: &Grammar, tree: &Tree) -> Box<RawValue> {
    let mut json = String::new();
    for visit in tree.walk() {
        match visit {
            Visit::Enter(node) => {
                json += if json.ends_with('}') { ",{\"symbol\":" } else { "{\"symbol\":" };
                json += &serde_json::Value::from(&**grammar.name(tree[node].symbol)).to_string();
                json.extend(
                    tree[node]
                        .production
                        .map(|production| format!(",\"production\":{},\"children\":[", production.index())),
                );
            }
            Visit::Leave(node) => json += if tree[node].production.is_some() { "]}" } else { "}" },
        }
    }
    RawValue::from_string(json).expect("the tree is written as JSON")
}
