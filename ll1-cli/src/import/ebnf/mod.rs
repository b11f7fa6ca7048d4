//! The EBNF of manuals: ISO 14977, Wirth's, W3C's and Python's.

macro_rules! regex {
    ($pattern:expr) => {{
        static REGEX: std::sync::LazyLock<regex::Regex> =
            std::sync::LazyLock::new(|| regex::Regex::new($pattern).expect("it is valid"));
        &*REGEX
    }};
}

mod brackets;
mod lexer;
mod regular;
mod syntax;

use super::document::{
    Alternative, Definition, Document, Expr, Item, Note, Read, Rule, Subject, Token, faults,
};
use super::names::Namer;
use indexmap::{IndexMap, IndexSet};
use lexer::{Notation, PASS};
use ll1::{Span, Spanned};
use ll1_compiler::collections::graph;
use regular::{Lexicon, Regular};
use std::collections::HashSet;
use syntax::{Sequence, Term, ebnf, terms};

type Rules = IndexMap<String, (Span, Vec<Sequence>)>;

struct Reader<'r> {
    rules: &'r Rules,
    lexicon: &'r Lexicon<'r>,
    document: Document,
    namer: Namer,
    /// The tokens in use, by their patterns as written out.
    tokens: IndexMap<String, (String, Span, Regular)>,
}

pub fn read(text: &str) -> Read<Document> {
    let mut document = Document { contextual: soft_keywords(text), ..Document::default() };
    let mut terminals = usize::MAX;
    for (token, range) in lexer::scan(text) {
        match token {
            Ok(lexer::Token::Terminals) => terminals = terminals.min(range.start),
            Ok(lexer::Token::Doubt(text)) => document.alter(range.into(), text),
            Ok(lexer::Token::Comment(text)) => {
                document.comments.push(Note::new(range.into(), text));
            }
            Ok(lexer::Token::Remark) => {
                document.lose(range.clone().into(), format!("`{}` is dropped", &text[range]));
            }
            _ => {}
        }
    }
    let rules = rules(text, &mut document)?;
    let used = |alternatives: &[Sequence]| {
        let names = terms(alternatives)
            .flat_map(Term::all)
            .filter_map(|term| if let Term::Name(name) = term { Some(name) } else { None });
        names.filter_map(|name| rules.get_index_of(name)).collect()
    };
    let uses: Vec<Vec<usize>> =
        rules.values().map(|(_, alternatives)| used(alternatives)).collect();
    let pass = rules.get_index_of(PASS);
    let is_terminal = |number: usize| rules[number].0.start > terminals || pass == Some(number);
    let (lexicon, entry) = (Lexicon::new(&rules, &uses, is_terminal), entry(&uses, is_terminal));
    let namer = Namer::avoiding(rules.keys());
    let mut reader =
        Reader { rules: &rules, lexicon: &lexicon, document, namer, tokens: IndexMap::new() };
    for (number, (name, (span, alternatives))) in rules.iter().enumerate() {
        reader.note_exceptions(alternatives);
        let regular = lexicon.tokens.get(&**name);
        if name == PASS {
            reader.skip(regular, *span);
            continue;
        } else if regular.is_none() && is_terminal(number) {
            let text = format!(
                "`{name}` stays a rule, since no pattern can say it; skipped text may now stand inside it"
            );
            reader.document.alter(*span, text);
        }
        let alternatives = match regular {
            None => alternatives.iter().map(|sequence| reader.alternative(sequence)).collect(),
            Some(regular) if number == entry => {
                let name = reader.namer.fresh(&name.to_uppercase());
                let items = vec![Item::new(reader.token(regular, Some(name), *span), *span)];
                vec![Alternative { items, span: *span, ..Alternative::default() }]
            }
            Some(_) => continue,
        };
        reader.document.rules.push(Rule {
            name: name.clone(),
            span: *span,
            is_entry: number == entry,
            alternatives,
            ..Rule::default()
        });
    }
    Ok(reader.finish(&uses))
}

