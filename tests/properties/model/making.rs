//! The families of random grammars.

use super::{Binding, Model, Operator, Production, Symbol, TOKENS};
use crate::table::Table;
use fastrand::Rng;
use std::ops::RangeInclusive;

impl Model {
    /// Each rule is reachable and derives some text. `ebnf` is the share of EBNF items, in percent.
    pub fn random(rng: &mut Rng, ebnf: u8) -> Self {
        Self::of_size(rng, ebnf, 1..=4)
    }

    pub fn of_size(rng: &mut Rng, ebnf: u8, rules: RangeInclusive<usize>) -> Self {
        loop {
            let mut model = Self::without_alternatives(rng, rules.clone());
            for rule in 0..model.written {
                for _ in 0..rng.usize(1..=3) {
                    let symbols: Vec<_> =
                        (0..rng.usize(..=3)).map(|_| model.item(rng, ebnf)).collect();
                    model.add(rng, rule, symbols, None);
                }
            }
            if model.is_reduced() {
                return model;
            }
        }
    }

    /// With `#[lr1]`, from each rule's alternatives.
    pub fn of_rules(rng: &mut Rng, rules: Vec<Vec<Vec<Symbol>>>) -> Self {
        let count = rules.len();
        let mut model = Self { is_lr1: true, ..Self::without_alternatives(rng, count..=count) };
        for (rule, alternatives) in rules.into_iter().enumerate() {
            for symbols in alternatives {
                model.add(rng, rule, symbols, None);
            }
        }
        model
    }

    fn without_alternatives(rng: &mut Rng, rules: RangeInclusive<usize>) -> Self {
        let written = rng.usize(rules);
        let names = (0..written).map(|rule| format!("r{rule}")).collect();
        let has_value = (0..written).map(|rule| rule == 0 || rng.u8(..5) > 0).collect();
        Self {
            productions: Vec::new(),
            written,
            has_value,
            greedy: Vec::new(),
            inline: Vec::new(),
            is_lr1: false,
            table: Table::default(),
            names,
        }
    }

    fn add(
        &mut self,
        rng: &mut Rng,
        rule: usize,
        symbols: Vec<Symbol>,
        operator: Option<Operator>,
    ) {
        let choices = [Binding::Unbound, Binding::Plain, Binding::Plain, Binding::Spanned];
        let bindings = symbols.iter().map(|_| choices[rng.usize(..4)]).collect();
        self.productions.push(Production { rule, symbols, bindings, operator, preferred: None });
    }

    /// Gives one of the rules a few operators of any kind.
    pub fn add_operators(&mut self, rng: &mut Rng) {
        let rule = rng.usize(..self.written);
        for _ in 0..rng.usize(1..=4) {
            let (own, token) = (Symbol::Rule(rule), Symbol::Token(rng.u8(..TOKENS)));
            let (fixity, symbols) = match rng.u8(..9) {
                0 | 1 => ("left", vec![own, token, own]),
                2 => ("right", vec![own, token, own]),
                3 => ("nonassoc", vec![own, token, own]),
                4 => ("right", vec![own, token, own, self.item(rng, 0), own]),
                5 => ("prefix", vec![token, own]),
                6 => ("postfix", vec![own, token]),
                7 => ("prefix", vec![token, self.item(rng, 30), own]),
                _ => (["left", "right"][rng.usize(..2)], vec![own, token, self.item(rng, 30), own]),
            };
            let level = rng.u8(..5);
            self.add(rng, rule, symbols, Some((fixity, level)));
        }
        if rng.u8(..3) == 0 {
            self.spread_operators(rng, rule);
        }
    }

    /// Adds operators whose outer operands are any rules, and may make one rule an alternative of another.
    fn add_operators_across(&mut self, rng: &mut Rng) {
        let written = self.written;
        if let [outer, inner] = rng.choose_multiple(0..written, 2)[..]
            && rng.u8(..4) > 0
        {
            self.add(rng, outer, vec![Symbol::Rule(inner)], None);
        }
        for _ in 0..rng.usize(1..=4) {
            let rule = rng.usize(..written);
            let [left, right] = [(); 2]
                .map(|()| Symbol::Rule(if rng.bool() { rule } else { rng.usize(..written) }));
            let [token, more] = [(); 2].map(|()| Symbol::Token(rng.u8(..TOKENS)));
            let fixity = ["left", "left", "right", "nonassoc", "prefix", "postfix"][rng.usize(..6)];
            let mut symbols = Vec::from_iter((fixity != "prefix").then_some(left));
            symbols.push(token);
            symbols.extend((rng.u8(..6) == 0).then_some(more));
            symbols.extend((fixity != "postfix").then_some(right));
            let levels = [(); 2].map(|()| Some((fixity, rng.u8(..4))));
            if fixity != "postfix" && rng.u8(..8) == 0 {
                self.add(rng, rule, [&symbols[..], &[more, right]].concat(), levels[0]);
            }
            self.add(rng, rule, symbols, levels[1]);
        }
    }

