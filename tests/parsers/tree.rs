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

#[test]
fn a_node_knows_its_neighbours() {
    for text in ["", " 1 + (2+ 3) ", "((1 + ? 2", "1 2 + + )"] {
        let tree = sums::tree::sum(text);
        let root = tree.root();
        assert_eq!([root.parent(), root.next_sibling(), root.previous_sibling()], [None; 3]);
        for (_, node) in root.walk() {
            let children: Vec<_> = node.children().collect();
            for (index, child) in children.iter().enumerate() {
                assert_eq!(child.parent(), Some(node));
                assert_eq!(child.next_sibling().as_ref(), children.get(index + 1));
                assert_eq!(child.previous_sibling().as_ref(), children.get(index.wrapping_sub(1)));
            }
            for offset in 0..=text.len() + 1 {
                let leaf = node.leaves().find(|leaf| leaf.span().range().contains(&offset));
                assert_eq!(node.leaf_at(offset), leaf, "{text:?} at {offset}");
            }
        }
    }
}

#[test]
fn no_step_walks_from_the_root() {
    let text = "1+".repeat(200_000) + "1";
    let tree = sums::tree::sum(&text);
    let ancestors = std::iter::successors(tree.root().leaf_at(0), |node| node.parent());
    assert_eq!(ancestors.filter_map(ll1::Node::next_sibling).count(), 200_000);
    assert!((0..text.len()).all(|at| tree.root().leaf_at(at).unwrap().span().start == at));
}

#[test]
fn debug_shows_an_outline_and_the_errors() {
    let tree = sums::tree::sum("(1");
    let atom = tree.root().leaf_at(1).unwrap().parent().unwrap();
    assert_eq!(format!("{atom:?} {atom:#?}"), "Atom@1..2 Atom@1..2\n  Num@1..2 \"1\"");
    assert_eq!(format!("{tree:?}"), format!("{tree}{:?}\n", tree.errors()[0]));
}
