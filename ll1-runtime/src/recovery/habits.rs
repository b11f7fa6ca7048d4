//! The input's own habits: what tends to come after what in it.
//!
//! Each token is three guesses: the gap before it, its kind and its text. Each guess goes by counts in
//! ever longer contexts, smoothed towards the shorter ones. The cost of a token is its surprise, in bits.

use super::Bits;
use super::counts::{Counts, Tally, mix};
use super::layout::indentation;
use crate::scan::{Cursor, END, INVALID, Lexeme, Limit, Source, Token};
use alloc::{collections::VecDeque, vec::Vec};
use core::ops::Range;
use ll1_tables::Tables;

/// How many tokens are read on each side of an error, and how many are counted in one input.
const AROUND: usize = 8000;
const MOST_COUNTED: u32 = 50_000;
/// How many tokens before it sway a guess.
const ORDER: usize = 3;
/// The weight of the shorter context, for each different outcome of the longer one.
const SMOOTHING: f64 = 2.0;
/// No habit makes anything rarer than this share of its chance in any context.
const FLOOR: f64 = 0.004;
/// The chance of a text that the input does not have yet.
const NEW_TEXT: f64 = 1.0 / 500.0;

/// What stands between two tokens. The last three start a line, and compare its indentation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    None,
    Space,
    Level,
    Deeper,
    Shallower,
}

const GAPS: [Gap; 5] = [Gap::None, Gap::Space, Gap::Level, Gap::Deeper, Gap::Shallower];

#[derive(Clone, Copy)]
struct Word {
    at: usize,
    gap: Gap,
    kind: Token,
    /// A hash, for a named token whose text is known.
    text: Option<u64>,
    is_counted: bool,
}

impl Word {
    const NONE: Self = Self { at: 0, gap: Gap::Level, kind: END, text: None, is_counted: false };

    fn exact(self) -> u64 {
        self.text.unwrap_or(self.kind.into())
    }
}

struct Guess<'g> {
    outcome: u64,
    /// Those that go by kinds, and then those that go by texts. In each, a context determines the one before it.
    contexts: [&'g [u64]; 2],
    subject: Subject,
}

/// What is guessed.
#[derive(Clone, Copy)]
enum Subject {
    Gap,
    Kind(Token),
    Text,
}

/// Tokens to take out from the position `at` on, and tokens to put in their place.
pub(super) struct Splice<'s> {
    pub at: usize,
    pub removed: usize,
    pub inserted: &'s [Token],
}

#[derive(Default)]
pub(super) struct Habits {
    words: VecDeque<Word>,
    counts: Counts,
    counted: u32,
    cursor: Cursor,
    /// The end of the last token, and the indentation of its line.
    end: usize,
    indent: usize,
}

impl Habits {
    /// Reads the text around the position `at`, but for what it has read already.
    pub fn learn(&mut self, tables: &Tables, source: &mut Source<'_>, at: usize, limit: Limit) {
        let mut after = self.words.len() - self.index(at);
        while after < AROUND && self.words.back().is_none_or(|last| last.kind != END) {
            let (lexeme, cursor) = source.step(self.cursor);
            if limit.stops(&lexeme) {
                break;
            }
            let word = self.word(tables, source, &lexeme);
            self.words.push_back(word);
            self.words.drain(..self.words.len().saturating_sub(2 * AROUND));
            (self.cursor, after) = (cursor, after + usize::from(lexeme.at >= at));
        }
        for index in 0..self.words.len() {
            if self.counted == MOST_COUNTED {
                break;
            }
            if !core::mem::replace(&mut self.words[index].is_counted, true) {
                self.counted += 1;
                self.count(index..index + 1, 1);
            }
        }
    }

    fn word(&mut self, tables: &Tables, source: &Source<'_>, lexeme: &Lexeme) -> Word {
        let gap = match source.text.and_then(|text| indentation(text, lexeme.span.start)) {
            None if self.end == lexeme.span.start => Gap::None,
            None => Gap::Space,
            Some(indent) => match indent.cmp(&core::mem::replace(&mut self.indent, indent)) {
                core::cmp::Ordering::Less => Gap::Shallower,
                core::cmp::Ordering::Equal => Gap::Level,
                core::cmp::Ordering::Greater => Gap::Deeper,
            },
        };
        self.end = lexeme.span.end;
        let bytes = source.part(lexeme.span).bytes().take(32).map(u64::from);
        let text = tables.literal(lexeme.token).is_empty().then(|| bytes.fold(7, mix));
        Word { at: lexeme.at, gap, kind: lexeme.token, text, is_counted: false }
    }

    fn index(&self, at: usize) -> usize {
        self.words.partition_point(|word| word.at < at)
    }

    /// The word at `index`, after those that sway it.
    fn gram(&self, index: usize) -> [Word; ORDER + 1] {
        core::array::from_fn(|at| self.word_at((index + at).wrapping_sub(ORDER)))
    }

