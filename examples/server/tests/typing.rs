//! Types a program into the server, a character at a time, as an editor does.

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use std::io::BufReader;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

const URI: &str = "file:///a.typed";
const BEFORE: &str =
    "// 𝄞 Größen\nstruct Maß {\n  wert: Int\n}\nfn erste(höhe: Maß) {\n  let 𝒙 = \"🎉\"\n";
const TYPED: &str = "  let größe: Maß = zweite(\"🎉\", (höhe + 𝒙) * 2)";
const AFTER: &str = "\n  let danach = 1\n}\nfn zweite(a, b) {\n  return a\n}\n";

struct Editor {
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Editor {
    fn start() -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_typed-server"));
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, output) =
            (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
        let mut editor = Self { server, input, output };
        editor.ask("initialize", json!({ "capabilities": {} }));
        editor.tell("initialized", json!({}));
        let document = json!({ "uri": URI, "languageId": "typed", "version": 0, "text": "" });
        editor.tell("textDocument/didOpen", json!({ "textDocument": document }));
        assert_eq!(editor.hear()["diagnostics"], json!([]));
        editor
    }

    fn tell(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.into(), params)).write(&mut self.input).unwrap();
    }

    fn hear(&mut self) -> Value {
        match Message::read(&mut self.output).unwrap().unwrap() {
            Message::Response(response) => response.response_result.unwrap(),
            Message::Notification(note) => note.params,
            Message::Request(request) => panic!("{request:?}"),
        }
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        Message::from(Request::new(1.into(), method.into(), params))
            .write(&mut self.input)
            .unwrap();
        self.hear()
    }

    /// About the document, with the cursor at the end of `before`.
    fn at(&mut self, method: &str, before: &str) -> Value {
        let here = position(before);
        let params = json!({ "textDocument": { "uri": URI }, "position": here, "range": { "start": here, "end": here } });
        self.ask(&format!("textDocument/{method}"), params)
    }

    /// Returns the diagnostics.
    fn write(&mut self, text: &str) -> Vec<Value> {
        let change = json!({ "textDocument": { "uri": URI, "version": 1 }, "contentChanges": [{ "text": text }] });
        self.tell("textDocument/didChange", change);
        self.hear()["diagnostics"].as_array().unwrap().clone()
    }

    fn quit(mut self) {
        self.ask("shutdown", Value::Null);
        self.tell("exit", Value::Null);
        assert!(self.server.wait().unwrap().success());
    }
}

fn position(before: &str) -> Value {
    let line = before.rsplit('\n').next().unwrap();
    json!({ "line": before.matches('\n').count(), "character": line.encode_utf16().count() })
}

fn all<'v>(list: &'v Value, field: &str) -> Vec<&'v str> {
    list.as_array().unwrap().iter().map(|item| item[field].as_str().unwrap()).collect()
}

#[test]
fn a_line_that_is_being_typed_leaves_the_rest_whole() {
    let (mut editor, mut broken) = (Editor::start(), 0);
    for end in (0..=TYPED.len()).filter(|&end| TYPED.is_char_boundary(end)) {
        let before = format!("{BEFORE}{}", &TYPED[..end]);
        let diagnostics = editor.write(&format!("{before}{AFTER}"));
        assert!(diagnostics.len() <= 1, "{before}: {diagnostics:#?}");
        broken += diagnostics.len();
        assert_eq!(
            all(&editor.at("documentSymbol", ""), "name"),
            ["Maß", "erste", "zweite"],
            "{before}"
        );
        let folds = editor.at("foldingRange", "");
        let lines =
            folds.as_array().unwrap().iter().map(|it| json!([it["startLine"], it["endLine"]]));
        assert_eq!(Value::from_iter(lines), json!([[1, 3], [4, 8], [9, 11]]), "{before}");

        let completions = editor.at("completion", &before);
        let labels = all(&completions, "label");
        match &TYPED[..end] {
            "  le" => assert!(labels.contains(&"let") && !labels.contains(&"return"), "{labels:?}"),
            "  let " => assert_eq!(labels, [""; 0]),
            "  let größe: " => assert_eq!(labels, ["Maß"]),
            "  let größe: Maß = " => assert_eq!(labels, ["erste", "höhe", "𝒙", "zweite", "Maß"]),
            typed if typed.ends_with("(hö") => {
                let item = &completions[labels.iter().position(|&it| it == "höhe").unwrap()];
                let start = position(before.strip_suffix("hö").unwrap());
                assert_eq!(
                    item["textEdit"]["range"],
                    json!({ "start": start, "end": position(&before) })
                );
            }
            _ => {}
        }
    }
    assert!(broken > 20 && editor.write(&[BEFORE, TYPED, AFTER].concat()).is_empty());
    editor.quit();
}

#[test]
fn a_whole_program_can_be_typed_from_its_start() {
    let (mut editor, text) = (Editor::start(), [BEFORE, TYPED, AFTER].concat());
    for end in (0..=text.len()).filter(|&end| text.is_char_boundary(end)) {
        let diagnostics = editor.write(&text[..end]);
        // An unclosed string is a mistake of its own.
        let most = 1 + text[..end].matches('"').count() % 2;
        assert!(diagnostics.len() <= most, "{}: {diagnostics:#?}", &text[..end]);
        for method in ["completion", "codeAction", "documentSymbol"] {
            assert!(editor.at(method, &text[..end]).is_array());
        }
    }
    editor.quit();
}

#[test]
fn a_quick_fix_closes_the_line() {
    let (mut editor, before) = (Editor::start(), format!("{BEFORE}  zweite(\"🎉\", erste(𝒙"));
    let diagnostics = editor.write(&format!("{before}{AFTER}"));
    assert_eq!(diagnostics[0]["range"]["start"], json!({ "line": 7, "character": 2 }));
    let (actions, here) = (editor.at("codeAction", &before), position(&before));
    assert_eq!(all(&actions, "title"), ["insert `)`, then `)`"]);
    assert_eq!(
        actions[0]["edit"]["changes"][URI],
        json!([{ "range": { "start": here, "end": here }, "newText": "))" }])
    );
    editor.quit();
}

#[test]
fn colours_go_by_units_of_utf_16() {
    let mut editor = Editor::start();
    editor.write("let 𝒙: T = \"🎉\" // é\nfn f() {}");
    let data: Vec<u32> =
        serde_json::from_value(editor.at("semanticTokens/full", "")["data"].take()).unwrap();
    let tokens: Vec<_> = data.chunks(5).take(9).map(|it| &it[..4]).collect();
    assert_eq!(
        tokens,
        [
            [0, 0, 3, 0],
            [0, 4, 2, 7],
            [0, 2, 1, 1],
            [0, 2, 1, 5],
            [0, 2, 1, 1],
            [0, 2, 4, 3],
            [0, 5, 4, 4],
            [1, 0, 2, 0],
            [0, 3, 1, 6]
        ]
    );
    editor.quit();
}
