//! The items of a grammar. A faulty one is skipped up to its `;`, so that one build shows all.

use super::alternative::alternatives;
use super::attribute::Attributes;
use super::cursor::{Cursor, Parsed, fail};
use super::foreign::is_foreign;
use super::{
    Definition, Fragment, Lexer, Module, Name, Rule, Subject, Switch, TokenItem, USE_IMPORT,
    identifier,
};
use crate::diagnostic::Diagnostic;
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

/// Reads the inside of `grammar! { … }`. Without a header there is no module.
pub fn parse(input: TokenStream, diagnostics: &mut Vec<Diagnostic>) -> Option<Module> {
    let mut cursor = Cursor::new(input.clone(), Span::call_site());
    let module = header(&mut cursor).map_err(|error| diagnostics.push(*error)).ok().map(|module| {
        let mut reader = Reader { module, diagnostics };
        reader.items(&mut cursor, Reader::item);
        reader.module
    });
    if let Some(first) = diagnostics.first_mut().filter(|_| is_foreign(input)) {
        first.notes.push(USE_IMPORT.into());
    }
    module
}

fn visibility(cursor: &mut Cursor) -> TokenStream {
    let is_visibility = cursor.at_word("pub")
        && matches!(cursor.peek(1), Some(TokenTree::Ident(_) | TokenTree::Group(_)));
    let Some(word) = is_visibility.then(|| cursor.bump()).flatten() else {
        return TokenStream::new();
    };
    [word]
        .into_iter()
        .chain(cursor.eat_group(Delimiter::Parenthesis).map(TokenTree::from))
        .collect()
}

fn header(cursor: &mut Cursor) -> Parsed<Module> {
    let mut attributes = Attributes::parse(cursor)?;
    let visibility = visibility(cursor);
    if !cursor.eat_word("mod") {
        return fail(
            cursor
                .mismatch("the module header")
                .help("a grammar starts with a line such as `pub mod parser;`"),
        );
    }
    let mut module = Module { visibility, ..Module::new(cursor.name("the module's name")?) };
    cursor.expect(";")?;
    module.max_depth = attributes.one("max_depth", Cursor::number)?.unwrap_or(module.max_depth);
    module.is_lr1 = attributes.flag("lr1")?;
    module.contextual = attributes.tokens("contextual")?;
    module.runtime =
        attributes.one("runtime", |cursor| cursor.expression("a crate's path", |_| false))?;
    (module.doc_attributes, module.docs) = attributes.module_docs();
    (module.conditions, module.attributes) = (attributes.conditions(), attributes.foreign());
    attributes.finish("the header")?;
    Ok(module)
}

struct Reader<'d> {
    module: Module,
    diagnostics: &'d mut Vec<Diagnostic>,
}

