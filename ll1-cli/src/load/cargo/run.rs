//! Runs cargo, and reads what it prints.

use cargo_metadata::{Metadata, MetadataCommand, Package};
use std::path::Path;
use std::process::Command;

/// The error says why cargo gave none.
pub type Answer<T> = Result<T, String>;

/// The packages of one build, a line each, after their features.
#[derive(Default)]
pub struct Tree(String);

impl Tree {
    /// `None` if `package` is not in the build.
    pub fn is_on(&self, feature: &str, package: &Package) -> Option<bool> {
        let label = [package.name.to_string(), format!("v{}", package.version)];
        let lines = self.0.lines().filter_map(|line| line.split_once(' '));
        let own = lines.filter(|(_, rest)| rest.split(' ').take(2).eq(&label));
        own.map(|(features, _)| features.split(',').any(|it| it == feature)).max()
    }
}

pub fn members(manifest: &Path) -> Answer<Metadata> {
    metadata(manifest, &["--no-deps"])
}

/// The members with all their dependencies.
pub fn graph(manifest: &Path, features: &str) -> Answer<Metadata> {
    // Those of other platforms would have to be fetched, even after a build.
    let version = cargo(manifest, &["-vV"])?;
    let host = version.lines().find_map(|line| line.strip_prefix("host: "));
    let mut options = vec!["--features", features];
    options.extend(host.into_iter().flat_map(|host| ["--filter-platform", host]));
    metadata(manifest, &options)
}

/// A build of `roots`. The features in the metadata are of no build: they are those of all members,
/// platforms and tests together.
pub fn tree(manifest: &Path, roots: &[&Package], options: &[&str]) -> Answer<Tree> {
    if roots.is_empty() {
        return Ok(Tree::default());
    }
    let mut arguments = vec!["tree", "--color=never", "--prefix=none", "--format={f} {p}"];
    arguments.extend(roots.iter().flat_map(|root| ["--package", &root.id.repr]));
    cargo(manifest, &[&arguments, options].concat()).map(Tree)
}

fn metadata(manifest: &Path, options: &[&str]) -> Answer<Metadata> {
    let arguments = [&["metadata", "--color=never", "--format-version=1"], options].concat();
    MetadataCommand::parse(cargo(manifest, &arguments)?).map_err(|error| error.to_string())
}

/// It runs beside `manifest`, where it finds the package's settings and toolchain.
fn cargo(manifest: &Path, arguments: &[&str]) -> Answer<String> {
    let program = std::env::var_os("CARGO").unwrap_or("cargo".into());
    let output = Command::new(&program)
        .args(arguments)
        .current_dir(manifest.with_file_name(""))
        .output()
        .map_err(|error| format!("cannot run `{}`: {error}", program.display()))?;
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    if output.status.success() {
        return Ok(stdout.into_owned());
    }
    // Its progress comes first.
    let reason = &stderr[stderr.find("error: ").unwrap_or(0)..];
    Err(format!("`cargo {}` failed ({})\n{}", arguments[0], output.status, reason.trim_end()))
}
