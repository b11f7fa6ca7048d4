//! Whether an error is sure to lie near the token at which it shows.
//!
//! ```text
//! f(a, if    no sentence has `, if` after a `(`, whatever comes before
//! ```
//!
//! If the last few tokens are no substring of any sentence, no edit before them can help (Richter, 1985).

use crate::scan::Token;
use crate::table::Walker;
use ll1_tables::{Address, Move, Tables};

/// Whether no sentence has `tokens` in a row. `false` where that depends on more than they open themselves.
pub(super) fn is_impossible(tables: &Tables, tokens: &[Token]) -> bool {
    (0..tokens.len().saturating_sub(1)).rev().any(|first| {
        let ops = tables.code.iter().enumerate();
        let mut takers = ops.filter(|(_, op)| {
            matches!(op.kind, Move::Match | Move::Take) && op.token == tokens[first]
        });
        takers.all(|(at, _)| is_stuck(tables, Address::new(at).next(), &tokens[first + 1..]))
    })
}

/// Whether the code from `pc` on refuses `tokens` before it ends or looks ahead.
fn is_stuck(tables: &Tables, pc: Address, tokens: &[Token]) -> bool {
    let ((mut walker, mut stack), mut has_looked) = (Walker::inside(pc, 0, 0), false);
    for &token in tokens {
        let look = |_| {
            has_looked = true;
            false
        };
        let fed = walker.feed(tables, &mut stack, token, &mut (), look);
        if has_looked || walker.has_returned() {
            return false;
        } else if fed.is_err() {
            return true;
        }
    }
    false
}
