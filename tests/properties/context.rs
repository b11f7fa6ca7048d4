//! Contextual tokens and conditions, against the `regex` crate at each place, over the tokens that may
//! come there.

use crate::generated_parsers::run_driver;
use crate::model::{Model, TOKENS, letter};
use crate::parser::Parser;
use crate::{cases, earley, recovery, run_through_rustc, taken};
use fastrand::Rng;
use ll1_compiler::Compiled;
use ll1_compiler::tables::Interpreter;
use regex::Regex;
use std::collections::BTreeSet;
use std::fmt::Write;

const BODIES: [&str; 12] =
    ["a", "b", "é", "ab", "aa", "a+", "[ab]+", "[abé]", r"\n", r"b\n?", "a[^b]*b", "[aé]b?"];
const BEFORE: [&str; 16] = [
    "",
    "",
    "",
    "",
    "",
    "",
    "",
    "",
    "",
    "",
    "(?m)^",
    r"\A",
    r"(?<!\s)",
    "(?<=a)",
    "(?<![aé]b|  )",
    r"(?<=é\s|\b..)",
];
/// Each as a pattern for the text after a token, and whether that must match.
const AFTER: [(&str, bool); 8] = [
    ("b", true),
    ("a", false),
    (r"\b", true),
    ("$", true),
    ("(?m)$", true),
    (r"\s*(é|ab\b)", false),
    ("[^é]*é", true),
    ("[^é]*é", false),
];
const PIECES: [&str; 9] = ["a", "a", "b", "b", "é", " ", " ", "\n", "ab"];

struct Pattern {
    text: String,
    before: Regex,
    /// If that is for a text which ends at the token: whether there must be one.
    is_preceded: Option<bool>,
    body: Regex,
    after: Option<(Regex, bool)>,
    is_contextual: bool,
}

impl Pattern {
    fn new(before: &str, body: &str, after: Option<(&str, bool)>, is_contextual: bool) -> Self {
        let condition = match after {
            None => String::new(),
            Some((assertion @ (r"\b" | "$" | "(?m)$"), _)) => assertion.into(),
            Some((text, holds)) => format!("(?{}{text})", if holds { '=' } else { '!' }),
        };
        let regex = |text: &str| Regex::new(text).unwrap();
        let is_preceded = before.strip_prefix("(?<").map(|rest| rest.starts_with('='));
        let inner = is_preceded.map(|_| format!(r"(?:{})\z", &before[4..before.len() - 1]));
        Self {
            is_preceded,
            text: format!("(?:{before}){body}{condition}"),
            before: regex(inner.as_deref().unwrap_or(before)),
            body: regex(&format!(r"\A(?:{body})\z")),
            after: after.map(|(text, holds)| (regex(text), holds)),
            is_contextual,
        }
    }

    fn random(rng: &mut Rng) -> Self {
        let after = rng.choice(AFTER).filter(|_| rng.u8(..3) == 0);
        Self::new(rng.choice(BEFORE).unwrap(), rng.choice(BODIES).unwrap(), after, rng.u8(..3) > 0)
    }

    fn end(&self, text: &str, at: usize) -> Option<usize> {
        let is_at =
            |regex: &Regex, at: usize| regex.find_at(text, at).is_some_and(|it| it.start() == at);
        let fits = |&end: &usize| {
            text.get(at..end).is_some_and(|own| self.body.is_match(own))
                && self.after.as_ref().is_none_or(|(regex, holds)| is_at(regex, end) == *holds)
        };
        let may_start = match self.is_preceded {
            Some(holds) => self.before.is_match(&text[..at]) == holds,
            None => is_at(&self.before, at),
        };
        (at + 1..=text.len()).rfind(fits).filter(|_| may_start)
    }
}

type Expected<'e> = &'e dyn Fn(&[u8]) -> BTreeSet<Option<u8>>;

/// The place of an error, and how many tokens it expects.
type Stop = (usize, usize);

/// The tokens with their ends, and the first error. The last pattern is skipped.
fn read(
    patterns: &[Pattern],
    text: &str,
    expected: Expected<'_>,
) -> (Vec<(u8, usize)>, Option<Stop>) {
    let (mut tokens, mut at) = (Vec::<(u8, usize)>::new(), 0);
    loop {
        let next = expected(&tokens.iter().map(|token| token.0).collect::<Vec<_>>());
        let live = (0..)
            .zip(patterns)
            .filter(|(token, it)| !it.is_contextual || next.contains(&Some(*token)));
        let matches: Vec<_> =
            live.filter_map(|(token, it)| Some((token, it.end(text, at)?))).collect();
        match matches.into_iter().rev().max_by_key(|found| found.1) {
            Some((TOKENS, end)) => at = end,
            Some(found) if next.contains(&Some(found.0)) => {
                tokens.push(found);
                at = found.1;
            }
            None if at == text.len() && next.contains(&None) => return (tokens, None),
            _ => return (tokens, Some((at, next.len()))),
        }
    }
}

/// The grammar of `model` with other patterns.
fn respelt(model: &Model, name: &str, patterns: &[Pattern]) -> String {
    let (mut text, mut contextual) =
        (model.text(name, "=>?").replace("skip \" +\";", ""), Vec::new());
    for (token, pattern) in (0..TOKENS).zip(patterns) {
        text = text
            .replace(&format!("= \"{}\";", letter(token)), &format!("= r\"{}\";", pattern.text));
        contextual.extend(pattern.is_contextual.then(|| letter(token).to_uppercase().to_string()));
    }
    let header = if contextual.is_empty() {
        String::new()
    } else {
        format!("#[contextual({})]", contextual.join(", "))
    };
    format!("{header} {text} skip r\"{}\";", patterns[usize::from(TOKENS)].text)
}

