//! Which `cfg` conditions hold, where there is no build to ask.

use super::cargo::{Cargo, Flags};
use crate::terminal;
use clap::Args;
use ll1_compiler::diagnostic::Diagnostic;
use std::collections::BTreeSet;
use std::path::Path;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};

#[derive(Args)]
#[group(id = "conditions")]
pub struct Options {
    #[command(flatten)]
    pub features: Flags,
    /// Let a `cfg` option hold, such as `unix` or 'feature="x"'
    #[arg(long, value_name = "OPTION")]
    cfg: Vec<String>,
}

pub struct Conditions<'o> {
    options: &'o Options,
    cargo: &'o Cargo<'o>,
    /// The options that were asked for and do not hold.
    unset: BTreeSet<String>,
}

impl<'o> Conditions<'o> {
    pub fn new(options: &'o Options, cargo: &'o Cargo<'o>) -> Self {
        Self { options, cargo, unset: BTreeSet::new() }
    }

    pub fn holds(
        &mut self,
        predicate: &proc_macro2::TokenStream,
        file: &Path,
    ) -> Result<bool, Box<Diagnostic>> {
        let read = |input: ParseStream<'_>| {
            let predicate = Predicate::read(input)?;
            input.parse::<Option<syn::Token![,]>>().map(|_| predicate)
        };
        let predicate = read
            .parse2(predicate.clone())
            .map_err(|error| Diagnostic::error(error.span(), format!("bad condition: {error}")))?;
        self.evaluate(&predicate, file)
    }

    /// It goes through every part, so that the note names all that are off.
    fn evaluate(&mut self, predicate: &Predicate, file: &Path) -> Result<bool, Box<Diagnostic>> {
        let mut each = |parts: &[Predicate]| {
            parts.iter().map(|it| self.evaluate(it, file)).collect::<Result<Vec<_>, _>>()
        };
        match predicate {
            Predicate::All(parts) => Ok(!each(parts)?.contains(&false)),
            Predicate::Any(parts) => Ok(each(parts)?.contains(&true)),
            Predicate::Not(inner) => Ok(!self.evaluate(inner, file)?),
            Predicate::Option(name, value) => self.is_set(name, value.as_deref(), file),
        }
    }

    fn is_set(
        &mut self,
        name: &syn::Ident,
        value: Option<&str>,
        file: &Path,
    ) -> Result<bool, Box<Diagnostic>> {
        let option = value.map_or_else(|| name.to_string(), |value| format!("{name}={value:?}"));
        let bare = |option: &str| option.replace(['"', ' '], "");
        if option == "true" || self.options.cfg.iter().any(|it| bare(it) == bare(&option)) {
            return Ok(true);
        }
        let is_set = match value.filter(|_| name == "feature") {
            Some(feature) => self.cargo.is_on(feature, file).map_err(|reason| {
                let message = format!("cannot tell whether the feature `{feature}` is on");
                Diagnostic::error(name.span(), message).note(reason)
            })?,
            None => false,
        };
        self.unset.extend((!is_set && name != "false").then_some(option));
        Ok(is_set)
    }

    /// Says which options were taken as off.
    pub fn report(self) {
        if let Some(first) = self.unset.first() {
            let all: Vec<_> = self.unset.iter().map(|option| format!("`{option}`")).collect();
            terminal::say(
                "note",
                &format!("taken as off: {}; to switch one on, add --cfg '{first}'", all.join(", ")),
            );
        }
    }
}

enum Predicate {
    Option(syn::Ident, Option<String>),
    All(Vec<Self>),
    Any(Vec<Self>),
    Not(Box<Self>),
}

impl Predicate {
    fn read(input: ParseStream<'_>) -> syn::Result<Self> {
        let name = syn::Ident::parse_any(input)?;
        if !input.peek(syn::token::Paren) {
            let value =
                input.parse::<Option<syn::Token![=]>>()?.map(|_| input.parse::<syn::LitStr>());
            return Ok(Self::Option(name, value.transpose()?.map(|it| it.value())));
        }
        let inside;
        syn::parenthesized!(inside in input);
        let mut parts: Vec<_> =
            inside.parse_terminated(Self::read, syn::Token![,])?.into_iter().collect();
        match &*name.to_string() {
            "all" => Ok(Self::All(parts)),
            "any" => Ok(Self::Any(parts)),
            "not" if parts.len() == 1 => Ok(Self::Not(parts.remove(0).into())),
            _ => Err(syn::Error::new(
                name.span(),
                "expected `all(…)`, `any(…)`, or `not(…)` of one condition",
            )),
        }
    }
}
