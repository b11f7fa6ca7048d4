//! The grammar's names as Rust items, for an editor.
//!
//! rust-analyzer takes a token for a definition or a reference if an item or a path bears its span. So
//! each definition becomes a static, and each use a path to it. A fragment is used inside a string, which
//! the editor looks into only if it is a format string: there, `(?&NAME)` becomes `  {NAME}`.
//!
//! To complete a name, the editor expands the grammar with a made-up one, and looks at the same offset
//! of the true expansion. So every use is first written as `names::…`, before all that could differ.
//!
//! No path leads from a `rules!` block to its user. So the block has a type, `__Outer`, to which the user
//! adds a constant for each name that the block takes from it.

use super::api::MODULES;
use crate::collections::{IndexMap, IndexSet};
use crate::syntax::{
    Definition, Expr, ExprKind, Literal, Module, Name, Path, Preference, Rule, Subject, Switch,
    Used, identifier, rust,
};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};

const MOST_HOMES: usize = 12;

/// The module beside a `rules!` block that has its names.
pub(super) fn module_name(block: &str) -> Ident {
    format_ident!("__{}_names", block.trim_start_matches("r#"))
}

/// The contents of a module directly inside one that sees the user's names.
pub(super) fn items(module: &Module) -> TokenStream {
    let (names, lent) = (names(module), lent_names(module));
    let (plain, others) = (TokenStream::new(), TokenStream::new());
    let mut index = Index { module, names: &names, lent: &lent, plain, others };
    index.add_uses();
    let Index { plain, others, .. } = index;
    let loans = lent.iter().filter_map(|&(name, block)| {
        let (homes, Named { docs, name, value }) = (outer_types(homes(module, block)), names.get(name)?);
        Some(quote!(#(impl #homes { #docs #[rustc_allow_incoherent_impl] pub const #name: #value; })*))
    });
    // A shared name is defined beside its block. Here it only serves completion.
    let statics = names.iter().map(|(&text, named)| {
        let mut named = named.clone();
        if module.shared.contains_key(text) {
            named.name.set_span(Span::call_site());
        }
        named
    });

    let modes = module.modes.iter().skip(1).map(|mode| Named::new(mode, "", None, None));
    let fragments = (module.fragments.iter())
        .map(|it| Named::new(&it.name, &it.docs, Some(quote!(&str)), Some(&it.regex)));
    let patterns = module.fragment_users.iter().filter_map(as_format_string);
    quote! {
        use super::*;
        fn __uses() { #plain names::__end; #others }
        pub mod names { use super::super::*; #(#statics)* }
        #[rustc_has_incoherent_inherent_impls] pub struct __Outer<const HOME: usize>;
        #(#loans)*

        pub mod modes { #(#modes)* }
        pub mod fragments { #(#fragments)* fn __uses() { #(::core::format_args!(#patterns);)* } }
    }
}

fn own(name: &Name) -> Ident {
    identifier(&name.text, name.place.spans().0)
}

/// A definition. As tokens, it is a static.
#[derive(Clone)]
struct Named {
    name: Ident,
    docs: TokenStream,
    value: TokenStream,
}

impl Named {
    fn new(name: &Name, docs: &str, value: Option<TokenStream>, pattern: Option<&Literal>) -> Self {
        let line = |it: &Literal| it.text.replace(['\n', '\r'], " ").replace("```", "`` `");
        let pattern = pattern.into_iter().flat_map(|it| ["```text".into(), line(it), "```".into()]);
        let lines = docs.lines().map(|line| format!(" {line}")).chain(pattern);
        Self {
            name: own(name),
            docs: quote!(#(#[doc = #lines])*),
            value: value.unwrap_or(quote!(())),
        }
    }
}

impl ToTokens for Named {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Self { name, docs, value } = self;
        tokens.extend(quote!(#docs pub static #name: #value;));
    }
}

/// The tokens and rules, and the names that only stand for a level.
fn names(module: &Module) -> IndexMap<&str, Named> {
    let tokens = module.tokens.iter().filter_map(|item| {
        let (Subject::Named(name) | Subject::Skip(Some(name))) = &item.subject else { return None };
        let (payload, pattern) = match &item.definition {
            Definition::Pattern { regex, .. } => (None, Some(regex)),
            Definition::Variant { payload, .. } => (payload.clone(), None),
            Definition::Layout => (Some(quote!(())), None),
            Definition::Listed => return None,
        };
        Some((&*name.text, Named::new(name, &item.docs, payload.or(Some(quote!(&str))), pattern)))
    });
    let rules = (module.rules.iter())
        .map(|it| (&*it.name.text, Named::new(&it.name, &it.docs, value_type(it), None)));
    let mut names: IndexMap<_, _> = tokens.chain(rules).collect();
    for (text, span) in names_in_levels(module) {
        let name = Name { text: text.into(), place: span.into() };
        names.entry(text).or_insert_with(|| Named::new(&name, "", None, None));
    }
    names
}

fn value_type(rule: &Rule) -> Option<TokenStream> {
    let declared = rule.declaration.as_ref().map(|it| it.name_in(&rule.name.text).text);
    let declared = declared.map(|name| identifier(&name, Span::call_site()).into_token_stream());
    declared.or_else(|| rule.value_type.clone())
}

fn names_in_levels(module: &Module) -> impl Iterator<Item = (&str, Span)> {
    module.levels.iter().flat_map(|row| &row.members).flat_map(names_in)
}

/// Each name that a block uses and does not see, with that block.
fn lent_names(module: &Module) -> IndexSet<(&str, usize)> {
    let sees = |block: usize, name: &str| {
        let home = module.shared.get(name).copied();
        std::iter::successors(home, |&it| module.blocks[it].user).any(|it| it == block)
    };
    let mut lent = IndexSet::default();
    for rule in &module.rules {
        let Some(&block) = module.shared.get(&rule.name.text) else { continue };
        let names = uses(rule).into_iter().map(|(name, _)| name);
        lent.extend(names.filter(|name| !sees(block, name)).map(|name| (name, block)));
    }
    lent
}

fn uses(rule: &Rule) -> Vec<(&str, Span)> {
    let mut exprs: Vec<_> = rule.greedy.iter().chain(&rule.synch).collect();
    for alternative in &rule.alternatives {
        if let Some(Preference::UpTo(token)) = &alternative.preference {
            exprs.push(token);
        }
        exprs.extend(&alternative.prec);
        exprs.extend(alternative.items.iter().map(|item| &item.expr));
    }
    let mut names = Vec::new();
    for expr in exprs {
        names.extend(names_in(expr));
    }
    names
}

fn names_in(expr: &Expr) -> impl Iterator<Item = (&str, Span)> {
    expr.parts().filter_map(|part| match &part.kind {
        ExprKind::Name(name, _) => Some((&**name, part.place.spans().0)),
        _ => None,
    })
}

struct Index<'m> {
    module: &'m Module,
    names: &'m IndexMap<&'m str, Named>,
    lent: &'m IndexSet<(&'m str, usize)>,
    plain: TokenStream,
    others: TokenStream,
}

impl Index<'_> {
    fn add_uses(&mut self) {
        let module = self.module;
        let brackets = module.indentation.iter().flat_map(|it| it.pairs.iter().flatten());
        let listed = module.contextual.iter().chain(brackets).flat_map(names_in);
        for (name, span) in listed.chain(names_in_levels(module)) {
            self.add_name(name, span, &[]);
        }
        for item in &module.tokens {
            if let (Subject::Named(name), Definition::Listed) = (&item.subject, &item.definition) {
                self.add_name(&name.text, name.place.spans().0, &[]);
            }
            if let Some(Switch::Push(mode)) = &item.switch {
                let mode = own(mode);
                self.others.extend(quote!(modes::#mode;));
            }
        }
        module.rules.iter().for_each(|rule| self.add_rule(rule));
    }

    fn add_rule(&mut self, rule: &Rule) {
        let outer = std::mem::take(&mut self.others);
        for (name, span) in uses(rule) {
            self.add_name(name, span, &rule.parameters);
        }
        let is_parameter =
            |it: &TokenTree| rule.parameters.iter().any(|name| rust::is_word(Some(it), &name.text));
        let written = rust::all_tokens(rule.value_type.clone().unwrap_or_default());
        let in_type = written.into_iter().filter(is_parameter);
        let parameters = rule.parameters.iter().map(|it| Named::new(it, "", Some(quote!(_)), None));
        let inner = std::mem::replace(&mut self.others, outer);
        self.others.extend(quote!({ #(#parameters)* #(#in_type;)* #inner }));
    }

    fn add_name(&mut self, text: &str, span: Span, parameters: &[Name]) {
        let (module, mut name) = (self.module, identifier(text, span));
        let is_entry = module.rules.iter().any(|rule| rule.is_entry && rule.name.text == text);
        if parameters.iter().any(|parameter| parameter.text == text) {
            self.others.extend(quote!(#name;));
            name.set_span(Span::call_site());
            return self.plain.extend(quote!(names::#name;));
        }
        for &(_, block) in self.lent.iter().filter(|it| it.0 == text) {
            let types = outer_types(homes(module, block));
            self.others.extend(quote!(#(#types::#name;)*));
        }
        if !self.names.contains_key(text) {
            let types = outer_types(vec![TokenStream::new(); MOST_HOMES]);
            self.others.extend(quote!(#(#types::#name;)*));
        } else if let Some(&block) = module.shared.get(text) {
            let homes = homes(module, block);
            self.others.extend(quote!(#(#homes names::#name;)*));
            name.set_span(Span::call_site());
        } else if is_entry {
            // Renaming must reach the callers of its functions.
            let modules = MODULES.map(|module| format_ident!("{module}"));
            self.others.extend(quote!(__api::#name; #(__api::#modules::#name;)*));
        }
        self.plain.extend(quote!(names::#name;));
    }
}

/// The paths that may lead to the module beside a block. The name in a `use` may be an import, and a
/// module may have that name too. Those that lead nowhere do no harm.
fn homes(module: &Module, block: usize) -> Vec<TokenStream> {
    let Used { path: Path { qualifier, name, .. }, user } = &module.blocks[block];

    let (names, name) = (
        module_name(&name.to_string()),
        identifier(name.to_string().trim_start_matches("r#"), Span::call_site()),
    );
    let head = |word: &Ident| match &*word.to_string() {
        "self" => Some(quote!(super::super)),
        "super" => Some(quote!(super::super::super)),
        _ => None,
    };
    let is_absolute =
        rust::is_punct(qualifier.clone().into_iter().next().as_ref(), ':')
            || qualifier.clone().into_iter().next().is_some_and(|it| {
                matches!(&*it.to_string(), "$crate" | "crate" | "self" | "super")
            });
    let qualifier = rust::with_path_heads(qualifier, &head);
    let mut bases = user.filter(|_| !is_absolute).map_or_else(Vec::new, |it| homes(module, it));
    bases.push(TokenStream::new());
    let mut paths = Vec::new();
    for outer in bases {
        let base = quote!(#outer #qualifier);
        paths.extend([
            quote!(#base #names::),
            quote!(#base #name::),
            quote!(#base #name::#names::),
        ]);
    }
    paths.truncate(MOST_HOMES);
    paths
}

/// Several paths may lead to one block, and the editor finds no constant that a type has twice.
fn outer_types(homes: Vec<TokenStream>) -> impl Iterator<Item = TokenStream> {
    homes.into_iter().zip((0..).map(super::number)).map(|(home, at)| quote!(#home __Outer::<#at>))
}

/// A string of the same span and length, which is blank but for the fragments' names.
fn as_format_string(pattern: &proc_macro2::Literal) -> Option<proc_macro2::Literal> {
    let typed = pattern.to_string();
    let (start, end) = (typed.find('"')? + 1, typed.rfind('"')?);
    let mut text =
        typed[..start].to_owned() + &" ".repeat(end.checked_sub(start)?) + &typed[end..=end];
    text.extend(typed[end..].chars().filter(|&c| c == '#'));
    for (at, _) in typed.match_indices("(?&") {
        let (name, _) = typed[at + 3..].split_once(')')?;
        if name.chars().all(unicode_ident::is_xid_continue) {
            text.replace_range(at + 2..at + 4 + name.len(), &format!("{{{name}}}"));
        }
    }
    let mut literal: proc_macro2::Literal = text.parse().ok()?;
    literal.set_span(pattern.span());
    Some(literal)
}
