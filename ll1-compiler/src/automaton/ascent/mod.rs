//! The automaton as states of the rewritten grammar: recursive ascent.
//!
//! A state of the automaton ends by naming the item of its kernel that is complete: its *answer*.
//! With one answer it is a plain rest, and with several a join. One that is used only once needs
//! no answer, since it knows the states before it, and goes on in their place.

mod answers;
mod drafts;
mod functions;
mod moves;
mod nesting;
mod outlook;
mod steps;

use super::Input;
use super::choices::{Choice, Choices};
use super::layout::Label;
use super::machine::Machine;
use super::rules::{Item, Kind, Part};
use crate::collections::{IdVec, IndexMap, IndexSet, JoinId, NameId, NodeId, StateId, TokenSet};
use crate::rewrite::{Alt, Rewritten, Sym};
use answers::Answers;
pub(super) use answers::needs_joins;
use drafts::Drafts;
use functions::{Function, Signature};
use steps::{Family, Step};

/// Without joins, states are copied for each way to them. There may be this many copies for each
/// state, and this many more.
const COPIES: usize = 4;
const MORE_COPIES: usize = 5_000;

/// The state of the automaton at which copying would not end, or has passed its limit.
pub(super) struct Endless(pub NodeId);

/// The name of a complete item, and how many states that takes off the stack.
type Ending = (NameId, usize);

/// The state that a function starts at, with the states on the stack since.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    node: NodeId,
    below: Option<usize>,
    function: usize,
    /// How far down the stack a level of nesting has begun that no call has counted yet.
    nesting: Option<usize>,
    /// It stands for any state before the function, where that goes on from it.
    is_before: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Task {
    /// The moves of a frame.
    Start(usize),
    /// What it does once this part is complete.
    Over(usize, Part),
    /// What it does by the answer of a join, which is an index into the selects.
    Select(usize, usize),
}

struct Ascent<'a> {
    input: &'a Input<'a>,
    machine: &'a Machine,
    choices: &'a Choices,
    rewritten: Rewritten,
    drafts: Drafts,
    answers: Answers,
    kept: IdVec<NameId, TokenSet>,
    is_function: IdVec<NodeId, bool>,
    may_join: bool,
    functions: IndexMap<Signature, Function>,
    steps: IndexMap<(Family, Option<JoinId>), Vec<Step>>,
    /// Joins, each with what its answers leave to take off the stack of a caller.
    selects: IndexSet<(JoinId, Vec<Ending>)>,
    frames: IndexSet<Frame>,
    tasks: IndexMap<Task, StateId>,
}

/// `rewritten`, with the automaton in the place of the states that are not `is_plain`.
pub(super) fn derive(
    input: &Input<'_>,
    machine: &Machine,
    choices: &Choices,
    rewritten: &Rewritten,
    may_join: bool,
) -> Result<Rewritten, Endless> {
    let answers = answers::answers(input, machine);
    let mut ascent = Ascent {
        input,
        machine,
        choices,
        rewritten: rewritten.clone(),
        drafts: Drafts::after(rewritten),
        is_function: answers::functions(input, machine, &answers, may_join),
        answers,
        kept: choices.kept(input),
        may_join,
        functions: IndexMap::default(),
        steps: IndexMap::default(),
        selects: IndexSet::default(),
        frames: IndexSet::default(),
        tasks: IndexMap::default(),
    };
    for node in machine.nodes.ids().take(input.roots.len()) {
        ascent.function(Signature { node, endings: ascent.endings(node), join: None }, None);
    }
    for next in 0.. {
        let Some((&task, &draft)) = ascent.tasks.get_index(next) else { break };
        match task {
            Task::Start(frame) => ascent.start(frame, draft)?,
            Task::Over(frame, part) => {
                let alt = ascent.over(frame, part)?;
                let next = machine.target(ascent.frames[frame].node, Label::Over(part));
                ascent.drafts.offer(draft, alt, next.map_or_default(|it| ascent.tokens(it)), true);
            }
            Task::Select(frame, select) => ascent.select(frame, select, draft),
        }
    }
    let Ascent { mut rewritten, drafts, .. } = ascent;
    rewritten.intern(choices.decided.values().collect());
    drafts.install(&mut rewritten, &input.is_plain);
    Ok(rewritten)
}

