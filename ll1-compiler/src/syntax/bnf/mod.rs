//! Textbook notation: `E' → + T E' | ε`.
//!
//! Spaces part the symbols, and a symbol without a rule is a terminal. Quotes make a terminal of
//! anything, as in `'|'`.
//!
//! Nearly any word can be a terminal, and a file that reads that way must keep its meaning. So the
//! habits of print count only in a file that would be no grammar without them.

mod lints;
mod normalise;

use super::Preference;
use super::attribute::Attributes;
use super::cursor::{Cursor, Parsed, fail};
use super::{
    Alternative, Definition, Expr, ExprKind, Item, LevelRow, Literal, Module, Name, Rule, Subject,
    TokenItem,
};
use crate::collections::{IndexMap, IndexSet};
use crate::diagnostic::{Diagnostic, Place};
use proc_macro2::Span;

const ARROWS: [&str; 4] = ["->", "→", "::=", "⟶"];
const EMPTY: [&str; 4] = ["ε", "ϵ", "eps", "epsilon"];

#[derive(Clone, PartialEq, Eq)]
struct Line {
    text: String,
    /// Its offset in the file.
    start: usize,
    number: usize,
    /// Where `text` is respelt: offsets in it, each with the offset in the file's line.
    shifts: Vec<(usize, usize)>,
}

impl Line {
    fn place(&self, start: usize, end: usize) -> Place {
        let in_file = |offset: usize| {
            let last = self.shifts.partition_point(|shift| shift.0 <= offset).checked_sub(1);
            self.start
                + last.map_or(offset, |last| self.shifts[last].1 + offset - self.shifts[last].0)
        };
        Place::Text { start: in_file(start), end: in_file(end), line: self.number }
    }
}

#[derive(Clone, Copy)]
struct Word<'t> {
    text: &'t str,
    place: Place,
}

impl Word<'_> {
    fn quoted(&self) -> Option<&str> {
        ['"', '\'']
            .iter()
            .find_map(|&quote| self.text.strip_prefix(quote)?.strip_suffix(quote))
            .filter(|inner| !inner.is_empty())
    }

    fn is_attribute(&self) -> bool {
        self.text.starts_with("#[") && self.text.ends_with(']')
    }
}

struct Draft<'t> {
    rule: Rule,
    /// Each alternative's arrow or bar, and its words.
    alternatives: Vec<(Word<'t>, Vec<Word<'t>>)>,
}

/// Reads a `.bnf` file as a module called `name`. Whitespace between terminals is skipped.
/// `is_grammar` tells whether a module without syntax errors has no others.
pub fn parse(
    name: &str,
    text: &str,
    is_grammar: fn(&Module) -> bool,
    diagnostics: &mut Vec<Diagnostic>,
) -> Module {
    let (mut lines, mut start) = (Vec::new(), 0);
    for (index, line) in text.split('\n').enumerate() {
        lines.push(Line { text: line.into(), start, number: index + 1, shifts: Vec::new() });
        start += line.len() + 1;
    }
    let (typed, heading) = normalise::as_typed(&lines);
    let mut found = Vec::new();
    let mut module = read(name, &lines, None, &mut found);
    if typed != lines && (found.iter().any(Diagnostic::is_error) || !is_grammar(&module)) {
        found.clear();
        module = read(name, &typed, heading, &mut found);
    }
    let is_foreign = ["%%", "(*", "/*", "=>", " = ", ": ", " :\n", "{", "[", "?", "*\n", "+\n"]
        .iter()
        .any(|mark| text.contains(mark));
    if let Some(first) = found.iter_mut().find(|diagnostic| is_foreign && diagnostic.is_error()) {
        first.notes.push(super::USE_IMPORT.into());
    }
    diagnostics.append(&mut found);
    module
}

