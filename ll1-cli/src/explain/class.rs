//! The narrowest of the textbook's classes that a grammar is in, as it stands.

use crate::textbook::{Table, Textbook};
use ll1_compiler::collections::{IdVec, RuleId, TokenId};
use ll1_compiler::grammar::{Bnf, Sets, Symbol};
use std::collections::HashSet;
use std::fmt;

const MAX_K: usize = 4;
/// The sets hold up to tokens⁴ strings, so the work on them is bounded.
const MAX_STEPS: usize = 3_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    /// Each alternative starts with a terminal of its own.
    Simple,
    /// The same, or it is empty.
    Quasi,
    Ll1,
    StrongLl(usize),
    /// It is not strong LL(k) below this k, and the sets for it are too large.
    Unknown(usize),
    Beyond,
    LeftRecursive,
    Barren,
}

impl Class {
    pub fn of(textbook: &Textbook<'_>, table: &Table) -> Self {
        let (sets, is_reachable) = (Sets::new(&textbook.bnf), textbook.bnf.reachable());
        let mut bnf = textbook.bnf.clone();
        bnf.rules
            .iter_mut()
            .zip(is_reachable.iter())
            .filter(|(_, is_reachable)| !**is_reachable)
            .for_each(|(rule, _)| rule.clear());
        let rules = || bnf.rules.ids().filter(|&rule| is_reachable[rule]);
        if rules().any(|rule| !sets.is_productive[rule]) {
            return Self::Barren;
        }
        if !sets.left_recursive(&bnf).is_empty() {
            return Self::LeftRecursive;
        }
        if rules().all(|rule| table.conflicts(rule).is_empty()) {
            let firsts: Vec<_> =
                bnf.alternatives().into_iter().map(|(_, symbols)| symbols.first()).collect();
            return match (
                firsts.iter().flatten().any(|first| first.rule().is_some()),
                firsts.contains(&None),
            ) {
                (true, _) => Self::Ll1,
                (false, true) => Self::Quasi,
                (false, false) => Self::Simple,
            };
        }
        let mut lookahead = Strings { bnf: &bnf, k: 0, steps: MAX_STEPS };
        let class = (2..=MAX_K).find_map(|k| {
            lookahead.k = k;
            lookahead
                .is_strong()
                .map_or(Some(Self::Unknown(k)), |is_strong| is_strong.then_some(Self::StrongLl(k)))
        });
        class.unwrap_or(Self::Beyond)
    }

    pub fn is_ll1(self) -> bool {
        matches!(self, Self::Simple | Self::Quasi | Self::Ll1)
    }

    /// For JSON.
    pub fn name(self) -> Option<String> {
        match self {
            Self::Simple => Some("S-grammar".into()),
            Self::Quasi => Some("q-grammar".into()),
            Self::Ll1 => Some("LL(1)".into()),
            Self::StrongLl(k) => Some(format!("strong LL({k})")),
            _ => None,
        }
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Simple => f.write_str("an S-grammar, and so LL(1)"),
            Self::Quasi => f.write_str("a q-grammar, and so LL(1)"),
            Self::Ll1 => f.write_str("LL(1)"),
            Self::StrongLl(k) => write!(f, "strong LL({k}), and no less lookahead will do"),
            Self::Unknown(k) => write!(
                f,
                "not strong LL(k) for k below {k}; the sets for k = {k} are too large to work out"
            ),
            Self::Beyond => write!(f, "not strong LL(k) for any k up to {MAX_K}"),
            Self::LeftRecursive => f.write_str("left-recursive, and so not LL(k) for any k"),
            Self::Barren => f.write_str("in no class, since a rule derives no text"),
        }
    }
}

/// Strings of at most k tokens.
type Set = HashSet<Vec<TokenId>>;

/// FIRST and FOLLOW for k tokens. Its methods return `None` once the steps are spent.
struct Strings<'b> {
    bnf: &'b Bnf,
    k: usize,
    steps: usize,
}

impl Strings<'_> {
    /// The first k tokens of `symbols` followed by `after`.
    fn first(
        &mut self,
        first: &IdVec<RuleId, Set>,
        symbols: &[Symbol],
        after: &Set,
    ) -> Option<Set> {
        let (mut full, mut open) = (Set::new(), Set::from([Vec::new()]));
        for symbol in symbols.iter().map(Some).chain([None]) {
            let single;
            let next = match symbol {
                Some(&Symbol::Rule(rule)) => &first[rule],
                Some(&Symbol::Token(token)) => {
                    single = Set::from([vec![token]]);
                    &single
                }
                None => after,
            };
            self.steps = self.steps.checked_sub(1 + open.len() * next.len())?;
            let joined = open.iter().flat_map(|start| {
                next.iter()
                    .map(|more| start.iter().chain(more).copied().take(self.k).collect::<Vec<_>>())
            });
            let (long, short): (Set, Set) = joined.partition(|string| string.len() == self.k);
            full.extend(long);
            open = short;
        }
        full.extend(open);
        Some(full)
    }

    fn is_strong(&mut self) -> Option<bool> {
        let (bnf, empty) = (self.bnf, Set::from([Vec::new()]));
        let (mut first, mut follow) =
            (bnf.rules.map(|_| Set::new()), bnf.rules.map(|_| Set::new()));
        bnf.entries.iter().for_each(|&entry| follow[entry].extend([vec![TokenId::END]]));
        let size = |sets: [&IdVec<RuleId, Set>; 2]| {
            sets.iter().flat_map(|sets| sets.iter()).map(Set::len).sum::<usize>()
        };
        loop {
            let before = size([&first, &follow]);
            for (owner, symbols) in bnf.alternatives() {
                let found = self.first(&first, symbols, &empty)?;
                first[owner].extend(found);
                for (position, rule) in symbols
                    .iter()
                    .enumerate()
                    .filter_map(|(position, symbol)| Some((position, symbol.rule()?)))
                {
                    let found = self.first(&first, &symbols[position + 1..], &follow[owner])?;
                    follow[rule].extend(found);
                }
            }
            if size([&first, &follow]) == before {
                break;
            }
        }
        let mut seen = HashSet::new();
        for (owner, symbols) in bnf.alternatives() {
            if !self
                .first(&first, symbols, &follow[owner])?
                .into_iter()
                .all(|string| seen.insert((owner, string)))
            {
                return Some(false);
            }
        }
        Some(true)
    }
}
