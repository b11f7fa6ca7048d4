//! The predictive parser with the textbook's panic mode: an empty cell skips the token, a synch cell
//! pops the rule, and a terminal that does not match is popped.

use super::trace::Trace;
use super::tree::Kind;
use crate::textbook::{Cell, Table, Textbook, checked_table};
use ll1_compiler::Compiled;
use ll1_compiler::check::Checked;
use ll1_compiler::collections::{RuleId, StateId, TokenId};
use ll1_compiler::grammar::Symbol;
use ll1_compiler::program::{Call, Op, Program, Routine};
use ll1_compiler::rewrite::Role;
use ll1_compiler::tables::token_number;
use ll1_runtime::__private::{
    self as runtime, Builder, END, INVALID, Leaf, Lexeme, Listener, Reader, SKIPPED,
};
use ll1_runtime::{Error, Span, Tree};

pub fn parse<'p, 'i>(
    compiled: &'p Compiled<'p>,
    tables: &runtime::Tables,
    textbook: &Textbook<'_>,
    entry: usize,
    (text, input): (&'i str, &[Lexeme]),
    trace: Option<&mut Trace<'p>>,
    kinds: &[Kind],
) -> Tree<'i, Kind> {
    let table = checked_table(compiled.rewritten, &Checked::without_conflicts(compiled.rewritten));
    let start = Op::Call(compiled.rewritten.entries[entry], Call::Plain);
    let mut parser = Parser {
        compiled,
        program: &compiled.program.with_escapes(compiled.rewritten),
        textbook,
        table,
        text,
        input,
        covered: 0,
        stack: vec![(&start, true)],
        builder: Builder::new(tables),
        trace,
        errors: Vec::new(),
        answer: 0,
        tables,
        ahead: runtime::Ahead::default(),
    };
    while let Some((op, is_shown)) = parser.stack.pop() {
        parser.step(op, is_shown);
    }
    while !parser.input.is_empty() {
        parser.skip("the end of the input was expected");
    }
    parser.pass_blank(text.len());
    parser.builder.into_tree(text, kinds, runtime::arrange(text, parser.errors))
}

struct Parser<'a, 'p> {
    compiled: &'a Compiled<'p>,
    program: &'a Program,
    textbook: &'a Textbook<'a>,
    table: Table,
    text: &'a str,
    input: &'a [Lexeme],
    /// The end of the text that the tree has.
    covered: usize,
    /// Each step with whether it counts. Those that do not only complete the tree of a popped rule.
    stack: Vec<(&'a Op, bool)>,
    builder: Builder<'a>,
    trace: Option<&'a mut Trace<'p>>,
    errors: Vec<Error>,
    /// Of the join that has ended last.
    answer: usize,
    tables: &'a runtime::Tables,
    ahead: runtime::Ahead,
}

impl<'a, 'p> Parser<'a, 'p> {
    fn lookahead(&self) -> Lexeme {
        self.input.first().copied().unwrap_or(self.end())
    }

    fn end(&self) -> Lexeme {
        let end = self.text.len();
        Lexeme { token: END, span: (end..end).into(), at: end, next: end }
    }

    /// The branch that a test gives the lookahead to.
    fn tested(&mut self, routine: &Routine) -> Option<usize> {
        let token = TokenId(self.lookahead().token.into());
        routine.branches.iter().position(|branch| {
            branch.test.as_ref().is_some_and(|test| {
                let probe = self.compiled.tables.state_indices[&test.probe];
                test.tokens.contains(token) && self.ahead.matches(self.tables, probe, self.input)
            })
        })
    }

