//! Faults that no rewriting can cure. Each faulty rule is then replaced by a placeholder token, so
//! that its callers are checked and get no error on its account.

use super::first_follow::{Sets, corners, is_nullable};
use super::{Grammar, Helper, Rule, Symbol, TokenKind};
use crate::collections::{
    IndexSet,
    graph::{self, Components},
};
use crate::collections::{ProductionId, RuleId};
use crate::diagnostic::{Diagnostic, Severity};
use crate::syntax::Module;

/// A fault, and the production that must go.
type Fault = (Diagnostic, ProductionId);

pub(super) fn validate(grammar: &mut Grammar, diagnostics: &mut Vec<Diagnostic>) {
    // Curing one fault can uncover another of its kind; a few rounds find all that is worth saying.
    const REPORTED_ROUNDS: usize = 8;
    let loops: [fn(&Grammar) -> Vec<Fault>; 2] = [cycles, hidden_left_recursion];
    let has_levels = grammar.has_levels;
    for find in
        [barren_rules, empty_repeats].into_iter().chain(loops.into_iter().filter(|_| !has_levels))
    {
        for round in 0.. {
            let faults = find(grammar);
            if faults.is_empty() {
                break;
            }
            if round == REPORTED_ROUNDS {
                grammar.productions.ids().for_each(|production| defuse(grammar, production));
                break;
            }
            for (error, production) in faults {
                diagnostics.push(error);
                defuse(grammar, production);
            }
        }
    }
    if has_levels {
        grammar.empty_loop = loops.iter().find_map(|find| find(grammar).into_iter().next());
    }
}

fn defuse(grammar: &mut Grammar, id: ProductionId) {
    let (rule, place) = (grammar.productions[id].rule, grammar.productions[id].place);
    let placeholder = grammar.placeholder(&grammar.rules[rule].name.clone(), place);
    grammar.productions[id].stub(vec![placeholder]);
    if grammar.rules[rule].productions.is_empty() {
        grammar.rules[rule].productions.push(id);
    }
}

/// `a → b → a`, without helpers. `path` runs from the rule after `rule` back to `rule`.
fn show_cycle(grammar: &Grammar, path: &[usize]) -> String {
    let mut names: Vec<_> = path
        .iter()
        .map(|&rule| &grammar.rules[RuleId(rule)])
        .filter(|rule| rule.is_written())
        .map(|rule| &*rule.name)
        .collect();
    names.splice(..0, names.last().copied());
    names.join(" → ")
}

fn barren_rules(grammar: &Grammar) -> Vec<Fault> {
    let shortest = grammar.shortest();
    let is_barren = |symbol: &Symbol| symbol.rule().is_some_and(|rule| shortest[rule].is_none());
    let needs = grammar.bnf().graph(&|symbols| symbols.iter().copied().filter(is_barren).collect());
    let needs: Vec<_> = needs
        .into_iter()
        .zip(shortest.iter())
        .map(|(needs, shortest)| if shortest.is_none() { needs } else { Vec::new() })
        .collect();
    let components = Components::new(&needs);
    // The cause lies in the components that need no other barren one.
    let is_cause = |members: &&Vec<usize>| {
        shortest[RuleId(members[0])].is_none()
            && members
                .iter()
                .all(|&rule| needs[rule].iter().all(|&next| components.are_joined(rule, next)))
    };
    let fault = |members: &Vec<usize>| {
        let rule = members
            .iter()
            .map(|&rule| &grammar.rules[RuleId(rule)])
            .find(|rule| rule.is_written())?;
        let error = Diagnostic::error(rule.place, format!("`{}` derives no text", rule.name));
        let Some(&next) = needs[rule.twin.0].first() else {
            return Some((error.note("it has only an `error` alternative"), rule.fallback?));
        };
        let cycle = show_cycle(grammar, &graph::path(&needs, next, rule.twin.0));
        Some((
            error
                .note(format!("every alternative recurses without end: {cycle}"))
                .help("add an alternative that does not recurse"),
            rule.productions[0],
        ))
    };
    components.members.iter().rev().filter(is_cause).filter_map(fault).collect()
}

fn empty_repeats(grammar: &Grammar) -> Vec<Fault> {
    let nullable = Sets::new(&grammar.bnf()).nullable;
    let mut faults = Vec::new();
    for rule in grammar.rules.iter().filter(|rule| rule.helper() == Some(Helper::List)) {
        let longer = &grammar.productions[rule.productions[1]].symbols;
        if longer.iter().all(|&symbol| is_nullable(&nullable, symbol)) {
            let item = grammar.show(longer[longer.len() - 1]);
            let error =
                Diagnostic::error(rule.place, format!("the repeated item `{item}` can be empty"))
                    .note("any number of empty items would match the same text")
                    .help(format!("make `{item}` match at least one token"));
            faults.extend(rule.productions.iter().map(|&production| (error.clone(), production)));
        }
    }
    faults
}

