//! A pattern's text as regex-syntax's tree.

use crate::syntax::Literal;
use regex_syntax::ast::{self, AssertionKind, Ast};
use regex_syntax::hir::{Hir, translate::TranslatorBuilder};
use std::fmt::Display;

/// Later stages recurse over the tree.
const MAX_NESTING: u32 = 100;

/// Why a pattern is refused.
pub(super) struct Fault {
    pub message: String,
    pub help: &'static str,
}

pub(super) fn parse(pattern: &Literal) -> Result<Hir, Fault> {
    let text = &pattern.text;
    let bad = |cause: &dyn Display, span: &ast::Span| Fault {
        message: format!(
            "bad pattern: {cause}, at its character {}",
            text[..span.start.offset].chars().count() + 1
        ),
        help: r"patterns have the syntax of the `regex` crate; `\` before punctuation makes it literal",
    };
    let mut parser = ast::parse::ParserBuilder::new().nest_limit(MAX_NESTING).build();
    let ast = parser.parse(text).map_err(|error| bad(error.kind(), error.span()))?;
    // Translation makes `^` the same as `\A`, but who writes `^` means the start of the token.
    if has_unknown_assertion(&ast) {
        return Err(Fault {
            message: r"a pattern cannot have `^`, `$` or `\b`".into(),
            help: r"the longest match already ends a word; a leading `\A` matches the start of the input",
        });
    }
    let mut translator = TranslatorBuilder::new().case_insensitive(pattern.ignores_case).build();
    translator.translate(text, &ast).map_err(|error| bad(error.kind(), error.span()))
}

fn has_unknown_assertion(ast: &Ast) -> bool {
    match ast {
        Ast::Assertion(assertion) => assertion.kind != AssertionKind::StartText,
        Ast::Repetition(repeat) => has_unknown_assertion(&repeat.ast),
        Ast::Group(group) => has_unknown_assertion(&group.ast),
        Ast::Alternation(choice) => choice.asts.iter().any(has_unknown_assertion),
        Ast::Concat(parts) => parts.asts.iter().any(has_unknown_assertion),
        _ => false,
    }
}
