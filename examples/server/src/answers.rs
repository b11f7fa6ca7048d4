//! One function for each feature of the editor.

use crate::document::Document;
use crate::grammar::typed::{suggest, tree::Kind};
use crate::names::{self, Declaration, Node, Sort};
use lsp_types::{
    CodeAction, CodeActionKind, CompletionItem, CompletionItemKind, Diagnostic,
    DiagnosticRelatedInformation, DiagnosticSeverity, DocumentSymbol, FoldingRange, Location,
    Position, Range, SemanticToken, SemanticTokens, SymbolKind, TextEdit, WorkspaceEdit,
};

pub const COLOURS: [&str; 8] =
    ["keyword", "operator", "number", "string", "comment", "type", "function", "variable"];

pub fn diagnostics(document: &Document) -> Vec<Diagnostic> {
    document.tree().errors().iter().map(|error| diagnostic(document, error)).collect()
}

fn diagnostic(document: &Document, error: &ll1::Error) -> Diagnostic {
    let opener = error.opener().map(|span| (span, "this stays open".into()));
    let notes = opener.into_iter().chain(error.fix().map(|fix| (fix.span(), fix.to_string())));
    let note = |(span, message)| DiagnosticRelatedInformation {
        location: Location::new(document.uri.clone(), document.range(span)),
        message,
    };
    Diagnostic {
        severity: Some(DiagnosticSeverity::ERROR),
        related_information: Some(notes.map(note).collect()),
        ..Diagnostic::new_simple(document.range(error.span()), error.message().into())
    }
}

/// Those whose error or whose own place lies on the lines of `range`.
pub fn fixes(document: &Document, range: Range) -> Vec<CodeAction> {
    let is_near =
        |span| (range.start.line..=range.end.line).contains(&document.range(span).start.line);
    let action = |error: &ll1::Error| {
        let fix = error
            .fix()
            .filter(|it| !it.edits().is_empty() && (is_near(it.span()) || is_near(error.span())))?;
        let edits =
            fix.edits().iter().map(|it| TextEdit::new(document.range(it.span()), it.text().into()));
        Some(CodeAction {
            title: fix.to_string(),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![diagnostic(document, error)]),
            edit: Some(WorkspaceEdit::new([(document.uri.clone(), edits.collect())].into())),
            ..CodeAction::default()
        })
    };
    document.tree().errors().iter().filter_map(action).collect()
}

pub fn completions(document: &Document, position: Position) -> Vec<CompletionItem> {
    let (offset, tree, mut items) =
        (document.offset(position), document.tree(), Vec::<CompletionItem>::new());
    let in_scope: Vec<_> =
        names::declarations(tree.root()).filter(|it| it.scope.contains(&offset)).collect();
    for suggestion in suggest::program(&document.text, offset) {
        let fits = |name: &&Declaration<'_>| match (suggestion.kind(), suggestion.rules().last()) {
            (Kind::Name, Some(Kind::Expr)) => name.sort != Sort::Type,
            (Kind::Name, Some(Kind::Ty | Kind::Structure)) => name.sort == Sort::Type,
            _ => false,
        };
        let names = in_scope.iter().filter(fits).map(|it| match it.sort {
            Sort::Function => (it.name.text(), CompletionItemKind::FUNCTION),
            Sort::Type => (it.name.text(), CompletionItemKind::STRUCT),
            Sort::Variable => (it.name.text(), CompletionItemKind::VARIABLE),
        });
        let keyword = suggestion.text().filter(|text| is_word(text));
        for (label, kind) in names.chain(keyword.map(|text| (text, CompletionItemKind::KEYWORD))) {
            let edit = TextEdit::new(document.range(suggestion.span()), label.into());
            if items.iter().all(|item| item.label != label) {
                let (label, kind, text_edit) = (label.into(), Some(kind), Some(edit.into()));
                items.push(CompletionItem { label, kind, text_edit, ..CompletionItem::default() });
            }
        }
    }
    items
}

#[allow(deprecated, reason = "the struct has such a field, and no default")]
pub fn outline(document: &Document) -> Vec<DocumentSymbol> {
    let symbol = |Declaration { name, sort, owner, .. }| DocumentSymbol {
        name: name.text().into(),
        kind: [SymbolKind::FUNCTION, SymbolKind::STRUCT, SymbolKind::VARIABLE][sort as usize],
        range: document.range(owner.span()),
        selection_range: document.range(name.span()),
        detail: None,
        tags: None,
        deprecated: None,
        children: None,
    };
    names::declarations(document.tree().root())
        .filter(|it| *it.scope.end() == usize::MAX)
        .map(symbol)
        .collect()
}

pub fn folds(document: &Document) -> Vec<FoldingRange> {
    let fold = |(_, node): (usize, Node<'_>)| {
        let opener = node.children().find(|it| it.is_literal() && it.text() == "{")?;
        let (start_line, end_line) =
            (document.range(opener.span()).start.line, document.range(node.span()).end.line);
        (start_line < end_line).then(|| FoldingRange {
            start_line,
            end_line,
            ..FoldingRange::default()
        })
    };
    document.tree().root().walk().filter_map(fold).collect()
}

pub fn colours(document: &Document) -> SemanticTokens {
    let mut last = Position::default();
    let token = |leaf: Node<'_>| {
        let colour = match (
            leaf.kind(),
            names::declaration(leaf).map(|it| it.sort),
            leaf.parent()?.kind(),
        ) {
            _ if leaf.is_literal() => ["operator", "keyword"][usize::from(is_word(leaf.text()))],
            (Kind::Number, ..) => "number",
            (Kind::String, ..) => "string",
            (Kind::Comment, ..) => "comment",
            (_, Some(Sort::Function), _) => "function",
            (_, Some(Sort::Type), _) | (Kind::Name, _, Kind::Ty | Kind::Structure) => "type",
            (Kind::Name, ..) => "variable",
            _ => return None,
        };
        let Range { start, end } = document.range(leaf.span());
        let before = std::mem::replace(&mut last, start);
        Some(SemanticToken {
            delta_line: start.line - before.line,
            delta_start: start.character
                - if start.line == before.line { before.character } else { 0 },
            length: end.character.saturating_sub(start.character),
            token_type: (0..).zip(COLOURS).find(|it| it.1 == colour)?.0,
            token_modifiers_bitset: 0,
        })
    };
    SemanticTokens {
        result_id: None,
        data: document.tree().root().leaves().filter_map(token).collect(),
    }
}

fn is_word(literal: &str) -> bool {
    literal.starts_with(char::is_alphabetic)
}
