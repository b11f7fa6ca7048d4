//! A document as a person would have typed it. Text from the file is always inside a comment or a
//! string here, unless it was Rust there too.

mod pieces;

use super::document::{Alternative, Definition, Document, Level, Note, Rule, Subject, Token};
use super::lines::Lines;
use ll1::Span;
use pieces::{cfg, comment_lines, dedented, has_string_over_lines, head, inline, raw, show, words};
use std::collections::VecDeque;
use std::ops::Range;

const WIDTH: usize = 100;
const INDENT: usize = 4;
/// After a longer head, the alternatives start on the next line.
const LONGEST_HEAD: usize = 28;
/// Actions line up unless an alternative is longer than this.
const LONGEST_ALIGNED: usize = 48;
/// A space where a line may break. Literals have theirs escaped.
const SOFT: &str = "\n";

/// What becomes of an outside lexer's tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tokens {
    AsDeclared,
    /// Each matches its own name, so that the grammar can be tried without Rust.
    ByName,
}

pub struct Printed {
    pub text: String,
    /// The inside of the block.
    pub body: Range<usize>,
    /// Parts of the text with their places in the file, inner ones first.
    pub origins: Vec<(Range<usize>, Span)>,
}

struct Printer<'p> {
    lines: &'p Lines<'p>,
    out: String,
    origins: Vec<(Range<usize>, Span)>,
    /// Those not printed yet, in order.
    comments: VecDeque<Note>,
}

