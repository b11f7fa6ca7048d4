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
    /// Switch these features of the package on, besides the default ones
    #[arg(long, value_name = "FEATURES", value_delimiter = ',')]
    features: Vec<String>,
    /// Switch all its features on
    #[arg(long)]
    all_features: bool,
    /// Leave its default features off
    #[arg(long)]
    no_default_features: bool,
    /// Let a `cfg` option hold, such as `unix` or 'feature="x"'
    #[arg(long, value_name = "OPTION")]
    cfg: Vec<String>,
}

pub struct Conditions<'o> {
    options: &'o Options,
    /// That of the grammar.
    package: Option<Package>,
    /// The options that were asked for and do not hold.
    unset: BTreeSet<String>,
}

impl<'o> Conditions<'o> {
    pub fn new(options: &'o Options, grammar: &Path) -> Self {
        Self { options, package: Package::of(grammar), unset: BTreeSet::new() }
    }

    /// The features that are on in `file`.
    fn features(&self, file: &Path) -> Vec<String> {
        let Options { features, all_features, no_default_features, .. } = self.options;
        let Some((root, own)) = self.package.as_ref().zip(Package::of(file)) else {
            return features.clone();
        };
        let mut on: Vec<_> = features
            .iter()
            .map(String::as_str)
            .chain((!no_default_features).then_some("default"))
            .collect();
        on.extend(root.all_features().into_iter().filter(|_| *all_features));
        on = root.implied(on);
        if own.name() != root.name() {
            on = own.implied(root.asks_of(own.name(), &on));
        }
        on.into_iter().map(String::from).collect()
    }

    pub fn holds(
        &mut self,
        predicate: &proc_macro2::TokenStream,
        file: &Path,
    ) -> syn::Result<bool> {
        let features = self.features(file).into_iter().map(|it| format!("feature={it}"));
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
