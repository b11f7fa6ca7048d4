//! Which offset each `@L` and `@R` is.
//!
//! Between two tokens there are two: the end of the one before, and the start of the next. lalrpop takes
//! them from the symbols beside the mark, so it matters which of those match nothing.
//!
//! ```text
//! "a" Opt @R    →    if opt.span.is_empty() { next } else { span.end }
//! ```

use super::expansion::{Expansion, Sequence, Shape};
use super::syntax::{Rule, Symbol};
use ll1::Span;
use std::collections::{BTreeMap, BTreeSet, HashMap};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    EndBefore,
    NextStart,
}

/// The nearest symbols with text before and after a mark, by their distances, unless there are none.
type Neighbours = (Option<usize>, Option<usize>);

/// For the neighbours that a mark can have, which offset it is then.
#[derive(Default)]
pub struct Position(BTreeMap<Neighbours, BTreeSet<Side>>);

/// By the name of their rule and their place in the file.
#[derive(Default)]
pub struct Positions(HashMap<(String, Span), Position>);

/// The symbols of a sequence as they have matched, each with its turn to be inlined.
struct Case {
    symbols: Vec<(Shape, usize)>,
    is_inline: bool,
}

impl Case {
    /// The start or the end of the symbol `at` an index; `None` if only the rule's user can tell.
    fn edge(&self, mut at: usize, mut is_start: bool) -> Option<Side> {
        loop {
            let (shape, rank) = self.symbols[at];
            if shape != Shape::Absent {
                return Some(if shape == Shape::Solid && !is_start {
                    Side::EndBefore
                } else {
                    Side::NextStart
                });
            }
            // One that is absent lies between the symbols that were still there when it was inlined.
            let is_there = |&other: &usize| {
                self.symbols[other].0 != Shape::Absent || self.symbols[other].1 > rank
            };
            let before = (0..at).rfind(is_there).map(|other| (other, false));
            let after = (at + 1..self.symbols.len()).find(is_there).map(|other| (other, true));
            let Some(next) = (if is_start { before.or(after) } else { after.or(before) }) else {
                return (!self.is_inline).then_some(Side::NextStart);
            };
            (at, is_start) = next;
        }
    }
}

impl Positions {
    pub fn new(rules: &[Rule<'_>]) -> Self {
        let (expansion, mut positions) = (Expansion::new(rules), Self::default());
        for sequence in &expansion.sequences {
            for (at, (name, span)) in sequence.symbols.iter().enumerate() {
                if name != "@L" && name != "@R" {
                    continue;
                }
                let Position(sides) =
                    positions.0.entry((sequence.rule.clone(), *span)).or_default();
                // A mark is a symbol that is absent, and looks back from its start or ahead from its end.
                let is_start = name == "@R";
                for (neighbours, case) in cases(&expansion, sequence, at) {
                    let found = sides.entry(neighbours).or_default();
                    match case.edge(at, is_start) {
                        Some(side) => drop(found.insert(side)),
                        None => found.extend([Side::EndBefore, Side::NextStart]),
                    }
                }
            }
        }
        positions
    }

    pub fn of(&self, rule: &str, symbol: &Symbol) -> Option<&Position> {
        self.0.get(&(rule.into(), symbol.span))
    }
}

/// The ways in which the symbols around the mark `at` an index can match.
fn cases(expansion: &Expansion, sequence: &Sequence, at: usize) -> Vec<(Neighbours, Case)> {
    let shapes = |index: usize| expansion.shapes(&sequence.symbols[index].0);
    let rank = |index: usize| {
        expansion.nonterminals.get(&sequence.symbols[index].0).map_or(0, |it| it.rank)
    };
    let stops = |indices: &mut dyn Iterator<Item = usize>| {
        let mut stops = Vec::new();
        for index in indices {
            stops.extend(
                shapes(index).iter().filter(|it| it.has_text()).map(|&it| Some((index, it))),
            );
            if shapes(index).iter().all(|it| it.has_text()) {
                return stops;
            }
        }
        [stops, vec![None]].concat()
    };
    let length = sequence.symbols.len();
    let mut cases = Vec::new();
    for before in stops(&mut (0..at).rev()) {
        for after in stops(&mut (at + 1..length)) {
            // Few symbols can be both absent and empty, so the two extremes stand for all.
            for liked in [Shape::Absent, Shape::Empty] {
                let shape = |index: usize| match (before, after) {
                    (Some((stop, shape)), _) if index <= stop => shape,
                    (_, Some((stop, shape))) if index >= stop => shape,
                    _ if shapes(index).contains(&liked) => liked,
                    _ => shapes(index).first().copied().unwrap_or(liked),
                };
                let symbols = (0..length).map(|index| (shape(index), rank(index))).collect();
                let neighbours = (before.map(|it| at - it.0), after.map(|it| it.0 - at));
                cases.push((neighbours, Case { symbols, is_inline: sequence.is_inline }));
            }
        }
    }
    cases
}

/// The code for the spans that an action can have.
pub trait Spans {
    /// That of the symbol at this index.
    fn item(&mut self, index: usize) -> String;
    fn whole(&mut self) -> String;
    fn next(&mut self) -> String;
}

/// Where a mark stands among the symbols of its alternative.
pub struct Mark {
    pub at: usize,
    /// The nearest symbol before it that is an item in ll1, and whether one comes after it.
    pub item_before: Option<usize>,
    pub has_item_after: bool,
    /// It is `@L`.
    pub looks_ahead: bool,
}

impl Position {
    pub fn is_exact(&self) -> bool {
        self.0.values().all(|sides| sides.len() == 1)
    }

