//! Finds the places where a rule needs a token that the scanner cannot give.
//!
//! The rules are followed from the entries, with what the scanner would know at each token: its stack of
//! modes, and the token before, if that may run on into the next. Only real paths are followed, so each
//! warning has a text.

use super::Scanner;
use crate::collections::{IdVec, IndexMap, IndexSet, ProductionId, RuleId, TokenId};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Pattern, Switch, Symbol};
use crate::syntax::Name;

const MAX_STEPS: usize = 200_000;
/// Paths with more open modes or more tokens than this are left.
const MAX_MODES: usize = 4;
const MAX_TOKENS: usize = 48;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Situation {
    modes: Vec<usize>,
    /// The token before, with its mode.
    last: Option<(TokenId, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Trap {
    /// A mode lacks a token.
    Lacking(usize, TokenId),
    /// This longer token wins over two others.
    Fused(TokenId),
}

/// The shortest text to each situation.
type Texts = IndexMap<Situation, Vec<TokenId>>;

/// A rule, from some situation on.
#[derive(Default)]
struct Visit {
    before: Vec<TokenId>,
    exits: Texts,
    callers: IndexSet<usize>,
}

struct Search<'s> {
    grammar: &'s Grammar,
    patterns: IdVec<TokenId, Option<&'s Pattern>>,
    /// For a token in a mode: what it fuses into with each next one.
    fusions: IndexMap<(TokenId, usize), IndexMap<TokenId, TokenId>>,
    visits: IndexMap<(RuleId, Situation), Visit>,
    queue: IndexSet<usize>,
    /// With the text up to the token that is needed, and the production that needs it.
    found: IndexMap<Trap, (Vec<TokenId>, ProductionId)>,
    steps: usize,
}

impl Scanner {
    pub(crate) fn traps(&self, grammar: &Grammar, modes: &[Name]) -> Vec<Diagnostic> {
        let mut patterns = grammar.tokens.map(|_| None);
        for pattern in &grammar.patterns {
            pattern.token.into_iter().for_each(|token| patterns[token] = Some(pattern));
        }
        let fusions = self.fusions(grammar, &patterns);
        if fusions.is_empty() && modes.len() == 1 {
            return Vec::new();
        }
        let entries =
            grammar.entries.iter().map(|&entry| ((entry, Situation::default()), Visit::default()));
        let (visits, queue) = (entries.collect(), (0..grammar.entries.len()).collect());
        let mut search = Search {
            grammar,
            patterns,
            fusions,
            visits,
            queue,
            found: IndexMap::default(),
            steps: 0,
        };
        while search.steps < MAX_STEPS && !search.queue.is_empty() {
            for visit in std::mem::take(&mut search.queue) {
                search.visit(visit);
            }
        }
        search
            .found
            .iter()
            .map(|(&trap, (text, id))| warning(grammar, modes, trap, text, *id))
            .collect()
    }

    /// Any two tokens can be kept apart by skipped text, so only those count that nobody would: two
    /// closing brackets, two marks in one alternative, and all where nothing is skipped.
    fn fusions(
        &self,
        grammar: &Grammar,
        patterns: &IdVec<TokenId, Option<&Pattern>>,
    ) -> IndexMap<(TokenId, usize), IndexMap<TokenId, TokenId>> {
        let text = |token: TokenId| grammar.tokens[token].literal().map(|literal| &*literal.text);
        let is_mark =
            |token: TokenId| text(token).is_some_and(|text| !text.contains(char::is_alphanumeric));
        let mut pairs = IndexSet::default();
        for (_, production) in grammar.live_productions() {
            let tokens = production
                .symbols
                .iter()
                .map(|it| if let Symbol::Token(token) = it { Some(*token) } else { None });
            let tokens: Vec<_> = tokens.collect();
            let adjacent = tokens.windows(2).filter_map(|pair| pair[0].zip(pair[1]));
            pairs.extend(
                adjacent.filter(|&(a, b)| is_mark(a) && is_mark(b)).map(|(a, b)| (a, Some(b))),
            );
            let closer =
                grammar.brackets(&production.symbols).and_then(|(_, closer)| tokens[closer]);
            pairs.extend(closer.filter(|&token| is_mark(token)).map(|token| (token, None)));
        }
        let literals: Vec<_> =
            grammar.tokens.ids().filter_map(|token| Some((token, text(token)?))).collect();
        let skips = grammar.patterns.iter().filter(|pattern| pattern.token.is_none());
        let spaced: IndexSet<_> =
            skips.flat_map(|skip| &skip.modes).map(|listed| listed.0).collect();
        let (mut fusions, mut budget) =
            (IndexMap::<_, IndexMap<_, _>>::default(), 0..MAX_STEPS / 10);
        for &(first, own) in &literals {
            for &(mode, _) in patterns[first].iter().flat_map(|pattern| &pattern.modes) {
                let is_tight = !spaced.contains(&mode);
                if !is_tight && pairs.iter().all(|pair| pair.0 != first) {
                    continue;
                }
                for (&(second, next), _) in literals.iter().zip(&mut budget) {
                    let is_usual = [first, second].iter().all(|&it| pairs.contains(&(it, None)))
                        || pairs.contains(&(first, Some(second)));
                    let fused = self.longer(grammar, mode, own, next);
                    if let Some(fused) =
                        fused.filter(|&it| is_tight || is_usual && text(it).is_some())
                    {
                        fusions.entry((first, mode)).or_default().insert(second, fused);
                    }
                }
            }
        }
        fusions
    }

    /// The token that is sure to win over `first` where `second` comes right after it.
    fn longer(&self, grammar: &Grammar, mode: usize, first: &str, second: &str) -> Option<TokenId> {
        let mut state =
            first.chars().try_fold(self.dfa.starts_of(mode)[0], |state, c| self.step(state, c));
        let states = second.chars().map_while(|c| {
            state = self.step(state?, c);
            state
        });
        grammar.patterns[states.filter_map(|state| self.dfa.states[state].accepts).last()?].token
    }
}

/// Says whether that is news.
fn keep_shorter(texts: &mut Texts, situation: Situation, text: Vec<TokenId>) -> bool {
    let is_shorter = texts.get(&situation).map_or(MAX_TOKENS, Vec::len) > text.len();
    if is_shorter {
        texts.insert(situation, text);
    }
    is_shorter
}

impl Search<'_> {
    fn visit(&mut self, visit: usize) {
        let Some((rule, start)) = self.visits.get_index(visit).map(|(key, _)| key.clone()) else {
            return;
        };
        for &id in &self.grammar.rules[rule].productions {
            let mut texts = Texts::from_iter([(start.clone(), Vec::new())]);
            for &symbol in &self.grammar.productions[id].symbols {
                for (situation, text) in std::mem::take(&mut texts) {
                    self.steps += 1;
                    let before = [&self.visits[visit].before[..], &text].concat();
                    let exits = match symbol {
                        _ if self.steps > MAX_STEPS || before.len() > MAX_TOKENS => {
                            Texts::default()
                        }
                        Symbol::Token(token) => self
                            .token(token, situation, before, id)
                            .into_iter()
                            .map(|it| (it, vec![token]))
                            .collect(),
                        Symbol::Rule(callee) => self.call(visit, callee, situation, before),
                    };
                    for (exit, more) in exits {
                        keep_shorter(&mut texts, exit, [&text[..], &more].concat());
                    }
                }
            }
            for (exit, text) in texts {
                if keep_shorter(&mut self.visits[visit].exits, exit, text) {
                    self.queue.extend(self.visits[visit].callers.iter().copied());
                }
            }
        }
    }

    fn call(
        &mut self,
        caller: usize,
        rule: RuleId,
        situation: Situation,
        before: Vec<TokenId>,
    ) -> Texts {
        let entry = self.visits.entry((rule, situation));
        let (index, visit) = (entry.index(), entry.or_default());
        if visit.callers.is_empty() && index >= self.grammar.entries.len()
            || before.len() < visit.before.len()
        {
            visit.before = before;
            self.queue.insert(index);
        }
        visit.callers.insert(caller);
        visit.exits.clone()
    }

    fn token(
        &mut self,
        token: TokenId,
        mut situation: Situation,
        mut text: Vec<TokenId>,
        id: ProductionId,
    ) -> Option<Situation> {
        let mode = situation.modes.last().copied().unwrap_or(0);
        // The tokens of the layout have no pattern, and part their neighbours.
        let Some(pattern) = self.patterns[token] else {
            return Some(Situation { last: None, ..situation });
        };
        let listed = pattern.modes.iter().find(|listed| listed.0 == mode);
        let fused = situation.last.and_then(|last| self.fusions[&last].get(&token));
        if let Some(trap) =
            listed.map_or(Some(Trap::Lacking(mode, token)), |_| fused.copied().map(Trap::Fused))
        {
            text.push(token);
            if self.found.get(&trap).is_none_or(|known| known.0.len() > text.len()) {
                self.found.insert(trap, (text, id));
            }
        }
        match listed?.1 {
            Some(Switch::Push(next)) => situation.modes.push(next),
            Some(Switch::Pop) => drop(situation.modes.pop()),
            None => {}
        }
        situation.last = Some((token, mode)).filter(|last| self.fusions.contains_key(last));
        (situation.modes.len() <= MAX_MODES).then_some(situation)
    }
}

