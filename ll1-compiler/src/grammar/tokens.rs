//! Numbers the tokens, and gathers what the scanner must match in each mode.

use super::lower::{Lowering, Meaning};
use super::{Grammar, Pattern, PatternText, Switch, Symbol, Token, TokenKind, Type, Variant};
use crate::collections::{IndexMap, TokenId, TokenSet};
use crate::diagnostic::{Diagnostic, Place};
use crate::syntax::{self, Definition, Literal, Subject, TokenItem, rust};
use ll1_tables::Allowed;
use proc_macro2::TokenStream;
use quote::format_ident;

/// The runtime numbers tokens in 16 bits.
const MAX_TOKENS: usize = 60_000;
const MAX_SKIPS: usize = 4_000;

impl Lowering<'_> {
    pub(super) fn declare_tokens(&mut self) {
        let lexeme = self.module.lexer.as_ref().map(|lexer| &lexer.token_type);
        self.grammar.lexeme = lexeme.map(|written| self.written_type(written, Vec::new()));
        let mut declared = TokenSet::default();
        for item in &self.module.tokens {
            let mut skip = None;
            let token = match (&item.subject, &item.definition) {
                (_, Definition::Listed) => continue,
                (Subject::Skip(name), _) => {
                    let index = self.grammar.skips.len();
                    if let Some(name) =
                        name.as_ref().filter(|it| self.declare(it, Meaning::Skip(index)))
                    {
                        self.grammar.skips.push(name.text.clone());
                        skip = Some(index);
                    }
                    None
                }
                (Subject::Literal(literal), _) => Some(self.literal(literal, item.place)),
                (Subject::Named(name), _)
                    if self.declare(name, Meaning::Token(TokenId(self.grammar.tokens.len()))) =>
                {
                    let token = Token {
                        label: item.label.clone(),
                        ..Token::new(TokenKind::Named(name.text.clone()), name.place)
                    };
                    Some(self.grammar.tokens.push(token))
                }
                (Subject::Named(_), _) => continue,
            };
            match (&item.definition, token) {
                (Definition::Pattern { .. }, _) if self.module.lexer.is_some() => {
                    let error = Diagnostic::error(
                        item.place,
                        "a grammar with a `lexer` has no patterns of its own",
                    );
                    self.diagnostics.push(
                        error.help("declare each token and each skip inside the `lexer` block"),
                    );
                }
                (Definition::Pattern { regex, place, with }, _) => {
                    let modes = vec![(item.mode, self.switch(item))];
                    self.grammar.patterns.push(Pattern {
                        token,
                        skip,
                        text: PatternText::Regex(regex.clone()),
                        with: with.clone(),
                        modes,
                        place: *place,
                    });
                }
                (Definition::Variant { pattern, payload }, _) => {
                    if let Some(token) = token {
                        if declared.contains(token) {
                            self.diagnostics.push(
                                Diagnostic::error(item.place, "this literal is declared twice")
                                    .also(self.grammar.tokens[token].place, "the first"),
                            );
                        }
                        declared.insert(token);
                        self.give_payload(token, item.place, pattern, payload.as_ref());
                    }
                    let (pattern, is_typed) = (pattern.clone(), payload.is_some());
                    self.grammar.variants.push(Variant { token, skip, pattern, is_typed });
                }
                (Definition::Layout, Some(token)) => self.grammar.tokens[token].value = Type::UNIT,
                (Definition::Listed | Definition::Layout, _) => {}
            }
        }
    }

    /// Without a type, a token has its text as its value, or itself where there is no text.
    fn give_payload(
        &mut self,
        token: TokenId,
        place: Place,
        pattern: &TokenStream,
        written: Option<&TokenStream>,
    ) {
        if written.is_some() && rust::bind_wildcard(pattern, &format_ident!("value")).is_none() {
            let error = Diagnostic::error(place, "a token with a type needs a `_` in its pattern");
            self.diagnostics.push(error.help(
                "the `_` marks its value, as in `Token::Number(_)`; each side of a `|` needs one",
            ));
        }
        let itself = self.grammar.lexeme.clone().filter(|_| self.module.takes_tokens());
        if let Some(value) = written.map(|it| self.written_type(it, Vec::new())).or(itself) {
            let token = &mut self.grammar.tokens[token];
            (token.has_payload, token.value) = (true, value);
        }
    }

    pub(super) fn literal(&mut self, literal: &Literal, place: Place) -> TokenId {
        if literal.text.is_empty() {
            self.diagnostics.push(
                Diagnostic::error(place, "a literal cannot be empty")
                    .help("for the empty string, write nothing"),
            );
            return self
                .grammar
                .tokens
                .push(Token::new(TokenKind::Placeholder("\"\"".into()), place));
        }
        let key = canonical(literal);
        let token = Token::new(
            TokenKind::Literal(Literal { ignores_case: key.ignores_case, ..literal.clone() }),
            place,
        );
        *self.literals.entry(key).or_insert_with(|| self.grammar.tokens.push(token))
    }

    /// The token that an attribute means. It may leave out the `i` of `"else"i`.
    pub(super) fn known_literal(&self, literal: &Literal) -> Option<TokenId> {
        let in_any_case = Literal { ignores_case: true, ..literal.clone() };
        [literal, &in_any_case]
            .iter()
            .find_map(|literal| self.literals.get(&canonical(literal)).copied())
    }

    fn switch(&mut self, item: &TokenItem) -> Option<Switch> {
        let name = match item.switch.as_ref()? {
            _ if matches!(item.subject, Subject::Skip(_)) || self.listed_skip(item).is_some() => {
                let error = Diagnostic::error(item.place, "skipped text cannot switch modes");
                self.diagnostics
                    .push(error.help("for nested comments, use `skip … with function;`"));
                return None;
            }
            syntax::Switch::Pop => return Some(Switch::Pop),
            syntax::Switch::Push(name) => name,
        };
        let modes = self.module.modes.iter().map(|mode| &*mode.text);
        let mode = modes.clone().position(|mode| mode == name.text);
        if mode.is_none() {
            self.diagnostics.push(
                Diagnostic::error(name.place, format!("unknown mode `{}`", name.text))
                    .suggest(&name.text, modes),
            );
        }
        mode.map(Switch::Push)
    }

    fn listed_skip(&self, item: &TokenItem) -> Option<usize> {
        let Subject::Named(name) = &item.subject else { return None };
        if let (Meaning::Skip(skip), _) = self.names.get(&*name.text)? { Some(*skip) } else { None }
    }

    pub(super) fn make_contextual(&mut self) {
        let [first, ..] = &self.module.contextual[..] else { return };
        let tokens = self.token_set(None, &self.module.contextual);
        for token in tokens.iter() {
            self.is_scanned(token, first.place, "cannot be contextual");
        }
        let error = if let Some(lexer) = &self.module.lexer {
            Diagnostic::error(first.place, "`#[contextual]` does not work with an outside lexer")
                .also(lexer.place, "the lexer")
                .note("a lexer makes all its tokens before the parser can say which it would take")
                .help("declare the tokens with `token`, or let the rules take each token that the lexer gives")
        } else if tokens.len() > Allowed::BITS as usize {
            Diagnostic::error(
                first.place,
                format!("more than {} tokens are contextual", Allowed::BITS),
            )
            .help("allow some keywords as names by a rule: `name = ID | \"key\";`")
        } else {
            let all = self.grammar.patterns.iter().filter_map(|pattern| pattern.token);
            self.grammar.contextual = all.filter(|&token| tokens.contains(token)).collect();
            return;
        };
        self.diagnostics.push(error);
    }

    /// Adds the patterns of literals, which go before all others, and the tokens listed in modes.
    pub(super) fn finish_tokens(&mut self) {
        let mut listed: IndexMap<TokenId, Vec<(usize, Option<Switch>)>> = IndexMap::default();
        for item in
            self.module.tokens.iter().filter(|item| matches!(item.definition, Definition::Listed))
        {
            let token = match &item.subject {
                Subject::Literal(literal) => Some(self.literal(literal, item.place)),
                Subject::Named(name) if self.listed_skip(item).is_none() => self
                    .named_token(&name.text, name.place)
                    .filter(|&it| self.is_scanned(it, name.place, "is the same in every mode")),
                _ => None,
            };
            if let Some(skip) = self.listed_skip(item) {
                let patterns = self.grammar.patterns.iter_mut().filter(|it| it.skip == Some(skip));
                patterns.for_each(|pattern| pattern.modes.push((item.mode, None)));
            }
            let switch = self.switch(item);
            let Some(modes) = token.map(|token| listed.entry(token).or_default()) else { continue };
            if modes.iter().any(|&(mode, _)| mode == item.mode) {
                self.diagnostics
                    .push(Diagnostic::error(item.place, "this token is listed twice in one mode"));
            }
            modes.push((item.mode, switch));
        }
        for pattern in &mut self.grammar.patterns {
            let more =
                pattern.token.and_then(|token| listed.get(&token).cloned()).unwrap_or_default();
            pattern.modes.retain(|(mode, _)| more.iter().all(|(other, _)| mode != other));
            pattern.modes.extend(more);
        }

        let mut literals = Vec::new();
        let declared: TokenSet = self.grammar.variants.iter().filter_map(|it| it.token).collect();
        for (id, token) in self.grammar.tokens.entries() {
            let Some(literal) = token.literal() else { continue };
            if self.module.lexer.is_none() {
                let modes = listed.get(&id).cloned().unwrap_or_else(|| vec![(0, None)]);
                literals.push(Pattern {
                    token: Some(id),
                    skip: None,
                    text: PatternText::Literal(literal.clone()),
                    with: None,
                    modes,
                    place: token.place,
                });
            } else if !declared.contains(id) {
                let error = Diagnostic::error(
                    token.place,
                    format!(
                        "the `lexer` block does not say which token {} is",
                        self.grammar.show(Symbol::Token(id))
                    ),
                );
                self.diagnostics
                    .push(error.help(format!("add a line such as `{literal} = Token::Variant;`")));
            }
        }
        // `"if"` goes before `"if"i`, which could otherwise never lose to it.
        let ignores_case = |pattern: &Pattern| matches!(&pattern.text, PatternText::Literal(literal) if literal.ignores_case);
        literals.sort_by_key(ignores_case);
        self.grammar.patterns.splice(..0, literals);

        if let (Some(_), [_, mode, ..]) = (&self.module.lexer, &self.module.modes[..]) {
            self.diagnostics.push(Diagnostic::error(
                mode.place,
                "a grammar with a `lexer` has no modes of its own",
            ));
        }
        self.check_modes_are_entered();
        self.check_limits();
    }

    fn check_limits(&mut self) {
        let Grammar { tokens, skips, .. } = &self.grammar;
        for (count, limit, what) in
            [(tokens.len(), MAX_TOKENS, "tokens"), (skips.len(), MAX_SKIPS, "named skips")]
        {
            let error = Diagnostic::error(
                self.module.name.place,
                format!("the grammar has more than {limit} {what}"),
            );
            self.diagnostics.extend((count > limit).then_some(error));
        }
    }

    fn check_modes_are_entered(&mut self) {
        // A misspelt `push` has had its error.
        if !self.diagnostics.is_empty() {
            return;
        }
        for mode in self.module.modes.iter().skip(1) {
            let enters = |item: &TokenItem| matches!(&item.switch, Some(syntax::Switch::Push(name)) if name.text == mode.text);
            if !self.module.tokens.iter().any(enters) {
                let error = Diagnostic::error(
                    mode.place,
                    format!("no token enters the mode `{}`", mode.text),
                );
                self.diagnostics.push(error.help(format!(
                    "list its opener in another mode: `mode main {{ \"<\" push {}; }}`",
                    mode.text
                )));
            }
        }
    }
}

/// The same for literals that match the same texts.
fn canonical(literal: &Literal) -> Literal {
    let lower = literal.text.to_lowercase();
    let ignores_case = literal.ignores_case && lower != literal.text.to_uppercase();
    Literal { text: if ignores_case { lower } else { literal.text.clone() }, ignores_case }
}
