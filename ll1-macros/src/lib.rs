//! The `grammar!` macro of ll1. Most programs use it through the `ll1` crate.

mod manual;

use ll1_compiler::diagnostic::Diagnostic;
use ll1_compiler::{Analysis, emit};
use proc_macro_error3::{DiagnosticExt, Level, SpanRange, proc_macro_error};
use proc_macro2::TokenStream;
use quote::quote;

/// Generates a parser that calls the crate `ll1_runtime`. If that dependency has another name, put
/// `#[runtime(::its_name)]` on the grammar's header.
#[proc_macro_error]
#[proc_macro]
pub fn grammar(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input.into(), &quote!(::ll1_runtime))
}

/// `ll1::grammar!` passes its `$crate` first, which holds under any name of the dependency.
#[doc(hidden)]
#[proc_macro_error]
#[proc_macro]
pub fn grammar_with_runtime(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let mut input = TokenStream::from(input).into_iter();
    let runtime = input.next().into_iter().collect();
    expand(input.collect(), &runtime)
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

fn expand(input: TokenStream, runtime: &TokenStream) -> proc_macro::TokenStream {
    let (module, diagnostics) = match Analysis::of_tokens(input) {
        Ok(analysis) => (emit::module(&analysis, runtime), analysis.diagnostics),
        Err(diagnostics) => (TokenStream::new(), diagnostics),
    };
    diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).for_each(report);
    proc_macro_error3::set_dummy(module.clone());
    module.into()
}

fn report(diagnostic: &Diagnostic) {
    let (first, last) = diagnostic.place.spans();
    proc_macro_error3::Diagnostic::spanned_range(
        SpanRange { first, last },
        Level::Error,
        diagnostic.text(),
    )
    .emit();
}
