//! Drops greed that can strike out no tree, so that it keeps no marker from waiting.
//!
//! A form's greed for a token is *idle* if no longer use of its name starts with the form's text and
//! that token. Two readings of one text are followed side by side, each without a stack: an inner name
//! may end into any of its users. That errs only towards keeping the greed.

use super::rules::{Item, Part, Rules};
use super::sets::Sets;
use crate::collections::{FormId, IdVec, IndexMap, IndexSet, NameId, TokenId, TokenSet};
use crate::rewrite::{Rewritten, Role};
use std::rc::Rc;

/// The most steps for one form. Past it, its greed stays.
const MAX_STEPS: usize = 20_000;

/// An item, and whether it is of the use in question and not of one inside that.
type Place = (Item, bool);

/// What a reading can do next.
#[derive(Default)]
struct Moves {
    shifts: Vec<(TokenId, Place)>,
    can_end: bool,
}

struct Walk<'w> {
    rules: &'w Rules,
    head: NameId,
    /// For each name within `head`, the items after it.
    returns: &'w IdVec<NameId, Vec<Item>>,
    moves: IndexMap<Place, Rc<Moves>>,
    steps: usize,
}

pub(super) fn drop_all(rules: &mut Rules, sets: &Sets, rewritten: &Rewritten) {
    // A left-recursive name goes on in its users too, and so do an operand and an operator.
    let role = |name| Some(rewritten.states[rules.state(name)?].role);
    let heads = rules.ids().filter(|&it| {
        !sets.is_left_recursive(it) && !matches!(role(it), Some(Role::Operand | Role::Level))
    });
    for head in heads.collect::<Vec<_>>() {
        let mut forms = rules[head].forms.clone();
        forms.retain(|&form| !rules.forms[form].greedy.is_empty());
        if forms.is_empty() {
            continue;
        }
        let returns = &returns(rules, head);
        for form in forms {
            let mut walk = Walk { rules, head, returns, moves: IndexMap::default(), steps: 0 };
            if let Some(needed) = walk.needed_greed(form) {
                rules.forms[form].greedy = needed;
            }
        }
    }
}

fn returns(rules: &Rules, head: NameId) -> IdVec<NameId, Vec<Item>> {
    let mut returns: IdVec<NameId, _> = rules.ids().map(|_| Vec::new()).collect();
    let mut names = IndexSet::from_iter([head]);
    for index in 0.. {
        let Some(&name) = names.get_index(index) else { break };
        for &form in &rules[name].forms {
            for (dot, part) in (1..).zip(&rules.forms[form].parts) {
                if let Part::Name(inner) = *part {
                    returns[inner].push(Item { form, dot });
                    names.insert(inner);
                }
            }
        }
    }
    returns
}

impl Walk<'_> {
    /// `None` if it may all be needed.
    fn needed_greed(&mut self, form: FormId) -> Option<TokenSet> {
        let (greedy, mut needed) = (&self.rules.forms[form].greedy, TokenSet::default());
        let start = |form| (Item { form, dot: 0 }, true);
        let rivals = self.rules[self.head].forms.iter();
        let mut pairs: IndexSet<_> = rivals.map(|&rival| [form, rival].map(start)).collect();
        for index in 0.. {
            let Some(&pair) = pairs.get_index(index) else { break };
            let [own, rival] = pair.map(|place| self.moves(place));
            self.steps += (1 + own.shifts.len()) * rival.shifts.len();
            (self.steps <= MAX_STEPS && needed != *greedy).then_some(())?;
            for &(token, after) in &rival.shifts {
                if own.can_end && greedy.contains(token) {
                    needed.insert(token);
                }
                pairs.extend(own.shifts.iter().filter(|it| it.0 == token).map(|it| [it.1, after]));
            }
        }
        Some(needed)
    }

    fn moves(&mut self, place: Place) -> Rc<Moves> {
        if let Some(known) = self.moves.get(&place) {
            return Rc::clone(known);
        }
        let (rules, mut moves, mut places) =
            (self.rules, Moves::default(), IndexSet::from_iter([place]));
        for index in 0.. {
            let Some(&(item, is_outermost)) = places.get_index(index) else { break };
            match rules.next(item) {
                Some(Part::Token(token)) => {
                    moves.shifts.push((token, (Item { dot: item.dot + 1, ..item }, is_outermost)));
                }
                Some(Part::Name(name)) => {
                    places.extend(
                        rules[name].forms.iter().map(|&form| (Item { form, dot: 0 }, false)),
                    );
                }
                None if is_outermost => moves.can_end = true,
                None => {
                    for &after in &self.returns[rules.head(item)] {
                        places.extend([(after, false), (after, rules.head(after) == self.head)]);
                    }
                }
            }
        }
        self.steps += places.len();
        Rc::clone(self.moves.entry(place).or_insert(Rc::new(moves)))
    }
}
