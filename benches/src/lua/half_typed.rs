//! Lua with one line cut short: the whole text again, against tree-sitter's incremental reparse.

use super::example::lua;
use crate::race::{Entrant, Race};
use std::cell::RefCell;
use tree_sitter::{InputEdit, Parser, Point, Tree};

pub const TITLE: &str = "Lua: a half-typed line";
const LINES: usize = 5000;
const INCREMENTAL: &str = "tree-sitter, incrementally";

pub struct Cut {
    name: &'static str,
    text: String,
    /// tree-sitter's tree of the sound text, told of the edit.
    before: Tree,
}

fn parser() -> Parser {
    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_lua::LANGUAGE.into()).expect("the versions fit");
    parser
}

fn point(text: &str, at: usize) -> Point {
    let before = &text[..at];
    Point::new(before.matches('\n').count(), at - before.rfind('\n').map_or(0, |it| it + 1))
}

/// The shortest start of `text` that is sound and has `LINES` lines.
fn start(text: &str) -> &str {
    let ends = text.match_indices("\nend\n").map(|(at, end)| &text[..at + end.len()]);
    let mut long = ends.skip_while(|it| it.lines().count() < LINES);
    long.find(|it| lua::tree::chunk(it).errors().is_empty()).unwrap_or(text)
}

/// Each cuts the first line from some share of the text on where that is an error, after its first `(`.
pub fn cuts(text: &str) -> Vec<Cut> {
    let sound = start(text);
    let tree = parser().parse(sound, None).expect("nothing cancels it");
    let cut = |name, from: usize| {
        let brackets = sound.match_indices('(').map(|it| it.0 + 1).filter(|&at| at > from);
        let edits = brackets.filter_map(|at| Some((at, at + sound[at..].find('\n')?)));
        let mut texts = edits.map(|(at, end)| (at, end, [&sound[..at], &sound[end..]].concat()));
        let (at, end, text) = texts.find(|it| !lua::tree::chunk(&it.2).errors().is_empty())?;
        let mut before = tree.clone();
        before.edit(&InputEdit {
            start_byte: at,
            old_end_byte: end,
            new_end_byte: at,
            start_position: point(sound, at),
            old_end_position: point(sound, end),
            new_end_position: point(sound, at),
        });
        Some(Cut { name, text, before })
    };
    let shares = ["early", "middle", "late"].into_iter().zip([1, 3, 5]);
    shares.filter_map(|(name, sixths)| cut(name, sound.len() * sixths / 6)).collect()
}

pub fn race(cuts: &[Cut]) -> Race<'_> {
    let reused = RefCell::new(parser());
    let incremental = move |text: &str| {
        let cut = cuts.iter().find(|it| std::ptr::eq(&*it.text, text))?;
        reused.borrow_mut().parse(text, Some(&cut.before))
    };
    Race {
        title: TITLE,
        baseline: INCREMENTAL,
        inputs: cuts.iter().map(|it| (it.name, &*it.text)).collect(),
        entrants: vec![
            Entrant::new("ll1 tree", lua::tree::chunk),
            Entrant::new("ll1 recover", super::recover),
            Entrant::new("ll1 suggest, at the end", |text| lua::suggest::chunk(text, text.len())),
            Entrant::new(INCREMENTAL, incremental),
        ],
    }
}
