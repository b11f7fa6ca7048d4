//! A macro can read neither `cfg` nor another macro's body. So it expands to a `macro_rules!` call that
//! calls it back with the answer, after all that it was given:
//!
//! ```text
//! expand! { [path of expand] [runtime] grammar { tokens } true false ({ a block's tokens } true) }
//! ```

use crate::report;
use ll1_compiler::diagnostic::Diagnostic;
use ll1_compiler::syntax::{Macro, Module, Path, Question, Source, rust};
use proc_macro2::{Ident, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

/// Each costs a level of rustc's 128.
const MAX_CONDITIONS: usize = 100;

pub struct Call {
    callback: TokenStream,
    pub runtime: TokenStream,
    pub kind: Macro,
    pub source: Source,
}

impl Call {
    /// For a program that depends on this crate itself.
    pub fn direct(kind: Macro, tokens: TokenStream) -> Self {
        let (callback, runtime) = (quote!(::ll1_macros::expand), quote!(::ll1_runtime));
        Self { callback, runtime, kind, source: tokens.into() }
    }

    pub fn parse(input: TokenStream) -> Option<Self> {
        let mut tokens = input.into_iter();
        let (callback, runtime) = (inside(tokens.next()?)?, inside(tokens.next()?)?);
        let kind =
            if tokens.next()?.to_string() == "rules" { Macro::Rules } else { Macro::Grammar };
        Some(Self { callback, runtime, kind, source: parse_source(tokens)? })
    }

    pub fn ask(&self, question: &Question, module: &Module) -> TokenStream {
        let Self { callback, runtime, .. } = self;
        let kind = if self.kind == Macro::Rules { quote!(rules) } else { quote!(grammar) };
        let source = spell_source(&self.source);
        let given = quote!([#callback] [#runtime] #kind #source);
        // What is switched off as a whole asks nothing.
        let conditions = &module.conditions;
        match question {
            Question::Use(path @ Path { qualifier, name, .. }) => {
                let (dollar, demand) = (Punct::new('$', Spacing::Alone), self.demand(path, module));
                // rustc would not choose between a block nearby and the prelude's macro.
                let is_contested =
                    qualifier.is_empty() && rust::prelude_macro(&name.to_string()).is_some();
                let qualifier = if is_contested { quote!(self::) } else { qualifier.clone() };
                quote!(#conditions #qualifier #name! { #dollar #given } #demand)
            }
            Question::Conditions(all) if all.len() > MAX_CONDITIONS => {
                let message =
                    format!("this block has more than {MAX_CONDITIONS} different `cfg` conditions");
                report::error(&Diagnostic::error(module.name.place, message)).emit();
                TokenStream::new()
            }
            Question::Conditions(all) => {
                let steps = all.iter().enumerate().map(|(index, predicate)| {
                    let (name, next) = (step_name(index), step_name(index + 1));
                    let next = if index + 1 == all.len() { callback.clone() } else { quote!(#next) };
                    let step = |answer: bool| quote!(macro_rules! #name { ($($given:tt)*) => { #next! { $($given)* #answer } }; });
                    let (yes, no) = (step(true), step(false));
                    quote!(#conditions #[cfg(#predicate)] #yes #conditions #[cfg(not(#predicate))] #no)
                });
                let first = step_name(0);
                quote!(#(#steps)* #conditions #first! { #given })
            }
        }
    }

    /// If the block never answers, rustc only misses a macro. A trait that lacks its [`Self::receipt`]
    /// then says why.
    fn demand(&self, path: &Path, module: &Module) -> TokenStream {
        let (found, conditions) =
            (self.trait_name(module, self.source.blocks.len()), &module.conditions);
        let (message, note) = match self.kind {
            Macro::Grammar => (
                format!("cannot find the rules `{}`", path.name),
                "a `use` in a grammar names a `rules!` block; Rust's own imports go outside the macro",
            ),
            Macro::Rules => (
                format!("the rules `{}` are missing, or this `use` is part of a cycle", path.name),
                "no cycle is needed: shared rules may name any rule of the grammar that uses them",
            ),
        };
        let unit = quote_spanned!(Span::call_site().located_at(path.name.span())=> ());
        quote! {
            #conditions
            #[allow(dead_code, nonstandard_style)]
            #[diagnostic::on_unimplemented(message = #message, label = "in this `use`", note = #note)]
            trait #found { const FOUND: () = (); }
            #conditions
            const _: () = <#unit as #found>::FOUND;
        }
    }

    /// Says that the last `use` has had its answer.
    pub fn receipt(&self, module: &Module) -> Option<TokenStream> {
        let found = self.trait_name(module, self.source.blocks.len().checked_sub(1)?);
        Some(quote!(impl #found for () {}))
    }

    fn trait_name(&self, module: &Module, position: usize) -> Ident {
        let kind = if self.kind == Macro::Rules { "rules" } else { "grammar" };
        format_ident!("__{kind}_{}_use{position}", module.name.text)
    }
}

fn step_name(index: usize) -> Ident {
    format_ident!("__ll1_condition_{index}")
}

fn inside(token: TokenTree) -> Option<TokenStream> {
    if let TokenTree::Group(group) = token { Some(group.stream()) } else { None }
}

fn parse_source(mut tokens: impl Iterator<Item = TokenTree>) -> Option<Source> {
    let mut source = Source::from(inside(tokens.next()?)?);
    for answer in tokens {
        match answer {
            TokenTree::Group(block) => {
                source.blocks.push(parse_source(block.stream().into_iter())?);
            }
            word => source.conditions.push(word.to_string() == "true"),
        }
    }
    Some(source)
}

pub fn spell_source(Source { tokens, conditions, blocks }: &Source) -> TokenStream {
    let blocks = blocks.iter().map(spell_source);
    quote!({ #tokens } #(#conditions)* #((#blocks))*)
}
