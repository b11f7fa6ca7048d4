//! Follows the path of a `use` through a crate's files, as far as their text shows the way: by modules
//! in their usual files, by `use` items, and into dependencies.

use super::cargo::{Answer, Cargo};
use super::rust::{self, Block, Contents};
use ll1_compiler::syntax::Macro;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub struct File {
    pub path: PathBuf,
    pub text: String,
    pub contents: Contents,
}

#[derive(Clone)]
pub struct Module {
    pub file: Rc<File>,
    /// The way to it from the top of the file.
    pub inline: Vec<String>,
}

/// The files that have been read.
pub struct Files<'c> {
    pub all: Vec<Rc<File>>,
    cargo: &'c Cargo<'c>,
    /// Why cargo could not name a crate. That matters only if no other way leads to the block.
    failure: Option<String>,
    /// The look-ups under way, since imports may go in a circle.
    open: HashSet<(PathBuf, Vec<String>, String, bool)>,
}

enum Item {
    Module(Module),
    Rules(Module, Block),
}

impl<'c> Files<'c> {
    pub fn new(cargo: &'c Cargo<'c>) -> Self {
        Self { all: Vec::new(), cargo, failure: None, open: HashSet::new() }
    }

    /// The `rules!` block that `path` names in `module`.
    pub fn block(&mut self, module: &Module, path: &[String]) -> Answer<Option<(Module, Block)>> {
        match (self.resolve(module, path, false), self.failure.take()) {
            (Some(Item::Rules(module, block)), _) => Ok(Some((module, block))),
            (_, failure) => failure.map_or(Ok(None), Err),
        }
    }

    fn resolve(&mut self, from: &Module, path: &[String], is_module: bool) -> Option<Item> {
        let (name, qualifier) = path.split_last()?;
        if !qualifier.is_empty() {
            let Item::Module(module) = self.resolve(from, qualifier, true)? else { return None };
            return self.member(&module, name, is_module);
        }
        match self.member(from, name, is_module) {
            None if is_module => self.library(from, name).map(Item::Module),
            member => member,
        }
    }

    fn library(&mut self, from: &Module, name: &str) -> Option<Module> {
        match self.cargo.root_of(name, &from.file.path) {
            Ok(root) => self.top(&root?),
            Err(reason) => {
                self.failure = Some(reason);
                None
            }
        }
    }

    fn member(&mut self, module: &Module, name: &str, is_module: bool) -> Option<Item> {
        let key = (module.file.path.clone(), module.inline.clone(), name.to_owned(), is_module);
        if !self.open.insert(key.clone()) {
            return None;
        }
        let Contents { blocks, imports, .. } = &module.file.contents;
        let own = if is_module {
            self.related(module, name).map(Item::Module)
        } else {
            let is_it = |it: &&Block| {
                it.kind == Macro::Rules
                    && it.modules == module.inline
                    && it.name().is_some_and(|it| it == name)
            };
            blocks.iter().find(is_it).map(|block| Item::Rules(module.clone(), block.clone()))
        };
        let imports = || imports.iter().filter(|import| import.modules == module.inline);
        let named = imports().filter(|it| it.name == name).map(|it| it.path.clone());
        let globbed =
            imports().filter(|it| it.name == "*").map(|it| [&it.path[..], &[name.into()]].concat());
        let item = own.or_else(|| {
            named.chain(globbed).find_map(|path| self.resolve(module, &path, is_module))
        });
        self.open.remove(&key);
        item
    }

    /// A module that is declared in `module`, or that a keyword names there.
    fn related(&mut self, module: &Module, name: &str) -> Option<Module> {
        match name {
            "self" => Some(module.clone()),
            "super" => self.parent(module),
            "crate" => std::iter::successors(Some(module.clone()), |it| self.parent(it)).last(),
            _ => {
                let inline = [&module.inline[..], &[name.into()]].concat();
                let declared = module.file.contents.modules.iter().find(|it| it.path == inline)?;
                if declared.is_inline {
                    return Some(Module { file: module.file.clone(), inline });
                }
                files_of(&module.file.path, &inline).iter().find_map(|path| self.top(path))
            }
        }
    }

    /// That of a file is the one nearby that declares it.
    fn parent(&mut self, module: &Module) -> Option<Module> {
        if let Some((_, inline)) = module.inline.split_last() {
            return Some(Module { file: module.file.clone(), inline: inline.to_vec() });
        }
        let path = std::path::absolute(&module.file.path).ok()?;
        let own = if path.ends_with("mod.rs") { path.parent()? } else { &path };
        let (folder, name) = (own.parent()?, own.file_stem()?.to_string_lossy().into_owned());
        let usual = ["lib.rs", "main.rs", "mod.rs"].map(|file| folder.join(file));
        let mut candidates =
            usual.into_iter().chain([folder.with_extension("rs")]).filter(|it| *it != path);
        candidates.find_map(|candidate| {
            let declares = |it: &Module| {
                it.file.contents.modules.iter().any(|it| it.path == [&*name] && !it.is_inline)
            };
            self.top(&candidate).filter(declares)
        })
    }

    fn top(&mut self, path: &Path) -> Option<Module> {
        let real = path.canonicalize().ok()?;
        let known =
            self.all.iter().find(|file| file.path.canonicalize().is_ok_and(|it| it == real));
        let file = if let Some(file) = known {
            file.clone()
        } else {
            let text = ll1_runtime::read_source(path).ok()?;
            let here = std::env::current_dir().unwrap_or_default();
            let path = path.strip_prefix(here).unwrap_or(path).into();
            self.add(File { path, contents: rust::read(&text).ok()?, text })
        };
        Some(Module { file, inline: Vec::new() })
    }

    pub fn add(&mut self, file: File) -> Rc<File> {
        let file = Rc::new(file);
        self.all.push(file.clone());
        file
    }
}

/// Where the module at `path` in `file` may be. A crate's root may have any name.
fn files_of(file: &Path, path: &[String]) -> Vec<PathBuf> {
    let folders = [file.with_extension(""), file.with_file_name("")];
    let stems = folders.map(|folder| {
        path.iter().fold(folder, |folder, name| folder.join(name.trim_start_matches("r#")))
    });
    stems.into_iter().flat_map(|stem| [stem.with_extension("rs"), stem.join("mod.rs")]).collect()
}
