//! The types that rules declare with `struct` and `enum`, and how alternatives build their values.

mod arena_lists;
mod fields;
mod forms;
mod generics;
mod recursion;
mod shapes;

use super::lower::{Instance, Lowering};
use super::{Symbol, Type};
use crate::collections::{AstId, ProductionId, RuleId, TypeId};
use crate::diagnostic::{Diagnostic, Place};
use crate::syntax::{Alternative, Declaration, Name, ParameterKind, identifier, rust};
pub(crate) use generics::AstGenerics;
use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
pub(crate) use shapes::{Foreign, Shape};

#[derive(Clone)]
pub(crate) struct AstType {
    pub name: Name,
    pub is_enum: bool,
    /// Those of each rule that declares it.
    pub docs: Vec<TokenStream>,
    /// The variants. A struct has one at most.
    pub forms: Vec<Form>,
    pub generics: AstGenerics,
    /// A text can nest its values without end.
    pub is_recursive: bool,
    /// It, as a rule's type.
    written: TypeId,
}

#[derive(Clone)]
pub(crate) struct Form {
    /// A struct's has none.
    pub name: Option<Name>,
    pub docs: Vec<TokenStream>,
    /// Without the span.
    pub fields: Vec<Field>,
    pub has_names: bool,
    place: Place,
}

impl Form {
    /// That of a struct without fields.
    pub fn empty(place: Place) -> Self {
        Self { name: None, docs: Vec::new(), fields: Vec::new(), has_names: true, place }
    }
}

#[derive(Clone)]
pub(crate) struct Field {
    /// In a tuple, it is empty.
    pub name: Name,
    pub shape: Shape,
}

/// How a production builds a node.
#[derive(Clone)]
pub(crate) struct Construction {
    pub of: AstId,
    pub form: usize,
    /// For each field, its position in the production, and whether it has its span.
    pub sources: Vec<(usize, bool)>,
    pub has_span: bool,
    /// The node counts towards the limit of depth.
    pub is_counted: bool,
}

/// An alternative of a rule that declares a type.
struct Source<'m> {
    of: AstId,
    production: ProductionId,
    alternative: &'m Alternative,
}

impl<'m> Lowering<'m> {
    /// The type of the rule or instance called `rule`. Its generics are filled in at the end.
    pub(super) fn declared_type(&mut self, declaration: &Declaration, rule: &str) -> Type {
        let name = declaration.name_in(rule);
        let ident = identifier(&name.text, Span::call_site().located_at(name.place.spans().0));
        let value = self.written_type(&ident.into_token_stream(), Vec::new());
        let Type::Written(written) = value else { return value };
        if let Some(&id) = self.declared.get(&name.text) {
            let first = &self.grammar.ast[id];
            if first.is_enum != declaration.is_enum {
                let error = format!("`{}` is both a struct and an enum", name.text);
                let error = Diagnostic::error(declaration.keyword, error)
                    .also(first.name.place, "the other declaration");
                self.diagnostics
                    .push(error.help("give one of them another name, as in `struct Name`"));
            }
            return value;
        }
        if let Some(error) = self.name_clash(&name) {
            self.diagnostics.push(error);
            return Type::Unknown;
        }
        if declaration.name.is_none() {
            self.warn_if_hiding(&name);
        }
        let id = self.grammar.ast.push(AstType {
            name: name.clone(),
            is_enum: declaration.is_enum,
            docs: Vec::new(),
            forms: Vec::new(),
            generics: AstGenerics::default(),
            is_recursive: false,
            written,
        });
        self.declared.insert(name.text, id);
        value
    }

    fn name_clash(&self, Name { text, place }: &Name) -> Option<Diagnostic> {
        let mut generics = self.module.generics.parameters.iter();
        let other = if generics.any(|it| it.kind != ParameterKind::Lifetime && it.name == text) {
            "a parameter of the header"
        } else if self.module.ast.has_visitors && matches!(&**text, "Visit" | "VisitMut") {
            "a trait of `#[ast(visit)]`"
        } else {
            return None;
        };
        let error = Diagnostic::error(*place, format!("the type `{text}` has the name of {other}"));
        Some(error.help("give it another after `struct` or `enum`"))
    }

    /// A rule called `string` is seldom meant to take that name from the user's Rust.
    fn warn_if_hiding(&mut self, Name { text, place }: &Name) {
        let is_named = |code: TokenStream| rust::free_names(&code).contains(text);
        if ["Box", "Option", "Result", "String", "Vec"].contains(&&**text)
            && self.module.user_code().into_iter().any(is_named)
        {
            let message =
                format!("`{text}` in this grammar's Rust is the type that this rule declares");
            let help = format!(
                "give it another name after `struct` or `enum`, or write `{text}` there if that is meant"
            );
            self.diagnostics.push(Diagnostic::warning(*place, message).help(help));
        }
    }

    /// Gives the declared types their contents, once every rule has its type.
    pub(super) fn complete_types(&mut self, instances: &[Instance<'m>]) {
        let mut instances: Vec<_> = instances.iter().collect();
        instances.sort_by_key(|it| self.grammar.rules[it.rule].item());
        for Instance { rule, item, .. } in instances {
            let Some(declaration) = &item.declaration else { continue };
            let name = declaration.name_in(&self.grammar.rules[*rule].name);
            let Some(&of) = self.declared.get(&name.text) else { continue };
            if self.grammar.ast[of].is_enum != declaration.is_enum {
                continue;
            }
            add_docs(&mut self.grammar.ast[of].docs, &item.attributes);
            for (production, alternative) in self.productions_with(*rule, &item.alternatives) {
                if alternative.action.is_none() {
                    self.add_form(&Source { of, production, alternative });
                }
            }
        }
        if !self.grammar.ast.is_empty() {
            recursion::add_boxes(&mut self.grammar.ast);
            if self.module.ast.arena.is_some() {
                let forms = self.grammar.ast.iter_mut().flat_map(|it| &mut it.forms);
                forms
                    .flat_map(|form| &mut form.fields)
                    .for_each(|field| field.shape.move_to_arena());
            }
            recursion::mark_counted(&mut self.grammar);
            generics::assign(self.module, &mut self.grammar);
        }
    }

    fn productions_with(
        &self,
        rule: RuleId,
        alternatives: &'m [Alternative],
    ) -> Vec<(ProductionId, &'m Alternative)> {
        let rule = &self.grammar.rules[rule];
        let mut plain = rule.productions.iter().copied();
        let pair = |it: &'m Alternative| {
            Some((if it.is_error { rule.fallback } else { plain.next() }?, it))
        };
        alternatives.iter().filter_map(pair).collect()
    }

    fn is_literal(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Token(token) if self.grammar.tokens[token].literal().is_some())
    }
}

/// Each instance of a rule brings the same.
fn add_docs(all: &mut Vec<TokenStream>, docs: &TokenStream) {
    if !docs.is_empty() && all.iter().all(|it| it.to_string() != docs.to_string()) {
        all.push(docs.clone());
    }
}