    fn record(&mut self, event: impl FnOnce(&mut Trace<'p>)) {
        self.trace.as_deref_mut().map(event);
    }

    fn error(&mut self, what: &str) {
        let Lexeme { token, span, .. } = self.lookahead();
        let found = if token == END {
            "end of input".into()
        } else if self.tables.is_layout(token) {
            self.tables.name(token).into()
        } else {
            format!("`{}`", self.text[span.range()].chars().take(32).collect::<String>())
        };
        self.errors.push(runtime::unexpected(span, &format!("unexpected {found}: {what}")));
    }

    fn pass_blank(&mut self, end: usize) {
        self.builder.pass(Leaf {
            token: SKIPPED,
            span: Span { start: self.covered, end },
            at: self.covered,
            made_up_by: None,
        });
    }

    fn advance(&mut self) -> Leaf {
        let lexeme = self.lookahead();
        self.pass_blank(lexeme.span.start);
        (self.covered, self.input) = (lexeme.span.end, &self.input[1..]);
        lexeme.into()
    }

    fn skip(&mut self, reason: &str) {
        self.error(&format!("{reason}, so it is skipped"));
        let leaf = self.advance();
        self.builder.pass(Leaf { token: INVALID, ..leaf });
        self.record(|trace| trace.skipped(leaf.span));
    }

    fn step(&mut self, op: &'a Op, is_shown: bool) {
        match *op {
            Op::Token(token) | Op::Take(token) => {
                self.terminal(token, is_shown);
                if matches!(op, Op::Token(_)) {
                    self.builder.place();
                }
            }
            Op::Place => self.builder.place(),
            Op::Lift => self.builder.lift(),
            Op::Lower => self.builder.lower(),
            Op::Answer(_, answer) => self.answer = answer,
            Op::Reduce(production) => {
                self.builder.reduce(runtime::ProductionIndex::new(production.0));
            }
            Op::Forbid(ref tokens)
                if is_shown && tokens.contains(TokenId(self.lookahead().token.into())) =>
            {
                self.error("this operator does not associate");
            }
            Op::Forbid(_) | Op::Fail | Op::Refuse | Op::Given(..) => {}
            Op::Call(state, _) if is_shown => self.nonterminal(op, state),
            Op::Call(state, _) => self.give_up(state),
        }
    }

    fn terminal(&mut self, token: TokenId, is_shown: bool) {
        if is_shown && self.lookahead().token == token_number(token) {
            let leaf = self.advance();
            self.builder.read(leaf);
            return self.record(Trace::matched);
        }
        if is_shown {
            self.error(&format!(
                "`{}` is missing, so it is popped",
                self.compiled.grammar.tokens[token].bare()
            ));
            self.record(|trace| trace.popped("pop"));
        }
        self.builder.read(Leaf {
            token: token_number(token),
            span: (self.covered..self.covered).into(),
            at: self.covered,
            made_up_by: Some(0),
        });
    }

    fn nonterminal(&mut self, op: &'a Op, state: StateId) {
        let routine = &self.program.routines[state];
        let (rule, token) = (RuleId(routine.origin.0), self.lookahead().token);
        let name = self.textbook.symbol(Symbol::Rule(rule));
        let is_hidden = self.textbook.is_spliced[routine.origin];
        // A list that starts empty has one branch for both of its alternatives.
        let branch_of = |indices: &[usize]| indices[0].min(routine.branches.len() - 1);
        let tested = self.tested(routine).map(|branch| Cell::Alternatives(vec![branch]));
        let cell = match tested.unwrap_or_else(|| self.table.cell(rule, TokenId(token.into()))) {
            Cell::Alternatives(indices) if routine.branches[branch_of(&indices)].fails() => {
                Cell::Empty
            }
            cell => cell,
        };
        let branch = match cell {
            _ if is_hidden => 0,
            _ if routine.goes_by_answer() => self.answer,
            Cell::Alternatives(indices) => branch_of(&indices),
            Cell::Empty if token != END => {
                self.stack.push((op, true));
                return self.skip(&format!("`{name}` has no entry for it"));
            }
            _ => {
                self.error(&format!("`{name}` is missing, so it is popped"));
                self.record(|trace| trace.popped("pop"));
                return self.give_up(state);
            }
        };
        self.record(|trace| trace.expanded(routine.origin, branch));
        self.stack.extend(routine.branches[branch].ops.iter().rev().map(|op| (op, true)));
    }

    fn give_up(&mut self, state: StateId) {
        let routine = &self.program.routines[state];
        if matches!(routine.role, Role::Rule | Role::Operand) {
            self.builder.missing_rule(runtime::RuleIndex::new(routine.rule.0));
        } else {
            let branch = if routine.goes_by_answer() { self.answer } else { routine.shortest };
            self.stack.extend(routine.branches[branch].ops.iter().rev().map(|op| (op, false)));
        }
    }
}
