//! `.lalrpop` files, with their types, actions, macros and lexer.

mod actions;
mod code;
mod conditions;
mod expansion;
mod parameters;
mod positions;
mod precedence;
mod recovery;
mod refusals;
mod syntax;
mod terminals;
mod types;
mod values;

use super::document::{Document, Expr, Note, Read, faults};
use super::names::Namer;
use ll1::Span;
use parameters::{Needs, Parameters};
use positions::Positions;
use refusals::{ErrorTypes, Uses};
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use syntax::{Attribute, Choice, Item, Kind, Mapping, Rule, Terminal, lalrpop};
use terminals::Terminals;

#[derive(Default)]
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
    positions: Positions,
    location_type: String,
    /// The function that a fallible action runs in.
    refusing: String,
    /// The new names of the macros' parameters that the header has too.
    renamed: HashMap<String, String>,
    /// Those of the alternative at hand, and of its rule.
    conditions: Vec<String>,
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
        note_inherited_levels(&mut document, &rule);
        rules.extend(precedence::expand(rule, &mut namer)?);
    }
    let mut rules = conditions::expand(rules, &mut namer)?;

    let mut reader = Reader { text, document, namer, ..Reader::default() };
    reader.declarations(&items, &mut rules)?;
    reader.rename_parameters(&mut rules);
    reader.rules = rules.iter().map(|rule| (rule.name.clone(), rule.clone())).collect();
    reader.check_names(&mut rules)?;
    reader.positions = Positions::new(&rules);
    for rule in &rules {
        reader.rule(rule);
    }
    reader.terminals.finish(&mut reader.document);
    Ok(reader.document)
}

fn note_attributes<'a>(
    document: &mut Document,
    attributes: impl Iterator<Item = &'a Attribute<'a>>,
) {
    for Attribute { name, arguments, span, .. } in attributes {
        let is_known = |word: &str| {
            !word.starts_with(char::is_alphabetic)
                || ["feature", "not", "all", "any"].contains(&word)
        };
        match *name {
            "inline" | "precedence" | "assoc" => {}
            "cfg" if code::pieces(arguments).all(|word| is_known(&arguments[word])) => {}
            "cfg" => document.alter(
                *span,
                "lalrpop takes every option but `feature` as off, and ll1 as Rust does",
            ),
            _ => document.lose(*span, format!("`#[{name}]` is dropped")),
        }
    }
}

fn note_inherited_levels(document: &mut Document, rule: &Rule<'_>) {
    let has = |alternative: &syntax::Alternative<'_>, name: &str| {
        alternative.attributes.iter().any(|it| it.name == name)
    };
    for pair in rule.alternatives.windows(2) {
        if has(&pair[0], "cfg")
            && (has(&pair[0], "precedence") || has(&pair[0], "assoc"))
            && !has(&pair[1], "precedence")
        {
            let text = "this alternative now has the level of the one before it, also where `cfg` switches that off: give it one of its own";
            document.alter(pair[1].span, text);
        }
    }
}

