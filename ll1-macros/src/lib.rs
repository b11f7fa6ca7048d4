//! The macros of ll1. Most programs use them through the `ll1` crate.

mod call;
mod manual;
mod shared;

use call::Call;
use ll1_compiler::Analysis;
use ll1_compiler::diagnostic::{Diagnostic, Place, Severity};
use ll1_compiler::emit::Audience;
use ll1_compiler::syntax::Macro;
use proc_macro2::{Delimiter, Group, Literal, TokenStream};
use quote::{quote, quote_spanned};

/// Generates a parser that calls the crate `ll1_runtime`. If that dependency has another name, put
/// `#[runtime(::its_name)]` on the grammar's header.
#[proc_macro]
pub fn grammar(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    run(&Call::direct(Macro::Grammar, input.into())).into()
}

/// Declares tokens and rules for grammars to `use`.
#[proc_macro]
pub fn rules(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    run(&Call::direct(Macro::Rules, input.into())).into()
}

/// The macros of the `ll1` crate pass their `$crate`, which holds under any name of the dependency.
#[doc(hidden)]
#[proc_macro]
pub fn expand(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let malformed =
        || quote!(::core::compile_error!("a `use` in a grammar must name a `rules!` block"););
    Call::parse(input.into()).as_ref().map_or_else(malformed, run).into()
}

/// A page of the `ll1` crate's own manual, as a string for rustdoc.
#[doc(hidden)]
#[proc_macro]
pub fn manual_page(file: proc_macro::TokenStream) -> proc_macro::TokenStream {
    match manual::page(file.to_string().trim_matches('"')) {
        Ok(text) => quote!(#text),
        Err(error) => {
            let message = format!("cannot read the manual's page {file}: {error}");
            quote!(::core::compile_error!(#message))
        }
    }
    .into()
}

fn run(call: &Call) -> TokenStream {
    let reading = call.source.read(call.kind);
    let receipt = reading.module.as_ref().and_then(|module| call.receipt(module));
    if let Some((question, module)) = reading.question.as_ref().zip(reading.module.as_ref()) {
        let question = call.ask(question, module);
        return quote!(#question #receipt);
    }
    let (mut items, diagnostics) = match call.kind {
        Macro::Rules => {
            let items = reading.module.iter().map(|module| shared::definition(call, module));
            (items.collect(), reading.diagnostics)
        }
        Macro::Grammar => match Analysis::of_reading(reading) {
            Ok(it) => {
                let (items, own) = (it.emit(&call.runtime, Audience::Tools), it.module.name.place);
                (items, it.diagnostics.into_iter().map(|error| with_file(error, own)).collect())
            }
            Err(diagnostics) => (TokenStream::new(), diagnostics),
        },
    };
    items.extend(diagnostics.iter().filter(|it| it.severity == Severity::Error).map(compile_error));
    quote!(#items #receipt)
}

/// rustc shows no place inside another crate's macro.
fn with_file(error: Diagnostic, grammar: Place) -> Diagnostic {
    let first = error.place.spans().0;
    if first.file() == grammar.spans().0.file() {
        return error;
    }
    let (line, column) = (first.start().line, first.start().column + 1);
    error.note(format!("this is at {}:{line}:{column}", first.file()))
}

/// rustc marks a macro call from its first token to its last, which is the only way to join two spans.
fn compile_error(diagnostic: &Diagnostic) -> TokenStream {
    let ((first, last), mut text) = (diagnostic.place.spans(), Literal::string(&diagnostic.text()));
    text.set_span(last);
    let mut arguments = Group::new(Delimiter::Brace, quote!(#text));
    arguments.set_span(last);
    quote_spanned!(first=> ::core::compile_error! #arguments)
}