/// Several definitions of one name are one rule. One that says nothing, or only prose, is a terminal.
fn rules(text: &str, document: &mut Document) -> Read<Rules> {
    let (mut rules, notation) = (Rules::new(), Notation::of(text));
    for syntax::Definition { name, mut alternatives } in ebnf::file(text).map_err(faults)? {
        let has_comment = |span: Span| {
            text[span.end..].trim_start_matches([' ', '\t', '=', ':']).starts_with(['/', '(', '#'])
        };
        let is_prose = match &alternatives[..] {
            [only] if only.value.is_empty() => {
                has_comment(name.span)
                    && !text[name.span.end..]
                        .lines()
                        .next()
                        .is_some_and(|line| line.to_lowercase().contains("empty"))
            }
            [only] => matches!(&only.value[..], [term] if matches!(term.value, Term::Prose(_))),
            _ => false,
        };
        if is_prose {
            document.alter(
                name.span,
                format!("`{}` is defined in words, and becomes a literal of its name", name.value),
            );
            continue;
        }
        // On a line of its own, a bar before the first alternative only lines them up.
        let is_lead = |first: &Sequence| {
            first.value.is_empty()
                && (notation == Notation::Python
                    || text[name.span.end..].split('|').next().is_some_and(|gap| {
                        gap.contains('\n')
                            && gap.trim_matches([' ', '\t', '\n', ':', '=']).is_empty()
                    }))
        };
        if alternatives.len() > 1 && is_lead(&alternatives[0]) {
            alternatives.remove(0);
        }
        let without_brackets = |sequence: Sequence| match &sequence.value[..] {
            [Spanned { value: Term::Group(inner), .. }] => inner.clone(),
            _ => vec![sequence],
        };
        let mut alternatives = alternatives.into_iter().flat_map(without_brackets).collect();
        join_ranges(&mut alternatives);
        rules.entry(name.value).or_insert((name.span, Vec::new())).1.extend(alternatives);
    }
    Ok(rules)
}

/// `"a" | … | "z"`
fn join_ranges(alternatives: &mut Vec<Sequence>) {
    for at in (1..alternatives.len().saturating_sub(1)).rev() {
        let lone = |at: usize| {
            alternatives.get(at).filter(|it| it.value.len() == 1).map(|it| &it.value[0].value)
        };
        if let (Some(Term::Text(first)), Some(Term::Prose(dots)), Some(Term::Text(last))) =
            (lone(at - 1), lone(at), lone(at + 1))
            && dots == "…"
            && let Ok(range) = syntax::range(first, last)
        {
            alternatives[at - 1].value[0].value = range;
            alternatives.drain(at..=at + 1);
        }
    }
}

/// The first of the rules that lead to the most others, and no terminal if it can be.
fn entry(uses: &[Vec<usize>], is_terminal: impl Fn(usize) -> bool) -> usize {
    let components = graph::Components::new(uses);
    let mut is_used = vec![false; components.members.len()];
    for (rule, used) in uses.iter().enumerate() {
        used.iter()
            .filter(|&&used| !components.are_joined(rule, used))
            .for_each(|&used| is_used[components.of[used]] = true);
    }
    let roots = components
        .members
        .iter()
        .zip(is_used)
        .filter(|(_, is_used)| !is_used)
        .map(|(members, _)| members[0]);
    roots
        .min_by_key(|&root| {
            (is_terminal(root), std::cmp::Reverse(graph::postorder(uses, [root]).len()), root)
        })
        .unwrap_or(0)
}

