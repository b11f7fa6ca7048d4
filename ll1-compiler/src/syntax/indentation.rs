//! `#[indentation(NEWLINE, INDENT, DEDENT, except("(" ")"))]`

use super::cursor::{Cursor, Parsed, fail};
use super::expr::token;
use super::{Definition, Expr, Name, Subject, TokenItem};
use crate::diagnostic::Place;
use proc_macro2::Delimiter;

const FORM: &str = r#"write `#[indentation(NEWLINE, INDENT, DEDENT)]`, and perhaps `, except("(" ")", "[" "]")` after the names"#;

#[derive(Clone, Debug)]
pub struct Indentation {
    names: [Name; 3],
    /// Each opener with its closer.
    pub(crate) pairs: Vec<[Expr; 2]>,
}

impl Indentation {
    pub(super) fn read(cursor: &mut Cursor) -> Parsed<Self> {
        Self::arguments(cursor).or_else(|error| fail(error.help(FORM)))
    }

    fn arguments(cursor: &mut Cursor) -> Parsed<Self> {
        let newline = cursor.name("a name for the end of a line")?;
        cursor.expect(",")?;
        let indent = cursor.name("a name for the start of a block")?;
        cursor.expect(",")?;
        let names = [newline, indent, cursor.name("a name for the end of a block")?];
        let mut pairs = Vec::new();
        if cursor.eat(",") && cursor.eat_word("except") {
            let Some(group) = cursor.eat_group(Delimiter::Parenthesis) else {
                return cursor.expected("`(` after `except`");
            };
            let mut inside = Cursor::inside(&group);
            while !inside.is_done() {
                pairs.push([token(&mut inside)?, token(&mut inside)?]);
                if !inside.is_done() {
                    inside.expect(",")?;
                }
            }
            cursor.eat(",");
        }
        cursor.finish()?;
        Ok(Self { names, pairs })
    }

    pub(crate) fn place(&self) -> Place {
        self.names[0].place
    }

    /// The runtime knows them by their numbers, so they must be declared first.
    pub(super) fn tokens(&self) -> impl Iterator<Item = TokenItem> {
        let docs = [
            "The end of a line that holds a token.",
            "Comes before a line that is indented further than its block.",
            "Comes once for each block that the next line leaves.",
        ];
        self.names.iter().zip(docs).map(|(name, docs)| TokenItem {
            subject: Subject::Named(name.clone()),
            definition: Definition::Layout,
            mode: 0,
            switch: None,
            label: None,
            docs: docs.into(),
            place: name.place,
        })
    }
}
