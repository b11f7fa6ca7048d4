//! A pattern's text as regex-syntax's tree.
//!
//! That crate knows neither conditions, such as `(?=…)`, nor `(?&NAME)`. Each is respelt as a plain group of the
//! same length where its parser stumbles, and then replaced in the tree: a condition by a capture with
//! a name that no pattern can have, and a fragment's name by its own tree.

use crate::collections::graph::{self, Components};
use crate::collections::{IndexMap, IndexSet};
use crate::diagnostic::{Diagnostic, Place, Severity};
use crate::grammar::Grammar;
use crate::syntax::{Fragment, Literal};
use regex_syntax::ast::{self, Ast, CaptureName, ErrorKind, GroupKind};
use regex_syntax::hir::{Hir, translate::TranslatorBuilder};
use std::fmt::Display;

/// Later stages recurse over the tree.
const MAX_NESTING: u32 = 100;
/// The most parts of a pattern with its fragments put in, and the most conditions and fragments in it.
const MAX_PARTS: usize = 100_000;
const MAX_EXTRAS: usize = 500;

/// The names of the captures around `^` and the conditions.
pub(super) const CARET: &str = "^";
pub(super) const FOLLOWED: &str = "=";
pub(super) const NOT_FOLLOWED: &str = "!";
pub(super) const PRECEDED: &str = "<=";
pub(super) const NOT_PRECEDED: &str = "<!";

/// Why a pattern is refused. `None` if a fragment of it has had the error.
pub(super) type Fault = Option<Box<Diagnostic>>;

#[allow(clippy::unnecessary_wraps, reason = "the option is part of `Fault`")]
pub(super) fn fault(place: Place, message: impl Into<String>, help: &str) -> Fault {
    Some(Diagnostic::error(place, message).help(help).into())
}

enum Extra {
    Condition(&'static str),
    Fragment(String),
}

/// A pattern on its own, with what its groups at some offsets stand for.
struct Unfilled {
    ast: Ast,
    extras: IndexMap<usize, Extra>,
    place: Place,
}

fn bad(text: &str, place: Place, cause: &dyn Display, span: &ast::Span) -> Fault {
    let at = text.get(..span.start.offset).map_or(0, |before| before.chars().count()) + 1;
    let help =
        r"patterns have the syntax of the `regex` crate; `\` before punctuation makes it literal";
    fault(place, format!("bad pattern: {cause}, at its character {at}"), help)
}

fn translate(ast: &Ast, pattern: &Literal, place: Place) -> Result<Hir, Fault> {
    let mut translator = TranslatorBuilder::new().case_insensitive(pattern.ignores_case).build();
    let hir = translator.translate(&pattern.text, ast);
    hir.map_err(|error| bad(&pattern.text, place, error.kind(), error.span()))
}

impl Unfilled {
    fn new(pattern: &Literal, place: Place) -> Result<Self, Fault> {
        let (mut text, mut extras) = (pattern.text.clone(), IndexMap::default());
        while extras.len() <= MAX_EXTRAS {
            let error =
                match ast::parse::ParserBuilder::new().nest_limit(MAX_NESTING).build().parse(&text)
                {
                    Ok(ast) => return Ok(Self { ast, extras, place }),
                    Err(error) => error,
                };
            let ast::Span { start, end } = *error.span();
            let (before, rest) = text.split_at(start.offset);
            let (group, mark, extra) = match (error.kind(), &text[start.offset..end.offset]) {
                (ErrorKind::UnsupportedLookAround, opener) => {
                    let names = [PRECEDED, NOT_PRECEDED, FOLLOWED];
                    let name =
                        names.into_iter().find(|it| opener.ends_with(it)).unwrap_or(NOT_FOLLOWED);
                    (start.offset, end.offset - name.len()..end.offset, Extra::Condition(name))
                }
                (ErrorKind::FlagUnrecognized, "&") if before.ends_with("(?") => {
                    let name = rest[1..].split(')').next().unwrap_or_default();
                    if name.is_empty() || !name.chars().all(unicode_ident::is_xid_continue) {
                        return Err(bad(
                            &text,
                            place,
                            &"expected a fragment's name and `)` after `(?&`",
                            error.span(),
                        ));
                    }
                    (start.offset - 2, start.offset..start.offset + 1, Extra::Fragment(name.into()))
                }
                (kind, _) => return Err(bad(&text, place, kind, error.span())),
            };
            // The flag `u` only fills a longer mark: that group is to be a capture.
            text.replace_range(mark.clone(), &"u:"[2 - mark.len()..]);
            extras.insert(group, extra);
        }
        let message = format!("this pattern has more than {MAX_EXTRAS} conditions and fragments");
        Err(fault(place, message, "move some into a fragment of their own"))
    }

