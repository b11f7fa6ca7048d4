//! Generics on the header, and tuple patterns.

use std::borrow::Cow;

/// These are the names of things in the generated code too.
mod tree {
    pub trait Evaluator<'a> {
        type Node: Copy;
        fn node(&mut self, head: &str, parts: &[Self::Node]) -> Self::Node;
    }
}
type Result<T> = std::result::Result<T, String>;

ll1::grammar! {
    #[lr1]
    #[contextual(">>")]
    #[max_depth(100_000)]
    mod g<'a, B: tree::Evaluator<'a> + ?Sized>;
    state builder: B;
    skip " +";
    token ID = "[a-z]+";

    pub e: B::Node = #[left(1)] a:e ">>" b:e => { builder.node(">>", &[a, b]) }
                   | #[prefer("=>")] "(" all:list<name> ")" "=>" name => { builder.node("fn", &all) }
                   | "(" all:list<e> ")" => { builder.node("tuple", &all) }
                   | "<" (a, b):(name "," ty) ">" => { builder.node("cast", &[a, b]) }
                   | a:place "=" b:name => { builder.node("=", &[a, b]) }
                   | array
                   | name;
    place: B::Node = "[" a:(place "!" | name "]") => { builder.node("place", &[a]) };
    array: B::Node = "[" a:(array | name) "]" => { builder.node("array", &[a]) };
    ty: B::Node = name | "<" ty ">";
    name: B::Node = id:ID =>? { if id == "no" { Err("no") } else { Ok(builder.node(id, &[])) } };
    list<X>: Vec<X> = X ** ",";
    pub word: Cow<'_, str> = id:ID => { id.into() };
}

struct Leaking;

impl<'a> tree::Evaluator<'a> for Leaking {
    type Node = &'a str;

    fn node(&mut self, head: &str, parts: &[&'a str]) -> &'a str {
        if parts.is_empty() {
            head.to_owned().leak()
        } else {
            format!("({head} {})", parts.join(" ")).leak()
        }
    }
}

struct Counting;

impl tree::Evaluator<'_> for Counting {
    type Node = usize;

    fn node(&mut self, _: &str, parts: &[usize]) -> usize {
        1 + parts.iter().sum::<usize>()
    }
}

#[test]
fn one_grammar_serves_two_builders_and_its_value_outlives_the_input() {
    let text = String::from("(a, b) => c >> (<a, <t>>, [[a]! = b, [a])");
    assert_eq!(g::e(&text, &mut Counting), Ok(15));
    let value = g::e(&text, &mut Leaking).unwrap();
    drop(text);
    assert_eq!(value, "(>> (fn a b) (tuple (cast a t) (= (place (place a)) b) (array a)))");
    assert_eq!(g::recover::e("(a, no, b", &mut Leaking).value, Some("(tuple a b)"));
    assert_eq!(g::prefix::e("a >> b c", &mut Counting), Ok((3, 6)));
    assert!(g::tree::e("a").errors().is_empty() && g::complete::e("a ", 2).contains(&"`>>`"));
    assert_eq!(g::word::<dyn tree::Evaluator<Node = usize>>("a", &mut Counting).unwrap(), "a");
    let deep = format!("{}a{}", "[".repeat(50_000), "]".repeat(50_000));
    assert_eq!(g::e(&deep, &mut Counting), Ok(50_001));
}

ll1::grammar! {
    mod stateless<T: std::str::FromStr, const MOST: usize> where T::Err: std::fmt::Display;
    token N = "[0-9]+";
    pub all: Vec<T> = all:number ++ "," =>? { if all.len() > MOST { Err("too many") } else { Ok(all) } };
    number: T = n:N =>? { n.parse::<T>() };
}

#[derive(Debug, PartialEq)]
struct Link<'a, 'i>(&'i str, Option<&'a Self>);

ll1::grammar! {
    mod arena<'a, F: Fn(&str) -> Result<()>>;
    state tools: (&'_ F, &'a ());
    token ID = "[a-z]";
    pub chain: &'a Link<'a, 'i> = id:ID next:chain? =>? { tools.0(id).map(|()| &*Box::leak(Box::new(Link(id, next)))) };
}

#[test]
fn generics_need_no_state_and_may_have_any_bounds() {
    assert_eq!(stateless::all::<f32, 2>("1,2"), Ok(vec![1.0, 2.0]));
    assert_eq!(stateless::all::<u8, 2>("1,2,3").unwrap_err().to_string(), "1:1: too many");
    assert_eq!(stateless::prefix::all::<u8, 2>("1 2"), Ok((vec![1], 1)));
    assert_eq!(arena::chain("ab", &mut (&|_| Ok(()), &())), Ok(&Link("a", Some(&Link("b", None)))));
}

ll1::grammar! {
    mod tuples;
    token ID = "[a-z]";
    pub all: String = (key, (_, mut rest)):(ID "=" pair) (.., last):(ID ID ID) => { rest.push(last); rest.join(key) };
    pair: (&str, Vec<&str>) = ID "(" ID* ")";
}

#[test]
fn a_binding_takes_a_tuple_apart() {
    assert_eq!(tuples::all("k=f(ab)xyz"), Ok("akbkz".into()));
    assert_eq!(tuples::recover::all("kf(ab)xyz").value, Some("akbkz".into()));
}
