//! Where levels do not decide between ending an alternative and shifting a token, yacc shifts.
//! ll1 has no such default, so each of these places gets levels that say the same.
//!
//! ```text
//! s: IF s | IF s ELSE s    →    #[precedence(level(SHIFT), level("ELSE"))]
//!                               s = #[prec(SHIFT)] "IF" s | "IF" s "ELSE" s
//! ```
//!
//! No other decision changes. A token without a level shifts in all its conflicts, so it can stand
//! above all levels. An alternative without one loses all of its own, so it can stand below them.
//! Within a level that has no associativity the token always shifts, so that level can be `right`.

use crate::import::document::{Alternative, Document, Expr, Level, Note};
use crate::import::lines::Lines;
use crate::import::names::Namer;
use crate::import::places;
use crate::import::print::{Tokens, print};
use indexmap::{IndexMap, IndexSet};
use ll1::Span;
use ll1_compiler::automaton;
use ll1_compiler::grammar::{Associativity, Grammar, Prec};
use std::collections::HashMap;

/// The index of a rule, and that of one of its alternatives.
type Position = (usize, usize);

/// Leaves no `prec` that names something without a level.
pub fn spell_out(document: &mut Document, lines: &Lines<'_>) {
    let row =
        |members| Level { associativity: Associativity::Unstated, members, span: Span::default() };
    let lowest = Expr::name(unused_name(document));
    // It comes first, since only a grammar with a table may have a rule that derives itself.
    document.levels.insert(0, row(vec![lowest.clone()]));
    let rows = document.levels.iter().enumerate();
    let heights: HashMap<String, usize> = rows
        .flat_map(|(height, row)| row.members.iter().map(move |it| (text(it).into(), height)))
        .collect();
    let mut unranked = IndexSet::new();
    for (index, rule) in document.rules.iter_mut().enumerate() {
        for (at, alternative) in rule.alternatives.iter_mut().enumerate() {
            if alternative.prec.take_if(|it| !heights.contains_key(text(it))).is_some() {
                unranked.insert((index, at));
            }
        }
    }
    let conflicts = conflicts(document, lines, &unranked);

    let (mut highest, mut has_lowest) = (IndexSet::new(), false);
    for (position @ (rule, at), tokens) in conflicts {
        let alternative = &mut document.rules[rule].alternatives[at];
        let own = ranking_token(alternative).filter(|_| !unranked.contains(&position));
        let own = own.and_then(|it| heights.get(it));
        for token in &tokens {
            match heights.get(token) {
                None => drop(highest.insert(token.clone())),
                Some(height) if Some(height) == own => {
                    document.levels[*height].associativity = Associativity::Right;
                }
                Some(_) => {}
            }
        }
        if own.is_none() {
            (alternative.prec, has_lowest) = (Some(lowest.clone()), true);
        }
        let span = alternative.span;
        document.remarks.push(Note::new(span, remark(&document.rules[rule].name, &tokens)));
    }

    if !has_lowest {
        document.levels.remove(0);
    }
    if !highest.is_empty() {
        document.levels.push(row(highest.into_iter().map(Expr::Literal).collect()));
    }
}

fn unused_name(document: &Document) -> String {
    let alternatives = document.rules.iter().flat_map(|rule| &rule.alternatives);
    let used = alternatives.flat_map(|it| it.items.iter().map(|item| &item.expr).chain(&it.prec));
    let members = document.levels.iter().flat_map(|row| &row.members);
    let rules = document.rules.iter().map(|rule| rule.name.as_str());
    Namer::avoiding(used.chain(members).map(text).chain(rules)).fresh("SHIFT")
}

/// The alternatives that levels leave in conflict, each with its tokens. The `unranked` ones have no level.
fn conflicts(
    document: &Document,
    lines: &Lines<'_>,
    unranked: &IndexSet<Position>,
) -> IndexMap<Position, IndexSet<String>> {
    let mut conflicts = IndexMap::<_, IndexSet<_>>::new();
    // Whoever compiles the block next reports its errors.
    let Ok(module) = places::parse(&print(document, lines, Tokens::ByName), lines) else {
        return conflicts;
    };
    let mut grammar = Grammar::new(&module, &mut Vec::new());
    let names: IndexSet<_> = document.rules.iter().map(|rule| &rule.name).collect();
    let mut positions = HashMap::new();
    for rule in grammar.rules.iter() {
        let Some(index) = names.get_index_of(&rule.name) else { continue };
        for (at, &production) in
            (0..document.rules[index].alternatives.len()).zip(&rule.productions)
        {
            positions.insert(production, (index, at));
            if unranked.contains(&(index, at)) {
                grammar.productions[production].prec = Prec::Stated(None);
            }
        }
    }
    for (production, token) in automaton::undecided(&grammar) {
        let found = positions.get(&production).zip(grammar.tokens[token].literal());
        if let Some((&position, literal)) = found {
            conflicts.entry(position).or_default().insert(literal.text.clone());
        }
    }
    conflicts
}

/// The token or name whose level an alternative has.
fn ranking_token(alternative: &Alternative) -> Option<&str> {
    let mut exprs = alternative.items.iter().map(|item| &item.expr);
    alternative.prec.as_ref().or_else(|| exprs.rfind(|it| matches!(it, Expr::Literal(_)))).map(text)
}

/// Tokens and names are spelt apart, since the file has one name space for both.
fn text(member: &Expr) -> &str {
    match member {
        Expr::Literal(text) | Expr::Name(text, _) => text,
        _ => "",
    }
}

fn remark(rule: &str, tokens: &IndexSet<String>) -> String {
    let tokens: Vec<_> = tokens.iter().map(|token| format!("{token:?}")).collect();
    format!("this `{rule}` could end before {}; yacc shifts by default", tokens.join(", "))
}
