//! Turns conflicts into errors about the rules as written, one for each cause.

use super::reading::{Node, Reading};
use super::witness::{Derivation, Deriver};
use super::{Checked, Conflict, ambiguity};
use crate::diagnostic::{Diagnostic, Place, list};
use crate::grammar::{Build, Grammar, Production, Symbol};
use crate::ids::{ProductionId, RuleId, StateId, TokenId};
use crate::rewrite::{Rewritten, Role};
use crate::set::TokenSet;
use crate::syntax::Fixity;
use indexmap::IndexMap;
use std::collections::HashSet;

/// Bounds on the work for the whole grammar: states visited on the way to conflicts, and steps of
/// the search for ambiguity.
const MAX_VISITS: usize = 150_000;
const MAX_SEARCH_STEPS: usize = 12_000;
/// The most tokens of an example that are shown before its `•`.
const SHOWN: usize = 24;

/// A conflict, with an input that shows it.
struct Case {
    conflict: Conflict,
    /// The number of tokens before the choice.
    point: usize,
    /// One that goes on comes before one that ends something.
    readings: [Reading; 2],
    decisive: [usize; 2],
    is_ambiguous: bool,
}

impl Case {
    fn node(&self, side: usize) -> Node {
        self.readings[side].nodes[self.decisive[side]]
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Cause {
    /// The rule has operators without precedence.
    Operators(RuleId),
    /// The production goes on with a token that may also follow it.
    Dangling(ProductionId),
    Rivals(StateId),
}

pub(super) fn explain(
    grammar: &Grammar,
    rewritten: &Rewritten,
    checked: &Checked,
) -> Vec<Diagnostic> {
    let deriver = Deriver { rewritten, checked, shortest: rewritten.shortest() };
    let (mut causes, mut errors) = (IndexMap::<Cause, Case>::new(), Vec::new());
    let (mut steps, mut unexplained) = (MAX_SEARCH_STEPS, HashSet::new());
    for (index, conflict) in own_conflicts(rewritten, checked).enumerate() {
        let is_affordable = index * rewritten.states.len() <= MAX_VISITS;
        let Some(case) = is_affordable.then(|| Case::new(grammar, &deriver, conflict)).flatten()
        else {
            let rule = grammar.owner(rewritten.states[conflict.state].rule);
            errors.extend(unexplained.insert(rule).then(|| (rule, bare(grammar, rule, conflict))));
            continue;
        };
        let cause = case.cause(grammar, rewritten);
        match causes.get_mut(&cause) {
            Some(known) if !matches!(cause, Cause::Rivals(_)) => {
                known.conflict.tokens.add(&conflict.tokens)
            }
            Some(known) if known.is_ambiguous => {}
            known => {
                let is_first = known.is_none();
                let case = case.prove(grammar, &deriver, &mut steps);
                if is_first || case.is_ambiguous {
                    causes.insert(cause, case);
                }
            }
        }
    }
    // Substitution can show one pair of alternatives in several states.
    let mut pairs = HashSet::new();
    causes.retain(|_, case| pairs.insert([0, 1].map(|side| case.node(side).production)));
    errors.retain(|(rule, _)| {
        causes
            .values()
            .all(|case| grammar.owner(rewritten.states[case.conflict.state].rule) != *rule)
    });
    causes
        .iter()
        .map(|(cause, case)| case.diagnostic(grammar, cause))
        .chain(errors.into_iter().map(|(_, error)| error))
        .collect()
}

/// Leaves out the conflicts that stayed because a rule that had to be substituted has one itself.
fn own_conflicts<'c>(
    rewritten: &Rewritten,
    checked: &'c Checked,
) -> impl Iterator<Item = &'c Conflict> {
    let faulty: HashSet<_> =
        checked.conflicts.iter().map(|conflict| rewritten.root(conflict.state)).collect();
    let suspects = |state: StateId| {
        rewritten.states[state]
            .absorbed
            .iter()
            .copied()
            .filter(move |&other| other != rewritten.root(state))
    };
    let is_plain =
        |conflict: &&Conflict| !suspects(conflict.state).any(|other| faulty.contains(&other));
    let guilty: HashSet<_> = checked
        .conflicts
        .iter()
        .filter(is_plain)
        .map(|conflict| rewritten.root(conflict.state))
        .collect();
    let own: Vec<_> = checked
        .conflicts
        .iter()
        .filter(|conflict| !suspects(conflict.state).any(|other| guilty.contains(&other)))
        .collect();
    own.into_iter()
}

fn token_list(grammar: &Grammar, tokens: &TokenSet) -> String {
    let show = |token: TokenId| {
        if token == TokenId::END {
            "the end of the input".into()
        } else {
            format!("`{}`", grammar.tokens[token].bare())
        }
    };
    if tokens.is_empty() {
        "the empty string".into()
    } else {
        list(tokens.iter().map(show).collect(), "and")
    }
}

/// For a conflict whose example would be too long to find or to show.
fn bare(grammar: &Grammar, rule: RuleId, conflict: &Conflict) -> Diagnostic {
    let rule = &grammar.rules[rule];
    Diagnostic::error(
        rule.place,
        format!("conflict in `{}` on {}", rule.name, token_list(grammar, &conflict.tokens)),
    )
    .note("the next token does not decide between two of its readings")
}

