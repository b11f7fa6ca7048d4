//! Actions that may fail. Each runs in a function that gives it lalrpop's type of errors, and makes a
//! refusal of what it returns.

use super::code::{self, mentions};
use super::parameters::Parameters;
use crate::import::document::{Document, Note};
use crate::import::names::Namer;
use ll1::Span;

/// The arguments of lalrpop's `ParseError`.
pub struct ErrorTypes {
    pub location: String,
    pub token: String,
    pub error: String,
}

/// The Rust of a file, by where it stands.
pub struct Uses<'u> {
    pub imports: &'u [Note],
    pub fallible: &'u [&'u str],
    /// Types, and the other actions.
    pub others: &'u str,
}

const STAND_IN: &str = "
/// What the actions name of lalrpop's runtime. If your functions return the real type, remove this.
mod lalrpop_util {
    pub enum ParseError<E> {
        User { error: E },
    }

    impl<E> From<E> for ParseError<E> {
        fn from(error: E) -> Self {
            Self::User { error }
        }
    }
}";

/// Method calls take the first that fits: an inherent one, then a trait's, then one on a reference.
const KEEPING: &str = "
            impl<E: core::error::Error + Send + Sync + 'static> Why<E> {
                fn refusal(self) -> ll1::Refusal { ll1::Refusal::of(self.0) }
            }";
const SHOWING: &str = r#"
            trait Shown { fn refusal(self) -> ll1::Refusal; }
            impl<E: core::fmt::Display> Shown for Why<E> {
                fn refusal(self) -> ll1::Refusal { ll1::Refusal::new(self.0) }
            }
            impl<E: core::fmt::Debug> Shown for &Why<E> {
                fn refusal(self) -> ll1::Refusal { ll1::Refusal::new(format_args!("{:?}", self.0)) }
            }"#;

impl Uses<'_> {
    /// Whether the file has more of lalrpop's runtime than `ParseError::User` in actions that fail.
    fn needs_runtime(&self) -> bool {
        let own: Vec<_> =
            self.imports.iter().filter(|it| mentions(&it.text, "lalrpop_util")).collect();
        let is_plain = |import: &&Note| {
            import.text.replace([' ', '{', '}'], "") == "uselalrpop_util::ParseError;"
        };
        let names_more = |code: &str| {
            let words: Vec<_> = code::pieces(code).map(|piece| &code[piece]).collect();
            (0..words.len()).any(|at| {
                let is_user =
                    |at: usize| words[at..].starts_with(&["ParseError", ":", ":", "User"]);
                let is_qualified = at >= 3 && words[at - 3] == "lalrpop_util";
                match words[at] {
                    "lalrpop_util" => {
                        words[..at].ends_with(&[":", ":"]) || !is_user((at + 3).min(words.len()))
                    }
                    // It may have come by another module.
                    "ParseError" if own.is_empty() => is_user(at) && !is_qualified,
                    "ParseError" => !is_user(at),
                    _ => false,
                }
            })
        };
        let makes_its_result = |code: &str| {
            ["Ok", "Err", "map_err", "ok_or", "ok_or_else"].iter().any(|it| mentions(code, it))
        };
        !own.iter().all(is_plain)
            || mentions(self.others, "lalrpop_util")
            || !own.is_empty() && mentions(self.others, "ParseError")
            || self.fallible.iter().any(|code| names_more(code) || !makes_its_result(code))
    }
}

/// Adds what the actions need to the preamble, and returns the function to run a fallible one in.
pub fn declare(
    uses: &Uses<'_>,
    types: &ErrorTypes,
    parameters: &Parameters,
    namer: &mut Namer,
    document: &mut Document,
) -> String {
    let needs_runtime = uses.needs_runtime();
    let is_imported = |import: &&Note| mentions(&import.text, "lalrpop_util");
    if needs_runtime {
        let place = uses.imports.iter().find(is_imported).map_or(Span::default(), |it| it.span);
        document.remarks.push(Note::new(
            place,
            "the file's Rust has types of `lalrpop-util`, so keep that dependency",
        ));
    } else if uses.fallible.is_empty() {
        document.preamble.retain(|import| !is_imported(&import));
    } else {
        document.preamble.push(Note::new(Span::default(), STAND_IN));
    }
    let (name, value) = (namer.fresh("refusing"), namer.fresh("Value"));
    if !uses.fallible.is_empty() {
        let ErrorTypes { location, token, error } = types;
        let arguments =
            if needs_runtime { format!("{location}, {token}, {error}") } else { error.clone() };
        let signature = format!(
            "fn {name}{}(\n    action: impl FnOnce() -> core::result::Result<{value}, lalrpop_util::ParseError<{arguments}>>,\n) -> core::result::Result<{value}, ll1::Refusal>{}",
            parameters.declared(&["'i", &value]),
            parameters.where_clause(),
        );
        let arms =
            user_arm(error) + &if needs_runtime { syntax_arms(location) } else { String::new() };
        let function = format!(
            "\n/// Runs an action that may fail.\n#[allow(dead_code, clippy::all, clippy::pedantic)]\n{signature} {{\n    action().map_err(|error| match error {{\n{arms}    }})\n}}"
        );
        document.preamble.push(Note::new(Span::default(), function));
    }
    let types: Vec<_> = parameters.types().collect();
    if types.is_empty() { name } else { format!("{name}::<_, {}>", types.join(", ")) }
}

/// It keeps as much of an error as its type allows, which only rustc knows.
fn user_arm(error: &str) -> String {
    let head = "        lalrpop_util::ParseError::User { error } =>";
    if ["&'static str", "String"].contains(&error) {
        return format!("{head} ll1::Refusal::new(error),\n");
    }
    let borrows = code::pieces(error)
        .any(|word| error[word.clone()].starts_with('\'') && &error[word] != "'static");
    let keeping = if borrows { "" } else { KEEPING };
    format!(
        "{head} {{\n            struct Why<E>(E);{keeping}{SHOWING}\n            Why(error).refusal()\n        }}\n"
    )
}

fn syntax_arms(location: &str) -> String {
    let arm = |pattern: &str, message: &str, place: &str| {
        let place = if location == "usize" { format!(".at({place})") } else { String::new() };
        format!(
            "        lalrpop_util::ParseError::{pattern} => {{\n            ll1::Refusal::new({message:?}){place}\n        }}\n"
        )
    };
    let token = if location == "usize" { "token: (start, _, end), .." } else { ".." };
    let point = if location == "usize" { "location" } else { ".." };
    [
        arm(&format!("InvalidToken {{ {point} }}"), "invalid token", "location..location"),
        arm(&format!("UnrecognizedToken {{ {token} }}"), "unexpected token", "start..end"),
        arm(&format!("ExtraToken {{ {token} }}"), "extra token", "start..end"),
        "        _ => ll1::Refusal::new(\"unexpected end of input\"),\n".into(),
    ]
    .concat()
}
