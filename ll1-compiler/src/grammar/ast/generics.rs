//! A declared type has `'i`, and each of the header's generics, only if a field needs it.

use super::{AstType, Shape};
use crate::collections::{IndexMap, IndexSet};
use crate::grammar::Grammar;
use crate::syntax::{Module, ParameterKind, rust};
use proc_macro2::TokenStream;
use quote::quote;

#[derive(Clone, Default)]
pub(crate) struct AstGenerics {
    /// The arena's `'a`, which comes first, and the input's `'i`.
    pub has_arena: bool,
    pub has_input: bool,
    /// The header's, each as it is declared without bounds, and as it is passed.
    pub declared: Vec<TokenStream>,
    pub passed: Vec<TokenStream>,
    /// Those of the header's bounds that name no other.
    pub predicates: Vec<TokenStream>,
}

type Names = IndexSet<String>;

/// The header's generics.
struct Header {
    /// Each by its name, declared and passed.
    parameters: IndexMap<String, (TokenStream, TokenStream)>,
    predicates: Vec<TokenStream>,
    has_arena: bool,
}

pub(super) fn assign(module: &Module, grammar: &mut Grammar) {
    let header = Header::new(module);
    let mut needs = grammar.ast.map(|declared| header.own_needs(declared));
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (id, declared) in grammar.ast.entries() {
            for shape in shapes(declared) {
                let Shape::Node(other) = shape else { continue };
                for name in needs[*other].clone() {
                    has_grown |= needs[id].insert(name);
                }
            }
        }
    }
    for (declared, needs) in grammar.ast.iter_mut().zip(needs.iter()) {
        declared.generics = header.select(needs);
        let arguments = declared.generics.arguments(&quote!('a), &quote!('i));
        let tokens = &mut grammar.types[declared.written].tokens;
        *tokens = quote!(#tokens #arguments);
    }
}

fn shapes(declared: &AstType) -> impl Iterator<Item = &Shape> {
    declared.forms.iter().flat_map(|form| &form.fields).flat_map(|field| field.shape.parts())
}

impl Header {
    fn new(module: &Module) -> Self {
        let mut parameters = IndexMap::from_iter([("'i".into(), (quote!('i), quote!('i)))]);
        let mut predicates = Vec::new();
        for parameter in &module.generics.parameters {
            let passed = parameter.argument();
            let declared = if parameter.kind == ParameterKind::Constant {
                parameter.declaration.clone()
            } else {
                let bounds = rust::bounds(&parameter.declaration).into_iter();
                predicates.extend(bounds.map(|bound| quote!(#passed: #bound)));
                passed.clone()
            };
            parameters.insert(passed.to_string(), (declared, passed));
        }
        predicates.extend(module.generics.predicates.iter().flat_map(rust::predicates));
        Self { parameters, predicates, has_arena: module.ast.arena.is_some() }
    }

    fn named_in(&self, code: &TokenStream) -> Names {
        rust::free_names(code).into_iter().filter(|it| self.parameters.contains_key(it)).collect()
    }

    fn own_needs(&self, declared: &AstType) -> Names {
        let mut needs = Names::default();
        for shape in shapes(declared) {
            match shape {
                Shape::Text => needs.extend(["'i".to_owned()]),
                Shape::Foreign(foreign) => {
                    // `B::Node` has the arguments of the trait that bounds `B`.
                    let text = foreign.tokens.to_string().replace(' ', "");
                    let named = self.named_in(&foreign.tokens);
                    let owners: Vec<_> =
                        named.iter().filter(|it| text.contains(&format!("{it}::"))).collect();
                    for bound in self.predicates.iter().map(|it| self.named_in(it)) {
                        if bound.first().is_some_and(|subject| owners.contains(&subject)) {
                            needs.extend(bound);
                        }
                    }
                    needs.extend(named);
                }
                _ => needs.extend(shape.is_in_arena().then(|| "'a".to_owned())),
            }
        }
        needs
    }

    fn select(&self, needs: &Names) -> AstGenerics {
        let chosen = self.parameters.iter().skip(1).filter(|(name, _)| needs.contains(*name));
        let chosen = chosen.filter(|(name, _)| !self.has_arena || *name != "'a");
        let has_arena = self.has_arena && needs.contains("'a");
        let (declared, passed) = chosen.map(|(_, it)| it.clone()).unzip();
        let holds = |predicate: &&TokenStream| {
            let named = self.named_in(predicate);
            !named.is_empty() && named.is_subset(needs)
        };
        let predicates = self.predicates.iter().filter(holds).cloned().collect();
        AstGenerics { has_arena, has_input: needs.contains("'i"), declared, passed, predicates }
    }
}

impl AstGenerics {
    /// `<…>` after the type's name, with `arena` for `'a` and `input` for `'i`.
    pub fn arguments(&self, arena: &TokenStream, input: &TokenStream) -> Option<TokenStream> {
        let own = [self.has_arena.then_some(arena), self.has_input.then_some(input)];
        let all: Vec<_> = own.into_iter().flatten().chain(&self.passed).collect();
        (!all.is_empty()).then(|| quote!(<#(#all),*>))
    }
}
