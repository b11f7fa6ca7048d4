//! Text for tokens, by random walks through the scanner's automaton.

use fastrand::Rng;
use ll1_compiler::Compiled;
use ll1_compiler::collections::TokenId;
use ll1_compiler::grammar::{PatternText, Switch};
use ll1_runtime::__private::{DEDENT, INDENT, NEWLINE, is_layout};
use std::collections::VecDeque;

pub struct Speller<'c> {
    compiled: &'c Compiled<'c>,
    /// For each class, a few characters that look well on one line. Without any, it is a last resort.
    samples: Vec<Vec<char>>,
    /// For each pattern that is no literal, how far each state is from accepting it.
    distances: Vec<Vec<usize>>,
}

/// What a character outside the samples counts as.
const UGLY: usize = 1000;

impl<'c> Speller<'c> {
    pub fn new(compiled: &'c Compiled<'c>) -> Self {
        let (alphabet, states) = (&compiled.scanner.alphabet, &compiled.scanner.dfa.states);
        let samples = |class: usize| {
            let all: Vec<_> = alphabet
                .chars(class)
                .take(400)
                .filter(|c| !c.is_control() && (*c == ' ' || !c.is_whitespace()))
                .collect();
            let tiers: [fn(&char) -> bool; 4] =
                [char::is_ascii_alphanumeric, char::is_ascii, |c| c.is_alphanumeric(), |_| true];
            tiers
                .iter()
                .map(|tier| all.iter().copied().filter(tier).collect::<Vec<_>>())
                .find(|chars| !chars.is_empty())
                .unwrap_or_default()
        };
        let mut speller = Self {
            compiled,
            samples: (0..alphabet.is_wide.len()).map(samples).collect(),
            distances: Vec::new(),
        };
        let mut sources = vec![Vec::new(); states.len()];
        for (source, state) in states.iter().enumerate() {
            state
                .edges
                .iter()
                .for_each(|&(class, target)| sources[target].push((source, speller.cost(class))));
            state.outcomes().for_each(|target| sources[target].push((source, 0)));
        }
        for (index, pattern) in compiled.grammar.patterns.iter().enumerate() {
            let is_regex = matches!(pattern.text, PatternText::Regex(_));
            let mut distances: Vec<_> = states
                .iter()
                .filter(|_| is_regex)
                .map(|state| if state.accepts == Some(index) { 0 } else { usize::MAX })
                .collect();
            let mut queue: VecDeque<_> =
                (0..distances.len()).filter(|&state| distances[state] == 0).collect();
            while let Some(state) = queue.pop_front() {
                for &(source, cost) in &sources[state] {
                    if distances[state] + cost < distances[source] {
                        distances[source] = distances[state] + cost;
                        queue.push_back(source);
                    }
                }
            }
            speller.distances.push(distances);
        }
        speller
    }

    fn cost(&self, class: usize) -> usize {
        if self.samples[class].is_empty() { UGLY } else { 1 }
    }

    /// The tokens with skipped text between them, in each mode that has any.
    pub fn spell(&self, rng: &mut Rng, tokens: &[TokenId]) -> Option<String> {
        let patterns = &self.compiled.grammar.patterns;
        let (mut text, mut modes) = (String::new(), Vec::new());
        let (has_lines, mut depth) = (self.compiled.grammar.indentation.is_some(), 0_usize);
        let mut starts_line = has_lines;
        for &token in tokens {
            if let Some(layout) =
                u16::try_from(token.0).ok().filter(|&it| has_lines && is_layout(it))
            {
                depth = (depth + usize::from(layout == INDENT))
                    .checked_sub((layout == DEDENT).into())?;
                text.extend((layout == NEWLINE).then_some('\n'));
                starts_line = true;
                continue;
            }
            let mode = modes.last().copied().unwrap_or(0);
            let index = patterns.iter().position(|pattern| pattern.token == Some(token))?;
            if std::mem::take(&mut starts_line) {
                text += &"    ".repeat(depth);
            } else if !text.is_empty() && !text.ends_with('\n') {
                text += &self.separator(rng, mode);
            }
            match &patterns[index].text {
                PatternText::Literal(literal) => text += &literal.text,
                PatternText::Regex(_) => {
                    text += &(0..20).find_map(|_| {
                        self.walk(rng, index, mode).filter(|word| {
                            self.compiled
                                .scanner
                                .keywords
                                .iter()
                                .all(|keyword| keyword.text != *word)
                        })
                    })?;
                }
            }
            match patterns[index].modes.iter().find(|listed| listed.0 == mode)?.1 {
                Some(Switch::Push(next)) => modes.push(next),
                Some(Switch::Pop) => modes.truncate(modes.len().saturating_sub(1)),
                None => {}
            }
        }
        Some(text)
    }

