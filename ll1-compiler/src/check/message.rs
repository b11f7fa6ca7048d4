//! The words of a conflict's error. They speak only of the rules as written.

use super::counterexample::Counterexample;
use super::findings::{Finding, MAX_SEARCH_STEPS, MAX_VISITS};
use super::trial::MAX_STEPS;
use crate::collections::{TokenId, TokenSet};
use crate::diagnostic::{Diagnostic, Place, list};
use crate::grammar::{Build, Grammar, Helper, Production};
use crate::rewrite::Failure;

/// The most tokens of an example that are shown before its `•`.
const SHOWN: usize = 24;

/// ``on `a` and `b` ``
fn token_list(grammar: &Grammar, tokens: &TokenSet) -> String {
    let names: Vec<_> = tokens
        .iter()
        .filter(|&token| token != TokenId::END)
        .map(|token| format!("`{}`", grammar.tokens[token].bare()))
        .collect();
    if names.is_empty() {
        "at the end of the input".into()
    } else {
        format!("on {}", list(names, "and"))
    }
}

impl Finding {
    pub fn diagnostic(&self, grammar: &Grammar) -> Diagnostic {
        let tokens = token_list(grammar, &self.tokens);
        let mut error = if let Some((_, case)) = &self.example {
            case.diagnostic(grammar, &tokens)
        } else {
            let rule = &grammar.rules[self.rules[0]];
            Diagnostic::error(rule.place, format!("conflict in `{}` {tokens}", rule.name))
                .note("the next token does not decide between two of its readings")
                .note(format!(
                    "no example was found within the limit of {MAX_VISITS} steps for all conflicts"
                ))
        };
        if !self.is_ambiguous() {
            error.notes.extend(self.failure.and_then(limit_reached));
        }
        error.notes.extend(self.may_be_innocent.then(|| {
            format!("another rule's conflict may cause this one: finding out stopped at its limit of {MAX_STEPS} steps")
        }));
        error
    }
}

fn limit_reached(failure: Failure) -> Option<String> {
    match failure {
        Failure::Alike => None,
        Failure::Length(symbols) => {
            Some(format!("factoring stopped at its limit of {symbols} symbols in one reading"))
        }
        Failure::Steps(steps) => Some(format!("factoring stopped at its limit of {steps} steps")),
        Failure::Rounds(rounds) => {
            Some(format!("factoring stopped at its limit of {rounds} rounds"))
        }
        Failure::Held(tokens) => Some(format!(
            "factoring stopped at its limit: an action waits for at most {tokens} tokens"
        )),
    }
}

impl Counterexample {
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
                .collect();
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
            reading.iter().take(shown).map(|&token| grammar.tokens[token].bare()).collect();
        words.insert(self.point, "•".into());
        if self.point > SHOWN {
            words.splice(..self.point - SHOWN, ["…".into()]);
        }
        words.extend((reading.len() > shown).then(|| "…".into()));
        words.join(" ")
    }

    fn diagnostic(&self, grammar: &Grammar, tokens: &str) -> Diagnostic {
        let [(first_place, first), (second_place, second)] =
            [0, 1].map(|side| self.describe(grammar, side));
        let rule =
            &grammar.rules[grammar.owner(grammar.productions[self.node(0).production].rule)].name;
        let verdict = if self.is_ambiguous {
            "the grammar is ambiguous"
        } else {
            "the next token does not decide"
        };
        let error =
            Diagnostic::error(first_place, format!("conflict in `{rule}` {tokens}: {verdict}"))
                .related(second_place, "the other reading")
                .note(format!(
                    "at the • in `{}`, the parser could\n{first} (line {}), or\n{second} ({})",
                    self.input(grammar),
                    first_place.line(),
                    second_place.seen_from(first_place)
                ));
        let [one, other] = &self.readings;
        if self.is_unsearched && !self.is_ambiguous {
            error.note(format!("no sentence with two trees was sought: other conflicts used up the limit of {MAX_SEARCH_STEPS} steps"))
        } else if !self.is_ambiguous {
            error.note("no sentence with two trees was found: the choice depends on text further ahead than factoring can reach")
        } else if one.tokens.len() <= 2 * SHOWN {
            error.note(format!(
                "this sentence has two trees:\n{}\n{}",
                one.bracketed(grammar, other),
                other.bracketed(grammar, one)
            ))
        } else {
            error
        }
    }
}
