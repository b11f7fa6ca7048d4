//! The syntax of `.lalrpop` files. Types and patterns are kept as their places.

use super::code::{rest_of_code, rest_of_comment, rest_of_raw_string};
use ll1::{Span, Spanned};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Terminal {
    Literal(String),
    Regex(String),
    /// A rule, a parameter or a token.
    Name(String),
}

#[derive(Clone, PartialEq)]
pub struct Symbol {
    pub kind: Kind,
    pub choice: Choice,
    pub span: Span,
}

#[derive(Clone, PartialEq)]
pub enum Kind {
    Atom(Terminal),
    Macro(String, Vec<Symbol>),
    Group(Vec<Symbol>),
    Suffixed(Box<Symbol>, char),
    /// `@L`
    Start,
    /// `@R`
    End,
    Error,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Choice {
    None,
    /// `<symbol>`
    Chosen,
    /// `<pattern:symbol>`
    Named(String),
}

#[derive(Clone)]
pub struct Attribute<'i> {
    pub name: &'i str,
    /// The first string in it.
    pub value: Option<String>,
    /// All after its name.
    pub arguments: String,
    pub span: Span,
}

#[derive(Clone)]
pub struct Condition<'i> {
    pub parameter: &'i str,
    pub operator: &'i str,
    pub text: String,
}

#[derive(Clone)]
pub struct Alternative<'i> {
    pub attributes: Vec<Attribute<'i>>,
    pub symbols: Vec<Symbol>,
    pub condition: Option<Condition<'i>>,
    /// From its `=>` on.
    pub action: Option<&'i str>,
    pub operator: Option<ll1_compiler::syntax::Operator>,
    pub span: Span,
}

#[derive(Clone)]
pub struct Rule<'i> {
    pub attributes: Vec<Attribute<'i>>,
    pub is_public: bool,
    pub name: String,
    pub span: Span,
    pub parameters: Vec<String>,
    pub value_type: Option<Span>,
    pub alternatives: Vec<Alternative<'i>>,
}

pub struct Header<'i> {
    pub generics: Vec<&'i str>,
    pub parameters: Vec<(&'i str, Span)>,
    /// All after `where`.
    pub bounds: Option<Span>,
    pub span: Span,
}

/// A line of a `match` or an `enum`, without its terminal if it is `_`.
pub struct Mapping<'i> {
    pub attributes: Vec<Attribute<'i>>,
    pub from: Option<Terminal>,
    /// From its `=>` on.
    pub to: Option<&'i str>,
    pub span: Span,
}