    /// Moves some operators of `rule` to a new rule, which becomes an alternative of it.
    fn spread_operators(&mut self, rng: &mut Rng, rule: usize) {
        let (home, mut has_moved) = (self.add_written_rule(rng), false);
        for production in self.productions.iter_mut().rev() {
            if production.rule == rule
                && production.operator.is_some()
                && (!has_moved || rng.bool())
            {
                (production.rule, has_moved) = (home, true);
            }
        }
        self.add(rng, rule, vec![Symbol::Rule(home)], None);
    }

    /// Puts `#[prefer]` on a few alternatives.
    pub fn add_preferences(&mut self, rng: &mut Rng) {
        for _ in 0..rng.usize(1..=3) {
            let written = self.written;
            let production = rng
                .choice(
                    self.productions.iter_mut().filter(|it| it.rule < written).collect::<Vec<_>>(),
                )
                .unwrap();
            let symbols = &production.symbols;
            let token =
                rng.choice(symbols).filter(|it| matches!(it, Symbol::Token(_)) && rng.bool());
            let length =
                symbols.iter().position(|it| Some(it) == token).map_or(symbols.len(), |at| at + 1);
            production.preferred = (length > 0).then_some(length);
        }
    }

    /// It has no alternatives yet.
    fn add_written_rule(&mut self, rng: &mut Rng) -> usize {
        let new = self.written;
        let shift = |rule: &mut usize| *rule += usize::from(*rule >= new);
        for production in &mut self.productions {
            shift(&mut production.rule);
            for symbol in &mut production.symbols {
                if let Symbol::Rule(rule) = symbol {
                    shift(rule);
                }
            }
        }
        self.names.insert(new, format!("r{new}"));
        self.has_value.insert(new, rng.u8(..5) > 0);
        self.written += 1;
        new
    }

    /// Operators, `greedy` and empty alternatives, each in most of the grammars.
    pub fn with_attributes(rng: &mut Rng) -> Self {
        let ebnf = if rng.bool() { 0 } else { 25 };
        let mut model = if rng.u8(..10) == 0 {
            Self::with_lookalikes(rng, ebnf)
        } else {
            Self::random(rng, ebnf)
        };
        if rng.u8(..3) > 0 {
            model.add_operators(rng);
        }
        if rng.u8(..3) == 0 {
            let rule = rng.usize(..model.written);
            model.add(rng, rule, Vec::new(), None);
        }
        for _ in 0..rng.usize(..4) {
            model.greedy.push((rng.usize(..model.written), rng.u8(..TOKENS)));
        }
        model
    }

    /// Rules that are little more than their operators, which reach across them.
    pub fn with_operators_across(rng: &mut Rng) -> Self {
        loop {
            let mut model = Self::without_alternatives(rng, 2..=3);
            model.is_lr1 = rng.u8(..4) == 0;
            for rule in 0..model.written {
                for _ in 0..[0, 1, 1, 1, 2][rng.usize(..5)] {
                    let mut symbols = vec![Symbol::Token(rng.u8(..TOKENS))];
                    if rng.u8(..3) == 0 {
                        symbols = (0..rng.usize(..=3)).map(|_| model.item(rng, 10)).collect();
                    }
                    model.add(rng, rule, symbols, None);
                }
            }
            model.add_operators_across(rng);
            if rng.u8(..6) == 0 {
                model.greedy.push((rng.usize(..model.written), rng.u8(..TOKENS)));
            }
            if model.is_reduced() {
                return model;
            }
        }
    }

    /// Adds an alternative in which a repeat or an option is followed by what starts as it does.
    pub fn add_block(&mut self, rng: &mut Rng) {
        let (rule, list) = (rng.usize(..self.written), Symbol::Rule(self.names.len()));
        let (own, plain) = (Symbol::Rule(rule), Binding::Plain);
        let [mark, opener, closer, last] = [(); 4].map(|()| Symbol::Token(rng.u8(..TOKENS)));
        let item = format!("r{rule} {}", self.name(closer));
        let pair = [(own, plain), (closer, plain)];
        let (name, more, after) = match rng.u8(..3) {
            0 => (format!("{{r{rule}}}"), vec![(list, plain), (own, plain)], mark),
            1 => (format!("{{{item}}}"), [&[(list, plain)], &pair[..]].concat(), own),
            _ => (format!("[{item}]"), pair.into(), own),
        };
        self.add_helper(name, vec![vec![], more]);
        self.add(rng, rule, vec![mark, opener, list, after, last], None);
    }

