//! A grammar's parameters as ll1's one `state`, and its generics as those of the header.

use super::code::{self, mentions, replaced};
use super::syntax::Header;
use crate::import::document::{Document, Note};
use crate::import::names::Namer;

#[derive(Default)]
pub struct Parameters {
    /// The new name of a `'i` that is not the input's.
    own_i: Option<String>,
    /// Without `'i`.
    generics: Vec<String>,
    predicates: Vec<String>,
    /// Each one's name, and the statement by which an action gets it as lalrpop gives it.
    statements: Vec<(String, String)>,
    pub state_name: Option<String>,
}

/// What the rest of the file means for its parameters.
pub struct Needs<'n> {
    /// The types of its rules and tokens, and its actions.
    pub code: &'n str,
    /// The names that its alternatives bind.
    pub bindings: &'n [String],
    /// Actions read the text as `input`.
    pub input: bool,
    pub has_text: bool,
}

impl Parameters {
    /// `namer` knows all words of the file.
    pub fn new(
        header: &Header<'_>,
        text: &str,
        needs: &Needs<'_>,
        namer: &mut Namer,
        document: &mut Document,
    ) -> Self {
        let has_input = needs.has_text || header.generics.contains(&"'input");
        let own_i = (has_input && header.generics.contains(&"'i")).then(|| namer.fresh("'i"));
        let mut own = Self { own_i, ..Self::default() };
        own.generics = header.generics.iter().map(|name| own.with_lifetimes(name)).collect();
        own.generics.retain(|name| name != "'i");
        own.generics.sort_by_key(|name| !name.starts_with('\''));
        let clause = header.bounds.map_or("", |span| &text[span.range()]);
        own.predicates =
            code::parts(&code::tidied(clause)).map(|it| own.with_lifetimes(it)).collect();

        let written = |&(name, span): &(&str, ll1::Span)| {
            (name.into(), own.with_lifetimes(&code::tidied(&text[span.range()])))
        };
        let mut fields: Vec<(String, String)> = header.parameters.iter().map(written).collect();
        fields.extend(needs.input.then(|| ("input".into(), "&'i str".into())));
        let state = match &fields[..] {
            [] => None,
            [only] if !needs.bindings.contains(&only.0) => Some(own.one(only, namer)),
            _ => Some(own.several(&fields, header, namer, document)),
        };
        let used = [
            own.with_lifetimes(needs.code),
            own.predicates.join(" "),
            state.clone().unwrap_or_default(),
        ]
        .join(" ");
        own.generics.retain(|name| !name.starts_with('\'') || mentions(&used, name));
        document.generics = nested(&(own.declared(&[]) + &own.where_clause()));
        document.state = state.map(|state| Note::new(header.span, nested(&state)));
        own
    }

    /// The state, where that is the only parameter or what it borrows.
    fn one(&mut self, (name, written): &(String, String), namer: &mut Namer) -> String {
        let target = code::borrowed_mutably(written);
        self.statements
            .extend(target.is_none().then(|| (name.clone(), format!("let {name} = *{name};"))));
        self.state_name = Some(name.clone());
        let mut own = Some("'_".to_owned());
        let named = code::with_lifetimes(target.unwrap_or(written), || {
            own.take().unwrap_or_else(|| self.new_lifetime(namer))
        });
        format!("{name}: {named}")
    }

    /// The state, where that is a struct of them all.
    fn several(
        &mut self,
        fields: &[(String, String)],
        header: &Header<'_>,
        namer: &mut Namer,
        document: &mut Document,
    ) -> String {
        let (variable, mut lines) = (namer.fresh("parameters"), String::new());
        for (name, written) in fields {
            let borrow = if code::borrowed_mutably(written).is_some() { "&mut *" } else { "" };
            self.statements
                .push((name.clone(), format!("let {name} = {borrow}{variable}.{name};")));
            let named = code::with_lifetimes(written, || self.new_lifetime(namer));
            lines.extend(["    pub ", name, ": ", &named, ",\n"]);
        }
        let all = ["'i"].into_iter().chain(self.generics.iter().map(String::as_str));
        let (own, others): (Vec<_>, Vec<_>) = all.partition(|name| mentions(&lines, name));
        let mut predicates = self.predicates.clone();
        predicates.retain(|it| !others.iter().any(|name| mentions(it, name)));
        let name = namer.fresh("Parameters") + &in_angles(&own);
        let declaration = format!("\npub struct {name}{} {{\n{lines}}}", clause(&predicates));
        document.preamble.push(Note::new(header.span, declaration));
        self.state_name = Some(variable.clone());
        format!("{variable}: {name}")
    }

    fn new_lifetime(&mut self, namer: &mut Namer) -> String {
        let name = namer.fresh("'p");
        self.generics
            .insert(self.generics.partition_point(|it| it.starts_with('\'')), name.clone());
        name
    }

    /// `<…>` with the header's lifetimes, then `more`, then its types.
    pub fn declared(&self, more: &[&str]) -> String {
        let (mut all, types): (Vec<_>, Vec<_>) =
            self.generics.iter().map(String::as_str).partition(|it| it.starts_with('\''));
        all.extend(more.iter().chain(&types));
        in_angles(&all)
    }

    pub fn types(&self) -> impl Iterator<Item = &str> {
        self.generics.iter().map(String::as_str).filter(|name| !name.starts_with('\''))
    }

    pub fn where_clause(&self) -> String {
        clause(&self.predicates)
    }

    /// `code` with ll1's name for the input's lifetime.
    pub fn with_lifetimes(&self, code: &str) -> String {
        replaced(code, |word, _| match word {
            "'input" => Some("'i".into()),
            "'i" => self.own_i.clone(),
            _ => None,
        })
    }

    /// The file's `code` as it must read inside the block.
    pub fn rust(&self, code: &str) -> String {
        nested(&self.with_lifetimes(code))
    }

    /// The statements that `code` needs before it.
    pub fn prelude(&self, code: &str, is_bound: impl Fn(&str) -> bool) -> Vec<String> {
        let needed =
            self.statements.iter().filter(|(name, _)| code::reads(code, name) && !is_bound(name));
        needed.map(|(_, statement)| statement.clone()).collect()
    }
}

/// The block is one module deeper than the file.
fn nested(code: &str) -> String {
    replaced(code, |word, before| {
        (word == "super" && !before.trim_end().ends_with("::")).then(|| "super::super".into())
    })
}

fn in_angles(names: &[&str]) -> String {
    if names.is_empty() { String::new() } else { format!("<{}>", names.join(", ")) }
}

fn clause(predicates: &[String]) -> String {
    if predicates.is_empty() { String::new() } else { format!(" where {}", predicates.join(", ")) }
}
