//! The pairs of tokens between which `#[indentation]` is off.

use super::Symbol;
use super::lower::Lowering;
use crate::collections::{TokenId, TokenSet};
use crate::diagnostic::{Diagnostic, Place};
use crate::syntax::Expr;

#[derive(Clone, Default)]
pub struct Pairs {
    pub openers: TokenSet,
    pub closers: TokenSet,
}

impl Lowering<'_> {
    pub(super) fn resolve_indentation(&mut self) {
        let Some(indentation) = &self.module.indentation else { return };
        if let Some(lexer) = &self.module.lexer {
            let message = "`#[indentation]` does not work with an outside lexer";
            let error =
                Diagnostic::error(indentation.place(), message).also(lexer.place, "the lexer");
            return self.diagnostics.push(
                error.help("declare the tokens with `token`, or let the lexer make these three"),
            );
        }
        let mut pairs = Pairs::default();
        for [opener, closer] in &indentation.pairs {
            let opening = self.bracket(opener, &pairs.closers);
            pairs.openers.add(&opening.into_iter().collect());
            let closing = self.bracket(closer, &pairs.openers);
            pairs.closers.add(&closing.into_iter().collect());
        }
        self.grammar.indentation = Some(pairs);
    }

    /// `opposite` has the tokens of the other side.
    fn bracket(&mut self, expr: &Expr, opposite: &TokenSet) -> Option<TokenId> {
        let token = self.token_set(None, std::slice::from_ref(expr)).iter().next()?;
        if !self.is_scanned(token, expr.place, "is no bracket") {
            return None;
        }
        if opposite.contains(token) {
            let message =
                format!("{} both opens and closes", self.grammar.show(Symbol::Token(token)));
            self.diagnostics.push(
                Diagnostic::error(expr.place, message)
                    .note("the scanner counts these tokens, and could not tell which one is meant")
                    .help("leave this pair out of `except`"),
            );
        }
        Some(token)
    }

    /// Whether a pattern matches `token`. If not, it gets an error that ends in `consequence`.
    pub(super) fn is_scanned(&mut self, token: TokenId, place: Place, consequence: &str) -> bool {
        let is_layout = self.module.indentation.is_some()
            && u16::try_from(token.0).is_ok_and(ll1_tables::is_layout);
        if is_layout {
            let name = self.grammar.show(Symbol::Token(token));
            let message = format!("`{name}` comes from the indentation alone, so it {consequence}");
            self.diagnostics.push(Diagnostic::error(place, message).help("take it out here"));
        }
        !is_layout
    }
}
