//! yacc and bison. A token becomes a literal: of its alias if it has one, or else of its name.

mod shifts;
mod syntax;

use super::document::{Alternative, Document, Expr, Item, Level, Note, Read, Rule, faults};
use super::names::{Namer, identifier};
use indexmap::IndexMap;
use ll1::{Span, Spanned};
use ll1_compiler::grammar::Associativity;
pub use shifts::spell_out as spell_out_shifts;
use std::collections::{HashMap, HashSet};
use syntax::{Body, Directive, Part, Word, unquoted, yacc};

#[derive(Default)]
struct Reader<'i> {
    document: Document,
    rules: HashSet<&'i str>,
    aliases: HashMap<Word<'i>, Word<'i>>,
    /// Those that stand for the end of the input.
    ends: HashSet<Word<'i>>,
    texts: HashMap<Word<'i>, String>,
    namer: Namer,
    levels: Vec<(Associativity, Vec<Word<'i>>, Span)>,
    /// By `%no-default-prec`, only `%prec` gives an alternative a level.
    needs_prec: bool,
    starts: Vec<Spanned<&'i str>>,
    actions: Vec<Span>,
}

pub fn read(text: &str) -> Read<Document> {
    let (items, mut reader) = (yacc::file(text).map_err(faults)?, Reader::default());
    let tree = yacc::tree::file(text);
    let skipped = tree.root().leaves().filter(|leaf| leaf.kind() == yacc::tree::Kind::Skipped);
    reader.document.add_comments(skipped.map(|leaf| (leaf.span(), leaf.text())));
    reader.ends.insert(Word::Name("YYEOF"));

    let mut rules = IndexMap::<&str, (Span, Vec<Body<'_>>)>::new();
    for item in items {
        match item {
            syntax::Item::Directive(directive) => reader.directive(&directive),
            syntax::Item::Code(span) => reader.document.lose(span, "C code is dropped"),
            syntax::Item::Rule(head, bodies) => {
                let name =
                    head.value.split([' ', '\t', '\n', ':', '[', '/']).next().unwrap_or_default();
                let span = (head.span.start..head.span.start + name.len()).into();
                rules.entry(name).or_insert((span, Vec::new())).1.extend(bodies);
            }
        }
    }
    reader.rules = rules.keys().copied().collect();
    if let Some(start) = reader.starts.iter().find(|start| !rules.contains_key(start.value)) {
        return Err(vec![Note::new(
            start.span,
            format!("the start symbol `{}` has no rule", start.value),
        )]);
    }

    for (index, (name, (span, bodies))) in rules.into_iter().enumerate() {
        let is_entry = reader.starts.iter().any(|start| start.value == name)
            || reader.starts.is_empty() && index == 0;
        let alternatives = bodies.iter().filter_map(|body| reader.alternative(body)).collect();
        reader.document.rules.push(Rule {
            name: name.into(),
            span,
            end: bodies.last().map_or(0, |last| last.span.end),
            is_entry,
            alternatives,
            ..Rule::default()
        });
    }
    for (associativity, words, span) in std::mem::take(&mut reader.levels) {
        let members = words.into_iter().map(|word| Expr::Literal(reader.text(word))).collect();
        reader.document.levels.push(Level { associativity, members, span });
    }
    reader.document.levels.retain(|level| !level.members.is_empty());
    if let Some(&first) = reader.actions.first() {
        let text = match reader.actions.len() {
            1 => "the C code of this action is dropped".into(),
            count => format!("the C code of all {count} actions is dropped, from this one on"),
        };
        reader.document.lose(first, text);
    }
    Ok(reader.document)
}

/// Takes the quotes off what only `prec` uses, such as `UMINUS`. The rules must be final.
pub fn name_levels(document: &mut Document) {
    let alternatives = || document.rules.iter().flat_map(|rule| &rule.alternatives);
    let literal =
        |expr: &Expr| if let Expr::Literal(text) = expr { Some(text.clone()) } else { None };
    let tokens = alternatives().flat_map(|it| &it.items).filter_map(|item| literal(&item.expr));
    let taken: HashSet<_> = tokens.chain(document.rules.iter().map(|it| it.name.clone())).collect();
    let names: HashSet<_> = alternatives()
        .filter_map(|it| literal(it.prec.as_ref()?))
        .filter(|text| !taken.contains(text) && identifier(text) == *text)
        .collect();
    let alternatives = document.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
    let members = document.levels.iter_mut().flat_map(|level| &mut level.members);
    for expr in members.chain(alternatives.filter_map(|it| it.prec.as_mut())) {
        if let Some(name) = literal(expr).filter(|text| names.contains(text)) {
            *expr = Expr::name(name);
        }
    }
}

impl<'i> Reader<'i> {
    fn directive(&mut self, Directive { name, words, span }: &Directive<'i>) {
        let symbols = || words.iter().map(|word| word.value).filter(|word| word.is_symbol());
        let associativity = match *name {
            "%left" => Associativity::Left,
            "%right" => Associativity::Right,
            "%nonassoc" | "%binary" => Associativity::Nonassoc,
            "%precedence" => Associativity::Unstated,
            "%default-prec" | "%no-default-prec" => {
                return self.needs_prec = *name == "%no-default-prec";
            }
            "%token" | "%term" => return self.tokens(words),
            "%start" => {
                return self.starts.extend(words.iter().filter_map(|word| match word.value {
                    Word::Name(value) => Some(Spanned { value, span: word.span }),
                    _ => None,
                }));
            }
            "%glr-parser" => {
                return self.document.alter(*span, "`%glr-parser`: ll1 takes no ambiguous grammar");
            }
            "%type" | "%nterm" | "%union" => {
                return self.document.lose(*span, format!("the C types of `{name}` are dropped"));
            }
            _ => return self.document.lose(*span, format!("`{name}` is dropped")),
        };
        self.levels.push((associativity, symbols().collect(), *span));
    }

    fn tokens(&mut self, words: &[Spanned<Word<'i>>]) {
        let mut token = None;
        for word in words {
            match (word.value, token) {
                (Word::Quoted(alias), Some(named)) if alias.starts_with('"') => {
                    self.aliases.insert(named, word.value);
                    self.ends.extend(self.ends.contains(&named).then_some(word.value));
                    token = None;
                }
                (Word::Number(digits), Some(named))
                    if digits.trim_matches(['0', 'x', 'X']).is_empty() =>
                {
                    self.ends.insert(named);
                }
                (own, _) if own.is_symbol() => token = Some(word.value),
                _ => {}
            }
        }
    }

    /// The text of a token's literal. Different tokens get different ones.
    fn text(&mut self, word: Word<'i>) -> String {
        let word = self
            .aliases
            .get(&word)
            .copied()
            .filter(|&alias| alias != Word::Quoted("\"\""))
            .unwrap_or(word);
        let text = self.texts.entry(word).or_insert_with(|| {
            let text = match word {
                Word::Quoted(quoted) if quoted.len() > 2 => unquoted(quoted),
                Word::Name(text) | Word::Quoted(text) => text.into(),
                Word::Character(c) => c.into(),
                _ => String::new(),
            };
            self.namer.fresh(&text)
        });
        text.clone()
    }

    fn alternative(&mut self, body: &Body<'i>) -> Option<Alternative> {
        // No token is empty, so that one has no level.
        let prec = self.needs_prec.then(|| Expr::Literal(String::new()));
        let mut alternative = Alternative { prec, span: body.span, ..Alternative::default() };
        let mut has_error = false;
        for &Spanned { value: ref part, span } in &body.value {
            match *part {
                Part::Word(Word::Name("error" | "YYerror")) => has_error = true,
                Part::Word(Word::Name(name)) if self.rules.contains(name) => {
                    alternative.items.push(Item::new(Expr::name(name), span));
                }
                Part::Word(word) if self.ends.contains(&word) => {
                    self.document.alter(span, "the token for the end of the input is dropped: an entry rule matches all of it");
                }
                Part::Word(word) if word.is_symbol() => {
                    alternative.items.push(Item::new(Expr::Literal(self.text(word)), span));
                }
                Part::Word(Word::Code) => self.actions.push(span),
                Part::Word(_) => {}
                Part::Precedence(word) => alternative.prec = Some(Expr::Literal(self.text(word))),
                Part::Unknown(name) => self.document.alter(span, format!("`{name}` is dropped")),
            }
        }
        if has_error {
            self.document
                .lose(body.span, "an alternative with `error` is dropped: ll1 recovers by itself");
            return None;
        }
        // Without its action, it may be far shorter.
        alternative.span.end = alternative.items.last().map_or(body.span.end, |last| last.span.end);
        Some(alternative)
    }
}
