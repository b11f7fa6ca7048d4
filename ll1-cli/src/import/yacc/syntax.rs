//! The syntax of yacc and bison files.

use ll1::{Span, Spanned};

/// What may follow a directive, or stand in a rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Word<'i> {
    Name(&'i str),
    /// With its quotes.
    Quoted(&'i str),
    /// In single quotes, however it is spelt.
    Character(char),
    Number(&'i str),
    Code,
    /// A type, a named reference, or punctuation.
    Other,
}

pub struct Directive<'i> {
    pub name: &'i str,
    pub words: Vec<Spanned<Word<'i>>>,
    pub span: Span,
}

pub enum Part<'i> {
    Word(Word<'i>),
    Precedence(Word<'i>),
    /// Something for a GLR parser, or the like.
    Unknown(&'i str),
}

pub type Body<'i> = Spanned<Vec<Spanned<Part<'i>>>>;

pub enum Item<'i> {
    Directive(Directive<'i>),
    Rule(Spanned<&'i str>, Vec<Body<'i>>),
    Code(Span),
}

ll1::grammar! {
    pub mod yacc;

    skip r"\s+";
    skip r"//[^\n]*";
    skip r"/\*(?s:.)*?\*/";
    skip LINE = r"(?m)^#[ \t]*(line[ \t]+)?[0-9]+[^\n]*";
    #[label("a name")]
    token NAME = r"[A-Za-z_.][-A-Za-z0-9_.]*";
    #[label("a string")]
    token QUOTED = r#"'([^'\\\n]|\\.)+'|"([^"\\\n]|\\.)*""#;
    #[label("a number")]
    token NUMBER = r"[0-9]+|0[xX][0-9a-fA-F]+";
    #[label("a directive")]
    token DIRECTIVE = r"%[A-Za-z][-A-Za-z0-9_]*";
    #[label("a type")]
    token TAG = "<" with rest_of_tag;
    #[label("a block of code")]
    token CODE = r"\{" with rest_of_block;
    #[label("`%{`")]
    token PROLOGUE = r"%\{" with rest_of_prologue;

    mode main {
        "%%" push rules;
        ";"; "="; ","; "_("; ")";
    }
    mode rules {
        skip r"\s+";
        skip r"//[^\n]*";
        skip r"/\*(?s:.)*?\*/";
        // A rule needs no `;`, so only the colon tells the next one's name from a symbol.
        #[label("a rule")]
        token HEAD = r"(?x) [A-Za-z_.][-A-Za-z0-9_.]* (\s | \[[^\]\n]*\] | //[^\n]*\n | /\*([^*]|\*+[^*/])*\*+/)* :";
        #[label("a named reference")]
        token REFERENCE = r"\[\s*[-A-Za-z0-9_.]+\s*\]";
        #[label("`%%`")]
        token EPILOGUE = r"%%(?s:.)*";
        LINE; NAME; QUOTED; NUMBER; DIRECTIVE; TAG; CODE;
        ";"; "="; ","; "_("; ")"; "|"; "%prec"; "%empty"; "%dprec"; "%merge"; "%expect"; "%expect-rr"; "%?";
    }

    pub file: Vec<Item<'i>> = before:declaration* "%%" rules:section* end:@EPILOGUE? => {
        let code = end.value.filter(|code| code.trim() != "%%").map(|_| Item::Code(end.span));
        before.into_iter().flatten().chain(rules).chain(code).collect()
    };

    declaration: Option<Item<'i>> = directive:directive => { Some(directive) }
                                  | PROLOGUE => |span| { Some(Item::Code(span)) }
                                  | ";" => { None };

    directive: Item<'i> = name:DIRECTIVE words:argument* => |span| { Item::Directive(Directive { name, words, span }) };

    argument: Spanned<Word<'i>> = word:@word | "_(" text:@quoted ")";

    #[label("a rule")]
    section: Item<'i> = directive ";"
                      | name:@HEAD first:body ";"* rest:("|" body ";"*)* => {
                            Item::Rule(name, [first].into_iter().chain(rest.into_iter().map(|it| it.0)).collect())
                        };

    body: Body<'i> = parts:@part*;

    part: Spanned<Part<'i>> = part:@bare_part;

    #[label("a symbol")]
    bare_part: Part<'i> = word:word => { Part::Word(word) }
                        | (REFERENCE | "%empty") => { Part::Word(Word::Other) }
                        | "%prec" symbol:symbol => { Part::Precedence(symbol) }
                        | name:("%dprec" | "%merge" | "%expect" | "%expect-rr" | "%?") word => { Part::Unknown(name) };

    word: Word<'i> = symbol
                   | digits:NUMBER => { Word::Number(digits) }
                   | CODE => { Word::Code }
                   | (TAG | "=" | ",") => { Word::Other };

    symbol: Word<'i> = name:NAME => { Word::Name(name) } | quoted;

    quoted: Word<'i> = text:QUOTED => {
        let character = unquoted(text).parse().ok().filter(|_| text.starts_with('\''));
        character.map_or(Word::Quoted(text), Word::Character)
    };
}

fn rest_of_tag(_: &str, rest: &str) -> Result<usize, &'static str> {
    let mut depth = 1;
    for (at, c) in rest.char_indices() {
        match c {
            '<' => depth += 1,
            '>' if rest[..at].ends_with('-') => {}
            '>' if depth == 1 => return Ok(at + 1),
            '>' => depth -= 1,
            _ => {}
        }
    }
    Err("this type has no closing `>`")
}