/// `heading` names the start rule, which is otherwise the first.
fn read(
    name: &str,
    lines: &[Line],
    heading: Option<Name>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Module {
    let place = Place::Text { start: 0, end: 0, line: 1 };
    let mut module = Module {
        visibility: quote::quote!(pub),
        is_textbook: true,
        ..Module::new(Name { text: name.into(), place })
    };
    let regex = Literal { text: r"\s+".into(), ignores_case: false };
    let definition = Definition::Pattern { regex, place, with: None };
    module.tokens.push(TokenItem {
        subject: Subject::Skip(None),
        definition,
        mode: 0,
        switch: None,
        label: None,
        docs: String::new(),
        place,
    });

    let mut reader = Reader {
        drafts: IndexMap::default(),
        current: None,
        attributes: Vec::new(),
        is_lr1: false,
        levels: Vec::new(),
        contextual: Vec::new(),
    };
    for line in lines {
        diagnostics.extend(reader.line(&words(line)).err().map(|error| *error));
    }
    (module.is_lr1, module.contextual) = (reader.is_lr1, reader.contextual);
    if let Some(Name { text, place }) = heading {
        match reader.drafts.get_index_of(&*text) {
            Some(start) => {
                let mut drafts = Vec::from_iter(reader.drafts);
                drafts[..=start].rotate_right(1);
                reader.drafts = drafts.into_iter().collect();
            }
            None => diagnostics
                .push(Diagnostic::error(place, format!("the start rule `{text}` is not defined"))),
        }
    }
    if reader.drafts.is_empty() && diagnostics.is_empty() {
        diagnostics.push(
            Diagnostic::error(place, "the file has no rules")
                .help("a rule is a line such as `S → a S | ε`"),
        );
    }

    let names: IndexSet<&str> = reader.drafts.keys().copied().collect();
    let used: IndexSet<&str> = reader
        .drafts
        .values()
        .flat_map(|draft| &draft.alternatives)
        .flat_map(|(_, words)| words)
        .map(|word| word.text)
        .collect();
    let start_rule = reader.drafts.keys().next().copied();
    diagnostics.extend(lints::doubtful_terminals(&reader.drafts));
    let symbols = Symbols { names, used, start_rule };
    module.levels = reader.levels;
    for member in module.levels.iter_mut().flat_map(|row| &mut row.members) {
        symbols.resolve(member);
    }
    for (index, Draft { mut rule, alternatives }) in reader.drafts.into_values().enumerate() {
        rule.is_entry = index == 0;
        for (lead, words) in alternatives {
            match symbols.alternative(lead, &words, rule.is_entry) {
                Ok(alternative) => rule.alternatives.push(alternative),
                Err(error) => diagnostics.push(*error),
            }
        }
        module.rules.push(rule);
    }
    module
}

/// Splits at whitespace. An attribute and a name in `<…>` are one word each, and the first arrow
/// and a leading bar need no spaces around them.
fn words(line: &Line) -> Vec<Word<'_>> {
    let mut words: Vec<Word<'_>> = Vec::new();
    let mut rest = line.text.trim_start();
    while !rest.is_empty() {
        let mut length = rest.find(char::is_whitespace).unwrap_or(rest.len());
        let bracketed_name = rest
            .strip_prefix('<')
            .filter(|name| name.starts_with(char::is_alphabetic))
            .and_then(|name| {
                name.find(|c: char| !(c.is_alphanumeric() || " -_'".contains(c)))
                    .filter(|&end| name[end..].starts_with('>') && !name[..end].ends_with(' '))
            });
        let is_flag = rest[..length].ends_with(']') && !rest[..length].contains('(');
        if rest.starts_with("#[") && !is_flag {
            length = rest.find(")]").map_or(length, |end| end + 2);
        } else if let Some(end) = bracketed_name {
            length = length.max(end + 2);
        }
        let is_in_head = words.iter().all(Word::is_attribute)
            || words.len() == 1 && words[0].text != "|" && !ARROWS.contains(&words[0].text);
        if words.is_empty() && rest.starts_with('|') {
            length = 1;
        } else if is_in_head && !rest.starts_with("#[") {
            let arrow = ARROWS
                .iter()
                .filter_map(|arrow| Some((rest[..length].find(arrow)?, arrow.len())))
                .min();
            length = arrow.map_or(length, |(at, width)| if at == 0 { width } else { at });
        }
        let start = line.text.len() - rest.len();
        words.push(Word { text: &rest[..length], place: line.place(start, start + length) });
        rest = rest[length..].trim_start();
    }
    words
}

