//! From patterns to one deterministic automaton over classes of characters.
//!
//! A literal that a pattern for names also matches stays out of the automaton. It is a *keyword*:
//! the name is scanned first, and then looked up.

mod alphabet;
mod dfa;
mod fast_paths;
mod nfa;
mod regex;

use crate::collections::TokenId;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Pattern, PatternText, Symbol};
pub use alphabet::Alphabet;
pub use dfa::{Dfa, State};
pub use fast_paths::{FastPaths, First};
use nfa::{Nfa, Node};

pub struct Scanner {
    pub alphabet: Alphabet,
    pub dfa: Dfa,
    /// Sorted.
    pub keywords: Vec<Keyword>,
    /// The patterns that match otherwise at the start of the input.
    pub anchored: Vec<usize>,
    /// The patterns that name `\r`, as `[\r\n]` does, and `\s` or `[^x]` do not.
    naming_return: Vec<usize>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Keyword {
    /// The pattern that matches it too.
    pub host: usize,
    pub text: String,
    pub token: TokenId,
}

impl Scanner {
    pub fn new(grammar: &Grammar, modes: usize, diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let patterns = &grammar.patterns;
        let nfa = Nfa::new(patterns, diagnostics)?;
        let alphabet = Alphabet::new(&nfa.sets);
        let mut build = |include: &dyn Fn(usize) -> bool| {
            let result = Dfa::new(&nfa, &alphabet, patterns, modes, include);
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
            result.map_err(|pattern| diagnostics.push(too_large(pattern))).ok()
        };

        let of_regexes = build(&|index| exact_text(&patterns[index]).is_none())?;
        let hosts: Vec<_> = patterns
            .iter()
            .map(|pattern| host(patterns, &alphabet, &of_regexes, pattern))
            .collect();
        let dfa = build(&|index| hosts[index].is_none())?;

        let mut keywords = Vec::new();
        for (index, pattern) in patterns.iter().enumerate() {
            if let (Some(host), Some(text), Some(token)) =
                (hosts[index], exact_text(pattern), pattern.token)
            {
                keywords.push(Keyword { host, text: text.into(), token });
            } else if nfa.starts[index].is_some() && !dfa.wins[index] {
                diagnostics.push(never_wins(
                    grammar,
                    pattern,
                    dfa.loses_to[index].map(|rival| &patterns[rival]),
                ));
            }
        }
        keywords.sort_unstable();
        let anchors = nfa.nodes.iter().filter(|(_, node)| matches!(node, Node::Anchor(_)));
        let has = |set: usize, c: char| {
            nfa.sets[set].iter().any(|&(low, high)| (low..=high).contains(&c))
        };
        let returns = nfa.nodes.iter().filter(|(_, node)| {
            matches!(*node, Node::Char { set, .. } if has(set, '\r') && !has(set, '\x0c'))
        });
        Some(Self {
            naming_return: returns.map(|&(pattern, _)| pattern).collect(),
            alphabet,
            dfa,
            keywords,
            anchored: anchors.map(|&(pattern, _)| pattern).collect(),
        })
    }

    /// Whether text may fare worse with LF in place of each CRLF and CR.
    pub fn reads_returns(&self, grammar: &Grammar) -> bool {
        let takes_line_feed = self
            .step(self.dfa.starts[0], '\n')
            .is_some_and(|state| self.dfa.states[state].accepts.is_some());
        self.naming_return
            .iter()
            .any(|&pattern| grammar.patterns[pattern].token.is_some() || !takes_line_feed)
    }

    pub fn step(&self, state: usize, c: char) -> Option<usize> {
        self.dfa.states[state].target(self.alphabet.class(c))
    }
}

fn exact_text(pattern: &Pattern) -> Option<&str> {
    match &pattern.text {
        PatternText::Literal(literal) if !literal.ignores_case => Some(&literal.text),
        _ => None,
    }
}

/// The pattern whose keyword `literal` is, if any.
fn host(patterns: &[Pattern], alphabet: &Alphabet, dfa: &Dfa, literal: &Pattern) -> Option<usize> {
    let text = exact_text(literal)?;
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
    let mut hosts = own_modes
        .iter()
        .map(|&mode| dfa.starts[mode])
        .chain(own_modes.contains(&0).then_some(dfa.origin))
        .map(accepted);
    let host = hosts.next()??;
    let Pattern { token, with, text, .. } = &patterns[host];
    let is_plain = token.is_some() && with.is_none() && matches!(text, PatternText::Regex(_));
    (is_plain && modes(&patterns[host]) == own_modes && hosts.all(|other| other == Some(host)))
        .then_some(host)
}

fn never_wins(grammar: &Grammar, pattern: &Pattern, rival: Option<&Pattern>) -> Diagnostic {
    let name = |pattern: &Pattern| {
        pattern
            .token
            .map_or("`skip`".into(), |token| format!("`{}`", grammar.show(Symbol::Token(token))))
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
        "all that it matches goes to others, such as {} on line {}",
        name(rival),
        rival.place.line()
    );
    error.related(rival.place, "this wins the tie").note(note).help(help)
}