/// The derivations up to the choice, each with one of the alternatives on its stack.
fn fork(deriver: &Deriver<'_>, conflict: &Conflict) -> Option<([Derivation; 2], TokenId)> {
    let alternatives = conflict
        .alternatives
        .map(|index| &deriver.rewritten.states[conflict.state].alternatives[index]);
    let firsts = alternatives.map(|alt| deriver.checked.lookahead.of(deriver.rewritten, alt).first);
    let in_both = firsts[0].common(&firsts[1]).iter().next();
    let token = in_both.or_else(|| conflict.tokens.iter().next())?;
    let context = deriver.reach(conflict.state, in_both.is_none().then_some(token))?;
    let sides = alternatives.map(|alt| {
        let mut side = context.clone();
        side.push(alt);
        side
    });
    Some((sides, token))
}

impl Case {
    fn new(grammar: &Grammar, deriver: &Deriver<'_>, conflict: &Conflict) -> Option<Self> {
        let ([first, second], token) = fork(deriver, conflict)?;
        let point = Reading::new(grammar, &first).tokens.len();
        Self::of_sentences(
            grammar,
            conflict,
            point,
            &[deriver.finish_with(first, token)?, deriver.finish_with(second, token)?],
        )
    }

    fn of_sentences(
        grammar: &Grammar,
        conflict: &Conflict,
        point: usize,
        sentences: &[Derivation; 2],
    ) -> Option<Self> {
        let readings = sentences.each_ref().map(|sentence| Reading::new(grammar, sentence));
        let decisive = [
            readings[0].decisive(&readings[1], point)?,
            readings[1].decisive(&readings[0], point)?,
        ];
        let is_ambiguous = readings[0].tokens == readings[1].tokens;
        let mut case = Self { conflict: conflict.clone(), point, readings, decisive, is_ambiguous };
        if case.ends(0) && !case.ends(1) {
            case.readings.reverse();
            case.decisive.reverse();
        }
        Some(case)
    }

    /// Looks for a sentence with both readings.
    fn prove(self, grammar: &Grammar, deriver: &Deriver<'_>, steps: &mut usize) -> Self {
        let found = fork(deriver, &self.conflict)
            .filter(|_| !self.is_ambiguous)
            .and_then(|(sides, token)| ambiguity::search(deriver, sides, token, steps));
        found
            .and_then(|sentences| {
                Self::of_sentences(grammar, &self.conflict, self.point, &sentences)
            })
            .unwrap_or(self)
    }

    fn ends(&self, side: usize) -> bool {
        self.node(side).end == self.point
    }

    fn cause(&self, grammar: &Grammar, rewritten: &Rewritten) -> Cause {
        let [going_on, ending] =
            [0, 1].map(|side| &grammar.productions[self.node(side).production]);
        if self.ends(0) || !self.ends(1) {
            let state = match rewritten.states[self.conflict.state].role {
                Role::Operators { all, .. } => all,
                _ => self.conflict.state,
            };
            return Cause::Rivals(state);
        }
        let lacks_precedence = going_on.operator.is_none() || ending.operator.is_none();
        let has_left_operand = matches!(going_on.shape(), Some(Fixity::Left | Fixity::Postfix))
            && self.readings[0].dot(self.decisive[0], self.point) == 1;
        if going_on.rule == ending.rule
            && has_left_operand
            && matches!(ending.shape(), Some(Fixity::Left | Fixity::Prefix))
            && lacks_precedence
        {
            return Cause::Operators(going_on.rule);
        }
        Cause::Dangling(grammar.written(self.node(0).production))
    }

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
                Build::Items(_)
                    if grammar.rules[*rule].productions.len() > 1
                        && !symbols.is_empty()
                        && name.starts_with('(')
                        && name.ends_with(')') =>
                {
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

    fn diagnostic(&self, grammar: &Grammar, cause: &Cause) -> Diagnostic {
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
                "conflict in `{rule}` on {}: {verdict}",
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
        let operators = [0, 1].map(|side| grammar.productions[self.node(side).production].operator);
        match (cause, self.greedy_rule(grammar)) {
            (Cause::Operators(rule), _) => precedence_help(grammar, *rule),
            (Cause::Dangling(_), Some(rule)) => {
                let show = |token| match grammar.tokens[token].literal() {
                    Some(literal) => literal.to_string(),
                    None => grammar.show(Symbol::Token(token)),
                };
                let tokens: Vec<_> = self.conflict.tokens.iter().map(show).collect();
                let name = grammar.rules[rule].name.split('<').next().filter(|name| !name.is_empty()).unwrap_or(&grammar.rules[rule].name);
                let cost = if self.is_ambiguous { "" } else { "; input that needs the second is then refused" };
                format!("to always take the first reading, put `#[greedy({})]` before the rule `{name}`{cost}", tokens.join(", "))
            }
            _ if matches!(operators, [Some(first), Some(second)] if first.level != second.level) && matches!(cause, Cause::Rivals(_)) => {
                "operators that start with the same token need the same level; or make each a token of its own".into()
            }
            _ if self.is_ambiguous => "remove one of the two readings, or add a token that tells them apart".into(),
            _ => "let both readings use one rule for the text that they share, and tell them apart after it or in an action".into(),
        }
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
        .collect();
    bare.sort_by_key(|&(fixity, _)| fixity as usize);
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
        (1..).zip(bare).map(line).collect::<String>()
    )
}
