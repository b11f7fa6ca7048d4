//! Splits states where merging them would change a choice: IELR(1) (Denny and Malloy, 2010).
//!
//! Each token that several moves of an LALR(1) state want is traced back to the items whose
//! lookaheads bring it. The states are then made anew, and two are merged only if those lookaheads
//! lead to the same choices.

use super::layout::Source;
use super::machine::{MAX_NODES, Machine, Node};
use super::rivals::{self, Rival};
use super::{Input, TooLarge};
use crate::collections::{CoreId, IdVec, IndexSet, NodeId, TokenId, TokenSet};
use std::collections::VecDeque;

/// With more rivals in doubt than this, it is not tried whether they could change the choice.
const MOST_TRIED: usize = 4;

/// A token that several moves of a state want.
struct Contest {
    core: CoreId,
    token: TokenId,
    rivals: Vec<Rival>,
}

/// For each rival of a contest: the items of some kernel whose lookaheads bring it the token, or
/// `None` if it has the token anyway.
type Annotation = (usize, Vec<Option<Vec<usize>>>);

struct Splitter<'s> {
    input: &'s Input<'s>,
    machine: &'s Machine,
    contests: Vec<Contest>,
    annotations: IdVec<CoreId, IndexSet<Annotation>>,
}

/// The nodes after splitting, unless none needs it. `machine` has one node for each core.
pub(super) fn split(
    input: &Input<'_>,
    machine: &Machine,
) -> Result<Option<IdVec<NodeId, Node>>, TooLarge> {
    let annotations = machine.layouts.map(|_| IndexSet::default());
    let mut splitter = Splitter { input, machine, contests: Vec::new(), annotations };
    splitter.annotate()?;
    let annotated = splitter.annotations.iter().flatten();
    let tokens: TokenSet =
        annotated.map(|&(contest, _)| splitter.contests[contest].token).collect();
    if tokens.is_empty() { Ok(None) } else { splitter.rebuild(&tokens).map(Some) }
}

