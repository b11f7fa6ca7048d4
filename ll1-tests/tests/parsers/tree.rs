//! The lossless syntax tree.

use sums::tree::Kind;

ll1::grammar! {
    mod sums;
    skip " +";
    token NUM = "[0-9]+";
    pub sum = sum "+" atom => { unreachable!("a tree runs no actions") } | atom;
    atom = NUM | "(" sum ")";
}

#[test]
fn the_tree_is_of_the_rules_as_written() {
    let expected = r#"Sum@0..7
  Skipped@0..1 " "
  Sum@1..2
    Atom@1..2
      Num@1..2 "1"
  Skipped@2..3 " "
  Plus@3..4 "+"
  Skipped@4..5 " "
  Atom@5..6
    Num@5..6 "2"
  Skipped@6..7 " "
"#;
    assert_eq!(sums::tree::sum(" 1 + 2 ").to_string(), expected);
}

#[test]
fn damage_becomes_error_nodes() {
    let tree = sums::tree::sum("(1 + ? 2 + 3 + 4");
    let damage =
        tree.root().leaves().filter(|leaf| leaf.kind() == Kind::Error).map(ll1::Node::text);
    assert_eq!((damage.collect::<Vec<_>>(), tree.errors().len()), (vec!["?", ""], 2));
}

#[test]
fn a_deep_tree_is_built_walked_and_dropped_without_recursion() {
    let text = "1+".repeat(100_000) + "1";
    assert_eq!(sums::tree::sum(&text).root().walk().map(|(depth, _)| depth).max(), Some(100_002));
}

#[test]
fn kinds_keep_letters_beyond_ascii() {
    use sizes::tree::Kind;
    ll1::grammar! {
        mod sizes;
        pub größe = "über_maß" "²";
    }
    let kinds: Vec<_> =
        sizes::tree::größe("über_maß²").root().walk().map(|(_, node)| node.kind()).collect();
    assert_eq!(kinds, [Kind::Größe, Kind::ÜberMaß, Kind::Ub2]);
    assert!(matches!(kinds[0], Kind::GrUf6UdfE));
}
