//! The module of the types that rules declare.

pub(super) mod building;
mod traits;
mod visitors;

use super::names::{Names, public};
use super::{api, lints};
use crate::collections::IndexSet;
use crate::grammar::{AstGenerics, AstType, Field, Foreign, Form, Shape};
use crate::syntax::{Name, identifier, rust};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};

/// The runtime's names that stand in the declarations.
const IMPORTED: [&str; 8] = ["Box", "Option", "Span", "Spanned", "String", "Vec", "bool", "str"];

struct Ast<'a> {
    names: &'a Names<'a>,
    /// The names that mean something of the user's here.
    taken: IndexSet<String>,
}

/// The module, and an import of its types for the user's Rust.
pub(super) fn module(names: &Names<'_>) -> Option<TokenStream> {
    let types = Some(&names.grammar.ast).filter(|it| !it.is_empty())?;
    let ast = Ast::new(names);
    let imported =
        IMPORTED.iter().filter(|&&it| !ast.taken.contains(it)).map(|it| format_ident!("{it}"));
    let declarations = types.iter().map(|it| ast.declaration(it));
    let implementations = types.iter().map(|it| ast.implementations(it));
    let (visitors, check) = (ast.visitors(), ast.check_of_fields());
    let (own, lints) = (types.iter().map(|it| used(&it.name)), lints());
    Some(quote! {
        #[allow(unused_imports)]
        use self::__ast::{#(#own),*};

        #lints
        #[allow(missing_docs, rustdoc::private_intra_doc_links, explicit_outlives_requirements)]
        mod __ast {
            use {super as __actions, super::{*, __rt::{#(#imported,)* Lacking as _}}};

            #(#declarations)*
            #visitors
            #(#implementations)*
            #check
        }
    })
}

/// What the grammar's module offers of it.
pub(super) fn exports(names: &Names<'_>) -> Option<TokenStream> {
    let types = Some(&names.grammar.ast).filter(|it| !it.is_empty())?;
    let (own, visitors) = (types.iter().map(|it| used(&it.name)), visitors::public_names(names));
    Some(quote!(pub use super::__ast::{#(#own,)* #(#visitors,)*};))
}

/// A name where it is declared. An editor goes from its uses to this span.
fn declared(name: &Name) -> Ident {
    identifier(&name.text, name.place.spans().0)
}

fn used(name: &Name) -> Ident {
    identifier(&name.text, Span::call_site())
}

impl<'a> Ast<'a> {
    fn new(names: &'a Names<'a>) -> Self {
        let mut taken = IndexSet::default();
        for declared in names.grammar.ast.iter() {
            let foreign =
                fields(declared).flat_map(|it| it.shape.parts()).filter_map(|it| match it {
                    Shape::Foreign(foreign) if !foreign.is_primitive() => Some(&foreign.tokens),
                    _ => None,
                });
            let generics = declared.generics.declared.iter().chain(&declared.generics.predicates);
            taken.extend(foreign.chain(generics).flat_map(rust::free_names));
            taken.insert(declared.name.text.clone());
        }
        Self { names, taken }
    }

    fn runtime(&self, name: &str) -> TokenStream {
        let (path, name) =
            (self.taken.contains(name).then(|| quote!(__rt::)), format_ident!("{name}"));
        quote!(#path #name)
    }

    fn has_spans(&self) -> bool {
        self.names.module.ast.has_spans
    }

    fn declaration(&self, declared_type: &AstType) -> TokenStream {
        let AstType { name, forms, generics, .. } = declared_type;
        let (name, parameters, clause) = (declared(name), parameters(generics), clause(generics));
        let derives = self.derives(declared_type);
        if declared_type.is_enum {
            let variants = forms.iter().map(|form| {
                let (docs, name) = (docs(&form.docs), form.name.as_ref().map(declared));
                let fields = self.fields(form.has_names, &form.fields, None);
                quote!(#docs #name #fields)
            });
            let docs = docs(&declared_type.docs);
            return quote!(#docs #derives pub enum #name #parameters #clause { #(#variants,)* });
        }
        let all = declared_type.docs.iter().chain(forms.iter().flat_map(|form| &form.docs));
        let own = forms.first().map_or(&[][..], |form| &form.fields);
        let fields = self.fields(true, own, Some(&quote!(pub)));
        // A unit struct is a value too, like a function of its name.
        let grammar = self.names.grammar;
        let is_function = |&it| public(grammar, &grammar.rules[it].name, name.span()) == name;
        let end = if grammar.entries.iter().any(is_function) { quote!({}) } else { quote!(;) };
        let (docs, body) = (docs(&all.cloned().collect::<Vec<_>>()), fields.unwrap_or(end));
        quote!(#docs #derives pub struct #name #parameters #clause #body)
    }

    fn fields(
        &self,
        has_names: bool,
        fields: &[Field],
        visibility: Option<&TokenStream>,
    ) -> Option<TokenStream> {
        let own =
            fields.iter().map(|it| (has_names.then(|| declared(&it.name)), self.spelt(&it.shape)));
        let span = self
            .has_spans()
            .then(|| (has_names.then(|| format_ident!("span")), self.runtime("Span")));
        let (names, types): (Vec<_>, Vec<_>) = own.chain(span).unzip();
        match (types.is_empty(), has_names) {
            (true, _) => None,
            (false, true) => Some(quote!({ #(#visibility #names: #types,)* })),
            (false, false) => Some(quote!((#(#types),*))),
        }
    }

    fn spelt(&self, shape: &Shape) -> TokenStream {
        let wrapped = |name: &str, inner: &Shape| {
            let (name, inner) = (self.runtime(name), self.spelt(inner));
            quote!(#name<#inner>)
        };
        match shape {
            Shape::Text => {
                let text = self.runtime("str");
                quote!(&'i #text)
            }
            Shape::Owned => self.runtime("String"),
            Shape::Flag => self.runtime("bool"),
            Shape::Node(id) => type_of(&self.names.grammar.ast[*id]),
            Shape::Foreign(foreign) => self.foreign(foreign),
            Shape::Option(inner) => wrapped("Option", inner),
            Shape::List(inner) => wrapped("Vec", inner),
            Shape::Spanned(inner) => wrapped("Spanned", inner),
            Shape::Box(inner) | Shape::Boxed(inner) => wrapped("Box", inner),
            Shape::Slice(inner) => {
                let inner = self.spelt(inner);
                quote!(&'a [#inner])
            }
            Shape::Moved(inner) | Shape::Placed(inner) => {
                let inner = self.spelt(inner);
                quote!(&'a #inner)
            }
            Shape::Tuple(all) => {
                let all = all.iter().map(|it| self.spelt(it));
                quote!((#(#all),*))
            }
            Shape::Unknown => quote!(()),
        }
    }

    /// With a rule's parameters filled in, and the arguments that a declared type was written without.
    fn foreign(&self, Foreign { tokens, words }: &Foreign) -> TokenStream {
        let filled = rust::substituted(tokens, &|tokens, at| {
            let TokenTree::Ident(word) = &tokens[at] else { return None };
            let (_, shape) = words.iter().find(|it| word == &it.0)?;
            (rust::is_free(tokens, at) && !rust::is_punct(tokens.get(at + 1), '<'))
                .then(|| self.spelt(shape))
        });
        api::anchored(&filled)
    }

    /// The pattern of a form, with a variable for each field.
    fn pattern(&self, declared: &AstType, form: &Form, prefix: &str) -> TokenStream {
        literal(declared, form, &self.variables(form, prefix))
    }

    /// One for each field, and then one for the span.
    fn variables(&self, form: &Form, prefix: &str) -> Vec<TokenStream> {
        let own = form.fields.iter().enumerate().map(|(index, field)| {
            let name = if form.has_names { field.name.text.clone() } else { index.to_string() };
            format_ident!("__{prefix}_{name}")
        });
        let span = self.has_spans().then(|| format_ident!("__{prefix}_span"));
        own.chain(span).map(ToTokens::into_token_stream).collect()
    }
}

/// A form as a pattern or a value. The last of `values` may be its span.
fn literal(declared: &AstType, form: &Form, values: &[TokenStream]) -> TokenStream {
    let path = path(declared, form);
    if form.has_names {
        let names = form.fields.iter().map(|it| used(&it.name)).chain([format_ident!("span")]);
        let pairs = names.zip(values).map(|(name, value)| quote!(#name: #value));
        return quote!(#path { #(#pairs),* });
    }
    if values.is_empty() { path } else { quote!(#path(#(#values),*)) }
}

fn fields(declared: &AstType) -> impl Iterator<Item = &Field> {
    declared.forms.iter().flat_map(|form| &form.fields)
}

/// The type's forms. A struct that only actions build has one too.
fn forms(declared: &AstType) -> Vec<Form> {
    let is_missing = !declared.is_enum && declared.forms.is_empty();
    declared
        .forms
        .iter()
        .cloned()
        .chain(is_missing.then(|| Form::empty(declared.name.place)))
        .collect()
}

fn path(declared: &AstType, form: &Form) -> TokenStream {
    let (owner, variant) = (used(&declared.name), form.name.iter().map(used));
    quote!(#owner #(::#variant)*)
}

fn type_of(declared: &AstType) -> TokenStream {
    let (name, arguments) =
        (used(&declared.name), declared.generics.arguments(&quote!('a), &quote!('i)));
    quote!(#name #arguments)
}

fn parameters(generics: &AstGenerics) -> Option<TokenStream> {
    let own = [generics.has_arena.then(|| quote!('a)), generics.has_input.then(|| quote!('i))];
    let all: Vec<_> =
        own.into_iter().flatten().chain(generics.declared.iter().map(api::anchored)).collect();
    (!all.is_empty()).then(|| quote!(<#(#all),*>))
}

fn clause(generics: &AstGenerics) -> Option<TokenStream> {
    let predicates = generics.predicates.iter().map(api::anchored);
    (!generics.predicates.is_empty()).then(|| quote!(where #(#predicates),*))
}

/// Each as a paragraph.
fn docs(all: &[TokenStream]) -> TokenStream {
    let breaks = (0..all.len()).map(|at| (at > 0).then(|| quote!(#[doc = ""])));
    quote!(#(#breaks #all)*)
}

/// Runs what `arm` gives for the form of `subject`, whose fields are the variables with `own` in their names.
///
/// A debug build gives a function stack for all its variables at once. So where a type holds itself, each
/// arm is a function of its own. That takes the `arguments`, the first of which is the subject, and has the `signature`.
fn by_form(
    declared: &AstType,
    (arguments, signature): (&[TokenStream], &TokenStream),
    arm: impl Fn(&Form) -> (TokenStream, TokenStream),
) -> TokenStream {
    let (subject, forms) = (&arguments[0], forms(declared));
    let (patterns, bodies): (Vec<_>, Vec<_>) = forms.iter().map(arm).unzip();
    if forms.is_empty() {
        return quote!(match *#subject {});
    }
    if !declared.is_recursive || forms.len() == 1 {
        return quote!(match #subject { #(#patterns => #bodies,)* });
    }
    let (paths, passed) = (forms.iter().map(|form| path(declared, form)), quote!(#(#arguments),*));
    quote! {
        let __arm: #signature = match #subject {
            #(#paths { .. } => |#passed| match #subject { #patterns => #bodies, _ => __rt::other_variant() },)*
        };
        __arm(#passed)
    }
}
