//! The cursor that generated rule functions call. It keeps nothing for the sake of errors: at the
//! first one they all return, and `recovery` takes over.
//!
//! A count of levels cannot bound the stack, since frames grow with the grammar and its values. So
//! the stack is measured, and past a budget a function hands its part to the table-driven parser.

mod lexed_input;
mod refusal;
mod stored;
mod text_input;
mod values;

use crate::ahead::{Ahead, Place};
use crate::ast::Depths;
use crate::error::{Error, Errors, Refusal};
use crate::scan::{Cursor, END, Lexeme, Token};
use crate::text::Span;
use alloc::{boxed::Box, vec::Vec};
use core::marker::PhantomData;
pub use lexed_input::LexedInput;
use ll1_tables::{Allowed, Outlook, ProductionIndex, StateIndex, Tables};
pub(crate) use refusal::Refused;
pub use refusal::{Settle, Verdict};
pub(crate) use stored::Loaded;
pub use stored::StoredTables;
pub use text_input::TextInput;
pub(crate) use values::add;
pub use values::{Returned, Signature, list_in, list_of};

/// How many bytes of stack the rule functions may use before they hand over.
const STACK_BUDGET: usize = 256 << 10;

/// Ends the recursive descent.
#[derive(Clone, Copy, Debug)]
pub struct Stop;

pub type Step<T> = Result<T, Stop>;

/// A stream of tokens with one of lookahead.
pub trait Input<'i> {
    fn text(&self) -> &'i str;
    fn token(&self) -> Token;
    /// The lookahead's position, as [`crate::scan::Lexeme::at`] counts.
    fn at(&self) -> usize;
    fn start(&self) -> usize;
    /// Where the lookahead ends, or starts if it is malformed.
    fn end(&self) -> usize;
    fn previous_end(&self) -> usize;
    /// Consumes the lookahead, which is `token`, and returns its span.
    fn advance(&mut self, token: Token) -> Step<Span>;
    /// The same without the span, which costs an outside lexer a search and a debug build some stack.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pass(&mut self, token: Token) -> Step<()> {
        self.advance(token).map(drop)
    }
    /// The text that the lookahead, which is `token`, has to itself in a tree.
    fn tile(&self, token: Token) -> Step<Span>;
    /// Consumes the lookahead, which has this `end`. It tells of the text that it then skips, but for
    /// blanks that make one unnamed piece.
    fn step_losslessly(&mut self, end: usize, skipped: impl FnMut(Lexeme))
    where
        Self: Sized;
    /// Tells of the text before the first token, in that way.
    fn start_losslessly(&mut self, skipped: impl FnMut(Lexeme))
    where
        Self: Sized;
    /// Sets the contextual tokens that may come after the lookahead.
    fn allow(&mut self, _tokens: Allowed) {}
    /// The contextual tokens that may come after the rule at hand.
    fn following(&self) -> Allowed {
        0
    }
    fn set_following(&mut self, _tokens: Allowed) {}
    /// The cursor after the lookahead.
    fn after(&mut self) -> Cursor;
    /// The first token from any `cursor` on, and the cursor after it.
    fn step_from(&mut self, cursor: Cursor) -> (Lexeme, Cursor);
}

/// `G` stands for the grammar's generics.
pub struct Parser<I, S, G = (), A = ()> {
    pub input: I,
    /// The grammar's `state`.
    pub state: S,
    pub arena: A,
    pub(crate) levels_left: u32,
    pub depths: Depths,
    /// The lowest address of the stack's budget.
    floor: usize,
    /// How many actions could have refused, and did not.
    pub(crate) passed: usize,
    pub(crate) refused: Option<Box<Refused>>,
    pub(crate) ahead: Option<Box<Ahead>>,
    pub(crate) tables: Option<Loaded>,
    generics: PhantomData<G>,
}

impl<'i, I: Input<'i>, S, G> Parser<I, S, G> {
    #[inline]
    pub fn new(input: I, state: S, max_depth: u32) -> Self {
        Self::with_arena(input, state, max_depth, ())
    }
}

impl<'i, I: Input<'i>, S, G, A> Parser<I, S, G, A> {
    #[inline]
    pub fn with_arena(input: I, state: S, max_depth: u32, arena: A) -> Self {
        let floor = stack_address().saturating_sub(STACK_BUDGET);
        Self {
            input,
            state,
            arena,
            levels_left: max_depth,
            depths: Depths::new(max_depth),
            floor,
            passed: 0,
            refused: None,
            ahead: None,
            tables: None,
            generics: PhantomData,
        }
    }

    /// Whether the stack's budget is used up.
    #[inline]
    pub fn is_deep(&self) -> bool {
        stack_address() < self.floor
    }

