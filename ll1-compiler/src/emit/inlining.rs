//! Which generated functions are always inlined. A call costs as much as a token does, and rustc's
//! own limit is too low for code that holds a scanner.

use crate::collections::graph;
use proc_macro2::TokenStream;
use quote::quote;

/// What a function holds, in steps of the parser or states of the scanner.
#[derive(Clone, Default)]
pub(super) struct Body {
    pub size: usize,
    /// A function's number for each call. None on a cycle may be inlined.
    pub calls: Vec<usize>,
}

/// An attribute for each function. `may_inline` gets its number, and its size with all that is
/// inlined into it.
pub(super) fn attributes(
    bodies: &[Body],
    may_inline: impl Fn(usize, usize) -> bool,
) -> Vec<TokenStream> {
    let calls: Vec<_> = bodies.iter().map(|body| body.calls.clone()).collect();
    let mut inlined_sizes = vec![None; bodies.len()];
    for function in graph::postorder(&calls, 0..bodies.len()) {
        let callees = calls[function].iter().map(|&callee| inlined_sizes[callee].unwrap_or(1));
        let size = bodies[function].size + callees.sum::<usize>();
        inlined_sizes[function] = may_inline(function, size).then_some(size);
    }
    // A debug build would give every inlined copy stack space of its own.
    let always = quote!(#[cfg_attr(not(debug_assertions), inline(always))]);
    inlined_sizes.iter().map(|size| size.map_or(quote!(#[inline]), |_| always.clone())).collect()
}