impl<'i> Reader<'i> {
    fn declarations(&mut self, items: &[Item<'i>], rules: &mut [Rule<'i>]) -> Read<()> {
        let text = self.text;
        let written = |span: Span| &text[span.range()];
        let mut types: Vec<_> =
            rules.iter().filter_map(|rule| rule.value_type.map(written)).collect();
        let (mut token, mut location, mut error) = (None, "usize", "&'static str");
        for item in items {
            match item {
                Item::Use(code) => {
                    self.document.preamble.push(Note::new(code.span, format!("{};", code.value)));
                }
                Item::Attribute(code) => {
                    self.document.attributes.push(format!("#{}]", &code["#!".len()..]));
                }
                Item::Enum(name, mappings) => {
                    token = Some(written(*name));
                    types.extend(mappings.iter().filter_map(|mapping| mapping.to));
                }
                Item::Type("Error", value) => error = written(*value),
                Item::Type(_, value) => location = written(*value),
                _ => {}
            }
        }
        let (fallible, others) = actions(rules);
        let others = [types, others].concat().join("\n");
        let all =
            [&others, &fallible.join("\n"), token.unwrap_or_default(), location, error].join("\n");
        let (mut words, mut signature) = (code::namer(&[text]), "");
        for item in items {
            match item {
                Item::Header(header) => {
                    let is_own = header.parameters.iter().any(|parameter| parameter.0 == "input");
                    let input = (token.is_none() && !is_own).then(|| use_of_input(rules)).flatten();
                    self.document.remarks.extend(input.map(|span| Note::new(span, "an action has `input`, which is now a parameter of the grammar: pass the text for it")));
                    let needs = Needs {
                        code: &all,
                        bindings: &bindings(rules),
                        input: input.is_some(),
                        has_text: token.is_none(),
                    };
                    self.parameters =
                        Parameters::new(header, text, &needs, &mut words, &mut self.document);
                    signature = written(header.span);
                }
                Item::Match(blocks) => {
                    self.terminals.add_match(blocks, &mut self.document, &mut self.namer)?;
                }
                Item::Enum(name, mappings) => self.lexer(*name, mappings),
                _ => {}
            }
        }
        self.location_type = code::tidied(location);
        let [location, token, error] =
            [location, token.unwrap_or("lalrpop_util::lexer::Token<'input>"), error]
                .map(|written| self.parameters.with_lifetimes(&code::tidied(written)));
        let imports: Vec<_> = self
            .document
            .preamble
            .iter()
            .filter(|it| it.text.starts_with("use"))
            .cloned()
            .collect();
        let uses = Uses {
            imports: &imports,
            fallible: &fallible,
            others: &[&others, signature].join("\n"),
        };
        let types = ErrorTypes { location, token, error };
        self.refusing =
            refusals::declare(&uses, &types, &self.parameters, &mut words, &mut self.document);
        Ok(())
    }

    /// In ll1, a rule's parameter may not hide one of the header.
    fn rename_parameters(&mut self, rules: &mut [Rule<'i>]) {
        let mut words = code::namer(&[self.text]);
        self.renamed =
            self.parameters.types().map(|name| (name.into(), words.fresh(name))).collect();
        for rule in rules {
            for at in 0..rule.parameters.len() {
                let Some(new) = self.renamed.get(&rule.parameters[at]) else { continue };
                let old = std::mem::replace(&mut rule.parameters[at], new.clone());
                rule.visit_mut(|symbol| {
                    if symbol.is_named(&old) {
                        symbol.kind = Kind::Atom(Terminal::Name(new.clone()));
                    }
                });
            }
        }
    }

    fn lexer(&mut self, name: Span, mappings: &[Mapping<'i>]) {
        self.document.lexer = Some(Note::new(name, self.written_type(name)));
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

/// The code of the actions that may fail, and that of the others.
fn actions<'i>(rules: &[Rule<'i>]) -> (Vec<&'i str>, Vec<&'i str>) {
    let all =
        rules.iter().flat_map(|rule| &rule.alternatives).filter_map(syntax::Alternative::code);
    let (fallible, others): (Vec<_>, Vec<_>) = all.partition(|(is_fallible, _)| *is_fallible);
    [fallible, others].map(|all| all.into_iter().map(|(_, code)| code).collect()).into()
}

fn bindings(rules: &mut [Rule<'_>]) -> Vec<String> {
    let mut names = Vec::new();
    for rule in rules {
        rule.visit_mut(|symbol| {
            if let Choice::Named(pattern) = &symbol.choice {
                names.extend(code::pieces(pattern).map(|word| pattern[word].to_owned()));
            }
        });
    }
    names
}

/// The first alternative that reads the text, as lalrpop's own lexer lets it.
fn use_of_input(rules: &[Rule<'_>]) -> Option<Span> {
    let reads = |alternative: &&syntax::Alternative<'_>| {
        let binds = |it: &syntax::Symbol| matches!(&it.choice, Choice::Named(name) if code::mentions(name, "input"));
        let code = alternative.action.unwrap_or_default();
        code::reads(code, "input")
            && !code::declares(code, "input")
            && !alternative.symbols.iter().any(binds)
    };
    rules.iter().flat_map(|rule| &rule.alternatives).find(reads).map(|alternative| alternative.span)
}
