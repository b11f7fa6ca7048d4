//! The `grammar!` macro of ll1. Most programs use it through the `ll1` crate.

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
