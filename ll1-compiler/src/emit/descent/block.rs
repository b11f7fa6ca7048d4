//! A block of statements under construction, which tidies up as a person would.

use crate::emit::expr::Expr;
use crate::emit::names::Namer;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

enum Statement {
    Let(Ident, Expr),
    Other(TokenStream),
}

pub(crate) struct Block<'b> {
    statements: Vec<Statement>,
    /// The names of the functions, which no local may hide.
    functions: &'b Namer,
    locals: Namer,
    mutable: Vec<Ident>,
}

impl<'b> Block<'b> {
    pub(super) fn new(functions: &'b Namer) -> Self {
        Self {
            statements: Vec::new(),
            functions,
            locals: Namer::avoiding(["p", "min", "frame"]),
            mutable: Vec::new(),
        }
    }

    /// An empty block that sees this one's variables.
    pub(super) fn inner(&self) -> Self {
        Self {
            statements: Vec::new(),
            functions: self.functions,
            locals: self.locals.clone(),
            mutable: self.mutable.clone(),
        }
    }

    pub(super) fn fresh(&mut self, hint: &str) -> Ident {
        loop {
            let name = self.locals.fresh(hint);
            if !self.functions.has(name.to_string().trim_start_matches("r#")) {
                return name;
            }
        }
    }

    pub(super) fn bind(&mut self, hint: &str, value: Expr) -> Ident {
        let name = self.fresh(hint);
        self.statements.push(Statement::Let(name.clone(), value));
        name
    }

    pub(super) fn run(&mut self, statement: TokenStream) {
        self.statements.extend((!statement.is_empty()).then_some(Statement::Other(statement)));
    }

    /// Notes a variable that is declared `mut` elsewhere.
    pub(super) fn assume_mutable(&mut self, name: Ident) {
        self.mutable.push(name);
    }

    /// For code that gets the variables anew, by a pattern.
    pub(super) fn forget_mutable(&mut self) {
        self.mutable.clear();
    }

    /// A mutable variable with the value of `name`: that one, where it can be.
    pub(super) fn make_mutable(&mut self, name: &Ident) -> Ident {
        if self.mutable.contains(name) {
            return name.clone();
        }
        let is_own = self
            .statements
            .iter()
            .any(|statement| matches!(statement, Statement::Let(own, _) if own == name));
        let name = if is_own {
            name.clone()
        } else {
            self.bind(name.to_string().trim_start_matches("r#"), Expr::pure(quote!(#name)))
        };
        self.mutable.push(name.clone());
        name
    }

    /// The value of `name`, for its last use: its expression, if that was the last statement.
    pub(super) fn consume(&mut self, name: &Ident) -> Expr {
        match self.statements.pop_if(|last| matches!(last, Statement::Let(own, _) if own == name)) {
            Some(Statement::Let(_, value)) => value,
            _ => Expr::pure(quote!(#name)),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.statements.is_empty()
    }

    /// The statements, then `tail`.
    pub(super) fn finish(self, tail: TokenStream) -> TokenStream {
        let code = |statement| match statement {
            Statement::Let(name, value) if self.mutable.contains(&name) => {
                quote!(let mut #name = #value;)
            }
            Statement::Let(name, value) => quote!(let #name = #value;),
            Statement::Other(statement) => statement,
        };
        self.statements.into_iter().map(code).chain([tail]).collect()
    }
}
