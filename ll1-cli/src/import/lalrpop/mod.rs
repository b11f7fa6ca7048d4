//! `.lalrpop` files, with their types, actions, macros and lexer.

mod code;
mod conditions;
mod parameters;
mod precedence;
mod syntax;
mod terminals;
mod values;

use super::document::{Document, Expr, Note, Read, faults};
use super::names::Namer;
use ll1::Span;
use parameters::Parameters;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use syntax::{Attribute, Choice, Item, Kind, Mapping, Rule, Terminal, lalrpop};
use terminals::Terminals;

/// How many symbols the inference of types looks at, for the whole file.
const MAX_INFERENCE_STEPS: usize = 1_000_000;

struct Reader<'i> {
    text: &'i str,
    document: Document,
    namer: Namer,
    rules: HashMap<String, Rule<'i>>,
    terminals: Terminals,
    parameters: Parameters,
    inferred: RefCell<HashMap<String, Option<String>>>,
    steps: Cell<usize>,
    parts: Vec<(values::Part, Expr)>,
    /// Where the value of an outside lexer's token is read that has no `<Type>`.
    read_tokens: Vec<Span>,
}

pub fn read(text: &str) -> Read<Document> {
    let (mut items, mut document) = (lalrpop::file(text).map_err(faults)?, Document::default());
    let tree = lalrpop::tree::file(text);
    let skipped = tree.root().leaves().filter(|leaf| leaf.kind() == lalrpop::tree::Kind::Skipped);
    document.add_comments(skipped.map(|leaf| (leaf.span(), leaf.text())));

    let written = items.extract_if(.., |item| matches!(item, Item::Rule(_)));
    let written: Vec<_> = written
        .filter_map(|item| if let Item::Rule(rule) = item { Some(rule) } else { None })
        .collect();
    let mut namer = Namer::avoiding(written.iter().map(|rule| &rule.name));
    let mut rules = Vec::new();
    for rule in written {
        note_attributes(
            &mut document,
            rule.alternatives.iter().flat_map(|it| &it.attributes).chain(&rule.attributes),
        );
        rules.extend(precedence::expand(rule, &mut namer)?);
    }
    let mut rules = conditions::expand(rules, &mut namer)?;

    let mut reader = Reader {
        text,
        document,
        namer,
        rules: rules.iter().map(|rule| (rule.name.clone(), rule.clone())).collect(),
        terminals: Terminals::default(),
        parameters: Parameters::default(),
        inferred: RefCell::default(),
        steps: Cell::new(0),
        parts: Vec::new(),
        read_tokens: Vec::new(),
    };
    reader.declarations(&items, &mut rules)?;
    reader.check_names(&mut rules)?;
    for rule in &rules {
        reader.rule(rule);
    }
    if let Some(&first) = reader.read_tokens.first() {
        let text = "the value of a token without a `<Type>` is now its text, here and wherever else it is read";
        reader.document.lose(first, text);
    }
    reader.terminals.finish(&mut reader.document);
    Ok(reader.document)
}

fn note_attributes<'a>(
    document: &mut Document,
    attributes: impl Iterator<Item = &'a Attribute<'a>>,
) {
    for Attribute { name, span, .. } in attributes {
        match *name {
            "inline" | "precedence" | "assoc" => {}
            "cfg" => {
                document.alter(*span, "`#[cfg]` is dropped, and what it stands on is always there");
            }
            _ => document.lose(*span, format!("`#[{name}]` is dropped")),
        }
    }
}

impl<'i> Reader<'i> {
    fn spend(&self) -> bool {
        self.steps.replace(self.steps.get() + 1) < MAX_INFERENCE_STEPS
    }

    /// On one line, and without comments.
    fn written_type(&self, span: Span) -> String {
        let (written, mut text, mut end) = (&self.text[span.range()], String::new(), 0);
        for piece in code::pieces(written) {
            let is_tight =
                text.ends_with(['(', '<']) || written[piece.clone()].starts_with([')', '>']);
            text += if end < piece.start && !is_tight { " " } else { "" };
            text += &written[piece.clone()];
            end = piece.end;
        }
        self.parameters.rust(&text)
    }

