//! Rust names for tokens, rules, types and actions.

mod alternatives;
mod generics;
mod state;

use crate::collections::{IdVec, IndexMap, JoinId, ProductionId, TokenId, TypeId};
use crate::emit::lifetimes;
use crate::grammar::{Grammar, Token, TokenKind, Type};
use crate::rewrite::Join;
use crate::syntax::{Module, identifier, rust};
pub(super) use alternatives::word;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

const PUNCTUATION: &str = "+plus -minus *star /slash %percent ^caret !bang &amp |pipe =eq <lt >gt @at .dot ,comma ;semicolon :colon #hash $dollar ?question ~tilde (l_paren )r_paren [l_bracket ]r_bracket {l_brace }r_brace \"quote 'tick `backtick \\backslash \nnewline \ttab \rreturn _underscore";

/// Hands out each name once.
#[derive(Clone, Default)]
pub(super) struct Namer(IndexMap<String, usize>);

impl Namer {
    pub fn avoiding<S: Into<String>>(names: impl IntoIterator<Item = S>) -> Self {
        Self(names.into_iter().map(|name| (name.into(), 1)).collect())
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub fn fresh(&mut self, base: &str) -> Ident {
        let mut name = base.to_owned();
        while self.has(&name) {
            let count = self.0.entry(base.into()).or_default();
            *count += 1;
            name = format!("{base}{count}");
        }
        self.0.insert(name.clone(), 1);
        identifier(&name, Span::call_site())
    }
}

/// Any text as lower-case ASCII words with `_` between them.
pub(super) fn snake(text: &str) -> String {
    let mut words = vec![String::new()];
    let is_name = text.contains(|c: char| c.is_ascii_alphanumeric());
    let mut previous = ' ';
    for c in text.chars().take(40) {
        if c.is_ascii_uppercase() && previous.is_ascii_lowercase() {
            words.push(String::new());
        }
        match words.last_mut() {
            Some(word) if c.is_ascii_alphanumeric() => word.push(c.to_ascii_lowercase()),
            _ if is_name && "_ <>,\"".contains(c) => words.push(String::new()),
            _ => {
                let name = PUNCTUATION.split(' ').find_map(|entry| entry.strip_prefix(c));
                let name = name.map_or_else(|| format!("u{:x}", u32::from(c)), String::from);
                words.extend([name, String::new()]);
            }
        }
        previous = c;
    }
    words.retain(|word| !word.is_empty());
    let name = words.join("_");
    if name.starts_with(|c: char| c.is_ascii_alphabetic())
        && !["self", "super", "crate"].contains(&&*name)
    {
        name
    } else {
        format!("n_{name}")
    }
}

/// The name of a `tree::Kind`. Letters beyond ASCII stay, where [`camel`] spells their numbers.
fn kind_name(text: &str) -> String {
    let is_letter = |c: char| !c.is_ascii() && unicode_ident::is_xid_continue(c);
    if !text.contains(is_letter) {
        return camel(text);
    }
    let (mut name, mut previous) = (String::new(), ' ');
    for c in text.chars().take(40) {
        let is_in_word = |c: char| c.is_ascii_alphanumeric() || is_letter(c);
        if !is_in_word(c) {
            let word = (!"_ <>,\"".contains(c)).then(|| camel(&c.to_string()));
            name.extend(word);
        } else if !is_in_word(previous) || c.is_uppercase() && previous.is_lowercase() {
            name.extend(c.to_uppercase());
        } else {
            name.extend(c.to_lowercase());
        }
        previous = c;
    }
    if !name.starts_with(unicode_ident::is_xid_start) {
        name.insert(0, 'N');
    }
    // rustc composes accents, which can make two names one.
    Ident::new(&name, Span::call_site()).to_string()
}

/// The variants of `tree::Kind` for the module's rules, the tokens and the named skips.
pub(super) struct Kinds {
    pub rules: Vec<Ident>,
    pub tokens: IdVec<TokenId, Ident>,
    pub skips: Vec<Ident>,
}

impl Kinds {
    fn new(module: &Module, grammar: &Grammar, spell: fn(&str) -> String) -> Self {
        let mut namer = Namer::avoiding(["Skipped", "Error", "Self"]);
        let mut kind = |name: String, suffix: &str| {
            namer.fresh(&if namer.has(&name) { name + suffix } else { name })
        };
        let rules = module.rules.iter().map(|rule| kind(spell(&rule.name.text), "Rule")).collect();
        let tokens = grammar.tokens.map(|token| match token.kind {
            TokenKind::End => identifier("Error", Span::call_site()),
            _ => kind(spell(&text_of(token)), "Token"),
        });
        let skips = grammar.skips.iter().map(|name| kind(spell(name), "Skip")).collect();
        Self { rules, tokens, skips }
    }

    /// The same kinds spelled in ASCII, which programs may use too.
    pub fn in_ascii(module: &Module, grammar: &Grammar) -> Self {
        Self::new(module, grammar, camel)
    }

