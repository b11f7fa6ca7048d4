//! A grammar's parameters as ll1's one `state`, and its lifetimes as `'i`.

use super::code::{mentions, replaced};
use super::syntax::Header;
use crate::import::document::{Document, Note};

const STRUCT: &str = "parameters";

#[derive(Default)]
pub struct Parameters {
    /// Those that values have. They all become the input's.
    lifetimes: Vec<String>,
    /// Each one's name, and the statement by which an action gets it as lalrpop gives it.
    statements: Vec<(String, String)>,
    pub state_name: Option<String>,
}

impl Parameters {
    /// `types` are those of the rules and tokens.
    pub fn new(
        header: &Header<'_>,
        text: &str,
        types: &str,
        bound: impl Fn(&str) -> bool,
        document: &mut Document,
    ) -> Self {
        let (lifetimes, generics): (Vec<&str>, Vec<&str>) =
            header.generics.iter().partition(|name| name.starts_with('\''));
        let (kept, others): (Vec<_>, Vec<_>) =
            lifetimes.into_iter().partition(|&name| name == "'input" || mentions(types, name));
        for name in kept.iter().filter(|&&name| name != "'input") {
            document.lose(
                header.span,
                format!("`{name}` becomes `'i`, so a value with it cannot outlive the input"),
            );
        }
        for name in generics {
            document.lose(header.span, format!("the type parameter `{name}` is dropped: add it with its bounds to the header, as in `mod g<{name}>;`"));
        }
        let mut own = Self {
            lifetimes: kept.into_iter().chain(["'input"]).map(String::from).collect(),
            ..Self::default()
        };
        let with = |lifetime: &str, written: &str| {
            let written = replaced(&own.rust(written), |word, _| {
                (others.contains(&word) || word == "'_").then(|| lifetime.into())
            });
            let parts: Vec<_> = written.split('&').collect();
            let named = parts[1..].iter().map(|part| {
                if part.starts_with('\'') {
                    format!("&{part}")
                } else {
                    format!("&{lifetime} {part}")
                }
            });
            parts[0].to_owned() + &named.collect::<String>()
        };
        let target = |written: &str| {
            let after = written
                .strip_prefix('&')?
                .trim_start_matches(|c: char| !c.is_whitespace())
                .trim_start();
            after.strip_prefix("mut ").map(String::from)
        };
        let (state, statements) = match header.parameters[..] {
            [] => return own,
            [(name, span)] if !bound(name) => {
                let written = with("'_", &text[span.range()]);
                let copy = target(&written)
                    .is_none()
                    .then(|| (name.into(), format!("let {name} = *{name};")));
                ((name, target(&written).unwrap_or(written)), copy.into_iter().collect())
            }
            ref all => {
                let fields: Vec<_> = all
                    .iter()
                    .map(|&(name, span)| (name, with("'s", &text[span.range()])))
                    .collect();
                let lifetimes: Vec<_> = ["'i", "'s"]
                    .into_iter()
                    .filter(|it| fields.iter().any(|(_, written)| mentions(written, it)))
                    .collect();
                let name = if lifetimes.is_empty() {
                    "Parameters".into()
                } else {
                    format!("Parameters<{}>", lifetimes.join(", "))
                };
                let lines: Vec<_> = fields
                    .iter()
                    .map(|(name, written)| format!("    pub {name}: {written},\n"))
                    .collect();
                document.preamble.push(Note::new(
                    header.span,
                    format!("\npub struct {name} {{\n{}}}", lines.concat()),
                ));
                let statement = |(name, written): &(&str, String)| {
                    let borrow = if target(written).is_some() { "&mut *" } else { "" };
                    ((*name).into(), format!("let {name} = {borrow}{STRUCT}.{name};"))
                };
                ((STRUCT, name.replace("'s", "'_")), fields.iter().map(statement).collect())
            }
        };
        document.state = Some(Note::new(header.span, format!("{}: {}", state.0, state.1)));
        (own.state_name, own.statements) = (Some(state.0.into()), statements);
        own
    }

    /// `code` as it must read inside the block, which is one module deeper than the file.
    pub fn rust(&self, code: &str) -> String {
        replaced(&code.replace("lalrpop_util::ParseError", "ParseError"), |word, before| match word
        {
            "super" if !before.trim_end().ends_with("::") => Some("super::super".into()),
            _ => self.lifetimes.iter().any(|name| name == word).then(|| "'i".into()),
        })
    }

    /// The statements that `code` needs before it.
    pub fn prelude(&self, code: &str, is_bound: impl Fn(&str) -> bool) -> Vec<String> {
        let needed =
            self.statements.iter().filter(|(name, _)| mentions(code, name) && !is_bound(name));
        needed.map(|(_, statement)| statement.clone()).collect()
    }
}