    fn fragments(&self) -> impl Iterator<Item = &str> {
        self.extras
            .values()
            .filter_map(|it| if let Extra::Fragment(name) = it { Some(&**name) } else { None })
    }
}

/// A pattern with its fragments put in.
#[derive(Clone)]
struct Whole {
    ast: Ast,
    parts: usize,
    height: u32,
}

/// Reads the patterns of one grammar.
pub(super) struct Reader<'r> {
    grammar: &'r Grammar,
    /// A faulty one has no tree.
    fragments: IndexMap<&'r str, (&'r Fragment, Option<Whole>)>,
    used: IndexSet<String>,
}

impl<'r> Reader<'r> {
    pub fn new(grammar: &'r Grammar, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut reader =
            Self { grammar, fragments: IndexMap::default(), used: IndexSet::default() };
        for fragment @ Fragment { name, .. } in &grammar.fragments {
            let (first, _) = reader.fragments.entry(&name.text).or_insert_with(|| (fragment, None));
            if !std::ptr::eq(*first, fragment) {
                let error =
                    Diagnostic::error(name.place, format!("`{}` is defined twice", name.text));
                diagnostics.push(error.also(first.name.place, "the other definition"));
            }
        }
        let mut report = |fault: Fault| diagnostics.extend(fault.map(|error| *error));
        let unfilled =
            |(it, _): &(&Fragment, _)| Unfilled::new(&it.regex, it.place).map_err(&mut report).ok();
        let mut unfilled: Vec<_> = reader.fragments.values().map(unfilled).collect();
        let uses = |unfilled: &Option<Unfilled>| {
            let Some(unfilled) = unfilled else { return Vec::new() };
            unfilled.fragments().filter_map(|name| reader.fragments.get_index_of(name)).collect()
        };
        let uses: Vec<Vec<_>> = unfilled.iter().map(uses).collect();
        let components = Components::new(&uses);
        for members in components.cycles() {
            let next =
                uses[members[0]].iter().find(|&&next| components.are_joined(members[0], next));
            report(next.and_then(|&next| reader.cycle(&graph::path(&uses, next, members[0]))));
        }
        for index in graph::postorder(&uses, 0..uses.len()) {
            let Some(unfilled) = unfilled[index].take() else { continue };
            let (fragment, _) = reader.fragments[index];
            let whole = reader.whole(unfilled).and_then(|whole| {
                translate(&whole.ast, &fragment.regex, fragment.place).map(|_| whole)
            });
            reader.fragments[index].1 = whole.map_err(&mut report).ok();
        }
        reader
    }

    /// `path` ends where the cycle starts.
    fn cycle(&self, path: &[usize]) -> Fault {
        let Fragment { name, .. } = self.fragments[*path.last()?].0;
        let names: Vec<_> = path.iter().map(|&index| &*self.fragments[index].0.name.text).collect();
        let error = Diagnostic::error(
            name.place,
            format!("the fragment `{}` uses itself", name.text),
        )
        .note(format!("the cycle is {} → {}", name.text, names.join(" → ")))
        .help("a pattern cannot recurse: repeat with `*`, or write a rule or a `with` function");
        Some(error.into())
    }

    pub fn read(&mut self, pattern: &Literal, place: Place) -> Result<Hir, Fault> {
        translate(&self.whole(Unfilled::new(pattern, place)?)?.ast, pattern, place)
    }

