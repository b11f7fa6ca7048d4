//! Gives tokens and alternatives the levels of `#[precedence(…)]` and `#[prec(…)]`.
//!
//! The table adds no token: what it lists and the grammar lacks is only a name for a level.

use super::Symbol;
use super::lower::{Instance, Lowering, Meaning};
use crate::collections::{IndexMap, IndexSet, TokenId};
use crate::diagnostic::{Diagnostic, Place, Severity};
pub use crate::syntax::Associativity;
use crate::syntax::{Alternative, Expr, ExprKind, Module};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Level {
    /// The higher binds tighter. The table's first level has 1.
    pub height: u32,
    pub associativity: Associativity,
}

/// Where a production's level comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prec {
    OfLastToken,
    /// By `#[prec(X)]`. As in yacc, a token without a level leaves it with none.
    Stated(Option<Level>),
}

/// What the table or a `prec` names.
#[derive(PartialEq, Eq, Hash)]
enum Member {
    Token(TokenId),
    /// A name, or a literal in quotes, that is no token.
    Word(String),
}

type Table = IndexMap<Member, (Level, Place)>;

impl<'m> Lowering<'m> {
    /// All tokens must be known.
    pub(super) fn assign_levels(&mut self, instances: &[Instance<'m>]) {
        let table = self.table();
        for instance in instances {
            let written = instance.item.alternatives.iter().filter(|it| !it.is_error);
            let productions = self.grammar.rules[instance.rule].productions.clone();
            for (alternative, id) in written.zip(productions) {
                if let Some(stated) = &alternative.prec {
                    let level = self.stated_level(&table, instance, stated);
                    self.grammar.productions[id].prec = Prec::Stated(level);
                }
            }
        }
        if self.grammar.has_levels {
            self.refuse_operators();
            self.warn_of_idle_names(&table);
        }
    }

    fn table(&mut self) -> Table {
        let mut table = Table::default();
        for (height, row) in (1..).zip(&self.module.levels) {
            let level = Level { height, associativity: row.associativity };
            for expr in &row.members {
                let Some(member) = self.member(expr) else { continue };
                if let Some(&(_, first)) = table.get(&member) {
                    let message = format!("{} is in the table twice", shown(expr));
                    let error = Diagnostic::error(expr.place, message).also(first, "the first");
                    self.diagnostics.push(error.help(
                        "a token has one level; give an alternative another with `#[prec(NAME)]`",
                    ));
                    continue;
                }
                if let Member::Token(token) = member {
                    self.grammar.tokens[token].level = Some(level);
                }
                table.insert(member, (level, expr.place));
            }
        }
        table
    }

    /// `None` after an error.
    fn member(&mut self, expr: &Expr) -> Option<Member> {
        let token = match &expr.kind {
            ExprKind::Literal(literal) => self.known_literal(literal),
            ExprKind::Name(name, _) if self.names.contains_key(&**name) => {
                Some(self.named_token(name, expr.place)?)
            }
            _ => None,
        };
        token.map(Member::Token).or_else(|| expr.word().map(Member::Word))
    }

    fn stated_level(
        &mut self,
        table: &Table,
        instance: &Instance<'m>,
        expr: &Expr,
    ) -> Option<Level> {
        if !self.grammar.has_levels {
            let error = Diagnostic::error(expr.place, "`#[prec]` needs a table of levels");
            let home = if self.grammar.is_textbook { "the first rule" } else { "the `mod` header" };
            self.diagnostics.push(error.help(format!("put `#[precedence(…)]` before {home}")));
            return None;
        }
        let member = match Self::argument(instance, expr) {
            Some(Symbol::Token(token)) => Member::Token(token),
            Some(rule) => {
                let (parameter, rule) = (shown(expr), self.grammar.show(rule));
                let message = format!("expected a token here, but {parameter} stands for `{rule}`");
                self.diagnostics.push(Diagnostic::error(expr.place, message));
                return None;
            }
            None => self.member(expr)?,
        };
        match (table.get(&member), &member) {
            (Some(&(level, _)), _) => return Some(level),
            (None, Member::Word(word)) if !self.module.switched_off.contains(word) => {
                let rows = self.module.levels.iter();
                let known: Vec<_> =
                    rows.flat_map(|row| &row.members).filter_map(Expr::word).collect();
                let message = format!("{} is not in the table of levels", shown(expr));
                let error = Diagnostic::error(expr.place, message);
                self.diagnostics.push(error.suggest(word, known.iter().map(String::as_str)));
            }
            (None, _) => {}
        }
        None
    }

    /// Takes them off, so that no later stage meets both kinds.
    fn refuse_operators(&mut self) {
        let first = self.grammar.productions.iter().find_map(|it| Some((it.operator?, it.place)));
        let Some((operator, place)) = first else { return };
        let name = operator.fixity.name();
        let error =
            Diagnostic::error(place, format!("`#[{name}]` does not mix with a table of levels"))
                .also(self.module.levels[0].members[0].place, "the table")
                .help("list the operator's token in `#[precedence(…)]`, or remove the table");
        self.diagnostics.push(error);
        self.grammar.productions.iter_mut().for_each(|production| production.operator = None);
    }

    /// Such a name is likely a misspelt token, which then has no level.
    fn warn_of_idle_names(&mut self, table: &Table) {
        let stated: IndexSet<_> =
            alternatives(self.module).filter_map(|it| it.prec.as_ref()?.word()).collect();
        for (member, &(_, place)) in table {
            let Member::Word(word) = member else { continue };
            if word.starts_with(['"', '_'])
                || stated.contains(word)
                || self.module.switched_off.contains(word)
            {
                continue;
            }
            let tokens = self.names.iter().filter(|(_, it)| matches!(it.0, Meaning::Token(_)));
            let message = format!("`{word}` is no token, and no `#[prec]` uses it");
            let warning = Diagnostic::error(place, message).suggest(word, tokens.map(|it| *it.0));
            self.diagnostics.push(Diagnostic { severity: Severity::Warning, ..warning });
        }
    }
}

fn alternatives(module: &Module) -> impl Iterator<Item = &Alternative> {
    module.rules.iter().flat_map(|rule| &rule.alternatives)
}

fn shown(member: &Expr) -> String {
    match &member.kind {
        ExprKind::Name(name, _) => format!("`{name}`"),
        _ => member.word().unwrap_or_default(),
    }
}
