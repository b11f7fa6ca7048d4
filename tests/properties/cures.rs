//! Each cure that an error offers is pasted into its grammar, and does what the error says.

use crate::meaning::Meaning;
use crate::model::{Model, Symbol};
use crate::parser::Parser;
use crate::{analyse, cases, trees};
use fastrand::Rng;
use ll1_compiler::Analysis;
use ll1_compiler::diagnostic::Diagnostic;
use regex::Regex;
use std::sync::LazyLock;

const LONGEST: usize = 5;

static GREEDY: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"`#\[greedy\((.*?)\)\]` before the rule `r(\d)`").unwrap());
static OPERATOR: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?m)^#\[(\w+)\((\d+)\)\] (.*)$").unwrap());
static PREFER: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(
        r"to take `(.*)` wherever .*, put `#\[prefer(?:\((.)\))?\]` before it \(line (\d+)\)",
    )
    .unwrap()
});
static LOST: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"refuses? (?:`(.*)`|the empty input)").unwrap());

fn tokens(text: &str) -> Vec<u8> {
    text.bytes().filter(u8::is_ascii_uppercase).map(|letter| letter - b'A').collect()
}

/// `model` as the help of `error` would have it, if that names an attribute.
fn pasted(model: &Model, analysis: &Analysis, help: &str) -> Option<Model> {
    let mut cured = model.clone();
    if let Some(greedy) = GREEDY.captures(help) {
        let rule = greedy[2].parse().unwrap();
        cured.greedy.extend(tokens(&greedy[1]).into_iter().map(|token| (rule, token)));
        return Some(cured);
    }
    if let Some(prefer) = PREFER.captures(help) {
        // Each alternative has a line of its own, on which its action names it.
        let text = model.text("m", "=>");
        let line = text.lines().nth(prefer[3].parse::<usize>().unwrap() - 1).unwrap();
        let number = line.split("act(log, ").nth(1).unwrap().split(',').next().unwrap();
        let production = &mut cured.productions[number.parse::<usize>().unwrap()];
        let mut symbols = production.symbols.iter();
        production.preferred = Some(match prefer.get(2) {
            // The model has no form for a token that lies in one of the alternative's rules.
            Some(token) => 1 + symbols.position(|&it| model.name(it) == token.as_str())?,
            None => symbols.len(),
        });
        return Some(cured);
    }
    let written = analysis
        .grammar
        .rules
        .iter()
        .filter(|rule| rule.is_written())
        .flat_map(|rule| &rule.productions);
    let own =
        (0..model.written).flat_map(|rule| model.productions_of(rule)).map(|(number, _)| number);
    let shown: Vec<_> = written
        .map(|&id| analysis.grammar.show_all(&analysis.grammar.productions[id].symbols))
        .zip(own)
        .collect();
    OPERATOR.find(help)?;
    for line in OPERATOR.captures_iter(help) {
        let candidates = shown.iter().filter(|(text, number)| {
            *text == line[3] && cured.productions[*number].operator.is_none()
        });
        // Another rule may have the same text, and is no operator then.
        let is_foreign = |&number: &usize| {
            let production = &model.productions[number];
            !production.symbols.contains(&Symbol::Rule(production.rule))
        };
        let number = candidates.map(|candidate| candidate.1).min_by_key(is_foreign).unwrap();
        let fixity = ["left", "right", "nonassoc", "prefix", "postfix"]
            .into_iter()
            .find(|name| **name == line[1]);
        cured.productions[number].operator = Some((fixity.unwrap(), line[2].parse().unwrap()));
    }
    Some(cured)
}

fn refused_grammar(rng: &mut Rng) -> Model {
    // Large random grammars are mostly past curing.
    let mut models = std::iter::repeat_with(|| {
        if rng.bool() { Model::with_attributes(rng) } else { Model::random(rng, 20) }
    });
    let mut model = models.find(|model| (3..=6).contains(&model.productions.len())).unwrap();
    model.greedy.clear();
    for production in &mut model.productions {
        production.operator.take_if(|operator| operator.0 == "nonassoc" || rng.bool());
    }
    model
}

