#![no_main]

mod importing;

libfuzzer_sys::fuzz_target!(|text: &str| importing::check(ll1_cli::Format::Lalrpop, text));
