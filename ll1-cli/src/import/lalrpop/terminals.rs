//! The terminals of rules, of `match` blocks and of an `extern` lexer, as ll1's tokens.

use super::code;
use super::syntax::{self, Mapping, Terminal, lalrpop};
use crate::import::document::{
    Action, Alternative, Definition, Document, Expr, Item, Note, Read, Rule, Subject, Token,
};
use crate::import::names::{Namer, identifier};
use indexmap::IndexSet;
use ll1::Span;
use regex::Regex;
use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub struct Terminals {
    /// What each is in ll1, and the type of its value there if that is not its text.
    known: HashMap<Terminal, (Expr, Option<String>)>,
    /// The token that each line of an `extern` block has become.
    subjects: HashMap<Terminal, Subject>,
    used: HashSet<String>,
    /// Where patterns that only rules have come among the tokens, if a `match` says so.
    others: Option<usize>,
    /// The regexes of the blocks before the one that has those.
    stronger: Vec<Regex>,
    /// For each token that only rules have: the conditions of each that has it.
    users: HashMap<String, Vec<Vec<String>>>,
}

/// Where a rule has a terminal.
pub struct Use<'u> {
    pub rule: &'u str,
    pub span: Span,
    pub conditions: &'u [String],
}

/// In lalrpop, such a literal is never a token.
fn note_if_beaten(literal: &str, rivals: &[Regex], span: Span, document: &mut Document) {
    if rivals.iter().any(|regex| regex.is_match(literal)) {
        let text = "a regex of an earlier block of `match` wins over this literal, but in ll1 a literal wins: remove what has it, or keep it as a keyword";
        document.alter(span, text);
    }
}

fn token_name(terminal: &Terminal, namer: &mut Namer) -> String {
    match terminal {
        Terminal::Name(name) => name.clone(),
        Terminal::Literal(text) | Terminal::Regex(text) => {
            namer.fresh(&identifier(text).to_uppercase())
        }
    }
}

/// lalrpop's patterns may match the empty string, as `\s*` does.
fn not_empty(pattern: &str) -> String {
    let is_repeat = matches!(
        regex_syntax::ast::parse::Parser::new().parse(pattern),
        Ok(regex_syntax::ast::Ast::Repetition(_))
    );
    pattern
        .strip_suffix('*')
        .filter(|_| is_repeat)
        .map_or(pattern.into(), |item| format!("{item}+"))
}

