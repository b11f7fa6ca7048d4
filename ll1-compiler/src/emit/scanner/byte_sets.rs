//! Sets of bytes as Rust: as a pattern, and as a loop that takes eight bytes a step.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// The most tests on a word; beyond that, looking bytes up is faster.
const MAX_TESTS: usize = 4;

fn ranges(bytes: &[u8]) -> Vec<(u8, u8)> {
    bytes.chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run[run.len() - 1])).collect()
}

fn byte(value: u8) -> Literal {
    Literal::byte_character(value)
}

/// `bytes` are sorted.
pub(crate) fn pattern(bytes: &[u8]) -> TokenStream {
    let ranges = ranges(bytes).into_iter().map(|(low, high)| match (byte(low), byte(high)) {
        (only, _) if low == high => quote!(#only),
        (low, high) => quote!(#low..=#high),
    });
    quote!(#(#ranges)|*)
}

/// Moves `at` past the ASCII `members`, and past all other characters too if `takes_wide`.
pub(crate) fn run(members: &[u8], takes_wide: bool) -> TokenStream {
    let stops: Vec<u8> = (0..0x80).filter(|byte| !members.contains(byte)).collect();
    let (stop_ranges, member_ranges) = (ranges(&stops), ranges(members));
    if let ([(low, high)], false) = (&member_ranges[..], takes_wide) {
        let (low, high) = (byte(*low), byte(*high));
        return quote!(at = rt::run_range(bytes, at, #low, #high););
    }
    let within = |&(low, high): &(u8, u8)| {
        let (low, high) = (byte(low), byte(high));
        quote!(word.within(#low, #high))
    };
    let stop_test = |range: &(u8, u8)| match (range, byte(range.1), byte(range.1 + 1)) {
        ((low, high), only, _) if low == high => quote!(word.equals(#only)),
        ((0, _), _, end) => quote!(word.below(#end)),
        _ => within(range),
    };
    let test = if stop_ranges.is_empty() {
        quote!(0)
    } else if stop_ranges.len() <= MAX_TESTS.min(member_ranges.len() + 1)
        && (takes_wide || stop_ranges.len() <= member_ranges.len())
    {
        let tests = stop_ranges.iter().map(stop_test);
        quote!(#(#tests)|*)
    } else if member_ranges.len() <= MAX_TESTS && !members.is_empty() {
        let cases = [(b'A', b'Z'), (b'a', b'z')];
        let has_letters = cases.iter().all(|case| member_ranges.contains(case));
        let letters = has_letters.then(|| quote!(word.lowercase().within(b'a', b'z')));
        let others = member_ranges.iter().filter(|range| !(has_letters && cases.contains(range)));
        let tests = letters.into_iter().chain(others.map(within));
        quote!(!(#(#tests)|*))
    } else {
        let members = Literal::byte_string(members);
        return quote!(at = rt::run_table(bytes, at, const { &rt::byte_set(#members, #takes_wide) }););
    };
    if takes_wide {
        quote!(at = rt::run_any(bytes, at, |word| #test);)
    } else {
        quote!(at = rt::run_ascii(bytes, at, |word| #test);)
    }
}