    /// The expression for the offset.
    pub fn code(&self, mark: &Mark, spans: &mut dyn Spans) -> String {
        let usual = if mark.looks_ahead { Side::NextStart } else { Side::EndBefore };
        let side = |sides: &BTreeSet<Side>| {
            sides.first().copied().filter(|_| sides.len() == 1).unwrap_or(usual)
        };
        // From the nearest neighbour to none.
        let mut cases: Vec<_> =
            self.0.iter().map(|(&neighbours, sides)| (neighbours, side(sides))).collect();
        cases
            .sort_by_key(|((before, after), _)| [before, after].map(|it| it.unwrap_or(usize::MAX)));
        let after = |cases: &[(Neighbours, Side)]| {
            let leaf =
                |&((_, after), side): &(Neighbours, Side)| match (side, after, mark.item_before) {
                    (Side::EndBefore, _, Some(before)) if mark.has_item_after => {
                        Offset::End(Some(before))
                    }
                    (Side::EndBefore, ..) => Offset::End(None),
                    (Side::NextStart, Some(_), None) => Offset::Start(None),
                    (Side::NextStart, Some(distance), _) => Offset::Start(Some(mark.at + distance)),
                    (Side::NextStart, None, _) => Offset::Next,
                };
            chain(cases.iter().map(|case| (case.0.1.map(|it| mark.at + it), leaf(case))))
        };
        let rows = cases.chunk_by(|a, b| a.0.0 == b.0.0);
        chain(rows.map(|row| (row[0].0.0.map(|it| mark.at - it), after(row)))).code(spans)
    }
}

/// Without an index, a span is that of the alternative.
#[derive(PartialEq)]
enum Offset {
    Start(Option<usize>),
    End(Option<usize>),
    Next,
    /// The first if the symbol at the index has text, else the second.
    Either(usize, Box<[Offset; 2]>),
}

/// The offset beside the first symbol that has text. The last needs no test.
fn chain(rows: impl DoubleEndedIterator<Item = (Option<usize>, Offset)>) -> Offset {
    let join = |(_, later): (_, Offset), (symbol, own): (Option<usize>, Offset)| match symbol {
        Some(symbol) if own != later => (None, Offset::Either(symbol, [own, later].into())),
        _ => (None, own),
    };
    rows.rev().reduce(join).map_or(Offset::End(None), |row| row.1)
}

impl Offset {
    fn code(&self, spans: &mut dyn Spans) -> String {
        let mut span = |index: Option<usize>| match index {
            Some(index) => spans.item(index),
            None => spans.whole(),
        };
        match self {
            Self::Start(index) => span(*index) + ".start",
            Self::End(index) => span(*index) + ".end",
            Self::Next => spans.next(),
            Self::Either(index, both) => {
                let (test, [with, without]) = (span(Some(*index)), &**both);
                format!(
                    "if {test}.is_empty() {{ {} }} else {{ {} }}",
                    without.code(spans),
                    with.code(spans)
                )
            }
        }
    }
}
