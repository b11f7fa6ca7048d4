//! The Python example against ruff's parser.

use crate::grammar::python;
use crate::race::{Entrant, Race};

const RUFF: &str = "ruff_python_parser";

pub fn race(text: &str) -> Race<'_> {
    assert!(
        python::file_input(text).is_ok() && ruff_python_parser::parse_module(text).is_ok(),
        "the Python input is refused"
    );
    Race {
        title: "Python",
        baseline: RUFF,
        inputs: vec![("all files", text)],
        entrants: vec![
            Entrant::new("ll1", python::file_input),
            Entrant::new(RUFF, ruff_python_parser::parse_module),
        ],
    }
}
