//! Generated parsers as their users call them, one module for each feature.

mod advice;
mod ast;
mod automaton;
mod brought;
mod completion;
mod conflicts;
mod context;
mod delays;
mod dot;
mod ecosystem;
mod field_reports;
mod files;
mod generics;
mod greedy;
mod hygiene;
mod indentation;
mod joins;
mod level_table;
mod levels;
mod limits;
mod lr1;
mod lua;
mod messages;
mod outline;
mod precedence;
mod prefer;
mod prefix;
mod recovery;
mod refusals;
mod rewriting;
mod scanner;
mod shared;
mod stack;
mod suggestions;
mod tree;
mod unfinished;
mod user_code;
mod values;

#[path = "../../examples/json/grammar.rs"]
mod json_example;

use json_example::json;

/// The errors of an input that must be refused, one a line.
fn errors<T>(result: Result<T, ll1::Errors>) -> String {
    result.err().expect("the input is accepted").to_string()
}

/// Another crate's shared rules have a type of this path.
#[derive(Debug, PartialEq)]
struct Node(&'static str);

/// `text` with the edits of the fix of `error`.
fn fixed(text: &str, error: &ll1::Error) -> String {
    let mut text = text.to_owned();
    for edit in error.fix().expect("there is a fix").edits().iter().rev() {
        text.replace_range(edit.span().range(), edit.text());
    }
    text
}