    fn word_at(&self, index: usize) -> Word {
        self.words.get(index).copied().unwrap_or(Word::NONE)
    }

    fn count(&mut self, indices: Range<usize>, amount: i32) {
        for index in indices {
            let (gram, counts) = (self.gram(index), &mut self.counts);
            if gram[ORDER].is_counted {
                guesses(gram, |Guess { outcome, contexts, .. }| {
                    for chain in contexts {
                        counts.add(chain, outcome, amount);
                    }
                });
            }
        }
    }

    /// `own` is how often the counts have this very gram.
    fn cost(&self, tables: &Tables, gram: [Word; ORDER + 1], own: i32) -> Bits {
        let mut cost = 0.0;
        guesses(gram, |guess| cost += self.surprise(tables, &guess, own));
        cost
    }

    fn surprise(
        &self,
        tables: &Tables,
        &Guess { outcome, contexts, subject }: &Guess<'_>,
        own: i32,
    ) -> Bits {
        let mut chance = match subject {
            Subject::Gap => 0.2,
            Subject::Kind(kind) => commonness(tables, kind),
            Subject::Text => NEW_TEXT,
        };
        let mut floor = None;
        for &context in contexts.into_iter().flatten() {
            let Tally { all, variety } = self.counts.tally(context);
            let all = all - own;
            if all > 0 {
                let weight = SMOOTHING * f64::from(variety);
                let hits = (self.counts.hits(context, outcome) - own).max(0);
                chance = (f64::from(hits) + weight * chance) / (f64::from(all) + weight);
            }
            floor.get_or_insert(chance * FLOOR);
        }
        bits(chance + floor.unwrap_or(0.0))
    }

    /// From 1 for an empty text down to 0 for a long one.
    pub fn ignorance(&self) -> f64 {
        const HALF_KNOWN: f64 = 20.0;
        HALF_KNOWN / (HALF_KNOWN + f64::from(self.counted))
    }

    /// Whether the token at position `at` is a named one whose text the input has nowhere else.
    pub fn is_only_one(&self, at: usize) -> bool {
        let word = self.word_at(self.index(at));
        word.text.is_some_and(|text| self.counts.hits(texts_of(word.kind), text) <= 1)
    }

    /// How unusual the token at position `at` is.
    pub fn oddness(&self, tables: &Tables, at: usize) -> Bits {
        let mut gram = self.gram(self.index(at));
        gram[ORDER].text = None;
        self.cost(tables, gram, gram[ORDER].is_counted.into())
    }

    /// The cost of the token at position `at` where nothing calls for it.
    pub fn rarity(&self, tables: &Tables, at: usize) -> Bits {
        let mut cost = 0.0;
        guesses(self.gram(self.index(at)), |guess| {
            if !matches!(guess.subject, Subject::Gap) {
                let alone = Guess { contexts: [&guess.contexts[0][..1], &[]], ..guess };
                cost += self.surprise(tables, &alone, 1);
            }
        });
        cost
    }

    /// How much more surprising the input is after `splice`.
    pub fn change(&mut self, tables: &Tables, splice: &Splice<'_>) -> Bits {
        let start = self.index(splice.at);
        let end = start + splice.removed;
        let mut words = self.spliced(start..end, splice.inserted, ORDER + 1);
        let seen = (self.word_at(start).gap, self.word_at(end).gap);
        let are_words =
            [start.wrapping_sub(1), end].map(|it| !is_mark(tables, self.word_at(it).kind));
        self.against(tables, start..end + ORDER + 1, |habits| {
            let all = GAPS.into_iter().flat_map(|first| GAPS.map(|second| (first, second)));
            let cost = |gaps| {
                let slip = respacing(splice, seen, gaps, are_words == [true; 2])?;
                (words[ORDER].gap, words[ORDER + splice.inserted.len()].gap) = gaps;
                let costs = words.array_windows().map(|&gram| habits.cost(tables, gram, 0));
                Some(slip + costs.sum::<Bits>())
            };
            all.filter_map(cost).fold(Bits::INFINITY, Bits::min)
        })
    }

    /// How much more surprising the text from the position `at` on is after the tokens `made_up`. Those cost nothing,
    /// since they stand for whatever was yet to be typed.
    pub fn completion(&mut self, tables: &Tables, at: usize, made_up: &[Token]) -> Bits {
        let start = self.index(at);
        let words = self.spliced(start..start, made_up, ORDER);
        self.against(tables, start..start + ORDER, |habits| {
            words.array_windows().rev().take(ORDER).map(|&gram| habits.cost(tables, gram, 0)).sum()
        })
    }

    /// The words `inserted` in the place of those `removed`, with those that sway them and some `more` after them.
    fn spliced(&self, removed: Range<usize>, inserted: &[Token], more: usize) -> Vec<Word> {
        let inserted = inserted.iter().map(|&kind| Word { kind, gap: Gap::Space, ..Word::NONE });
        let after = (removed.end..removed.end + more).map(|index| self.word_at(index));
        self.gram(removed.start).into_iter().take(ORDER).chain(inserted).chain(after).collect()
    }

