//! Generated trees against the lossless tree of the same text, in parsers that rustc has compiled.

use fastrand::Rng;
use std::fmt::Write;

const RULES: usize = 4;

/// A part of an alternative. Its marks make most grammars LL(1).
enum Item {
    Mark(char),
    Name,
    Rule(usize),
    Optional(Vec<Item>),
    List(Box<Item>),
    Repeat(Vec<Item>),
}

impl Item {
    fn random(rng: &mut Rng, depth: usize) -> Self {
        let group = |rng: &mut Rng| {
            let mut items = vec![Self::Mark(rng.choice(['!', '#', '$', '%', '&', '*']).unwrap())];
            items.extend((0..rng.usize(1..3)).map(|_| Self::random(rng, depth + 1)));
            items
        };
        match rng.usize(..if depth < 2 { 8 } else { 5 }) {
            0 | 1 => Self::Name,
            2..5 => Self::Rule(rng.usize(..RULES)),
            5 => Self::Optional(group(rng)),
            6 => Self::Repeat(group(rng)),
            _ => Self::List(Box::new(Self::Rule(rng.usize(..RULES)))),
        }
    }

    fn show(&self) -> String {
        let all = |items: &[Self]| items.iter().map(Self::show).collect::<Vec<_>>().join(" ");
        match self {
            Self::Mark(mark) => format!("\"{mark}\""),
            Self::Name => "NAME".into(),
            Self::Rule(rule) => format!("r{rule}"),
            Self::Optional(items) => format!("[{}]", all(items)),
            Self::Repeat(items) => format!("{{{}}}", all(items)),
            Self::List(item) => format!("(\"<\" {} ** \",\" \">\")", item.show()),
        }
    }
}

struct Grammar {
    /// The last alternative of each has no rule in it.
    rules: Vec<Vec<Vec<Item>>>,
    text: String,
}

impl Grammar {
    fn random(rng: &mut Rng, number: usize) -> Self {
        let (mut rules, mut marks) = (Vec::new(), 'A'..='Z');
        let owned = if rng.bool() { ", owned" } else { "" };
        let lr1 = if rng.bool() { "#[lr1]" } else { "" };
        let mut text = format!(
            "#[ast(spans, visit{owned})] {lr1} mod g{number}; skip \" +\"; token NAME = \"[a-z]+\";"
        );
        for rule in 0..RULES {
            let mut alternatives = Vec::new();
            let is_struct = rule > 0 && rng.usize(..3) == 0;
            for _ in 0..if is_struct { 1 } else { rng.usize(1..4) } {
                let mut items = vec![Item::Mark(marks.next().unwrap())];
                items.extend((0..rng.usize(..4)).map(|_| Item::random(rng, 0)));
                items.extend(rng.bool().then_some(Item::Mark(';')));
                // Left recursion, and alternatives that start alike.
                if rng.usize(..3) == 0 && !is_struct {
                    items.insert(
                        0,
                        if rng.bool() { Item::Rule(rng.usize(..RULES)) } else { Item::Name },
                    );
                }
                alternatives.push(items);
            }
            if !is_struct {
                alternatives.push(vec![Item::Mark(marks.next().unwrap()), Item::Name]);
            }
            let shown = alternatives.iter().enumerate().map(|(index, items)| {
                let is_bound = is_struct || rng.bool();
                let items = items.iter().enumerate().map(|(at, item)| match item {
                    Item::Mark(_) => item.show(),
                    _ if is_bound => format!(
                        "f{at}:{}{}",
                        if rng.usize(..5) == 0 { "@" } else { "" },
                        item.show()
                    ),
                    _ => item.show(),
                });
                let items = items.collect::<Vec<_>>().join(" ");
                if is_struct { items } else { format!("{items} => V{index}") }
            });
            let shown = shown.collect::<Vec<_>>().join(" | ");
            let (kind, error) = if is_struct {
                ("struct", "")
            } else {
                ("enum", if rng.bool() { "| error" } else { "" })
            };
            let inline = if rng.usize(..4) == 0 { "#[inline]" } else { "" };
            write!(text, "\n{inline} pub r{rule}: {kind} = {shown} {error};").unwrap();
            rules.push(alternatives);
        }
        Self { rules, text }
    }

    /// Says whether the derivation has ended.
    fn derive(&self, item: &Item, rng: &mut Rng, depth: usize, words: &mut Vec<String>) -> bool {
        let count = |rng: &mut Rng, most: usize| if depth < 6 { rng.usize(..=most) } else { 0 };
        let mut all = |items: &[Item], rng: &mut Rng| {
            depth < 30 && items.iter().all(|it| self.derive(it, rng, depth + 1, words))
        };
        match item {
            Item::Mark(mark) => words.push(mark.to_string()),
            Item::Name => words.push((0..3).map(|_| rng.lowercase()).collect()),
            Item::Rule(rule) => {
                let alternatives = &self.rules[*rule];
                return all(
                    &alternatives[alternatives.len() - 1 - count(rng, alternatives.len() - 1)],
                    rng,
                );
            }
            Item::Optional(items) => return (0..count(rng, 1)).all(|_| all(items, rng)),
            Item::Repeat(items) => return (0..count(rng, 2)).all(|_| all(items, rng)),
            Item::List(item) => {
                let length = count(rng, 2);
                return all(&[Item::Mark('<')], rng)
                    && (0..length).all(|at| {
                        (at == 0 || all(&[Item::Mark(',')], rng))
                            && all(std::slice::from_ref(item), rng)
                    })
                    && all(&[Item::Mark('>')], rng);
            }
        }
        true
    }
}

#[test]
fn a_generated_tree_has_the_nodes_and_names_of_the_lossless_one() {
    let (mut rng, mut program, mut calls) =
        (Rng::with_seed(26), include_str!("drivers/ast.rs").to_owned(), String::new());
    let (mut count, mut words_in_all) = (0, 0);
    while count < crate::cases(12) {
        let grammar = Grammar::random(&mut rng, count);
        if crate::taken(&grammar.text).is_none() {
            continue;
        }
        let mut sentences = Vec::new();
        for _ in 0..30 {
            let mut words = Vec::new();
            if grammar.derive(&Item::Rule(0), &mut rng, 0, &mut words) && words.len() < 200 {
                words_in_all += words.len();
                sentences.push(words.join(" "));
            }
        }
        program += &crate::module(&grammar.text, count);
        writeln!(calls, "check!(g{count}, {sentences:?});").unwrap();
        count += 1;
    }
    assert!(words_in_all > 200 * count, "{words_in_all}");
    crate::run_through_rustc("ast", &format!("{program}\nfn main() {{\n{calls}}}"));
}
