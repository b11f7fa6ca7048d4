//! The grammar as it was typed: from a macro's tokens, or from textbook notation.

mod alternative;
mod ast;
mod attribute;
mod block;
#[cfg(feature = "bnf")]
pub(crate) mod bnf;
mod conditions;
mod cursor;
mod expr;
mod foreign;
mod header;
mod indentation;
mod item;
mod levels;
mod literal;
mod reader;
mod resync;
mod rule;
pub mod rust;
mod source;

use crate::collections::{IndexMap, IndexSet};
use crate::diagnostic::Place;
pub use ast::AstOptions;
pub(crate) use ast::{Declaration, type_name};
pub use block::parse;
use header::Generics;
pub use header::{Parameter, ParameterKind};
use indentation::Indentation;
pub use levels::{Associativity, LevelRow};
use proc_macro2::{Group, Ident, Span, TokenStream};
pub use source::{Macro, Path, Question, Reading, Source};
use std::fmt;

/// For an error at what other notations have.
pub const USE_IMPORT: &str = "a grammar from yacc, lalrpop or a manual's EBNF needs no retyping: `ll1 import FILE` converts it";

/// How deep groups, suffixes and arguments may nest. Later stages recurse over them.
const MAX_NESTING: usize = 48;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct Module {
    pub name: Name,
    pub visibility: TokenStream,
    pub generics: Generics,
    /// Doc comments, as attributes and as text.
    pub doc_attributes: TokenStream,
    pub docs: String,
    /// Rust's other attributes, and the `cfg` ones among them.
    pub attributes: TokenStream,
    pub conditions: TokenStream,
    /// The path of the crate that generated code calls.
    pub runtime: Option<TokenStream>,
    /// It is from a `.bnf` file.
    pub is_textbook: bool,
    pub is_lr1: bool,
    /// The table of `#[precedence(…)]`, loosest first.
    pub levels: Vec<LevelRow>,
    pub contextual: Vec<Expr>,
    pub indentation: Option<Indentation>,
    pub max_depth: u32,
    pub ast: AstOptions,
    pub state: Option<(Ident, TokenStream)>,
    pub lexer: Option<Lexer>,
    /// The names of the scanner modes, `main` first.
    pub modes: Vec<Name>,
    pub tokens: Vec<TokenItem>,
    pub fragments: Vec<Fragment>,
    pub rules: Vec<Rule>,
    /// The `rules!` blocks that it has taken in.
    pub blocks: Vec<Used>,
    /// For each name that one of them defines, its index.
    pub shared: IndexMap<String, usize>,
    /// The definitions and literals that `cfg` has switched off. Attributes may still list them.
    pub switched_off: IndexSet<String>,
    /// The patterns that use fragments, as they were typed.
    pub fragment_users: Vec<proc_macro2::Literal>,
}

/// A `use`.
#[derive(Clone, Debug)]
pub struct Used {
    pub(crate) path: Path,
    /// The block that has it, unless that is the outermost.
    pub(crate) user: Option<usize>,
}

impl Module {
    fn new(name: Name) -> Self {
        Self {
            modes: vec![Name { text: "main".into(), place: name.place }],
            name,
            visibility: TokenStream::new(),
            doc_attributes: TokenStream::new(),
            attributes: TokenStream::new(),
            conditions: TokenStream::new(),
            docs: String::new(),
            runtime: None,
            is_textbook: false,
            is_lr1: false,
            levels: Vec::new(),
            contextual: Vec::new(),
            indentation: None,
            max_depth: 256,
            ast: AstOptions::default(),
            state: None,
            lexer: None,
            tokens: Vec::new(),
            fragments: Vec::new(),
            rules: Vec::new(),
            generics: Generics::default(),
            blocks: Vec::new(),
            shared: IndexMap::default(),
            switched_off: IndexSet::default(),
            fragment_users: Vec::new(),
        }
    }

    /// Whether the caller brings the tokens, so that there is no text.
    pub fn takes_tokens(&self) -> bool {
        self.lexer.as_ref().is_some_and(|lexer| lexer.function.is_none())
    }

