//! Counts statements and expressions, by the names that Python's `ast` module has for them.

use crate::grammar::python::{self, Expr, Module, Simple, Statement, Visit};
use std::collections::BTreeMap;
use std::fmt::Write;

/// A line `Name N` for each kind.
pub fn lines(module: &Module<'_>) -> String {
    let (mut counts, mut lines) = (Counts::default(), String::new());
    counts.visit_module(module);
    for (name, count) in counts.0 {
        let _ = writeln!(lines, "{name} {count}");
    }
    lines
}

#[derive(Default)]
struct Counts(BTreeMap<&'static str, usize>);

impl Counts {
    fn add(&mut self, name: &'static str, count: usize) {
        *self.0.entry(name).or_default() += count;
    }
}

impl<'a> Visit<'a> for Counts {
    fn visit_statement(&mut self, node: &'a Statement<'a>) {
        match node {
            Statement::Line(_) => {}
            // To `ast`, an `elif` is an `if` inside an `else`.
            Statement::If { more, .. } => self.add("If", 1 + more.len()),
            Statement::While { .. } => self.add("While", 1),
            Statement::For { is_async: false, .. } => self.add("For", 1),
            Statement::For { .. } => self.add("AsyncFor", 1),
            Statement::Try { .. } | Statement::TryFinally { .. } => self.add("Try", 1),
            Statement::TryStar { .. } => self.add("TryStar", 1),
            Statement::With { is_async: false, .. } => self.add("With", 1),
            Statement::With { .. } => self.add("AsyncWith", 1),
            Statement::Match { .. } => self.add("Match", 1),
            Statement::FunctionDef { is_async: false, .. } => self.add("FunctionDef", 1),
            Statement::FunctionDef { .. } => self.add("AsyncFunctionDef", 1),
            Statement::ClassDef { .. } => self.add("ClassDef", 1),
        }
        python::walk_statement(self, node);
    }

    fn visit_simple(&mut self, node: &'a Simple<'a>) {
        let name = match node {
            Simple::Expr { .. } => "Expr",
            Simple::Assign { .. } => "Assign",
            Simple::AugAssign { .. } => "AugAssign",
            Simple::AnnAssign { .. } => "AnnAssign",
            Simple::Assert { .. } => "Assert",
            Simple::Pass => "Pass",
            Simple::Delete { .. } => "Delete",
            Simple::Return { .. } => "Return",
            Simple::Raise { .. } => "Raise",
            Simple::Break => "Break",
            Simple::Continue => "Continue",
            Simple::Import { .. } => "Import",
            Simple::ImportFrom { .. } => "ImportFrom",
            Simple::Global { .. } => "Global",
            Simple::Nonlocal { .. } => "Nonlocal",
        };
        self.add(name, 1);
        python::walk_simple(self, node);
    }

    fn visit_expr(&mut self, node: &'a Expr<'a>) {
        let name = match node {
            Expr::Constant(_) | Expr::Strings(_) => "Constant",
            Expr::NamedExpr { .. } => {
                self.add("Name", 1);
                "NamedExpr"
            }
            Expr::Name { .. } => "Name",
            Expr::JoinedStr { .. } => "JoinedStr",
            Expr::BoolOp { .. } => "BoolOp",
            Expr::BinOp { .. } => "BinOp",
            Expr::UnaryOp { .. } => "UnaryOp",
            Expr::Compare { .. } => "Compare",
            Expr::IfExp { .. } => "IfExp",
            Expr::Lambda { .. } => "Lambda",
            Expr::Await { .. } => "Await",
            Expr::Yield { .. } => "Yield",
            Expr::YieldFrom { .. } => "YieldFrom",
            Expr::Attribute { .. } => "Attribute",
            Expr::Subscript { .. } => "Subscript",
            Expr::Slice { .. } => "Slice",
            Expr::Call { .. } => "Call",
            Expr::Starred { .. } => "Starred",
            Expr::Tuple { .. } => "Tuple",
            Expr::List { .. } => "List",
            Expr::Set { .. } => "Set",
            Expr::Dict { .. } => "Dict",
            Expr::ListComp { .. } => "ListComp",
            Expr::SetComp { .. } => "SetComp",
            Expr::DictComp { .. } => "DictComp",
            Expr::GeneratorExp { .. } => "GeneratorExp",
        };
        self.add(name, 1);
        python::walk_expr(self, node);
    }
}
