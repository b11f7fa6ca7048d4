//! The words of a conflict's error. They speak only of the rules as written.

use super::Conflict;
use super::case::{Case, Cause};
use super::reading::Node;
use crate::diagnostic::{Diagnostic, Place, list};
use crate::grammar::{Build, Grammar, Helper, Production, Symbol};
use crate::ids::{RuleId, TokenId};
use crate::lean::{self, Gather};
use crate::set::TokenSet;
use crate::syntax::Fixity;

/// The most tokens of an example that are shown before its `•`.
const SHOWN: usize = 24;

/// ``on `a` and `b` ``
fn token_list(grammar: &Grammar, tokens: &TokenSet) -> String {
    let names: Vec<_> = tokens
        .iter()
        .filter(|&token| token != TokenId::END)
        .map(|token| format!("`{}`", grammar.tokens[token].bare()))
        .gather();
    if names.is_empty() {
        "at the end of the input".into()
    } else {
        format!("on {}", list(names, "and"))
    }
}

/// For a conflict whose example would be too long to find or to show.
pub(super) fn bare(grammar: &Grammar, rule: RuleId, conflict: &Conflict) -> Diagnostic {
    let rule = &grammar.rules[rule];
    Diagnostic::error(
        rule.place,
        format!("conflict in `{}` {}", rule.name, token_list(grammar, &conflict.tokens)),
    )
    .note("the next token does not decide between two of its readings")
}

impl Case {
    /// Where a reading is written, and what it does.
    fn describe(&self, grammar: &Grammar, side: usize) -> (Place, String) {
        let id = self.node(side).production;
        let (Production { rule, symbols, place, build, .. }, holder) =
            (&grammar.productions[id], grammar.written(id));
        let name = &grammar.rules[*rule].name;
        let text = if holder == id {
            let (before, after) =
                symbols.split_at(self.readings[side].dot(self.decisive[side], self.point));
            let words: Vec<_> = before
                .iter()
                .map(|&symbol| grammar.show(symbol))
                .chain(["•".into()])
                .chain(after.iter().map(|&symbol| grammar.show(symbol)))
                .gather();
            let verb = if self.ends(side) {
                "end"
            } else if before.is_empty() {
                "start"
            } else {
                "go on with"
            };
            format!("{verb} `{name} {} {}`", grammar.arrow(), words.join(" "))
        } else {
            let action = match build {
                Build::None | Build::EmptyList => format!("leave out `{name}`"),
                _ if self.ends(side) => format!("end `{name}`"),
                _ if grammar.rules[*rule].helper() == Some(Helper::Group) => {
                    format!("take `{}`", grammar.show_all(symbols))
                }
                _ => format!("go on with `{name}`"),
            };
            format!("{action} in `{}`", grammar.show_production(holder))
        };
        (*place, text)
    }

    fn input(&self, grammar: &Grammar) -> String {
        let reading = self
            .readings
            .iter()
            .min_by_key(|reading| reading.tokens.len())
            .map_or(&[][..], |reading| &reading.tokens);
        let shown = if self.is_ambiguous { self.point + SHOWN } else { self.point + 1 };
        let mut words: Vec<_> =
            reading.iter().take(shown).map(|&token| grammar.tokens[token].bare()).gather();
        words.insert(self.point, "•".into());
        if self.point > SHOWN {
            words.splice(..self.point - SHOWN, ["…".into()]);
        }
        words.extend((reading.len() > shown).then(|| "…".into()));
        words.join(" ")
    }

    pub fn diagnostic(&self, grammar: &Grammar, cause: &Cause) -> Diagnostic {
        let [(first_place, first), (second_place, second)] =
            [0, 1].map(|side| self.describe(grammar, side));
        let rule =
            &grammar.rules[grammar.owner(grammar.productions[self.node(0).production].rule)].name;
        let verdict = if self.is_ambiguous {
            "the grammar is ambiguous"
        } else {
            "the next token does not decide"
        };
        let error = Diagnostic::error(
            first_place,
            format!(
                "conflict in `{rule}` {}: {verdict}",
                token_list(grammar, &self.conflict.tokens)
            ),
        )
        .related(second_place, "the other reading")
        .note(format!(
            "at the • in `{}`, the parser could\n{first} (line {}), or\n{second} (line {})",
            self.input(grammar),
            first_place.line(),
            second_place.line()
        ));
        let [one, other] = &self.readings;
        let error = if !self.is_ambiguous {
            error.note("no sentence with two trees was found: the choice depends on text further ahead than factoring can reach")
        } else if one.tokens.len() <= 2 * SHOWN {
            error.note(format!(
                "this sentence has two trees:\n{}\n{}",
                one.bracketed(grammar, other),
                other.bracketed(grammar, one)
            ))
        } else {
            error
        };
        error.help(self.help(grammar, cause))
    }