pub enum Item<'i> {
    Use(Spanned<&'i str>),
    /// `#![…]`, without the last bracket.
    Attribute(&'i str),
    Header(Header<'i>),
    /// Its blocks, the one that wins a tie first.
    Match(Vec<Vec<Mapping<'i>>>),
    /// `type Location = …;`
    Type(&'i str, Span),
    Enum(Span, Vec<Mapping<'i>>),
    Rule(Rule<'i>),
}

ll1::grammar! {
    #[max_depth(40)]
    pub mod lalrpop;

    skip r"\s+";
    skip r"//[^\n]*";
    skip r"/\*" with rest_of_comment;
    #[label("`use`")]
    token USE = r"use\s" with rest_of_code;
    #[label("a name")]
    token NAME = r"(r#)?[\p{XID_Start}_]\p{XID_Continue}*|`[^`\n]*`";
    // Only the missing space tells `List<X>` from `List <X>`.
    #[label("a macro")]
    token MACRO = r"[\p{XID_Start}_]\p{XID_Continue}*<";
    #[label("a lifetime")]
    token LIFETIME = r"'[\p{XID_Start}_]\p{XID_Continue}*";
    #[label("a string")]
    token STRING = r#""([^"\\]|\\(?s:.))*""#;
    #[label("a regex")]
    token REGEX = r##"r#*""## with rest_of_raw_string;
    #[label("`=>`")]
    token CODE = "=>" with rest_of_code;
    #[label("`#![`")]
    token INNER = r"#!\[" with rest_of_code;

    pub file: Vec<Item<'i>> = before:opening* attribute* header:header items:item* => {
        before.into_iter().chain([header]).chain(items.into_iter().flatten()).collect()
    };

    opening: Item<'i> = use | text:INNER "]" => { Item::Attribute(text) };

    use: Item<'i> = code:@USE ";" => { Item::Use(code) };

    header: Item<'i> = generics:generics parameters:("(" comma<parameter> ")")? bounds:("where" bounds)? ";" => |span| {
        Item::Header(Header { generics, parameters: parameters.unwrap_or_default(), bounds, span })
    };

    generics: Vec<&'i str> = "grammar" => { Vec::new() }
                           | ("grammar<" | "grammar" "<") all:comma<(LIFETIME | NAME)> ">" => { all };

    parameter: (&'i str, Span) = NAME ":" type;

    bounds: Span = (type | ":" | ",")* => |span| { span };

    comma<X>: Vec<X> = all:X ++ "," ","? => { all } | => { Vec::new() };

    #[greedy(NAME, MACRO, LIFETIME, "mut", "<", "(", "[", "&", "::", "->", "+", "?")]
    #[label("a type")]
    type: Span = type_part+ => |span| { span };

    type_part = NAME | LIFETIME | "mut" | "&" | "::" | "->" | "+" | "?"
              | (MACRO | "<") (type | "," | "=")* ">"
              | "(" (type | ",")* ")"
              | "[" type "]";

    item: Vec<Item<'i>> = item:use => { vec![item] }
                        | "match" all:("{" comma<mapping> "}") ++ "else" => { vec![Item::Match(all)] }
                        | "extern" "{" extern_item* "}"
                        | rule:rule => { vec![Item::Rule(rule)] };

    extern_item: Item<'i> = "type" name:NAME "=" value:type ";" => { Item::Type(name, value) }
                          | "enum" name:type "{" all:comma<mapping> "}" => { Item::Enum(name, all) };

    mapping: Mapping<'i> = attributes:attribute* from:terminal to:CODE? => |span| {
        Mapping { attributes, from: Some(from).filter(|from| *from != Terminal::Name("_".into())), to, span }
    };

    attribute: Attribute<'i> = "#" "[" name:NAME (value, arguments):arguments "]" => |span| {
        Attribute { name, value, arguments, span }
    };

    arguments: (Option<String>, String) =
          "=" text:string => { (Some(text.clone()), format!(" = {text:?}")) }
        | "(" all:comma<(NAME arguments)> ")" => {
              let parts: Vec<_> = all.iter().map(|(name, (_, rest))| format!("{name}{rest}")).collect();
              (all.into_iter().find_map(|(_, (value, _))| value), format!("({})", parts.join(", ")))
          }
        | => { (None, String::new()) };

    #[label("a rule")]
    rule: Rule<'i> = attributes:attribute* visibility:visibility? head:@head value_type:(":" type)? "=" alternatives:body => {
        let Spanned { value: (name, parameters), span } = head;
        Rule { attributes, is_public: visibility.is_some(), name, span, parameters, value_type, alternatives }
    };

    visibility = "pub" ("(" (NAME | "::")+ ")")?;

    head: (String, Vec<String>) = name:name => { (name, Vec::new()) }
                                | name:MACRO all:comma<name> ">" => { (name.trim_end_matches('<').into(), all) };

    name: String = name:(NAME | "type" | "where") => { name.trim_matches('`').into() };

    body: Vec<Alternative<'i>> = only:alternative ";" => { vec![only] }
                               | "{" all:comma<alternative> "}" ";"? => { all };

    alternative: Alternative<'i> = attributes:attribute* symbols:symbol+ condition:condition? action:CODE? => |span| {
                                       Alternative { attributes, condition, ..Alternative::new(symbols, action, span) }
                                   }
                                 | attributes:attribute* condition:condition? action:CODE => |span| {
                                       Alternative { attributes, condition, ..Alternative::new(Vec::new(), Some(action), span) }
                                   };

    condition: Condition<'i> = "if" parameter:NAME operator:("==" | "!=" | "~~" | "!~") text:string => {
        Condition { parameter, operator, text }
    };

    #[label("a symbol")]
    symbol: Symbol = plain
                   | "<" symbol:plain ">" => |span| { Symbol { choice: Choice::Chosen, span, ..symbol } }
                   | "<" name:binding ":" symbol:plain ">" => |span| { Symbol { choice: Choice::Named(name), span, ..symbol } };

    binding: String = name | "mut" name:name => { format!("mut {name}") }
                    | "(" first:name "," rest:comma<binding> ")" => { format!("({first}, {})", rest.join(", ")) }
                    | "(" "mut" first:name "," rest:comma<binding> ")" => { format!("(mut {first}, {})", rest.join(", ")) };

    plain: Symbol = kind:kind suffixes:("?" | "*" | "+")* =>? |span| { suffixed(kind, &suffixes, span) };

    kind: Kind = atom:terminal                      => { Kind::Atom(atom) }
               | name:MACRO all:comma<symbol> ">"   => { Kind::Macro(name.trim_end_matches('<').into(), all) }
               | "(" all:symbol* ")"                => { Kind::Group(all) }
               | "@L"                               => { Kind::Start }
               | "@R"                               => { Kind::End }
               | "!"                                => { Kind::Error };

    pub terminal: Terminal = name:name    => { Terminal::Name(name) }
                           | text:string  => { Terminal::Literal(text) }
                           | text:REGEX   =>? { value_of(text).map(Terminal::Regex) };

    string: String = text:STRING =>? { value_of(text) };
}

