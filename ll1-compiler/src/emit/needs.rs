//! What finishing a production takes besides its operands.

use crate::grammar::{Build, Grammar, Production};

/// Whether `production` has a function among the actions. One without an action gets one where its
/// type is not spelled like its rule's, so that rustc compares the two at the user's alternative.
pub(super) fn has_function(grammar: &Grammar, production: &Production) -> bool {
    let rule = &grammar.rules[production.rule];
    rule.is_reachable
        && match &production.build {
            Build::Action(..) => true,
            Build::Node(_) => rule.has_value(),
            Build::Items(items) => {
                rule.has_value() && grammar.items_type(&production.symbols, items) != rule.value
            }
            _ => false,
        }
}

/// Whether finishing `production` needs its span.
pub(super) fn needs_span(production: &Production) -> bool {
    production.action().is_some_and(|action| action.span.is_some() || action.may_refuse)
        || production.node().is_some_and(|node| node.has_span || node.is_counted)
}

/// Whether it needs the start of the token after it.
pub(super) fn needs_next(production: &Production) -> bool {
    production.action().is_some_and(|action| action.next.is_some())
}