impl Ascent<'_> {
    fn choice(&self, node: NodeId) -> Option<&Choice> {
        self.choices.nodes[node].as_ref()
    }

    fn call(&mut self, task: Task) -> Sym {
        if let Some(&known) = self.tasks.get(&task) {
            return Sym::Call(known);
        }
        let (Task::Start(frame) | Task::Over(frame, _) | Task::Select(frame, ..)) = task;
        let draft = self.drafts.add_rest(self.functions[self.frames[frame].function].draft);
        self.tasks.insert(task, draft);
        Sym::Call(draft)
    }

    /// All that `node` has a move for, whatever its tests find.
    fn tokens(&self, mut node: NodeId) -> TokenSet {
        let mut tokens = TokenSet::default();
        while let Some(probe) = self.machine.layout(node).test {
            tokens.add(&self.machine.layout(node).tested(self.input, probe));
            node = self.machine.nodes[node].targets[1];
        }
        self.choice(node).iter().flat_map(|it| it.moves.values()).for_each(|it| tokens.add(it));
        tokens
    }

    /// From the top down.
    fn stack(&self, frame: usize) -> impl Iterator<Item = Frame> {
        std::iter::successors(Some(self.frames[frame]), |it| Some(self.frames[it.below?]))
    }

    /// What `frame` does once `part` is complete.
    fn over(&mut self, frame: usize, part: Part) -> Result<Alt, Endless> {
        let own = self.frames[frame];
        let Some(node) = self.machine.target(own.node, Label::Over(part)) else {
            return Ok(vec![Sym::Fail]);
        };
        if let Some((signature, function)) = self.functions.get_index(own.function)
            && own.is_before
            && node == signature.node
        {
            return Ok(vec![self.call(Task::Start(function.base))]);
        }
        if self.is_function[node] {
            let nest = self.before_node(own.nesting, node);
            return Ok(nest
                .into_iter()
                .chain(self.enter(frame, 1, node, self.endings(node)))
                .collect());
        }
        let limit = COPIES * self.machine.nodes.len() + MORE_COPIES;
        if self.frames.len() > limit
            || self.stack(frame).any(|it| it.node == node && it.below.is_some())
        {
            return Err(Endless(node));
        }
        let nesting = self.nesting_at(node, own.nesting);
        let frame = self
            .frames
            .insert_full(Frame { node, below: Some(frame), nesting, is_before: false, ..own })
            .0;
        Ok(vec![self.call(Task::Start(frame))])
    }

    /// The call of a function for `node`, which lies `popped` states above `frame`, and what comes after.
    fn enter(&mut self, frame: usize, popped: usize, node: NodeId, endings: Vec<Ending>) -> Alt {
        let signature = self.signature(frame, popped, node, endings);
        let after = self.after(frame, popped, &signature.endings, signature.join);
        let function =
            self.function(signature, Some(self.functions[self.frames[frame].function].draft));
        [Sym::Call(self.functions[function].draft)].into_iter().chain(after).collect()
    }

    /// What comes after a function that has `endings`, and has taken `popped` states off itself.
    fn after(
        &mut self,
        frame: usize,
        popped: usize,
        endings: &[Ending],
        join: Option<JoinId>,
    ) -> Option<Sym> {
        let endings: Vec<_> = endings.iter().map(|&(name, count)| (name, count - popped)).collect();
        match (join, endings.first()) {
            (Some(join), _) => {
                let select = self.selects.insert_full((join, endings)).0;
                Some(self.call(Task::Select(frame, select)))
            }
            (None, Some(&ending)) => self.finish(frame, ending),
            (None, None) => Some(Sym::Fail),
        }
    }

    fn select(&mut self, frame: usize, select: usize, draft: StateId) {
        let (join, endings) = self.selects[select].clone();
        for (answer, ending) in (0..).zip(endings) {
            let alt =
                [Sym::Given(join, answer)].into_iter().chain(self.finish(frame, ending)).collect();
            self.drafts.offer(draft, alt, TokenSet::default(), false);
        }
    }

    /// Whether `node` comes after `name`.
    fn reaches(&self, node: NodeId, name: NameId) -> bool {
        let Item { form, dot } = self.machine.core(node).kernel[0];
        self.input.rules.forms[form].parts[..dot].last() == Some(&Part::Name(name))
    }

    /// What comes after the markers of `name`, which takes `count` states off the stack from `frame` down.
    fn finish(&mut self, mut frame: usize, (name, mut count): Ending) -> Option<Sym> {
        while let Some(below) = self.frames[frame].below.filter(|_| count > 0) {
            (frame, count) = (below, count - 1);
        }
        let (signature, function) = self.functions.get_index(self.frames[frame].function)?;
        if self.frames[frame].is_before && signature.endings.contains(&(name, 1)) {
            count = 1;
        }
        if count == 0 {
            let is_goal = matches!(self.input.rules.kind(name), Kind::Goal(_) | Kind::Root(_));
            return (!is_goal).then(|| self.call(Task::Over(frame, Part::Name(name))));
        }
        match signature.endings.iter().position(|&ending| ending == (name, count)) {
            Some(answer) => Some(Sym::Answer(signature.join?, u16::try_from(answer).ok()?)),
            None if self.reaches(signature.node, name) => {
                Some(self.call(Task::Start(function.base)))
            }
            None => {
                let node = self.machine.entrances[signature.node].first()?.0;
                let before = self
                    .frames
                    .insert_full(Frame {
                        node,
                        nesting: None,
                        is_before: true,
                        ..self.frames[frame]
                    })
                    .0;
                Some(self.call(Task::Over(before, Part::Name(name))))
            }
        }
    }
}
