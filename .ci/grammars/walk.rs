//! Parses each line of standard input by the tables of the `grammar!` block in a file. For each it
//! prints a line of JSON: the numbers of the alternatives in the order of their actions, or `null`.
//!
//! `ll1 parse` would compile the grammar again for each input.

use ll1_compiler::Analysis;
use ll1_compiler::tables::Interpreter;
use ll1_runtime::__private::{Leaf, Listener, ProductionIndex, Reader};
use std::collections::HashMap;
use std::error::Error;
use std::{env, fs, io};

struct Reductions(Vec<usize>);

impl Listener for Reductions {
    fn reduce(&mut self, production: ProductionIndex) {
        self.0.push(production.index());
    }
}

impl Reader for Reductions {
    fn read(&mut self, _: Leaf) {}
}

fn main() -> Result<(), Box<dyn Error>> {
    let file = fs::read_to_string(env::args().nth(1).ok_or("usage: walk FILE < INPUTS")?)?;
    let block = file.split_once("grammar! {").and_then(|(_, rest)| rest.rsplit_once('}'));
    let tokens = block.ok_or("the file has no block")?.0.parse()?;
    let analysis = Analysis::of_tokens(tokens).map_err(|_| "the block has no header")?;
    let compiled = analysis.compile().ok_or("the grammar is refused")?;
    let written = compiled.grammar.rules.iter().filter(|rule| rule.is_written());
    let numbers: HashMap<usize, usize> =
        written.flat_map(|rule| &rule.productions).map(|id| id.0).zip(0..).collect();
    let interpreter = Interpreter::new(&compiled);
    for line in io::stdin().lines() {
        let mut reductions = Reductions(Vec::new());
        let is_sound =
            interpreter.with_engine(0, &line?, |mut engine| engine.read_if_sound(&mut reductions));
        let order: Vec<_> = reductions.0.iter().filter_map(|id| numbers.get(id)).collect();
        println!("{}", serde_json::to_string(&is_sound.then_some(order))?);
    }
    Ok(())
}
