//! A parser that follows all readings of a text at once, since its grammar may have conflicts.

use super::trial::Subject;
use crate::collections::{IdVec, IndexMap, IndexSet, StateId, TokenId, TokenSet};
use crate::rewrite::{Alt, Sym, test_of};

/// The most stacks that one token may lead through.
const MAX_STACKS: usize = 40_000;
/// The most tests, one inside the other, that are followed.
const DEEPEST: usize = 32;

/// A stack, and the tokens that it has yet to parse, because a test waits for more of them.
pub(super) type Reading = (usize, Vec<TokenId>);

/// A stack is a number, and equal stacks have the same.
pub(super) struct Machine<'m> {
    pub subject: Subject<'m>,
    /// The SELECT sets of a state: where it keeps all tokens that it can, and where it keeps none.
    selects: IdVec<StateId, Option<[Vec<TokenSet>; 2]>>,
    /// The top of each stack from 1 on, and the fewest tokens that empty it.
    stacks: IndexMap<Top, usize>,
    /// The sets that calls are followed by, the empty one first.
    claims: IndexSet<TokenSet>,
    pub steps: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Top {
    sym: Sym,
    rest: usize,
    /// For a call: the tokens that may follow it in this stack, and that no attribute gives to it.
    claimed: usize,
}

/// What becomes of a stack on some tokens.
#[derive(Default)]
struct Outcome {
    /// It has come to its end before one of them.
    has_ended: bool,
    /// The readings that need more of them.
    open: Vec<Reading>,
}

impl<'m> Machine<'m> {
    pub fn new(subject: Subject<'m>) -> Self {
        let selects = subject.rewritten.states.map(|_| None);
        let claims = IndexSet::from_iter([TokenSet::default()]);
        Self { subject, selects, stacks: IndexMap::default(), claims, steps: 0 }
    }

    pub fn start(&mut self, entry: StateId) -> Reading {
        (self.pushed(0, 0, &[Sym::Call(entry), Sym::Token(TokenId::END)]), Vec::new())
    }

    fn top(&self, stack: usize) -> Option<Top> {
        self.stacks.get_index(stack.checked_sub(1)?).map(|(&top, _)| top)
    }

    fn height(&self, stack: usize) -> usize {
        stack.checked_sub(1).map_or(0, |index| self.stacks[index])
    }

    /// At most the fewest tokens that finish `reading`.
    pub fn length(&self, (stack, waiting): &Reading) -> usize {
        self.height(*stack).saturating_sub(waiting.len())
    }

    /// What a call is followed by, if `after` comes next and then one of `outer`.
    fn claimed(&mut self, after: &[Sym], outer: usize) -> usize {
        let Subject { rewritten, checked, .. } = self.subject;
        // The sets do not show the greed of a caller in the automaton, but that leaves no conflict.
        if checked.conflicts.is_empty() {
            return 0;
        }
        let mut ahead = checked.lookahead.of(rewritten, after);
        if ahead.is_nullable {
            ahead.claimed.add(&self.claims[outer].without(&ahead.yielded));
        }
        self.claims.insert_full(ahead.claimed).0
    }

    /// `stack` with `symbols` on it, which are followed by `outer`.
    fn pushed(&mut self, mut stack: usize, outer: usize, symbols: &[Sym]) -> usize {
        for (at, &sym) in symbols.iter().enumerate().rev() {
            let (sym, own, claimed) = match sym {
                Sym::Token(token) | Sym::Take(token) => {
                    (Sym::Token(token), usize::from(token != TokenId::END), 0)
                }
                Sym::Call(state) => {
                    let shortest = self.subject.checked.lookahead.shortest[state].0;
                    (sym, shortest, self.claimed(&symbols[at + 1..], outer))
                }
                Sym::Except(_) | Sym::Forbid(_) | Sym::Answer(..) | Sym::Fail | Sym::Refuse => {
                    (sym, 0, 0)
                }
                _ => continue,
            };
            self.steps += 1;
            let height = own.saturating_add(self.height(stack));
            stack = self.stacks.insert_full(Top { sym, rest: stack, claimed }, height).0 + 1;
        }
        stack
    }

