//! Finds the grammars in a file.

mod answers;
mod cargo;
pub mod conditions;
mod modules;
mod rust;

use crate::import::{self, Format, Lines, Tokens};
use crate::terminal::{self, Text};
use crate::{Failure, Outcome};
use answers::Answers;
use cargo::Cargo;
use conditions::Conditions;
use indexmap::IndexMap;
use ll1_compiler::diagnostic::{Diagnostic, Place};
use ll1_compiler::syntax::Macro;
use ll1_compiler::{Analysis, Compiled};
use modules::{File, Files, Module};
use rust::{Block, Contents};
use std::path::Path;

pub struct GrammarFile {
    pub name: String,
    /// Its own text, and then that of each file with rules that it uses.
    pub texts: Vec<Text>,
    /// At least one.
    pub grammars: Vec<Analysis>,
}

impl GrammarFile {
    /// `tokens` says what becomes of an imported grammar's outside lexer.
    pub fn load(
        path: &Path,
        format: Option<Format>,
        tokens: Tokens,
        options: &conditions::Options,
    ) -> Result<Self, Failure> {
        let format = format.or_else(|| Format::of(path));
        let (name, text) = (path.display().to_string(), import::read_text(path, format)?);
        let mut texts = vec![Text::new(&name, &text)];
        let is_rust = path.extension().is_some_and(|it| it == "rs") || text.contains("grammar!");
        let grammars = match format {
            None if is_rust => rust_grammars(path, text, options, &mut texts),
            None | Some(Format::Bnf) => Ok(vec![Analysis::of_bnf(
                &path.file_stem().unwrap_or_default().to_string_lossy(),
                &text,
            )]),
            Some(format) => import::read(format, path, &text).and_then(|document| {
                let lines = Lines::new(&text);
                import::show_losses(&document, &name, &lines, false);
                let cargo = Cargo::new(&options.features, path);
                let mut conditions = Conditions::new(options, &cargo);
                let analysis = import::analyse(&document, &lines, tokens, &mut |it| {
                    conditions.holds(it, path)
                });
                conditions.report();
                Ok(vec![analysis?])
            }),
        };
        match grammars {
            Ok(grammars) if grammars.is_empty() && texts[0].content.contains("ll1::rules!") => {
                Err(Failure::Usage(format!(
                    "{name} has only `rules!` blocks, which are checked as part of a grammar: give the file with the `grammar!` that uses them"
                )))
            }
            Ok(grammars) if grammars.is_empty() => Err(Failure::Usage(format!(
                "{name} has no `grammar!` block; a grammar in textbook notation goes in a `.bnf` file, and `ll1 import` reads yacc, lalrpop and EBNF"
            ))),
            Ok(grammars) => Ok(Self { name, texts, grammars }),
            Err(diagnostics) => {
                terminal::show(&diagnostics, &texts);
                Err(Failure::Refused)
            }
        }
    }

    pub fn select(mut self, module: Option<&str>) -> Result<Self, Failure> {
        let names = self.module_names();
        self.grammars
            .retain(|analysis| module.is_none_or(|module| analysis.module.name.text == module));
        if self.grammars.is_empty() {
            return Err(Failure::Usage(format!(
                "{} has no grammar `{}`; it has {names}",
                self.name,
                module.unwrap_or_default()
            )));
        }
        Ok(self)
    }

    /// For a command that works on one grammar.
    pub fn first_only(mut self) -> Self {
        if self.grammars.len() > 1 {
            terminal::say(
                "note",
                &format!("using the first of {}; choose with --module", self.module_names()),
            );
            self.grammars.truncate(1);
        }
        self
    }

