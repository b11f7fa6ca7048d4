//! The trees of one input that `greedy` and the operator attributes leave, as the manual states them.
//!
//! It tries every way to cut the input, and so knows nothing of states or lookahead sets.

use crate::enumeration::{Step, Tree};
use crate::model::{Model, Symbol};
use crate::operators::{Operators, Reach, Set};
use crate::trees::left_corners;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Range;

/// No more trees of one text are kept.
pub const MOST_TREES: usize = 40;

pub struct Meaning<'m> {
    model: &'m Model,
    operators: Operators<'m>,
    /// For each production.
    reaches: Vec<Vec<Reach>>,
    forbidden: Vec<Set>,
    owners: Vec<Option<usize>>,
    /// For each rule: those that it can start with, and that can start with it.
    cycles: Vec<Set>,
    /// The same, but not by way of an operator that its left operand can be.
    unmarked_cycles: Vec<Set>,
}

/// A rule at a place.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Use {
    rule: usize,
    start: usize,
    left_out: Set,
    place: Place,
    /// No such rule may reach from `start` to the end in question, in such a place or an earlier one.
    unfinished: BTreeSet<(usize, Place)>,
}

/// Where a use stands, as far as left recursion goes.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Place {
    #[default]
    Outermost,
    /// First in an unmarked alternative of its own cycle.
    Corner,
    /// First in one of its own operators.
    Operand,
}

struct Chart<'c> {
    meaning: &'c Meaning<'c>,
    input: &'c [u8],
    known: HashMap<(Use, usize), Vec<Tree>>,
}

impl<'m> Meaning<'m> {
    pub fn new(model: &'m Model) -> Self {
        let (operators, numbers) = (Operators::new(model), 0..model.productions.len());
        let mut unmarked = model.clone();
        for number in numbers.clone().filter(|&it| operators.owner(it).is_some()) {
            unmarked.productions[number].symbols.clear();
        }
        Self {
            model,
            reaches: numbers.clone().map(|it| operators.reaches(it)).collect(),
            owners: numbers.clone().map(|it| operators.owner(it)).collect(),
            forbidden: numbers.map(|it| operators.forbidden(it)).collect(),
            cycles: cycles(model),
            unmarked_cycles: cycles(&unmarked),
            operators,
        }
    }

    pub fn trees(&self, input: &[u8]) -> Vec<Tree> {
        Chart { meaning: self, input, known: HashMap::new() }.trees(&Use::default(), input.len())
    }

    /// The use of `rule` from `start` on, as the symbol `at` a position of a production of `outer`.
    fn inner(&self, outer: &Use, (number, at): (usize, usize), rule: usize, start: usize) -> Use {
        let production = &self.model.productions[number];
        let place = match at {
            0 if self.owners[number] == Some(rule) => Place::Operand,
            0 if self.cycles[outer.rule].contains(&rule) => Place::Corner,
            _ => Place::Outermost,
        };
        let is_edge = production.symbols.len() == 1 || place == Place::Operand;
        Use {
            rule,
            start,
            left_out: if is_edge { &outer.left_out } else { &self.reaches[number][at].left_out }
                .clone(),
            place,
            unfinished: if start == outer.start {
                outer.unfinished.clone()
            } else {
                BTreeSet::new()
            },
        }
    }

    fn alternatives(&self, own: &Use) -> Vec<usize> {
        let all = self.model.productions_of(own.rule).map(|it| it.0);
        all.filter(|it| !own.left_out.contains(it)).collect()
    }
}

fn cycles(model: &Model) -> Vec<Set> {
    let cycle = |rule| {
        let corners = left_corners(model, rule).into_iter();
        corners.filter(|&other| left_corners(model, other).contains(&rule)).collect()
    };
    (0..model.rules()).map(cycle).collect()
}