/// Reads attributes as the macro does, and shows any error at their word.
fn attribute<T>(
    word: Word<'_>,
    read: impl FnOnce(&mut Attributes) -> Parsed<T>,
    what: &str,
) -> Parsed<T> {
    let Ok(tokens) = word.text.parse() else {
        return fail(
            Diagnostic::error(word.place, "this attribute is malformed")
                .help("put terminals in double quotes: `#[greedy(\"else\")]`"),
        );
    };
    let result = Attributes::parse(&mut Cursor::new(tokens, Span::call_site())).and_then(
        |mut attributes| {
            let value = read(&mut attributes)?;
            attributes.finish(what).map(|()| value)
        },
    );
    result.map_err(|error| Box::new(Diagnostic { place: word.place, ..*error }))
}

struct Reader<'t> {
    drafts: IndexMap<&'t str, Draft<'t>>,
    current: Option<usize>,
    /// Those for the next rule.
    attributes: Vec<Word<'t>>,
    /// A file has no header, so the attribute may stand before any rule.
    is_lr1: bool,
    levels: Vec<LevelRow>,
    contextual: Vec<Expr>,
}

impl<'t> Reader<'t> {
    fn line(&mut self, words: &[Word<'t>]) -> Parsed<()> {
        let (attributes, words) =
            words.split_at(words.iter().take_while(|word| word.is_attribute()).count());
        self.attributes.extend(attributes);
        let (current, body) = match words {
            [] => return Ok(()),
            [first, ..] if first.text.starts_with("//") || first.text == "#" => return Ok(()),
            [name, arrow, ..] if ARROWS.contains(&arrow.text) && name.text != "|" => {
                (self.start_rule(*name)?, &words[1..])
            }
            [bar, ..] if bar.text == "|" => match self.current {
                Some(current) => (current, words),
                None => return fail(Diagnostic::error(bar.place, "this `|` continues no rule")),
            },
            [first, ..] => {
                let help = if words.iter().any(|word| ARROWS.contains(&word.text)) {
                    "one name stands before the arrow"
                } else {
                    "a rule is `NAME → …`, with `->`, `→` or `::=`; a line that continues one starts with `|`"
                };
                return fail(
                    Diagnostic::error(
                        first.place,
                        format!("expected an arrow after `{}`", first.text),
                    )
                    .help(help),
                );
            }
        };
        let alternatives = &mut self.drafts[current].alternatives;
        // A bar at the end of one line and at the start of the next is one bar.
        alternatives
            .pop_if(|(lead, words)| words.is_empty() && lead.text == "|" && body[0].text == "|");
        for alternative in body.chunk_by(|_, next| next.text != "|") {
            alternatives.push((alternative[0], alternative[1..].to_vec()));
        }
        Ok(())
    }

    fn start_rule(&mut self, name: Word<'t>) -> Parsed<usize> {
        let entry = self.drafts.entry(name.text);
        let current = *self.current.insert(entry.index());
        entry.or_insert_with(|| Draft {
            rule: Rule::new(Name { text: name.text.into(), place: name.place }),
            alternatives: Vec::new(),
        });
        for word in std::mem::take(&mut self.attributes) {
            let (greedy, synch, contextual, label, levels, [is_lr1, is_inline, is_hidden]) =
                attribute(
                    word,
                    |all| {
                        Ok((
                            all.tokens("greedy")?,
                            all.tokens("synch")?,
                            all.tokens("contextual")?,
                            all.label()?,
                            all.levels()?,
                            [all.flag("lr1")?, all.flag("inline")?, all.flag("hidden")?],
                        ))
                    },
                    "a rule",
                )?;
            let placed = |expr: Expr| match expr.kind {
                ExprKind::Name(text, _) => Expr { kind: terminal(&text), place: word.place },
                kind => Expr {
                    kind: if matches!(kind, ExprKind::Literal(_)) { kind } else { terminal("") },
                    place: word.place,
                },
            };
            self.is_lr1 |= is_lr1;
            self.add_levels(levels, word.place)?;
            self.contextual.extend(contextual.into_iter().map(placed));
            let rule = &mut self.drafts[current].rule;
            rule.is_inline |= is_inline;
            rule.is_hidden |= is_hidden;
            rule.greedy.extend(greedy.into_iter().map(placed));
            rule.synch.extend(synch.into_iter().map(placed));
            rule.label = label.or(rule.label.take());
        }
        Ok(current)
    }

    fn add_levels(&mut self, mut levels: Vec<LevelRow>, place: Place) -> Parsed<()> {
        if !levels.is_empty() && !self.levels.is_empty() {
            return fail(Diagnostic::error(place, "`#[precedence]` is given twice"));
        }
        levels.iter_mut().flat_map(|row| &mut row.members).for_each(|member| member.place = place);
        self.levels.append(&mut levels);
        Ok(())
    }
}

fn terminal(text: &str) -> ExprKind {
    ExprKind::Literal(Literal { text: text.into(), ignores_case: false })
}

struct Symbols<'t> {
    names: IndexSet<&'t str>,
    used: IndexSet<&'t str>,
    start_rule: Option<&'t str>,
}

