//! `Visit` and `VisitMut`, with a method and a function for each declared type.

use super::{Ast, by_form, used};
use crate::collections::{AstId, IdVec};
use crate::emit::api::anchored;
use crate::emit::names::{Namer, Names};
use crate::emit::number;
use crate::grammar::{AstType, Form, Shape};
use crate::syntax::rust;
use heck::ToSnakeCase;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// One of the two traits.
struct Visitor<'v> {
    ast: &'v Ast<'v>,
    is_mutable: bool,
    stems: IdVec<AstId, String>,
    /// That of `Visit`.
    lifetime: TokenStream,
}

/// Each type's name in snake case.
fn stems(names: &Names<'_>) -> IdVec<AstId, String> {
    let mut namer = Namer::default();
    // The function of `ExprMut` must not be the second one of `Expr`.
    let stem = |it: &AstType| {
        let name = format!("_{}", it.name.text.to_snake_case());
        namer.fresh(&if name.ends_with("_mut") { name + "_" } else { name }).to_string()
    };
    names.grammar.ast.map(stem)
}

pub(super) fn public_names(names: &Names<'_>) -> Vec<Ident> {
    let (stems, mut all) = (stems(names), Vec::new());
    for &is_mutable in kinds(names) {
        let (title, suffix) = if is_mutable { ("VisitMut", "_mut") } else { ("Visit", "") };
        all.push(format_ident!("{title}"));
        all.extend(stems.iter().map(|stem| format_ident!("walk{stem}{suffix}")));
    }
    all
}

/// For each trait, whether it is the one that may change the tree. Nothing in an arena can be changed.
fn kinds(names: &Names<'_>) -> &'static [bool] {
    match &names.module.ast {
        options if !options.has_visitors => &[],
        options if options.arena.is_some() => &[false],
        _ => &[false, true],
    }
}

impl Ast<'_> {
    pub(super) fn visitors(&self) -> Option<TokenStream> {
        self.names.module.ast.has_visitors.then(|| {
            let mut name = String::from("'a");
            // With an arena, the walk has its lifetime.
            while self.taken.contains(&name) && self.names.module.ast.arena.is_none() {
                name.push('a');
            }
            let lifetime: TokenStream = name.parse().unwrap_or_default();
            let visitor = |is_mutable| {
                Visitor {
                    ast: self,
                    is_mutable,
                    stems: stems(self.names),
                    lifetime: lifetime.clone(),
                }
                .items()
            };
            kinds(self.names).iter().copied().map(visitor).collect()
        })
    }
}

