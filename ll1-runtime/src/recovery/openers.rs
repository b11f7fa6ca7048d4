//! Finds the opener of each closer that recovery has made up, while a replay serves another reader.

use super::message::blame_opener;
use super::replay::{Leaf, Reader};
use crate::error::Error;
use crate::scan::{Lexeme, Source};
use crate::table::Listener;
use alloc::{collections::VecDeque, vec::Vec};
use ll1_tables::{Address, Production, ProductionIndex, RuleIndex, StateIndex, Tables, Token};

pub(crate) struct Openers<'o, R> {
    tables: &'o Tables,
    reader: &'o mut R,
    held: VecDeque<Leaf>,
    /// Openers and closers are tokens, so anything may stand for a rule.
    operands: Vec<Option<Leaf>>,
    lifted: Vec<Option<Leaf>>,
    /// Each with the index of the error that has made up its closer.
    unclosed: Vec<(Leaf, usize)>,
}

impl<'o, R: Reader> Openers<'o, R> {
    pub fn new(tables: &'o Tables, reader: &'o mut R) -> Self {
        let (held, operands, lifted, unclosed) = Default::default();
        Self { tables, reader, held, operands, lifted, unclosed }
    }

    /// Marks, for each error that made up closers, the innermost opener.
    pub fn blame(self, source: &Source<'_>, errors: &mut [Error]) {
        for (Leaf { token, span, at, .. }, error) in self.unclosed {
            if let Some(error) = errors.get_mut(error) {
                let opener = source.as_given(Lexeme { token, span, at, next: span.end });
                blame_opener(source, error, opener.span);
            }
        }
    }

    #[inline]
    fn finish_operands(&mut self, production: &Production) {
        let first = self.operands.len() - production.arity as usize;
        if !production.closer.is_none()
            && let Some(Leaf { made_up_by: Some(error), .. }) =
                self.operands[first + production.closer.index()]
            && let Some(opener @ Leaf { made_up_by: None, .. }) =
                self.operands[first + production.opener.index()]
        {
            self.unclosed.push((opener, error));
        }
        self.operands.resize(first + 1, None);
    }
}

impl<R: Reader> Listener for Openers<'_, R> {
    #[inline]
    fn expand(&mut self, state: StateIndex, pc: Address) {
        self.reader.expand(state, pc);
    }

    #[inline]
    fn place(&mut self) {
        self.operands.push(self.held.pop_front());
        self.reader.place();
    }

    #[inline]
    fn reduce(&mut self, number: ProductionIndex) {
        let production = &self.tables.productions[number];
        if production.arity != 1 {
            self.finish_operands(production);
        }
        self.reader.reduce(number);
    }

    fn lift(&mut self) {
        self.lifted.extend(self.operands.pop());
        self.reader.lift();
    }

    fn lower(&mut self) {
        self.operands.extend(self.lifted.pop());
        self.reader.lower();
    }

    fn missing_token(&mut self, token: Token) {
        self.reader.missing_token(token);
    }

    fn missing_rule(&mut self, rule: RuleIndex) {
        self.operands.push(None);
        self.reader.missing_rule(rule);
    }
}

impl<R: Reader> Reader for Openers<'_, R> {
    const IS_LOSSLESS: bool = R::IS_LOSSLESS;

    #[inline]
    fn read(&mut self, leaf: Leaf) {
        self.held.push_back(leaf);
        self.reader.read(leaf);
    }

    #[inline]
    fn pass(&mut self, leaf: Leaf) {
        self.reader.pass(leaf);
    }

    fn broken_rule(&mut self, rule: RuleIndex, junk: Leaf) {
        self.operands.push(None);
        self.reader.broken_rule(rule, junk);
    }

    fn amend(&mut self, error: usize, offset: usize) {
        self.reader.amend(error, offset);
    }

    #[inline]
    fn is_spent(&self) -> bool {
        self.reader.is_spent()
    }
}
