//! The functions: each starts at a state of the automaton, and gives all or some of its answers.

use super::{Ascent, Ending, Frame, Task, answers};
use crate::automaton::Input;
use crate::automaton::choices::Move;
use crate::automaton::rules::Kind;
use crate::collections::{JoinId, NodeId, StateId};
use crate::grammar::{Symbol, Type};
use crate::rewrite::{Ahead, Answer, Join, Role, State};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Signature {
    pub node: NodeId,
    /// Its answers. If the node has more, it has only the moves that lead to none of those.
    pub endings: Vec<Ending>,
    /// A join is made anew for each set of contextual tokens after it.
    pub join: Option<JoinId>,
}

pub(super) struct Function {
    pub draft: StateId,
    /// Its first frame.
    pub base: usize,
}

impl Ascent<'_> {
    /// The index of a function. `caller` is the draft that first needs it.
    pub(super) fn function(&mut self, signature: Signature, caller: Option<StateId>) -> usize {
        if let Some(known) = self.functions.get_index_of(&signature) {
            return known;
        }
        let (rules, function, Signature { node, join, .. }) =
            (self.input.rules, self.functions.len(), signature.clone());
        let head = signature
            .endings
            .first()
            .map_or_else(|| rules.head(self.machine.core(node).kernel[0]), |it| it.0);
        let own = self.whole(node);
        let root = caller.map_or(StateId(0), |it| self.drafts.root(it));
        let role = own.map_or(Role::Rest { root }, |it| it.0);
        let state = State {
            join,
            starts_join: join.is_some(),
            ..State::new(rules[head].rule, role, Vec::new())
        };
        let draft = self.drafts.add(state, own.and_then(|it| it.1));
        let base = Frame {
            node,
            below: None,
            function,
            nesting: self.nesting_from(node),
            is_before: false,
        };
        let base = self.frames.insert_full(base).0;
        self.functions.insert(signature, Function { draft, base });
        let start = self.call(Task::Start(base));
        self.drafts.offer(draft, vec![start], self.tokens(node), true);
        if own.is_some() {
            let first = &self.input.sets.names[head];
            self.drafts.selection(draft).kept =
                (!first.is_nullable).then(|| self.kept[head].clone());
            let (is_nullable, first) = (first.is_nullable, first.tokens.clone());
            self.drafts.selection(draft).ahead =
                Ahead { claimed: first.clone(), first, is_nullable, ..Ahead::default() };
        }
        function
    }

    /// If `node` starts a rule: its role, and the state that it would like to be.
    fn whole(&self, node: NodeId) -> Option<(Role, Option<StateId>)> {
        let (rules, item) = (self.input.rules, self.machine.core(node).kernel[0]);
        let own = |state: StateId| Some((self.rewritten.states[state].role, Some(state)));
        let name = match rules.kind(rules.head(item)) {
            _ if item.dot > 0 => return None,
            Kind::Root(state) => return own(state),
            Kind::Goal(name) if rules[name].takes.is_empty() => name,
            _ => return None,
        };
        if let Some(state) = rules.state(name).filter(|_| !self.input.sets.is_left_recursive(name))
        {
            return own(state);
        }
        // The start of a rule needs no function of its own if only that rule calls it.
        let is_outside = |&(from, _): &(NodeId, usize)| {
            let caller = self.machine.core(from).kernel[0];
            caller.dot > 0 || rules[rules.head(caller)].rule != rules[name].rule
        };
        (self.machine.entrances[node].iter().any(is_outside)
            && !matches!(rules.kind(name), Kind::Lot(..)))
        .then_some((Role::Operand, None))
    }

    pub(super) fn endings(&self, node: NodeId) -> Vec<Ending> {
        let mut endings: Vec<_> = self.answers[node].keys().copied().collect();
        endings.sort_unstable();
        endings
    }

    /// For a call from `frame`, which has to take `popped` states fewer off its stack than `node` does.
    pub(super) fn signature(
        &mut self,
        frame: usize,
        popped: usize,
        node: NodeId,
        endings: Vec<Ending>,
    ) -> Signature {
        let Input { grammar, rules, .. } = self.input;
        if endings.len() < 2 {
            return Signature { node, endings, join: None };
        }
        // All items of a kernel have come the same way, as far back as each reaches.
        let longest = self.machine.core(node).kernel.iter().max_by_key(|item| item.dot);
        let passed = longest.map_or(&[][..], |item| &rules.forms[item.form].parts[..item.dot]);
        let held = |&(name, count): &Ending| {
            rules.operands(&rules[name].takes, &passed[passed.len() - count..])
        };
        let has_value = |symbol: &Symbol| match *symbol {
            Symbol::Token(token) => {
                grammar.tokens[token].has_payload && *grammar.type_of(*symbol) != Type::UNIT
            }
            Symbol::Rule(rule) => grammar.rules[rule].has_value(),
        };
        let given = endings.iter().map(held).max_by_key(Vec::len).unwrap_or_default();
        let answer = |ending @ &(name, count): &Ending| {
            let (takes, passes) = self.outlook(frame, (name, count - popped));
            Answer { rule: rules[name].rule, consumed: held(ending).len(), takes, passes }
        };
        let join = Join {
            given: given.into_iter().map(|symbol| Some(symbol).filter(has_value)).collect(),
            answers: endings.iter().map(answer).collect(),
        };
        Signature { node, endings, join: Some(self.rewritten.intern_join(join)) }
    }

    /// The answers of the function that makes the move `own`, where `node` as a whole can have none.
    /// The next token may still single out items that could.
    pub(super) fn parted(&self, node: NodeId, own: Move) -> Option<Vec<Ending>> {
        let (rules, layout) = (self.input.rules, self.machine.layout(node));
        let (closure, all) = (&layout.closure, answers::of_kernel(self.input, self.machine, node));
        let is_narrow = |ending: &Ending| !rules.is_wide(ending.0);
        if self.is_function[node] || self.may_join && all.keys().all(is_narrow) {
            return None;
        }
        let users: Vec<_> = match own {
            Move::Shift(token) => layout.takers(token).collect(),
            Move::Call(name) => closure.users[&name].clone(),
            Move::Reduce(form) if rules.forms[form].parts.is_empty() => {
                closure.users[&rules.forms[form].head].clone()
            }
            Move::Reduce(_) => return None,
        };
        // A move of the kernel alone leaves this state behind anyway.
        users.iter().find(|&&user| user >= closure.kernel)?;
        let mut reached = Vec::new();
        for index in closure.above(rules, users).into_iter().filter(|&it| it < closure.kernel) {
            let item = closure.items[index];
            let ending = Some((rules.head(item), item.dot)).filter(is_narrow)?;
            if !reached.contains(&ending) {
                reached.push(ending);
            }
        }
        match reached[..] {
            [_] => Some(reached),
            _ => self.may_join.then(|| all.keys().copied().filter(is_narrow).collect()),
        }
    }
}
