//! `#[ast(…)]`

use ll1::{Span, Spanned};
use std::collections::BTreeSet;

fn span(start: usize, end: usize) -> Span {
    Span { start, end }
}

ll1::grammar! {
    #[ast(spans, visit)]
    mod placed;
    skip " +";
    token ID = "[a-z]+";
    pub file: struct = calls:call*;
    call: struct = name:ID "(" arguments:expr ** "," ")" named:("=" ID expr)* ";" last:@tail? ".";
    tail: struct = "!" expr;
    expr: enum = #[left(1)] left:expr op right:expr => Binary | ID => Name | "(" expr ")" | error;
    op: enum = "+" => Add;
}

#[test]
fn each_node_ends_in_its_span() {
    use placed::{Expr, Op};
    let file = placed::file(" f((a) + b);. ").unwrap();
    let (left, right) =
        (Box::new(Expr::Name("a", span(4, 5))), Box::new(Expr::Name("b", span(9, 10))));
    let sum = Expr::Binary { left, op: Op::Add(span(7, 8)), right, span: span(3, 10) };
    assert_eq!(
        (file.span, file.calls[0].span(), sum.span()),
        (span(1, 13), span(1, 13), span(3, 10))
    );
    assert_eq!(file.calls[0].arguments, [sum]);
    assert_eq!(placed::file("  ").unwrap().span(), span(0, 0));
    let broken = placed::recover::file("f(a + (?));.").value.unwrap();
    assert!(
        matches!(&broken.calls[0].arguments[0], Expr::Binary { right, .. } if matches!(**right, Expr::Error(_)))
    );
}

#[test]
fn visitors_reach_each_node_in_order() {
    use placed::{Expr, Visit, VisitMut};
    struct Names<'a>(Vec<&'a str>);
    impl<'a> Visit<'a> for Names<'a> {
        fn visit_expr(&mut self, node: &'a Expr<'a>) {
            self.0.extend(if let Expr::Name(name, _) = node { Some(name) } else { None });
            placed::walk_expr(self, node);
        }
    }
    struct Rename;
    impl VisitMut for Rename {
        fn visit_expr_mut(&mut self, node: &mut Expr<'_>) {
            placed::walk_expr_mut(self, node);
            if let Expr::Name(name @ ("b" | "d" | "e"), _) = node {
                *name = "z";
            }
        }
    }
    let mut file = placed::file("f(a + b, c) = k d; ! e. g(h);.").unwrap();
    (&mut Rename as &mut dyn VisitMut).visit_file_mut(&mut file);
    let mut names = Names(Vec::new());
    names.visit_file(&file);
    assert_eq!(names.0, ["a", "z", "c", "z", "z", "h"]);
}

#[test]
fn an_owned_tree_outlives_its_text() {
    ll1::grammar! {
        #[ast(owned)]
        mod g;
        token ID = "[a-z]";
        pub all: struct = ID list:list<ID> pairs:(ID ("+" | "-"))* ";" placed:@ID? "." all?;
        list<X>: Vec<X> = "[" X* "]";
    }
    let all: g::All = g::all(&String::from("a[b]c+;d.")).unwrap();
    let text = String::from;
    let placed = Spanned { value: Some(text("d")), span: span(7, 8) };
    let pairs = vec![(text("c"), text("+"))];
    assert_eq!(all, g::All { id: text("a"), list: vec![text("b")], pairs, placed, all: None });
}

#[test]
fn derives_replace_the_standard_ones() {
    ll1::grammar! {
        #[ast(derive(PartialEq, Eq, PartialOrd, Ord))]
        #[ast(derive(std::fmt::Debug))]
        mod g;
        token ID = "[a-z]";
        pub e: enum = ID | "-" e => Minus;
    }
    ll1::grammar! {
        #[ast(derive())]
        mod bare;
        pub all: struct = cell;
        cell: std::sync::Mutex<u8> = "a" => { 7.into() };
    }
    let set: BTreeSet<_> = ["-a", "b", "-a"].map(|it| g::e(it).unwrap()).into();
    assert_eq!(format!("{set:?}"), r#"{Id("b"), Minus(Id("a"))}"#);
    assert_eq!(bare::all("a").ok().map(|it| it.cell.into_inner().unwrap()), Some(7));
}

#[cfg(feature = "serde")]
#[test]
fn a_tree_with_spans_goes_through_serde() {
    ll1::grammar! {
        #[ast(owned, spans, derive(Debug, PartialEq, serde::Serialize, serde::Deserialize))]
        mod g;
        token ID = "[a-z]";
        pub e: enum = name:@ID => Name | "-" e => Minus;
    }
    let tree = g::e("-a").unwrap();
    let text = serde_json::to_string(&tree).unwrap();
    assert!(text.contains(r#""name":{"value":"a","span":{"start":1,"end":2}}"#), "{text}");
    assert_eq!(serde_json::from_str::<g::E>(&text).unwrap(), tree);
}

#[test]
fn nodes_with_places_can_be_ordered() {
    ll1::grammar! {
        #[ast(spans, derive(PartialEq, Eq, PartialOrd, Ord))]
        mod g;
        token ID = "[a-z]";
        pub name: struct = it:@ID;
    }
    assert!(g::name("a").unwrap() < g::name("b").unwrap());
}
