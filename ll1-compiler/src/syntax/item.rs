//! The items of a grammar.

use super::attribute::Attributes;
use super::cursor::{Cursor, Parsed, fail};
use super::reader::{Reader, Scope};
use super::{
    Definition, Fragment, Lexer, Macro, Path, Subject, Switch, TokenItem, Used, header, identifier,
};
use crate::diagnostic::Diagnostic;
use proc_macro2::{Delimiter, Span, TokenTree};
use syn::Type;

impl Reader<'_> {
    pub(super) fn item(&mut self, cursor: &mut Cursor, mut attributes: Attributes) -> Parsed<()> {
        if at_token_definition(cursor) {
            return self.token(cursor, attributes, 0);
        }
        // These words also name rules, but no rule has a second word after its name.
        let at = |word: &str| cursor.at_word(word) && cursor.has_ident(1);
        let read = match () {
            () if at("state") => Self::state,
            () if at("mode") => Self::mode,
            () if cursor.at_word("lexer") && starts_type(cursor, 1) => Self::lexer,
            () if at("fragment") => return self.fragment(cursor, attributes),
            () if at("use")
                || cursor.at_word("use") && cursor.has(1, "::") && cursor.has_ident(3) =>
            {
                Self::take_in
            }
            () => return self.rule(cursor, attributes),
        };
        attributes.docs();
        attributes.finish("this item")?;
        cursor.bump();
        read(self, cursor)
    }

    fn take_in(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let path = path(cursor)?;
        if !self.is_on {
            return cursor.expect(";");
        }
        let (source, position) = (self.scope.source, self.scope.uses);
        self.scope.uses += 1;
        let Some(block) = source.blocks.get(position) else {
            let error =
                Diagnostic::error(path.place, format!("cannot find the rules `{}`", path.name));
            self.unknown.get_or_insert(path);
            return fail(error);
        };
        // One that two others use counts once.
        if self.taken.insert(block.tokens.to_string()) {
            let scope = Scope::new(block, Macro::Rules, Some(self.module.blocks.len()));
            let outer = std::mem::replace(&mut self.scope, scope);
            self.module.blocks.push(Used { path, user: outer.block });
            let mut inside = Cursor::new(block.tokens.clone(), Span::call_site());
            match header::parse(&mut inside, Macro::Rules, &mut self.scope.conditions) {
                Ok(_) => self.items(&mut inside, Self::item),
                Err(error) => self.report(*error),
            }
            self.scope = outer;
        }
        cursor.expect(";")
    }

    fn state(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let name = cursor.name("the state's name")?;
        if self.scope.kind == Macro::Rules {
            let error = Diagnostic::error(name.place, "shared rules have no `state` of their own");
            return fail(
                error.help("declare it in the grammar that uses them; their actions see it"),
            );
        }
        if self.is_on && self.module.state.is_some() {
            return fail(
                Diagnostic::error(name.place, "a grammar has one `state`")
                    .help("put both in a struct"),
            );
        }
        cursor.expect(":")?;
        let written = cursor.rust::<Type>("a type")?;
        if self.is_on {
            self.module.state = Some((identifier(&name.text, name.place.spans().0), written));
        }
        cursor.expect(";")
    }

    fn fragment(&mut self, cursor: &mut Cursor, mut attributes: Attributes) -> Parsed<()> {
        let docs = attributes.docs().1;
        attributes.finish("this item")?;
        cursor.bump();
        let name = cursor.name("the fragment's name")?;
        cursor.expect("=")?;
        let (place, regex) = (cursor.span().into(), self.regex(cursor)?);
        if self.defines(&name) {
            self.module.fragments.push(Fragment { name, regex, docs, place });
        }
        cursor.expect(";")
    }

    fn regex(&mut self, cursor: &mut Cursor) -> Parsed<super::Literal> {
        let token = cursor.peek(0).cloned();
        let regex = cursor.literal("a pattern in a string")?;
        if let Some(TokenTree::Literal(typed)) = token.filter(|_| regex.text.contains("(?&")) {
            self.module.fragment_users.push(typed);
        }
        Ok(regex)
    }

    fn pattern(&mut self, cursor: &mut Cursor) -> Parsed<Definition> {
        let (place, regex) = (cursor.span().into(), self.regex(cursor)?);
        let mut with = None;
        if cursor.eat_word("with") {
            let at_switch = |cursor: &Cursor| {
                cursor.at_word("push") && cursor.has_ident(1) && cursor.has(2, ";")
                    || cursor.at_word("pop") && cursor.has(1, ";") && cursor.follows_operand()
            };
            with = Some(cursor.code("a function", at_switch)?);
        }
        Ok(Definition::Pattern { regex, place, with })
    }

    fn mode(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let name = cursor.name("the mode's name")?;
        let Some(block) = cursor.eat_group(Delimiter::Brace) else { return cursor.expected("`{`") };
        let modes = &mut self.module.modes;
        let mode = modes.iter().position(|mode| mode.text == name.text).unwrap_or_else(|| {
            modes.extend(self.is_on.then_some(name));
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
            (Subject::Skip(name), self.pattern(cursor)?)
        } else {
            cursor.bump();
            let name = cursor.name("the token's name")?;
            cursor.expect("=")?;
            (Subject::Named(name), self.pattern(cursor)?)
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
        let counts = match (&item.subject, &item.definition) {
            (_, Definition::Listed) | (Subject::Literal(_), _) => self.is_on,
            (Subject::Named(name) | Subject::Skip(Some(name)), _) => self.defines(name),
            (Subject::Skip(None), _) => self.is_on && !self.skips_already(&item),
        };
        self.module.tokens.extend(counts.then_some(item));
        cursor.expect(";")
    }

    /// Blocks that are meant to stand alone too may each skip the same text.
    fn skips_already(&self, item: &TokenItem) -> bool {
        let plain = |item: &TokenItem| match (&item.subject, &item.definition) {
            (Subject::Skip(None), Definition::Pattern { regex, with: None, .. }) => {
                Some((regex.clone(), item.mode))
            }
            _ => None,
        };
        !self.module.blocks.is_empty()
            && plain(item)
                .is_some_and(|own| self.module.tokens.iter().filter_map(plain).any(|it| it == own))
    }

    fn lexer(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let first = cursor.previous_span();
        if self.is_on && self.module.lexer.is_some() {
            return fail(Diagnostic::error(first, "a grammar has one `lexer`"));
        }
        let token_type = cursor.rust::<Type>("the type of the lexer's tokens")?;
        let mut function = None;
        if !cursor.has_braces(0) {
            if !cursor.eat("=") {
                return cursor.expected("`=` or `{`");
            }
            function = Some(cursor.code("the lexer function", at_lexer_block)?);
        }
        if self.is_on {
            self.module.lexer = Some(Lexer { token_type, function, place: cursor.since(first) });
        }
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
                cursor.eat(":").then(|| cursor.rust::<Type>("a type")).transpose()?,
            )
        } else if cursor.eat_word("skip") {
            let is_named = cursor.has_ident(0) && cursor.has(1, "=");
            (Subject::Skip(is_named.then(|| cursor.name("the skip's name")).transpose()?), None)
        } else {
            (Subject::Literal(cursor.literal("`token`, `skip` or a literal")?), None)
        };
        if !matches!(subject, Subject::Skip(None)) {
            cursor.expect("=")?;
        }
        let definition =
            Definition::Variant { pattern: cursor.code("a Rust pattern", |_| false)?, payload };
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
}

