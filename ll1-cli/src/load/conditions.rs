//! Which `cfg` conditions hold, where there is no build to ask.

use super::package::Package;
use crate::terminal;
use clap::Args;
use std::collections::BTreeSet;
use std::path::Path;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};

#[derive(Args)]
#[group(id = "conditions")]
pub struct Options {
    /// Let a `cfg` option hold, such as `unix` or 'feature="x"'; the package's default features do too
    #[arg(long, value_name = "OPTION")]
    cfg: Vec<String>,
    /// Leave the package's default features off
    #[arg(long)]
    no_default_features: bool,
}

pub struct Conditions<'o> {
    options: &'o Options,
    /// The options that were asked for and do not hold.
    unset: BTreeSet<String>,
}

impl<'o> Conditions<'o> {
    pub fn new(options: &'o Options) -> Self {
        Self { options, unset: BTreeSet::new() }
    }

    pub fn holds(
        &mut self,
        predicate: &proc_macro2::TokenStream,
        file: &Path,
    ) -> syn::Result<bool> {
        let package = Package::of(file).filter(|_| !self.options.no_default_features);
        let features =
            package.iter().flat_map(Package::default_features).map(|it| format!("feature={it}"));
        let given = self.options.cfg.iter().map(|it| it.replace(['"', ' '], ""));
        let set: BTreeSet<_> = features.chain(given).chain(["true".into()]).collect();
        let read = |input: ParseStream<'_>| {
            let holds = self.predicate(input, &set)?;
            input.parse::<Option<syn::Token![,]>>().map(|_| holds)
        };
        read.parse2(predicate.clone())
    }

    fn predicate(&mut self, input: ParseStream<'_>, set: &BTreeSet<String>) -> syn::Result<bool> {
        let name = syn::Ident::parse_any(input)?;
        if !input.peek(syn::token::Paren) {
            let value =
                input.parse::<Option<syn::Token![=]>>()?.map(|_| input.parse::<syn::LitStr>());
            let value = value.transpose()?.map_or(String::new(), |it| format!("={:?}", it.value()));
            let option = format!("{name}{value}");
            let holds = set.contains(&option.replace(['"', ' '], ""));
            self.unset.extend((!holds && name != "false").then_some(option));
            return Ok(holds);
        }
        let mut parts = Vec::new();
        let inside;
        syn::parenthesized!(inside in input);
        while !inside.is_empty() {
            parts.push(self.predicate(&inside, set)?);
            if !inside.is_empty() {
                inside.parse::<syn::Token![,]>()?;
            }
        }
        match (&*name.to_string(), &parts[..]) {
            ("all", _) => Ok(!parts.contains(&false)),
            ("any", _) => Ok(parts.contains(&true)),
            ("not", [only]) => Ok(!only),
            _ => Err(syn::Error::new(
                name.span(),
                "expected `all(…)`, `any(…)`, or `not(…)` of one condition",
            )),
        }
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
