//! The automaton's states as code. A state with one way in is written where that way leads to it. The
//! others get functions, and those on a cycle share one, as a loop. A very large cycle is left to the automaton.

use super::byte_sets;
use crate::collections::graph::{self, Components};
use crate::collections::{IndexMap, TokenId};
use crate::emit::inlining::Body;
use crate::emit::names::Namer;
use crate::emit::{Emitter, number, token_set};
use crate::scanner::{First, Part, State, Test};
use ll1_tables::Allowed;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::VecDeque;

/// How deep states are written inside each other.
const DEEPEST: usize = 12;

/// The ways out of a state, by target.
#[derive(Default)]
struct Ways {
    /// The bytes on which it stays where it is, and whether all non-ASCII ones are among them.
    run: Option<(Vec<u8>, bool)>,
    ascii: IndexMap<usize, Vec<u8>>,
    wide: IndexMap<usize, Vec<usize>>,
    /// All non-ASCII characters lead to the one target in `wide`.
    is_wide_uniform: bool,
    test: Option<Test>,
    /// The code has none of them, and gives up here.
    is_tangled: bool,
}

impl Ways {
    fn targets(&self) -> Vec<usize> {
        let mut targets: Vec<_> = self.ascii.keys().chain(self.wide.keys()).copied().collect();
        if let Some(Test { start, passed, failed, .. }) = self.test {
            targets.extend([start, passed, failed]);
        }
        targets
    }
}

pub(super) struct Writer<'w> {
    emitter: &'w Emitter<'w>,
    ways: Vec<Ways>,
    components: Components,
    is_shared: Vec<bool>,
    /// For the first state with a function in each component.
    names: Vec<Option<Ident>>,
}

impl Emitter<'_> {
    /// Names each state that has a function after the nearest match that it leads to.
    fn state_names(
        &self,
        successors: &[Vec<usize>],
        has_function: impl Fn(usize) -> bool,
    ) -> Vec<Option<Ident>> {
        let (dfa, predecessors) = (&self.scanner.dfa, graph::reversed(successors));
        let mut nearest: Vec<_> = dfa.states.iter().map(|state| state.accepts).collect();
        let mut queue: VecDeque<_> =
            (0..nearest.len()).filter(|&state| nearest[state].is_some()).collect();
        while let Some(state) = queue.pop_front() {
            for &before in &predecessors[state] {
                if nearest[before].is_none() {
                    nearest[before] = nearest[state];
                    queue.push_back(before);
                }
            }
        }
        let mut namer = Namer::default();
        let name = |state: usize| match nearest[state] {
            _ if dfa.starts.contains(&state) => "any_token".into(),
            Some(pattern) => format!("in_{}", self.pattern_name(pattern)),
            None => "in_condition".into(),
        };
        (0..nearest.len())
            .map(|state| has_function(state).then(|| namer.fresh(&name(state))))
            .collect()
    }

    fn ways(&self, id: usize) -> Ways {
        let (alphabet, state) = (&self.scanner.alphabet, &self.scanner.dfa.states[id]);
        if self.fast_paths.is_tangled[id] {
            return Ways { is_tangled: true, ..Ways::default() };
        }
        let mut ways = Ways { test: state.test, ..Ways::default() };
        for &(class, target) in &state.edges {
            if !alphabet.ascii[class].is_empty() {
                ways.ascii.entry(target).or_default().extend(&alphabet.ascii[class]);
            }
            if alphabet.is_wide[class] {
                ways.wide.entry(target).or_default().push(class);
            }
        }
        ways.ascii.values_mut().for_each(|bytes| bytes.sort_unstable());
        ways.is_wide_uniform = ways.wide.len() == 1
            && ways.wide[0].len() == alphabet.is_wide.iter().filter(|&&is_wide| is_wide).count();
        if let Some(members) = ways.ascii.get(&id).cloned() {
            let takes_wide = ways.is_wide_uniform && ways.wide.contains_key(&id);
            ways.run = Some((members, takes_wide));
            ways.ascii.retain(|&target, _| target != id);
            ways.wide.retain(|_, _| !takes_wide);
        }
        ways
    }
}

