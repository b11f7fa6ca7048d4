//! What cargo says of the grammar's package: which features are on, and where its dependencies lie.
//!
//! Cargo may have to fetch packages for an answer, so it runs only when one is needed.

mod run;

use cargo_metadata::{DependencyKind, Metadata, Package, Target};
use clap::Args;
pub use run::Answer;
use run::Tree;
use std::cell::OnceCell;
use std::path::{Path, PathBuf};

#[derive(Args)]
#[group(id = "feature_flags")]
pub struct Flags {
    /// Switch these features of the package on, besides the default ones
    #[arg(long, value_name = "FEATURES", value_delimiter = ',')]
    features: Vec<String>,
    /// Switch all its features on
    #[arg(long)]
    all_features: bool,
    /// Leave its default features off
    #[arg(long)]
    no_default_features: bool,
}

pub struct Cargo<'f> {
    flags: &'f Flags,
    /// The nearest one above the grammar.
    manifest: Option<PathBuf>,
    /// Cargo lists these without fetching anything.
    members: Once<Metadata>,
    graphs: [Once<Metadata>; 2],
    trees: [Once<Tree>; 2],
    others: Once<Tree>,
}

type Once<T> = OnceCell<Answer<T>>;

/// Which dependencies of the grammar's package count.
#[derive(Clone, Copy)]
enum Reach {
    /// Those of a build with the flags.
    Built,
    /// Also those of its tests and its build script, and the optional ones: the grammar may be for them.
    Declared,
}

impl<'f> Cargo<'f> {
    pub fn new(flags: &'f Flags, grammar: &Path) -> Self {
        let (members, graphs, trees, others) = Default::default();
        Self { flags, manifest: manifest_of(grammar), members, graphs, trees, others }
    }

    /// Whether `feature` is on in `file`.
    pub fn is_on(&self, feature: &str, file: &Path) -> Answer<bool> {
        // The flag may name one that no manifest declares.
        let is_given = self.flags.features.iter().any(|it| it == feature);
        let manifest = manifest_of(file);
        if is_given && manifest == self.manifest {
            return Ok(true);
        }
        let (Some(manifest), Some((members, own))) = (manifest, self.own()?) else {
            return Ok(is_given);
        };
        let package = self.search(members, own, |graph| package(graph, &manifest))?;
        let Some(package) = package.filter(|it| it.features.contains_key(feature)) else {
            return Ok(false);
        };
        let is_on = match self.tree(own, Reach::Built)?.is_on(feature, package) {
            None => self.tree(own, Reach::Declared)?.is_on(feature, package),
            known => known,
        };
        // Another member would switch the defaults on again.
        if is_on == Some(true) || self.flags.no_default_features {
            return Ok(is_on == Some(true));
        }
        let others = once(&self.others, || {
            run::tree(own.manifest_path.as_ref(), &other_roots(members, own), &["--edges=normal"])
        })?;
        Ok(others.is_on(feature, package) == Some(true))
    }

    /// The root file of the crate that `file` calls `name`: its package's library, or a dependency.
    pub fn root_of(&self, name: &str, file: &Path) -> Answer<Option<PathBuf>> {
        let manifest = manifest_of(file).filter(|_| !["std", "core", "alloc"].contains(&name));
        let Some(manifest) = manifest else { return Ok(None) };
        let Some((members, own)) = self.own()? else { return Ok(None) };
        let name = name.trim_start_matches("r#");
        let root = self.search(members, own, |graph| {
            let package = package(graph, &manifest)?;
            library(package).filter(|it| it.name == name).or_else(|| {
                let node = graph.resolve.as_ref()?.nodes.iter().find(|it| it.id == package.id)?;
                library(&graph[&node.deps.iter().find(|it| it.name == name)?.pkg])
            })
        })?;
        Ok(root.map(|library| library.src_path.clone().into()))
    }

    /// The workspace's members, and the grammar's package. A workspace's manifest may have none.
    fn own(&self) -> Answer<Option<(&Metadata, &Package)>> {
        let Some(manifest) = &self.manifest else { return Ok(None) };
        let members = once(&self.members, || run::members(manifest))?;
        Ok(package(members, manifest).map(|own| (members, own)))
    }

    /// Looks among ever more packages.
    fn search<'s, T>(
        &'s self,
        members: &'s Metadata,
        own: &Package,
        find: impl Fn(&'s Metadata) -> Option<T>,
    ) -> Answer<Option<T>> {
        let mut found = find(members);
        for reach in [Reach::Built, Reach::Declared] {
            if found.is_none() {
                let ask = || run::graph(own.manifest_path.as_ref(), &self.asked(own, reach));
                found = find(once(&self.graphs[reach as usize], ask)?);
            }
        }
        Ok(found)
    }

    fn tree(&self, own: &Package, reach: Reach) -> Answer<&Tree> {
        once(&self.trees[reach as usize], || {
            let edges = match reach {
                Reach::Built => "--edges=normal",
                Reach::Declared => "--edges=normal,build,dev",
            };
            let options = [edges, "--no-default-features", "--features", &self.asked(own, reach)];
            run::tree(own.manifest_path.as_ref(), &[own], &options)
        })
    }

    /// The features to ask of `own`, without those that cargo would refuse.
    fn asked(&self, own: &Package, reach: Reach) -> String {
        let Flags { features, all_features, no_default_features } = self.flags;
        let names = || own.dependencies.iter().map(|it| it.rename.as_ref().unwrap_or(&it.name));
        let declared = own.features.keys().filter(|&it| {
            *all_features || features.contains(it) || it == "default" && !no_default_features
        });
        let forwarded = features.iter().filter(|feature| {
            feature.split_once('/').is_some_and(|(name, _)| names().any(|it| it == name))
        });
        let switches = names().filter(|_| matches!(reach, Reach::Declared)).filter_map(|name| {
            let switches = own.features.iter().filter(|it| it.1.contains(&format!("dep:{name}")));
            switches.min_by_key(|it| it.1.len()).map(|it| it.0)
        });
        declared.chain(forwarded).chain(switches).map(String::as_str).collect::<Vec<_>>().join(",")
    }
}

fn once<T>(cell: &Once<T>, ask: impl FnOnce() -> Answer<T>) -> Answer<&T> {
    cell.get_or_init(ask).as_ref().map_err(String::clone)
}

fn manifest_of(file: &Path) -> Option<PathBuf> {
    let folder = std::path::absolute(file).ok()?.parent()?.canonicalize().ok()?;
    folder.ancestors().map(|it| it.join("Cargo.toml")).find(|it| it.is_file())
}

fn package<'g>(graph: &'g Metadata, manifest: &Path) -> Option<&'g Package> {
    let is_it = |it: &&Package| manifest_of(it.manifest_path.as_ref()).as_deref() == Some(manifest);
    graph.packages.iter().find(is_it)
}

fn library(package: &Package) -> Option<&Target> {
    package.targets.iter().find(|it| it.is_lib() || it.is_rlib() || it.is_dylib())
}

/// The members besides `own` that no member uses. The rest have only the features that are asked of them.
fn other_roots<'m>(members: &'m Metadata, own: &Package) -> Vec<&'m Package> {
    let is_used = |member: &Package| {
        let mut all = members.packages.iter().flat_map(|it| &it.dependencies);
        all.any(|it| {
            it.kind != DependencyKind::Development
                && it.path.as_deref() == member.manifest_path.parent()
        })
    };
    members.packages.iter().filter(|it| it.id != own.id && !is_used(it)).collect()
}
