//! A grammar in ll1's terms, with the places that its parts had in the file.

use super::lines::Lines;
use indexmap::{IndexMap, IndexSet};
use ll1::Span;
use ll1_compiler::diagnostic::list;
use ll1_compiler::syntax::{Associativity, Operator, Preference};
use std::collections::HashSet;

/// Readers and the printer recurse over groups, and so does the macro, whose limit is a little higher.
pub const MAX_NESTING: usize = 40;

#[derive(Default)]
pub struct Document {
    /// The module's name.
    pub name: String,
    /// All that follows it in the header.
    pub generics: String,
    /// Rust's own, for the header.
    pub attributes: Vec<String>,
    pub is_lr1: bool,
    /// Loosest first.
    pub levels: Vec<Level>,
    /// The texts of the literals that are contextual.
    pub contextual: Vec<String>,
    /// Rust that stands before the block.
    pub preamble: Vec<Note>,
    /// `name: Type`
    pub state: Option<Note>,
    /// The type of an outside lexer's tokens.
    pub lexer: Option<Note>,
    pub tokens: Vec<Token>,
    pub fragments: Vec<Token>,
    /// The file says what is skipped, if anything.
    pub has_own_skip: bool,
    pub rules: Vec<Rule>,
    /// Their text is without its marks.
    pub comments: Vec<Note>,
    pub losses: Vec<Loss>,
    /// On what is carried over, though the file does not say it.
    pub remarks: Vec<Note>,
}

/// A row of `#[precedence(…)]`.
#[derive(Clone)]
pub struct Level {
    pub associativity: Associativity,
    /// Literals, and names that only `prec` uses.
    pub members: Vec<Expr>,
    pub span: Span,
}

/// Text that belongs to a place in the file.
#[derive(Clone)]
pub struct Note {
    pub span: Span,
    pub text: String,
}

/// What a reader makes, or the file's errors.
pub type Read<T> = Result<T, Vec<Note>>;

/// Something that has no equivalent.
pub struct Loss {
    pub span: Span,
    pub text: String,
    /// It may change the sentences or their trees, and not only the code around them.
    pub alters_grammar: bool,
}