    pub fn all(&self) -> impl Iterator<Item = &Ident> {
        self.rules.iter().chain(self.tokens.iter())
    }
}

fn text_of(token: &Token) -> String {
    token.literal().map_or_else(|| token.bare(), |literal| literal.text.clone())
}

pub(super) fn camel(text: &str) -> String {
    snake(text)
        .split('_')
        .filter(|word| !word.is_empty())
        .map(|word| word[..1].to_uppercase() + &word[1..])
        .collect()
}

/// The name by which users call a module or an entry rule.
pub(super) fn public(grammar: &Grammar, name: &str, span: Span) -> Ident {
    if grammar.is_textbook { identifier(&snake(name), span) } else { identifier(name, span) }
}

pub(super) struct Names<'n> {
    pub module: &'n Module,
    pub grammar: &'n Grammar,
    pub tokens: IdVec<TokenId, Ident>,
    pub kinds: Kinds,
    pub actions: IdVec<ProductionId, Option<Ident>>,
    /// The alias of each type beside the user's Rust, and its name in the parser.
    pub types: IdVec<TypeId, Ident>,
    pub short_types: IdVec<TypeId, Ident>,
    entries: Vec<String>,
    /// The enum of each join, and its variants.
    pub joins: IndexMap<JoinId, (Ident, Vec<Ident>)>,
    /// For each type of value that an outside lexer's tokens have: the function that takes it out, and its variant.
    pub payloads: IndexMap<Type, Ident>,
    state: Option<TokenStream>,
    /// The state's own lifetime, if it has one.
    state_borrow: Option<TokenStream>,
}

impl<'n> Names<'n> {
    pub fn new(module: &'n Module, grammar: &'n Grammar) -> Self {
        let mut namer = Namer::avoiding([
            "END",
            "SKIPPED",
            "UNKNOWN",
            "NO_MATCH",
            "AUTOMATON",
            "TABLES",
            "KINDS",
            "NONE",
            "KEYWORDS",
        ]);
        let constant = |name: String, namer: &mut Namer| {
            namer.fresh(&if namer.has(&name) { name + "_TOKEN" } else { name })
        };
        let tokens = grammar.tokens.map(|token| {
            if matches!(token.kind, TokenKind::End) {
                identifier("END", Span::call_site())
            } else {
                constant(snake(&text_of(token)).to_uppercase(), &mut namer)
            }
        });

        let mut namer = Namer::avoiding(["State", "Payload", "Actions", "Generics"]);
        let short_types = grammar.types.map(|written| {
            let text = written.tokens.to_string().replace("'i", "");
            namer.fresh(&camel(&text.replace(|c: char| !c.is_alphanumeric(), " ")))
        });
        // Beside the user's code, two leading underscores keep a name out of its way.
        let types = short_types.map(|name| format_ident!("__{name}"));
        let mut namer = Namer::default();
        let entries =
            grammar.entries.iter().map(|&entry| namer.fresh(&snake(&grammar.rules[entry].name)));
        let entries = entries.map(|name| name.to_string().replace("r#", "")).collect();
        let (state, state_borrow) = lifetimes::of_state(module).unzip();
        let mut payloads = IndexMap::default();
        for (token, name) in grammar.tokens.iter().zip(tokens.iter()) {
            if token.has_payload && token.value != Type::UNIT {
                let name = name.to_string().to_lowercase();
                payloads
                    .entry(token.value.clone())
                    .or_insert_with(|| format_ident!("__payload_{name}"));
            }
        }
        Self {
            module,
            grammar,
            tokens,
            kinds: Kinds::new(module, grammar, kind_name),
            actions: alternatives::action_names(grammar),
            types,
            short_types,
            entries,
            joins: IndexMap::default(),
            payloads,
            state,
            state_borrow: state_borrow.flatten(),
        }
    }

