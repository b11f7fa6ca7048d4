//! The grammar as written, in plain BNF: names resolved, parameters filled in, and each group,
//! option and repeat a helper rule.

mod ast;
mod brackets;
mod ebnf;
mod first_follow;
mod indentation;
mod instances;
mod levels;
mod lower;
mod operators;
mod tokens;
mod validate;
mod values;

use crate::collections::{AstId, IdVec, JoinId, ProductionId, RuleId, TokenId, TokenSet, TypeId};
use crate::diagnostic::{Diagnostic, Place};
use crate::syntax::{Action, Binding, Fragment, Literal, Module, Operator, Preference};
pub(crate) use ast::{AstGenerics, AstType, Construction, Field, Foreign, Form, Shape};
pub use first_follow::{Bnf, Sets};
pub use indentation::Pairs;
pub use levels::{Associativity, Level, Prec};
use ll1_tables::Allowed;
pub use operators::Edges;
use proc_macro2::TokenStream;

#[derive(Clone)]
#[allow(clippy::struct_excessive_bools, reason = "they are separate facts, not states")]
pub struct Grammar {
    pub tokens: IdVec<TokenId, Token>,
    /// What the scanner matches, in order of priority.
    pub patterns: Vec<Pattern>,
    pub fragments: Vec<Fragment>,
    /// The type of an outside lexer's tokens, and the lines of its block.
    pub(crate) lexeme: Option<Type>,
    pub(crate) variants: Vec<Variant>,
    /// The names of the skips that have one.
    pub skips: Vec<String>,
    /// The tokens that exist only where the parser could take them, in the order of their patterns.
    pub contextual: Vec<TokenId>,
    /// With it, the first three tokens after the end are those of the layout.
    pub indentation: Option<Pairs>,
    pub rules: IdVec<RuleId, Rule>,
    pub productions: IdVec<ProductionId, Production>,
    pub types: IdVec<TypeId, WrittenType>,
    pub(crate) ast: IdVec<AstId, AstType>,
    pub entries: Vec<RuleId>,
    /// Literals show without quotes, as in textbook notation.
    pub is_textbook: bool,
    /// Rules may be parsed together.
    pub is_lr1: bool,
    /// It has a `#[precedence(…)]`. Then it `is_lr1`, and no production has an operator.
    pub has_levels: bool,
    /// Recursion that needs no text, with its error and its production. Levels may keep the parser out of it.
    pub empty_loop: Option<(Diagnostic, ProductionId)>,
    /// Instantiation was stopped, so any further error might be its consequence.
    pub is_cut_short: bool,
}

#[derive(Clone)]
pub struct Token {
    pub kind: TokenKind,
    label: Option<String>,
    pub(crate) place: Place,
    pub(crate) value: Type,
    /// Whether its value comes from an outside lexer, not from the text.
    pub(crate) has_payload: bool,
    pub level: Option<Level>,
}

#[derive(Clone)]
pub enum TokenKind {
    End,
    Named(String),
    Literal(Literal),
    /// Stands in for something that has had its error, so that the rest can be checked.
    Placeholder(String),
}

#[derive(Clone)]
pub struct Pattern {
    /// `None` for skipped text.
    pub token: Option<TokenId>,
    /// An index into the grammar's skips.
    pub(crate) skip: Option<usize>,
    pub text: PatternText,
    pub with: Option<TokenStream>,
    /// The modes that have it, each with the switch that it makes there.
    pub modes: Vec<(usize, Option<Switch>)>,
    pub(crate) place: Place,
}

/// The Rust pattern for some of an outside lexer's tokens.
#[derive(Clone)]
pub(crate) struct Variant {
    /// As for a [`Pattern`].
    pub token: Option<TokenId>,
    pub skip: Option<usize>,
    pub pattern: TokenStream,
    /// Whether the value lies at its `_`.
    pub is_typed: bool,
}

