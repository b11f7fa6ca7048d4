//! Checks that precedence attributes fit their alternatives. One that does not is replaced by one
//! that does, so that it causes no conflict as well.

use super::{Grammar, Production, Symbol};
use crate::collections::ProductionId;
use crate::diagnostic::Diagnostic;
use crate::syntax::{Fixity, Operator};
use std::collections::HashMap;

impl Production {
    /// The fixity that its shape allows; `Left` stands for all binary ones.
    pub fn fixity_by_form(&self) -> Option<Fixity> {
        let own = Symbol::Rule(self.rule);
        let [first, .., last] = self.symbols[..] else { return None };
        match (first == own, last == own) {
            (true, true) => Some(Fixity::Left),
            (false, true) => Some(Fixity::Prefix),
            (true, false) => Some(Fixity::Postfix),
            (false, false) => None,
        }
    }
}

pub(super) fn validate(grammar: &mut Grammar, diagnostics: &mut Vec<Diagnostic>) {
    let mut levels: HashMap<_, (Fixity, ProductionId)> = HashMap::new();
    for id in grammar.productions.ids() {
        let production = &grammar.productions[id];
        let Some(Operator { fixity, level }) = production.operator else { continue };
        let (name, place) = (&grammar.rules[production.rule].name, production.place);
        if production.fixity_by_form()
            != Some(if fixity.is_binary() { Fixity::Left } else { fixity })
        {
            let form = match fixity {
                Fixity::Prefix => format!("… {name}"),
                Fixity::Postfix => format!("{name} …"),
                _ => format!("{name} … {name}"),
            };
            let help = match production.fixity_by_form() {
                Some(shape) => format!("this one takes `#[{}({level})]`", shape.name()),
                None => format!(
                    "an operand must be `{name}` itself, outside any group; remove the attribute"
                ),
            };
            diagnostics.push(
                Diagnostic::error(
                    place,
                    format!("`#[{}]` needs an alternative of the form `{form}`", fixity.name()),
                )
                .help(help),
            );
            grammar.productions[id].operator =
                production.fixity_by_form().map(|fixity| Operator { fixity, level: u32::MAX });
        } else if fixity.is_binary() {
            let (first_fixity, first) =
                *levels.entry((production.rule, level)).or_insert((fixity, id));
            if first_fixity != fixity {
                let error = Diagnostic::error(
                    place,
                    format!(
                        "level {level} is both `{}` and `{}`",
                        first_fixity.name(),
                        fixity.name()
                    ),
                );
                diagnostics.push(
                    error
                        .also(grammar.productions[first].place, "the other operator")
                        .help("give each associativity a level of its own"),
                );
                grammar.productions[id].operator = Some(Operator { fixity: first_fixity, level });
            }
        }
    }
}
