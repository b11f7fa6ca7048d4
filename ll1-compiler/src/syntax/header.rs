//! The first line of a block: `pub mod name<…>;` in a grammar, and `name;` in shared rules.

use super::attribute::{Attributes, is_for_the_macro};
use super::conditions::Conditions;
use super::cursor::{Cursor, Parsed, fail};
use super::{Indentation, Macro, Module, rust};
use crate::diagnostic::Diagnostic;
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};

/// `<…> where …`
#[derive(Clone, Debug, Default)]
pub struct Generics {
    pub(crate) parameters: Vec<Parameter>,
    /// Without the word `where`.
    pub(crate) predicates: Option<TokenStream>,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub(crate) kind: ParameterKind,
    /// Without the `'` of a lifetime.
    pub(crate) name: Ident,
    pub(crate) declaration: TokenStream,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParameterKind {
    Lifetime,
    Type,
    Constant,
}

pub(super) fn parse(
    cursor: &mut Cursor,
    kind: Macro,
    conditions: &mut Conditions<'_>,
) -> Parsed<Module> {
    let mut attributes = Attributes::parse(cursor)?;
    attributes.unfold(conditions, is_for_the_macro)?;
    let visibility = visibility(cursor);
    let mut module = match kind {
        Macro::Grammar => grammar(cursor, &mut attributes)?,
        Macro::Rules if cursor.has_ident(0) && cursor.has(1, ";") => {
            Module::new(cursor.name("the block's name")?)
        }
        Macro::Rules => {
            let error = cursor.mismatch("the block's name and `;`");
            return fail(error.help("shared rules start with a line such as `expressions;`"));
        }
    };
    cursor.expect(";")?;
    module.visibility = visibility;
    (module.doc_attributes, module.docs) = attributes.module_docs();
    (module.conditions, module.attributes) = (attributes.conditions(), attributes.foreign());
    attributes.finish(if kind == Macro::Rules { "shared rules" } else { "the header" })?;
    Ok(module)
}

fn grammar(cursor: &mut Cursor, attributes: &mut Attributes) -> Parsed<Module> {
    if !cursor.eat_word("mod") {
        return fail(
            cursor
                .mismatch("the module header")
                .help("a grammar starts with a line such as `pub mod parser;`"),
        );
    }
    let mut module = Module::new(cursor.name("the module's name")?);
    module.generics = generics(cursor)?;
    module.max_depth = attributes.one("max_depth", Cursor::number)?.unwrap_or(module.max_depth);
    module.ast = attributes.ast()?;
    if module.ast.arena.is_some() && !module.generics.has_lifetime("a") {
        let (kind, name) = (ParameterKind::Lifetime, quote::format_ident!("a"));
        module
            .generics
            .parameters
            .insert(0, Parameter { kind, name, declaration: quote::quote!('a) });
    }
    module.is_lr1 = attributes.flag("lr1")?;
    module.levels = attributes.levels()?;
    module.contextual = attributes.tokens("contextual")?;
    module.indentation = attributes.one("indentation", Indentation::read)?;
    module.tokens.extend(module.indentation.iter().flat_map(Indentation::tokens));
    module.runtime =
        attributes.one("runtime", |cursor| cursor.code("a crate's path", |_| false))?;
    Ok(module)
}

pub(super) fn visibility(cursor: &mut Cursor) -> TokenStream {
    let is_visibility = cursor.at_word("pub")
        && matches!(cursor.peek(1), Some(TokenTree::Ident(_) | TokenTree::Group(_)));
    let Some(word) = is_visibility.then(|| cursor.bump()).flatten() else {
        return TokenStream::new();
    };
    let scope = cursor.eat_group(Delimiter::Parenthesis);
    quote::quote!(#word #scope)
}

fn generics(cursor: &mut Cursor) -> Parsed<Generics> {
    let mut generics = Generics::default();
    if !cursor.eat("<") {
        return Ok(generics);
    }
    while !cursor.eat(">") {
        generics.parameters.push(parameter(cursor)?);
        if !cursor.eat(",") && !cursor.at(">") {
            return cursor.expected("`,` or `>`");
        }
    }
    if cursor.eat_word("where") && !cursor.at(";") {
        generics.predicates = Some(cursor.code("a bound", |_| false)?);
    }
    Ok(generics)
}

fn parameter(cursor: &mut Cursor) -> Parsed<Parameter> {
    const WHAT: &str = "a lifetime, a type parameter or `const`";
    let start = cursor.position();
    Attributes::parse(cursor)?;
    let kind = match () {
        () if cursor.at("'") => ParameterKind::Lifetime,
        () if cursor.at_word("const") => ParameterKind::Constant,
        () => ParameterKind::Type,
    };
    let Some(TokenTree::Ident(name)) =
        cursor.peek(usize::from(kind != ParameterKind::Type)).cloned()
    else {
        return cursor.expected(WHAT);
    };
    let mut declaration: TokenStream =
        cursor.all()[start..cursor.position()].iter().cloned().collect();
    declaration.extend(cursor.rust::<syn::GenericParam>(WHAT)?);
    if cursor.at("=") {
        let error = Diagnostic::error(cursor.span(), "a grammar's parameter has no default");
        return fail(error.note("it becomes a parameter of functions, and Rust gives those none"));
    }
    Ok(Parameter { kind, name, declaration })
}

impl Parameter {
    /// As it is passed.
    pub(crate) fn argument(&self) -> TokenStream {
        if self.kind != ParameterKind::Lifetime {
            return TokenTree::from(self.name.clone()).into();
        }
        let tokens = self.declaration.clone().into_iter();
        tokens.skip_while(|it| !rust::is_punct(Some(it), '\'')).take(2).collect()
    }
}

impl Generics {
    pub(crate) fn has_lifetime(&self, name: &str) -> bool {
        self.parameters.iter().any(|it| it.kind == ParameterKind::Lifetime && it.name == name)
    }

    /// Whether a type names any parameter but `'i`.
    pub(crate) fn occur_in(&self, written: &TokenStream) -> bool {
        let is_named = |tokens: &[TokenTree], at: usize| {
            let is_lifetime = rust::is_punct(tokens.get(at.wrapping_sub(1)), '\'');
            let TokenTree::Ident(word) = &tokens[at] else { return false };
            let mut names = self.parameters.iter().filter(|it| it.name == *word);
            names.any(|it| (it.kind == ParameterKind::Lifetime) == is_lifetime)
                && !(is_lifetime && word == "i")
        };
        !self.parameters.is_empty()
            && rust::levels(written.clone()).any(|it| (0..it.len()).any(|at| is_named(&it, at)))
    }
}
