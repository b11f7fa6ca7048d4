//! Answers what a block asks of its surroundings, as rustc does for the macro.

use super::modules::{Files, Module};
use super::rust::Block;
use ll1_compiler::diagnostic::Diagnostic;
use ll1_compiler::syntax::{Path, Question, Source};
use std::collections::HashMap;

pub struct Answers<'o> {
    pub files: Files<'o>,
    /// The blocks that wait for an answer, each with its name.
    open: Vec<(Key, String)>,
    done: HashMap<Key, Source>,
}

/// A block's file and its offset there.
type Key = (std::path::PathBuf, usize);

impl<'o> Answers<'o> {
    pub fn new(files: Files<'o>) -> Self {
        Self { files, open: Vec::new(), done: HashMap::new() }
    }

    /// `block`, which stands in `module`, with no question left.
    pub fn source(&mut self, module: &Module, block: &Block) -> Result<Source, Box<Diagnostic>> {
        let mut source = Source::from(block.body.stream());
        while let Some(question) = source.read(block.kind).question {
            match question {
                Question::Use(path) => source.blocks.push(self.used(module, &path)?),
                Question::Conditions(all) => {
                    let answers =
                        all.iter().map(|it| self.files.conditions.holds(it, &module.file.path));
                    source.conditions = answers.collect::<Result<_, _>>()?;
                }
            }
        }
        Ok(source)
    }

    fn used(&mut self, module: &Module, path: &Path) -> Result<Source, Box<Diagnostic>> {
        let segments = path.segments();
        let found = self.files.block(module, &segments);
        let Ok(Some((home, block))) = found else {
            let message = format!("cannot find the rules `{}`", segments.join("::"));
            let error = Diagnostic::error(path.place, message);
            return Err(Box::new(match found {
                Err(reason) => error.note(reason),
                Ok(_) => error
                    .note(
                        "the command follows `mod` and `use` items, and the package's dependencies",
                    )
                    .note("it cannot follow what a macro makes")
                    .help("if the block is in such a place, `cargo check` gives the verdict"),
            }));
        };
        let key = (home.file.path.clone(), block.body.span().byte_range().start);
        if let Some(first) = self.open.iter().position(|(open, _)| *open == key) {
            let names: Vec<_> =
                self.open[first..].iter().chain([&self.open[first]]).map(|it| &*it.1).collect();
            let error =
                Diagnostic::error(path.place, format!("a cycle of `use`: {}", names.join(" → ")));
            return Err(error.help("remove this `use`: shared rules may name any rule of the grammar that uses them").into());
        }
        if !self.done.contains_key(&key) {
            self.open.push((key.clone(), path.name.to_string()));
            let source = self.source(&home, &block);
            self.open.pop();
            self.done.insert(key.clone(), source?);
        }
        Ok(self.done[&key].clone())
    }
}
