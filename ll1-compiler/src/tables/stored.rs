//! The tables in the form that the runtime loads.

use super::Compiled;
use crate::collections::IndexSet;
use ll1_tables::{self as table, Label, NodeKind, Stored, TextIndex, TokenInfo};

impl Compiled<'_> {
    /// The texts and the numbers.
    pub(crate) fn stored_tables(&self) -> (IndexSet<String>, String) {
        let (Self { tables: own, grammar, .. }, mut texts) = (self, IndexSet::default());
        let mut index = |text: &str| TextIndex::new(texts.insert_full(text.to_owned()).0);
        let tokens = grammar.tokens.iter().map(|token| TokenInfo {
            name: index(&token.spelling()),
            text: index(token.literal().map_or("", |literal| &literal.text)),
        });
        let tokens = tokens.collect();
        let labels = (own.labels.iter()).map(|&(ref name, tokens, is_implied)| Label {
            name: index(name),
            tokens,
            is_implied,
        });
        let tables = table::Tables {
            texts: &[],
            tokens,
            code: own.code.clone(),
            outlooks: own.outlooks.clone(),
            states: own.states.clone(),
            cells: own.cells.clone(),
            rules: own.rules.clone(),
            productions: own.productions.clone(),
            labels: labels.collect(),
            synchs: own.synchs.clone(),
            markers: own.markers.items.clone(),
            reads: own.reads.items.clone(),
            listed_tokens: own.listed_tokens.items.clone(),
            listed_labels: own.listed_labels.items.clone(),
            operators: own.operators,
            named_skips: NodeKind::of_rule(grammar.tokens.len(), own.node_kinds.len()),
            max_depth: self.module.max_depth,
            looks_ahead: own.looks_ahead,
            has_indentation: grammar.indentation.is_some(),
        };
        let mut numbers = String::new();
        tables.store(&mut numbers);
        (texts, numbers)
    }
}
