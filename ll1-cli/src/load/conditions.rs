//! Which `cfg` conditions hold, where there is no build to ask.

use super::cargo::{Cargo, Flags};
use super::rust::Site;
use crate::terminal;
use clap::Args;
use ll1_compiler::diagnostic::Diagnostic;
use ll1_compiler::syntax::rust;
use proc_macro2::TokenStream;
use quote::ToTokens;
use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};

#[derive(Args)]
#[group(id = "conditions")]
pub struct Options {
    #[command(flatten)]
    pub features: Flags,
    /// Let a `cfg` option hold, such as `test` or 'feature="x"'
    #[arg(long, value_name = "OPTION")]
    cfg: Vec<String>,
}

pub struct Conditions<'o> {
    options: &'o Options,
    cargo: &'o Cargo<'o>,
    /// The options that were asked for and do not hold.
    unset: BTreeSet<String>,
    host: OnceCell<Vec<String>>,
}

impl<'o> Conditions<'o> {
    pub fn new(options: &'o Options, cargo: &'o Cargo<'o>) -> Self {
        Self { options, cargo, unset: BTreeSet::new(), host: OnceCell::new() }
    }

    pub fn holds(&mut self, predicate: &TokenStream, file: &Path) -> Result<bool, Box<Diagnostic>> {
        let read = |input: ParseStream<'_>| {
            let predicate = Predicate::read(input)?;
            input.parse::<Option<syn::Token![,]>>().map(|_| predicate)
        };
        let predicate = read.parse2(predicate.clone()).map_err(|it| malformed(&it))?;
        self.evaluate(&predicate, file)
    }

    /// Whether the `cfg` attributes of an item all hold.
    pub fn is_on(&mut self, site: &Site, file: &Path) -> Result<bool, Box<Diagnostic>> {
        let mut is_on = true;
        for attribute in self.unfolded(site, file)? {
            if let syn::Meta::List(list) = attribute
                && list.path.is_ident("cfg")
            {
                is_on &= self.holds(&list.tokens, file)?;
            }
        }
        Ok(is_on)
    }

    /// The `#[path]` of a module.
    pub fn path(&mut self, site: &Site, file: &Path) -> Result<Option<String>, Box<Diagnostic>> {
        Ok(self.unfolded(site, file)?.into_iter().find_map(|attribute| match attribute {
            syn::Meta::NameValue(it) if it.path.is_ident("path") => {
                syn::parse2(it.value.into_token_stream()).ok().as_ref().map(syn::LitStr::value)
            }
            _ => None,
        }))
    }

    /// The attributes of an item that say whether and where it is, with those of each `cfg_attr` that holds.
    fn unfolded(&mut self, site: &Site, file: &Path) -> Result<Vec<syn::Meta>, Box<Diagnostic>> {
        let matters = |it: &&TokenStream| {
            let has = |level: &[_], word| level.iter().any(|it| rust::is_word(Some(it), word));
            rust::levels((*it).clone()).any(|level| has(&level, "cfg") || has(&level, "path"))
        };
        let written = site.attributes.iter().filter(matters).rev();
        let (mut pending, mut found): (Vec<syn::Meta>, _) =
            (written.filter_map(|it| syn::parse2(it.clone()).ok()).collect(), Vec::new());
        let read = |input: ParseStream<'_>| {
            let (predicate, _) = (Predicate::read(input)?, input.parse::<syn::Token![,]>()?);
            Ok((predicate, input.parse_terminated(syn::Meta::parse, syn::Token![,])?))
        };
        while let Some(attribute) = pending.pop() {
            match attribute {
                syn::Meta::List(list) if list.path.is_ident("cfg_attr") => {
                    let (predicate, inner) =
                        read.parse2(list.tokens).map_err(|it| malformed(&it))?;
                    if self.evaluate(&predicate, file)? {
                        pending.extend(inner.into_iter().rev());
                    }
                }
                _ => found.push(attribute),
            }
        }
        Ok(found)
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
        if option == "true" || self.options.cfg.iter().any(|it| bare(it) == bare(&option)) {
            return Ok(true);
        }
        let is_set = match value.filter(|_| name == "feature") {
            Some(feature) => self.cargo.is_on(feature, file).map_err(|reason| {
                let message = format!("cannot tell whether the feature `{feature}` is on");
                Diagnostic::error(name.span(), message).note(reason)
            })?,
            None => self.host().contains(&bare(&option)),
        };
        self.unset.extend((!is_set && name != "false").then_some(option));
        Ok(is_set)
    }

    /// What holds in a build for this machine, unless a flag describes another.
    fn host(&self) -> &[String] {
        self.host.get_or_init(|| {
            let is_of_a_target =
                |it: &String| it == "unix" || it == "windows" || it.starts_with("target_");
            let rustc = std::env::var_os("RUSTC").unwrap_or_else(|| "rustc".into());
            let ask = || Command::new(rustc).args(["--print", "cfg"]).output().ok();
            let output = (!self.options.cfg.iter().any(is_of_a_target)).then(ask).flatten();
            let lines = output.map_or_default(|it| it.stdout);
            String::from_utf8_lossy(&lines).lines().map(bare).collect()
        })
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

fn bare(option: &str) -> String {
    option.replace(['"', ' '], "")
}

fn malformed(error: &syn::Error) -> Diagnostic {
    Diagnostic::error(error.span(), format!("bad condition: {error}"))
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