impl Visitor<'_> {
    fn name(&self, verb: &str, id: AstId) -> Ident {
        format_ident!("{verb}{}{}", self.stems[id], if self.is_mutable { "_mut" } else { "" })
    }

    fn items(&self) -> TokenStream {
        let (lifetime, mut methods, mut functions) = (&self.lifetime, Vec::new(), Vec::new());
        let (visitor, own, doc) = if self.is_mutable {
            (
                quote!(VisitMut),
                None,
                " A walk that may change the tree. Each method visits the node's children, unless it is overridden.",
            )
        } else {
            (
                quote!(Visit<#lifetime>),
                Some(quote!(#lifetime,)),
                " A walk through the tree. Each method visits the node's children, unless it is overridden.",
            )
        };
        let parameter = if self.ast.taken.contains("V") { quote!(__V) } else { quote!(V) };
        for (id, declared) in self.ast.names.grammar.ast.entries() {
            let (visit, walk) = (self.name("visit", id), self.name("walk", id));
            let (generics, node, bounds) = self.signature(declared);
            let body = by_form(
                declared,
                (&[quote!(node), quote!(visitor)], &quote!(fn(#node, &mut #parameter))),
                |form| (self.ast.pattern(declared, form, "own"), self.children(form)),
            );
            let name = &declared.name.text;
            let (of_method, of_function) = (
                format!(" Calls [`{walk}`]."),
                format!(" Visits each node that is a field of this `{name}`, in order."),
            );
            let listed = (!generics.is_empty()).then(|| quote!(<#(#generics),*>));
            let clause = (!bounds.is_empty()).then(|| quote!(where #(#bounds),*));
            methods.push(quote!(#[doc = #of_method] fn #visit #listed(&mut self, node: #node) #clause { #walk(self, node); }));
            functions.push(quote! {
                #[doc = #of_function]
                pub fn #walk<#own #(#generics,)* #parameter: #visitor + ?__rt::Sized>(visitor: &mut #parameter, node: #node) #clause { #body }
            });
        }
        quote! {
            #[doc = #doc]
            pub trait #visitor { #(#methods)* }
            #(#functions)*
        }
    }

    /// The generics of a method for `declared`, the type of its node, and its bounds.
    fn signature(&self, declared: &AstType) -> (Vec<TokenStream>, TokenStream, Vec<TokenStream>) {
        let (own, lifetime) = (&declared.generics, &self.lifetime);
        let (mut generics, bounds): (Vec<_>, Vec<_>) = (
            own.declared.iter().map(anchored).collect(),
            own.predicates.iter().map(anchored).collect(),
        );
        // A shared node can pass for one of a shorter input, unless a bound ties it to `'i`.
        let is_tied = bounds.iter().flat_map(rust::free_names).any(|it| it == "'i");
        let input = if self.is_mutable || is_tied { quote!('i) } else { lifetime.clone() };
        if own.has_input && (self.is_mutable || is_tied) {
            generics.insert(0, quote!('i));
        }
        let (name, arguments) = (used(&declared.name), own.arguments(lifetime, &input));
        let node = quote!(#name #arguments);
        if self.is_mutable {
            return (generics, quote!(&mut #node), bounds);
        }
        (generics, quote!(&#lifetime #node), bounds)
    }

    fn children(&self, form: &Form) -> TokenStream {
        let fields = form.fields.iter().zip(self.ast.variables(form, "own"));
        let visits = fields.map(|(field, variable)| self.visits(&field.shape, &variable));
        quote!({ #(#visits)* })
    }

    /// Visits each node in `value`, which is a reference.
    fn visits(&self, shape: &Shape, value: &TokenStream) -> TokenStream {
        let borrow = if self.is_mutable { quote!(&mut) } else { quote!(&) };
        let inside = |inner: &Shape| self.visits(inner, &quote!(__it));
        match shape {
            _ if !shape.open_parts().any(|it| matches!(it, Shape::Node(_))) => TokenStream::new(),
            Shape::Node(id) => {
                let visit = self.name("visit", *id);
                quote!(visitor.#visit(#value);)
            }
            Shape::Box(inner) | Shape::Boxed(inner) if matches!(**inner, Shape::Node(_)) => {
                self.visits(inner, value)
            }
            Shape::Box(inner)
            | Shape::Boxed(inner)
            | Shape::Moved(inner)
            | Shape::Placed(inner) => {
                let inside = inside(inner);
                quote!({ let __it = #borrow **#value; #inside })
            }
            Shape::Option(inner) => {
                let inside = inside(inner);
                quote!(if let __rt::Some(__it) = #value { #inside })
            }
            Shape::List(inner) => {
                let inside = inside(inner);
                quote!(for __it in #value { #inside })
            }
            Shape::Slice(inner) => {
                let inside = inside(inner);
                quote!(for __it in *#value { #inside })
            }
            Shape::Spanned(inner) => {
                let inside = inside(inner);
                quote!({ let __it = #borrow #value.value; #inside })
            }
            Shape::Tuple(all) => {
                let visits = all.iter().map(inside).enumerate().filter(|it| !it.1.is_empty());
                let (indexes, visits): (Vec<_>, Vec<_>) =
                    visits.map(|(at, it)| (number(at), it)).unzip();
                quote!(#({ let __it = #borrow #value.#indexes; #visits })*)
            }
            _ => TokenStream::new(),
        }
    }
}