fn warning(
    grammar: &Grammar,
    modes: &[Name],
    trap: Trap,
    text: &[TokenId],
    id: ProductionId,
) -> Diagnostic {
    let show = |token: TokenId| grammar.show(Symbol::Token(token));
    let mut words: Vec<_> = text.iter().map(|&token| grammar.tokens[token].bare()).collect();
    let (place, last) = (grammar.productions[id].place, words.pop().unwrap_or_default());
    match trap {
        Trap::Lacking(mode, token) => {
            let (mode, token) = (&modes[mode].text, show(token));
            words.push(last);
            Diagnostic::warning(
                place,
                format!("this needs {token} in the mode `{mode}`, which does not have it"),
            )
            .note(format!("so the text `{}` is refused at its last token", words.join(" ")))
            .help(format!("list it there: `mode {mode} {{ {token}; }}`"))
        }
        Trap::Fused(token) => {
            let [first, second] = [2, 1].map(|back| show(text[text.len() - back]));
            // `>=` is the same trap as `>>`.
            let start = grammar.tokens[text[text.len() - 2]].bare();
            let is_alike = |id: &TokenId| {
                let longer =
                    grammar.tokens[*id].literal().and_then(|it| it.text.strip_prefix(&start));
                *id == token
                    || longer.is_some_and(|rest| {
                        !rest.is_empty() && !rest.contains(char::is_alphanumeric)
                    })
            };
            let name = |id: TokenId| {
                grammar.tokens[id].literal().map_or_else(|| show(id), ToString::to_string)
            };
            let names: Vec<_> = grammar.tokens.ids().filter(is_alike).map(name).collect();
            let cure = format!(
                "put `#[contextual({})]` before the header, so that such a token exists only where a rule can take it",
                names.join(", ")
            );
            Diagnostic::warning(
                place,
                format!(
                    "this needs {second} right after {first}, but the scanner finds {} there",
                    show(token)
                ),
            )
            .note(format!("the longest match wins, as at the end of `{}{last}`", words.join(" ")))
            .help(if grammar.tokens[token].literal().is_some() {
                cure
            } else {
                format!("let a `skip` part them, or {cure}")
            })
        }
    }
}