impl Reader<'_> {
    fn skip(&mut self, regular: Option<&Regular>, span: Span) {
        let Some(regular) = regular.and_then(Regular::not_empty) else {
            return self
                .document
                .alter(span, "`@pass` is dropped, since no pattern can say it: write a `skip`");
        };
        let definition = Definition::Pattern(regular.written_out().pattern());
        self.document.tokens.push(Token::new(Subject::Skip, definition, span));
        self.document.has_own_skip = true;
    }

    fn note_exceptions(&mut self, alternatives: &[Sequence]) {
        for term in alternatives.iter().flat_map(|sequence| &sequence.value) {
            for inner in term.value.all() {
                if matches!(inner, Term::Except(all, but) if self.lexicon.difference(all, but).is_none())
                {
                    self.document.alter(
                        term.span,
                        "the exception after `-` is dropped, so more text matches",
                    );
                }
            }
        }
    }

    fn alternative(&mut self, sequence: &Sequence) -> Alternative {
        let mut items = Vec::new();
        for term in &sequence.value {
            items.extend(
                self.exprs(&term.value, term.span)
                    .into_iter()
                    .map(|expr| Item::new(expr, term.span)),
            );
        }
        Alternative { items, span: sequence.span, ..Alternative::default() }
    }

    /// `term` as a sequence, without needless brackets.
    fn exprs(&mut self, term: &Term, span: Span) -> Vec<Expr> {
        vec![match term {
            Term::Name(name) => match (self.lexicon.tokens.get(&**name), self.rules.get(name)) {
                (Some(regular), Some(&(span, _))) => self.token(regular, Some(name.clone()), span),
                (_, Some(_)) => Expr::name(name),
                (_, None) if name == "ε" => return Vec::new(),
                (_, None) => Expr::Literal(name.clone()),
            },
            Term::Text(text) if text.is_empty() => return Vec::new(),
            Term::Text(text) => Expr::Literal(text.clone()),
            Term::Prose(text) => {
                self.document
                    .alter(span, format!("`{text}` is said in words, and becomes a literal"));
                Expr::Literal(if text.is_empty() { "?".into() } else { text.clone() })
            }
            Term::Predicate => {
                self.document.alter(span, "a condition on what follows, or a cut, is dropped");
                return Vec::new();
            }
            Term::Group(alternatives) => {
                let mut sequence = |it: &Sequence| {
                    it.value.iter().flat_map(|term| self.exprs(&term.value, span)).collect()
                };
                let mut all: Vec<Vec<_>> = alternatives.iter().map(&mut sequence).collect();
                if all.len() == 1 {
                    return all.remove(0);
                }
                Expr::Group(all)
            }
            Term::Suffixed(item, suffix) => self.expr(item, span).suffixed(*suffix),
            Term::Separated(item, separator) => {
                Expr::Separated(self.expr(item, span).into(), self.expr(separator, span).into())
            }
            Term::Except(all, but) => match self.lexicon.difference(all, but) {
                Some(regular) => self.token(&regular, None, span),
                None => return self.exprs(all, span),
            },
            Term::Class(class) => {
                self.token(&Regular::Set(class[1..class.len() - 1].into()), None, span)
            }
        }]
    }

    fn expr(&mut self, term: &Term, span: Span) -> Expr {
        let mut exprs = self.exprs(term, span);
        if exprs.len() == 1 { exprs.remove(0) } else { Expr::Group(vec![exprs]) }
    }

    /// Two tokens of one pattern could not both be scanned, so the first serves for both.
    fn token(&mut self, regular: &Regular, name: Option<String>, span: Span) -> Expr {
        let own = regular.not_empty().unwrap_or_else(|| regular.clone());
        let entry = self.tokens.entry(own.written_out().pattern());
        let (name, ..) =
            entry.or_insert_with(|| (name.unwrap_or_else(|| self.namer.fresh("CHAR")), span, own));
        if regular.is_nullable() { Expr::name(&*name).suffixed('?') } else { Expr::name(&*name) }
    }

    fn finish(mut self, uses: &[Vec<usize>]) -> Document {
        let mut fragments: IndexMap<_, _> =
            self.tokens.values().flat_map(|token| token.2.fragments()).collect();
        for index in 0.. {
            let Some((_, &regular)) = fragments.get_index(index) else { break };
            fragments.extend(regular.fragments());
        }
        for ((name, &(span, _)), users) in self.rules.iter().zip(graph::reversed(uses)) {
            let own = &self.lexicon.fragments[&**name];
            if let Some(regular) = fragments.get(own) {
                let (subject, definition) =
                    (Subject::Fragment(own.clone()), Definition::Pattern(regular.pattern()));
                self.document.fragments.push(Token::new(subject, definition, span));
            } else if name != PASS
                && self.lexicon.tokens.contains_key(&**name)
                && self.tokens.values().all(|token| token.0 != *name)
                && self.document.rules.iter().all(|rule| rule.name != *name)
            {
                let fate = if users.is_empty() {
                    "is dropped, since no rule uses it"
                } else {
                    "is written out in the tokens that have it"
                };
                self.document.lose(span, format!("`{name}` {fate}"));
            }
        }
        // The earlier pattern wins a tie, and one character is the narrower.
        let mut tokens: Vec<_> = self.tokens.values().collect();
        tokens.sort_by_cached_key(|(_, span, regular)| (!regular.is_one_character(), span.start));
        for (name, span, regular) in tokens {
            let is_same = |own: &&String| {
                fragments.get(own).is_some_and(|it| it.pattern() == regular.pattern())
            };
            let fragment = self.lexicon.fragments.get(&**name).filter(is_same);
            let definition = Definition::Pattern(
                fragment.map_or_else(|| regular.pattern(), |own| format!("(?&{own})")),
            );
            self.document.tokens.push(Token::new(Subject::Named(name.clone()), definition, *span));
        }
        // One that stood only in a condition is gone with that.
        let mut literals = HashSet::new();
        for rule in &mut self.document.rules {
            rule.visit_mut(|expr| {
                literals.extend(if let Expr::Literal(text) = expr {
                    Some(text.clone())
                } else {
                    None
                });
            });
        }
        self.document.contextual.retain(|word| literals.contains(word));
        self.document
    }
}

/// In Python's own grammar, a keyword in double quotes is one only where it fits.
fn soft_keywords(text: &str) -> Vec<String> {
    let is_word = |word: &str| word.starts_with(|c: char| c.is_alphabetic() || c == '_');
    let words = lexer::scan(text).into_iter().filter_map(|(token, range)| match token {
        Ok(lexer::Token::Text(word)) if is_word(&word) => {
            Some((word, text[range].starts_with('"')))
        }
        _ => None,
    });
    let (soft, hard): (IndexSet<_>, IndexSet<_>) = words.partition(|word| word.1);
    let is_python = Notation::of(text) == Notation::Python && hard.len() > soft.len();
    soft.into_iter()
        .filter(|word| is_python && !hard.contains(&(word.0.clone(), false)))
        .map(|word| word.0)
        .collect()
}
