//! A whole block: its header, then its items.

use super::cursor::Cursor;
use super::foreign::is_foreign;
use super::reader::{Reader, Scope};
use super::{Macro, Module, Reading, Source, USE_IMPORT, header};
use crate::diagnostic::Diagnostic;
use proc_macro2::{Span, TokenStream};

impl Source {
    pub fn read(&self, kind: Macro) -> Reading {
        let mut cursor = Cursor::new(self.tokens.clone(), Span::call_site());
        let mut scope = Scope::new(self, kind, None);
        let mut reading = match header::parse(&mut cursor, kind, &mut scope.conditions) {
            Ok(module) => {
                let mut reader = Reader::new(module, scope);
                reader.items(&mut cursor, Reader::item);
                reader.finish()
            }
            Err(error) => Reading { module: None, diagnostics: vec![*error], question: None },
        };
        let first = reading.diagnostics.first_mut();
        if let Some(first) =
            first.filter(|_| kind == Macro::Grammar && is_foreign(self.tokens.clone()))
        {
            first.notes.push(USE_IMPORT.into());
        }
        reading
    }
}

/// Reads the inside of a `grammar! { … }` that has no surroundings.
pub fn parse(input: TokenStream, diagnostics: &mut Vec<Diagnostic>) -> Option<Module> {
    let reading = Source::from(input).read(Macro::Grammar);
    diagnostics.extend(reading.diagnostics);
    reading.module
}
