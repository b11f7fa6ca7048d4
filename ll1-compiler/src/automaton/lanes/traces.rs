//! What would have to wait, for a conflict to be decided later.

use super::{At, Lanes};
use crate::automaton::Input;
use crate::automaton::choices::Clash;
use crate::automaton::rules::Item;
use crate::collections::graph::Components;
use crate::collections::{FormId, IndexMap, IndexSet, NameId, NodeId, TokenSet};

/// The lanes of some conflicts. Each part has the tokens that it is on a lane for.
#[derive(Default)]
pub(in crate::automaton) struct Traces {
    /// The forms that end together.
    pub forms: IndexMap<FormId, TokenSet>,
    /// The items whose next part ends with them, and is not their last.
    pub origins: IndexMap<Item, TokenSet>,
    /// The names that a lane passes any number of times.
    pub recurring: IndexSet<NameId>,
    /// The roots that the tokens follow.
    pub roots: IndexMap<NodeId, TokenSet>,
}

impl Lanes<'_> {
    pub fn trace(&self, clashes: &[Clash]) -> Traces {
        let (Input { rules, sets, .. }, mut traces) = (self.input, Traces::default());
        // Each place has whether an origin lies before it.
        let (mut places, mut pending) = (IndexMap::<_, TokenSet>::default(), IndexSet::default());
        let (mut found, mut source, mut successors) =
            (Vec::new(), None::<usize>, Vec::<Vec<usize>>::new());
        for clash in clashes {
            let place = |(index, _)| ((clash.node, At::Item(index), false), clash.tokens.clone());
            found.extend(clash.endings(self.machine).map(place));
        }
        loop {
            for (place, tokens) in found.drain(..).filter(|(_, tokens)| !tokens.is_empty()) {
                let entry = places.entry(place);
                let index = entry.index();
                if entry.or_default().grow_by(&tokens) {
                    pending.insert(index);
                }
                successors.resize(places.len(), Vec::new());
                if let Some(source) = source {
                    successors[source].push(index);
                }
            }
            source = pending.pop();
            let Some((&(node, at, is_past), tokens)) = source.and_then(|it| places.get_index(it))
            else {
                break;
            };
            let layout = self.machine.layout(node);
            let index = match at {
                At::Item(index) => index,
                At::Name(name) => {
                    for &user in &layout.closure.users[&name] {
                        let item = layout.closure.items[user];
                        let rest = sets.after_next(item);
                        let is_last = item.dot + 1 == rules.forms[item.form].parts.len();
                        let mut own = rest.tokens.common(tokens);
                        if rest.is_nullable {
                            let lookaheads = &self.machine.nodes[node].lookaheads;
                            let inherited =
                                layout.source(self.input, user).tokens(lookaheads).common(tokens);
                            own.add(&inherited);
                            found.push(((node, At::Item(user), is_past || !is_last), inherited));
                        }
                        if !is_last && !is_past && !own.is_empty() {
                            traces.origins.entry(item).or_default().add(&own);
                        }
                    }
                    continue;
                }
            };
            if !is_past {
                traces.forms.entry(layout.closure.items[index].form).or_default().add(tokens);
            }
            if let Some(head) = layout.closure.predictor(rules, index) {
                found.push(((node, At::Name(head), is_past), tokens.clone()));
                continue;
            }
            let tokens = tokens.common(&self.machine.nodes[node].lookaheads[index]);
            if node.0 < self.input.roots.len() && !tokens.is_empty() {
                traces.roots.entry(node).or_default().add(&tokens);
            }
            for (from, label, _) in self.machine.edges_into(node) {
                found
                    .push(((from, self.before(node, index, from, label), is_past), tokens.clone()));
            }
        }
        for index in Components::new(&successors).cyclic_nodes() {
            if let Some((&(_, At::Name(name), false), _)) = places.get_index(index) {
                traces.recurring.insert(name);
            }
        }
        traces
    }
}