impl Terminals {
    pub fn add_match(
        &mut self,
        blocks: &[Vec<Mapping<'_>>],
        document: &mut Document,
        namer: &mut Namer,
    ) -> Read<()> {
        let mut earlier = Vec::<Regex>::new();
        for block in blocks {
            for mapping in block {
                self.add_mapping(mapping, document, namer)?;
                match &mapping.from {
                    Some(Terminal::Literal(text)) => {
                        note_if_beaten(text, &earlier, mapping.span, document);
                    }
                    None => self.stronger.clone_from(&earlier),
                    Some(_) => {}
                }
            }
            earlier.extend(block.iter().filter_map(|mapping| match &mapping.from {
                Some(Terminal::Regex(pattern)) => Regex::new(&format!(r"\A(?:{pattern})\z")).ok(),
                _ => None,
            }));
        }
        Ok(())
    }

    fn add_mapping(
        &mut self,
        mapping: &Mapping<'_>,
        document: &mut Document,
        namer: &mut Namer,
    ) -> Read<()> {
        let (span, fault) = (mapping.span, |text: &str| vec![Note::new(mapping.span, text)]);
        let Some(from) = &mapping.from else {
            self.others = Some(document.tokens.len());
            return Ok(());
        };
        let to = match mapping.to.map(|code| code["=>".len()..].trim()) {
            None => Some(from.clone()),
            Some(code) if code.starts_with('{') => None,
            Some(code) => Some(
                lalrpop::recover::terminal(code)
                    .value
                    .ok_or_else(|| fault("expected a terminal or `{ }` after `=>`"))?,
            ),
        };
        let (subject, definition) = match (from, &to) {
            (Terminal::Name(_), _) => return Err(fault("expected a string or a regex here")),
            (Terminal::Literal(text), Some(_)) => {
                (Subject::Literal(text.clone()), Definition::Reserved)
            }
            (Terminal::Literal(text), None) => {
                (Subject::Skip, Definition::Pattern(regex::escape(text)))
            }
            (Terminal::Regex(pattern), None) => {
                (Subject::Skip, Definition::Pattern(not_empty(pattern)))
            }
            (Terminal::Regex(pattern), Some(to)) => {
                let name = match to {
                    Terminal::Regex(_) => namer.fresh("TOKEN"),
                    _ => token_name(to, namer),
                };
                (Subject::Named(name), Definition::Pattern(not_empty(pattern)))
            }
        };
        match (&subject, to) {
            (Subject::Named(name), Some(to)) => self.define(to, Expr::name(name)),
            (Subject::Literal(text), Some(to)) => self.define(to, Expr::Literal(text.clone())),
            _ => document.has_own_skip = true,
        }
        document.tokens.push(Token::new(subject, definition, span));
        Ok(())
    }

    /// Several lines may map to one terminal.
    fn define(&mut self, terminal: Terminal, expr: Expr) {
        let expr = match self.known.remove(&terminal) {
            Some((Expr::Group(mut all), _)) => {
                all.push(vec![expr]);
                Expr::Group(all)
            }
            Some((first, _)) => Expr::Group(vec![vec![first], vec![expr]]),
            None => expr,
        };
        self.known.insert(terminal, (expr, None));
    }

    /// `pattern` is the mapping's, with ll1's lifetimes.
    pub fn add_variant(
        &mut self,
        mapping: &Mapping<'_>,
        pattern: &str,
        document: &mut Document,
        namer: &mut Namer,
    ) {
        let Some(
            from @ (Terminal::Literal(spelling)
            | Terminal::Regex(spelling)
            | Terminal::Name(spelling)),
        ) = &mapping.from
        else {
            return;
        };
        let (plain, types) = without_types(pattern, |_| "_".into());
        let (payload, conditions) = (
            types.first().filter(|_| types.len() == 1).cloned(),
            syntax::conditions(&mapping.attributes),
        );
        // Under other conditions, a terminal may have another line.
        let subject = self.subjects.entry(from.clone()).or_insert_with(|| match from {
            Terminal::Literal(text) if types.is_empty() => Subject::Literal(text.clone()),
            _ => {
                // A terminal such as `"=>"` gives no name, but its variant does.
                let variant =
                    plain.split(['(', '{']).next().and_then(|path| path.rsplit(':').next());
                Subject::Named(match variant.filter(|_| !spelling.contains(char::is_alphabetic)) {
                    Some(variant) => namer.fresh(&identifier(variant).to_uppercase()),
                    None => token_name(from, namer),
                })
            }
        });
        let mut meaning = match &*subject {
            Subject::Named(name) => (Expr::name(name), payload.clone()),
            _ => (Expr::Literal(spelling.clone()), None),
        };
        if let (Subject::Named(name), 2..) = (&*subject, types.len()) {
            let rule = Rule {
                name: namer.fresh(&format!("{name}_values")),
                span: mapping.span,
                conditions: conditions.clone(),
                ..unpacking(name, pattern, mapping.span)
            };
            meaning = (Expr::name(&rule.name), rule.value_type.clone());
            document.rules.push(rule);
        }
        if self.known.insert(from.clone(), meaning).is_none() || !conditions.is_empty() {
            let definition =
                Definition::Variant { pattern: plain, payload, spelling: spelling.clone() };
            document.tokens.push(Token {
                conditions,
                ..Token::new(subject.clone(), definition, mapping.span)
            });
        }
    }

    pub fn is_known(&self, terminal: &Terminal) -> bool {
        self.known.contains_key(terminal)
    }

    pub fn payload(&self, terminal: &Terminal) -> Option<&String> {
        self.known.get(terminal)?.1.as_ref()
    }

    /// A regex that only rules have is named after the first of them.
    pub fn expr(
        &mut self,
        terminal: &Terminal,
        &Use { rule, span, conditions }: &Use<'_>,
        document: &mut Document,
        namer: &mut Namer,
    ) -> Expr {
        let (expr, _) = self.known.entry(terminal.clone()).or_insert_with(|| match terminal {
            Terminal::Literal(text) | Terminal::Name(text) => {
                note_if_beaten(text, &self.stronger, span, document);
                (Expr::Literal(text.clone()), None)
            }
            Terminal::Regex(pattern) => {
                let name = identifier(rule).to_uppercase();
                let name = namer.fresh(&if name == rule { name + "_TOKEN" } else { name });
                let at = self.others.get_or_insert(document.tokens.len());
                // It goes before the rules, where the file's first comment is.
                let span = document.tokens.get(*at).map_or(span, |next| next.span);
                let definition = Definition::Pattern(not_empty(pattern));
                document
                    .tokens
                    .insert(*at, Token::new(Subject::Named(name.clone()), definition, span));
                self.users.insert(name.clone(), Vec::new());
                *at += 1;
                (Expr::name(name), None)
            }
        });
        if let Expr::Name(name, _) = &*expr
            && let Some(users) = self.users.get_mut(name)
        {
            users.push(conditions.into());
        }
        let mut expr = expr.clone();
        expr.visit_mut(&mut |part| {
            if let Expr::Literal(text) = part {
                self.used.insert(text.clone());
            }
        });
        expr
    }

    /// A literal that a rule has needs no declaration.
    pub fn finish(self, document: &mut Document) {
        if document.lexer.is_none() && !document.has_own_skip {
            // It wins every tie.
            let skip =
                Token::new(Subject::Skip, Definition::Pattern(r"\s+".into()), Span::default());
            document.tokens.insert(0, skip);
            if self.used.iter().any(|text| text.trim().is_empty()) {
                let text = "lalrpop skips the spaces that a literal is made of, but in ll1 the literal wins: remove what has it";
                document.alter(Span::default(), text);
            }
        }
        document.has_own_skip = document.lexer.is_none();
        for token in &mut document.tokens {
            if let Subject::Named(name) = &token.subject
                && let Some(users) = self.users.get(name).filter(|it| !it.contains(&Vec::new()))
            {
                token.conditions = any_of(users);
            }
            // The token `string` and the keyword `"string"` must not be spelt alike.
            if let Definition::Variant { spelling, .. } = &mut token.definition
                && token.subject != Subject::Literal(spelling.clone())
                && self.used.contains(spelling)
            {
                *spelling = format!("<{spelling}>");
            }
        }
        document.tokens.retain(|token| {
            !matches!((&token.subject, &token.definition), (Subject::Literal(text), Definition::Reserved) if self.used.contains(text))
        });
    }
}

/// The conditions that hold where all of any one list do.
fn any_of(lists: &[Vec<String>]) -> Vec<String> {
    let distinct: IndexSet<_> = lists.iter().collect();
    let all = |list: &&Vec<String>| {
        let predicates: Vec<_> = list
            .iter()
            .map(|it| it.get(1..it.len().saturating_sub(1)).unwrap_or_default())
            .collect();
        format!("all({})", predicates.join(", "))
    };
    if distinct.len() == 1 {
        return lists[0].clone();
    }
    vec![format!("(any({}))", distinct.iter().map(all).collect::<Vec<_>>().join(", "))]
}

/// A token has one value in ll1. This rule takes all out of the token `name` itself.
fn unpacking(name: &str, pattern: &str, span: Span) -> Rule {
    let (pattern, types) = without_types(pattern, |index| format!("value{index}"));
    let values: Vec<_> = (0..types.len()).map(|index| format!("value{index}")).collect();
    let action = Action {
        arrow: "=>".into(),
        prelude: vec![format!("let {pattern} = token else {{ unreachable!() }};")],
        code: format!("({})", values.join(", ")),
    };
    let items = vec![Item { binding: "token:".into(), ..Item::new(Expr::name(name), span) }];
    Rule {
        value_type: Some(format!("({})", types.join(", "))),
        alternatives: vec![Alternative {
            items,
            action: Some(action),
            span,
            ..Alternative::default()
        }],
        ..Rule::default()
    }
}

/// A pattern with something else in the place of each `<Type>`, and those types. In ll1 the first `_`
/// is the value, so those before a lone type get names.
fn without_types(pattern: &str, place: impl Fn(usize) -> String) -> (String, Vec<String>) {
    let (angles, mut plain, mut done) = (code::angles(pattern), String::new(), 0);
    if let [only] = &angles[..] {
        let ignored = code::pieces(&pattern[..only.start]).filter(|it| &pattern[it.clone()] == "_");
        for (number, piece) in (1_usize..).zip(ignored) {
            plain.extend([&pattern[done..piece.end], &number.to_string()]);
            done = piece.end;
        }
    }
    for (index, angle) in angles.iter().enumerate() {
        plain.extend([&pattern[done..angle.start], &place(index)]);
        done = angle.end;
    }
    let types = angles.iter().map(|it| pattern[it.start + 1..it.end - 1].trim().into());
    // A comment after it would swallow the `;`.
    let end = code::pieces(pattern).last().map_or(0, |last| last.end).max(done);
    let rest = &pattern[done..];
    (plain + if rest.contains("//") { &pattern[done..end] } else { rest }, types.collect())
}