impl Reader<'_> {
    fn items(
        &mut self,
        cursor: &mut Cursor,
        item: impl Fn(&mut Self, &mut Cursor, Attributes) -> Parsed<()>,
    ) {
        while !cursor.is_done() {
            if let Err(error) =
                Attributes::parse(cursor).and_then(|attributes| item(self, cursor, attributes))
            {
                self.diagnostics.push(*error);
                cursor.skip_past_semicolon();
            }
        }
    }

    fn item(&mut self, cursor: &mut Cursor, mut attributes: Attributes) -> Parsed<()> {
        if at_token_definition(cursor) {
            return self.token(cursor, attributes, 0);
        }
        // These words also name rules, but no rule has a second word after its name.
        let read = match ["state", "mode", "lexer", "fragment"]
            .iter()
            .position(|word| cursor.at_word(word) && cursor.has_ident(1))
        {
            Some(index) => [Self::state, Self::mode, Self::lexer, Self::fragment][index],
            None => return self.rule(cursor, attributes),
        };
        attributes.docs();
        attributes.finish("this item")?;
        cursor.bump();
        read(self, cursor)
    }

    fn state(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let name = cursor.name("the state's name")?;
        if self.module.state.is_some() {
            return fail(
                Diagnostic::error(name.place, "a grammar has one `state`")
                    .help("put both in a struct"),
            );
        }
        cursor.expect(":")?;
        self.module.state = Some((
            identifier(&name.text, name.place.spans().0),
            cursor.rust_type("a type", |_| false)?,
        ));
        cursor.expect(";")
    }

    fn fragment(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let name = cursor.name("the fragment's name")?;
        cursor.expect("=")?;
        let (place, regex) = (cursor.span().into(), cursor.literal("a pattern in a string")?);
        self.module.fragments.push(Fragment { name, regex, place });
        cursor.expect(";")
    }

    fn mode(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let name = cursor.name("the mode's name")?;
        let Some(block) = cursor.eat_group(Delimiter::Brace) else { return cursor.expected("`{`") };
        let modes = &mut self.module.modes;
        let mode = modes.iter().position(|mode| mode.text == name.text).unwrap_or_else(|| {
            modes.push(name);
            modes.len() - 1
        });
        self.items(&mut Cursor::inside(&block), |reader, cursor, attributes| {
            reader.token(cursor, attributes, mode)
        });
        cursor.eat(";");
        Ok(())
    }

    fn token(&mut self, cursor: &mut Cursor, attributes: Attributes, mode: usize) -> Parsed<()> {
        let first = cursor.span();
        let (subject, definition) = if !at_token_definition(cursor) {
            let subject = if cursor.has_ident(0) {
                Subject::Named(cursor.name("a token")?)
            } else {
                Subject::Literal(cursor.literal("`token`, `skip`, a literal or a token's name")?)
            };
            (subject, Definition::Listed)
        } else if cursor.eat_word("skip") {
            let name = cursor.has_ident(0).then(|| cursor.name("the skip's name")).transpose()?;
            name.iter().try_for_each(|_| cursor.expect("="))?;
            (Subject::Skip(name), pattern(cursor)?)
        } else {
            cursor.bump();
            let name = cursor.name("the token's name")?;
            cursor.expect("=")?;
            (Subject::Named(name), pattern(cursor)?)
        };
        let switch = if cursor.eat_word("push") {
            Some(Switch::Push(cursor.name("a mode's name")?))
        } else {
            cursor.eat_word("pop").then_some(Switch::Pop)
        };
        let item = TokenItem {
            subject,
            definition,
            mode,
            switch,
            label: None,
            docs: String::new(),
            place: cursor.since(first),
        };
        self.finish_token(cursor, attributes, item)
    }

    fn finish_token(
        &mut self,
        cursor: &mut Cursor,
        mut attributes: Attributes,
        mut item: TokenItem,
    ) -> Parsed<()> {
        item.docs = attributes.docs().1;
        if matches!(item.subject, Subject::Named(_))
            && !matches!(item.definition, Definition::Listed)
        {
            item.label = attributes.label()?;
            attributes.finish("a token")?;
        } else {
            attributes.finish("this item")?;
        }
        self.module.tokens.push(item);
        cursor.expect(";")
    }

    fn lexer(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let first = cursor.previous_span();
        if self.module.lexer.is_some() {
            return fail(Diagnostic::error(first, "a grammar has one `lexer`"));
        }
        let token_type =
            cursor.rust_type("the type of the lexer's tokens", |cursor| cursor.at("="))?;
        cursor.expect("=")?;
        let function = cursor.expression("the lexer function", at_lexer_block)?;
        self.module.lexer = Some(Lexer { token_type, function, place: cursor.since(first) });
        let Some(block) = cursor.eat_group(Delimiter::Brace) else { return cursor.expected("`{`") };
        self.items(&mut Cursor::inside(&block), Self::variant);
        cursor.eat(";");
        Ok(())
    }

    fn variant(&mut self, cursor: &mut Cursor, attributes: Attributes) -> Parsed<()> {
        let first = cursor.span();
        let (subject, payload) = if cursor.eat_word("token") {
            let name = cursor.name("the token's name")?;
            (
                Subject::Named(name),
                cursor
                    .eat(":")
                    .then(|| cursor.rust_type("a type", |cursor| cursor.at("=")))
                    .transpose()?,
            )
        } else {
            (Subject::Literal(cursor.literal("`token` or a literal")?), None)
        };
        cursor.expect("=")?;
        let definition = Definition::Variant {
            pattern: cursor.expression("a Rust pattern", |_| false)?,
            payload,
        };
        let item = TokenItem {
            subject,
            definition,
            mode: 0,
            switch: None,
            label: None,
            docs: String::new(),
            place: cursor.since(first),
        };
        self.finish_token(cursor, attributes, item)
    }

    fn rule(&mut self, cursor: &mut Cursor, attributes: Attributes) -> Parsed<()> {
        let is_entry = !visibility(cursor).is_empty();
        let mut rule =
            Rule { is_entry, ..Rule::new(cursor.name("a rule, `token`, `skip` or `state`")?) };
        rule.parameters = parameters(cursor)?;
        let at_arrow = |cursor: &Cursor| {
            cursor.at("=") || cursor.at("::=") || cursor.at("->") && !cursor.follows_signature()
        };
        if !cursor.at("::=") && cursor.eat(":") {
            let error =
                Diagnostic::error(cursor.previous_span(), "expected a type and `=` after this `:`");
            rule.value_type =
                cursor.rust_type("a type", at_arrow).ok().filter(|_| at_arrow(cursor));
            if rule.value_type.is_none() {
                return fail(error.help("a rule is `name = …;` or `name: Type = …;`"));
            }
        }
        // A faulty entry rule still gets its stub, which spares its callers an error.
        let result = body(cursor, attributes, &mut rule);
        self.module.rules.push(rule);
        result
    }
}