    fn declarations(&mut self, items: &[Item<'i>], rules: &mut [Rule<'i>]) -> Read<()> {
        let mut types: Vec<_> =
            rules.iter().filter_map(|rule| Some(&self.text[rule.value_type?.range()])).collect();
        let mut bound = Vec::new();
        for rule in rules.iter_mut() {
            rule.visit_mut(|symbol| {
                bound.extend(if let Choice::Named(name) = &symbol.choice {
                    Some(name.replace("mut ", ""))
                } else {
                    None
                });
            });
        }
        for item in items {
            match item {
                Item::Use(code) if code::mentions(code.value, "lalrpop_util") => {
                    self.document.lose(code.span, "this import from `lalrpop_util` is dropped");
                }
                Item::Use(code) => {
                    self.document.preamble.push(Note::new(code.span, format!("{};", code.value)));
                }
                Item::Attribute(span) => {
                    self.document.lose(*span, "this attribute is dropped: put it on the module");
                }
                Item::Enum(name, _) => types.push(&self.text[name.range()]),
                _ => {}
            }
        }
        let mut error_type = "&'static str".to_owned();
        for item in items {
            match item {
                Item::Header(header) => {
                    let is_bound = |name: &str| bound.iter().any(|own| own == name);
                    self.parameters = Parameters::new(
                        header,
                        self.text,
                        &types.join(" "),
                        is_bound,
                        &mut self.document,
                    );
                }
                Item::Match(blocks) => {
                    self.terminals.add_match(blocks, &mut self.document, &mut self.namer)?;
                }
                Item::Type("Error", value) => error_type = self.text[value.range()].into(),
                Item::Type(_, value) if self.written_type(*value) != "usize" => {
                    self.document.lose(
                        *value,
                        "this type of places is dropped: they are byte offsets, as `usize`",
                    );
                }
                Item::Enum(name, mappings) => self.lexer(*name, mappings),
                _ => {}
            }
        }
        let actions = rules.iter().flat_map(|rule| &rule.alternatives).filter_map(|it| it.action);
        if { actions }.any(|code| code::mentions(code, "ParseError")) {
            self.document.preamble.push(Note::new(Span::default(), parse_error(&error_type)));
        }
        Ok(())
    }

    fn lexer(&mut self, name: Span, mappings: &[Mapping<'i>]) {
        self.document.lexer = Some(Note::new(name, self.written_type(name)));
        let text = "write the function `lex`: from the text to an iterator of `(Result<token, impl Display>, Range<usize>)`";
        self.document.lose(name, text);
        for mapping in mappings {
            note_attributes(&mut self.document, mapping.attributes.iter());
            let pattern =
                self.parameters.rust(mapping.to.map_or("_", |code| code["=>".len()..].trim()));
            self.terminals.add_variant(mapping, &pattern, &mut self.document, &mut self.namer);
        }
    }

    fn check_names(&self, rules: &mut [Rule<'i>]) -> Read<()> {
        let mut faults = Vec::new();
        for rule in rules {
            let parameters = rule.parameters.clone();
            rule.visit_mut(|symbol| {
                let is_known = match &symbol.kind {
                    Kind::Atom(terminal @ Terminal::Name(name)) => {
                        parameters.contains(name)
                            || self.rules.contains_key(name)
                            || self.terminals.is_known(terminal)
                    }
                    Kind::Atom(terminal) => {
                        self.document.lexer.is_none() || self.terminals.is_known(terminal)
                    }
                    Kind::Macro(name, _) => self.rules.contains_key(name),
                    _ => true,
                };
                faults.extend(
                    (!is_known)
                        .then(|| Note::new(symbol.span, "the file does not define this symbol")),
                );
            });
        }
        if faults.is_empty() { Ok(()) } else { Err(faults) }
    }
}

/// Stands in for lalrpop's type of that name, so that fallible actions stay as they are.
fn parse_error(error: &str) -> String {
    let borrows = code::pieces(error)
        .any(|word| error[word.clone()].starts_with('\'') && &error[word] != "'static");
    let (parameter, bound, error) =
        if borrows { ("<E>", "<E: std::fmt::Display>", "E") } else { ("", "", error) };
    format!(
        "
/// What an action refuses with.
enum ParseError{parameter} {{
    User {{ error: {error} }},
}}

impl{bound} std::fmt::Display for ParseError{parameter} {{
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {{
        let Self::User {{ error }} = self;
        write!(f, \"{{error}}\")
    }}
}}"
    )
}
