//! A language in which indentation makes blocks, on a lexer of its own:
//! `cargo run --example indent -- FILE...` prints each program with braces.
//!
//! ```text
//! repeat 4:
//!     forward 10    # a comment
//!     turn 90
//! ```

#[path = "support/mod.rs"]
mod support;

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Token<'i> {
    Repeat,
    Colon,
    Word(&'i str),
    Number(i32),
    Newline,
    Indent,
    Dedent,
}

type Lexeme<'i> = (Result<Token<'i>, String>, Range<usize>);

/// The tokens that have text. A lexer made by logos would serve as well.
fn scan(text: &str) -> impl Iterator<Item = (Result<Token<'_>, ()>, Range<usize>)> {
    let (is_letter, mut at) = (|c: char| c.is_ascii_lowercase() || c == '_', 0);
    std::iter::from_fn(move || {
        let mut rest = text[at..].trim_start_matches([' ', '\t']);
        if rest.starts_with('#') {
            rest = rest.trim_start_matches(|c| c != '\r' && c != '\n');
        }
        let first = rest.chars().next()?;
        let after = match (first, &rest[first.len_utf8()..]) {
            ('-' | '0'..='9', after) => after.trim_start_matches(|c: char| c.is_ascii_digit()),
            (_, after) if is_letter(first) => after.trim_start_matches(is_letter),
            (_, after) => after,
        };
        at = text.len() - after.len();
        let span = text.len() - rest.len()..at;
        let token = match &text[span.clone()] {
            "repeat" => Ok(Token::Repeat),
            ":" => Ok(Token::Colon),
            "\r" | "\n" => Ok(Token::Newline),
            word if is_letter(first) => Ok(Token::Word(word)),
            digits => digits.parse().map(Token::Number).map_err(drop),
        };
        Some((token, span))
    })
}

/// Adds `Indent` and `Dedent` to those, and leaves one `Newline` after each line of code.
fn lex(text: &str) -> Vec<Lexeme<'_>> {
    let (mut tokens, mut levels) = (Vec::<Lexeme<'_>>::new(), vec![""]);
    let mut is_line_start = true;
    for (token, span) in scan(text) {
        let here = span.start..span.start;
        if token == Ok(Token::Newline) {
            if !std::mem::replace(&mut is_line_start, true) {
                tokens.push((Ok(Token::Newline), here));
            }
            continue;
        }
        if std::mem::take(&mut is_line_start) {
            let indentation = text[..span.start].rsplit(['\r', '\n']).next().unwrap_or_default();
            let is_known = levels.contains(&indentation);
            if !is_known && levels.last().is_some_and(|open| indentation.starts_with(open)) {
                levels.push(indentation);
                tokens.push((Ok(Token::Indent), here.clone()));
            } else if !is_known {
                tokens.push((Err("this indentation matches no open block".into()), here.clone()));
            }
            while levels.pop_if(|open| is_known && *open != indentation).is_some() {
                tokens.push((Ok(Token::Dedent), here.clone()));
            }
        }
        tokens.push((
            token.map_err(|()| {
                format!("`{}` is no word, and no number of 32 bits", &text[span.clone()])
            }),
            span,
        ));
    }
    let closers = (!is_line_start)
        .then_some(Token::Newline)
        .into_iter()
        .chain(levels[1..].iter().map(|_| Token::Dedent));
    tokens.extend(closers.map(|token| (Ok(token), text.len()..text.len())));
    tokens
}

ll1::grammar! {
    mod turtle;

    lexer Token<'i> = lex {
        "repeat" = Token::Repeat;
        ":" = Token::Colon;
        #[label("a command")]
        token WORD: &'i str = Token::Word(_);
        #[label("a number")]
        token NUMBER: i32 = Token::Number(_);
        #[label("the end of the line")]
        token NEWLINE = Token::Newline;
        #[label("an indented line")]
        token INDENT = Token::Indent;
        #[label("the end of the block")]
        token DEDENT = Token::Dedent;
    }

    pub program: String = lines:line* => { lines.join(" ") };

    line: String = name:WORD numbers:NUMBER* NEWLINE          => { format!("{name}{numbers:?};") }
                 | "repeat" n:NUMBER ":" NEWLINE body:block   => { format!("repeat {n} {{ {body} }}") };

    block: String = INDENT lines:line+ DEDENT => { lines.join(" ") };
}

fn main() -> std::process::ExitCode {
    support::run("indent", None, |text, _| Ok(turtle::program(text)? + "\n"))
}

#[test]
fn blocks_nest_and_close_at_the_end_of_the_input() {
    let program = turtle::program("repeat 2:\n  repeat 3: # x\n\n    turn 90").unwrap();
    assert_eq!(program, "repeat 2 { repeat 3 { turn[90]; } }");
}

#[test]
fn parsing_goes_on_after_errors_of_the_lexer_and_the_parser() {
    let recovered = turtle::recover::program("repeat 2\n    a 1 ?\n  b\nc 99999999999\n");
    assert_eq!(recovered.value.unwrap(), "repeat 2 { a[1]; b[]; } c[];");
    assert_eq!(
        ll1::Errors::from(recovered.errors).to_string(),
        "1:9: expected `:`, found the end of the line\n\
         2:9: `?` is no word, and no number of 32 bits\n\
         3:3: this indentation matches no open block\n\
         4:3: `99999999999` is no word, and no number of 32 bits"
    );
}
