//! The macros of ll1. Most programs use them through the `ll1` crate.

mod call;
mod manual;
mod report;
mod shared;

use call::Call;
use ll1_compiler::Analysis;
use ll1_compiler::diagnostic::Severity;
use ll1_compiler::emit::Audience;
use ll1_compiler::syntax::Macro;
use proc_macro_error3::{abort_call_site, proc_macro_error, set_dummy};
use proc_macro2::TokenStream;
use quote::quote;

/// Generates a parser that calls the crate `ll1_runtime`. If that dependency has another name, put
/// `#[runtime(::its_name)]` on the grammar's header.
#[proc_macro_error]
#[proc_macro]
pub fn grammar(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    run(&Call::direct(Macro::Grammar, input.into())).into()
}

/// Declares tokens and rules for grammars to `use`.
#[proc_macro_error]
#[proc_macro]
pub fn rules(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    run(&Call::direct(Macro::Rules, input.into())).into()
}

/// The macros of the `ll1` crate pass their `$crate`, which holds under any name of the dependency.
#[doc(hidden)]
#[proc_macro_error]
#[proc_macro]
pub fn expand(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let Some(call) = Call::parse(input.into()) else {
        abort_call_site!("a `use` in a grammar must name a `rules!` block")
    };
    run(&call).into()
}

/// A page of the `ll1` crate's own manual, as a string for rustdoc.
#[doc(hidden)]
#[proc_macro_error]
#[proc_macro]
pub fn manual_page(file: proc_macro::TokenStream) -> proc_macro::TokenStream {
    match manual::page(file.to_string().trim_matches('"')) {
        Ok(text) => quote!(#text).into(),
        Err(error) => abort_call_site!("cannot read the manual's page {}: {}", file, error),
    }
}

/// The items stand beside any errors too, so that their users get no errors of their own.
fn run(call: &Call) -> TokenStream {
    let items = items(call);
    set_dummy(items.clone());
    items
}

fn items(call: &Call) -> TokenStream {
    let reading = call.source.read(call.kind);
    let receipt = reading.module.as_ref().and_then(|module| call.receipt(module));
    if let Some((question, module)) = reading.question.as_ref().zip(reading.module.as_ref()) {
        let question = call.ask(question, module);
        return quote!(#question #receipt);
    }
    let (items, diagnostics) = match call.kind {
        Macro::Rules => {
            let items = reading.module.iter().map(|module| shared::definition(call, module));
            (items.collect(), reading.diagnostics)
        }
        Macro::Grammar => match Analysis::of_reading(reading) {
            Ok(it) => {
                let (items, own) = (it.emit(&call.runtime, Audience::Tools), it.module.name.place);
                (
                    items,
                    it.diagnostics.into_iter().map(|error| report::with_file(error, own)).collect(),
                )
            }
            Err(diagnostics) => (TokenStream::new(), diagnostics),
        },
    };
    let errors = diagnostics.iter().filter(|it| it.severity == Severity::Error).map(report::error);
    // Errors that are emitted come first, and rust-analyzer completes a name by the first code that has its place.
    quote!(#items #receipt #(#errors)*)
}