/// A text that goes on soundly for a while, if it can.
fn sample(rng: &mut Rng, patterns: &[Pattern], expected: Expected<'_>) -> String {
    let mut text = String::new();
    for _ in 0..rng.usize(1..14) {
        let piece = rng.choice(PIECES).unwrap();
        let longer =
            text.clone() + &piece.repeat(if piece == " " && rng.u8(..8) == 0 { 80 } else { 1 });
        if rng.u8(..10) == 0
            || read(patterns, &longer, expected).1.is_none_or(|error| error.0 == longer.len())
        {
            text = longer;
        }
    }
    text
}

/// Calls `check` with a grammar's name and text, its tables, its patterns, and the oracle for what it expects.
fn for_each_grammar(
    seed: u64,
    count: usize,
    mut check: impl FnMut(&str, &str, &Compiled<'_>, &[Pattern], Expected<'_>),
) {
    let (mut rng, mut left) = (Rng::with_seed(seed), cases(count));
    while left > 0 {
        let model = match left % 3 {
            0 => Model::with_attributes(&mut rng),
            1 => Model::with_lookalikes(&mut rng, 15),
            _ => Model::random(&mut rng, 20),
        };
        let Some(plain) = taken(&model.text("m", "=>")).filter(|_| model.productions.len() > 3)
        else {
            continue;
        };
        let Some(plain) = plain.compile().filter(|it| !it.tables.looks_ahead) else { continue };
        // Earley's parser knows no attributes. For those, other tests hold the plain grammar to its oracles.
        let (parser, has_attributes) =
            (Parser::new(&model, &plain), !plain.rewritten.contested().is_empty());
        let expected = |prefix: &[u8]| {
            if has_attributes {
                parser.expected(prefix).into_iter().collect()
            } else {
                earley::first_error(&model, &[prefix, &[TOKENS]].concat()).unwrap().1
            }
        };
        let mut patterns: Vec<_> = (0..TOKENS).map(|_| Pattern::random(&mut rng)).collect();
        patterns.push(Pattern::new(
            "",
            rng.choice([r"\s+", r"\s", r" +|\n|b"]).unwrap(),
            None,
            false,
        ));
        let name = format!("m{left}");
        let text = respelt(&model, &name, &patterns);
        if let Some(analysis) = taken(&text) {
            check(&name, &text, &analysis.compile().unwrap(), &patterns, &expected);
            left -= 1;
        }
    }
}

#[test]
fn the_table_reads_the_tokens_that_may_come() {
    let (mut rng, mut sentences) = (Rng::with_seed(0), 0);
    for_each_grammar(40, 90, |_, grammar, compiled, patterns, expected| {
        let interpreter = Interpreter::new(compiled);
        for _ in 0..15 {
            let text = sample(&mut rng, patterns, expected);
            let ((tokens, error), tree) =
                (read(patterns, &text, expected), recovery::tree(&interpreter, &text));
            let (errors, case) = (tree.errors(), format!("{text:?} in\n{grammar}"));
            assert_eq!(
                tree.root().leaves().map(ll1::Node::text).collect::<String>(),
                text,
                "{case}"
            );
            assert_eq!(
                errors.first().map(|it| (it.span().start, it.expected().len())),
                error,
                "{case}"
            );
            assert!(
                errors.is_sorted_by(|a, b| a.span().start < b.span().start),
                "{case}\n{errors:#?}"
            );
            if error.is_none() {
                let found = interpreter
                    .scan(0, &text)
                    .into_iter()
                    .map(|it| (u8::try_from(it.token - 1).unwrap(), it.span.end));
                assert_eq!(found.collect::<Vec<_>>(), tokens, "{case}");
                sentences += usize::from(tokens.len() > 1);
            }
        }
    });
    assert!(sentences > 100, "{sentences}");
}

#[test]
fn the_descent_reads_the_same() {
    let (mut rng, mut modules, mut checks) = (Rng::with_seed(0), String::new(), String::new());
    for_each_grammar(41, 45, |name, grammar, _, patterns, expected| {
        let texts: Vec<_> = (0..30).map(|_| sample(&mut rng, patterns, expected)).collect();
        let cases: Vec<_> =
            texts.iter().map(|text| (text, read(patterns, text, expected).1.is_none())).collect();
        modules += &crate::module(&format!("#[allow(deprecated)] {grammar}"), rng.usize(..));
        let _ = writeln!(checks, "agree({name:?}, {name}::r0, {name}::recover::r0, &{cases:?});");
    });
    run_driver("context", &modules, &checks);
}

#[test]
fn each_of_many_contextual_tokens_has_its_own_places() {
    let words: Vec<_> = (0..100).map(|n| format!("\"k{n}\"")).collect();
    let rule = |(n, word)| format!(r#""{n}" {word} => {{ true }} | "{n}" ID => {{ false }}"#);
    let alternatives: Vec<_> = words.iter().enumerate().map(rule).collect();
    let grammar = format!(
        r#"#[contextual({})] mod g; skip " "; token ID = "k[0-9]+"; pub is_own: bool = {};"#,
        words.join(", "),
        alternatives.join(" | ")
    );
    let main = r#"fn main() {
        for (place, word) in (0..100).flat_map(|place| (0..100).map(move |word| (place, word))) {
            assert_eq!(g::is_own(&format!("{place} k{word}")), Ok(place == word));
            assert_eq!(g::recover::is_own(&format!("{place} k{word} ?")).value, Some(place == word));
        }
    }"#;
    run_through_rustc("many", &format!("ll1::grammar! {{ {grammar} }}\n{main}"));
}
