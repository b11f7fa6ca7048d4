//! One LR(1) automaton for all that factoring cannot settle, and for grammars with yacc's levels.
//!
//! ```text
//! rules → closure → layout → machine (split) → choices → ascent
//!   └────────── delay ← lanes ←──────────────────┘
//! ```
//!
//! It calls a rule top-down wherever the next token singles it out, and opens only the others into
//! their items. An LR(1) grammar is taken by the first automaton that has all its callers. For any
//! other conflict, a marker is put off or a test for `#[prefer]` is added, and it is built again.

mod ascent;
mod attempt;
mod choices;
mod closure;
mod delay;
mod division;
mod endless;
mod example;
mod idle_greed;
mod input;
mod lanes;
mod layout;
mod levels;
mod machine;
mod refusal;
mod rivals;
mod rules;
mod sets;
mod split;

use crate::collections::{IndexSet, ProductionId, TokenId};
use crate::grammar::Grammar;
use crate::rewrite::{Rewritten, Unfactored};
use attempt::Attempt;
use choices::Choices;
use division::Division;
pub use example::Example;
use input::Input;
use machine::Machine;
pub(crate) use refusal::{Refusal, TooLarge, Unsettled};
use rivals::Rival;
use rules::Rules;

/// `rewritten`, with the automaton in the place of all states that have conflicts or are not factored.
pub(crate) fn ascend(
    grammar: &Grammar,
    unfactored: &Unfactored,
    rewritten: &Rewritten,
    work: &mut usize,
) -> Result<Rewritten, Refusal> {
    // Joins could do without some tests, but `#[lr1]` must not change a grammar that is taken without it.
    if grammar.is_lr1
        && !grammar.has_levels
        && grammar.has_preferences()
        && let Ok(copied) = settle(grammar, unfactored, rewritten, false, work)
    {
        return Ok(copied);
    }
    settle(grammar, unfactored, rewritten, grammar.is_lr1, work)
}

/// A test commits the parser, and so may lose sentences. A probe is therefore spared until delays
/// have failed to do without it. Those delays are then undone.
fn settle(
    grammar: &Grammar,
    unfactored: &Unfactored,
    rewritten: &Rewritten,
    may_join: bool,
    work: &mut usize,
) -> Result<Rewritten, Refusal> {
    let (rules, mut needed) = (written(grammar, unfactored)?, IndexSet::default());
    let mut division = Division::new(rewritten, &rules);
    loop {
        let mut attempt = Attempt::new(grammar, unfactored, rules.clone(), division.roots());
        match attempt.run(rewritten, &mut division, &needed, may_join, work) {
            Ok(Some(rewritten)) => return Ok(rewritten),
            Ok(None) => {}
            Err(refusal) if attempt.spared.is_empty() => return Err(refusal),
            Err(_) => {
                needed.extend(attempt.spared);
                division = Division::new(rewritten, &rules);
            }
        }
    }
}

/// Where an alternative could end and a token could go on, no level decides, and no second
/// alternative could end, in order. It is empty for a grammar that is too large.
pub fn undecided(grammar: &Grammar) -> Vec<(ProductionId, TokenId)> {
    let find = || {
        let unfactored = Unfactored::new(grammar, &mut |_, _| {}).ok()?;
        let rules = written(grammar, &unfactored).ok()?;
        let mut division = Division::new(&unfactored.rewritten, &rules);
        let mut attempt = Attempt::new(grammar, &unfactored, rules.clone(), division.roots());
        let input = attempt.input(&division);
        let (mut machine, mut found) = (Machine::new(&input).ok()?, IndexSet::default());
        let choices = Choices::new(&input, &mut machine);
        for clash in choices.clashes.iter().filter(|it| matches!(it.rivals[..], [Rival::GoOn, _])) {
            for id in clash.endings(&machine).filter_map(|it| input.rules.forms[it.1].production())
            {
                found.extend(clash.tokens.iter().map(|token| (id, token)));
            }
        }
        found.sort_unstable();
        Some(found.into_iter().collect())
    };
    find().unwrap_or_default()
}

fn written(grammar: &Grammar, unfactored: &Unfactored) -> Result<Rules, TooLarge> {
    let mut rules = Rules::new(grammar, unfactored);
    if grammar.has_levels {
        levels::assign(grammar, &mut rules)?;
    }
    Ok(rules)
}
