//! Finds the grammars in a file.

use crate::import::{self, Format, Lines, Tokens};
use crate::{Failure, Outcome, terminal};
use ll1_compiler::diagnostic::{Diagnostic, Place};
use ll1_compiler::{Analysis, Compiled};
use proc_macro2::{Group, Span, TokenStream, TokenTree};
use std::path::Path;

pub struct GrammarFile {
    pub name: String,
    pub text: String,
    /// At least one.
    pub grammars: Vec<Analysis>,
}

pub fn read(path: &Path) -> Result<String, Failure> {
    ll1_runtime::read_source(path).map_err(|error| Failure::Usage(error.to_string()))
}

pub fn show(diagnostics: &[Diagnostic], name: &str, text: &str) {
    // Drawing one takes time by the size of the file.
    const MOST: usize = 100;
    let renderer = terminal::stderr_renderer();
    let mut shown: Vec<_> = diagnostics.iter().collect();
    if shown.len() > MOST {
        shown.sort_by_key(|diagnostic| !diagnostic.is_error());
        shown.truncate(MOST);
    }
    for diagnostic in shown {
        terminal::to_stderr(&(terminal::draw(&renderer, diagnostic, name, text) + "\n"));
    }
    if diagnostics.len() > MOST {
        terminal::say("note", &format!("{} more are not shown", diagnostics.len() - MOST));
    }
}

impl GrammarFile {
    /// `tokens` says what becomes of an imported grammar's outside lexer.
    pub fn load(path: &Path, format: Option<Format>, tokens: Tokens) -> Result<Self, Failure> {
        let mut file =
            Self { name: path.display().to_string(), text: read(path)?, grammars: Vec::new() };
        let is_rust = match format.or_else(|| Format::of(path)) {
            Some(Format::Bnf) => false,
            Some(format) => return file.imported(format, path, tokens),
            None => path.extension().is_some_and(|it| it == "rs") || file.text.contains("grammar!"),
        };
        if !is_rust {
            file.grammars.push(Analysis::of_bnf(
                &path.file_stem().unwrap_or_default().to_string_lossy(),
                &file.text,
            ));
            return Ok(file);
        }
        match rust_grammars(&file.text) {
            Ok(grammars) if grammars.is_empty() => Err(Failure::Usage(format!(
                "{} has no `grammar!` block; a grammar in textbook notation goes in a `.bnf` file, and `ll1 import` reads yacc, lalrpop and EBNF",
                file.name
            ))),
            Ok(grammars) => Ok(Self { grammars, ..file }),
            Err(diagnostics) => {
                show(&diagnostics, &file.name, &file.text);
                Err(Failure::Refused)
            }
        }
    }

    fn imported(self, format: Format, path: &Path, tokens: Tokens) -> Result<Self, Failure> {
        let lines = Lines::new(&self.text);
        let analysis = import::read(format, path, &self.text).and_then(|document| {
            import::show_losses(&document, &self.name, &lines, false);
            import::analyse(&document, &lines, tokens)
        });
        match analysis {
            Ok(analysis) => Ok(Self { grammars: vec![analysis], ..self }),
            Err(errors) => {
                show(&errors, &self.name, &self.text);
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
            .for_each(|analysis| show(&analysis.diagnostics, &self.name, &self.text));
        if self.grammars.iter().all(Analysis::is_accepted) { Ok(()) } else { Err(Failure::Refused) }
    }

    /// The first grammar, to be run without Rust code, and the index of its entry rule.
    pub fn runnable(&self, entry: Option<&str>) -> Result<(Compiled<'_>, usize), Failure> {
        let Some(compiled) = self.grammars[0].compile() else {
            return self.verdict().and(Err(Failure::Refused));
        };
        if let Some(lexer) = &compiled.module.lexer {
            let function = lexer.function.to_string();
            return Err(Failure::Unable(format!(
                "this grammar takes its tokens from the Rust function `{function}`, and only the macro can run Rust code"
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

fn rust_grammars(text: &str) -> Result<Vec<Analysis>, Vec<Diagnostic>> {
    // The first line of a script is no Rust; blanking it keeps all offsets.
    let shebang = text
        .lines()
        .next()
        .filter(|line| line.starts_with("#!") && !line.starts_with("#!["))
        .map_or(0, str::len);
    let tokens = (" ".repeat(shebang) + &text[shebang..]).parse::<TokenStream>().map_err(|error| {
        let error = Diagnostic::error(error.span(), "this is not made of Rust tokens").note("a bracket or a quote may be unclosed");
        vec![error.help("`E'`, `→` and `'if'` belong in a `.bnf` file; in Rust, write `e_rest`, `->` and `\"if\"`").note(ll1_compiler::syntax::USE_IMPORT)]
    })?;
    let analyse = |block: Group| {
        let placed = |error: Diagnostic| {
            if error.place.bytes().is_empty() {
                Diagnostic { place: Place::from(block.span_close()), ..error }
            } else {
                error
            }
        };
        let mut analysis = Analysis::of_tokens(block.stream())
            .map_err(|errors| errors.into_iter().map(placed).collect::<Vec<_>>())?;
        analysis.diagnostics = analysis.diagnostics.into_iter().map(placed).collect();
        Ok(analysis)
    };
    blocks(tokens)?.into_iter().map(analyse).collect()
}

/// The body of each `grammar!`, but for templates inside a `macro_rules!`.
fn blocks(tokens: TokenStream) -> Result<Vec<Group>, Vec<Diagnostic>> {
    const DEEPEST: usize = 256;
    let too_deep = |span: Span| {
        vec![Diagnostic::error(span, format!("brackets nest more than {DEEPEST} deep here"))]
    };
    let (mut blocks, mut open) =
        (Vec::new(), vec![(tokens.into_iter(), Vec::<String>::new(), false)]);
    while let Some((tokens, before, is_template)) = open.last_mut() {
        match tokens.next() {
            Some(TokenTree::Group(group)) => {
                let is_template = *is_template
                    || matches!(&before[..], [.., word, _, _] if word == "macro_rules");
                if matches!(&before[..], [.., name, bang] if name == "grammar" && bang == "!")
                    && !is_template
                {
                    blocks.push(group.clone());
                }
                before.clear();
                if open.len() > DEEPEST {
                    return Err(too_deep(group.span_open()));
                }
                open.push((group.stream().into_iter(), Vec::new(), is_template));
            }
            Some(token) => before.push(token.to_string()),
            None => drop(open.pop()),
        }
    }
    Ok(blocks)
}
