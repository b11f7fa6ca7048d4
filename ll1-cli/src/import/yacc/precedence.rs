//! yacc's precedence as attributes.
//!
//! yacc gives a level to each token, and to each alternative that of its `%prec` or its last token.
//! Where one could end and a token could go on with another, the higher wins; without levels, the
//! token does. Among operators, ll1 gives each one level for both purposes. Elsewhere a token that
//! wins is `greedy`.

use crate::import::document::{Document, Expr};
use indexmap::IndexSet;
use ll1_compiler::collections::{IdVec, RuleId, TokenId, TokenSet};
use ll1_compiler::grammar::{Bnf, Edges, Symbol};
use ll1_compiler::syntax::{Fixity, Operator};
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    Neither,
    Unstated,
}

type Level = (u32, Associativity);

#[derive(Default)]
pub struct Precedence {
    /// By the text of their literals.
    pub tokens: HashMap<String, Level>,
    /// The token of each alternative's `%prec`, by rule.
    pub marks: Vec<Vec<Option<String>>>,
}

/// An alternative as yacc sees it.
struct Item<'i> {
    rule: RuleId,
    index: usize,
    symbols: &'i [Symbol],
    /// The level at which it ends.
    level: Option<Level>,
    operator: Option<Operator>,
}

struct Study<'s> {
    edges: Edges,
    follow: IdVec<RuleId, TokenSet>,
    levels: IdVec<TokenId, Option<Level>>,
    items: Vec<Item<'s>>,
}

/// With the text of each token.
fn bnf(document: &Document) -> (Bnf, IndexSet<String>) {
    let names: IndexSet<_> = document.rules.iter().map(|rule| &rule.name).collect();
    let mut texts = IndexSet::from([String::new()]);
    let mut symbol = |expr: &Expr| match expr {
        Expr::Name(name, _) => names.get_index_of(name).map(|rule| Symbol::Rule(RuleId(rule))),
        Expr::Literal(text) => Some(Symbol::Token(TokenId(texts.insert_full(text.clone()).0))),
        _ => None,
    };
    let mut bnf = Bnf { rules: IdVec::default(), entries: Vec::new() };
    for rule in &document.rules {
        let alternatives = rule
            .alternatives
            .iter()
            .map(|it| it.items.iter().filter_map(|item| symbol(&item.expr)).collect());
        let id = bnf.rules.push(alternatives.collect());
        bnf.entries.extend(rule.is_entry.then_some(id));
    }
    (bnf, texts)
}

impl Precedence {
    pub fn apply(&self, document: &mut Document) {
        let (bnf, texts) = bnf(document);
        let edges = Edges::of_bnf(&bnf);
        let levels = texts.iter().map(|text| self.tokens.get(text).copied()).collect();
        let mut study = Study { follow: edges.sets.follow(&bnf), edges, levels, items: Vec::new() };
        for (rule, alternatives) in bnf.rules.entries() {
            for (index, symbols) in alternatives.iter().enumerate() {
                let level = match &self.marks[rule.0][index] {
                    Some(mark) => self.tokens.get(mark).copied(),
                    None => symbols
                        .iter()
                        .rfind(|it| it.rule().is_none())
                        .and_then(|&last| study.level(last)),
                };
                study.items.push(Item { rule, index, symbols, level, operator: None });
            }
        }
        for at in study.operators().into_iter().filter(|_| !self.tokens.is_empty()) {
            let (operator, remark) = study.operator(&study.items[at]);
            let item = &mut study.items[at];
            let alternative = &mut document.rules[item.rule.0].alternatives[item.index];
            (item.operator, alternative.operator) = (operator, operator);
            let span = alternative.span;
            if let Some(remark) = remark {
                document.alter(span, remark);
            }
        }
        let mut greedy = bnf.rules.map(|_| TokenSet::default());
        for item in &study.items {
            for (rule, tokens) in study.rivals(item) {
                let winners: TokenSet =
                    tokens.iter().filter(|&token| study.wins(token, item)).collect();
                if winners != tokens {
                    let span = document.rules[item.rule.0].alternatives[item.index].span;
                    document.alter(span, "precedence ends this where a longer reading could go on; no attribute does that here");
                }
                greedy[rule].add(&winners);
            }
        }
        for (rule, tokens) in
            document.rules.iter_mut().zip(greedy.iter()).filter(|it| !it.1.is_empty())
        {
            rule.attributes
                .push(("greedy", tokens.iter().map(|token| texts[token.0].clone()).collect()));
        }
    }
}

