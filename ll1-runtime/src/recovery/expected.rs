//! What could stand at some place, in few words.

use crate::scan::Token;
use crate::text::printable;
use alloc::{format, string::String, vec, vec::Vec};
use ll1_tables::{LabelIndex, Tables};

/// The most choices that are listed where words could stand for some, and the most of all.
const FEW: usize = 5;
const MOST: usize = 8;
/// From this many on, operators are "an operator": in any list, and in one that is too long.
const MANY_OPERATORS: usize = 6;
const SOME_OPERATORS: usize = 2;

#[derive(Default)]
pub(crate) struct Expected {
    pub tokens: Vec<Token>,
    /// The labels of the rules that could start there.
    pub labels: Vec<LabelIndex>,
    /// What the innermost open construct needs next.
    pub closer: Option<Token>,
}

/// The token that the fix puts at the error.
#[derive(Clone, Copy, Default)]
pub(super) struct Needed {
    pub token: Option<Token>,
    /// The message has it already, so a label may stand for it.
    pub is_asked_about: bool,
}

/// Whose words stand for tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Words {
    Labels,
    LabelsAndRuleNames,
}

impl Expected {
    /// The labels whose tokens are all expected: the user's own first, and then the widest.
    pub(super) fn apt_labels<'t>(
        &self,
        tables: &'t Tables,
        words: Words,
    ) -> Vec<(&'static str, &'t [Token])> {
        let is_expected = flags(tables, &self.tokens);
        let mut labels: Vec<_> = self.labels.iter().map(|&label| tables.labels[label]).collect();
        labels.retain(|label| {
            (!label.is_implied || words == Words::LabelsAndRuleNames)
                && tables.listed_tokens[label.tokens].iter().all(|&it| is_expected[usize::from(it)])
        });
        labels.sort_by_key(|it| {
            (it.is_implied, core::cmp::Reverse(tables.listed_tokens[it.tokens].len()))
        });
        labels
            .into_iter()
            .map(|label| (tables.texts[label.name], &tables.listed_tokens[label.tokens]))
            .collect()
    }

    /// One name for all, or else that of the likeliest: a named token.
    pub(super) fn as_a_whole(&self, tables: &Tables) -> String {
        let label = self.apt_labels(tables, Words::LabelsAndRuleNames).first().map(|it| it.0);
        let token = self.tokens.iter().min_by_key(|&&token| !tables.literal(token).is_empty());
        printable(label.or(token.map(|&token| tables.phrase(token))).unwrap_or_default())
    }

    /// ``an expression, `,` or `]` ``, in `room` bytes if that can be. The token that is `needed` comes first.
    pub(super) fn describe(&self, tables: &Tables, needed: Needed, room: usize) -> String {
        let mut names = self.names(tables, needed, Words::Labels);
        if names.len() > FEW || list(&names, "or").len() > room {
            names = self.names(tables, needed, Words::LabelsAndRuleNames);
        }
        let shortened = |shown: usize| match names.len() - shown {
            0 => list(&names, "or"),
            1 => format!("{} or one other", names[..shown].join(", ")),
            others => format!("{} or one of {others} others", names[..shown].join(", ")),
        };
        let most = if names.len() > MOST { FEW } else { names.len() };
        match (1..=most).rev().find(|&shown| shown == 1 || shortened(shown).len() <= room) {
            Some(shown) => shortened(shown),
            None => "nothing that the grammar's attributes allow".into(),
        }
    }

    fn names(&self, tables: &Tables, needed: Needed, words: Words) -> Vec<String> {
        let (mut groups, mut is_left) = (Vec::new(), flags(tables, &self.tokens));
        let mut group = |name: &'static str, tokens: &[Token], fewest: usize| {
            let own: Vec<_> =
                tokens.iter().copied().filter(|&it| is_left[usize::from(it)]).collect();
            if own.len() >= fewest {
                for &token in &own {
                    is_left[usize::from(token)] = false;
                }
                groups.push((name, own));
            }
        };
        if let Some(token) =
            needed.token.filter(|&it| !needed.is_asked_about && !tables.literal(it).is_empty())
        {
            group(tables.phrase(token), &[token], 1);
        }
        for (name, tokens) in self.apt_labels(tables, Words::Labels) {
            group(name, tokens, 1);
        }
        let literal = needed.token.filter(|&it| !tables.literal(it).is_empty());
        for token in [literal, self.closer].into_iter().flatten() {
            group(tables.phrase(token), &[token], 1);
        }
        let is_long = words == Words::LabelsAndRuleNames;
        if is_long {
            for (name, tokens) in self.apt_labels(tables, words) {
                group(name, tokens, 2);
            }
        }
        group(
            "an operator",
            &tables.listed_tokens[tables.operators],
            if is_long { SOME_OPERATORS } else { MANY_OPERATORS },
        );
        for &token in &self.tokens {
            group(tables.phrase(token), &[token], 1);
        }
        groups.sort_by_key(|(_, tokens)| {
            let lacks = |token: Option<Token>| token.is_none_or(|token| !tokens.contains(&token));
            (lacks(needed.token), lacks(self.closer))
        });
        let mut names = Vec::new();
        for name in groups.into_iter().map(|group| printable(group.0)) {
            names.extend((!names.iter().take(4 * MOST).any(|it| *it == name)).then_some(name));
        }
        names
    }
}

fn flags(tables: &Tables, tokens: &[Token]) -> Vec<bool> {
    let mut flags = vec![false; tables.tokens.len()];
    for &token in tokens {
        flags[usize::from(token)] = true;
    }
    flags
}

/// `a, b or c`
pub(super) fn list(names: &[String], conjunction: &str) -> String {
    match names {
        [most @ .., last] if !most.is_empty() => {
            format!("{} {conjunction} {last}", most.join(", "))
        }
        _ => names.concat(),
    }
}
