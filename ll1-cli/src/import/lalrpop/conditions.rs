//! A macro with conditions becomes one rule for each text that its *flags* are given. Its other
//! parameters stay parameters.
//!
//! ```text
//! Atom<Goal> = { A, B if Goal != "x" }    →    Atom_all = A | B    Atom_x = A
//! ```

use super::syntax::{Condition, Kind, Rule, Symbol, Terminal};
use crate::import::document::{Note, Read};
use crate::import::names::Namer;
use indexmap::IndexMap;
use std::collections::{HashMap, HashSet};

const MAX_INSTANCES: usize = 5000;

/// For each macro that has any, the positions of the parameters that a condition tests in the end.
fn flags(rules: &mut [Rule<'_>]) -> HashMap<String, HashSet<usize>> {
    let mut flags = HashMap::<String, HashSet<usize>>::new();
    loop {
        let mut has_grown = false;
        for rule in rules.iter_mut().filter(|rule| !rule.parameters.is_empty()) {
            let conditions = rule.alternatives.iter().filter_map(|it| it.condition.as_ref());
            let mut tested: Vec<String> =
                conditions.map(|condition| condition.parameter.into()).collect();
            rule.visit_mut(|symbol| {
                let Kind::Macro(name, arguments) = &symbol.kind else { return };
                for argument in
                    flags.get(name).into_iter().flatten().filter_map(|&at| arguments.get(at))
                {
                    if let Kind::Atom(Terminal::Name(name)) = &argument.kind {
                        tested.push(name.clone());
                    }
                }
            });
            for (at, _) in
                rule.parameters.iter().enumerate().filter(|(_, name)| tested.contains(name))
            {
                has_grown |= flags.entry(rule.name.clone()).or_default().insert(at);
            }
        }
        if !has_grown {
            return flags;
        }
    }
}

fn holds(condition: &Condition<'_>, value: &str) -> Result<bool, regex::Error> {
    Ok(match condition.operator {
        "==" => value == condition.text,
        "!=" => value != condition.text,
        operator => regex::Regex::new(&condition.text)?.is_match(value) == (operator == "~~"),
    })
}

pub fn expand<'i>(mut rules: Vec<Rule<'i>>, namer: &mut Namer) -> Read<Vec<Rule<'i>>> {
    let flags = flags(&mut rules);
    let macros: HashMap<_, _> = rules
        .extract_if(.., |rule| flags.contains_key(&rule.name))
        .map(|rule| (rule.name.clone(), rule))
        .collect();
    let (mut instances, mut faults) =
        (IndexMap::<(String, Vec<(usize, String)>), String>::new(), Vec::new());
    let mut done = 0;
    while let Some(rule) = rules.get_mut(done) {
        let known = instances.len();
        rule.visit_mut(|symbol| {
            let Kind::Macro(name, arguments) = &mut symbol.kind else { return };
            let Some(positions) = flags.get(name) else { return };
            let (mut texts, mut rest) = (Vec::new(), Vec::new());
            for (at, argument) in std::mem::take(arguments).into_iter().enumerate() {
                match argument.kind {
                    Kind::Atom(Terminal::Literal(text)) if positions.contains(&at) => {
                        texts.push((at, text));
                    }
                    _ => rest.push(argument),
                }
            }
            if texts.len() < positions.len() {
                return faults.push(Note::new(
                    symbol.span,
                    format!("a condition in `{name}` needs a string here"),
                ));
            }
            let words: Vec<_> =
                [&*name].into_iter().chain(texts.iter().map(|(_, text)| text)).cloned().collect();
            let name = instances
                .entry((name.clone(), texts))
                .or_insert_with(|| namer.fresh(&words.join("_")))
                .clone();
            symbol.kind = if rest.is_empty() {
                Kind::Atom(Terminal::Name(name))
            } else {
                Kind::Macro(name, rest)
            };
        });
        if instances.len() > MAX_INSTANCES {
            return Err(vec![Note::new(
                rule.span,
                format!("the macros with conditions have more than {MAX_INSTANCES} forms"),
            )]);
        }
        for ((name, texts), instance) in &instances[known..] {
            rules.push(instantiate(&macros[name], instance, texts)?);
        }
        done += 1;
    }
    rules.sort_by_key(|rule| rule.span.start);
    if faults.is_empty() { Ok(rules) } else { Err(faults) }
}

fn instantiate<'i>(template: &Rule<'i>, name: &str, texts: &[(usize, String)]) -> Read<Rule<'i>> {
    let values: HashMap<_, _> =
        texts.iter().map(|(at, text)| (&*template.parameters[*at], text)).collect();
    let mut rule = Rule { name: name.into(), ..template.clone() };
    rule.parameters.retain(|parameter| !values.contains_key(&**parameter));
    for alternative in std::mem::take(&mut rule.alternatives) {
        let tested =
            alternative.condition.as_ref().and_then(|it| Some((it, values.get(it.parameter)?)));
        let is_kept = tested.map_or(Ok(true), |(condition, value)| holds(condition, value));
        let is_kept = is_kept.map_err(|_| {
            vec![Note::new(alternative.span, "this condition's regex is malformed")]
        })?;
        rule.alternatives.extend(is_kept.then_some(alternative));
    }
    rule.visit_mut(|symbol: &mut Symbol| {
        if let Kind::Atom(Terminal::Name(name)) = &symbol.kind
            && let Some(&text) = values.get(&**name)
        {
            symbol.kind = Kind::Atom(Terminal::Literal(text.clone()));
        }
    });
    Ok(rule)
}