    /// Runs a cold path. Its result comes in a box, since a call that wrote it in place would keep
    /// the results of the hot paths out of registers too.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn aside<T>(&mut self, path: impl FnOnce(&mut Self) -> Step<T>) -> Step<T> {
        Ok(*self.boxed(path)?)
    }

    #[cold]
    #[inline(never)]
    fn boxed<T>(&mut self, path: impl FnOnce(&mut Self) -> Step<T>) -> Step<Box<T>> {
        path(self).map(Box::new)
    }

    #[inline]
    pub fn peek(&self) -> Token {
        self.input.token()
    }

    /// Says what may come after the next token: the contextual tokens that the rest of the rule `takes`,
    /// and those that it `passes` on, if they may follow it.
    #[inline]
    pub fn allow(&mut self, takes: Allowed, passes: Allowed) {
        self.input.allow(Outlook { takes, passes }.before(self.input.following()));
    }

    /// The same for the next call. Returns what to restore after that.
    #[inline]
    pub fn follow_by(&mut self, takes: Allowed, passes: Allowed) -> Allowed {
        let outer = self.input.following();
        self.input.set_following(Outlook { takes, passes }.before(outer));
        outer
    }

    #[inline]
    pub fn restore(&mut self, outer: Allowed) {
        self.input.set_following(outer);
    }

    /// Whether the text from the lookahead on matches `probe`.
    pub fn looks_like(&mut self, tables: &'static StoredTables, probe: u32) -> bool {
        let tables = self.tables.get_or_insert_with(|| tables.load());
        looks_like(&mut self.input, &mut self.ahead, tables, StateIndex(probe))
    }

    /// Consumes the lookahead if it is `token`. Inlining leaves only that token's scanner.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn expect(&mut self, token: Token) -> Step<()> {
        if self.peek() == token { self.input.pass(token) } else { Err(Stop) }
    }

    /// Consumes the lookahead, which is known to be `token` and to be whole.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bump(&mut self, token: Token) {
        let step = self.input.pass(token);
        debug_assert!(step.is_ok());
    }

    /// Like [`Self::expect`], for the token's text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(&mut self, token: Token) -> Step<&'i str> {
        if self.peek() != token {
            return Err(Stop);
        }
        let span = self.input.advance(token)?;
        self.input.text().get(span.range()).ok_or(Stop)
    }

    /// Where the lookahead starts.
    #[inline]
    pub fn start(&self) -> usize {
        self.input.start()
    }

    /// Where the last consumed token ends.
    #[inline]
    pub fn end(&self) -> usize {
        self.input.previous_end()
    }

    /// Runs `rule` one level deeper. All recursion passes here, so small rules can be inlined.
    #[inline(never)]
    pub fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Step<T>) -> Step<T> {
        self.enter()?;
        let value = rule(self);
        self.leave();
        value
    }

    #[inline]
    pub fn enter(&mut self) -> Step<()> {
        self.levels_left = self.levels_left.checked_sub(1).ok_or(Stop)?;
        Ok(())
    }

    #[inline]
    pub fn leave(&mut self) {
        self.levels_left += 1;
    }

    /// The value of the action of `production`, which may refuse.
    #[inline]
    pub fn check<T>(&mut self, production: u32, span: Span, result: Result<T, Refusal>) -> Step<T> {
        let value = result.map_err(|why| self.refuse(ProductionIndex(production), span, why))?;
        self.passed += 1;
        Ok(value)
    }

    /// Counts the node of `production`, which is a `T`, towards the depth of the tree.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn deepen<T>(&mut self, production: u32, span: Span) -> Step<()> {
        if !self.depths.add::<T>(span.start) {
            return Err(self.refuse_depth(ProductionIndex(production), span));
        }
        self.passed += 1;
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn refuse_depth(&mut self, production: ProductionIndex, whole: Span) -> Stop {
        self.refuse(production, whole, self.depths.refusal(whole))
    }

    #[cold]
    fn refuse(&mut self, production: ProductionIndex, whole: Span, why: Refusal) -> Stop {
        self.refused = Some(Box::new(Refused { production, whole, why }));
        Stop
    }

    /// Runs an entry rule on input that is known to start with a match, and gives up at a refusal.
    #[inline]
    pub fn part<T>(mut self, rule: impl FnOnce(&mut Self) -> Step<T>) -> Option<T> {
        rule(&mut self).ok()
    }

    /// Runs an entry rule over the whole input. If it stops, `report` gathers the errors.
    #[inline]
    pub fn run<T>(
        mut self,
        rule: impl FnOnce(&mut Self) -> Step<T>,
        report: impl FnOnce(Halt, S) -> Vec<Error>,
    ) -> Result<T, Errors> {
        if let Ok(value) = rule(&mut self)
            && self.peek() == END
        {
            return Ok(value);
        }
        let halt = Halt { at: self.input.at(), passed: self.passed, refused: self.refused };
        Err(report(halt, self.state).into())
    }
}

pub(crate) fn looks_like<'i>(
    input: &mut (impl Input<'i> + ?Sized),
    ahead: &mut Option<Box<Ahead>>,
    tables: &Tables,
    probe: StateIndex,
) -> bool {
    let place = Place::new(input.token(), input.at(), input.after());
    ahead
        .get_or_insert_default()
        .test(tables, probe, place, &mut |cursor| input.step_from(cursor))
        .matches
}

/// Where and why the recursive descent stopped, for the table-driven parser to go on from.
pub struct Halt {
    pub(crate) at: usize,
    /// It tells the action that refused from others of the same production and span, as empty ones have.
    pub(crate) passed: usize,
    pub(crate) refused: Option<Box<Refused>>,
}

/// Where the top of the stack is, roughly. The stack grows downwards.
#[inline]
fn stack_address() -> usize {
    let local = core::mem::MaybeUninit::<u8>::uninit();
    local.as_ptr().addr()
}