/// Whether two errors are about the same two readings and share a token.
fn is_same(error: &Diagnostic, other: &Diagnostic) -> bool {
    let on = |error: &Diagnostic| tokens(error.message.split(':').next().unwrap());
    let reading = |error: &Diagnostic| {
        let lines = error.notes.iter().take(1).flat_map(|note| note.lines().skip(1));
        lines.map(|line| line.split(" (line").next().unwrap().to_owned()).collect::<Vec<_>>()
    };
    other.is_error()
        && reading(error) == reading(other)
        && on(error).iter().any(|token| on(other).contains(token))
}

#[test]
fn each_cure_settles_its_conflict_and_loses_what_it_says() {
    let mut rng = Rng::with_seed(12);
    let [mut whole, mut lossy, mut operators, mut preferred] = [0; 4];
    for _ in 0..cases(1000) {
        let model = refused_grammar(&mut rng);
        let analysis = analyse(&model.text("m", "=>"));
        let errors: Vec<_> = analysis.diagnostics.iter().filter(|it| it.is_error()).collect();
        for (error, help) in errors.iter().filter_map(|error| Some((error, error.help.as_ref()?))) {
            let Some(cured) = pasted(&model, &analysis, help) else { continue };
            let (after, case) =
                (analyse(&cured.text("m", "=>")), format!("{}\n{}", model.outline(), error.text()));
            assert!(!after.diagnostics.iter().any(|left| is_same(error, left)), "{case}");
            let (Some(compiled), Some(language)) = (after.compile(), trees::trees(&model, LONGEST))
            else {
                continue;
            };
            let (parser, before) = (Parser::new(&cured, &compiled), Meaning::new(&model));
            // What the attributes that were there already strike out is no loss of the cure's.
            let shortest = language
                .keys()
                .filter(|it| parser.actions(it).is_none() && !before.trees(it).is_empty())
                .min_by_key(|sentence| sentence.len());
            let claimed = LOST
                .captures(help)
                .map(|lost| lost.get(1).map_or(Vec::new(), |lost| tokens(lost.as_str())));
            if let Some(claimed) = &claimed {
                assert!(
                    crate::earley::first_error(&model, claimed).is_none()
                        && parser.actions(claimed).is_none(),
                    "{case}"
                );
            }
            assert_eq!(
                claimed.as_ref().map(Vec::len).filter(|&length| length <= LONGEST),
                shortest.map(Vec::len),
                "{shortest:?} in\n{case}"
            );
            *(if claimed.is_some() { &mut lossy } else { &mut whole }) += 1;
            operators += usize::from(OPERATOR.is_match(help));
            preferred += usize::from(PREFER.is_match(help));
        }
        let is_binary = |symbols: &[Symbol], rule| matches!(*symbols, [a, Symbol::Token(_), b] if a == b && a == Symbol::Rule(rule));
        for error in errors
            .iter()
            .filter(|error| error.help.as_ref().is_some_and(|help| GREEDY.is_match(help)))
        {
            let is_read = |symbols: &[Symbol], rule| {
                let names: Vec<_> = symbols.iter().map(|&symbol| model.name(symbol)).collect();
                let (going_on, ending) = (
                    format!("`r{rule} = r{rule} • {}`", names[1..].join(" ")),
                    format!("{} •`", names.join(" ")),
                );
                error.notes[0].contains(&going_on) && error.notes[0].contains(&ending)
            };
            let mut binary = model
                .productions
                .iter()
                .filter(|it| it.operator.is_none() && is_binary(&it.symbols, it.rule));
            assert!(
                !binary.any(|it| is_read(&it.symbols, it.rule)),
                "{}\n{}",
                model.outline(),
                error.text()
            );
        }
    }
    println!(
        "{whole} cures lose nothing, {lossy} do; {operators} by levels, {preferred} by prefer"
    );
    assert!(whole > 10 && lossy > 3 && operators > 3 && preferred > 3);
}
