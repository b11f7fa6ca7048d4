//! A grammar as a textbook prints it: plain BNF without markers, and new rules named `E'`.

use ll1_compiler::check::Checked;
use ll1_compiler::collections::graph::Components;
use ll1_compiler::collections::{IdVec, RuleId, StateId, TokenId, TokenSet};
use ll1_compiler::grammar::{Bnf, Grammar, Helper, Sets, Symbol, Token};
use ll1_compiler::program::{Op, Program};
use ll1_compiler::rewrite::{Rewritten, Role, State, Sym, test_of};
use std::collections::{HashMap, HashSet};

#[derive(Clone)]
pub struct Textbook<'g> {
    pub grammar: &'g Grammar,
    pub bnf: Bnf,
    pub names: IdVec<RuleId, String>,
    /// The rules to show, each new one after the rule that it comes from.
    pub order: Vec<RuleId>,
    /// The states that are shown only as a part of their callers.
    pub is_spliced: IdVec<StateId, bool>,
    /// The written rule that each comes from.
    owners: IdVec<RuleId, RuleId>,
    /// For each written rule, how many names have been made from its name.
    primes: HashMap<RuleId, usize>,
    taken: HashSet<String>,
}

/// The sets of such a grammar.
pub struct Table {
    pub nullable: IdVec<RuleId, bool>,
    pub first: IdVec<RuleId, TokenSet>,
    pub follow: IdVec<RuleId, TokenSet>,
    /// For each alternative.
    pub select: IdVec<RuleId, Vec<TokenSet>>,
}

pub enum Cell {
    Empty,
    Synch,
    /// More than one is a conflict.
    Alternatives(Vec<usize>),
}

impl Table {
    pub fn cell(&self, rule: RuleId, token: TokenId) -> Cell {
        let selected: Vec<_> = (0..self.select[rule].len())
            .filter(|&index| self.select[rule][index].contains(token))
            .collect();
        if !selected.is_empty() {
            Cell::Alternatives(selected)
        } else if self.follow[rule].contains(token) {
            Cell::Synch
        } else {
            Cell::Empty
        }
    }

    /// The tokens that select more than one alternative of `rule`.
    pub fn conflicts(&self, rule: RuleId) -> TokenSet {
        TokenSet::in_several(&self.select[rule])
    }
}

impl<'g> Textbook<'g> {
    /// The grammar's own rules. The helpers for the EBNF of `a` are `a_1`, `a_2` and so on.
    pub fn new(grammar: &'g Grammar) -> Self {
        let written =
            grammar.rules.iter().filter(|rule| rule.is_written()).map(|rule| rule.name.clone());
        let mut taken: HashSet<_> = written.chain(grammar.tokens.iter().map(Token::bare)).collect();
        let (owners, mut counts): (IdVec<_, _>, _) =
            (grammar.rules.ids().map(|rule| grammar.owner(rule)).collect(), HashMap::new());
        let mut name = |rule: RuleId| loop {
            let owner = &grammar.rules[owners[rule]].name;
            let count: &mut usize = counts.entry(owners[rule]).or_default();
            if rule == owners[rule] {
                return owner.clone();
            }
            *count += 1;
            if taken.insert(format!("{owner}_{count}")) {
                return format!("{owner}_{count}");
            }
        };
        let names = grammar.rules.ids().map(&mut name).collect();
        let mut textbook = Self {
            grammar,
            bnf: grammar.bnf(),
            names,
            order: Vec::new(),
            is_spliced: IdVec::default(),
            owners,
            primes: HashMap::new(),
            taken,
        };
        textbook.show(|_| true);
        textbook
    }

    /// The grammar as written, with its repeats as the right-recursive rules that LL(1) asks about.
    pub fn written(grammar: &'g Grammar) -> Self {
        let mut textbook = Self::new(grammar);
        for (list, _) in
            grammar.rules.entries().filter(|(_, rule)| rule.helper() == Some(Helper::List))
        {
            let tail = textbook.add(list);
            let [first, next] = [0, 1].map(|index| {
                [&textbook.bnf.rules[list][index][index..], &[Symbol::Rule(tail)]].concat()
            });
            (textbook.bnf.rules[list], textbook.bnf.rules[tail]) =
                (vec![first], vec![next, Vec::new()]);
        }
        textbook.show(|_| true);
        textbook
    }