    /// Names a join after the rules that it may end, as `ExprOrPattern`.
    pub fn add_joins<'j>(&mut self, joins: impl Iterator<Item = (JoinId, &'j Join)>) {
        /// A longer name has only the first rule, since it stands in every arm of every caller.
        const LONGEST: usize = 32;
        let mut enums = Namer::avoiding(["G"]);
        for (id, join) in joins {
            let rules =
                join.answers.iter().map(|answer| camel(&self.grammar.rules[answer.rule].name));
            let mut namer = Namer::avoiding(["Self"]);
            let variants: Vec<_> = rules.map(|rule| namer.fresh(&rule)).collect();
            let all = variants.iter().map(Ident::to_string).collect::<Vec<_>>().join("Or");
            let name = if all.len() > LONGEST { format!("{}OrOther", variants[0]) } else { all };
            self.joins.entry(id).or_insert_with(|| (enums.fresh(&name), variants));
        }
    }

    /// The function in `__parser::entry` behind an API function.
    pub fn entry_function(&self, service: &str, entry: usize) -> Ident {
        format_ident!("{service}_{}", self.entries[entry])
    }

    /// The function that takes the payload out of a token of an outside lexer, and that payload's variant.
    pub fn payload(&self, token: TokenId) -> Option<&Ident> {
        self.payloads.get(&self.grammar.tokens[token].value)
    }

    pub fn payload_type(&self, scope: Scope) -> TokenStream {
        let types = self.payloads.keys().map(|value| self.type_in(value, scope));
        let name = if scope == Scope::Parser { quote!(types::Payload) } else { quote!(__Payload) };
        quote!(#name<#(#types),*>)
    }

    /// The constant for the `with` function of a pattern.
    pub fn extension(&self, pattern: usize) -> Ident {
        let token = self.grammar.patterns[pattern].token;
        format_ident!(
            "__WITH_{}_{pattern}",
            token.map_or("SKIP".into(), |it| self.tokens[it].to_string())
        )
    }

    pub fn is_generic(&self) -> bool {
        !self.module.generics.parameters.is_empty()
    }

    /// Whether a written type needs no alias.
    pub fn is_primitive(&self, id: TypeId) -> bool {
        rust::PRIMITIVES.contains(&&*self.grammar.types[id].tokens.to_string())
    }

    /// Whether `value` is a written type that names one of the header's generics.
    pub fn has_generics(&self, value: &Type) -> bool {
        match value {
            Type::Text | Type::Unknown => false,
            Type::ArenaVec(_) => true,
            Type::Written(id) => {
                let written = &self.grammar.types[*id];
                self.module.generics.occur_in(&written.tokens)
                    || written.arguments.iter().any(|(_, argument)| self.has_generics(argument))
            }
            Type::Spanned(inner) | Type::Option(inner) | Type::Vec(inner) => {
                self.has_generics(inner)
            }
            Type::Tuple(all) | Type::Answer(_, all) => all.iter().any(|it| self.has_generics(it)),
        }
    }

    /// `value` as a Rust type.
    pub fn type_in(&self, value: &Type, scope: Scope) -> TokenStream {
        let runtime = || match scope {
            Scope::Actions | Scope::Trait => Some(quote!(__rt::)),
            Scope::Api => None,
            Scope::Parser => Some(quote!(rt::)),
        };
        let actions = || match scope {
            Scope::Actions | Scope::Trait => None,
            Scope::Api => Some(quote!(__actions::)),
            Scope::Parser => Some(quote!(types::)),
        };
        let inner = |value: &Type| self.type_in(value, scope);
        let wrapped = |name: TokenStream, value: &Type| {
            let (runtime, value) = (runtime(), inner(value));
            quote!(#runtime #name<#value>)
        };
        match value {
            Type::Text => {
                let runtime = runtime();
                quote!(&'i #runtime str)
            }
            Type::Unknown => quote!(_),
            Type::Written(id) => {
                let (alias, written) = (&self.types[*id], &self.grammar.types[*id]);
                let arguments = written.arguments.iter().map(|(_, value)| inner(value));
                match (self.has_generics(value), scope) {
                    (true, Scope::Parser) => quote!(G::#alias),
                    (true, Scope::Trait) => quote!(Self::#alias),
                    (true, _) => {
                        let (actions, passed) = (actions(), self.passed(None));
                        quote!(#actions #alias<#passed #(, #arguments)*>)
                    }
                    _ if self.is_primitive(*id) => written.tokens.clone(),
                    _ => {
                        let name =
                            if scope == Scope::Parser { &self.short_types[*id] } else { alias };
                        let actions = actions();
                        quote!(#actions #name<'i #(, #arguments)*>)
                    }
                }
            }
            Type::Spanned(value) => wrapped(quote!(Spanned), value),
            Type::Option(value) => wrapped(quote!(Option), value),
            Type::Vec(value) => wrapped(quote!(Vec), value),
            Type::ArenaVec(value) => {
                let owner = if scope == Scope::Parser { quote!(G) } else { quote!(Self) };
                let (runtime, value) = (runtime(), inner(value));
                quote!(#runtime ArenaVec<#value, #owner::__Arena>)
            }
            Type::Answer(join, values) => {
                let (name, values) = (&self.joins[join].0, values.iter().map(inner));
                quote!(#name<#(#values),*>)
            }
            Type::Tuple(values) => {
                let values = values.iter().map(inner);
                quote!((#(#values),*))
            }
        }
    }

    pub fn type_in_actions(&self, value: &Type) -> TokenStream {
        self.type_in(value, Scope::Actions)
    }

    pub fn type_in_parser(&self, value: &Type) -> TokenStream {
        self.type_in(value, Scope::Parser)
    }
}

/// Where generated code stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    /// Beside the user's Rust.
    Actions,
    /// In the trait of a grammar with generics.
    Trait,
    Api,
    Parser,
}
