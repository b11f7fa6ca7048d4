//! Prints a tree as `(head part …)`. Each method writes a node's head, and leaves its parts to the walk.

use crate::grammar::typed::{self as ast, Expr, Item, Pattern, Statement, Ty, Visit};

pub fn show(item: &Item<'_>) -> String {
    let mut outline = Outline(String::new());
    outline.visit_item(item);
    outline.0.trim_start().into()
}

struct Outline(String);

impl Outline {
    fn word(&mut self, word: &str) {
        self.0.extend([" ", word]);
    }

    fn list(&mut self, head: &[&str], parts: impl FnOnce(&mut Self)) {
        self.word(&format!("({}", head.concat()));
        parts(self);
        self.0.push(')');
    }
}

impl<'a> Visit<'a> for Outline {
    fn visit_item(&mut self, node: &'a Item<'a>) {
        let (keyword, name, generics) = match node {
            Item::Struct { name, generics, .. } => ("struct ", name, generics),
            Item::Function { name, generics, .. } => ("fn ", name, generics),
            Item::Statement(statement) => return self.visit_statement(statement),
        };
        self.list(&[keyword, name], |it| {
            generics.iter().flatten().for_each(|name| it.word(name));
            ast::walk_item(it, node);
        });
    }

    fn visit_statement(&mut self, node: &'a Statement<'a>) {
        let head = match node {
            Statement::Let { .. } => "let",
            Statement::Return(_) => "return",
            Statement::Conditional(_) | Statement::Expr(_) => {
                return ast::walk_statement(self, node);
            }
        };
        self.list(&[head], |it| ast::walk_statement(it, node));
    }

    fn visit_conditional(&mut self, node: &'a ast::Conditional<'a>) {
        self.list(&["if"], |it| ast::walk_conditional(it, node));
    }

    fn visit_block(&mut self, node: &'a ast::Block<'a>) {
        self.list(&["block"], |it| ast::walk_block(it, node));
    }

    fn visit_parameter(&mut self, node: &'a ast::Parameter<'a>) {
        self.list(&["parameter"], |it| ast::walk_parameter(it, node));
    }

    fn visit_field_ty(&mut self, node: &'a ast::FieldTy<'a>) {
        self.list(&[node.name, ":"], |it| it.visit_ty(&node.content));
    }

    fn visit_field_expr(&mut self, node: &'a ast::FieldExpr<'a>) {
        self.list(&[node.name, ":"], |it| it.visit_expr(&node.content));
    }

    fn visit_pattern(&mut self, node: &'a Pattern<'a>) {
        match node {
            Pattern::Name(name) => self.word(name),
            Pattern::Tuple(_) => self.list(&["tuple"], |it| ast::walk_pattern(it, node)),
        }
    }

    fn visit_ty(&mut self, node: &'a Ty<'a>) {
        let head = match node {
            Ty::Named { name, arguments: None } => return self.word(name),
            Ty::Named { name, .. } => name,
            Ty::Tuple(_) => "tuple",
            Ty::Function { .. } => "function",
            Ty::Array(_) => "array",
        };
        self.list(&[head], |it| ast::walk_ty(it, node));
    }

    fn visit_expr(&mut self, node: &'a Expr<'a>) {
        match node {
            Expr::Name(text) | Expr::Number(text) | Expr::String(text) => self.word(text),
            Expr::GenericCall { callee, types, arguments } => self.list(&["call"], |it| {
                it.list(&["instance"], |it| {
                    it.visit_expr(callee);
                    for ty in types {
                        it.visit_ty(ty);
                    }
                });
                for argument in arguments {
                    it.visit_expr(argument);
                }
            }),
            _ => self.list(&head(node), |it| ast::walk_expr(it, node)),
        }
    }
}

fn head<'i>(expr: &Expr<'i>) -> [&'i str; 2] {
    match expr {
        Expr::Binary { op, .. } | Expr::Unary { op, .. } => ["", op],
        Expr::Member { name, .. } => [".", name],
        Expr::New { name, .. } => ["new ", name],
        Expr::Lambda { .. } => ["", "lambda"],
        Expr::Cast { .. } => ["", "cast"],
        Expr::Tuple(_) => ["", "tuple"],
        _ => ["", "call"],
    }
}