    fn separator(&self, rng: &mut Rng, mode: usize) -> String {
        let (scanner, patterns) = (self.compiled.scanner, &self.compiled.grammar.patterns);
        let is_skip =
            |&index: &usize| patterns[index].token.is_none() && patterns[index].with.is_none();
        let is_skipped = |text: &str| {
            scanner.matching(scanner.dfa.starts_of(mode)[0], text).any(|it| is_skip(&it))
        };
        // A condition may need its tokens close together, or at the start of a line.
        if scanner.dfa.states.iter().any(|state| state.test.is_some()) && rng.u8(..4) == 0 {
            return if rng.bool() && is_skipped("\n") { "\n".into() } else { String::new() };
        }
        if is_skipped(" ") {
            return " ".into();
        }
        // A comment may swallow what follows, so it is only tried for some sentences.
        let skipped =
            (0..patterns.len()).filter(is_skip).find_map(|index| self.walk(rng, index, mode));
        skipped
            .filter(|text| {
                !text.contains('\n') && (text.trim().is_empty() || rng.bool()) || rng.u8(..8) == 0
            })
            .unwrap_or_default()
    }

    /// Wanders for a few characters, then heads for the nearest state that accepts `pattern`.
    fn walk(&self, rng: &mut Rng, pattern: usize, mode: usize) -> Option<String> {
        let (scanner, distances) = (self.compiled.scanner, &self.distances[pattern]);
        let grammar = self.compiled.grammar;
        let context =
            grammar.contextual.iter().position(|&it| grammar.patterns[pattern].token == Some(it));
        let mut state = scanner.dfa.starts_of(mode)[context.map_or(0, |index| index + 1)];
        let (mut text, mut wander) = (String::new(), rng.usize(1..6));
        loop {
            state = scanner.dfa.leaves(state).into_iter().min_by_key(|&leaf| distances[leaf])?;
            let total = |&(class, target): &(usize, usize)| {
                distances[target].saturating_add(self.cost(class))
            };
            let is_plain = |edge: &(usize, usize)| {
                total(edge) / UGLY == distances[state] / UGLY
                    && self.samples[edge.0].first().is_some_and(char::is_ascii)
            };
            let edges =
                scanner.dfa.states[state].edges.iter().filter(|edge| total(edge) < usize::MAX);
            let mut choices: Vec<_> =
                edges.clone().filter(|edge| wander > 0 && is_plain(edge)).collect();
            if choices.is_empty() {
                if distances[state] == 0 {
                    return Some(text);
                }
                choices = edges.filter(|edge| total(edge) == distances[state]).collect();
                choices.sort_by_key(|edge| !is_plain(edge));
                choices.truncate(choices.iter().filter(|edge| is_plain(edge)).count().max(1));
            }
            let chars = choices.iter().flat_map(|&&(class, target)| {
                self.samples[class]
                    .iter()
                    .copied()
                    .chain(
                        scanner
                            .alphabet
                            .chars(class)
                            .take(usize::from(self.samples[class].is_empty())),
                    )
                    .map(move |c| (c, target))
            });
            let (c, target) = rng.choice(chars.collect::<Vec<_>>())?;
            text.push(c);
            (state, wander) = (target, wander.saturating_sub(1));
        }
    }
}