impl Study<'_> {
    fn level(&self, symbol: Symbol) -> Option<Level> {
        if let Symbol::Token(token) = symbol { self.levels[token] } else { None }
    }

    fn fixity(&self, item: &Item<'_>) -> Option<Fixity> {
        self.edges.fixity(item.rule, item.symbols)
    }

    /// The items of which one could end where another goes on.
    fn operators(&self) -> IndexSet<usize> {
        let shaped = |other: Fixity, end: fn(&[Symbol]) -> Option<&Symbol>| -> Vec<_> {
            let items = self.items.iter().enumerate();
            let items = items.filter(|(_, item)| self.fixity(item).is_some_and(|it| it != other));
            items.filter_map(|(at, item)| Some((at, end(item.symbols)?.rule()?))).collect()
        };
        let (mut found, endings) = (IndexSet::new(), shaped(Fixity::Postfix, <[Symbol]>::last));
        for (going_on, left) in shaped(Fixity::Prefix, <[Symbol]>::first) {
            for &(ending, right) in &endings {
                if self.edges.can_be(right, left)
                    && self.edges.can_end_in(left, self.items[ending].rule)
                {
                    found.extend([going_on, ending]);
                }
            }
        }
        found
    }

    /// With a remark, if that is not just what yacc does.
    fn operator(&self, item: &Item<'_>) -> (Option<Operator>, Option<String>) {
        let top = self.levels.iter().flatten().map(|level| level.0).max().unwrap_or(0) + 1;
        let (start, ending) = (self.level(item.symbols[1]), item.level);
        let (fixity, level) = match (self.fixity(item), start.or(ending)) {
            (Some(Fixity::Prefix), _) => (Fixity::Prefix, ending.map_or(0, |level| level.0)),
            (Some(Fixity::Postfix), _) => (Fixity::Postfix, start.map_or(top, |level| level.0)),
            (_, Some((level, Associativity::Left))) => (Fixity::Left, level),
            (_, Some((level, Associativity::Neither))) => (Fixity::Nonassoc, level),
            (_, Some((level, _))) => (Fixity::Right, level),
            (_, None) => {
                return (
                    None,
                    Some("this operator has no precedence, and ll1 does not guess one".into()),
                );
            }
        };
        let is_split = fixity.is_binary() && start.map(|it| it.0) != ending.map(|it| it.0);
        let remark = || {
            format!(
                "this operator starts and ends at different levels; it gets level {level} for both"
            )
        };
        (Some(Operator { fixity, level }), is_split.then(remark))
    }

    /// The rules that could go on where `short` ends, with their tokens, if levels leave that open.
    fn rivals(&self, short: &Item<'_>) -> Vec<(RuleId, TokenSet)> {
        let last = short.symbols.last().and_then(|last| last.rule());
        let first =
            |symbols: &[Symbol]| self.edges.sets.first_of(symbols).common(&self.follow[short.rule]);
        let rival = |long: &Item<'_>| {
            let levels = short.operator.zip(long.operator).map(|(a, b)| (a.level, b.level));
            if long.rule == short.rule && long.symbols.starts_with(short.symbols) {
                let (is_settled, rest) = (
                    levels.is_some_and(|(short, long)| long > short),
                    &long.symbols[short.symbols.len()..],
                );
                let shifts = !self.edges.sets.is_nullable(rest.get(..1)?);
                return (shifts && !is_settled).then(|| (long.rule, first(rest)));
            }
            // `greedy` would also take these tokens from a rule that has them after the list.
            let is_list = Some(long.rule) == last
                && long.symbols.first() == short.symbols.last()
                && self.fixity(long) == Some(Fixity::Postfix);
            (is_list && long.operator.is_none())
                .then(|| (long.rule, first(&long.symbols[1..]).without(&self.after(long.rule))))
        };
        self.items.iter().filter_map(rival).filter(|rival| !rival.1.is_empty()).collect()
    }

    /// The tokens that other alternatives than its own have right after `rule`.
    fn after(&self, rule: RuleId) -> TokenSet {
        let mut tokens = TokenSet::default();
        for item in &self.items {
            for at in usize::from(item.rule == rule)..item.symbols.len() {
                if item.symbols[at] == Symbol::Rule(rule) {
                    tokens.add(&self.edges.sets.first_of(&item.symbols[at + 1..]));
                }
            }
        }
        tokens
    }

    fn wins(&self, token: TokenId, ending: &Item<'_>) -> bool {
        ending.level.zip(self.levels[token]).is_none_or(|((own, _), (level, associativity))| {
            level > own
                || level == own
                    && matches!(associativity, Associativity::Right | Associativity::Unstated)
        })
    }
}
