//! Reads lines, and answers each item as soon as it is whole.

use crate::{grammar::typed, outline::show};
use ll1::ErrorKind;
use std::io::{self, BufRead, IsTerminal, Write};
use std::process::ExitCode;

pub fn main() -> ExitCode {
    match run(io::stdin().lock(), &mut io::stdout(), io::stdin().is_terminal()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

/// Says whether all was sound.
fn run(mut input: impl BufRead, out: &mut impl Write, prompts: bool) -> io::Result<bool> {
    let (mut pending, mut is_sound) = (String::new(), true);
    loop {
        if prompts {
            write!(out, "{} ", if pending.is_empty() { '>' } else { '.' })?;
            out.flush()?;
        }
        let is_last = input.read_line(&mut pending)? == 0;
        pending.extend((!pending.ends_with('\n')).then_some('\n'));
        let mut rest = pending.as_str();
        while !rest.is_empty() {
            match typed::prefix::entry(rest) {
                Ok((entry, end)) => {
                    entry.item.iter().try_for_each(|item| writeln!(out, "{}", show(item)))?;
                    rest = &rest[end..];
                }
                Err(errors) if errors[0].kind() == ErrorKind::UnexpectedEnd && !is_last => break,
                Err(errors) => {
                    write!(out, "{}", errors.render("input", rest))?;
                    (rest, is_sound) = ("", false);
                }
            }
        }
        pending = rest.to_owned();
        if is_last {
            return Ok(is_sound);
        }
    }
}

#[test]
fn an_item_may_take_several_lines_and_a_line_several_items() {
    let answers = |input: &str| {
        let mut out = Vec::new();
        let is_sound = run(input.as_bytes(), &mut out, false).unwrap();
        (String::from_utf8(out).unwrap(), is_sound)
    };
    let (out, is_sound) = answers("a; b >> 1 // c\n\nf(1 +\n2)\n(x) => x");
    assert_eq!(out, "a\n(>> b 1)\n(call f (+ 1 2))\n(lambda (parameter x) x)\n");
    assert!(is_sound);
    let (out, is_sound) = answers("a b\nc\n(d");
    assert!(
        !is_sound
            && out.contains("found `b`")
            && out.contains("\nc\n")
            && out.contains("end of input"),
        "{out}"
    );
}