    /// Each piece of the user's Rust.
    pub(crate) fn user_code(&self) -> Vec<TokenStream> {
        let mut code = Vec::new();
        for rule in &self.rules {
            code.extend(rule.value_type.clone());
            for Alternative { action, items, .. } in &rule.alternatives {
                code.extend(action.as_ref().map(|action| action.body.stream()));
                code.extend(items.iter().filter_map(
                    |item| match &item.binding.as_ref()?.pattern {
                        Pattern::Tuple(tuple) => Some(tuple.stream()),
                        Pattern::Name { .. } => None,
                    },
                ));
            }
        }
        for item in &self.tokens {
            match &item.definition {
                Definition::Pattern { with, .. } => code.extend(with.clone()),
                Definition::Variant { pattern, payload } => {
                    code.push(pattern.clone());
                    code.extend(payload.clone());
                }
                Definition::Listed | Definition::Layout => {}
            }
        }
        if let Some(lexer) = &self.lexer {
            code.push(lexer.token_type.clone());
            code.extend(lexer.function.clone());
        }
        code.extend(self.state.as_ref().map(|(_, written)| written.clone()));
        code.extend(self.generics.parameters.iter().map(|it| it.declaration.clone()));
        code.extend(self.generics.predicates.iter().cloned());
        code.extend(self.ast.derives.iter().flatten().cloned());
        code
    }
}

/// `lexer Type = function { … }`
#[derive(Clone, Debug)]
pub struct Lexer {
    pub(crate) token_type: TokenStream,
    /// Without one, the caller brings the tokens.
    pub function: Option<TokenStream>,
    pub(crate) place: Place,
}

/// `fragment NAME = "…";`
#[derive(Clone, Debug)]
pub struct Fragment {
    pub name: Name,
    pub regex: Literal,
    pub(crate) docs: String,
    pub(crate) place: Place,
}

