//! The habits of printed grammars and of other keyboards, turned into what a `.bnf` file has.
//!
//! ```text
//! G[E]:
//! (1) E′ → + T E′ ｜ ε    →    E' → + T E' | ε
//! ```

use super::{ARROWS, Line};
use crate::syntax::Name;

pub(super) const BARS: [char; 4] = ['｜', '∣', '│', '¦'];
const PRIMES: [(char, &str); 8] = [
    ('′', "'"),
    ('’', "'"),
    ('‘', "'"),
    ('´', "'"),
    ('ʹ', "'"),
    ('＇', "'"),
    ('″', "''"),
    ('‴', "'''"),
];

/// The lines as one would type them, and the start rule that a heading names.
pub(super) fn as_typed(lines: &[Line]) -> (Vec<Line>, Option<Name>) {
    let (mut typed, mut start_rule, mut is_first) = (Vec::new(), None, true);
    for line in lines {
        let mut line = respelt(line);
        let text = line.text.trim_start();
        let mut body = text;
        if !text.is_empty() && !text.starts_with("//") && !text.starts_with("# ") {
            if let Some((name, rest)) = heading(text).filter(|_| is_first) {
                let end = line.text.len() - rest.len();
                let place = line.place(line.text.len() - text.len(), end);
                start_rule = name.map(|name| Name { text: name.into(), place });
                body = rest.trim_start();
            }
            is_first = false;
            body = after_number(body).unwrap_or(body);
        }
        if body.len() < text.len() {
            let length = line.text.len() - body.len();
            line.text.replace_range(..length, &" ".repeat(length));
        }
        typed.push(line);
    }
    (typed, start_rule)
}

pub(super) fn with_plain_primes(name: &str) -> String {
    PRIMES.iter().fold(name.into(), |name: String, (prime, plain)| name.replace(*prime, plain))
}

/// With plain bars and primes, but for those in quotes.
fn respelt(line: &Line) -> Line {
    let mut new = Line { text: String::new(), ..line.clone() };
    let mut offset = 0;
    for word in line.text.split_inclusive(char::is_whitespace) {
        let is_quoted = word.starts_with(['"', '\'']);
        for c in word.chars() {
            offset += c.len_utf8();
            let prime = PRIMES.iter().find(|prime| prime.0 == c).map(|prime| prime.1);
            match prime.or(BARS.contains(&c).then_some(" | ")).filter(|_| !is_quoted) {
                Some(plain) => {
                    let padding = usize::from(prime.is_none());
                    new.shifts.push((new.text.len() + padding, offset - c.len_utf8()));
                    new.text += plain;
                    new.shifts
                        .extend([(new.text.len() - padding, offset), (new.text.len(), offset)]);
                }
                None => new.text.push(c),
            }
        }
    }
    new
}

/// In `G[E]: …`, `G(E):` or `G:`, the start rule and what follows.
fn heading(text: &str) -> Option<(Option<&str>, &str)> {
    let (head, rest) = text.split_once([':', '：']).unwrap_or((text, ""));
    let is_rule = ARROWS.iter().any(|arrow| head.contains(arrow)) || rest.starts_with(":=");
    let head = (!is_rule).then_some(head.trim_end())?;
    match head.split_once(['[', '(']) {
        Some(("" | "#", _)) => None,
        Some((_, name)) => Some((Some(name.strip_suffix([']', ')'])?.trim()), rest)),
        None => (rest.trim().is_empty() && text.trim_end() != head).then_some((None, rest)),
    }
}

/// What follows a rule's number: `(1)`, `[1]`, `1.`, `1)`, `1:`, `1`, or `①` and its kin.
pub(super) fn after_number(text: &str) -> Option<&str> {
    let inner = text.strip_prefix(['(', '[', '（']).unwrap_or(text);
    let after = Some(inner.trim_start_matches(char::is_numeric))
        .filter(|after| after.len() < inner.len())?;
    let is_enclosed_digit = !inner.starts_with(|c: char| c.is_ascii_digit());
    let rest = after
        .strip_prefix([')', ']', '）', '.', '．', ':', '、'])
        .or((is_enclosed_digit || after.starts_with(char::is_whitespace)).then_some(after))?;
    // Before an arrow, it is the rule's name.
    Some(rest.trim_start()).filter(|rest| !ARROWS.iter().any(|arrow| rest.starts_with(arrow)))
}
