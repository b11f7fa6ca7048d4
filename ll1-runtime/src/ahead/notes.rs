//! What the looks at one input have found. A nested look leaves a note for each level, so they are kept small: all
//! of a place but its position, and all of a goal, is a number in a table.

use crate::collections::IndexSet;
use crate::scan::{Cursor, Lexeme, Lines, Modes, Token};
use alloc::collections::BTreeMap;
use ll1_tables::{Address, Allowed, StateIndex};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Goal {
    Probe(StateIndex),
    /// The rest of a state, from an address and with the last answer, before some contextual tokens.
    Rest(Address, Token, Allowed),
}

/// A token, and where it starts.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(super) at: usize,
    pub(super) form: Form,
}

/// A token with the scanner's state after it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Form {
    pub token: Token,
    length: usize,
    modes: Modes,
    lines: Lines,
}

impl Place {
    pub fn new(token: Token, at: usize, after: Cursor) -> Self {
        Self {
            at,
            form: Form { token, length: after.at - at, modes: after.modes, lines: after.lines },
        }
    }

    pub(super) fn after(self, allowed: Allowed) -> Cursor {
        let Form { length, modes, lines, .. } = self.form;
        Cursor { at: self.at + length, modes, lines, allowed }
    }
}

impl From<(Lexeme, Cursor)> for Place {
    fn from((lexeme, after): (Lexeme, Cursor)) -> Self {
        Self::new(lexeme.token, lexeme.at, after)
    }
}

/// A goal, with its first token.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key {
    pub at: usize,
    form: u32,
    goal: u32,
}

pub(super) struct Note {
    /// Where the goal is reached, if it is, and the last answer then.
    pub end: Option<(Place, Token)>,
    pub furthest: usize,
}

#[derive(Clone, Copy)]
struct Packed {
    at: usize,
    furthest: usize,
    form: u32,
    answer: Option<Token>,
}

#[derive(Default)]
pub(super) struct Notes {
    /// A tree keeps near places together in memory; on long looks a hash table takes twice the time.
    all: BTreeMap<Key, Packed>,
    forms: IndexSet<Form>,
    goals: IndexSet<Goal>,
}

impl Notes {
    /// Forgets them if all lie before the position `at`.
    pub fn pass(&mut self, at: usize) {
        if self.all.last_key_value().is_some_and(|(last, _)| last.at < at) {
            self.all.clear();
        }
    }

    pub fn key(&mut self, Place { at, form }: Place, goal: Goal) -> Key {
        Key {
            at,
            form: number(self.forms.insert_full(form).0),
            goal: number(self.goals.insert_full(goal).0),
        }
    }

    pub fn place(&self, key: Key) -> Place {
        Place { at: key.at, form: self.forms[key.form as usize] }
    }

    pub fn is_of_probe(&self, key: Key) -> bool {
        matches!(self.goals[key.goal as usize], Goal::Probe(_))
    }

    pub fn get(&self, key: Key) -> Option<Note> {
        let &Packed { at, furthest, form, answer } = self.all.get(&key)?;
        Some(Note { end: answer.map(|it| (self.place(Key { at, form, ..key }), it)), furthest })
    }

    pub fn insert(&mut self, key: Key, Note { end, furthest }: &Note) {
        let (at, form) =
            end.map_or((0, 0), |(it, _)| (it.at, number(self.forms.insert_full(it.form).0)));
        self.all.insert(key, Packed { at, furthest: *furthest, form, answer: end.map(|it| it.1) });
    }
}

/// So many different entries would not fit in memory.
pub(super) fn number(index: usize) -> u32 {
    u32::try_from(index).unwrap_or_default()
}