    /// The alternatives of `state` that `token` selects.
    fn selected(&mut self, state: StateId, claimed: usize, token: TokenId) -> Vec<&'m Alt> {
        let Subject { grammar, rewritten, checked } = self.subject;
        let (own, lookahead) = (&rewritten.states[state], &checked.lookahead);
        let selects = self.selects[state].get_or_insert_with(|| {
            let all: TokenSet = grammar.tokens.ids().collect();
            let untested = own.alternatives.iter().filter(|alt| test_of(alt).is_none());
            let others = untested
                .fold(all.clone(), |left, alt| left.without(&lookahead.of(rewritten, alt).first));
            [others, all].map(|follow| lookahead.selects(rewritten, state, &follow))
        });
        let selects = &selects[usize::from(self.claims[claimed].contains(token))];
        let selected = own.alternatives.iter().zip(selects).filter(|(_, it)| it.contains(token));
        let mut selected: Vec<_> = selected.map(|(alt, _)| alt).collect();
        let default = own.selection.as_ref().and_then(|it| Some(&own.alternatives[it.default?]));
        if selected.iter().all(|alt| test_of(alt).is_some()) {
            selected.extend(default);
        }
        selected
    }

    /// Those that the tests of `state` leave before `tokens`, unless a test needs more of them.
    fn tested(
        &mut self,
        (state, claimed): (StateId, usize),
        tokens: &[TokenId],
        depth: usize,
    ) -> Option<Vec<&'m Alt>> {
        let mut selected = self.selected(state, claimed, tokens[0]);
        for alt in selected.clone() {
            let Some(probe) = test_of(alt).filter(|_| depth < DEEPEST) else { continue };
            let stack = self.pushed(0, 0, &[Sym::Call(probe)]);
            match self.run(stack, tokens, depth + 1) {
                Outcome { has_ended: true, .. } => return Some(vec![alt]),
                Outcome { open, .. } if open.is_empty() => selected.retain(|&it| it != alt),
                Outcome { .. } => return None,
            }
        }
        Some(selected)
    }

    fn run(&mut self, stack: usize, tokens: &[TokenId], depth: usize) -> Outcome {
        let (mut open, mut outcome) = (IndexSet::from_iter([(stack, 0)]), Outcome::default());
        for index in 0..MAX_STACKS {
            let Some(&(stack, at)) = open.get_index(index) else { break };
            self.steps += 1;
            let Some(Top { sym, rest, claimed }) = self.top(stack) else {
                outcome.has_ended = true;
                continue;
            };
            let Some(&token) = tokens.get(at) else {
                outcome.open.push((stack, Vec::new()));
                continue;
            };
            let rewritten = self.subject.rewritten;
            match sym {
                Sym::Token(own) => open.extend((own == token).then_some((rest, at + 1))),
                Sym::Call(state) => match self.tested((state, claimed), &tokens[at..], depth) {
                    Some(all) => {
                        open.extend(all.iter().map(|alt| (self.pushed(rest, claimed, alt), at)));
                    }
                    None => outcome.open.push((stack, tokens[at..].to_vec())),
                },
                Sym::Answer(_, answer) => {
                    let Some(Top { sym: Sym::Call(select), rest, claimed }) = self.top(rest) else {
                        continue;
                    };
                    let alt = &rewritten.states[select].alternatives[usize::from(answer)];
                    open.insert((self.pushed(rest, claimed, alt), at));
                }
                Sym::Except(set) | Sym::Forbid(set) if !rewritten.set(set).contains(token) => {
                    open.insert((rest, at));
                }
                _ => {}
            }
        }
        outcome
    }

    /// The readings after `token`. At the end of a sentence, that is one with the empty stack.
    pub fn after(&mut self, readings: &[Reading], token: TokenId) -> Vec<Reading> {
        let mut after = Vec::new();
        for (stack, waiting) in readings {
            let Outcome { has_ended, open } =
                self.run(*stack, &[&waiting[..], &[token]].concat(), 0);
            after.extend(open.into_iter().chain(has_ended.then(Reading::default)));
        }
        after.sort_unstable();
        after.dedup();
        after
    }

    /// At least the tokens that can come next.
    pub fn next_tokens(&self, readings: &[Reading]) -> TokenSet {
        let Subject { grammar, rewritten, checked } = self.subject;
        let mut tokens = TokenSet::default();
        for (stack, waiting) in readings {
            if !waiting.is_empty() {
                tokens = grammar.tokens.ids().collect();
                break;
            }
            let cells = std::iter::successors(self.top(*stack), |top| self.top(top.rest));
            let symbols: Vec<_> = cells.map(|top| top.sym).collect();
            tokens.add(&checked.lookahead.of(rewritten, &symbols).first);
        }
        tokens.iter().filter(|&token| token != TokenId::END).collect()
    }
}