    /// A new rule, named after the written rule that `origin` comes from.
    pub fn add(&mut self, origin: RuleId) -> RuleId {
        let rule = self.add_unnamed(self.owners[origin]);
        self.name(rule);
        rule
    }

    fn add_unnamed(&mut self, owner: RuleId) -> RuleId {
        self.owners.push(owner);
        self.names.push(String::new());
        self.bnf.rules.push(Vec::new())
    }

    fn name(&mut self, rule: RuleId) {
        let owner = self.owners[rule];
        while self.names[rule].is_empty() {
            let count = self.primes.entry(owner).or_default();
            *count += 1;
            let name = format!(
                "{}{}",
                self.names[owner],
                if *count <= 3 { "'".repeat(*count) } else { format!("'{count}") }
            );
            if self.taken.insert(name.clone()) {
                self.names[rule] = name;
            }
        }
    }

    fn show(&mut self, keep: impl Fn(RuleId) -> bool) {
        self.order = self.bnf.rules.ids().filter(|&rule| keep(rule)).collect();
        self.order.sort_by_key(|&rule| self.owners[rule]);
        self.order.clone().into_iter().for_each(|rule| self.name(rule));
    }

    pub fn drop_unreachable(&mut self) {
        let is_reachable = self.bnf.reachable();
        self.show(|rule| is_reachable[rule]);
    }

    /// Moves on to a later step of the rewriting. Rules keep their names.
    pub fn follow_rewriting(&mut self, rewritten: &Rewritten) {
        let symbol = |sym: &Sym| match *sym {
            Sym::Token(token) | Sym::Take(token) => Some(Symbol::Token(token)),
            _ => sym.callee().map(state_symbol),
        };
        self.replace_rules(rewritten, |state| {
            rewritten.states[state]
                .alternatives
                .iter()
                .map(|alt| alt.iter().filter_map(symbol).collect())
                .collect()
        });
    }

    /// Moves on to the rules exactly as the runtime walks them.
    pub fn follow_program(&mut self, rewritten: &Rewritten, program: &Program) {
        let symbol = |op: &Op| match *op {
            Op::Token(token) | Op::Take(token) => Some(Symbol::Token(token)),
            Op::Call(state, _) => Some(state_symbol(program.routines[state].origin)),
            _ => None,
        };
        self.replace_rules(rewritten, |state| {
            program.routines[state]
                .branches
                .iter()
                .map(|branch| branch.ops.iter().filter_map(symbol).collect())
                .collect()
        });
    }

    fn replace_rules(
        &mut self,
        rewritten: &Rewritten,
        alternatives: impl Fn(StateId) -> Vec<Vec<Symbol>>,
    ) {
        for state in rewritten.states.iter().skip(self.names.len()) {
            self.add_unnamed(self.owners[state.rule]);
        }
        self.is_spliced = spliced_states(rewritten);
        let rules: IdVec<RuleId, _> = rewritten.states.ids().map(alternatives).collect();
        let spliced = |symbols: &Vec<Symbol>| {
            let (mut shown, mut pending): (_, Vec<_>) =
                (Vec::new(), symbols.iter().rev().collect());
            while let Some(&symbol) = pending.pop() {
                match symbol.rule().filter(|rule| self.is_spliced[StateId(rule.0)]) {
                    Some(rest) => pending.extend(rules[rest].iter().flatten().rev()),
                    None => shown.push(symbol),
                }
            }
            shown
        };
        self.bnf.rules = rules.map(|alternatives| alternatives.iter().map(spliced).collect());
        self.drop_unreachable();
    }

    pub fn table(&self) -> Table {
        let sets = Sets::new(&self.bnf);
        let follow = sets.follow(&self.bnf);
        let select = |(rule, alternatives): (RuleId, &Vec<Vec<Symbol>>)| {
            let select = |symbols: &Vec<Symbol>| {
                let mut select = sets.first_of(symbols);
                if sets.is_nullable(symbols) {
                    select.add(&follow[rule]);
                }
                select
            };
            alternatives.iter().map(select).collect()
        };
        Table {
            select: self.bnf.rules.entries().map(select).collect(),
            nullable: sets.nullable,
            first: sets.first,
            follow,
        }
    }

