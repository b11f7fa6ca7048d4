// The program that imported.py builds. A text has one byte for each token, and a blank after it.

use std::ops::Range;
use std::time::Instant;

lalrpop_util::lalrpop_mod!(#[allow(warnings)] theirs, "/g.rs");

#[allow(warnings)]
mod ours;

fn lex(text: &str) -> impl Iterator<Item = (Result<Token, String>, Range<usize>)> {
    text.bytes().enumerate().step_by(2).map(|(at, byte)| (Ok(ALL[usize::from(byte)]), at..at + 1))
}

fn by_ll1(text: &str) -> Option<usize> {
    let mut count = 0;
    ours::g::Top(lex(text), &mut count).ok().map(|()| count)
}

fn by_lalrpop(text: &str) -> Option<usize> {
    let (mut count, tokens) = (0, lex(text).map(|(token, at)| Ok((at.start, token?, at.end))));
    theirs::TopParser::new().parse(&mut count, tokens).ok().map(|()| count)
}

fn main() {
    let spell = |number: &str| [char::from(number.parse::<u8>().unwrap()), ' '];
    let lines = std::fs::read_to_string("tokens").unwrap();
    let mut texts: Vec<String> = lines.lines().map(|line| line.split(' ').flat_map(spell).collect()).collect();
    for text in &texts {
        assert_eq!(by_ll1(text), by_lalrpop(text), "the parsers differ in their verdict or their work");
    }
    // Soft keywords need the crate's own lexer.
    texts.retain(|text| by_ll1(text).is_some());
    let (tokens, mut best) = (texts.iter().map(|text| text.len() / 2).sum::<usize>(), [f64::MAX; 2]);
    for _ in 0..20 {
        for (parse, best) in [by_ll1, by_lalrpop].iter().zip(&mut best) {
            let start = Instant::now();
            assert!(texts.iter().all(|text| std::hint::black_box(parse(text)).is_some()));
            *best = best.min(start.elapsed().as_secs_f64() * 1e9 / tokens as f64);
        }
    }
    println!("{} {} {tokens}", best[0], best[1]);
}