#[derive(Clone, Copy)]
enum Part<'p> {
    State(&'p Note),
    Lexer(&'p Note),
    Token(&'p Token),
    Rule(&'p Rule),
}

pub fn print(document: &Document, lines: &Lines<'_>, tokens: Tokens) -> Printed {
    let losses = document.losses.iter().map(|loss| {
        let text =
            format!("Not carried over, line {}: {}", lines.position(loss.span.start).0, loss.text);
        Note::new((loss.span.start..loss.span.start).into(), text)
    });
    let remarks = document.remarks.iter().map(|remark| {
        let text = format!("Line {}: {}", lines.position(remark.span.start).0, remark.text);
        Note::new((remark.span.start..remark.span.start).into(), text)
    });
    let mut comments: Vec<_> =
        losses.chain(remarks).chain(document.comments.iter().cloned()).collect();
    comments.sort_by_key(|comment| comment.span.start);
    let mut printer =
        Printer { lines, out: String::new(), origins: Vec::new(), comments: comments.into() };

    let lexer = document.lexer.as_ref().filter(|_| tokens == Tokens::AsDeclared);
    let mut parts: Vec<_> =
        document.state.iter().map(|state| (state.span, Part::State(state))).collect();
    match lexer {
        Some(lexer) => parts.push((lexer.span, Part::Lexer(lexer))),
        None => parts.extend(document.tokens.iter().map(|token| (token.span, Part::Token(token)))),
    }
    // Of two patterns the earlier wins, so they keep their order.
    for index in (1..parts.len()).rev() {
        parts[index - 1].0 = parts[index - 1].0.min(parts[index].0);
    }
    parts.extend(document.fragments.iter().map(|fragment| (fragment.span, Part::Token(fragment))));
    parts.extend(document.rules.iter().map(|rule| (rule.span, Part::Rule(rule))));
    parts.sort_by_key(|(span, _)| span.start);

    printer.comments_before(printer.header_end(), 0);
    for code in &document.preamble {
        printer.comments_before(code.span.start, 0);
        printer.out += &code.text;
        printer.out.push('\n');
    }
    printer.blank_line();
    printer.out += "ll1::grammar! {\n";
    let start = printer.out.len();
    document.attributes.iter().for_each(|attribute| printer.line(INDENT, attribute));
    if !document.levels.is_empty() {
        printer.levels(&document.levels);
    } else if document.is_lr1 {
        printer.line(INDENT, "#[lr1]");
    }
    if !document.contextual.is_empty() {
        let literals: Vec<_> = document.contextual.iter().map(|text| format!("{text:?}")).collect();
        printer.line(INDENT, &format!("#[contextual({})]", literals.join(", ")));
    }
    printer.line(INDENT, &format!("pub mod {}{};", document.name, document.generics));
    let mut is_after_token = false;
    for (span, part) in parts {
        let is_token = matches!(part, Part::Token(_));
        if !(std::mem::replace(&mut is_after_token, is_token) && is_token) {
            printer.blank_line();
        }
        printer.comments_before(span.start + usize::from(!span.is_empty()), INDENT);
        match part {
            Part::State(state) => {
                printer.marked(state.span, |it| it.line(INDENT, &format!("state {};", state.text)));
            }
            Part::Lexer(lexer) => printer.lexer(lexer, &document.tokens),
            Part::Token(token) => printer.token(token),
            Part::Rule(rule) => {
                printer.rule(rule);
                printer.comments_before(rule.end, INDENT);
            }
        }
    }
    if !printer.comments.is_empty() {
        printer.blank_line();
        printer.comments_before(usize::MAX, INDENT);
    }
    let body = start..printer.out.len();
    Printed { text: printer.out + "}\n", body, origins: printer.origins }
}

impl Printer<'_> {
    fn line(&mut self, indent: usize, text: &str) {
        self.out += format!("{:indent$}{text}", "").trim_end();
        self.out.push('\n');
    }

    fn blank_line(&mut self) {
        if !self.out.is_empty() && !self.out.ends_with("\n\n") {
            self.out.push('\n');
        }
    }

    fn column(&self) -> usize {
        self.out.rsplit('\n').next().map_or(0, width)
    }

    fn pad_to(&mut self, column: usize) {
        self.out += &" ".repeat(column.saturating_sub(self.column()));
    }

    fn marked(&mut self, origin: Span, write: impl FnOnce(&mut Self)) {
        let start = self.out.len();
        write(self);
        self.origins.push((start..self.out.len(), origin));
    }

    /// The end of the comments that open the file and stand apart from what follows.
    fn header_end(&self) -> usize {
        let (text, mut end, mut header_end) = (self.lines.text, 0, 0);
        for comment in self.comments.iter().filter(|it| !it.span.is_empty()) {
            if !text.get(end..comment.span.start).is_some_and(|gap| gap.trim().is_empty()) {
                break;
            }
            end = comment.span.end;
            if text[end..].trim_start_matches([' ', '\t']).starts_with("\n\n") {
                header_end = end;
            }
        }
        header_end
    }

    fn comments_before(&mut self, offset: usize, indent: usize) {
        while let Some(comment) = self.comments.front().filter(|it| it.span.start < offset).cloned()
        {
            self.comments.pop_front();
            // One that stood beside something that is not printed says what that was.
            let before = self.lines.before(comment.span.start);
            let text = if comment.span.is_empty()
                || before.len() > LONGEST_ALIGNED
                || before.trim().is_empty()
            {
                comment.text
            } else {
                format!(
                    "`{}`: {}",
                    before.split_whitespace().collect::<Vec<_>>().join(" "),
                    comment.text.trim_start()
                )
            };
            for line in comment_lines(&text) {
                self.line(indent, &format!("// {line}"));
            }
            let after = self.lines.text[comment.span.end..].trim_start_matches([' ', '\t']);
            if !comment.span.is_empty() && after.starts_with("\n\n") {
                self.blank_line();
            }
        }
    }

    /// Ends the line, with the comment that stood after `span` on its line in the file.
    fn end_line(&mut self, span: Span) {
        let is_beside = |comment: &&Note| {
            let between = self
                .lines
                .text
                .get(span.end..comment.span.end)
                .filter(|_| !comment.span.is_empty());
            span != Span::default() && between.is_some_and(|text| !text.contains('\n'))
        };
        if let Some(comment) = self.comments.front().filter(is_beside) {
            self.out += format!(" // {}", comment_lines(&comment.text).concat()).trim_end();
            self.comments.pop_front();
        }
        self.out.push('\n');
    }

    fn levels(&mut self, levels: &[Level]) {
        self.line(INDENT, "#[precedence(");
        for level in levels {
            self.pad_to(2 * INDENT);
            self.marked(level.span, |printer| {
                printer.out += level.associativity.name();
                printer.out.push('(');
                for (index, member) in level.members.iter().map(show).enumerate() {
                    if index > 0 {
                        printer.out.push(',');
                        printer.space(&format!("{member}),"), 3 * INDENT);
                    }
                    printer.out += &member;
                }
                printer.out += "),";
            });
            self.out.push('\n');
        }
        self.line(INDENT, ")]");
    }

    fn conditions(&mut self, indent: usize, conditions: &[String], origin: Span) {
        for attribute in cfg(conditions) {
            self.marked(origin, |printer| printer.line(indent, &attribute));
        }
    }

    fn declaration(&mut self, indent: usize, token: &Token, text: &str) {
        self.conditions(indent, &token.conditions, token.span);
        self.pad_to(indent);
        self.marked(token.span, |printer| printer.out += text);
        self.end_line(token.span);
    }

    fn token(&mut self, token: &Token) {
        let text = match (&token.subject, &token.definition) {
            (Subject::Skip, Definition::Pattern(pattern)) => format!("skip {};", raw(pattern)),
            (Subject::Named(name), Definition::Pattern(pattern)) => {
                format!("token {name} = {};", raw(pattern))
            }
            (Subject::Fragment(name), Definition::Pattern(pattern)) => {
                format!("fragment {name} = {};", raw(pattern))
            }
            (Subject::Named(name), Definition::Variant { spelling, .. }) => {
                format!("token {name} = {};", raw(&regex::escape(spelling)))
            }
            (Subject::Literal(text), Definition::Reserved) => format!("mode main {{ {text:?}; }}"),
            _ => return,
        };
        self.declaration(INDENT, token, &text);
    }

    fn lexer(&mut self, lexer: &Note, tokens: &[Token]) {
        self.marked(lexer.span, |printer| {
            printer.line(INDENT, &format!("lexer {} {{", lexer.text));
        });
        for token in tokens {
            let Definition::Variant { pattern, payload, .. } = &token.definition else { continue };
            let subject = match (&token.subject, payload) {
                (Subject::Named(name), Some(payload)) => format!("token {name}: {payload}"),
                (Subject::Named(name), None) => format!("token {name}"),
                (Subject::Literal(text), _) => format!("{text:?}"),
                (Subject::Skip | Subject::Fragment(_), _) => continue,
            };
            self.comments_before(token.span.end, 2 * INDENT);
            self.declaration(2 * INDENT, token, &format!("{subject} = {pattern};"));
        }
        self.line(INDENT, "}");
    }

    fn rule(&mut self, rule: &Rule) {
        let [first, .., last] = [rule.alternatives.first(), rule.alternatives.last()]
            .map(|it| it.map_or(rule.span, |it| it.span));
        let head = head(rule);
        let widths: Vec<_> =
            rule.alternatives.iter().map(|it| width(&words(it).join(" "))).collect();
        let has_long_action = rule.alternatives.iter().zip(&widths).any(|(it, items)| {
            let start = INDENT + width(&head) + items + " =  =>? ".len();
            it.action
                .as_ref()
                .is_some_and(|it| inline(it).is_none_or(|code| start + width(&code) >= WIDTH))
        });
        let is_beside = match rule.alternatives[..] {
            [] => true,
            [ref only] => {
                let arrow = only.action.as_ref().map_or(0, |action| width(&action.arrow) + 2);
                width(&head) <= LONGEST_HEAD
                    || INDENT + width(&head) + 3 + widths[0] + arrow < WIDTH
            }
            _ => width(&head) <= LONGEST_HEAD && !has_long_action,
        };
        if is_beside {
            self.comments_before(first.end, INDENT);
        }
        self.conditions(INDENT, &rule.conditions, rule.span);
        for (name, arguments) in &rule.attributes {
            let arguments: Vec<_> = arguments.iter().map(|text| format!("{text:?}")).collect();
            self.marked(rule.span, |it| {
                let list = if arguments.is_empty() {
                    String::new()
                } else {
                    format!("({})", arguments.join(", "))
                };
                it.line(INDENT, &format!("#[{name}{list}]"));
            });
        }
        self.pad_to(INDENT);
        self.marked(rule.span, |printer| printer.out += &head);
        if rule.alternatives.is_empty() {
            return self.line(1, "= error;");
        }

        let is_one_line =
            self.lines.text.get(rule.span.start..last.end).is_some_and(|text| !text.contains('\n'))
                && rule.alternatives.iter().all(|it| it.action.is_none())
                && self.column() + widths.iter().map(|width| width + 3).sum::<usize>() < WIDTH;
        let bar = if is_beside { self.column() + 1 } else { 2 * INDENT };
        let with_action =
            widths.iter().zip(&rule.alternatives).filter(|(_, it)| it.action.is_some());
        let widest =
            with_action.map(|(&width, _)| width).filter(|&width| width <= LONGEST_ALIGNED).max();
        let arrow = bar + 3 + widest.unwrap_or(0);
        for (index, alternative) in rule.alternatives.iter().enumerate() {
            let start = self.out.len();
            match (index, is_beside || is_one_line) {
                (0, true) => self.out += " = ",
                (_, _) if is_one_line => self.out += " | ",
                _ => {
                    self.out += if index == 0 { " =\n" } else { "" };
                    self.comments_before(alternative.span.end, bar);
                    self.pad_to(bar);
                    self.out += if index == 0 { "  " } else { "| " };
                }
            }
            let block = if is_beside && rule.alternatives.len() == 1 { INDENT } else { bar + 2 };
            self.alternative(alternative, (bar + 2).min(LONGEST_HEAD + 2 * INDENT), arrow, block);
            self.origins.push((start..self.out.len(), alternative.span));
            let is_last = index + 1 == rule.alternatives.len();
            self.out += if is_last { ";" } else { "" };
            if is_last || !is_one_line {
                self.end_line(alternative.span);
            }
        }
    }

    /// A space, or a new line if `next` would not fit after it.
    fn space(&mut self, next: &str, margin: usize) {
        if self.column() + 1 + width(next) > WIDTH {
            self.out.push('\n');
            self.pad_to(margin);
        } else {
            self.out.push(' ');
        }
    }

    /// Further lines start at `margin`. The action stands at `arrow`, or is a block that ends at `block`.
    fn alternative(
        &mut self,
        alternative: &Alternative,
        margin: usize,
        arrow: usize,
        block: usize,
    ) {
        let words = words(alternative);
        let first_item = words.len().saturating_sub(alternative.items.len());
        for (index, word) in words.iter().enumerate() {
            if index > 0 {
                let is_too_long = margin + width(word) > WIDTH;
                self.space(word.split(SOFT).next().filter(|_| is_too_long).unwrap_or(word), margin);
            }
            let item = index.checked_sub(first_item).map(|index| &alternative.items[index]);
            self.marked(item.map_or(alternative.span, |item| item.span), |printer| {
                for (index, piece) in word.split(SOFT).enumerate() {
                    if index > 0 {
                        printer.space(piece, margin + 2);
                    }
                    printer.out += piece;
                }
            });
        }
        let Some(action) = &alternative.action else { return };
        self.out.push(' ');
        let short = inline(action).map(|code| format!("{} {code}", action.arrow));
        if let Some(text) = short.filter(|text| self.column() + width(text) < WIDTH) {
            self.pad_to(arrow.min(WIDTH - 1 - width(&text)));
            return self.out += &text;
        }
        self.out += &action.arrow;
        self.out += " {\n";
        action.prelude.iter().for_each(|statement| self.line(block + INDENT, statement));
        if has_string_over_lines(&action.code) {
            self.line(block + INDENT, action.code.trim());
        } else {
            for line in dedented(&action.code) {
                self.line(block + INDENT, line);
            }
        }
        self.pad_to(block);
        self.out.push('}');
    }
}

fn width(text: &str) -> usize {
    text.chars().count()
}