#[derive(Clone)]
pub struct Token {
    pub subject: Subject,
    pub definition: Definition,
    /// The predicate of each `#[cfg]`, in its brackets.
    pub conditions: Vec<String>,
    pub span: Span,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Subject {
    Skip,
    Named(String),
    Literal(String),
    Fragment(String),
}

#[derive(Clone)]
pub enum Definition {
    Pattern(String),
    /// An outside lexer's token: its Rust pattern, the type of its value, and its name in the file.
    Variant {
        pattern: String,
        payload: Option<String>,
        spelling: String,
    },
    /// A literal that no rule has, and that is a token all the same.
    Reserved,
}

#[derive(Clone, Default)]
pub struct Rule {
    pub name: String,
    pub span: Span,
    /// Where its last alternative ends, if that may have been dropped.
    pub end: usize,
    pub is_entry: bool,
    pub parameters: Vec<String>,
    pub value_type: Option<String>,
    /// As for a [`Token`].
    pub conditions: Vec<String>,
    /// Attributes such as `greedy`, each with its tokens or its text.
    pub attributes: Vec<(&'static str, Vec<String>)>,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Default)]
pub struct Alternative {
    pub operator: Option<Operator>,
    pub prec: Option<Expr>,
    /// With the text of a literal.
    pub preference: Option<Preference<String>>,
    pub items: Vec<Item>,
    pub action: Option<Action>,
    /// It is the word `error`.
    pub is_error: bool,
    /// As for a [`Token`].
    pub conditions: Vec<String>,
    pub span: Span,
}

#[derive(Clone)]
pub struct Item {
    /// All that stands before the symbol, as `mut name:@`.
    pub binding: String,
    pub expr: Expr,
    pub span: Span,
}

#[derive(Clone, PartialEq)]
pub struct Action {
    /// `=>`, `=>?`, `=> |span|` and the like.
    pub arrow: String,
    /// Statements that come before `code`.
    pub prelude: Vec<String>,
    /// What stands between the braces.
    pub code: String,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Expr {
    Literal(String),
    Name(String, Vec<Expr>),
    Group(Vec<Vec<Expr>>),
    /// With `?`, `*` or `+`.
    Suffixed(Box<Expr>, char),
    /// One or more of the first, with the second between them.
    Separated(Box<Expr>, Box<Expr>),
}

impl Note {
    pub fn new(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }
}

/// A reader's syntax errors.
pub fn faults(errors: ll1::Errors) -> Vec<Note> {
    errors.into_iter().map(|error| Note::new(error.span(), error.message())).collect()
}

impl Token {
    pub fn new(subject: Subject, definition: Definition, span: Span) -> Self {
        Self { subject, definition, conditions: Vec::new(), span }
    }
}

impl Item {
    pub fn new(expr: Expr, span: Span) -> Self {
        Self { binding: String::new(), expr, span }
    }
}

impl Expr {
    pub fn name(name: impl Into<String>) -> Self {
        Self::Name(name.into(), Vec::new())
    }

    pub fn suffixed(self, suffix: char) -> Self {
        Self::Suffixed(Box::new(self), suffix)
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Self> {
        match self {
            Self::Literal(_) => Vec::new(),
            Self::Name(_, arguments) => arguments.iter_mut().collect(),
            Self::Group(alternatives) => alternatives.iter_mut().flatten().collect(),
            Self::Suffixed(item, _) => vec![item],
            Self::Separated(item, separator) => vec![item, separator],
        }
    }

    /// Calls `visit` with each part, inner ones first.
    pub fn visit_mut(&mut self, visit: &mut impl FnMut(&mut Self)) {
        self.parts_mut().into_iter().for_each(|part| part.visit_mut(visit));
        visit(self);
    }

    /// Whether it cannot match without one of `names`.
    fn needs(&self, names: &HashSet<String>) -> bool {
        match self {
            Self::Literal(_) | Self::Suffixed(_, '?' | '*') => false,
            Self::Name(name, arguments) => {
                names.contains(name) || arguments.iter().any(|it| it.needs(names))
            }
            Self::Group(all) => all.iter().all(|items| items.iter().any(|item| item.needs(names))),
            Self::Suffixed(item, _) | Self::Separated(item, _) => item.needs(names),
        }
    }
}

impl Rule {
    pub fn visit_mut(&mut self, mut visit: impl FnMut(&mut Expr)) {
        let items = self.alternatives.iter_mut().flat_map(|alternative| &mut alternative.items);
        items.for_each(|item| item.expr.visit_mut(&mut visit));
    }
}

impl Document {
    /// Notes the loss of code or of a setting.
    pub fn lose(&mut self, span: Span, text: impl Into<String>) {
        self.losses.push(Loss { span, text: text.into(), alters_grammar: false });
    }

    /// Notes a loss that may change the sentences or their trees.
    pub fn alter(&mut self, span: Span, text: impl Into<String>) {
        self.losses.push(Loss { span, text: text.into(), alters_grammar: true });
    }

    /// Leaves one loss of each text, which names the lines of the others.
    pub(super) fn gather_losses(&mut self, lines: &Lines<'_>) {
        const MOST_LINES: usize = 8;
        self.losses.sort_by_key(|loss| loss.span.start);
        let mut alike = IndexMap::<_, (Loss, IndexSet<_>)>::new();
        for loss in self.losses.drain(..) {
            let line = lines.position(loss.span.start).0.to_string();
            alike.entry(loss.text.clone()).or_insert((loss, IndexSet::new())).1.insert(line);
        }
        for (mut loss, lines) in alike.into_values() {
            let mut others: Vec<_> = lines.iter().skip(1).take(MOST_LINES).cloned().collect();
            let more = lines.len() - 1 - others.len();
            others.extend((more > 0).then(|| format!("{more} more")));
            if !others.is_empty() {
                let word = if others.len() == 1 { "line" } else { "lines" };
                loss.text = format!("{} (also on {word} {})", loss.text, list(others, "and"));
            }
            self.losses.push(loss);
        }
    }

    /// Whether `cfg` chooses among its parts.
    pub(super) fn has_conditions(&self) -> bool {
        let is_conditional = |rule: &Rule| {
            !rule.conditions.is_empty()
                || rule.alternatives.iter().any(|it| !it.conditions.is_empty())
        };
        self.rules.iter().any(is_conditional)
    }

    /// Adds the comments in the style of C or Rust among a reader's `skipped` text.
    pub fn add_comments<'t>(&mut self, skipped: impl Iterator<Item = (Span, &'t str)>) {
        for (span, text) in skipped.filter(|(_, text)| text.starts_with('/')) {
            let inner = match text.strip_prefix("/*") {
                Some(block) => {
                    block.strip_suffix("*/").unwrap_or(block).trim_start_matches(['*', '!'])
                }
                None => text.trim_start_matches(['/', '!']),
            };
            self.comments.push(Note::new(span, inner));
        }
    }

    /// A rule that had only alternatives for errors goes, and so does all that needs it.
    pub(super) fn drop_rules_without_alternatives(&mut self) {
        let mut gone = HashSet::new();
        loop {
            let is_empty =
                |rule: &mut Rule| !rule.is_entry && rule.alternatives.iter().all(|it| it.is_error);
            let empty: Vec<_> = self.rules.extract_if(.., is_empty).collect();
            if empty.is_empty() {
                return;
            }
            let mut lost = Vec::new();
            for rule in empty {
                lost.push((
                    rule.span,
                    format!("`{}` is dropped: no text without errors matches it", rule.name),
                ));
                gone.insert(rule.name);
            }
            for rule in &mut self.rules {
                let needs_one =
                    |it: &mut Alternative| it.items.iter().any(|item| item.expr.needs(&gone));
                for alternative in rule.alternatives.extract_if(.., needs_one) {
                    lost.push((
                        alternative.span,
                        "an alternative is dropped, since a rule in it is".into(),
                    ));
                }
                rule.visit_mut(|expr| {
                    if matches!(expr, Expr::Suffixed(item, _) if item.needs(&gone)) {
                        *expr = Expr::Group(vec![Vec::new()]);
                    }
                });
            }
            for (span, text) in lost {
                self.lose(span, text);
            }
        }
    }
}
