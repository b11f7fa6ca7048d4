//! Where `greedy`, or the level of an operator, settles a conflict.

use super::{At, Lanes, MAX_STEPS, Readings, STEP_WORK};
use crate::automaton::layout::Label;
use crate::automaton::rivals::Rival;
use crate::automaton::rules::{Item, Part};
use crate::automaton::{Input, closure};
use crate::collections::{IndexSet, NameId, NodeId, TokenId};

/// A place on a lane, whether the parts before it keep the token, and the rivals there.
type Step = (NodeId, (At, bool), Readings);

/// What the walks over one automaton have done so far.
#[derive(Default)]
pub(in crate::automaton) struct Walked {
    /// All lanes from these on yield the token.
    settled: IndexSet<(TokenId, Step)>,
    steps: usize,
}

impl Walked {
    /// In steps of factoring.
    pub fn work(&self) -> usize {
        self.steps * STEP_WORK
    }
}

impl Lanes<'_> {
    /// Whether on each lane of the complete item `ending`, something that is greedy for `token`
    /// ends, while one of the `rivals` goes on with that same use of it.
    pub fn yields(
        &self,
        node: NodeId,
        token: TokenId,
        ending: usize,
        rivals: &[Rival],
        walked: &mut Walked,
    ) -> bool {
        let Input { rules, sets, .. } = self.input;
        let keeps = |item: Item| sets.kept(rules, item).contains(token);
        // The greed of a rule is for all the parts before it, and that of an operand for its own.
        let is_of_rule = |item: Item| {
            let mut gaps = rules.forms[item.form].gaps.iter();
            gaps.any(|it| !it.is_of_operand && it.tokens.contains(token))
        };
        let is_within = |item: Item, name| is_of_rule(item) || !rules.hides_an_operand(name);
        let own = (At::Item(ending), keeps(self.machine.layout(node).closure.items[ending]));
        let mut states = IndexSet::from_iter([(node, own, self.readings(node, token, rivals))]);
        for next in 0..MAX_STEPS {
            let Some(step) = states.get_index(next).cloned() else {
                walked.settled.extend(states.into_iter().map(|step| (token, step)));
                return true;
            };
            let known = (token, step);
            if walked.settled.contains(&known) {
                continue;
            }
            walked.steps += 1;
            let (node, own, readings) = known.1;
            let (closure, rivals) =
                (&self.machine.layout(node).closure, self.risen(node, token, &readings));
            let goes_on = |name| self.goes_on(node, &rivals, name);
            // A rival that finishes the same use has the same ways on, by left recursion.
            let goes_on_unfinished = |name| {
                self.goes_on(node, &self.risen_unless(node, token, &readings, Some(name)), name)
            };
            // Each place has whether the parts before it keep the token.
            let mut places = IndexSet::from_iter([own]);
            for next in 0.. {
                let Some(&(at, is_kept)) = places.get_index(next) else { break };
                let index = match at {
                    At::Item(index) => index,
                    At::Name(name) => {
                        for &user in &closure.users[&name] {
                            let item = closure.items[user];
                            let (rest, is_kept) =
                                (sets.after_next(item), keeps(Item { dot: item.dot + 1, ..item }));
                            let is_hidden = item.dot == 0 && rules.is_paired(rules.head(item));
                            if is_kept && goes_on(name) && !is_hidden && is_within(item, name) {
                                continue;
                            }
                            if rest.tokens.contains(token) {
                                return false;
                            }
                            places.extend(rest.is_nullable.then_some((At::Item(user), is_kept)));
                        }
                        continue;
                    }
                };
                let (item, head) = (closure.items[index], closure.predictor(rules, index));
                let (form, next) = (&rules.forms[item.form], rules.next(item).and_then(Part::name));
                // What goes on in a pair may be its first part, which the greed is not meant for.
                let is_hidden = item.dot == 0 && rules.is_paired(form.head);
                let is_struck = || {
                    is_kept && next.is_some_and(|it| goes_on(it) && is_within(item, it))
                        || form.greedy.contains(token) && head.is_some_and(goes_on_unfinished)
                };
                if form.barred.contains(token)
                    || !self.is_viable(node, token, (at, true))
                    || !is_hidden && is_struck()
                {
                    continue;
                }
                if let Some(head) = head {
                    places.insert((At::Name(head), false));
                } else if node.0 < self.input.roots.len() {
                    return false;
                }
                // An operand starts at the last part that is given nothing.
                let stays_kept = is_kept
                    && (rules
                        .next(item)
                        .is_none_or(|it| it.name().is_some_and(|it| !rules[it].takes.is_empty()))
                        || is_of_rule(item));
                for (from, label, _) in self.machine.edges_into(node).filter(|_| head.is_none()) {
                    let is_kept = if let Label::Verdict(_) = label { is_kept } else { stays_kept };
                    let own = (self.before(node, index, from, label), is_kept);
                    states.insert((from, own, self.earlier(node, &rivals, from, label)));
                }
            }
        }
        false
    }

    /// Whether one of `rivals` has come to its token in the use of `name` that starts at `node`.
    fn goes_on(&self, node: NodeId, rivals: &IndexSet<(At, bool)>, name: NameId) -> bool {
        let Input { rules, sets, .. } = self.input;
        let is_in = |name: NameId| rivals.contains(&(At::Name(name), false));
        // The items that start with a goal are its caller's, but they may be a use of its cycle too.
        let goal = closure::goal(rules, self.machine.layout(node).closure.items[0]);
        is_in(name) || goal.is_some_and(|it| is_in(it) && sets.left_cycles.are_joined(it.0, name.0))
    }
}
