//! From patterns to one deterministic automaton over classes of characters.
//!
//! A literal that a pattern for names also matches stays out of the automaton. It is a *keyword*:
//! the name is scanned first, and then looked up.
//!
//! A *context* is a set of patterns with a start state. The first has all but the contextual tokens. Each
//! of those has a context with the patterns that can start like it, which is scanned where it is allowed.
//! A contextual keyword needs none.

mod alphabet;
mod dfa;
mod fast_paths;
mod line_ends;
mod nfa;
mod regex;
mod traps;

use crate::collections::TokenId;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Pattern, PatternText, Symbol};
use alphabet::Alphabet;
use dfa::Dfa;
pub use dfa::{Part, State, Test};
pub use fast_paths::{FastPaths, First};
use ll1_tables::Allowed;
use nfa::{Nfa, Node};
use std::collections::BTreeSet;

pub struct Scanner {
    pub alphabet: Alphabet,
    pub dfa: Dfa,
    /// Sorted.
    pub keywords: Vec<Keyword>,
    /// The patterns with `\A` or a condition.
    conditional: BTreeSet<usize>,
    /// The contextual tokens that each byte can start.
    pub(crate) starters: Vec<Allowed>,
    /// The patterns that name `\r`, as `[\r\n]` does, and `\s` or `[^x]` do not.
    naming_return: Vec<usize>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Keyword {
    /// The pattern that matches it too.
    pub(crate) host: usize,
    pub text: String,
    pub(crate) token: TokenId,
    /// Its bit, if it is contextual.
    pub(crate) needs: Allowed,
}

impl Scanner {
    pub fn new(grammar: &Grammar, modes: usize, diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let patterns = &grammar.patterns;
        let nfa = Nfa::new(grammar, diagnostics)?;
        let alphabet = Alphabet::new(&nfa.sets);
        let mut build = |include: &dyn Fn(usize) -> bool| {
            let (contexts, starters) = contexts(grammar, &nfa, &alphabet, include);
            let result = Dfa::new(&nfa, &alphabet, patterns, modes, &contexts);
            let too_large = |pattern: usize| {
                Diagnostic::error(
                    patterns[pattern].place,
                    "this pattern makes the scanner too large",
                )
                .note(format!(
                    "the limits are {} states, and {} steps to find them",
                    dfa::MAX_STATES,
                    dfa::MAX_STEPS
                ))
                .help("use smaller counts in `{…}`, or match the rest in a `with` function")
            };
            Some((result.map_err(|pattern| diagnostics.push(too_large(pattern))).ok()?, starters))
        };

        let (of_regexes, starters) = build(&|index| exact_text(&patterns[index]).is_none())?;
        let hosts: Vec<_> = patterns
            .iter()
            .map(|pattern| host(grammar, &alphabet, &of_regexes, &starters, pattern))
            .collect();
        let (dfa, starters) = build(&|index| hosts[index].is_none())?;

        let (mut keywords, winners) =
            (Vec::new(), dfa.states.iter().filter_map(|it| it.accepts).collect::<BTreeSet<_>>());
        for (index, pattern) in patterns.iter().enumerate() {
            if let (Some(host), Some(text), Some(token)) =
                (hosts[index], exact_text(pattern), pattern.token)
            {
                let needs = grammar.allowed(&[token].into_iter().collect());
                keywords.push(Keyword { host, text: text.into(), token, needs });
            } else if nfa.starts[index].is_some() && !winners.contains(&index) {
                let rival = dfa
                    .states
                    .iter()
                    .rfind(|state| state.ties.contains(&index))
                    .and_then(|it| it.accepts);
                diagnostics.push(never_wins(grammar, pattern, rival.map(|rival| &patterns[rival])));
            }
        }
        keywords.sort_unstable();
        let anchors = nfa
            .nodes
            .iter()
            .filter(|(_, node)| matches!(node, Node::Anchor(_) | Node::Look { .. }));
        let has = |set: usize, c: char| {
            nfa.sets[set].iter().any(|&(low, high)| (low..=high).contains(&c))
        };
        let returns = nfa.nodes.iter().filter(|(_, node)| {
            matches!(*node, Node::Char { set, .. } if has(set, '\r') && !has(set, '\x0c'))
        });
        let scanner = Self {
            naming_return: returns.map(|&(pattern, _)| pattern).collect(),
            alphabet,
            dfa,
            keywords,
            starters,
            conditional: anchors.map(|&(pattern, _)| pattern).collect(),
        };
        if grammar.indentation.is_some() {
            diagnostics.extend(scanner.skipped_line_ends(grammar));
        }
        Some(scanner)
    }

    /// Whether text may fare worse with LF in place of each CRLF and CR.
    pub fn reads_returns(&self, grammar: &Grammar) -> bool {
        let takes_line_feed = grammar.indentation.is_some()
            || self
                .dfa
                .starts_of(0)
                .iter()
                .any(|&start| self.matching(start, "\n").next().is_some());
        self.naming_return
            .iter()
            .any(|&pattern| grammar.patterns[pattern].token.is_some() || !takes_line_feed)
    }

    /// Where `c` leads from a state that is no test.
    pub(crate) fn step(&self, state: usize, c: char) -> Option<usize> {
        self.dfa.states[state].target(self.alphabet.class(c))
    }

