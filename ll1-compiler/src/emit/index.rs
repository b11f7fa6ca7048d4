//! The grammar's names as Rust items, for an editor.
//!
//! rust-analyzer takes a token for a definition or a reference if an item or a path bears its span. So
//! each definition becomes a static, and each use a path to it. A fragment is used inside a string, which
//! the editor looks into only if it is a format string: there, `(?&NAME)` becomes `  {NAME}`.
//!
//! To complete a name, the editor expands the grammar with a made-up one, and looks at the same offset
//! of the true expansion. So every use is first written as `names::…`, before all that could differ.

use super::api::MODULES;
use crate::syntax::{
    Definition, Expr, ExprKind, Literal, Module, Name, Path, Preference, Rule, Subject, Switch,
    Used, identifier, rust,
};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote};

/// The module beside a `rules!` block that has its names.
pub(super) fn module_name(block: &str) -> Ident {
    format_ident!("__{}_names", block.trim_start_matches("r#"))
}

/// The contents of a module directly inside one that sees the user's names.
pub(super) fn items(module: &Module) -> TokenStream {
    let mut index = Index { module, plain: TokenStream::new(), others: TokenStream::new() };
    index.add_uses();
    let Index { plain, others, .. } = index;
    let names = names(module);
    let modes = module.modes.iter().skip(1).map(|mode| definition(&own(mode), "", None, None));
    let fragments = (module.fragments.iter())
        .map(|it| definition(&own(&it.name), &it.docs, Some(&quote!(&str)), Some(&it.regex)));
    let patterns = module.fragment_users.iter().filter_map(as_format_string);
    quote! {
        use super::*;
        fn __uses() { #plain names::__end; #others }
        pub mod names { use super::super::*; #names }
        pub mod modes { #(#modes)* }
        pub mod fragments { #(#fragments)* fn __uses() { #(::core::format_args!(#patterns);)* } }
    }
}

fn own(name: &Name) -> Ident {
    identifier(&name.text, name.place.spans().0)
}

fn definition(
    name: &Ident,
    docs: &str,
    value: Option<&TokenStream>,
    pattern: Option<&Literal>,
) -> TokenStream {
    let (lines, value) =
        (docs.lines().map(|line| format!(" {line}")), value.cloned().unwrap_or(quote!(())));
    let pattern = pattern
        .iter()
        .flat_map(|it| {
            [
                "```text".into(),
                it.text.replace(['\n', '\r'], " ").replace("```", "`` `"),
                "```".into(),
            ]
        })
        .collect::<Vec<String>>();
    quote!(#(#[doc = #lines])* #(#[doc = #pattern])* pub static #name: #value;)
}

/// A shared name is defined beside its block. Here it only serves completion.
fn names(module: &Module) -> TokenStream {
    let name = |name: &Name| {
        if module.shared.contains_key(&name.text) {
            identifier(&name.text, Span::call_site())
        } else {
            own(name)
        }
    };
    let tokens = module.tokens.iter().filter_map(|item| {
        let (Subject::Named(own) | Subject::Skip(Some(own))) = &item.subject else { return None };
        let (payload, pattern) = match &item.definition {
            Definition::Pattern { regex, .. } => (None, Some(regex)),
            Definition::Variant { payload, .. } => (payload.clone(), None),
            Definition::Listed => return None,
        };
        Some(definition(&name(own), &item.docs, Some(&payload.unwrap_or(quote!(&str))), pattern))
    });
    let rules = module
        .rules
        .iter()
        .map(|it| definition(&name(&it.name), &it.docs, it.value_type.as_ref(), None));
    tokens.chain(rules).collect()
}

struct Index<'m> {
    module: &'m Module,
    plain: TokenStream,
    others: TokenStream,
}

impl Index<'_> {
    fn add_uses(&mut self) {
        let module = self.module;
        module.contextual.iter().for_each(|token| self.add_expr(token, &[]));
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
        rule.greedy
            .iter()
            .chain(&rule.synch)
            .for_each(|token| self.add_expr(token, &rule.parameters));
        for alternative in &rule.alternatives {
            if let Some(Preference::UpTo(token)) = &alternative.preference {
                self.add_expr(token, &rule.parameters);
            }
            alternative.items.iter().for_each(|item| self.add_expr(&item.expr, &rule.parameters));
        }
        let is_parameter =
            |it: &TokenTree| rule.parameters.iter().any(|name| rust::is_word(Some(it), &name.text));
        let in_type = rule
            .value_type
            .clone()
            .into_iter()
            .flat_map(rust::levels)
            .flatten()
            .filter(is_parameter);
        let parameters =
            rule.parameters.iter().map(|it| definition(&own(it), "", Some(&quote!(_)), None));
        let inner = std::mem::replace(&mut self.others, outer);
        self.others.extend(quote!({ #(#parameters)* #(#in_type;)* #inner }));
    }

    fn add_expr(&mut self, expr: &Expr, parameters: &[Name]) {
        for part in expr.parts() {
            if let ExprKind::Name(name, _) = &part.kind {
                self.add_name(name, part.place.spans().0, parameters);
            }
        }
    }

    fn add_name(&mut self, text: &str, span: Span, parameters: &[Name]) {
        let (module, mut name) = (self.module, identifier(text, span));
        let is_entry = module.rules.iter().any(|rule| rule.is_entry && rule.name.text == text);
        if parameters.iter().any(|parameter| parameter.text == text) {
            self.others.extend(quote!(#name;));
            name.set_span(Span::call_site());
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
    const MOST: usize = 12;
    let Used { path: Path { qualifier, name, .. }, user } = &module.blocks[block];
    let outer = user.iter().flat_map(|&user| homes(module, user)).chain([TokenStream::new()]);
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
    let bases = outer
        .filter(|outer| !is_absolute || outer.is_empty())
        .map(|outer| quote!(#outer #qualifier));
    let spellings = |base: TokenStream| {
        [quote!(#base #names::), quote!(#base #name::), quote!(#base #name::#names::)]
    };
    bases.flat_map(spellings).take(MOST).collect()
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
