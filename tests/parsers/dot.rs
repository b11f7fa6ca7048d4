//! The DOT example. The counts are those of Graphviz's `gc -n -e`.

#[path = "../../examples/dot/count.rs"]
mod count;
#[path = "../../examples/dot/grammar.rs"]
mod grammar;

use crate::errors;
use crate::limits::on_small_stack;

fn counted(text: &str) -> Result<String, ll1::Errors> {
    Ok(count::count(&grammar::dot::file(text, &mut grammar::Kind::Undirected)?[0]).to_string())
}

#[test]
fn nodes_and_edges_are_counted() {
    let text = r#"DiGraph { NODE [a=<<b>x</b>>]; a:p:n -> {b c} -> "d" + "e"; de -> a }"#;
    assert_eq!(counted(text).unwrap(), "4 nodes, 5 edges");
    assert_eq!(counted("strict graph { a -- b; b -- a }").unwrap(), "2 nodes, 1 edges");
    assert_eq!(
        errors(counted("graph { a -> b }")),
        "1:11: the edges of a `graph` are written `--`"
    );
}

#[test]
fn nothing_overflows_a_small_stack() {
    on_small_stack(|| {
        let nested =
            |depth| counted(&format!("graph {{{}a{}}}", "a -- {".repeat(depth), "}".repeat(depth)));
        assert!(nested(250).is_ok() && nested(100_000).is_err());
        assert_eq!(
            counted(&format!("graph {{{}}}", "a -- b;".repeat(30_000))).unwrap(),
            "2 nodes, 30000 edges"
        );
    });
}