impl<'w> Writer<'w> {
    pub fn new(emitter: &'w Emitter<'w>) -> Self {
        let dfa = &emitter.scanner.dfa;
        // The start of the input is left to the automaton.
        let is_tangled = &emitter.fast_paths.is_tangled;
        let onward = |(state, &is_tangled): (&State, &bool)| {
            if is_tangled { Vec::new() } else { state.targets() }
        };
        let targets: Vec<_> = dfa.states.iter().zip(is_tangled).map(onward).collect();
        let mut ways: Vec<_> = dfa.states.iter().map(|_| Ways::default()).collect();
        let tests = dfa.states.iter().filter_map(|state| Some(state.test?.start));
        for state in graph::postorder(&targets, dfa.starts.iter().copied().chain(tests)) {
            ways[state] = emitter.ways(state);
        }
        let successors: Vec<Vec<usize>> = ways.iter().map(Ways::targets).collect();
        let mut uses = vec![0; ways.len()];
        successors.iter().flatten().for_each(|&target| uses[target] += 1);
        // `finish` enters a token after its first byte.
        let known_first = (0..0x80)
            .filter(|&byte| matches!(emitter.fast_paths.first[usize::from(byte)], First::Only(_)));
        known_first
            .filter_map(|byte: u8| emitter.scanner.step(dfa.leaves(dfa.starts[0])[0], byte.into()))
            .chain(dfa.starts.iter().copied())
            .chain(dfa.states.iter().filter_map(|state| Some(state.test?.start)))
            .for_each(|state| uses[state] += 2);

        let mut is_shared: Vec<_> = (0..ways.len())
            .map(|state| {
                uses[state] != 1 && (!successors[state].is_empty() || ways[state].run.is_some())
            })
            .collect();
        let mut depths = vec![0; ways.len()];
        let roots = dfa.starts.iter().chain(&dfa.origins).copied();
        for state in graph::postorder(&successors, roots).into_iter().rev() {
            let targets = &successors[state];
            is_shared[state] |= depths[state] > DEEPEST && !targets.is_empty();
            let depth = if is_shared[state] { 0 } else { depths[state] };
            for &target in targets {
                depths[target] = depth + 1;
            }
        }
        let components = Components::new(&successors);
        let mut leaders = components
            .members
            .iter()
            .filter_map(|members| members.iter().copied().find(|&it| is_shared[it]))
            .collect::<Vec<_>>();
        leaders.sort_unstable();
        let names = emitter.state_names(&successors, |state| leaders.binary_search(&state).is_ok());
        Self { emitter, ways, components, is_shared, names }
    }

    fn headers(&self, state: usize) -> impl Iterator<Item = usize> {
        self.components.members[self.components.of[state]]
            .iter()
            .copied()
            .filter(|&member| self.is_shared[member])
    }

    fn name(&self, state: usize) -> Option<&Ident> {
        self.names[self.headers(state).next()?].as_ref()
    }

    /// What the function for each component holds.
    pub fn bodies(&self) -> Vec<Body> {
        let body = |members: &Vec<usize>| {
            let (mut body, mut inside) =
                (Body::default(), self.headers(members[0]).collect::<Vec<_>>());
            while let Some(state) = inside.pop() {
                body.size += 1;
                for target in self.ways[state].targets() {
                    if !self.is_shared[target] {
                        inside.push(target);
                    } else if !self.components.are_joined(members[0], target) {
                        body.calls.push(self.components.of[target]);
                    }
                }
            }
            body
        };
        self.components.members.iter().map(body).collect()
    }

