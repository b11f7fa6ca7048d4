//! What the command needs of a `Cargo.toml`.

use std::path::{Path, PathBuf};
use toml::{Table, Value};

pub struct Package {
    folder: PathBuf,
    manifest: Table,
}

impl Package {
    /// The nearest one above `file`.
    pub fn of(file: &Path) -> Option<Self> {
        Self::above(file).find(|package| package.manifest.contains_key("package"))
    }

    fn above(file: &Path) -> impl Iterator<Item = Self> {
        let file = std::path::absolute(file).unwrap_or_default();
        let folders: Vec<_> = file.ancestors().map(Path::to_path_buf).collect();
        folders.into_iter().filter_map(|folder| {
            let manifest = std::fs::read_to_string(folder.join("Cargo.toml")).ok()?.parse().ok()?;
            Some(Self { folder, manifest })
        })
    }

    fn get(&self, keys: &[&str]) -> Option<&Value> {
        keys[1..].iter().try_fold(self.manifest.get(keys[0])?, |value, key| value.get(key))
    }

    pub fn name(&self) -> &str {
        self.get(&["package", "name"]).and_then(Value::as_str).unwrap_or_default()
    }

    pub fn all_features(&self) -> Vec<&str> {
        self.get(&["features"])
            .and_then(Value::as_table)
            .into_iter()
            .flat_map(Table::keys)
            .map(String::as_str)
            .collect()
    }

    /// The features that it asks of its dependency `name`, if it has `own` ones.
    pub fn asks_of<'p>(&'p self, name: &str, own: &[&'p str]) -> Vec<&'p str> {
        let setting = |key: &str| self.get(&["dependencies", name, key]);
        let listed = setting("features")
            .and_then(Value::as_array)
            .into_iter()
            .flatten()
            .filter_map(Value::as_str);
        let forwarded = own
            .iter()
            .filter_map(|it| it.strip_prefix(name)?.trim_start_matches('?').strip_prefix('/'));
        let default = (setting("default-features").and_then(Value::as_bool) != Some(false))
            .then_some("default");
        listed.chain(forwarded).chain(default).collect()
    }

    /// `features`, and all that they switch on.
    pub fn implied<'p>(&'p self, mut features: Vec<&'p str>) -> Vec<&'p str> {
        for index in 0.. {
            let Some(&feature) = features.get(index) else { break };
            let implied = self.get(&["features", feature]).and_then(Value::as_array);
            for feature in implied.into_iter().flatten().filter_map(Value::as_str) {
                features.extend((!features.contains(&feature)).then_some(feature));
            }
        }
        features
    }

    fn library(&self) -> PathBuf {
        self.folder.join(self.get(&["lib", "path"]).and_then(Value::as_str).unwrap_or("src/lib.rs"))
    }

    /// The root file of the crate that its code calls `name`: its own library, or a dependency by `path`.
    pub fn root_of(&self, name: &str) -> Option<PathBuf> {
        let is_named = |other: &str| other.replace('-', "_") == name;
        let own = self.get(&["lib", "name"]).or(self.get(&["package", "name"]));
        if own.and_then(Value::as_str).is_some_and(is_named) {
            return Some(self.library());
        }
        let folder = |package: &Self, table: &[&str]| {
            let (_, dependency) =
                package.get(table)?.as_table()?.iter().find(|it| is_named(it.0))?;
            Some(package.folder.join(dependency.get("path")?.as_str()?))
        };
        let folder = (folder(self, &["dependencies"])
            .or_else(|| folder(self, &["dev-dependencies"])))
        .or_else(|| {
            Self::above(&self.folder).find_map(|it| folder(&it, &["workspace", "dependencies"]))
        })?;
        Some(Self::of(&folder.canonicalize().ok()?)?.library())
    }
}
