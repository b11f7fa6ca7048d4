//! The enums of a tail cycle's loop: which header is next, which type a result has, and its frames.

use super::Writer;
use crate::collections::{IndexMap, IndexSet, StateId};
use crate::emit::names::{Namer, camel, word};
use crate::grammar::Symbol;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

/// An enum whose variants each hold one value.
#[derive(Clone)]
pub(super) struct Enum {
    name: Ident,
    /// Each with the type of its value.
    variants: Vec<(Ident, TokenStream)>,
}

impl Enum {
    pub fn new(name: Ident) -> Self {
        Self { name, variants: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.variants.len()
    }

    pub fn add(&mut self, variant: Ident, value: TokenStream) {
        self.variants.push((variant, value));
    }

    /// A variant with its value, as an expression or a pattern.
    pub fn holding(&self, variant: usize, value: &TokenStream) -> TokenStream {
        let (name, (variant, _)) = (&self.name, &self.variants[variant]);
        quote!(#name::#variant(#value))
    }

    /// The item, and the type. Parameters spare it the grammar's lifetimes and generics. Variants of one
    /// type share theirs, since rustc's time grows faster than the square of their number.
    pub fn declared(&self) -> (TokenStream, TokenStream) {
        let (mut namer, mut parameters) = (Namer::default(), IndexMap::default());
        let (mut body, mut arguments) = (TokenStream::new(), Vec::new());
        for (variant, value) in &self.variants {
            let parameter = parameters.entry(value.to_string()).or_insert_with(|| {
                arguments.push(value);
                namer.fresh("T")
            });
            body.extend(quote!(#variant(#parameter),));
        }
        let (name, parameters) = (&self.name, parameters.values());
        (quote!(pub enum #name<#(#parameters),*> { #body }), quote!(#name<#(#arguments),*>))
    }
}

/// The results of a loop's headers. Where their types differ, each is wrapped in a variant.
#[derive(Clone)]
pub(super) struct Results {
    done: Enum,
    /// For each header.
    variants: Vec<usize>,
}

impl Results {
    pub fn are_wrapped(&self) -> bool {
        self.done.len() > 1
    }

    pub fn wrap(&self, header: usize, value: &TokenStream) -> TokenStream {
        if self.are_wrapped() {
            self.done.holding(self.variants[header], value)
        } else {
            value.clone()
        }
    }

    pub fn unwrap(&self, header: usize, result: &TokenStream) -> TokenStream {
        let pattern = self.wrap(header, &quote!(value));
        self.mismatch()
            .map_or(result.clone(), |other| quote!(match #result { #pattern => value, #other }))
    }

    /// The arm that a `match` on a result needs for the other variants.
    pub fn mismatch(&self) -> Option<TokenStream> {
        self.are_wrapped().then(
            || quote!(_ => ::core::unreachable!("each result has the type that is waited for"),),
        )
    }

    /// The enum, if there is one, and the type of a result.
    pub fn declared(&self) -> (TokenStream, TokenStream) {
        match &self.done.variants[..] {
            [(_, only)] => (TokenStream::new(), only.clone()),
            _ => self.done.declared(),
        }
    }
}

pub(super) fn tuple(items: &[impl ToTokens]) -> TokenStream {
    if let [only] = items { quote!(#only) } else { quote!((#(#items),*)) }
}

impl Writer<'_> {
    /// A variant for each of the `headers`, with its inputs.
    pub(super) fn next_enum(&self, name: &Ident, headers: &IndexSet<StateId>) -> Enum {
        let (mut next, mut namer) = (Enum::new(name.clone()), Namer::default());
        for &header in headers {
            let variant = match self.functions.before[header] {
                Some(symbol) => format!("After{}", camel(&word(self.emitter.grammar, symbol))),
                None => self.rule_name(header),
            };
            let inputs = self.emitter.types_of(&self.liveness.inputs(header), header);
            next.add(namer.fresh(&variant), tuple(&inputs));
        }
        next
    }

    pub(super) fn results(&self, name: &Ident, headers: &IndexSet<StateId>) -> Results {
        let (mut done, mut namer) = (Enum::new(name.clone()), Namer::default());
        let (mut known, mut variants) = (IndexSet::default(), Vec::new());
        for &header in headers {
            let (variant, is_new) = known.insert_full(self.emitter.result_of(header));
            if is_new {
                done.add(namer.fresh(&self.rule_name(header)), self.emitter.result_type(header));
            }
            variants.push(variant);
        }
        Results { done, variants }
    }

    fn rule_name(&self, state: StateId) -> String {
        camel(&word(self.emitter.grammar, Symbol::Rule(self.emitter.program.routines[state].rule)))
    }
}