    pub fn symbol(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Rule(rule) => self.names[rule].clone(),
            Symbol::Token(_) => self.grammar.show(symbol),
        }
    }

    pub fn symbols(&self, symbols: &[Symbol]) -> String {
        if symbols.is_empty() {
            "ε".into()
        } else {
            symbols.iter().map(|&symbol| self.symbol(symbol)).collect::<Vec<_>>().join(" ")
        }
    }

    pub fn production(&self, rule: RuleId, alternative: usize) -> String {
        format!("{} → {}", self.names[rule], self.symbols(&self.bnf.rules[rule][alternative]))
    }

    pub fn rule(&self, rule: RuleId) -> String {
        rule_text(&self.names[rule], self.bnf.rules[rule].iter(), |symbols| self.symbols(symbols))
    }

    pub fn rules(&self) -> Vec<String> {
        self.order.iter().map(|&rule| self.rule(rule)).collect()
    }

    /// The tokens' bare names, sorted.
    pub fn tokens(&self, tokens: &TokenSet) -> Vec<String> {
        let mut names: Vec<_> =
            tokens.iter().map(|token| self.grammar.tokens[token].bare()).collect();
        names.sort();
        names
    }

    /// The tokens that have a cell in the parse table, the end last.
    pub fn columns(&self, table: &Table) -> Vec<TokenId> {
        let mut used = TokenSet::default();
        self.order
            .iter()
            .flat_map(|&rule| table.select[rule].iter().chain([&table.follow[rule]]))
            .for_each(|tokens| used.add(tokens));
        used.iter().filter(|&token| token != TokenId::END).chain([TokenId::END]).collect()
    }

    pub fn first(&self, table: &Table, rule: RuleId) -> Vec<String> {
        self.tokens(&table.first[rule])
            .into_iter()
            .chain(table.nullable[rule].then(|| "ε".into()))
            .collect()
    }
}

fn state_symbol(state: StateId) -> Symbol {
    Symbol::Rule(RuleId(state.0))
}

/// A rest with one alternative decides nothing, and is shown as a part of its caller. Attributes may
/// leave such rests no way but into each other, and then they are shown as rules.
fn spliced_states(rewritten: &Rewritten) -> IdVec<StateId, bool> {
    let is_plain =
        |state: &State| matches!(state.role, Role::Rest { .. }) && state.alternatives.len() == 1;
    let callees = |state: &State| {
        let symbols = state.alternatives.iter().flatten().filter(|_| is_plain(state));
        symbols.filter_map(|sym| Some(sym.callee()?.0)).collect()
    };
    let cycles = Components::new(&rewritten.states.iter().map(callees).collect::<Vec<_>>());
    let is_spliced =
        |(id, state): (StateId, &State)| is_plain(state) && !cycles.is_cyclic[cycles.of[id.0]];
    rewritten.states.entries().map(is_spliced).collect()
}

/// The macro's own sets, in which attributes have had their say.
pub fn checked_table(rewritten: &Rewritten, Checked { lookahead, follow, .. }: &Checked) -> Table {
    let select = |(id, state): (StateId, &State)| {
        let mut selects = lookahead.selects(rewritten, id, &follow[id]);
        // An alternative with a test keeps only the tokens that select it without one.
        for index in
            (0..selects.len()).filter(|&index| test_of(&state.alternatives[index]).is_some())
        {
            let own = std::mem::take(&mut selects[index]);
            selects[index] = selects.iter().fold(own, |own, other| own.without(other));
        }
        selects
    };
    Table {
        nullable: lookahead.states.iter().map(|ahead| ahead.is_nullable).collect(),
        first: lookahead.states.iter().map(|ahead| ahead.first.clone()).collect(),
        follow: follow.iter().cloned().collect(),
        select: rewritten.states.entries().map(select).collect(),
    }
}

/// `A → α | β`, with an empty alternative last.
pub fn rule_text<'s, S: 's>(
    name: &str,
    alternatives: impl Iterator<Item = &'s Vec<S>>,
    show: impl Fn(&[S]) -> String,
) -> String {
    let mut alternatives: Vec<_> = alternatives.collect();
    alternatives.sort_by_key(|symbols| symbols.is_empty());
    format!("{name} → {}", alternatives.iter().map(|it| show(it)).collect::<Vec<_>>().join(" | "))
}
