//! Facts about the automaton that make scanning fast, and its errors exact.

use super::{Part, Scanner};
use crate::collections::graph::{self, Components, Inclusion};
use crate::collections::{TokenId, TokenSet};
use crate::grammar::Grammar;
use std::collections::VecDeque;

/// The most states on one cycle that become code. They share a function, and rustc's time for that grows with
/// about the cube of their number: 1 s for 500, and 40 s for 2,000.
const MAX_CYCLE: usize = 256;

/// What a first byte says about its token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum First {
    Unknown,
    /// It is skipped, whatever follows.
    Blank,
    Only(TokenId),
}

pub struct FastPaths {
    /// Whether each state may lie any distance past the last match.
    pub(crate) is_far: Vec<bool>,
    /// Whether each state lies on so large a cycle that only the automaton has it.
    pub(crate) is_tangled: Vec<bool>,
    /// For a state inside a string, a comment or the like: the state of its body, and its pattern.
    pub(crate) inside: Vec<Option<(usize, usize)>>,
    /// For each ASCII byte.
    pub(crate) first: Vec<First>,
    /// Whether each run of `Blank` bytes is one whole match of a skip without a name.
    pub(crate) blanks_are_one: bool,
    /// With indentation, a bit for each ASCII byte: whether a skip can start with it, and whether any
    /// pattern can.
    pub(crate) skip_starters: u128,
    pub(crate) starters: u128,
}

impl FastPaths {
    pub(crate) fn new(grammar: &Grammar, scanner: &Scanner) -> Self {
        let states = &scanner.dfa.states;
        let successors: Vec<_> = states.iter().map(super::State::targets).collect();
        let unaccepting = |targets: &Vec<usize>| {
            targets.iter().copied().filter(|&target| states[target].accepts.is_none()).collect()
        };
        let onward: Vec<Vec<usize>> = successors.iter().map(unaccepting).collect();
        let components = Components::new(&onward);

        // The patterns that each state can still match, numbered as tokens are.
        let mut ahead: Vec<TokenSet> =
            states.iter().map(|state| state.accepts.map(TokenId).into_iter().collect()).collect();
        let mut edges = Vec::new();
        for (to, targets) in successors.iter().enumerate() {
            edges.extend(targets.iter().map(|&from| Inclusion {
                from,
                to,
                except: TokenSet::default(),
            }));
        }
        graph::propagate(&mut ahead, &edges);

        let mut is_far = vec![false; states.len()];
        for state in graph::postorder(&onward, components.cyclic_nodes()) {
            is_far[state] = true;
        }

        let mut inside = vec![None; states.len()];
        let takes_prose = |&state: &usize| {
            !scanner.dfa.starts.contains(&state)
                && !scanner.dfa.origins.contains(&state)
                && states[state].part == Part::Token
                && [' ', 'e'].iter().all(|&c| {
                    scanner.step(state, c).is_some_and(|next| components.are_joined(state, next))
                })
        };
        let mut queue: VecDeque<_> = components
            .cycles()
            .filter_map(|members| members.iter().copied().find(takes_prose))
            .map(|body| (body, body))
            .collect();
        while let Some((state, body)) = queue.pop_front() {
            if let (None, Some(pattern)) = (inside[state], ahead[state].iter().next()) {
                inside[state] = Some((body, pattern.0));
                queue.extend(onward[state].iter().map(|&next| (next, body)));
            }
        }

        // A token that can run far past a match needs the scanner that remembers dead ends.
        let mut needs_scan = TokenSet::default();
        let far = (0..states.len()).filter(|&state| is_far[state]);
        for state in graph::postorder(&graph::reversed(&successors), far) {
            if let Some(pattern) = states[state].accepts {
                needs_scan.insert(TokenId(pattern));
            }
        }
        let mut is_tangled = vec![false; states.len()];
        for &state in
            Components::new(&successors).cycles().filter(|it| it.len() > MAX_CYCLE).flatten()
        {
            is_tangled[state] = true;
            needs_scan.add(&ahead[state]);
        }
        scanner.keywords.iter().for_each(|keyword| needs_scan.insert(TokenId(keyword.host)));
        scanner.conditional.iter().for_each(|&pattern| needs_scan.insert(TokenId(pattern)));
        let first = first_bytes(grammar, scanner, &ahead, needs_scan);
        let bytes = |is_wanted: &dyn Fn(usize) -> bool| {
            let all = (0..0x80).filter(|_| grammar.indentation.is_some());
            all.filter(|&byte| scanner.may_start(byte, is_wanted)).map(|byte| 1 << byte).sum()
        };
        let skips =
            |state: usize| ahead[state].iter().any(|it| grammar.patterns[it.0].token.is_none());
        Self {
            is_far,
            is_tangled,
            inside,
            blanks_are_one: blanks_are_one(grammar, scanner, &first),
            first,
            skip_starters: bytes(&skips),
            starters: bytes(&|_| true),
        }
    }
}

