//! The derives of a declared type, and its methods.
//!
//! `Debug`, `Clone` and `PartialEq` are written out where rustc's own would not do. Theirs take stack for
//! every variant at each level of a tree, and repeat the error for a type of the user's that lacks one.

use super::{Ast, by_form, clause, fields, forms, literal, parameters, path, type_of};
use crate::collections::IndexSet;
use crate::diagnostic::list;
use crate::grammar::{AstType, Form, Shape};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
enum Standard {
    Debug,
    Clone,
    PartialEq,
}

impl Standard {
    const ALL: [Self; 3] = [Self::Debug, Self::Clone, Self::PartialEq];

    fn of(derive: &TokenStream) -> Option<Self> {
        let text = derive.to_string().replace(' ', "");
        let path: Vec<_> = text.trim_start_matches("::").split("::").collect();
        let is_standard = path.len() == 1 || matches!(path[0], "std" | "core");
        Self::ALL.into_iter().find(|it| is_standard && path.last() == Some(&&*format!("{it:?}")))
    }

    fn path(self) -> TokenStream {
        match self {
            Self::Debug => quote!(::core::fmt::Debug),
            Self::Clone => quote!(::core::clone::Clone),
            Self::PartialEq => quote!(::core::cmp::PartialEq),
        }
    }
}

/// rustc's would also bound each type parameter, where only its associated types may need that.
fn is_written_out(declared: &AstType) -> bool {
    declared.is_recursive
        || !declared.generics.passed.is_empty()
        || fields(declared).any(|it| is_foreign(&it.shape))
}

fn is_foreign(shape: &Shape) -> bool {
    shape.foreign_parts().next().is_some()
}