fn cycles(grammar: &Grammar) -> Vec<Fault> {
    let nullable = Sets::new(&grammar.bnf()).nullable;
    let alone = |symbols: &[Symbol]| {
        let solid: Vec<_> =
            symbols.iter().copied().filter(|&symbol| !is_nullable(&nullable, symbol)).collect();
        match solid.len() {
            0 => symbols.to_vec(),
            1 => solid,
            _ => Vec::new(),
        }
    };
    let graph = grammar.bnf().graph(&alone);
    let components = Components::new(&graph);
    let fault = |members: &Vec<usize>| {
        let rule = members
            .iter()
            .map(|&rule| RuleId(rule))
            .find(|&rule| grammar.rules[rule].is_written())?;
        let onward = |id: &ProductionId| {
            alone(&grammar.productions[*id].symbols)
                .into_iter()
                .filter_map(Symbol::rule)
                .find(|next| components.are_joined(rule.0, next.0))
                .map(|next| (*id, next))
        };
        let (production, next) = grammar.rules[rule].productions.iter().find_map(onward)?;
        let error = Diagnostic::error(
            grammar.productions[production].place,
            format!("a cycle: `{}` derives itself and nothing more", grammar.rules[rule].name),
        )
        .note(format!(
            "the cycle is {}, so some text has endlessly many trees",
            show_cycle(grammar, &graph::path(&graph, next.0, rule.0))
        ))
        .help("remove one of its steps, or make one match a token");
        Some((error, production))
    };
    components.cycles().filter_map(fault).collect()
}

fn hidden_left_recursion(grammar: &Grammar) -> Vec<Fault> {
    let nullable = Sets::new(&grammar.bnf()).nullable;
    let graph = grammar.bnf().graph(&|symbols| corners(&nullable, symbols).to_vec());
    let components = Components::new(&graph);
    let fault = |&id: &ProductionId| {
        let production = &grammar.productions[id];
        let mut behind = corners(&nullable, &production.symbols)
            .iter()
            .enumerate()
            .skip(1)
            .filter_map(|(position, &symbol)| Some((position, symbol.rule()?)));
        let (position, next) =
            behind.find(|(_, next)| components.are_joined(production.rule.0, next.0))?;
        let empty = grammar.show_all(&production.symbols[..position]);
        let cycle = show_cycle(grammar, &graph::path(&graph, next.0, production.rule.0));
        let message = format!("left recursion behind `{empty}`, which can be empty");
        let reason =
            format!("no parser can tell from the next token how many empty `{empty}` come first");
        let help = format!(
            "write the alternative twice: without `{empty}`, \
             and with a form of it that cannot be empty"
        );
        let error = Diagnostic::error(production.place, message)
            .note(format!("the cycle is {cycle}"))
            .note(reason)
            .help(help);
        Some((error, id))
    };
    grammar.productions_in(grammar.rules.ids()).iter().filter_map(fault).collect()
}

/// A name that starts with `_` is meant to be unused, and a shared one may serve other grammars.
pub(super) fn warn_unused(grammar: &Grammar, module: &Module, diagnostics: &mut Vec<Diagnostic>) {
    let used_rules: IndexSet<_> =
        grammar.rules.iter().filter(|rule| rule.is_reachable).filter_map(Rule::item).collect();
    let used_symbols: IndexSet<&Symbol> =
        grammar.live_productions().flat_map(|(_, production)| &production.symbols).collect();
    let mut warn = |place, kind: &str, name: &String, severity: fn(String) -> Severity| {
        if !name.starts_with('_') && !module.shared.contains_key(name) {
            diagnostics.push(Diagnostic {
                severity: severity(name.clone()),
                ..Diagnostic::error(place, format!("{kind} `{name}` is never used"))
            });
        }
    };
    for (id, token) in grammar.tokens.entries() {
        if let (TokenKind::Named(name), false) =
            (&token.kind, used_symbols.contains(&Symbol::Token(id)))
        {
            warn(token.place, "token", name, Severity::UnusedToken);
        }
    }
    for (_, rule) in
        module.rules.iter().enumerate().filter(|(index, _)| !used_rules.contains(index))
    {
        warn(rule.name.place, "rule", &rule.name.text, Severity::UnusedRule);
    }
}
