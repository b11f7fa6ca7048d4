//! Parses an input with a plan's changes applied, for a reader that builds something from it.

use super::plan::{Amendment, Change};
use super::readings::{Overruled, Progress};
use crate::ahead::Ahead;
use crate::scan::{Cursor, END, INVALID, Lexeme, Limit, Lines, SKIPPED, Source, Token};
use crate::table::{Listener, Returns, Stuck, Walker};
use crate::text::{Span, between};
use ll1_tables::{Address, ProductionIndex, RuleIndex, Shape, StateIndex, Tables};

/// A piece of the input, or a token that recovery made up.
#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    /// `SKIPPED` or more for text between tokens, `INVALID` for text that recovery set aside.
    pub token: Token,
    pub span: Span,
    /// Its position in the source.
    pub at: usize,
    /// If it is made up, the index of the error that did so.
    pub made_up_by: Option<usize>,
}

impl From<Lexeme> for Leaf {
    #[inline]
    fn from(Lexeme { token, span, at, .. }: Lexeme) -> Self {
        Self { token, span, at, made_up_by: None }
    }
}

pub trait Reader: Listener {
    /// Whether it must hear of skipped text.
    const IS_LOSSLESS: bool = false;

    /// A token is read before the steps that lead up to it, and placed after them.
    fn read(&mut self, leaf: Leaf);
    /// As [`Listener::reduce`], before a token that starts at `next` and is not read yet. Returns whether
    /// to go on.
    #[inline]
    fn finish(&mut self, production: ProductionIndex, _shape: Shape, _next: usize) -> bool {
        self.reduce(production);
        true
    }
    /// Reads a token and places it, while none is held.
    #[inline]
    fn shift(&mut self, leaf: Leaf) {
        self.read(leaf);
        self.place();
    }
    /// Text that is no operand.
    fn pass(&mut self, _leaf: Leaf) {}
    /// Text that recovery set aside, as all of a rule, which becomes an operand.
    fn broken_rule(&mut self, rule: RuleIndex, junk: Leaf) {
        self.pass(junk);
        self.missing_rule(rule);
    }
    /// The input is about to be changed at this offset, for the error of this index.
    fn amend(&mut self, _error: usize, _offset: usize) {}
    /// Whether it has met too many errors of its own, so that the rest of the input is given up.
    fn is_spent(&self) -> bool {
        false
    }
}

impl Reader for () {
    #[inline]
    fn read(&mut self, _: Leaf) {}
}

/// Turns the tokens that panic mode gives up on into leaves.
struct Inventing<'r, 'a, R> {
    reader: &'r mut R,
    source: &'r mut Source<'a>,
    cursor: &'r mut Cursor,
    leaf: Leaf,
}

impl<R: Reader> Listener for Inventing<'_, '_, R> {
    fn expand(&mut self, state: StateIndex, pc: Address) {
        self.reader.expand(state, pc);
    }

    fn place(&mut self) {
        self.reader.place();
    }

    fn reduce(&mut self, production: ProductionIndex) {
        self.reader.reduce(production);
    }

    fn lift(&mut self) {
        self.reader.lift();
    }

    fn lower(&mut self) {
        self.reader.lower();
    }

    fn missing_token(&mut self, token: Token) {
        *self.cursor = self.source.after_made_up(*self.cursor, token);
        self.reader.read(Leaf { token, ..self.leaf });
    }

    fn missing_rule(&mut self, rule: RuleIndex) {
        self.reader.missing_rule(rule);
    }
}

/// Fails only if `amendments` leave an error in the input.
pub(crate) fn replay<R: Reader>(
    tables: &Tables,
    source: &mut Source<'_>,
    entry: Address,
    amendments: &[Amendment],
    reader: &mut R,
) -> Result<(), Stuck> {
    let replay = if tables.is_plain() { replay_as::<R, true> } else { replay_as::<R, false> };
    replay(tables, source, entry, amendments, reader)
}

