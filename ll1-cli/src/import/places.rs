//! Compiles a printed document so that all places are those of the file that it came from.

use super::document::{Definition, Document, Subject, Token};
use super::lines::Lines;
use super::print::{Printed, Tokens, print};
use ll1::Span;
use ll1_compiler::Analysis;
use ll1_compiler::check;
use ll1_compiler::diagnostic::{Diagnostic, Place};
use ll1_compiler::grammar::Grammar;
use ll1_compiler::scanner::Scanner;
use ll1_compiler::syntax::{self, Expr, ExprKind, Macro, Module, Question, Source};
use proc_macro2::TokenStream;

/// Answers the predicate of a `cfg`.
pub type Holds<'h> = &'h mut dyn FnMut(&TokenStream) -> Result<bool, Box<Diagnostic>>;

struct Mover<'m> {
    printed: &'m Printed,
    lines: &'m Lines<'m>,
}

impl Mover<'_> {
    fn place(&self, place: &mut Place) {
        if let Place::Tokens(..) = place {
            let (bytes, offset) = (place.bytes(), self.printed.body.start);
            let origins = &self.printed.origins;
            // They are in the order of their ends, so the first that holds it is the innermost.
            let first = origins.partition_point(|(range, _)| range.end < offset + bytes.end);
            let origin =
                origins[first..].iter().find(|(range, _)| range.start <= offset + bytes.start);
            *place = self.lines.place(origin.map_or(Span::default(), |&(_, span)| span));
        }
    }

    fn diagnostics(&self, diagnostics: &mut [Diagnostic]) {
        for diagnostic in diagnostics {
            self.place(&mut diagnostic.place);
            diagnostic.related.iter_mut().for_each(|(place, _)| self.place(place));
        }
    }

    fn expr(&self, expr: &mut Expr) {
        self.place(&mut expr.place);
        match &mut expr.kind {
            ExprKind::Literal(_) => {}
            ExprKind::Name(_, arguments) => arguments.iter_mut().for_each(|inner| self.expr(inner)),
            ExprKind::Group(all) => all.iter_mut().flatten().for_each(|inner| self.expr(inner)),
            ExprKind::Optional(item) => self.expr(item),
            ExprKind::Repeat { item, separator, .. } => {
                separator.iter_mut().chain([item]).for_each(|inner| self.expr(inner));
            }
        }
    }

    fn module(&self, module: &mut Module) {
        self.place(&mut module.name.place);
        module.levels.iter_mut().flat_map(|row| &mut row.members).for_each(|it| self.expr(it));
        for item in &mut module.tokens {
            self.place(&mut item.place);
            if let syntax::Subject::Named(name) = &mut item.subject {
                self.place(&mut name.place);
            }
            if let syntax::Definition::Pattern { place, .. } = &mut item.definition {
                self.place(place);
            }
        }
        for rule in &mut module.rules {
            self.place(&mut rule.name.place);
            for alternative in &mut rule.alternatives {
                self.place(&mut alternative.place);
                alternative.prec.iter_mut().for_each(|prec| self.expr(prec));
                alternative.items.iter_mut().for_each(|item| self.expr(&mut item.expr));
            }
        }
    }
}

/// Reads the block as the macro would. It fails only where the file's Rust is malformed, or where
/// its groups nest too deeply.
pub fn parse(printed: &Printed, lines: &Lines<'_>) -> Result<Module, Vec<Diagnostic>> {
    parse_under(printed, lines, &mut |_| Ok(false))
}

fn parse_under(
    printed: &Printed,
    lines: &Lines<'_>,
    holds: Holds<'_>,
) -> Result<Module, Vec<Diagnostic>> {
    let (mover, mut errors) = (Mover { printed, lines }, Vec::new());
    let module = match printed.text[printed.body.clone()].parse::<TokenStream>() {
        Ok(tokens) => {
            let mut source = Source::from(tokens);
            let mut reading = source.read(Macro::Grammar);
            if let Some(Question::Conditions(all)) = &reading.question {
                let answer = |it| holds(it).map_err(|error| errors.push(*error)).unwrap_or(false);
                source.conditions = all.iter().map(answer).collect();
                reading = source.read(Macro::Grammar);
            }
            errors.extend(reading.diagnostics);
            reading.module
        }
        Err(error) => {
            errors.push(Diagnostic::error(error.span(), "this is not made of Rust tokens"));
            None
        }
    };
    mover.diagnostics(&mut errors);
    let mut module = module.filter(|_| errors.is_empty()).ok_or(errors)?;
    mover.module(&mut module);
    Ok(module)
}

/// Whether some rules of `module` must be parsed together.
pub fn needs_lr1(module: &Module) -> bool {
    let mut grammar = Grammar::new(module, &mut Vec::new());
    grammar.is_lr1 = false;
    !grammar.is_cut_short
        && !grammar.has_levels
        && check::decide(&grammar, &mut |_, _| {}).is_ok_and(|(_, checked)| checked.wants_lr1())
}

/// `#[lr1]` changes nothing where it is not needed, so it is always given.
pub fn analyse(
    document: &Document,
    lines: &Lines<'_>,
    tokens: Tokens,
    holds: Holds<'_>,
) -> Result<Analysis, Vec<Diagnostic>> {
    let printed = print(document, lines, tokens);
    let mut analysis =
        Analysis::of_module(Module { is_lr1: true, ..parse_under(&printed, lines, holds)? });
    Mover { printed: &printed, lines }.diagnostics(&mut analysis.diagnostics);
    Ok(analysis)
}

/// Skips the blanks that no token starts with, unless the file says what is skipped.
pub fn add_skip(document: &mut Document, lines: &Lines<'_>) {
    const BLANKS: [(char, &str); 4] = [(' ', " "), ('\t', r"\t"), ('\r', r"\r"), ('\n', r"\n")];
    if document.has_own_skip {
        return;
    }
    let scanner = parse(&print(document, lines, Tokens::ByName), lines).ok().and_then(|module| {
        Scanner::new(&Grammar::as_written(&module, &mut Vec::new()), 1, &mut Vec::new())
    });
    let is_free = |c: char| {
        scanner.as_ref().is_none_or(|scanner| {
            scanner.dfa.starts.iter().all(|&start| scanner.after(start, &c.to_string()).is_empty())
        })
    };
    let free: Vec<_> =
        BLANKS.iter().filter(|(c, _)| is_free(*c)).map(|(_, spelling)| *spelling).collect();
    let pattern = match free.len() {
        4 => r"\s+".into(),
        // Such a grammar spells out its spaces.
        _ if !is_free(' ') => return,
        _ => format!("[{}]+", free.concat()),
    };
    let skip = Token::new(Subject::Skip, Definition::Pattern(pattern), Span::default());
    document.tokens.insert(0, skip);
}
