//! `ll1 generate`: random sentences. Each is parsed before it is printed, since attributes and the
//! longest match can rule out what the bare rules derive.

mod derive;
mod spell;

use crate::{Failure, Outcome, Selection, terminal};
use derive::Deriver;
use ll1_compiler::collections::ProductionId;
use ll1_compiler::tables::Interpreter;
use ll1_runtime::__private::{Leaf, Listener, ProductionIndex, Reader};
use spell::Speller;
use std::collections::BTreeSet;
use std::io::Write;

/// How often one sentence, or one alternative, is tried.
const TRIES: usize = 60;
/// Of this many sentences, the one with the most unused alternatives is printed.
const RIVALS: usize = 8;
const DEFAULT_COUNT: usize = 10;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    selection: Selection,
    /// How many sentences [default: 10, and more until every alternative is used]
    #[arg(short = 'n', long, value_name = "COUNT")]
    count: Option<usize>,
    /// The same seed gives the same sentences
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Finish a sentence by the shortest way once it has this many tokens
    #[arg(long, value_name = "TOKENS", default_value_t = 50)]
    size: usize,
    /// Start at this entry rule instead of the first
    #[arg(long, value_name = "RULE")]
    entry: Option<String>,
}

/// The productions of a parse.
struct Used(BTreeSet<ProductionId>);

impl Listener for Used {
    fn reduce(&mut self, production: ProductionIndex) {
        self.0.insert(ProductionId(production.index()));
    }
}

impl Reader for Used {
    fn read(&mut self, _: Leaf) {}
}

pub fn run(options: &Options, out: &mut dyn Write) -> Outcome {
    let file = options.selection.load()?.first_only();
    let (compiled, entry) = file.runnable(options.entry.as_deref())?;
    let (grammar, interpreter, speller) =
        (compiled.grammar, Interpreter::new(&compiled), Speller::new(&compiled));
    let needs_rust: Vec<_> = grammar
        .patterns
        .iter()
        .filter(|pattern| pattern.with.is_some())
        .filter_map(|pattern| pattern.token)
        .collect();
    for &token in &needs_rust {
        terminal::say(
            "note",
            &format!(
                "`{}` is left out: a `with` function scans it, and only the macro can run Rust code",
                grammar.tokens[token].bare()
            ),
        );
    }
    let deriver =
        Deriver::new(grammar, grammar.entries[entry], &needs_rust).map_err(Failure::Unable)?;
    let (mut rng, mut wanted, mut missed) =
        (fastrand::Rng::with_seed(options.seed), deriver.productions(), BTreeSet::new());

    let mut sentence = |wanted: &BTreeSet<ProductionId>, attempt: usize| {
        // Later tries aim at one alternative, and are smaller and so less likely to meet an attribute.
        let (target, size) = (
            wanted.first().copied().filter(|_| attempt >= RIVALS),
            options.size / (1 + attempt / RIVALS),
        );
        let (tokens, derived) = deriver.derive(&mut rng, target, wanted, size);
        let text = speller.spell(&mut rng, &tokens)?;
        let scanned =
            interpreter.scan(entry, &text).into_iter().map(|lexeme| usize::from(lexeme.token));
        scanned.eq(tokens.iter().map(|token| token.0)).then_some(())?;
        // An attribute may give the sentence other written alternatives than it was derived by.
        let helpers =
            derived.into_iter().filter(|&production| grammar.written(production) != production);
        let mut used = Used(helpers.collect());
        interpreter.with_engine(entry, &text, |mut engine| {
            engine.read_if_sound(&mut used).then_some(())
        })?;
        Some((text, used.0))
    };
    let mut printed = 0;
    while options
        .count
        .map_or(printed < DEFAULT_COUNT || !wanted.is_empty(), |count| printed < count)
    {
        let gain =
            |(_, used): &(String, BTreeSet<ProductionId>)| used.intersection(&wanted).count();
        let found = (0..TRIES)
            .filter_map(|attempt| sentence(&wanted, attempt))
            .filter(|found| wanted.is_empty() || gain(found) > 0);
        let found = found.take(if wanted.is_empty() { 1 } else { RIVALS }).max_by_key(gain);
        if let Some((text, used)) = found {
            for production in &used {
                wanted.remove(production);
                missed.remove(production);
            }
            writeln!(out, "{text}")?;
            printed += 1;
        } else if let Some(production) = wanted.pop_first() {
            missed.insert(production);
        } else {
            return Err(Failure::Unable("found no sentence that scans back and parses".into()));
        }
    }
    for production in missed {
        terminal::say(
            "note",
            &format!("found no sentence that uses `{}`", grammar.show_production(production)),
        );
    }
    if !wanted.is_empty() {
        terminal::say(
            "note",
            &format!(
                "{} alternatives are still unused; leave out -n to use them all",
                wanted.len()
            ),
        );
    }
    Ok(())
}