#[derive(Clone)]
pub enum PatternText {
    Literal(Literal),
    Regex(Literal),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Switch {
    Push(usize),
    Pop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Token(TokenId),
    Rule(RuleId),
}

impl Symbol {
    pub fn rule(self) -> Option<RuleId> {
        match self {
            Self::Rule(rule) => Some(rule),
            Self::Token(_) => None,
        }
    }
}

#[derive(Clone)]
pub struct Rule {
    /// For a helper, its text in EBNF.
    pub name: String,
    origin: Origin,
    pub(crate) place: Place,
    pub productions: Vec<ProductionId>,
    pub(crate) value: Type,
    /// Whether anything uses its value.
    pub(crate) is_used: bool,
    /// Whether an entry rule leads to it.
    pub is_reachable: bool,
    /// The first helper of the same text, or itself.
    pub(crate) twin: RuleId,
    pub label: Option<String>,
    pub greedy: TokenSet,
    pub synch: TokenSet,
    /// Its value may be built after later operands: it is a helper, or `#[inline]`.
    pub(crate) may_wait: bool,
    /// Its `error` alternative, which is not among its productions.
    pub(crate) fallback: Option<ProductionId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// An index into the module's rules.
    Written(usize),
    /// A helper, and the written alternative that holds it.
    Helper(Helper, ProductionId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Helper {
    Group,
    /// `H → x | ε`
    Optional,
    /// `H → L | ε`
    PossiblyEmptyList,
    /// `L → x | L separator x`
    List,
}

#[derive(Clone)]
pub struct Production {
    pub rule: RuleId,
    pub symbols: Vec<Symbol>,
    pub(crate) build: Build,
    pub(crate) operator: Option<Operator>,
    pub prec: Prec,
    pub(crate) preference: Option<Preference<TokenId>>,
    pub(crate) place: Place,
}

/// How a production makes its value. Numbers are positions in its symbols.
#[derive(Clone)]
pub(crate) enum Build {
    Action(Action, Vec<(usize, Binding)>),
    Node(Construction),
    /// None gives `()`, one itself, several a tuple. The flag wraps one in `Spanned`.
    Items(Vec<(usize, bool)>),
    /// `Some` of its last symbol.
    Some,
    None,
    EmptyList,
    /// A list of its one symbol.
    FirstItem,
    /// Its first symbol's list, with its last symbol added.
    NextItem,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    /// `&'i str`
    Text,
    Written(TypeId),
    Spanned(Box<Type>),
    Option(Box<Type>),
    Vec(Box<Type>),
    /// A list that only nodes get, and that grows in their arena.
    ArenaVec(Box<Type>),
    Tuple(Vec<Type>),
    /// What a join gives: an enum, with a type for each answer.
    Answer(JoinId, Vec<Type>),
    /// That of a name which has had its error.
    Unknown,
}

impl Type {
    pub const UNIT: Self = Self::Tuple(Vec::new());
}

#[derive(Clone)]
pub struct WrittenType {
    pub(crate) tokens: TokenStream,
    /// The types that the rule's parameters stand for.
    pub(crate) arguments: Vec<(String, Type)>,
}

impl Grammar {
    pub(crate) fn has_preferences(&self) -> bool {
        self.productions.iter().any(|it| it.preference.is_some())
    }

    /// Always gives a grammar that later stages can work on, whatever errors it reports.
    pub fn new(module: &Module, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut grammar = Self::as_written(module, diagnostics);
        if grammar.is_cut_short {
            return grammar;
        }
        operators::validate(&mut grammar, diagnostics);
        if !diagnostics.iter().any(Diagnostic::is_error) {
            validate::warn_unused(&grammar, module, diagnostics);
        }
        validate::validate(&mut grammar, diagnostics);
        grammar.mark_used();
        if module.ast.arena.is_some() && !grammar.ast.is_empty() {
            grammar.move_lists_to_arena();
        }
        grammar
    }

    /// The grammar with its faults left in.
    pub fn as_written(module: &Module, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut grammar = lower::lower(module, diagnostics);
        let is_reachable = grammar.bnf().reachable();
        grammar
            .rules
            .iter_mut()
            .zip(is_reachable.iter())
            .for_each(|(rule, &is_reachable)| rule.is_reachable = is_reachable);
        grammar
    }

    pub(crate) fn productions_in(&self, rules: impl Iterator<Item = RuleId>) -> Vec<ProductionId> {
        let mut productions = Vec::new();
        for rule in rules {
            productions.extend(&self.rules[rule].productions);
        }
        productions
    }

    pub fn productions_of(&self, rule: RuleId) -> impl Iterator<Item = &Production> {
        self.rules[rule].productions.iter().map(|&production| &self.productions[production])
    }

    /// The written alternative that is or holds `production`.
    pub fn written(&self, production: ProductionId) -> ProductionId {
        match self.rules[self.productions[production].rule].origin {
            Origin::Written(_) => production,
            Origin::Helper(_, holder) => holder,
        }
    }

    /// The written rule that is or holds `rule`.
    pub fn owner(&self, rule: RuleId) -> RuleId {
        match self.rules[rule].origin {
            Origin::Written(_) => rule,
            Origin::Helper(_, holder) => self.productions[holder].rule,
        }
    }

    /// The same for all symbols of the same text.
    pub(crate) fn twin(&self, symbol: Symbol) -> Symbol {
        symbol.rule().map_or(symbol, |rule| Symbol::Rule(self.rules[rule].twin))
    }

    /// A symbol as the grammar spells it.
    pub fn show(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Rule(rule) => self.rules[rule].name.clone(),
            Symbol::Token(token) => match &self.tokens[token].kind {
                TokenKind::Literal(literal) if !self.is_textbook => literal.to_string(),
                _ => self.tokens[token].bare(),
            },
        }
    }

    /// A token as an attribute names it.
    pub fn quoted(&self, token: TokenId) -> String {
        self.tokens[token]
            .literal()
            .map_or_else(|| self.show(Symbol::Token(token)), ToString::to_string)
    }

    pub fn show_all(&self, symbols: &[Symbol]) -> String {
        if symbols.is_empty() {
            "ε".into()
        } else {
            symbols.iter().map(|&symbol| self.show(symbol)).collect::<Vec<_>>().join(" ")
        }
    }

    /// Those of `tokens` that are contextual.
    pub(crate) fn allowed(&self, tokens: &TokenSet) -> Allowed {
        let bits = self.contextual.iter().enumerate().filter(|(_, token)| tokens.contains(**token));
        bits.fold(0, |all, (bit, _)| all | 1 << bit)
    }

    pub(crate) fn arrow(&self) -> &'static str {
        if self.is_textbook { "→" } else { "=" }
    }