impl Ast<'_> {
    fn all_derives(&self) -> Vec<TokenStream> {
        let standard = || {
            Standard::ALL
                .map(|it| format_ident!("{}", format!("{it:?}")).into_token_stream())
                .into()
        };
        self.names.module.ast.derives.clone().unwrap_or_else(standard)
    }

    fn standard_derives(&self) -> Vec<Standard> {
        self.all_derives().iter().filter_map(Standard::of).collect()
    }

    pub(super) fn derives(&self, declared: &AstType) -> Option<TokenStream> {
        let mut derives = self.all_derives();
        derives.retain(|it| !is_written_out(declared) || Standard::of(it).is_none());
        let derives: Vec<_> = derives.iter().map(crate::emit::api::anchored).collect();
        (!derives.is_empty()).then(|| quote!(#[derive(#(#derives),*)]))
    }

    pub(super) fn implementations(&self, declared: &AstType) -> TokenStream {
        let (parameters, clause) = (parameters(&declared.generics), clause(&declared.generics));
        let own = type_of(declared);
        let mut items = TokenStream::new();
        if self.has_spans() {
            let (forms, span) = (forms(declared), self.runtime("Span"));
            let patterns = forms.iter().map(|form| {
                let path = path(declared, form);
                if form.has_names {
                    quote!(#path { span: __span, .. })
                } else {
                    quote!(#path(.., __span))
                }
            });
            items.extend(quote! {
                impl #parameters #own #clause {
                    /// The place of its text.
                    pub fn span(&self) -> #span { match *self { #(#patterns => __span,)* } }
                }
            });
        }
        for standard in self.standard_derives().into_iter().filter(|_| is_written_out(declared)) {
            let (path, function) = (standard.path(), self.function(declared, standard));
            items.extend(quote!(#[automatically_derived] impl #parameters #path for #own #clause { #[inline] #function }));
        }
        items
    }

    fn function(&self, declared: &AstType, standard: Standard) -> TokenStream {
        let body = |more: Option<TokenStream>, signature, arm: &dyn Fn(&Form) -> TokenStream| {
            let arguments: Vec<_> = [quote!(__node)].into_iter().chain(more).collect();
            let arms = by_form(declared, (&arguments, &signature), |form| {
                (self.pattern(declared, form, "own"), arm(form))
            });
            quote!({ let __node = self; #arms })
        };
        match standard {
            Standard::Debug => {
                let (out, result) =
                    (quote!(&mut ::core::fmt::Formatter<'_>), quote!(::core::fmt::Result));
                let body = body(Some(quote!(__out)), quote!(fn(&Self, #out) -> #result), &|form| {
                    self.printed(declared, form)
                });
                quote!(fn fmt(&self, __out: #out) -> #result #body)
            }
            Standard::Clone => {
                let body =
                    body(None, quote!(fn(&Self) -> Self), &|form| self.cloned(declared, form));
                quote!(fn clone(&self) -> Self #body)
            }
            Standard::PartialEq => {
                let body =
                    body(Some(quote!(__other)), quote!(fn(&Self, &Self) -> __rt::bool), &|form| {
                        self.compared(declared, form)
                    });
                quote!(fn eq(&self, __other: &Self) -> __rt::bool #body)
            }
        }
    }

    /// The variable of each field with its shape. The span has none.
    fn shaped<'f>(&self, form: &'f Form) -> impl Iterator<Item = (TokenStream, Option<&'f Shape>)> {
        let shapes = form.fields.iter().map(|it| Some(&it.shape)).chain([None]);
        self.variables(form, "own").into_iter().zip(shapes)
    }

    fn printed(&self, declared: &AstType, form: &Form) -> TokenStream {
        let name = super::used(form.name.as_ref().unwrap_or(&declared.name)).to_string();
        let name = name.trim_start_matches("r#");
        let values = self.shaped(form).map(|(value, shape)| {
            if shape.is_some_and(is_foreign) {
                quote!(__rt::Field(#value).__debug())
            } else {
                value
            }
        });
        if !form.has_names {
            return quote!(__out.debug_tuple(#name) #(.field(#values))* .finish());
        }
        let names =
            form.fields.iter().map(|it| super::used(&it.name).to_string().replace("r#", ""));
        let calls = names
            .chain(["span".into()])
            .zip(values)
            .map(|(name, value)| quote!(.field(#name, #value)));
        quote!(__out.debug_struct(#name) #(#calls)* .finish())
    }

    fn cloned(&self, declared: &AstType, form: &Form) -> TokenStream {
        let values = self.shaped(form).map(|(value, shape)| match shape {
            Some(shape) if is_foreign(shape) => quote!(__rt::Field(#value).__clone()),
            Some(Shape::Boxed(_)) => quote!(__rt::clone_box(&**#value)),
            _ => quote!(::core::clone::Clone::clone(#value)),
        });
        literal(declared, form, &values.collect::<Vec<_>>())
    }

    fn compared(&self, declared: &AstType, form: &Form) -> TokenStream {
        let tests =
            self.shaped(form).zip(self.variables(form, "other")).map(|((own, shape), other)| {
                if shape.is_some_and(is_foreign) {
                    quote!(__rt::Field(#own).__eq(#other))
                } else {
                    quote!(*#own == *#other)
                }
            });
        let (pattern, tests) = (self.pattern(declared, form, "other"), tests.collect::<Vec<_>>());
        let all = if tests.is_empty() { quote!(true) } else { quote!(#(#tests)&&*) };
        quote!(match __other { #pattern => #all, _ => false })
    }

    /// One error for each type of the user's that lacks a standard derive.
    pub(super) fn check_of_fields(&self) -> Option<TokenStream> {
        let (standard, mut seen) = (self.standard_derives(), IndexSet::default());
        let mut checks = Vec::new();
        for declared in self.names.grammar.ast.iter() {
            let types =
                fields(declared).flat_map(|it| it.shape.foreign_parts()).map(|it| self.foreign(it));
            let types: Vec<_> = types.filter(|it| seen.insert(it.to_string())).collect();
            let (parameters, clause) = (parameters(&declared.generics), clause(&declared.generics));
            let (own, name) = (type_of(declared), format_ident!("__of_{}", checks.len()));
            checks.extend((!types.is_empty()).then(
                || quote!(fn #name #parameters(_: #own) #clause { #(__has_derives::<#types>();)* }),
            ));
        }
        let names: Vec<_> = standard.iter().map(|it| format!("{it:?}")).collect();
        let all = list(names.iter().map(|it| format!("`{it}`")).collect(), "and");
        let message = format!("`{{Self}}` is a field of a generated type, so it needs {all}");
        let is_generic = self.names.grammar.ast.iter().any(|it| !it.generics.passed.is_empty());
        let bound =
            if is_generic { " give the header's parameter in it those bounds," } else { "" };
        let note = format!(
            "put `#[derive({})]` on it,{bound} or name fewer traits in the header's `#[ast(derive(…))]`",
            names.join(", ")
        );
        let paths = standard.iter().map(|it| it.path());
        (!checks.is_empty() && !standard.is_empty()).then(|| {
            quote! {
                const _: () = {
                    #[diagnostic::on_unimplemented(message = #message, label = "a derive is missing", note = #note)]
                    trait __Derives {}
                    #[diagnostic::do_not_recommend]
                    impl<__T: #(#paths)+*> __Derives for __T {}
                    fn __has_derives<__T: __Derives>() {}
                    #(#checks)*
                };
            }
        })
    }
}