    /// A `new` cost, less that of the `old` words. The text around their start is not asked.
    fn against(
        &mut self,
        tables: &Tables,
        old: Range<usize>,
        new: impl FnOnce(&Self) -> Bits,
    ) -> Bits {
        let around = old.start.saturating_sub(1)..old.start + 2 * ORDER;
        self.count(around.clone(), -1);
        let difference =
            new(self) - old.map(|it| self.cost(tables, self.gram(it), 0)).sum::<Bits>();
        self.count(around, 1);
        difference
    }
}

/// The cost of having typed the gaps that are `seen` on both sides of a splice, for those that were `meant`.
fn respacing(
    splice: &Splice<'_>,
    seen: (Gap, Gap),
    meant: (Gap, Gap),
    parts_words: bool,
) -> Option<Bits> {
    const OTHER_SPACING: Bits = 3.0;
    let differ = |one: Gap, other: Gap| {
        if one == other {
            Some(0.0)
        } else {
            (one.max(other) == Gap::Space).then_some(OTHER_SPACING)
        }
    };
    match (splice.removed, splice.inserted.len()) {
        (0, _) if meant.0.min(meant.1) > Gap::Space => (seen.0 > Gap::Space).then_some(0.0),
        (0, _) if parts_words && seen.0 == Gap::Space => {
            differ(seen.0, meant.0.max(meant.1)).map(|_| 0.0)
        }
        (0, _) => differ(seen.0, meant.0.max(meant.1)),
        (_, 0) if meant.0 != meant.1 => None,
        (_, 0) if seen.0.min(seen.1) > Gap::Space => {
            (meant.0 > Gap::Space).then_some(OTHER_SPACING)
        }
        (_, 0) => differ(seen.0.max(seen.1), meant.0).map(|cost| cost + 1.0),
        _ => Some(differ(seen.0, meant.0)? + differ(seen.1, meant.1)?),
    }
}

/// The small numbers keep the contexts apart.
fn guesses([third, second, first, own]: [Word; ORDER + 1], mut take: impl FnMut(Guess<'_>)) {
    let kind = |word: Word| u64::from(word.kind);
    let placed = |word: Word| mix(kind(word), u64::from(word.gap > Gap::Space));
    let (gap, exact) = (own.gap as u64, mix(first.exact(), second.exact()));

    let after_one = mix(2, kind(first));
    let by_kinds = [mix(1, 0), after_one, mix(mix(3, after_one), placed(second))];
    take(Guess { outcome: gap, contexts: [&by_kinds, &[]], subject: Subject::Gap });

    let after_one = mix(mix(5, gap), kind(first));
    let after_two = mix(mix(6, after_one), mix(placed(first), kind(second)));
    let after_three = mix(mix(7, after_two), mix(placed(second), kind(third)));
    let by_kinds = [mix(4, 0), mix(10, kind(first)), after_one, after_two, after_three];
    let by_texts = [mix(mix(8, gap), first.exact()), mix(mix(9, gap), exact)];
    let by_texts = match (first.text, second.text) {
        (Some(_), _) => &by_texts[..],
        (None, Some(_)) => &by_texts[1..],
        (None, None) => &[],
    };
    take(Guess {
        outcome: kind(own),
        contexts: [&by_kinds, by_texts],
        subject: Subject::Kind(own.kind),
    });

    if let Some(outcome) = own.text {
        let alone = texts_of(own.kind);
        let (by_kinds, by_texts) = ([alone, mix(alone, placed(first))], mix(mix(12, alone), exact));
        take(Guess { outcome, contexts: [&by_kinds, &[by_texts]], subject: Subject::Text });
    }
}

fn texts_of(kind: Token) -> u64 {
    mix(11, kind.into())
}

/// The chance of a kind in a text too short to have habits.
fn commonness(tables: &Tables, kind: Token) -> f64 {
    let weight = match tables.literal(kind) {
        _ if kind == INVALID => 1.0,
        _ if is_separator(tables, kind) => 6.0,
        "" | "(" | ")" | "[" | "]" | "{" | "}" => 2.0,
        _ => 1.0,
    };
    weight / (f64::from(tables.all_tokens().end) + 10.0)
}

pub(super) fn is_mark(tables: &Tables, token: Token) -> bool {
    tables.literal(token).starts_with(|c: char| !c.is_alphanumeric())
}

pub(super) fn is_separator(tables: &Tables, token: Token) -> bool {
    matches!(tables.literal(token), "," | ";")
}

/// The negative logarithm, near enough. `core` has none, and this one is the same on every machine.
fn bits(chance: f64) -> Bits {
    let upper = u32::try_from(chance.to_bits() >> 32).unwrap_or(0);
    1023.0 - f64::from(upper) / f64::from(1 << 20)
}