/// A block that is part of the function, as a closure's body is, has more of an expression after it.
fn at_lexer_block(cursor: &Cursor) -> bool {
    let ends_item = match cursor.peek(1) {
        Some(TokenTree::Ident(word)) => word != "else" && word != "as",
        Some(_) => cursor.has(1, ";") || cursor.has(1, "#"),
        None => true,
    };
    matches!(cursor.peek(0), Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace)
        && ends_item
}

fn at_token_definition(cursor: &Cursor) -> bool {
    (cursor.at_word("token") || cursor.at_word("skip")) && cursor.has_ident(1)
        || cursor.at_word("skip") && matches!(cursor.peek(1), Some(TokenTree::Literal(_)))
}

fn pattern(cursor: &mut Cursor) -> Parsed<Definition> {
    let place = cursor.span().into();
    let regex = cursor.literal("a pattern in a string")?;
    let mut with = None;
    if cursor.eat_word("with") {
        let at_switch = |cursor: &Cursor| {
            cursor.at_word("push") && cursor.has_ident(1) && cursor.has(2, ";")
                || cursor.at_word("pop") && cursor.has(1, ";") && cursor.follows_operand()
        };
        with = Some(cursor.expression("a function", at_switch)?);
    }
    Ok(Definition::Pattern { regex, place, with })
}

fn parameters(cursor: &mut Cursor) -> Parsed<Vec<Name>> {
    let mut parameters = Vec::new();
    if cursor.eat("<") {
        while parameters.is_empty() || cursor.eat(",") && !cursor.at(">") {
            parameters.push(cursor.name("a parameter's name")?);
        }
        cursor.expect(">")?;
    }
    Ok(parameters)
}

fn body(cursor: &mut Cursor, mut attributes: Attributes, rule: &mut Rule) -> Parsed<()> {
    (rule.attributes, rule.docs) = attributes.docs();
    rule.label = attributes.label()?;
    rule.greedy = attributes.tokens("greedy")?;
    rule.synch = attributes.tokens("synch")?;
    rule.is_inline = attributes.flag("inline")?;
    attributes.finish("a rule")?;
    if !["=", "::=", "->"].iter().any(|arrow| cursor.eat(arrow)) {
        return cursor.expected("`=`");
    }
    rule.alternatives = alternatives(cursor)?;
    if cursor.is_done() {
        return fail(Diagnostic::error(
            cursor.previous_span(),
            format!("expected `;` at the end of the rule `{}`", rule.name.text),
        ));
    }
    cursor.expect(";")
}
