use super::{Value, with_logos::Token};
use logos::Logos;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/json/lalrpop_grammar.rs"
);

fn tokens(text: &str) -> impl Iterator<Item = Result<(usize, Token<'_>, usize), ()>> {
    Token::lexer(text).spanned().map(|(token, span)| Ok((span.start, token?, span.end)))
}

pub fn recognise(text: &str) -> bool {
    grammar::CheckParser::new().parse(tokens(text)).is_ok()
}

pub fn tree(text: &str) -> Option<Value<'_>> {
    grammar::TreeParser::new().parse(tokens(text)).ok()
}
