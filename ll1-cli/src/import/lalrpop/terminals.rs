//! The terminals of rules, of `match` blocks and of an `extern` lexer, as ll1's tokens.

use super::code;
use super::syntax::{Mapping, Terminal, lalrpop};
use crate::import::document::{Definition, Document, Expr, Note, Read, Subject, Token};
use crate::import::names::{Namer, identifier};
use ll1::Span;
use regex::Regex;
use std::collections::{HashMap, HashSet};

pub const TEXT: &str = "&'i str";

#[derive(Default)]
pub struct Terminals {
    /// What each is in ll1, and the type of its value there if that is not its text.
    known: HashMap<Terminal, (Expr, Option<String>)>,
    used: HashSet<String>,
    /// Where patterns that only rules have come among the tokens, if a `match` says so.
    others: Option<usize>,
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
                if matches!(&mapping.from, Some(Terminal::Literal(text)) if earlier.iter().any(|regex| regex.is_match(text)))
                {
                    document.alter(mapping.span, "a regex of an earlier block wins over this literal; in ll1 the literal wins");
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
                    Terminal::Name(name) if self.known.contains_key(to) => namer.fresh(name),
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
        document.tokens.push(Token { subject, definition, span });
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
        let (pattern, types) = without_types(pattern);
        if types.len() > 1 {
            document.lose(
                mapping.span,
                "a token has one value in ll1: this one keeps its first; put them all in one field",
            );
        }
        let payload = types.into_iter().next();
        let (subject, expr) = match from {
            Terminal::Literal(text) if payload.is_none() => {
                (Subject::Literal(text.clone()), Expr::Literal(text.clone()))
            }
            _ => {
                // A terminal such as `"=>"` gives no name, but its variant does.
                let variant =
                    pattern.split(['(', '{']).next().and_then(|path| path.rsplit(':').next());
                let name = match variant.filter(|_| !spelling.contains(char::is_alphabetic)) {
                    Some(variant) => namer.fresh(&identifier(variant).to_uppercase()),
                    None => token_name(from, namer),
                };
                (Subject::Named(name.clone()), Expr::name(name))
            }
        };
        if self.known.insert(from.clone(), (expr, payload.clone())).is_none() {
            let definition = Definition::Variant { pattern, payload, spelling: spelling.clone() };
            document.tokens.push(Token { subject, definition, span: mapping.span });
        }
    }

    pub fn is_known(&self, terminal: &Terminal) -> bool {
        self.known.contains_key(terminal)
    }

    pub fn payload(&self, terminal: &Terminal) -> Option<&String> {
        self.known.get(terminal)?.1.as_ref()
    }

    /// A regex that only rules have is named after `rule`, the first of them.
    pub fn expr(
        &mut self,
        terminal: &Terminal,
        rule: &str,
        span: Span,
        document: &mut Document,
        namer: &mut Namer,
    ) -> Expr {
        let (expr, _) = self.known.entry(terminal.clone()).or_insert_with(|| match terminal {
            Terminal::Literal(text) | Terminal::Name(text) => (Expr::Literal(text.clone()), None),
            Terminal::Regex(pattern) => {
                let name = identifier(rule).to_uppercase();
                let name = namer.fresh(&if name == rule { name + "_TOKEN" } else { name });
                let at = self.others.get_or_insert(document.tokens.len());
                // It goes before the rules, where the file's first comment is.
                let span = document.tokens.get(*at).map_or(span, |next| next.span);
                document.tokens.insert(
                    *at,
                    Token {
                        subject: Subject::Named(name.clone()),
                        definition: Definition::Pattern(not_empty(pattern)),
                        span,
                    },
                );
                *at += 1;
                (Expr::name(name), None)
            }
        });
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
        for token in &mut document.tokens {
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

/// A pattern with `_` for its first `<Type>`, and all those types. Other wildcards get names.
fn without_types(pattern: &str) -> (String, Vec<String>) {
    let (mut plain, mut types, mut done, mut depth) = (String::new(), Vec::new(), 0, 0_usize);
    let (has_types, mut ignored) = (code::mentions(pattern, "<"), 0);
    for piece in code::pieces(pattern) {
        match &pattern[piece.clone()] {
            "<" => {
                if depth == 0 {
                    plain += &pattern[done..piece.start];
                    done = piece.end;
                }
                depth += 1;
            }
            ">" if depth > 0 && !pattern[..piece.start].ends_with('-') => {
                depth -= 1;
                if depth == 0 {
                    types.push(pattern[done..piece.start].trim().into());
                    plain.push('_');
                    done = piece.end;
                }
            }
            "_" if depth == 0 && has_types && types.is_empty() => {
                ignored += 1;
                plain += &pattern[done..piece.end];
                plain += &ignored.to_string();
                done = piece.end;
            }
            _ => {}
        }
    }
    // A comment after it would swallow the `;`.
    let end = code::pieces(pattern).last().map_or(0, |last| last.end).max(done);
    let rest = &pattern[done..];
    (plain + if rest.contains("//") { &pattern[done..end] } else { rest }, types)
}