/// A line about a token or skipped text, at the top level or in a `mode` or `lexer` block.
#[derive(Clone, Debug)]
pub struct TokenItem {
    pub subject: Subject,
    pub definition: Definition,
    pub mode: usize,
    pub(crate) switch: Option<Switch>,
    pub label: Option<String>,
    pub docs: String,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub enum Subject {
    Skip(Option<Name>),
    Named(Name),
    Literal(Literal),
}

#[derive(Clone, Debug)]
pub enum Definition {
    Pattern {
        regex: Literal,
        place: Place,
        with: Option<TokenStream>,
    },
    /// A Rust pattern for an outside lexer's token, and the type of its `_`.
    Variant {
        pattern: TokenStream,
        payload: Option<TokenStream>,
    },
    /// The line only lists the token in a mode.
    Listed,
    /// It is one of the three of `#[indentation]`.
    Layout,
}

#[derive(Clone, Debug)]
pub(crate) enum Switch {
    Push(Name),
    Pop,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    pub text: String,
    pub ignores_case: bool,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: Name,
    pub is_entry: bool,
    pub parameters: Vec<Name>,
    pub(crate) value_type: Option<TokenStream>,
    pub(crate) declaration: Option<Declaration>,
    /// Doc comments, as attributes and as text.
    pub(crate) attributes: TokenStream,
    pub docs: String,
    pub label: Option<String>,
    pub greedy: Vec<Expr>,
    pub synch: Vec<Expr>,
    pub is_inline: bool,
    /// It has no node in the lossless tree.
    pub is_hidden: bool,
    pub alternatives: Vec<Alternative>,
}

impl Rule {
    fn new(name: Name) -> Self {
        Self {
            name,
            is_entry: false,
            parameters: Vec::new(),
            value_type: None,
            declaration: None,
            attributes: TokenStream::new(),
            docs: String::new(),
            label: None,
            greedy: Vec::new(),
            synch: Vec::new(),
            is_inline: false,
            is_hidden: false,
            alternatives: Vec::new(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub operator: Option<Operator>,
    /// What `#[prec(…)]` names.
    pub prec: Option<Expr>,
    pub preference: Option<Preference<Expr>>,
    pub items: Vec<Item>,
    pub(crate) action: Option<Action>,
    /// What `=> Name` names.
    pub(crate) variant: Option<Name>,
    pub(crate) docs: TokenStream,
    /// It is the word `error`, and has no items.
    pub is_error: bool,
    pub place: Place,
}

impl Alternative {
    fn new(place: Place) -> Self {
        Self {
            operator: None,
            prec: None,
            preference: None,
            items: Vec::new(),
            action: None,
            variant: None,
            docs: TokenStream::new(),
            is_error: false,
            place,
        }
    }
}

/// `#[prefer]`: how much of its alternative the text ahead must match.
#[derive(Clone, Copy, Debug)]
pub enum Preference<Token> {
    Whole,
    UpTo(Token),
}

impl<Token> Preference<Token> {
    pub fn map<Other>(&self, convert: impl FnOnce(&Token) -> Other) -> Preference<Other> {
        match self {
            Self::Whole => Preference::Whole,
            Self::UpTo(token) => Preference::UpTo(convert(token)),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Operator {
    pub fixity: Fixity,
    pub level: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fixity {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

impl Fixity {
    const ALL: [Self; 5] = [Self::Left, Self::Right, Self::Nonassoc, Self::Prefix, Self::Postfix];

    pub fn name(self) -> &'static str {
        ["left", "right", "nonassoc", "prefix", "postfix"][self as usize]
    }

    pub fn is_binary(self) -> bool {
        !matches!(self, Self::Prefix | Self::Postfix)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Action {
    pub body: Group,
    /// The names in `|span, next|`.
    pub span: Option<Ident>,
    pub next: Option<Ident>,
    pub may_refuse: bool,
}

impl Action {
    /// The names between its bars.
    pub fn places(&self) -> impl Iterator<Item = &Ident> {
        self.span.iter().chain(&self.next).filter(|&name| name != "_")
    }
}

#[derive(Clone, Debug)]
pub struct Item {
    pub(crate) binding: Option<Binding>,
    /// It is bound to `_`.
    pub(crate) is_ignored: bool,
    pub expr: Expr,
}

#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub pattern: Pattern,
    pub is_spanned: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Pattern {
    Name { name: Ident, mutable: Option<Span> },
    Tuple(Group),
}

impl Binding {
    pub fn name(&self) -> Option<&Ident> {
        match &self.pattern {
            Pattern::Name { name, .. } => Some(name),
            Pattern::Tuple(_) => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Literal),
    Name(String, Vec<Expr>),
    Group(Vec<Vec<Expr>>),
    Optional(Box<Expr>),
    Repeat { item: Box<Expr>, separator: Option<Box<Expr>>, may_be_empty: bool },
}

impl Expr {
    /// It and all inside it.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let expr = pending.pop()?;
            match &expr.kind {
                ExprKind::Literal(_) => {}
                ExprKind::Name(_, arguments) => pending.extend(arguments),
                ExprKind::Group(alternatives) => pending.extend(alternatives.iter().flatten()),
                ExprKind::Optional(item) => pending.push(item),
                ExprKind::Repeat { item, separator, .. } => {
                    pending.extend(separator.as_deref().into_iter().chain([&**item]));
                }
            }
            Some(expr)
        })
    }

    /// The name that it is, or the literal in quotes.
    pub fn word(&self) -> Option<String> {
        match &self.kind {
            ExprKind::Literal(literal) => Some(format!("{:?}", literal.text)),
            ExprKind::Name(name, _) => Some(name.clone()),
            _ => None,
        }
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}{}", self.text, if self.ignores_case { "i" } else { "" })
    }
}

/// An identifier for any name: a keyword becomes raw, or gains a `_` where it cannot be raw.
pub fn identifier(name: &str, span: Span) -> Ident {
    match name {
        "_" | "self" | "Self" | "super" | "crate" => Ident::new(&format!("{name}_"), span),
        "abstract" | "as" | "async" | "await" | "become" | "box" | "break" | "const"
        | "continue" | "do" | "dyn" | "else" | "enum" | "extern" | "false" | "final" | "fn"
        | "for" | "gen" | "if" | "impl" | "in" | "let" | "loop" | "macro" | "match" | "mod"
        | "move" | "mut" | "override" | "priv" | "pub" | "ref" | "return" | "static" | "struct"
        | "trait" | "true" | "try" | "type" | "typeof" | "unsafe" | "unsized" | "use"
        | "virtual" | "where" | "while" | "yield" => Ident::new_raw(name, span),
        _ => Ident::new(name, span),
    }
}