impl Symbols<'_> {
    fn alternative(
        &self,
        lead: Word<'_>,
        mut words: &[Word<'_>],
        is_start: bool,
    ) -> Parsed<Alternative> {
        let (mut operator, mut prec, mut preference) = (None, None, None);
        while let [first, rest @ ..] = words
            && first.is_attribute()
            && (operator.is_none() || preference.is_none() && first.text.starts_with("#[prefer"))
        {
            let read = |it: &mut Attributes| Ok((it.operator()?, it.preference()?, it.prec()?));
            let found = attribute(*first, read, "an alternative")?;
            (operator, preference, words) = (operator.or(found.0), preference.or(found.1), rest);
            if let Some(mut stated) = found.2 {
                stated.place = first.place;
                self.resolve(&mut stated);
                if prec.replace(stated).is_some() {
                    return fail(Diagnostic::error(first.place, "`#[prec]` is given twice"));
                }
            }
            if let Some(Preference::UpTo(token)) = &mut preference {
                token.place = first.place;
            }
        }
        let place = words
            .first()
            .zip(words.last())
            .map_or(lead.place, |(first, last)| first.place.to(last.place));
        if let [rest @ .., last] = words
            && last.text == "$"
            && is_start
        {
            words = rest;
        }
        // Among other symbols, it is the lambda calculus's own terminal.
        if matches!(words, [only] if only.text == "λ" && !self.names.contains(only.text)) {
            words = &[];
        }
        let symbols = words
            .iter()
            .filter(|word| self.names.contains(word.text) || !EMPTY.contains(&word.text));
        let items = symbols
            .map(|word| {
                Ok(Item {
                    binding: None,
                    is_ignored: false,
                    expr: Expr { kind: self.symbol(word)?, place: word.place },
                })
            })
            .collect::<Parsed<_>>()?;
        Ok(Alternative { operator, prec, preference, items, ..Alternative::new(place) })
    }

    /// In an attribute too, a name without a rule is a terminal.
    fn resolve(&self, member: &mut Expr) {
        if let ExprKind::Name(name, _) = &member.kind
            && !self.names.contains(&**name)
        {
            member.kind = terminal(name);
        }
    }

    fn symbol(&self, word: &Word<'_>) -> Parsed<ExprKind> {
        let text = word.text;
        if self.names.contains(text) {
            return Ok(ExprKind::Name(text.into(), Vec::new()));
        }
        if let Some(inner) = word.quoted() {
            return Ok(terminal(inner));
        }
        let or_quote = format!("or, if it is one terminal, `'{text}'`");
        if ARROWS[1..].contains(&text) || text == ARROWS[0] && self.names.len() == 1 {
            return fail(
                Diagnostic::error(word.place, "a second arrow in one rule")
                    .help(format!("start each rule on a line of its own; {or_quote}")),
            );
        }
        match self.pieces(text) {
            Some(pieces) => fail(
                Diagnostic::error(
                    word.place,
                    format!("`{text}` looks like several symbols without spaces between them"),
                )
                .help(format!("write `{}`; {or_quote}", self.joined(&pieces))),
            ),
            None => Ok(terminal(text)),
        }
    }
}