impl Chart<'_> {
    fn trees(&mut self, own: &Use, end: usize) -> Vec<Tree> {
        let key = (own.clone(), end);
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        let mut trees = Vec::new();
        for number in self.meaning.alternatives(own) {
            let next = self.input.get(end).map(|&token| usize::from(token));
            if own.unfinished.iter().any(|it| it.0 == own.rule && own.place <= it.1)
                || next.is_some_and(|it| self.meaning.forbidden[number].contains(&it))
            {
                continue;
            }
            let found = self.rest(own, (number, 0), own.start, end);
            trees.extend(
                found.into_iter().map(|tree| [tree, vec![Step::Production(number)]].concat()),
            );
        }
        trees.truncate(if !trees.is_empty() && self.is_greedy_at(own, end) {
            0
        } else {
            MOST_TREES
        });
        self.known.insert(key, trees.clone());
        trees
    }

    /// The trees of the symbols of a production from the one `at` a position on.
    fn rest(
        &mut self,
        own: &Use,
        (number, at): (usize, usize),
        start: usize,
        end: usize,
    ) -> Vec<Tree> {
        let Meaning { model, operators, .. } = self.meaning;
        let symbols = &model.productions[number].symbols[at..];
        if symbols.is_empty() || start == end && !operators.can_be_empty(symbols) {
            return Vec::from_iter((symbols.is_empty() && start == end).then(Tree::new));
        }
        let mut trees = Vec::new();
        for cut in (start..=end).filter(|&cut| cut < end || operators.can_be_empty(&symbols[1..])) {
            for first in self.symbol(own, (number, at), start..cut, end) {
                let rests = self.rest(own, (number, at + 1), cut, end);
                trees.extend(rests.iter().map(|rest| [&first[..], rest].concat()));
            }
        }
        trees.truncate(MOST_TREES);
        trees
    }

    /// The trees of one symbol of a production. `end` is the end in question.
    fn symbol(
        &mut self,
        own: &Use,
        (number, at): (usize, usize),
        text: Range<usize>,
        end: usize,
    ) -> Vec<Tree> {
        let meaning = self.meaning;
        let rule = match meaning.model.productions[number].symbols[at] {
            Symbol::Token(token) if self.input[text.clone()] == [token] => {
                return vec![vec![Step::Token(token)]];
            }
            Symbol::Rule(rule)
                if !text.is_empty() || meaning.operators.nullable.contains(&rule) =>
            {
                rule
            }
            _ => return Vec::new(),
        };
        let mut inner = meaning.inner(own, (number, at), rule, text.start);
        inner.unfinished.retain(|_| text.end == end);
        let (trees, reach) = (self.trees(&inner, text.end), &meaning.reaches[number][at]);
        let is_out = trees.is_empty()
            || self.must_go_on(&inner, reach, text.end)
            || inner.place == Place::Operand && !self.passes_its_test(own, rule, text.end);
        if is_out { Vec::new() } else { trees }
    }

    /// Whether its rivals keep an operand from ending.
    fn must_go_on(&mut self, own: &Use, reach: &Reach, end: usize) -> bool {
        let Meaning { operators, owners, .. } = self.meaning;
        let Some(&next) = self.input.get(end) else { return false };
        let comes = |&operator: &usize| operators.sign(operator).contains(&next.into());
        let is_own = |it: &usize| reach.left_out.contains(it) && owners[*it] == Some(own.rule);
        let (left_out, others): (Set, Set) = reach.rivals.iter().copied().partition(is_own);
        reach.rivals.iter().any(comes)
            && self.can_go_on(own, end, left_out.iter().any(comes).then_some(&others))
    }

    /// Whether `greedy` keeps a use from ending.
    fn is_greedy_at(&mut self, own: &Use, end: usize) -> bool {
        let Meaning { model, unmarked_cycles: cycles, .. } = self.meaning;
        let is_listed = model.greedy.iter().any(|&(rule, token)| {
            self.input.get(end) == Some(&token)
                && (rule == own.rule
                    || own.place == Place::Outermost && cycles[own.rule].contains(&rule))
        });
        let mut rival = own.clone();
        rival.unfinished.extend((own.place != Place::Outermost).then_some((own.rule, own.place)));
        is_listed && self.can_go_on(&rival, end, None)
    }

    /// Whether a use can take the text up to `end` and the token there: at all, or as the start of one
    /// of some operators, after its left operand.
    fn can_go_on(&mut self, own: &Use, end: usize, by: Option<&Set>) -> bool {
        let (meaning, mut seen) = (self.meaning, HashSet::new());
        let Some(&next) = self.input.get(end) else { return false };
        let mut pending = vec![(own.clone(), by.is_none())];
        while let Some((own, counts)) = pending.pop() {
            if !seen.insert((own.clone(), counts)) {
                continue;
            }
            for number in meaning.alternatives(&own) {
                let mut places = vec![(own.start, counts)];
                for (at, &symbol) in meaning.model.productions[number].symbols.iter().enumerate() {
                    for (start, counts) in std::mem::take(&mut places) {
                        match symbol {
                            Symbol::Token(token) if counts && (start, token) == (end, next) => {
                                return true;
                            }
                            Symbol::Token(_) => {}
                            Symbol::Rule(rule) => pending
                                .push((meaning.inner(&own, (number, at), rule, start), counts)),
                        }
                        for cut in start..=end {
                            let is_sign = (at, cut) == (0, end);
                            if !self.symbol(&own, (number, at), start..cut, end).is_empty() {
                                places.push((
                                    cut,
                                    counts || is_sign && by.is_some_and(|it| it.contains(&number)),
                                ));
                            }
                        }
                    }
                    places.sort_unstable();
                    places.dedup();
                }
            }
        }
        false
    }

    /// An operator that starts like one that is left out goes on only if the longest that the text
    /// ahead matches is not left out. A `nonassoc` one above another goes by its token alone.
    fn passes_its_test(&mut self, own: &Use, owner: usize, start: usize) -> bool {
        let Meaning { model, operators, .. } = self.meaning;
        let Some(next) = self.input.get(start).map(|&it| it.into()) else { return true };
        let alike =
            operators.of(owner).map(|it| it.0).filter(|&it| operators.sign(it).contains(&next));
        let (out, left): (Vec<_>, _) = alike.partition(|it| own.left_out.contains(it));
        let marks = || out.iter().chain(&left).filter_map(|&it| model.productions[it].operator);
        if marks().any(|it| it.0 == "nonassoc" && marks().any(|lower| lower.1 < it.1)) {
            return true;
        }
        let (whole, last) = (Use { unfinished: BTreeSet::new(), ..own.clone() }, self.input.len());
        let mut longest = |all: &[usize]| {
            (start + 1..=last).rfind(|&end| {
                all.iter().any(|&it| !self.rest(&whole, (it, 1), start, end).is_empty())
            })
        };
        out.is_empty() || !left.is_empty() && longest(&left) > longest(&out)
    }
}