    fn module_names(&self) -> String {
        self.grammars
            .iter()
            .map(|analysis| format!("`{}`", analysis.module.name.text))
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// Shows all diagnostics, and fails if any is an error.
    pub fn verdict(&self) -> Outcome {
        self.grammars
            .iter()
            .for_each(|analysis| terminal::show(&analysis.diagnostics, &self.texts));
        if self.grammars.iter().all(Analysis::is_accepted) { Ok(()) } else { Err(Failure::Refused) }
    }

    /// The first grammar, to be run without Rust code, and the index of its entry rule.
    pub fn runnable(&self, entry: Option<&str>) -> Result<(Compiled<'_>, usize), Failure> {
        let Some(compiled) = self.grammars[0].compile() else {
            return self.verdict().and(Err(Failure::Refused));
        };
        if let Some(lexer) = &compiled.module.lexer {
            let origin = lexer.function.as_ref().map(|it| format!("the Rust function `{it}`"));
            let origin = origin.unwrap_or_else(|| "its caller".into());
            return Err(Failure::Unable(format!(
                "this grammar takes its tokens from {origin}, and only the macro can run Rust code"
            )));
        }
        let names: Vec<_> = compiled
            .grammar
            .entries
            .iter()
            .map(|&rule| &*compiled.grammar.rules[rule].name)
            .collect();
        match entry.map_or(Some(0), |entry| names.iter().position(|&name| name == entry)) {
            Some(index) => Ok((compiled, index)),
            None => Err(Failure::Usage(format!(
                "`{}` is no entry rule; those are: {}",
                entry.unwrap_or_default(),
                names.join(", ")
            ))),
        }
    }
}

/// Adds the other files that it reads to `texts`.
fn rust_grammars(
    path: &Path,
    text: String,
    options: &conditions::Options,
    texts: &mut Vec<Text>,
) -> Result<Vec<Analysis>, Vec<Diagnostic>> {
    let cargo = Cargo::new(&options.features, path);
    let mut answers = Answers::new(Files::new(&cargo, Conditions::new(options, &cargo)));
    let file = answers.files.add(File { path: path.into(), contents: rust::read(&text)?, text });
    let blocks = chosen(&file, &mut answers.files.conditions).map_err(|error| vec![*error])?;
    let grammars = blocks.into_iter().map(|block| {
        let module = Module { file: file.clone(), inline: block.site.module };
        let source = answers.source(&module, block).map_err(|error| vec![*error])?;
        let place = |errors: &mut Vec<Diagnostic>| {
            let unplaced = errors.iter_mut().filter(|error| error.place.bytes().is_empty());
            unplaced.for_each(|error| error.place = Place::from(block.body.span_close()));
        };
        let mut analysis = Analysis::of_reading(source.read(Macro::Grammar));
        place(analysis.as_mut().map_or_else(|errors| errors, |it| &mut it.diagnostics));
        analysis
    });
    let grammars = grammars.collect();
    texts.extend(answers.files.all.iter().skip(1).filter_map(|file| {
        let label = Some(file.contents.blocks.first()?.body.span().file());
        Some(Text { label, ..Text::new(&file.path.display().to_string(), &file.text) })
    }));
    answers.files.conditions.report();
    grammars
}

/// The grammars of `file`, but for those that `cfg` switches off in favour of one of their name.
fn chosen<'f>(
    file: &'f File,
    conditions: &mut Conditions<'_>,
) -> Result<Vec<&'f Block>, Box<Diagnostic>> {
    let Contents { blocks, modules, .. } = &file.contents;
    let all: Vec<_> = blocks.iter().filter(|block| block.kind == Macro::Grammar).collect();
    let mut namesakes = IndexMap::<_, Vec<usize>>::new();
    for (index, block) in all.iter().enumerate() {
        namesakes.entry(block.name()).or_default().push(index);
    }
    let mut is_on = vec![true; all.len()];
    for group in namesakes.values().filter(|group| group.len() > 1) {
        for &index in group {
            for site in
                std::iter::successors(Some(&all[index].site), |it| Some(&modules[it.module?].site))
            {
                is_on[index] &= conditions.is_on(site, &file.path)?;
            }
        }
        if !group.iter().any(|&index| is_on[index]) {
            for &index in group {
                is_on[index] = true;
            }
        }
    }
    Ok(all.into_iter().zip(is_on).filter_map(|(block, is_on)| is_on.then_some(block)).collect())
}