/// Whether a type starts there, and not what follows a rule's name, such as `<X>` or `::=`.
fn starts_type(cursor: &Cursor, at: usize) -> bool {
    let has = |ahead: usize, text: &str| cursor.has(at + ahead, text);
    let has_separator = |ahead: usize| has(ahead, "::") && cursor.has_ident(at + ahead + 2);
    let has_parameters =
        || cursor.has_ident(at + 1) && (has(2, ",") || has(2, ">") && !has_separator(3));
    match cursor.peek(at) {
        Some(TokenTree::Ident(_)) => true,
        Some(TokenTree::Group(group)) => group.delimiter() != Delimiter::Brace,
        _ => has(0, "&") || has(0, "*") || has_separator(0) || has(0, "<") && !has_parameters(),
    }
}

fn path(cursor: &mut Cursor) -> Parsed<Path> {
    let (first, start) = (cursor.span(), cursor.position());
    cursor.eat("::");
    loop {
        if cursor.has_braces(0) || cursor.at("*") {
            let error =
                Diagnostic::error(cursor.span(), "a `use` in a grammar names one `rules!` block");
            return fail(
                error.help("write one for each block; Rust's own imports go outside the macro"),
            );
        }
        let (end, name) = (cursor.position(), cursor.ident("the name of a `rules!` block")?);
        if !cursor.eat("::") {
            let qualifier = cursor.all()[start..end].iter().cloned().collect();
            return Ok(Path { qualifier, name, place: cursor.since(first) });
        }
    }
}

/// A block that is part of the function, as a closure's body is, has more of an expression after it.
fn at_lexer_block(cursor: &Cursor) -> bool {
    let ends_item = match cursor.peek(1) {
        Some(TokenTree::Ident(word)) => word != "else" && word != "as",
        Some(_) => cursor.has(1, ";") || cursor.has(1, "#"),
        None => true,
    };
    cursor.has_braces(0) && ends_item
}

fn at_token_definition(cursor: &Cursor) -> bool {
    (cursor.at_word("token") || cursor.at_word("skip")) && cursor.has_ident(1)
        || cursor.at_word("skip") && matches!(cursor.peek(1), Some(TokenTree::Literal(_)))
}