    pub fn unused(&self) -> impl Iterator<Item = Diagnostic> {
        let names = self.fragments.values().map(|(fragment, _)| &fragment.name);
        names.filter(|name| !self.used.contains(&name.text) && !name.text.starts_with('_')).map(
            |name| Diagnostic {
                severity: Severity::UnusedToken(name.text.clone()),
                ..Diagnostic::error(name.place, format!("fragment `{}` is never used", name.text))
            },
        )
    }

    fn whole(&mut self, mut unfilled: Unfilled) -> Result<Whole, Fault> {
        self.used.extend(unfilled.fragments().map(String::from));
        let mut ast = std::mem::replace(
            &mut unfilled.ast,
            Ast::empty(ast::Span::splat(ast::Position::new(0, 1, 1))),
        );
        let mut parts = 0;
        let height = self.fill(&mut ast, &unfilled, &mut parts)?;
        if height > 2 * MAX_NESTING {
            let message = format!(
                "with its fragments, this pattern nests more than {} levels deep",
                2 * MAX_NESTING
            );
            return Err(fault(unfilled.place, message, "write some of them out"));
        }
        Ok(Whole { ast, parts, height })
    }

    /// Returns the height of `ast`.
    fn fill(&self, ast: &mut Ast, unfilled: &Unfilled, parts: &mut usize) -> Result<u32, Fault> {
        *parts += 1;
        if *parts > MAX_PARTS {
            let message = format!("this pattern is too large: it has more than {MAX_PARTS} parts");
            return Err(fault(unfilled.place, message, "match the rest in a `with` function"));
        }
        let children = match ast {
            Ast::Assertion(assertion) if assertion.kind == ast::AssertionKind::StartLine => {
                // Translation makes a plain `^` the same as `\A`. This way it can be told from one.
                let (span, inner) = (assertion.span, Ast::Assertion(assertion.clone()).into());
                *ast = Ast::group(ast::Group { span, kind: capture_kind(CARET, span), ast: inner });
                return Ok(1);
            }
            Ast::Group(group) => match unfilled.extras.get(&group.span.start.offset) {
                Some(Extra::Fragment(name)) => {
                    let whole = self.fragment(name, unfilled.place)?;
                    (*group.ast, *parts) = (whole.ast.clone(), *parts + whole.parts);
                    if self.fragments[&**name].0.regex.ignores_case {
                        group.kind = in_any_case(group.span);
                    }
                    return Ok(whole.height + 1);
                }
                Some(Extra::Condition(name)) => {
                    group.kind = capture_kind(name, group.span);
                    std::slice::from_mut(&mut *group.ast)
                }
                None => std::slice::from_mut(&mut *group.ast),
            },
            Ast::Repetition(repeat) => std::slice::from_mut(&mut *repeat.ast),
            Ast::Alternation(choice) => &mut choice.asts[..],
            Ast::Concat(sequence) => &mut sequence.asts[..],
            _ => &mut [],
        };
        children.iter_mut().try_fold(0, |height: u32, child| {
            Ok(height.max(self.fill(child, unfilled, parts)? + 1))
        })
    }

    fn fragment(&self, name: &str, place: Place) -> Result<&Whole, Fault> {
        if let Some((_, whole)) = self.fragments.get(name) {
            return whole.as_ref().ok_or(None);
        }
        let is_token = self
            .grammar
            .tokens
            .iter()
            .any(|token| token.literal().is_none() && token.bare() == name);
        let help = if is_token {
            "a token is no fragment: declare one that both use"
        } else {
            "declare it"
        };
        let error = Diagnostic::error(place, format!("unknown fragment `{name}`"))
            .help(format!("{help}: `fragment {name} = r\"…\";`"))
            .suggest(name, self.fragments.keys().copied());
        Err(Some(error.into()))
    }
}

fn in_any_case(span: ast::Span) -> GroupKind {
    let kind = ast::FlagsItemKind::Flag(ast::Flag::CaseInsensitive);
    GroupKind::NonCapturing(ast::Flags { span, items: vec![ast::FlagsItem { span, kind }] })
}

fn capture_kind(name: &str, span: ast::Span) -> GroupKind {
    GroupKind::CaptureName {
        starts_with_p: false,
        name: CaptureName { span, name: name.into(), index: 1 },
    }
}