    pub fn function(&self, component: usize) -> Option<TokenStream> {
        let headers: Vec<_> = self.headers(self.components.members[component][0]).collect();
        let (name, inside) = (
            self.name(*headers.first()?),
            self.components.is_cyclic[component].then_some(component),
        );
        let (bodies, numbers) = (
            headers.iter().map(|&header| self.body(header, inside)),
            headers.iter().map(|&header| number(header)),
        );
        let (parameter, body) = match (inside, headers.len()) {
            (None, _) => (None, quote!(#(#bodies)*)),
            (_, 1) => (None, quote!(loop { #(#bodies)* })),
            _ => (
                Some(quote!(, mut state: u32)),
                quote!(loop { match state { #(#numbers => { #bodies })* _ => return NO_MATCH } }),
            ),
        };
        Some(quote! {
            fn #name(text: &str, mut at: usize, mut last: Match #parameter) -> Match {
                let bytes = text.as_bytes();
                #body
            }
        })
    }

    /// Starts in the context of the one contextual token that may come, if there is just one.
    pub fn start(&self, mode: usize) -> TokenStream {
        let scanner = self.emitter.scanner;
        let (starts, mut bytes) =
            (scanner.dfa.starts_of(mode), IndexMap::<Allowed, Vec<u8>>::default());
        for (byte, &tokens) in (0..=u8::MAX).zip(&scanner.starters).filter(|it| *it.1 != 0) {
            bytes.entry(tokens).or_default().push(byte);
        }
        let arms = bytes.iter().map(|(&tokens, bytes)| {
            let bits = (0..starts.len() - 1).filter(|bit| tokens >> bit & 1 == 1);
            let codes = bits.clone().map(|bit| self.goto(starts[bit + 1], None));
            let (pattern, bits, tokens) = (byte_sets::pattern(bytes), bits.map(|bit| token_set(1 << bit)), token_set(tokens));
            quote!(Some(#pattern) if allowed & #tokens != 0 => match allowed & #tokens { #(#bits => #codes,)* _ => NO_MATCH },)
        });
        let plain = self.goto(starts[0], None);
        if bytes.is_empty() { plain } else { quote!(match bytes.get(at) { #(#arms)* _ => #plain }) }
    }

    /// Goes on in `target`. `inside` is the cycle whose loop the code is in.
    fn goto(&self, target: usize, inside: Option<usize>) -> TokenStream {
        if !self.is_shared[target] {
            return self.body(target, inside);
        }
        let state = self.headers(target).nth(1).map(|_| number(target)).into_iter();
        if inside == Some(self.components.of[target]) {
            return quote!(#(state = #state;)*);
        }
        let name = self.name(target);
        result(&quote!(#name(text, at, last #(, #state)*)), inside)
    }

    /// The same after a character of this `width`.
    fn step(&self, width: &TokenStream, target: usize, inside: Option<usize>) -> TokenStream {
        let (ways, dfa) = (&self.ways[target], &self.emitter.scanner.dfa);
        let is_last = ways.run.is_none() && ways.targets().is_empty() && !ways.is_tangled;
        let state = self.headers(target).nth(1).map(|_| number(target));
        match dfa.states[target].accepts.filter(|_| is_last) {
            Some(pattern) => {
                let token = self.emitter.pattern_token(pattern);
                result(&quote!((#token, at + #width)), inside)
            }
            None if !self.is_shared[target] => {
                let body = self.body(target, inside);
                quote!({ at += #width; #body })
            }
            None if inside == Some(self.components.of[target]) => state
                .map_or(quote!(at += #width), |state| quote!((at, state) = (at + #width, #state))),
            None => {
                let (name, state) = (self.name(target), state.iter());
                result(&quote!(#name(text, at + #width, last #(, #state)*)), inside)
            }
        }
    }

    fn body(&self, id: usize, inside: Option<usize>) -> TokenStream {
        let (ways, states, is_far) =
            (&self.ways[id], &self.emitter.scanner.dfa.states, &self.emitter.fast_paths.is_far);
        if ways.is_tangled {
            return result(&quote!(NO_MATCH), inside);
        }
        if let Some(Test { start, back, passed, failed }) = ways.test {
            let (condition, count) = (self.goto(start, None), crate::emit::number(back));
            let look = if back == 0 {
                quote!(ahead(text, at, |at| #condition))
            } else {
                quote!(behind(text, at, #count, |at| #condition))
            };
            let ([passed, failed], unknown) = (
                [passed, failed].map(|it| self.goto(it, inside)),
                result(&quote!(NO_MATCH), inside),
            );
            return quote!(match rt::#look { Some(true) => { #passed } Some(false) => { #failed } None => #unknown });
        }
        let mut code = ways
            .run
            .as_ref()
            .map_or_default(|(members, takes_wide)| byte_sets::run(members, *takes_wide));
        let stop = match states[id].accepts.map(|pattern| self.emitter.pattern_token(pattern)) {
            Some(token) => {
                if ways
                    .targets()
                    .iter()
                    .any(|&target| states[target].accepts.is_none() && !is_far[target])
                {
                    code.extend(quote!(last = (#token, at);));
                }
                quote!((#token, at))
            }
            None if states[id].part == Part::Holds => quote!((rt::HOLDS, at)),
            None if states[id].part == Part::Condition => quote!((rt::FAILS, at)),
            None if is_far[id] => quote!(NO_MATCH),
            None => quote!(last),
        };
        let stop = result(&stop, inside);
        if ways.targets().is_empty() {
            return quote!(#code #stop);
        }
        let mut arms = TokenStream::new();
        for (&target, bytes) in &ways.ascii {
            let (pattern, next) =
                (byte_sets::pattern(bytes), self.step(&quote!(1), target, inside));
            arms.extend(quote!(Some(#pattern) => #next,));
        }
        if ways.is_wide_uniform {
            let nexts = ways
                .wide
                .keys()
                .map(|&target| self.step(&quote!(rt::char_width(lead)), target, inside));
            arms.extend(quote!(#(Some(&lead @ 0x80..) => #nexts,)*));
        } else if !ways.wide.is_empty() {
            let wide = ways.wide.iter().map(|(&target, classes)| {
                let (classes, next) =
                    (classes.iter().map(|&class| number(class)), self.goto(target, inside));
                quote!((#(#classes)|*, end) => { at = end; #next })
            });
            arms.extend(quote!(Some(0x80..) => match AUTOMATON.class_at(text, at) { #(#wide)* _ => #stop },));
        }
        quote!(#code match bytes.get(at) { #arms _ => #stop })
    }

    /// For each token that its first byte tells, a match arm that scans the rest.
    pub fn finishes(&self) -> TokenStream {
        let scanner = self.emitter.scanner;
        let mut tokens = IndexMap::<TokenId, IndexMap<usize, Vec<u8>>>::default();
        for byte in 0..0x80 {
            if let (First::Only(token), Some(target)) = (
                self.emitter.fast_paths.first[usize::from(byte)],
                scanner.step(scanner.dfa.leaves(scanner.dfa.starts[0])[0], byte.into()),
            ) {
                tokens.entry(token).or_default().entry(target).or_default().push(byte);
            }
        }
        let (mut single, mut arms) = (Vec::new(), TokenStream::new());
        for (token, targets) in tokens {
            let name = &self.emitter.names.tokens[token];
            let (patterns, codes) = (
                targets.values().map(|bytes| byte_sets::pattern(bytes)),
                targets.keys().map(|&target| self.goto(target, None)),
            );
            if targets.keys().all(|&target| !self.is_shared[target]) {
                single.push(name);
            } else if targets.len() == 1 {
                arms.extend(quote!(#name => #(#codes)*,));
            } else {
                arms.extend(quote!(#name => match bytes.get(start) { #(Some(#patterns) => #codes,)* _ => NO_MATCH },));
            }
        }
        if !single.is_empty() {
            arms.extend(quote!(#(#single)|* => return Some(at),));
        }
        arms
    }
}

fn result(value: &TokenStream, inside: Option<usize>) -> TokenStream {
    if inside.is_some() { quote!(return #value) } else { value.clone() }
}