/// The offsets of the bytes of C code that are in no comment, string or character. Go and C++
/// have raw strings too.
fn plain_code(code: &str) -> impl Iterator<Item = usize> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let rest = code.as_bytes().get(at..)?;
            let after = |end: &str| {
                code[at + 2..].find(end).map_or(rest.len(), |found| found + 2 + end.len())
            };
            at += match rest {
                [] => return None,
                [b'/', b'*', ..] => after("*/"),
                [b'/', b'/', ..] => after("\n"),
                [b'`', ..] => code[at + 1..].find('`').map_or(1, |length| length + 2),
                [b'R', b'"', ..] => raw_length(&code[at..]).unwrap_or(1),
                [quote @ (b'"' | b'\''), ..] => quoted_length(rest, *quote).unwrap_or(1),
                _ => {
                    at += 1;
                    return Some(at - 1);
                }
            };
        }
    })
}

/// Of `R"fence(…)fence"`.
fn raw_length(text: &str) -> Option<usize> {
    const LONGEST_FENCE: usize = 16;
    let open = text.bytes().take(LONGEST_FENCE + 3).position(|byte| byte == b'(')?;
    let closer =
        format!("){}\"", Some(&text[2..open]).filter(|it| !it.contains([' ', '"', '\n']))?);
    Some(text.find(&closer)? + closer.len())
}

/// A quote without a partner on its line may be a digit separator.
fn quoted_length(text: &[u8], quote: u8) -> Option<usize> {
    let mut at = 1;
    while *text.get(at).filter(|&&byte| byte != b'\n')? != quote {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}

fn rest_of_block(_: &str, rest: &str) -> Result<usize, &'static str> {
    let mut depth = 1;
    let end = plain_code(rest).find(|&at| {
        depth += i32::from(rest.as_bytes()[at] == b'{') - i32::from(rest.as_bytes()[at] == b'}');
        depth == 0
    });
    end.map(|at| at + 1).ok_or("this block has no closing `}`")
}

fn rest_of_prologue(_: &str, rest: &str) -> Result<usize, &'static str> {
    let end = plain_code(rest).find(|&at| rest.as_bytes()[at..].starts_with(b"%}"));
    end.map(|at| at + 2).ok_or("this `%{` has no closing `%}`")
}

impl Word<'_> {
    pub fn is_symbol(self) -> bool {
        matches!(self, Self::Name(_) | Self::Quoted(_) | Self::Character(_))
    }
}

/// The text of a C string or character, which comes with its quotes.
pub fn unquoted(quoted: &str) -> String {
    let (mut text, mut rest) = (String::new(), &quoted[1..quoted.len() - 1]);
    while let Some((before, escape)) = rest.split_once('\\') {
        let number = |start: usize, radix: u32, most: usize| {
            let digits =
                escape[start..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
            let code = u32::from_str_radix(&escape[start..start + digits], radix).ok();
            (code.and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER), start + digits)
        };
        let (c, length) = match escape.chars().next().unwrap_or('\\') {
            '0'..='7' => number(0, 8, 3),
            'x' | 'U' => number(1, 16, 8),
            'u' => number(1, 16, 4),
            c => (
                "abtnvfr".find(c).map_or(c, |at| char::from(b"\x07\x08\t\n\x0b\x0c\r"[at])),
                c.len_utf8(),
            ),
        };
        text += before;
        text.push(c);
        rest = escape.get(length..).unwrap_or_default();
    }
    text + rest
}