    /// `rule = symbols`
    pub fn show_production(&self, production: ProductionId) -> String {
        let Production { rule, symbols, .. } = &self.productions[production];
        format!("{} {} {}", self.rules[*rule].name, self.arrow(), self.show_all(symbols))
    }

    pub(crate) fn placeholder(&mut self, name: &str, place: Place) -> Symbol {
        let token = Token::new(TokenKind::Placeholder(name.into()), place);
        Symbol::Token(self.tokens.push(Token { value: Type::Unknown, ..token }))
    }
}

impl Token {
    fn new(kind: TokenKind, place: Place) -> Self {
        Self { kind, label: None, place, value: Type::Text, has_payload: false, level: None }
    }

    pub fn literal(&self) -> Option<&Literal> {
        match &self.kind {
            TokenKind::Literal(literal) => Some(literal),
            _ => None,
        }
    }

    /// Its text or its name, as textbooks print it.
    pub fn bare(&self) -> String {
        match &self.kind {
            TokenKind::End => "$".into(),
            TokenKind::Named(name) | TokenKind::Placeholder(name) => name.clone(),
            TokenKind::Literal(literal) => literal
                .text
                .chars()
                .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.into() })
                .collect(),
        }
    }

    /// Its spelling in a parser's errors.
    pub(crate) fn spelling(&self) -> String {
        match &self.kind {
            TokenKind::End => "end of input".into(),
            TokenKind::Literal(literal) => format!("`{}`", literal.text),
            _ => self.label.clone().unwrap_or_else(|| self.bare()),
        }
    }
}

impl Rule {
    pub fn is_written(&self) -> bool {
        matches!(self.origin, Origin::Written(_))
    }

    /// Its index in the module's rules, unless it is a helper.
    pub fn item(&self) -> Option<usize> {
        match self.origin {
            Origin::Written(index) => Some(index),
            Origin::Helper(..) => None,
        }
    }

    pub fn helper(&self) -> Option<Helper> {
        match self.origin {
            Origin::Written(_) => None,
            Origin::Helper(helper, _) => Some(helper),
        }
    }

    /// Whether a value is built for it.
    pub(crate) fn has_value(&self) -> bool {
        self.is_used && self.value != Type::UNIT
    }
}

impl Production {
    /// Gives it other symbols, and takes away all that speaks of its own.
    pub(crate) fn stub(&mut self, symbols: Vec<Symbol>) {
        (self.symbols, self.build) = (symbols, Build::Items(Vec::new()));
        (self.operator, self.prec, self.preference) = (None, Prec::OfLastToken, None);
    }

    pub fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.symbols.iter().filter_map(|symbol| symbol.rule())
    }

    pub(crate) fn node(&self) -> Option<&Construction> {
        match &self.build {
            Build::Node(node) => Some(node),
            _ => None,
        }
    }

    pub(crate) fn action(&self) -> Option<&Action> {
        match &self.build {
            Build::Action(action, _) => Some(action),
            _ => None,
        }
    }
}
