//! Checks that precedence attributes fit their alternatives. One that does not is replaced by one
//! that does, so that it causes no conflict as well.

use super::first_follow::is_nullable;
use super::{Bnf, Grammar, Production, Rule, Sets, Symbol};
use crate::collections::{IdVec, ProductionId, RuleId};
use crate::collections::{
    IndexMap,
    graph::{self, Components},
};
use crate::diagnostic::Diagnostic;
use crate::syntax::{Fixity, Operator};
use std::cell::OnceCell;
use std::collections::BTreeSet;

/// The rules that each rule leads to in a graph, itself among them.
struct Closure {
    graph: Vec<Vec<usize>>,
    known: IdVec<RuleId, OnceCell<BTreeSet<RuleId>>>,
}

impl Closure {
    fn new(graph: Vec<Vec<usize>>) -> Self {
        Self { known: graph.iter().map(|_| OnceCell::new()).collect(), graph }
    }

    fn of(&self, rule: RuleId) -> &BTreeSet<RuleId> {
        let find = || graph::postorder(&self.graph, [rule.0]).into_iter().map(RuleId).collect();
        self.known[rule].get_or_init(find)
    }
}

/// Which rules can stand at the edge of which, and so be each other's operands.
pub struct Edges {
    is_written: IdVec<RuleId, bool>,
    pub(crate) sets: Sets,
    units: Closure,
    endings: Closure,
    recursions: Components,
}

impl Edges {
    pub(crate) fn new(grammar: &Grammar) -> Self {
        Self { is_written: grammar.rules.map(Rule::is_written), ..Self::of_bnf(&grammar.bnf()) }
    }

    pub(super) fn of_bnf(bnf: &Bnf) -> Self {
        let sets = Sets::new(bnf);
        let last = |symbols: &[Symbol]| {
            let solid = symbols.iter().rposition(|&symbol| !is_nullable(&sets.nullable, symbol));
            symbols[solid.unwrap_or(0)..].to_vec()
        };
        let only = |symbols: &[Symbol]| if let [only] = *symbols { vec![only] } else { Vec::new() };
        Self {
            is_written: bnf.rules.map(|_| true),
            units: Closure::new(bnf.graph(&only)),
            endings: Closure::new(bnf.graph(&last)),
            recursions: Components::new(&bnf.graph(&<[Symbol]>::to_vec)),
            sets,
        }
    }

    /// The rules that can be all of a `rule`, by alternatives of one symbol.
    pub(crate) fn forms(&self, rule: RuleId) -> &BTreeSet<RuleId> {
        self.units.of(rule)
    }

    pub(crate) fn can_be(&self, rule: RuleId, form: RuleId) -> bool {
        self.forms(rule).contains(&form)
    }

    pub(crate) fn can_end_in(&self, rule: RuleId, last: RuleId) -> bool {
        self.endings.of(rule).contains(&last)
    }

    /// The written rules at both ends of an alternative of `rule`, if they lead back to that.
    fn ends(&self, rule: RuleId, symbols: &[Symbol]) -> [Option<RuleId>; 2] {
        let [first, .., last] = *symbols else { return [None; 2] };
        let leads_back =
            |end: &RuleId| self.is_written[*end] && self.recursions.are_joined(end.0, rule.0);
        [first, last].map(|symbol| symbol.rule().filter(leads_back))
    }

    /// The fixity that the shape of an alternative asks for; `Left` stands for all binary ones.
    pub(crate) fn fixity(&self, rule: RuleId, symbols: &[Symbol]) -> Option<Fixity> {
        let [first, last] = self.ends(rule, symbols);
        let left = first.is_some_and(|first| self.can_be(first, rule));
        match (left, last.is_some_and(|last| self.can_end_in(last, rule))) {
            (true, true) => Some(Fixity::Left),
            (false, true) => Some(Fixity::Prefix),
            (true, false) => Some(Fixity::Postfix),
            (false, false) => None,
        }
    }

    /// An end that can be the alternative itself must be an operand, and one that leads back may.
    fn allows(&self, production: &Production, fixity: Fixity) -> bool {
        let are_operands = [fixity != Fixity::Prefix, fixity != Fixity::Postfix];
        self.ends(production.rule, &production.symbols).into_iter().zip(are_operands).all(
            |(end, is_operand)| match end {
                Some(rule) => is_operand || !self.can_be(rule, production.rule),
                None => !is_operand,
            },
        )
    }
}

impl Production {
    /// If it has a precedence attribute that makes its first symbol an operand.
    pub(crate) fn left_operand(&self) -> Option<RuleId> {
        self.operator.filter(|it| it.fixity != Fixity::Prefix)?;
        self.symbols.first()?.rule()
    }

    pub(crate) fn right_operand(&self) -> Option<RuleId> {
        self.operator.filter(|it| it.fixity != Fixity::Postfix)?;
        self.symbols.last()?.rule()
    }
}

pub(super) fn validate(grammar: &mut Grammar, diagnostics: &mut Vec<Diagnostic>) {
    if grammar.productions.iter().all(|production| production.operator.is_none()) {
        return;
    }
    let (edges, mut replacements) = (Edges::new(grammar), Vec::new());
    let mut levels: IndexMap<_, (Fixity, ProductionId)> = IndexMap::default();
    for (id, production) in grammar.productions.entries() {
        let Some(Operator { fixity, level }) = production.operator else { continue };
        if !edges.allows(production, fixity) {
            let shape = edges.fixity(production.rule, &production.symbols);
            diagnostics.push(misfit(grammar, production, Operator { fixity, level }, shape));
            replacements.push((id, shape.map(|fixity| Operator { fixity, level: u32::MAX })));
        } else if fixity.is_binary() {
            let (other, first) =
                *levels.entry((production.left_operand(), level)).or_insert_with(|| (fixity, id));
            if other != fixity {
                let message =
                    format!("level {level} is both `{}` and `{}`", other.name(), fixity.name());
                diagnostics.push(
                    Diagnostic::error(production.place, message)
                        .also(grammar.productions[first].place, "the other operator")
                        .help("give each associativity a level of its own"),
                );
                replacements.push((id, Some(Operator { fixity: other, level })));
            }
        }
    }
    for (id, operator) in replacements {
        grammar.productions[id].operator = operator;
    }
}

fn misfit(
    grammar: &Grammar,
    production: &Production,
    Operator { fixity, level }: Operator,
    shape: Option<Fixity>,
) -> Diagnostic {
    let name = &grammar.rules[production.rule].name;
    let form = match fixity {
        Fixity::Prefix => format!("… {name}"),
        Fixity::Postfix => format!("{name} …"),
        _ => format!("{name} … {name}"),
    };
    let help = match shape {
        Some(shape) => format!("this one takes `#[{}({level})]`", shape.name()),
        None => format!(
            "an operand must be `{name}` or a rule that leads back to it, outside any group; remove the attribute"
        ),
    };
    let message = format!("`#[{}]` needs an alternative of the form `{form}`", fixity.name());
    Diagnostic::error(production.place, message).help(help)
}
