#![no_main]

mod common;
#[path = "../../examples/dot/count.rs"]
mod count;
#[path = "../../examples/dot/grammar.rs"]
mod grammar;

use grammar::{Graph, Kind, dot};

fn counts(graphs: &[Graph<'_>]) -> Vec<String> {
    graphs.iter().map(|graph| count::count(graph).to_string()).collect()
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let plain = dot::file(text, &mut Kind::Undirected);
    let recovered = dot::recover::file(text, &mut Kind::Undirected);
    common::check(text, plain.as_ref().err(), &recovered.errors, &dot::tree::file(text));
    dot::complete::file(text, text.len() / 2);
    let recovered = recovered.value.map(|graphs| counts(&graphs));
    if let Ok(graphs) = plain {
        assert_eq!(recovered, Some(counts(&graphs)));
    }
});
