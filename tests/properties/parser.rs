//! The table-driven parser of a model, in the model's terms.

use crate::enumeration::{Step, Tree};
use crate::model::{Model, spell};
use ll1::__private::{Leaf, Listener, ProductionIndex, Reader};
use ll1_compiler::Compiled;
use ll1_compiler::tables::Interpreter;
use std::collections::HashMap;

struct Reductions(Vec<ProductionIndex>);

impl Listener for Reductions {
    fn reduce(&mut self, production: ProductionIndex) {
        self.0.push(production);
    }
}

impl Reader for Reductions {
    fn read(&mut self, _: Leaf) {}
}

pub struct Parser<'a> {
    interpreter: Interpreter<'a>,
    /// The model's number for each of the compiler's written productions.
    pub numbers: HashMap<usize, usize>,
}

impl<'a> Parser<'a> {
    pub fn new(model: &Model, compiled: &'a Compiled<'a>) -> Self {
        let rules = compiled.grammar.rules.iter().filter(|rule| rule.is_written());
        let written = rules.flat_map(|rule| &rule.productions).map(|id| id.0);
        let own = (0..model.written).flat_map(|rule| model.productions_of(rule));
        let numbers = written.zip(own.map(|(number, _)| number)).collect();
        Self { interpreter: Interpreter::new(compiled), numbers }
    }

    /// The written productions of a sentence, in the order of their actions.
    pub fn actions(&self, input: &[u8]) -> Option<Vec<usize>> {
        let mut reductions = Reductions(Vec::new());
        let is_sound = self
            .interpreter
            .with_engine(0, &spell(input), |mut engine| engine.read_if_sound(&mut reductions));
        let written = reductions.0.iter().filter_map(|&id| self.numbers.get(&id.index()).copied());
        is_sound.then(|| written.collect())
    }

    /// The tokens that may follow `prefix`; `None` is the end of the input.
    pub fn expected(&self, prefix: &[u8]) -> Vec<Option<u8>> {
        let text = spell(prefix);
        let names = self.interpreter.with_engine(0, &text, |engine| engine.complete(text.len()));
        names.iter().map(|name| (name.len() == 1).then(|| name.as_bytes()[0] - b'A')).collect()
    }
}

pub fn actions_of(model: &Model, tree: &Tree) -> Vec<usize> {
    let written = |step: &Step| match *step {
        Step::Production(number) if model.productions[number].rule < model.written => Some(number),
        _ => None,
    };
    tree.iter().filter_map(written).collect()
}
