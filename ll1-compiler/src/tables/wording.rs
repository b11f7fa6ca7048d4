//! Words for messages that the grammar gives without any label.

use crate::collections::TokenSet;
use crate::grammar::{Grammar, Production, Rule, Sets, Symbol};
use crate::syntax::Fixity;

/// `an if statement` for `ifStatement`. A list says no more than its item, and a letter or two nothing.
pub(super) fn name_of(rule: &Rule) -> Option<String> {
    let (mut words, mut previous) = (String::new(), ' ');
    for c in rule.name.trim_matches(['_', '<', '>']).chars() {
        words.extend((c.is_uppercase() && previous.is_lowercase()).then_some(' '));
        words.extend(if matches!(c, '_' | '-') { ' ' } else { c }.to_lowercase());
        previous = c;
    }
    let is_list =
        ["list", "seq", "sequence"].iter().any(|end| words.ends_with(end) && words != *end)
            || words.ends_with('s') && !["ss", "us", "is"].iter().any(|end| words.ends_with(end));
    let is_plain = words.chars().all(|c| c.is_alphanumeric() || c == ' ');
    let has_vowel = words.starts_with(['a', 'e', 'i', 'o', 'u'])
        && !["una", "uni", "us"].iter().any(|it| words.starts_with(it));
    (rule.is_written() && is_plain && !is_list && words.chars().count() > 2)
        .then(|| format!("{} {words}", if has_vowel { "an" } else { "a" }))
}

/// The tokens that go on with an operand, by their attributes or by the form of their rules.
pub(super) fn operators(grammar: &Grammar, sets: &Sets) -> TokenSet {
    let mut tokens = TokenSet::default();
    for symbol in grammar
        .live_productions()
        .filter_map(|(id, it)| operator(grammar, it, &grammar.productions[grammar.written(id)]))
    {
        match symbol {
            Symbol::Token(token) => tokens.insert(token),
            Symbol::Rule(rule) => tokens.add(&sets.first[rule]),
        }
    }
    let is_operator = |token| {
        grammar.tokens[token].literal().is_some_and(|it| !matches!(&*it.text, "," | ";" | "\n"))
    };
    tokens.iter().filter(|&token| is_operator(token)).collect()
}

/// `holder` is the written alternative that is or holds `production`.
fn operator(grammar: &Grammar, production: &Production, holder: &Production) -> Option<Symbol> {
    let own = Symbol::Rule(production.rule);
    if production.operator.is_some_and(|it| it.fixity != Fixity::Prefix) {
        return production.symbols.get(1).copied();
    }
    let (sign, operand) = match production.symbols[..] {
        // `sum = sum "+" term`, and its mirror
        [left @ Symbol::Rule(_), sign, right] if left == own || right == own || left == right => {
            (sign, right)
        }
        // `rest = "+" term rest`
        [sign, operand, rest] if rest == own => (sign, operand),
        // `sum = term ("+" term)*`
        [sign, operand] if holder.rule != production.rule && holder.symbols.contains(&operand) => {
            (sign, operand)
        }
        _ => return None,
    };
    let is_token = |it: &Production| matches!(it.symbols[..], [Symbol::Token(_)]);
    let is_sign = sign.rule().is_none_or(|rule| grammar.productions_of(rule).all(is_token));
    (is_sign && operand.rule().is_some()).then_some(sign)
}