fn value_of(literal: &str) -> Result<String, &'static str> {
    syn::parse_str::<syn::LitStr>(literal)
        .map(|text| text.value())
        .map_err(|_| "this is no Rust string")
}

fn suffixed(kind: Kind, suffixes: &[&str], span: Span) -> Result<Symbol, &'static str> {
    let symbol = |kind| Symbol { kind, choice: Choice::None, span };
    let suffixes =
        Some(suffixes.concat()).filter(|all| all.len() < 4).ok_or("these are too many suffixes")?;
    Ok(suffixes
        .chars()
        .fold(symbol(kind), |item, suffix| symbol(Kind::Suffixed(item.into(), suffix))))
}

impl Symbol {
    /// Calls `visit` with it and all inside it, from left to right.
    pub fn visit_mut(&mut self, visit: &mut impl FnMut(&mut Self)) {
        match &mut self.kind {
            Kind::Macro(_, inner) | Kind::Group(inner) => {
                for symbol in inner {
                    symbol.visit_mut(visit);
                }
            }
            Kind::Suffixed(item, _) => item.visit_mut(visit),
            _ => {}
        }
        visit(self);
    }

    pub fn is_named(&self, name: &str) -> bool {
        matches!(&self.kind, Kind::Atom(Terminal::Name(own)) if own == name)
    }

    pub fn is_position(&self) -> bool {
        matches!(self.kind, Kind::Start | Kind::End)
    }
}

/// The predicate of each `#[cfg]`, in its brackets.
pub fn conditions(attributes: &[Attribute<'_>]) -> Vec<String> {
    attributes.iter().filter(|it| it.name == "cfg").map(|it| it.arguments.clone()).collect()
}

impl<'i> Alternative<'i> {
    /// `=>@L` and `=>@R` become their marks.
    pub fn new(mut symbols: Vec<Symbol>, mut action: Option<&'i str>, span: Span) -> Self {
        if let Some(mark) = action.take_if(|code| code.starts_with("=>@")) {
            let kind = if mark.starts_with("=>@L") { Kind::Start } else { Kind::End };
            symbols.push(Symbol { kind, choice: Choice::Chosen, span });
        }
        Self { attributes: Vec::new(), symbols, condition: None, action, operator: None, span }
    }

    /// Whether its action may fail, and the code of that.
    pub fn code(&self) -> Option<(bool, &'i str)> {
        let code = &self.action?["=>".len()..];
        Some(code.strip_prefix('?').map_or((false, code), |code| (true, code)))
    }

    pub fn visit_mut(&mut self, mut visit: impl FnMut(&mut Symbol)) {
        self.symbols.iter_mut().for_each(|symbol| symbol.visit_mut(&mut visit));
    }
}

impl Rule<'_> {
    pub fn is_inline(&self) -> bool {
        self.attributes.iter().any(|attribute| attribute.name == "inline")
    }

    pub fn visit_mut(&mut self, mut visit: impl FnMut(&mut Symbol)) {
        self.alternatives.iter_mut().for_each(|alternative| alternative.visit_mut(&mut visit));
    }
}