/// The sets hold patterns, numbered as tokens are.
fn first_bytes(
    grammar: &Grammar,
    scanner: &Scanner,
    ahead: &[TokenSet],
    mut needs_scan: TokenSet,
) -> Vec<First> {
    let states = &scanner.dfa.states;
    if grammar
        .patterns
        .iter()
        .flat_map(|pattern| &pattern.modes)
        .any(|(_, switch)| switch.is_some())
    {
        return vec![First::Unknown; 128];
    }
    let (alphabet, leaves) = (&scanner.alphabet, scanner.dfa.leaves(scanner.dfa.starts[0]));
    let start = &states[leaves[0]];
    // What such a character starts depends on the lines, on the text around it, or on the parser.
    let is_open = |class: usize| {
        let bytes =
            alphabet.ascii[class].iter().copied().chain(alphabet.is_wide[class].then_some(0x80));
        let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
        grammar.indentation.is_some() && alphabet.ascii[class].iter().any(is_line_end)
            || leaves.iter().any(|&leaf| states[leaf].target(class) != start.target(class))
            || bytes
                .filter_map(|byte| scanner.starters.get(usize::from(byte)))
                .any(|&tokens| tokens != 0)
    };
    for &(class, target) in leaves.iter().flat_map(|&leaf| &states[leaf].edges) {
        if alphabet.is_wide[class] || ahead[target].len() > 1 || is_open(class) {
            needs_scan.add(&ahead[target]);
        }
    }
    let first = |byte: u8| {
        let target =
            start.target(Some(alphabet.class(byte.into())).filter(|&class| !is_open(class))?)?;
        let index = ahead[target].iter().next().filter(|_| ahead[target].len() == 1)?;
        let pattern = Some(&grammar.patterns[index.0]).filter(|pattern| pattern.with.is_none())?;
        match pattern.token {
            Some(token) => (!needs_scan.contains(index)).then_some(First::Only(token)),
            // Cutting such a run anywhere leaves two runs of the same kind.
            None => (states[target].accepts.is_some()
                && states[target].edges.iter().all(|&(class, next)| {
                    next == target && start.target(class) == Some(target) && !is_open(class)
                }))
            .then_some(First::Blank),
        }
    };
    (0..128).map(|byte| first(byte).unwrap_or(First::Unknown)).collect()
}

fn blanks_are_one(grammar: &Grammar, scanner: &Scanner, first: &[First]) -> bool {
    let mut blanks = (0..0x80_u8).filter(|&byte| first[usize::from(byte)] == First::Blank);
    let start = scanner.dfa.leaves(scanner.dfa.starts[0])[0];
    let Some(run) = blanks.clone().find_map(|byte| scanner.step(start, byte.into())) else {
        return true;
    };
    let state = &scanner.dfa.states[run];
    state.accepts.is_some_and(|pattern| grammar.patterns[pattern].skip.is_none())
        && state.edges.iter().all(|&(class, _)| !scanner.alphabet.is_wide[class])
        && blanks.all(|byte| scanner.step(run, byte.into()) == Some(run))
}
