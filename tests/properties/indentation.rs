//! The tokens of `#[indentation]`, against an oracle that works on whole lines, as Python's reference has it.

use crate::{analyse, cases};
use fastrand::Rng;
use ll1_compiler::tables::Interpreter;
use regex::Regex;

macro_rules! with_text {
    ($($grammar:tt)*) => {
        ll1::grammar! { $($grammar)* }
        const GRAMMAR: &str = stringify!($($grammar)*);
    };
}

with_text! {
    #[indentation(NL, IN, OUT, except("(" ")"))]
    mod any;
    skip r"[ \t]+";
    skip r"#[^\r\n]*";
    skip r"\\(\r\n|\r|\n)";
    token WORD = "[a-zé]+|'[^']*'";
    pub all: Vec<(char, usize)> = one*;
    one: (char, usize) = NL => |span| { ('n', span.start) }
                       | IN => |span| { ('i', span.start) }
                       | OUT => |span| { ('o', span.start) }
                       | (WORD | "(" | ")") => |span| { ('w', span.start) };
}

const INDENTS: [&str; 9] = ["", "", "", " ", "  ", "  ", "    ", "\t", "  \t"];
const PIECES: [&str; 14] =
    ["a", "a", "é", "b ", " ", "(a", ")", ")", "(\n b)", "#c", " # (", "'x\n y'", "a\\\n", "\t"];

fn text(rng: &mut Rng) -> String {
    let end = ["\n", "\n", "\r\n", "\r"][rng.usize(..4)];
    let line = |_| {
        let pieces: String =
            (0..rng.usize(..3)).map(|_| PIECES[rng.usize(..PIECES.len())]).collect();
        INDENTS[rng.usize(..INDENTS.len())].to_owned() + &pieces
    };
    let lines: Vec<_> = (0..7).map(line).collect();
    let text = lines[..rng.usize(..=7)].join("\n").replace('\n', end);
    ["", "", "\u{feff}"][rng.usize(..3)].to_owned() + &text + ["", end][rng.usize(..2)]
}

/// Each token with its start, or that of the first token of a line that matches no open block.
fn oracle(pieces: &Regex, text: &str) -> Result<Vec<(char, usize)>, usize> {
    let origin = if text.starts_with('\u{feff}') { 3 } else { 0 };
    // Each line that holds a token: where it starts, its tokens, and where its end starts and stops.
    let (mut lines, mut start, mut words, mut depth) = (Vec::new(), origin, Vec::new(), 0_usize);
    for piece in pieces.find_iter(text) {
        match piece.as_str().as_bytes()[0] {
            b'\n' | b'\r' if depth == 0 => {
                lines.push((start, std::mem::take(&mut words), Some(piece.range())));
                start = piece.end();
            }
            b'\n' | b'\r' | b'#' | b'\\' => {}
            first => {
                depth = (depth + usize::from(first == b'(')).saturating_sub((first == b')').into());
                words.push(piece.start());
            }
        }
    }
    lines.push((start, words, (depth == 0).then_some(text.len()..text.len())));

    let (mut tokens, mut open, mut after) = (Vec::new(), vec![""], 0);
    for (start, words, end) in lines.into_iter().filter(|line| !line.1.is_empty()) {
        let line = &text[start..];
        let own = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
        if let Some(level) = open.iter().position(|it| *it == own) {
            tokens.extend(open.drain(level + 1..).map(|_| ('o', after)));
        } else if own.starts_with(open[open.len() - 1]) {
            open.push(own);
            tokens.push(('i', words[0]));
        } else {
            return Err(words[0]);
        }
        tokens.extend(words.into_iter().map(|start| ('w', start)));
        let Some(end) = end else { return Ok(tokens) };
        tokens.push(('n', end.start));
        after = end.end;
    }
    tokens.extend(open[1..].iter().map(|_| ('o', after)));
    Ok(tokens)
}

#[test]
fn both_parsers_give_the_tokens_of_the_oracle() {
    let pieces = Regex::new(r"\\?(\r\n|\r|\n)|#[^\r\n]*|[a-zé]+|'[^']*'|[()]").unwrap();
    let (analysis, mut rng, mut counts) = (analyse(GRAMMAR), Rng::with_seed(27), [0; 2]);
    let compiled = analysis.compile().unwrap();
    let interpreter = Interpreter::new(&compiled);
    for _ in 0..cases(3000) {
        let text = text(&mut rng);
        // A comment may have swallowed a quote.
        if pieces.replace_all(&text, "").contains('\'') {
            continue;
        }
        let expected = oracle(&pieces, &text);
        for result in [any::all(&text), any::recover::all(&text).into_result()] {
            assert_eq!(result.map_err(|errors| errors[0].span().start), expected, "{text:?}");
        }
        let (tree, by_tables) = (any::tree::all(&text), crate::recovery::tree(&interpreter, &text));
        assert_eq!(tree.root().leaves().map(ll1::Node::text).collect::<String>(), text);
        assert!(
            tree.root()
                .walk()
                .map(|it| it.1.span())
                .eq(by_tables.root().walk().map(|it| it.1.span())),
            "{text:?}"
        );
        assert_eq!(tree.errors(), by_tables.errors());
        if let Ok(expected) = &expected {
            let kind =
                |token: u16| ['w', 'n', 'i', 'o'].get(usize::from(token)).copied().unwrap_or('w');
            let scanned =
                interpreter.scan(0, &text).into_iter().map(|it| (kind(it.token), it.span.start));
            assert_eq!(&scanned.collect::<Vec<_>>(), expected, "{text:?}");
        }
        counts[usize::from(expected.is_ok())] += 1;
    }
    assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
}