    fn help(&self, grammar: &Grammar, cause: &Cause) -> String {
        let [first, second] =
            [0, 1].map(|side| grammar.productions[self.node(side).production].operator);
        let is_past_an_inner_operand =
            (0..2).any(|side| self.readings[side].dot(self.decisive[side], self.point) > 2);
        let advice = match (cause, self.greedy_rule(grammar), first.zip(second)) {
            (Cause::Operators(rule), ..) => return precedence_help(grammar, *rule),
            (Cause::Dangling(_), Some(rule), _) => return self.greedy_help(grammar, rule),
            (Cause::Rivals(_), _, Some(_)) if is_past_an_inner_operand => {
                "give the operand in the middle a rule of its own, without this operator"
            }
            (Cause::Rivals(_), _, Some((first, second))) if first.level != second.level => {
                "operators that start with the same token need the same level; \
                 or make each a token of its own"
            }
            _ if self.is_ambiguous => {
                "remove one of the two readings, or add a token that tells them apart"
            }
            _ => {
                "let both readings use one rule for the text that they share, \
                 and tell them apart after it or in an action"
            }
        };
        advice.into()
    }

    fn greedy_help(&self, grammar: &Grammar, rule: RuleId) -> String {
        let show = |token| match grammar.tokens[token].literal() {
            Some(literal) => literal.to_string(),
            None => grammar.show(Symbol::Token(token)),
        };
        let tokens: Vec<_> = self.conflict.tokens.iter().map(show).gather();
        // An instance goes by its rule's name, and a textbook's `<name>` stays whole.
        let whole = &grammar.rules[rule].name;
        let name = whole.split('<').next().filter(|name| !name.is_empty()).unwrap_or(whole);
        let greedy = format!("put `#[greedy({})]` before the rule `{name}`", tokens.join(", "));
        if self.is_ambiguous {
            return format!("to always take the first reading, {greedy}");
        }
        format!(
            "if `{name}` is a list, write it with `*` or `+`; or, to always take the first reading \
             and refuse the input that needs the second, {greedy}"
        )
    }

    /// The rule that the first reading goes on with where the second ends it.
    fn greedy_rule(&self, grammar: &Grammar) -> Option<RuleId> {
        let rule = |node: &Node| grammar.productions[node.production].rule;
        let [going_on, ending] = &self.readings;
        let is_ended = |open: &&Node| {
            ending.nodes.iter().any(|ended| {
                ended.end == self.point && ended.start == open.start && rule(ended) == rule(open)
            })
        };
        let open = going_on.nodes.iter().filter(|node| {
            node.start <= self.point
                && self.point < node.end
                && grammar.rules[rule(node)].is_written()
        });
        open.filter(is_ended).map(rule).next()
    }
}

fn precedence_help(grammar: &Grammar, rule: RuleId) -> String {
    let highest = grammar
        .productions_of(rule)
        .filter_map(|production| production.operator)
        .map(|operator| operator.level)
        .max()
        .unwrap_or(0);
    let mut bare: Vec<_> = grammar
        .productions_of(rule)
        .filter(|production| production.operator.is_none())
        .filter_map(|production| Some((production.shape()?, production)))
        .gather();
    lean::sort_by(&mut bare, |a, b| a.0.cmp(&b.0));
    let line = |(index, (fixity, production)): (u32, (Fixity, &Production))| {
        format!(
            "\n#[{}({})] {}",
            fixity.name(),
            highest.saturating_add(index),
            grammar.show_all(&production.symbols)
        )
    };
    format!(
        "give each operator its precedence, where a higher number binds tighter:{}",
        (1..).zip(bare).map(line).gather::<String>()
    )
}