    /// Adds a rule that is nearly a copy of another, and two alternatives that differ after the two.
    pub fn add_lookalike(&mut self, rng: &mut Rng) {
        let (original, user) = (rng.usize(..self.written), rng.usize(..self.written));
        let copy = self.add_written_rule(rng);
        let mut tokens = [0, 1, 2, 3].map(Symbol::Token);
        rng.shuffle(&mut tokens);
        let [opener, one, other, before] = tokens;
        for (rule, end) in [(original, one), (copy, other)] {
            let mut symbols = vec![opener, Symbol::Rule(rule), end];
            symbols.extend(rng.bool().then(|| self.item(rng, 20)));
            self.add(rng, rule, symbols, None);
        }
        let own: Vec<_> = self.productions_of(original).map(|(_, it)| it.symbols.clone()).collect();
        self.add(
            rng,
            copy,
            own[0].iter().copied().filter(|&it| it != Symbol::Rule(user)).collect(),
            None,
        );
        // One alternative may reach back further than the other.
        let lead = Vec::from_iter(rng.bool().then(|| self.item(rng, 0)));
        for (rule, end) in [(original, one), (copy, other)] {
            self.add(rng, user, [&[before][..], &lead, &[Symbol::Rule(rule), end]].concat(), None);
        }
    }

    /// Adds rules that start or that end with each other in a ring, and several ways into it.
    pub fn add_ring(&mut self, rng: &mut Rng) {
        let user = rng.usize(..self.written);
        let ring: Vec<_> = (0..rng.usize(2..=3)).map(|_| self.add_written_rule(rng)).collect();
        let is_left = rng.bool();
        for (index, &rule) in ring.iter().enumerate() {
            let [step, base, door] = [(); 3].map(|()| Symbol::Token(rng.u8(..TOKENS)));
            let mut round = vec![step, Symbol::Rule(ring[(index + 1) % ring.len()])];
            if rng.u8(..4) == 0 {
                round.insert(1, self.item(rng, 20));
            }
            if is_left {
                round.reverse();
            }
            self.add(rng, rule, round, None);
            self.add(rng, rule, vec![base], None);
            if index == 0 || !is_left {
                self.add(rng, user, vec![door, Symbol::Rule(rule)], None);
            }
        }
    }

    /// A grammar with `#[lr1]`, and often with the need for it.
    pub fn with_lookalikes(rng: &mut Rng, ebnf: u8) -> Self {
        loop {
            let mut model = Self { is_lr1: true, ..Self::random(rng, ebnf) };
            model.add_lookalike(rng);
            if model.is_reduced() {
                return model;
            }
        }
    }

    fn item(&mut self, rng: &mut Rng, ebnf: u8) -> Symbol {
        use Binding::{Plain, Unbound};
        if rng.u8(..100) >= ebnf {
            let is_rule = rng.u8(..5) < 2;
            return if is_rule {
                Symbol::Rule(rng.usize(..self.written))
            } else {
                Symbol::Token(rng.u8(..TOKENS))
            };
        }
        let (x, y) = (self.item(rng, ebnf / 2), self.item(rng, 0));
        let (a, b, own) = (self.name(x), self.name(y), Symbol::Rule(self.names.len()));
        let tokens = [(); 2].map(|()| Symbol::Token(rng.u8(..TOKENS)));
        let (x, y, own_list) = ((x, Plain), (y, Plain), (own, Plain));
        let (name, alternatives) = match rng.u8(..6) {
            0 => (format!("[{a}]"), vec![vec![x], vec![]]),
            1 => (format!("{{{a}}}"), vec![vec![], vec![own_list, x]]),
            2 => (format!("({a})+"), vec![vec![x], vec![own_list, x]]),
            3 => (format!("(({a}) ++ {b})"), vec![vec![x], vec![own_list, (y.0, Unbound), x]]),
            4 => (format!("({a} {b})"), vec![vec![x, y]]),
            _ => (
                format!("({} | {})", self.name(tokens[0]), self.name(tokens[1])),
                tokens.map(|token| vec![(token, Plain)]).into(),
            ),
        };
        self.add_helper(name, alternatives);
        own
    }

    fn add_helper(&mut self, name: String, alternatives: Vec<Vec<(Symbol, Binding)>>) {
        for alternative in alternatives {
            let (symbols, bindings) = alternative.into_iter().unzip();
            let (rule, operator) = (self.names.len(), None);
            self.productions.push(Production {
                rule,
                symbols,
                bindings,
                operator,
                preferred: None,
            });
        }
        self.names.push(name);
        self.has_value.push(true);
    }

    fn is_reduced(&self) -> bool {
        let (mut is_productive, mut is_reachable) =
            (vec![false; self.rules()], vec![false; self.rules()]);
        is_reachable[0] = true;
        for Production { rule, symbols, .. } in (0..self.rules()).flat_map(|_| &self.productions) {
            let mut is_done = true;
            for symbol in symbols {
                if let Symbol::Rule(used) = *symbol {
                    is_reachable[used] |= is_reachable[*rule];
                    is_done &= is_productive[used];
                }
            }
            is_productive[*rule] |= is_done;
        }
        !is_productive.contains(&false) && !is_reachable.contains(&false)
    }
}