impl Splitter<'_> {
    fn annotate(&mut self) -> Result<(), TooLarge> {
        let (input, machine, mut pending) = (self.input, self.machine, Vec::new());
        for (id, node) in machine.nodes.entries() {
            let layout = machine.layout(id);
            let wishes = layout.wishes(input, &node.lookaheads);
            for token in rivals::contested(&wishes).iter() {
                let rivals = rivals::wanting(&wishes, token);
                let bringers = |rival: &Rival| {
                    let Rival::End(index) = *rival else { return None };
                    self.bringers(id, token, [layout.source(input, index)])
                };
                let annotation = (self.contests.len(), rivals.iter().map(bringers).collect());
                self.contests.push(Contest { core: node.core, token, rivals });
                self.note(id, annotation, &mut pending);
            }
        }
        let mut count = 0;
        while let Some((id, (contest, parts))) = pending.pop() {
            for (from, _, slots) in machine.edges_into(id) {
                let sources = &machine.layout(from).sources;
                let earlier = |part: &Option<Vec<usize>>| {
                    let sources = part.as_ref()?.iter().map(|&item| &sources[slots[item]]);
                    self.bringers(from, self.contests[contest].token, sources)
                };
                self.note(from, (contest, parts.iter().map(earlier).collect()), &mut pending);
                count += 1;
            }
            if count > super::machine::MAX_ITEMS {
                return Err(TooLarge::States);
            }
        }
        Ok(())
    }

    /// The items of the kernel of `node` that may bring `token` to `sources`; `None` if they have it anyway.
    fn bringers<'a>(
        &self,
        node: NodeId,
        token: TokenId,
        sources: impl IntoIterator<Item = &'a Source>,
    ) -> Option<Vec<usize>> {
        let (lookaheads, mut items) = (&self.machine.nodes[node].lookaheads, Vec::new());
        for source in sources {
            if source.always.contains(token) {
                return None;
            }
            items.extend(source.inherited.iter().filter(|&&it| lookaheads[it].contains(token)));
        }
        // Wherever a left-recursive name starts, what goes on with it may follow it.
        let kernel = &self.machine.core(node).kernel;
        let is_sure = |&item: &usize| {
            self.input.sets.continuation[self.input.rules.head(kernel[item])].contains(token)
        };
        items.sort_unstable();
        items.dedup();
        (!items.iter().any(is_sure)).then_some(items)
    }

    /// Keeps `annotation`, unless its choice is the same whichever lookaheads there are.
    fn note(
        &mut self,
        node: NodeId,
        annotation: Annotation,
        pending: &mut Vec<(NodeId, Annotation)>,
    ) {
        let core = self.machine.nodes[node].core;
        if self.annotations[core].contains(&annotation) {
            return;
        }
        let (contest, parts) = &annotation;
        let is_in_doubt = |rival: &usize| parts[*rival].as_ref().is_some_and(|it| !it.is_empty());
        let in_doubt: Vec<_> = (0..parts.len()).filter(is_in_doubt).collect();
        let choice = |subset: usize| {
            self.choice(*contest, |rival| match in_doubt.iter().position(|&it| it == rival) {
                Some(bit) => subset >> bit & 1 == 1,
                None => parts[rival].is_none(),
            })
        };
        let is_stable = in_doubt.len() <= MOST_TRIED && {
            let mut choices = (0..1 << in_doubt.len()).filter_map(choice);
            choices.next().is_none_or(|first| choices.all(|other| other == first))
        };
        if !is_stable {
            self.annotations[core].insert(annotation.clone());
            pending.push((node, annotation));
        }
    }

    /// What is chosen if those rivals want the token whose indices `is_there`; `None` if none does.
    fn choice(&self, contest: usize, is_there: impl Fn(usize) -> bool) -> Option<Vec<Rival>> {
        let Contest { core, token, rivals } = &self.contests[contest];
        let mut left: Vec<_> =
            (0..rivals.len()).filter(|&it| is_there(it)).map(|it| rivals[it]).collect();
        if left.is_empty() {
            return None;
        }
        self.machine.layouts[*core].apply_levels(self.input, *token, &mut left, |_| {});
        // A conflict counts as its first rival, but for one among ends that `greedy` may settle.
        if left.first() == Some(&Rival::GoOn) || !self.input.greedy.contains(*token) {
            left.truncate(1);
        }
        Some(left)
    }

    fn can_merge(&self, core: CoreId, own: &[TokenSet], other: &[TokenSet]) -> bool {
        self.annotations[core].iter().all(|(contest, parts)| {
            let token = self.contests[*contest].token;
            let has = |lookaheads: &[TokenSet], rival: usize| {
                parts[rival]
                    .as_ref()
                    .is_none_or(|items| items.iter().any(|&it| lookaheads[it].contains(token)))
            };
            if (0..parts.len()).all(|rival| has(own, rival) == has(other, rival)) {
                return true;
            }
            let merged = self.choice(*contest, |rival| has(own, rival) || has(other, rival));
            [own, other].iter().all(|side| {
                self.choice(*contest, |rival| has(side, rival)).is_none_or(|it| Some(it) == merged)
            })
        })
    }

    /// Only the lookaheads among `tokens` are followed.
    fn rebuild(&self, tokens: &TokenSet) -> Result<IdVec<NodeId, Node>, TooLarge> {
        let mut nodes = IdVec::<NodeId, Node>::default();
        let mut by_core = self.machine.layouts.map(|_| Vec::<NodeId>::new());
        let (mut queue, mut is_queued) = (VecDeque::new(), Vec::new());
        for (root, (_, follow)) in self.machine.nodes.iter().zip(self.input.roots) {
            let lookaheads = vec![follow.common(tokens)];
            queue.push_back(nodes.push(Node { core: root.core, targets: Vec::new(), lookaheads }));
            is_queued.push(true);
        }
        while let Some(id) = queue.pop_front() {
            is_queued[id.0] = false;
            let Node { core, targets: before, lookaheads: own } = nodes[id].clone();
            let (layout, mut targets) = (&self.machine.layouts[core], Vec::new());
            let mut values = vec![None; layout.sources.len()];
            let cores = &self.machine.nodes[NodeId(core.0)].targets;
            for (index, (edge, &NodeId(core))) in layout.edges.values().zip(cores).enumerate() {
                let core = CoreId(core);
                let mut value = |&slot: &usize| {
                    values[slot]
                        .get_or_insert_with(|| layout.sources[slot].tokens(&own).common(tokens))
                        .clone()
                };
                let lookaheads: Vec<_> = edge.sources.iter().map(&mut value).collect();
                let mut candidates = before.get(index).into_iter().chain(&by_core[core]).copied();
                let fitting =
                    candidates.find(|&it| self.can_merge(core, &nodes[it].lookaheads, &lookaheads));
                let (target, has_grown) = if let Some(target) = fitting {
                    let pairs = nodes[target].lookaheads.iter_mut().zip(&lookaheads);
                    (target, pairs.fold(false, |grown, (own, more)| own.grow_by(more) | grown))
                } else {
                    by_core[core].push(NodeId(nodes.len()));
                    is_queued.push(false);
                    (nodes.push(Node { core, targets: Vec::new(), lookaheads }), true)
                };
                if has_grown && !std::mem::replace(&mut is_queued[target.0], true) {
                    queue.push_back(target);
                }
                targets.push(target);
            }
            nodes[id].targets = targets;
            if nodes.len() > MAX_NODES {
                return Err(TooLarge::States);
            }
        }
        Ok(nodes)
    }
}
