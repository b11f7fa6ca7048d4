//! A language server for the `typed` example, on standard input and output: `cargo run -p typed-server`.

mod answers;
mod document;
#[path = "../../typed/expressions.rs"]
mod expressions;
#[path = "../../typed/grammar.rs"]
mod grammar;
mod names;

use document::Document;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::{DidChangeTextDocumentParams, DidOpenTextDocumentParams};
use serde_json::{Value, from_value, json};
use std::collections::HashMap;
use std::error::Error;

type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;
/// By their addresses.
type Documents = HashMap<String, Document>;

fn main() -> Outcome<()> {
    let (connection, threads) = Connection::stdio();
    connection.initialize(json!({
        "textDocumentSync": lsp_types::TextDocumentSyncKind::FULL,
        "codeActionProvider": true,
        "completionProvider": {},
        "documentSymbolProvider": true,
        "foldingRangeProvider": true,
        "semanticTokensProvider": { "full": true, "legend": { "tokenTypes": answers::COLOURS, "tokenModifiers": [] } },
    }))?;
    let mut documents = Documents::new();
    for message in &connection.receiver {
        let reply = match message {
            Message::Request(request) if connection.handle_shutdown(&request)? => break,
            Message::Request(request) => Some(respond(&documents, request).into()),
            Message::Notification(note) => take_note(&mut documents, note).map(Message::from),
            Message::Response(_) => None,
        };
        reply.map(|reply| connection.sender.send(reply)).transpose()?;
    }
    drop(connection);
    Ok(threads.join()?)
}

/// The diagnostics of a document that has changed.
fn take_note(
    documents: &mut Documents,
    Notification { method, params }: Notification,
) -> Option<Notification> {
    let uri = params["textDocument"]["uri"].as_str()?.to_owned();
    let text = match &*method {
        "textDocument/didOpen" => {
            from_value::<DidOpenTextDocumentParams>(params).ok()?.text_document.text
        }
        "textDocument/didChange" => {
            from_value::<DidChangeTextDocumentParams>(params).ok()?.content_changes.pop()?.text
        }
        "textDocument/didClose" => String::new(),
        _ => return None,
    };
    let document = Document::new(uri.parse().ok()?, text);
    let diagnostics = json!({ "uri": uri, "diagnostics": answers::diagnostics(&document) });
    documents.insert(uri, document);
    Some(Notification::new("textDocument/publishDiagnostics".into(), diagnostics))
}

fn respond(documents: &Documents, Request { id, method, params }: Request) -> Response {
    match answer(documents, &method, &params) {
        Ok(Some(result)) => Response::new_ok(id, result),
        Ok(None) => Response::new_err(id, ErrorCode::MethodNotFound as i32, method),
        Err(error) => Response::new_err(id, ErrorCode::InvalidParams as i32, error.to_string()),
    }
}

fn answer(documents: &Documents, method: &str, params: &Value) -> Outcome<Option<Value>> {
    let uri = params["textDocument"]["uri"].as_str().unwrap_or_default();
    let document = documents.get(uri).ok_or("the document is not open");
    Ok(Some(match method {
        "textDocument/codeAction" => {
            json!(answers::fixes(document?, from_value(params["range"].clone())?))
        }
        "textDocument/completion" => {
            json!(answers::completions(document?, from_value(params["position"].clone())?))
        }
        "textDocument/documentSymbol" => json!(answers::outline(document?)),
        "textDocument/foldingRange" => json!(answers::folds(document?)),
        "textDocument/semanticTokens/full" => json!(answers::colours(document?)),
        _ => return Ok(None),
    }))
}
