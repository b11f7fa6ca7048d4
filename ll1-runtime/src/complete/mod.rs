//! The tokens that may come at a place in a text.

mod ancestors;
mod suggestion;

use crate::recovery::{Ends, Planner};
use crate::scan::{Lexeme, Source, Token};
use crate::text::{Span, begins_with, is_word_char};
use alloc::{collections::BTreeSet, vec::Vec};
use ll1_tables::{Address, NodeKind, Tables};
pub use suggestion::Suggestion;

/// Tokens that could stand in the place of one piece of the text.
pub(crate) struct Offer {
    pub tokens: Vec<Token>,
    span: Span,
    /// The states that they come after, and one more token if there is one.
    ends: Ends,
    after: Option<Token>,
}

/// A parse up to the first token that reaches some offset.
struct Stop {
    ends: Ends,
    touched: Lexeme,
    expected: Vec<Token>,
    /// Where its last error lies.
    damage: Option<usize>,
}

impl Stop {
    fn new(tables: &Tables, source: &mut Source<'_>, entry: Address, offset: usize) -> Self {
        let limit = source.limit_at(tables, offset);
        let (plan, ends) = Planner::new(tables, source, entry, limit).run();
        Self {
            touched: source.token(ends.states[0].cursor),
            expected: ends.expected(tables, source, None).unwrap_or_default(),
            damage: plan.errors.last().map(|error| error.span().start),
            ends,
        }
    }
}

pub(crate) fn offers(
    tables: &Tables,
    source: &mut Source<'_>,
    entry: Address,
    offset: usize,
) -> Vec<Offer> {
    let offset = source.whole().floor_char_boundary(offset);
    let stop = Stop::new(tables, source, entry, offset);
    let (touched, damage) = (stop.touched.span, stop.damage);
    let end = if touched.start < offset { touched.end } else { offset };
    let starts = starts_of_literals(tables, source.whole(), offset).into_iter();
    let (own, is_sound) = by_last_token(tables, source, stop, offset);
    let mut offers = Vec::new();
    // Half a literal may scan as several tokens, as `end-i` does.
    for start in starts.filter(|&start| start < touched.start) {
        let Stop { ends, touched, mut expected, .. } = Stop::new(tables, source, entry, start + 1);
        let typed = source.part((start..offset).into());
        expected.retain(|&token| begins_with(tables.literal(token), typed));
        if touched.span.start == start && !expected.is_empty() {
            offers.push(Offer { tokens: expected, span: (start..end).into(), ends, after: None });
        }
    }
    if offers.first().is_none_or(|first| is_sound && damage < Some(first.span.start)) {
        offers.push(own);
    }
    offers
}

/// The offsets from which the text up to `offset` is the start of a literal.
fn starts_of_literals(tables: &Tables, text: &str, offset: usize) -> BTreeSet<usize> {
    let mut starts = BTreeSet::new();
    for literal in tables.all_tokens().map(|token| tables.literal(token)) {
        let near =
            text[..offset].char_indices().rev().take(literal.chars().count().saturating_sub(1));
        starts.extend(near.map(|it| it.0).filter(|&at| begins_with(literal, &text[at..offset])));
    }
    starts
}

/// What the token at `offset` could become, or what could come after it. The flag says whether the
/// text up to there can be meant as it was scanned.
fn by_last_token(
    tables: &Tables,
    source: &mut Source<'_>,
    stop: Stop,
    offset: usize,
) -> (Offer, bool) {
    let (Stop { ends, touched, expected, .. }, here) = (stop, Span::from(offset..offset));
    if touched.span.start >= offset {
        return (Offer { tokens: expected, span: here, ends, after: None }, true);
    }
    let (typed, modes) =
        (source.part((touched.span.start..offset).into()), ends.states[0].cursor.modes);
    let is_word = typed.starts_with(|c: char| !c.is_numeric()) && typed.chars().all(is_word_char);
    let continues = |&token: &Token| {
        token == touched.token && tables.literal(token).is_empty()
            || source.may_become(tables, typed, token, modes)
    };
    let tokens: Vec<_> = expected.iter().copied().filter(continues).collect();
    if !is_word && offset == touched.span.end {
        if let Some(tokens) = ends.expected(tables, source, Some(touched.token)) {
            return (Offer { tokens, span: here, ends, after: Some(touched.token) }, true);
        } else if tokens.is_empty() {
            return (Offer { tokens: expected, span: touched.span, ends, after: None }, false);
        }
    }
    (Offer { tokens, span: touched.span, ends, after: None }, true)
}

impl Offer {
    /// `kinds` is as for a tree.
    pub fn suggestions<K: Copy>(&self, tables: &Tables, kinds: &[K]) -> Vec<Suggestion<K>> {
        let mut all = Vec::new();
        for &token in self.tokens.iter().filter(|&&token| token != ll1_tables::END) {
            let tokens: Vec<_> = self.after.into_iter().chain([token]).collect();
            all.extend(
                ancestors::of_last(tables, self.ends.before(tokens[0]), &tokens).into_iter().map(
                    |rules| Suggestion {
                        name: tables.name(token),
                        text: Some(tables.literal(token)).filter(|text| !text.is_empty()),
                        kind: kinds[NodeKind::of_token(token).index()],
                        span: self.span,
                        rules: rules.iter().rev().map(|kind| kinds[kind.index()]).collect(),
                    },
                ),
            );
        }
        all
    }
}
