//! Generated scanners match what the regex crate does, on random patterns and text.

use crate::regex_oracle::Oracle;
use crate::{analyse, cases, run_through_rustc};
use fastrand::Rng;
use ll1_compiler::tables::Interpreter;
use std::fmt::Write;

const CHARS: [char; 16] =
    ['a', 'b', 'c', 'z', 'A', '0', '9', '_', '"', '\\', ' ', '\n', '\0', 'é', '日', '🦀'];
const CLASSES: [&str; 17] = [
    "[a-z&&0-9]",
    "(?i:a)",
    "a",
    "b",
    "é",
    "\"",
    "[a-c]",
    "[0-9]",
    "[a-z]",
    "[A-Za-z_]",
    "[A-Za-z0-9_]",
    r"\w",
    r#"[^"\\]"#,
    r"[^\n]",
    r#"[^"\\\x00-\x1f]"#,
    r"[ac09_A\x00 ]",
    r"[a\p{Han}]",
];
const SKIPS: [&str; 5] = [" +", r"\s+", r"[ \n]", r"\\[^\n]*", r"\A_+| "];
const GREEDY: [&str; 7] = ["", "", "", "+", "*", "?", "{2}"];
const LAZY: [&str; 10] = ["", "", "", "+", "*", "?", "+?", "*?", "??", "{1,3}?"];

fn sequence(rng: &mut Rng, suffixes: &[&str], depth: usize) -> String {
    let item = |rng: &mut Rng| {
        let is_group = depth > 0 && rng.u8(..4) == 0;
        let atom = if is_group {
            format!(
                "({}|{})",
                sequence(rng, suffixes, depth - 1),
                sequence(rng, suffixes, depth - 1)
            )
        } else {
            CLASSES[rng.usize(..CLASSES.len())].into()
        };
        atom + suffixes[rng.usize(..suffixes.len())]
    };
    (0..rng.usize(1..4)).map(|_| item(rng)).collect()
}

fn pattern(rng: &mut Rng) -> String {
    let suffixes = if rng.u8(..3) == 0 { &LAZY[..] } else { &GREEDY };
    let branch = |rng: &mut Rng| {
        ["", "", "", "", r"\A", r"(\A|b)"][rng.usize(..6)].to_owned() + &sequence(rng, suffixes, 2)
    };
    (0..rng.usize(1..3)).map(|_| branch(rng)).collect::<Vec<_>>().join("|")
}

#[test]
fn the_automaton_matches_what_the_regex_crate_does() {
    let (mut rng, mut matches) = (Rng::with_seed(9), 0);
    for _ in 0..cases(400) {
        // Wide classes would only make the oracle slow to build.
        let text = pattern(&mut rng).replace(r"\w", "[ab0]");
        let oracle = Oracle::new(&text);
        let analysis = analyse(&format!("mod m; token T = {text:?}; pub all = T*;"));
        let says = |words: &str| analysis.diagnostics.iter().any(|it| it.message.contains(words));
        assert_eq!(
            says("the empty string"),
            regex::Regex::new(&text).unwrap().is_match(""),
            "{text}"
        );
        let Some(compiled) = analysis.compile() else { continue };
        let interpreter = Interpreter::new(&compiled);
        for _ in 0..60 {
            let input: String =
                (0..rng.usize(1..9)).map(|_| piece(&mut rng, &["a".into(), "b".into()])).collect();
            for lexeme in interpreter.scan(0, &input) {
                let end = (lexeme.token == 1).then_some(lexeme.span.end);
                assert_eq!(end, oracle.end(&input, lexeme.span.start), "{text} on {input:?}");
                matches += usize::from(end.is_some());
            }
        }
    }
    assert!(matches > 10_000);
}

/// Pieces of text, some of them runs long enough for several steps of eight bytes.
fn piece(rng: &mut Rng, literals: &[String]) -> String {
    let c = CHARS[rng.usize(..CHARS.len())];
    match rng.u8(..6) {
        0 => c.to_string().repeat(rng.usize(2..20) / c.len_utf8()),
        1 | 2 => rng.choice(literals).cloned().unwrap_or_default(),
        _ => c.into(),
    }
}

#[test]
fn generated_scanners_find_the_longest_match() {
    let (mut rng, mut modules, mut checks, mut count) =
        (Rng::with_seed(8), String::new(), String::new(), 0);
    while count < cases(40) {
        let word = |rng: &mut Rng| {
            (0..[1, 2, 3, 8, 9][rng.usize(..5)])
                .map(|_| ['a', 'b', 'z', '_', '0', 'é'][rng.usize(..6)])
                .collect()
        };
        let literals: Vec<String> = (0..rng.usize(..5)).map(|_| word(&mut rng)).collect();
        let mut regexes: Vec<_> = (0..rng.usize(1..4)).map(|_| pattern(&mut rng)).collect();
        regexes.extend((rng.u8(..5) == 0).then(|| r#""(?s:.)*?"a"#.into()));
        let (name, skip) = (format!("m{count}"), SKIPS[rng.usize(..SKIPS.len())]);
        let mut text = format!("pub mod {name};\n");
        let mut items: Vec<_> = literals.iter().map(|literal| format!("{literal:?}")).collect();
        for (index, regex) in regexes.iter().enumerate() {
            let _ = writeln!(text, "token T{index} = {regex:?};");
            items.push(format!("T{index}"));
        }
        let alternative = |(index, item)| {
            format!("{item} =>? |span| {{ Ok::<_, String>(({index}, span.start, span.end)) }}")
        };
        let alternatives: Vec<_> = items.iter().enumerate().map(alternative).collect();
        let _ = write!(
            text,
            "skip {skip:?}; pub all: Tokens = one*; one: (usize, usize, usize) = {};",
            alternatives.join(" | ")
        );
        let analysis = analyse(&text);
        let Some(compiled) = analysis.compile() else { continue };
        let interpreter = Interpreter::new(&compiled);
        // Mostly text that scans, or the first few bytes would be all that is tested.
        let mut sample = || {
            let mut text = String::new();
            for attempt in 0..24 {
                let longer = text.clone() + &piece(&mut rng, &literals);
                if attempt > 20
                    || longer.len() < 40
                        && interpreter.with_engine(0, &longer, |mut engine| engine.is_sound())
                {
                    text = longer;
                }
            }
            text
        };
        let texts: Vec<_> = (0..6).map(|_| sample()).collect();
        let patterns: Vec<_> =
            literals.iter().chain(&regexes).map(String::as_str).chain([skip]).collect();
        modules += &crate::module(&text, count);
        let _ = writeln!(
            checks,
            "check(&{patterns:?}, {name}::all, {name}::recover::all, {name}::tree::all, &{texts:?});"
        );
        count += 1;
    }
    let driver = include_str!("drivers/scanners.rs");
    let oracle = include_str!("regex_oracle.rs");
    run_through_rustc("scanners", &format!("{oracle}{driver}{modules}fn main() {{\n{checks}}}"));
}