    /// The states that `text` may lead to from `start`.
    pub fn after(&self, start: usize, text: &str) -> BTreeSet<usize> {
        text.chars().fold(self.dfa.leaves(start).into_iter().collect(), |states, c| {
            let targets = states.into_iter().filter_map(|state| self.step(state, c));
            targets.flat_map(|target| self.dfa.leaves(target)).collect()
        })
    }

    /// The patterns that may win `text` from `start`.
    pub fn matching(&self, start: usize, text: &str) -> impl Iterator<Item = usize> {
        self.after(start, text).into_iter().filter_map(|state| self.dfa.states[state].accepts)
    }
}

/// The patterns of each context, and the contextual tokens that each byte can start.
fn contexts(
    grammar: &Grammar,
    nfa: &Nfa,
    alphabet: &Alphabet,
    include: &dyn Fn(usize) -> bool,
) -> (Vec<Vec<usize>>, Vec<Allowed>) {
    let index_of =
        |token: &TokenId| grammar.patterns.iter().position(|it| it.token == Some(*token));
    let own: Vec<_> = grammar.contextual.iter().filter_map(index_of).collect();
    let plain: Vec<_> = (0..grammar.patterns.len())
        .filter(|&index| include(index) && !own.contains(&index))
        .collect();
    if own.is_empty() {
        return (vec![plain], Vec::new());
    }
    // All bytes beyond ASCII count as one.
    let first_bytes = |pattern: usize| -> BTreeSet<u8> {
        let mut bytes = BTreeSet::default();
        for set in nfa.first_sets(pattern).into_iter().filter(|_| include(pattern)) {
            for &class in &alphabet.classes_of_set[set] {
                bytes.extend(&alphabet.ascii[class]);
                bytes.extend(alphabet.is_wide[class].then_some(0x80));
            }
        }
        bytes
    };
    let firsts: Vec<_> = (0..grammar.patterns.len()).map(first_bytes).collect();
    let context = |&pattern: &usize| {
        let is_rival = |&other: &usize| {
            (other == pattern || !own.contains(&other))
                && firsts[other].iter().any(|byte| firsts[pattern].contains(byte))
        };
        (0..firsts.len()).filter(is_rival).collect()
    };
    let starters = |byte: u8| {
        let bits = own
            .iter()
            .enumerate()
            .filter(|&(_, &pattern)| firsts[pattern].contains(&byte.min(0x80)));
        bits.fold(0, |all, (bit, _)| all | 1 << bit)
    };
    (
        [plain].into_iter().chain(own.iter().map(context)).collect(),
        (0..=u8::MAX).map(starters).collect(),
    )
}

fn exact_text(pattern: &Pattern) -> Option<&str> {
    match &pattern.text {
        PatternText::Literal(literal) if !literal.ignores_case => Some(&literal.text),
        _ => None,
    }
}

/// The pattern whose keyword `literal` is, if any.
fn host(
    grammar: &Grammar,
    alphabet: &Alphabet,
    dfa: &Dfa,
    starters: &[Allowed],
    literal: &Pattern,
) -> Option<usize> {
    let (patterns, text) = (&grammar.patterns, exact_text(literal)?);
    let modes = |pattern: &Pattern| {
        let mut modes: Vec<_> = pattern.modes.iter().map(|&(mode, _)| mode).collect();
        modes.sort_unstable();
        modes
    };
    let accepted = |start: usize| {
        let state =
            text.chars().try_fold(start, |state, c| dfa.states[state].target(alphabet.class(c)))?;
        // The loop shows that the host matches more than its keywords.
        dfa.states[state]
            .accepts
            .filter(|_| dfa.states[state].edges.iter().any(|&(_, target)| target == state))
    };
    let own_modes = modes(literal);
    let rivals = starters.get(usize::from(*text.as_bytes().first()?)).copied().unwrap_or(0);
    let starts = own_modes
        .iter()
        .map(|&mode| dfa.starts_of(mode))
        .chain(own_modes.contains(&0).then_some(&dfa.origins[..]));
    let in_use = |&(context, _): &(usize, &usize)| context == 0 || rivals >> (context - 1) & 1 == 1;
    let mut hosts = starts
        .flat_map(|row| row.iter().enumerate().filter(in_use))
        .map(|(_, &start)| accepted(start));
    let host = hosts.next()??;
    let Pattern { token, with, text, .. } = &patterns[host];
    let is_plain = token.is_some() && with.is_none() && matches!(text, PatternText::Regex(_));
    (is_plain && modes(&patterns[host]) == own_modes && hosts.all(|other| other == Some(host)))
        .then_some(host)
}

fn never_wins(grammar: &Grammar, pattern: &Pattern, rival: Option<&Pattern>) -> Diagnostic {
    let name = |pattern: &Pattern| match (pattern.token, pattern.skip) {
        (Some(token), _) => format!("`{}`", grammar.show(Symbol::Token(token))),
        (None, skip) => format!("`{}`", skip.map_or("skip", |skip| &grammar.skips[skip])),
    };
    let error = Diagnostic::error(pattern.place, format!("{} can never win", name(pattern)));
    let Some(rival) = rival else { return error.note("its pattern matches no text at all") };
    let help = match rival.text {
        PatternText::Literal(_) => {
            "a literal beats a pattern: use only one of the two in the rules"
        }
        PatternText::Regex(_) => {
            "an earlier pattern beats a later one: declare the narrower one first"
        }
    };
    let note = format!(
        "all that it matches goes to others, such as {} on {}",
        name(rival),
        rival.place.seen_from(error.place)
    );
    error.related(rival.place, "this wins the tie").note(note).help(help)
}
