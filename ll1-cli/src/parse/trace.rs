//! The steps of a parse, as a textbook lists them.

use crate::terminal::columns;
use crate::textbook::Textbook;
use ll1_compiler::Compiled;
use ll1_compiler::collections::{RuleId, StateId};
use ll1_compiler::grammar::Symbol;
use ll1_compiler::grammar::Token;
use ll1_runtime::__private::{
    Address, END, INVALID, Leaf, Lexeme, Listener, Reader, RuleIndex, StateIndex,
};
use ll1_runtime::Span;
use std::io::{self, Write};

/// The most symbols of the stack, and of the input, in one row.
const SHOWN: usize = 12;

pub struct Trace<'t> {
    compiled: &'t Compiled<'t>,
    textbook: &'t Textbook<'t>,
    text: &'t str,
    input: &'t [Lexeme],
    stack: Vec<Symbol>,
    /// The token that the runtime is working towards.
    lookahead: Option<Leaf>,
    rows: Vec<Vec<String>>,
}

impl<'t> Trace<'t> {
    pub fn new(
        compiled: &'t Compiled<'t>,
        textbook: &'t Textbook<'t>,
        text: &'t str,
        input: &'t [Lexeme],
        entry: usize,
    ) -> Self {
        let (stack, rows) = (
            vec![Symbol::Rule(compiled.grammar.entries[entry])],
            vec![["STACK", "INPUT", "ACTION"].map(String::from).into()],
        );
        Self { compiled, textbook, text, input, stack, lookahead: None, rows }
    }

    fn word(&self, &Lexeme { token, span, .. }: &Lexeme) -> String {
        // Those of the layout may have no text.
        if span.is_empty() {
            return self
                .compiled
                .grammar
                .tokens
                .get(usize::from(token))
                .map_or("?".into(), Token::bare);
        }
        self.text[span.range()].chars().take(20).map(|c| if c == '\n' { '↵' } else { c }).collect()
    }

    fn row(&mut self, action: String) {
        let hidden = self.stack.len().saturating_sub(SHOWN);
        let stack = (hidden > 0)
            .then(|| "…".into())
            .into_iter()
            .chain(self.stack[hidden..].iter().map(|&symbol| self.textbook.symbol(symbol)));
        let input = self
            .input
            .iter()
            .take(SHOWN)
            .map(|lexeme| self.word(lexeme))
            .chain((self.input.len() > SHOWN).then(|| "…".into()));
        let end = || ["$".to_owned()].into_iter();
        self.rows.push(vec![
            end().chain(stack).collect::<Vec<_>>().join(" "),
            input.chain(end()).collect::<Vec<_>>().join(" "),
            action,
        ]);
    }

    fn top(&self) -> String {
        self.stack.last().map_or("$".into(), |&symbol| self.textbook.symbol(symbol))
    }

    pub fn expanded(&mut self, state: StateId, branch: usize) {
        if !self.textbook.is_spliced[state] {
            self.row(self.textbook.production(RuleId(state.0), branch));
            self.stack.pop();
            self.stack.extend(self.textbook.bnf.rules[RuleId(state.0)][branch].iter().rev());
        }
    }

    pub fn matched(&mut self) {
        self.row(format!("match {}", self.top()));
        self.stack.pop();
        self.input = self.input.get(1..).unwrap_or_default();
    }

    /// `verb` says what an error does with the top of the stack.
    pub fn popped(&mut self, verb: &str) {
        self.row(format!("error: {verb} {}", self.top()));
        self.stack.pop();
    }

    pub fn skipped(&mut self, span: Span) {
        let is_in = |it: &&Lexeme| {
            it.span.start < span.end || it.token == INVALID && it.span.end <= span.end
        };
        while let Some(first) = self.input.first().filter(is_in) {
            self.row(format!("error: skip {}", self.word(first)));
            self.input = &self.input[1..];
        }
    }

    pub fn write(mut self, out: &mut dyn Write, errors: usize) -> io::Result<()> {
        self.row(match errors {
            0 => "accept".into(),
            1 => "end, with 1 error".into(),
            _ => format!("end, with {errors} errors"),
        });
        columns(out, "", &self.rows)?;
        writeln!(out)
    }

    /// The runtime consumes its lookahead as soon as a token is on top.
    fn consume(&mut self) {
        match self.lookahead.take_if(|_| matches!(self.stack.last(), Some(Symbol::Token(_)))) {
            Some(Leaf { made_up_by: Some(_), .. }) => self.popped("insert"),
            Some(_) => self.matched(),
            None => {}
        }
    }
}

impl Listener for Trace<'_> {
    fn expand(&mut self, _: StateIndex, pc: Address) {
        // A test comes first where there is one.
        let Some(&(state, branch)) = self.compiled.tables.branch_at.get(&pc) else { return };
        self.expanded(state, branch);
        self.consume();
    }

    fn missing_rule(&mut self, _: RuleIndex) {
        self.popped("pop");
    }
}

impl Reader for Trace<'_> {
    fn read(&mut self, leaf: Leaf) {
        self.lookahead = Some(leaf).filter(|leaf| leaf.token != END);
        self.consume();
    }

    fn pass(&mut self, leaf: Leaf) {
        if leaf.token == INVALID {
            self.skipped(leaf.span);
        }
    }
}
