//! The `ll1` command as its users run it.

mod expand;
mod generate;
mod import;
mod indentation;
mod input;
mod packages;
mod parse;
mod report;
mod shared;
mod textbook;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use tempfile::TempDir;

const EXPRESSIONS: &str =
    "E → T E' ; E' → + T E' | ε ; T → F T' ; T' → * F T' | ε ; F → ( E ) | id";

struct Output {
    status: i32,
    stdout: String,
    stderr: String,
}

/// Runs `ll1 COMMAND FILE ARGUMENTS…` on a file of this name and content.
fn run(name: &str, content: impl AsRef<[u8]>, words: &str, stdin: &str) -> Output {
    run_among(&[(name, content.as_ref())], words, stdin)
}

/// The same on the first of several files.
fn run_among(files: &[(&str, impl AsRef<[u8]>)], words: &str, stdin: &str) -> Output {
    let folder = folder_of(files);
    output_of(command(folder.path(), files[0].0, words), stdin)
}

fn folder_of(files: &[(&str, impl AsRef<[u8]>)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }
    folder
}

fn command(folder: &Path, file: &str, words: &str) -> Command {
    let (mut command, mut words) = (Command::new(env!("CARGO_BIN_EXE_ll1")), words.split(' '));
    command.current_dir(folder).args(words.next()).arg(file).args(words);
    command
}

fn output_of(mut command: Command, stdin: &str) -> Output {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A command that fails early does not read its input.
    let _ = child.stdin.take().unwrap().write_all(stdin.as_bytes());
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Output { status: output.status.code().unwrap(), stdout, stderr }
}

/// The same for textbook notation, with ` ; ` between the rules.
fn bnf(rules: &str, words: &str, stdin: &str) -> Output {
    run("g.bnf", rules.replace(" ; ", "\n"), words, stdin)
}

fn explained(rules: &str, options: &str) -> serde_json::Value {
    serde_json::from_str(&bnf(rules, format!("explain --json {options}").trim_end(), "").stdout)
        .unwrap()
}

/// The source of an example's grammar.
fn example(path: &str) -> String {
    std::fs::read_to_string(format!("{}/../examples/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}