fn replay_as<R: Reader, const PLAIN: bool>(
    tables: &Tables,
    source: &mut Source<'_>,
    entry: Address,
    mut amendments: &[Amendment],
    reader: &mut R,
) -> Result<(), Stuck> {
    let Progress { mut walker, mut stack, mut cursor } = Progress::new(tables, source, entry);
    let mut overruled = Overruled::default();
    let mut ahead = match *amendments {
        [Amendment { at, change: Change::Truncate, .. }] => Ahead::guessing(Limit::NONE, at, END),
        _ => Ahead::default(),
    };
    loop {
        while let [Amendment { at, change, error }, rest @ ..] = amendments
            && *at == cursor.spot()
        {
            amendments = rest;
            if !matches!(change, Change::Overrule(_) | Change::Cut | Change::Truncate) {
                reader.amend(*error, source.offset(cursor.at));
            }
            (walker, cursor) = apply(
                tables,
                source,
                (walker, cursor),
                (&mut stack, &mut overruled),
                (*change, *error),
                reader,
            )?;
        }
        if reader.is_spent() {
            for change in [Change::Junk(source.last_spot()), Change::Abandon(usize::MAX)] {
                (walker, cursor) = apply(
                    tables,
                    source,
                    (walker, cursor),
                    (&mut stack, &mut overruled),
                    (change, usize::MAX),
                    reader,
                )?;
            }
        }
        cursor.allowed = if PLAIN { 0 } else { stack.allowed(tables, walker.pc) };
        let lexeme = next_token(source, &mut cursor, reader);
        reader.read(lexeme.into());
        let (ahead, overruled, text) = (&mut ahead, &mut overruled, &mut *source);
        let matches = move |probe| {
            !PLAIN && overruled.next() != ahead.test_in(tables, probe, cursor, text).matches
        };
        walker.feed(tables, &mut stack, lexeme.token, reader, matches)?;
        if lexeme.token == END {
            return Ok(());
        }
        cursor = source.after(cursor, &lexeme);
    }
}

/// Makes a change for the error of some index.
#[cold]
fn apply<R: Reader>(
    tables: &Tables,
    source: &mut Source<'_>,
    (mut walker, mut cursor): (Walker, Cursor),
    (stack, overruled): (&mut Returns, &mut Overruled),
    (change, error): (Change, usize),
    reader: &mut R,
) -> Result<(Walker, Cursor), Stuck> {
    let offset = source.offset(cursor.at);
    let leaf = Leaf {
        token: INVALID,
        span: (offset..offset).into(),
        at: cursor.at,
        made_up_by: Some(error),
    };
    let mut inventing = Inventing { reader, source, cursor: &mut cursor, leaf };
    match change {
        Change::Insert(token) => {
            inventing.missing_token(token);
            walker.feed(tables, stack, token, reader, |_| overruled.next())?;
        }
        Change::Overrule(tests) => *overruled = tests,
        Change::Cut | Change::Truncate => cursor = cursor.moved_to(source.last_spot()),
        Change::Abandon(count) => walker.abandon_many(count, tables, stack, &mut inventing),
        Change::Junk(next) | Change::Broken(next, _) => {
            // It may end in text that was scanned as a contextual token, and is skipped text here.
            let from = Cursor {
                allowed: stack.allowed(tables, walker.pc),
                lines: Lines::default(),
                ..cursor
            };
            let mut first = source.lexeme(from);
            while first.token >= SKIPPED && first.next <= next.at {
                if R::IS_LOSSLESS {
                    reader.pass(first.into());
                }
                first = source.lexeme(Cursor { at: first.next, ..from });
            }
            let first = if R::IS_LOSSLESS { first } else { source.as_given(first) };
            let span = between(first.span.start, source.offset(next.at));
            let junk = Leaf { token: INVALID, span, ..first.into() };
            match change {
                Change::Broken(_, token) => {
                    let rule =
                        walker.omit(tables, stack, token, reader).ok_or(Stuck::Unexpected)?;
                    reader.broken_rule(rule, junk);
                }
                _ => reader.pass(junk),
            }
            cursor = from.moved_to(next);
        }
    }
    Ok((walker, cursor))
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn next_token<R: Reader>(source: &mut Source<'_>, cursor: &mut Cursor, reader: &mut R) -> Lexeme {
    if !R::IS_LOSSLESS {
        let lexeme = source.token(*cursor);
        return source.as_given(lexeme);
    }
    loop {
        let lexeme = source.lexeme(*cursor);
        if lexeme.token < SKIPPED {
            return lexeme;
        }
        reader.pass(lexeme.into());
        cursor.at = lexeme.next;
    }
}
