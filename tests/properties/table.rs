//! A model's `#[precedence(…)]`, and its `#[prec(…)]`.

use crate::model::{Symbol, TOKENS, letter};
use fastrand::Rng;
use std::collections::BTreeMap;

/// The tokens, and after them the names that only `prec` uses.
const MEMBERS: u8 = TOKENS + 2;

/// A height, and the word of its row.
pub type Level = (usize, &'static str);

#[derive(Clone, Default)]
pub struct Table {
    /// Loosest first.
    rows: Vec<(&'static str, Vec<u8>)>,
    /// By production.
    precs: BTreeMap<usize, u8>,
}

impl Table {
    /// For a grammar with so many `productions`. Most tokens get a level.
    pub fn random(rng: &mut Rng, productions: usize) -> Self {
        let mut members: Vec<_> =
            (0..MEMBERS).filter(|&it| it >= TOKENS || rng.u8(..8) > 0).collect();
        rng.shuffle(&mut members);
        let mut table = Self::default();
        while !members.is_empty() {
            let word = ["left", "left", "right", "right", "nonassoc", "level"][rng.usize(..6)];
            let rest = members.len().saturating_sub(rng.usize(1..=2));
            table.rows.push((word, members.split_off(rest)));
        }
        for production in 0..productions {
            table.precs.extend((rng.u8(..3) == 0).then(|| (production, rng.u8(..MEMBERS))));
        }
        table
    }

    pub fn level(&self, member: u8) -> Option<Level> {
        let height = self.rows.iter().position(|row| row.1.contains(&member))?;
        Some((height, self.rows[height].0))
    }

    pub fn level_of_production(&self, number: usize, symbols: &[Symbol]) -> Option<Level> {
        let last = symbols.iter().rev().find_map(|symbol| match *symbol {
            Symbol::Token(token) => Some(token),
            Symbol::Rule(_) => None,
        });
        self.level(self.precs.get(&number).copied().or(last)?)
    }

    /// The attribute for the header, if any.
    pub fn header(&self) -> String {
        let row = |(word, members): &(&str, Vec<u8>)| {
            format!("{word}({})", members.iter().copied().map(name).collect::<Vec<_>>().join(", "))
        };
        let rows: Vec<_> = self.rows.iter().map(row).collect();
        if rows.is_empty() { String::new() } else { format!("#[precedence({})] ", rows.join(", ")) }
    }

    /// The attribute for a production, if any.
    pub fn prec(&self, number: usize) -> String {
        self.precs.get(&number).map_or(String::new(), |&it| format!("#[prec({})] ", name(it)))
    }
}

/// The underscore says that a name may be unused.
fn name(member: u8) -> String {
    format!("{}{}", if member < TOKENS { "" } else { "_" }, letter(member).to_ascii_uppercase())
}
