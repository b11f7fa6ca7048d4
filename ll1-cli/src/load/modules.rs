//! Follows the path of a `use` through a crate's files, as far as their text shows the way: by modules,
//! by `use` items, and into dependencies. Where `cfg` chooses among items of one name, so does this.

use super::cargo::{Answer, Cargo};
use super::conditions::Conditions;
use super::rust::{self, Block, Contents, Site};
use ll1_compiler::diagnostic::Diagnostic;
use ll1_compiler::syntax::Macro;
use std::collections::{HashMap, HashSet};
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
    /// An index into the file's modules, unless it is the file itself.
    pub inline: Option<usize>,
}

/// The files that have been read.
pub struct Files<'c> {
    pub all: Vec<Rc<File>>,
    pub conditions: Conditions<'c>,
    cargo: &'c Cargo<'c>,
    /// Why cargo could not name a crate. That matters only if no other way leads to the block.
    failure: Option<String>,
    /// Why a condition on the way has no answer.
    doubt: Option<String>,
    /// The module that declares each file, where that is known.
    parents: HashMap<PathBuf, Module>,
    /// The look-ups under way, since imports may go in a circle.
    open: HashSet<(PathBuf, Option<usize>, String, bool)>,
}

enum Item {
    Module(Module),
    Rules(Module, Block),
}

/// What a name may stand for in a module.
enum Candidate<'c> {
    Block(&'c Block),
    /// An index into the file's modules.
    Module(usize),
    Import(Vec<String>),
}

impl<'c> Files<'c> {
    pub fn new(cargo: &'c Cargo<'c>, conditions: Conditions<'c>) -> Self {
        let (all, failure, doubt, parents, open) = Default::default();
        Self { all, conditions, cargo, failure, doubt, parents, open }
    }

    /// The `rules!` block that `path` names in `module`.
    pub fn block(&mut self, module: &Module, path: &[String]) -> Answer<Option<(Module, Block)>> {
        match (self.resolve(module, path, false), self.failure.take(), self.doubt.take()) {
            (Some(Item::Rules(module, block)), _, None) => Ok(Some((module, block))),
            (_, failure, doubt) => doubt.or(failure).map_or(Ok(None), Err),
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
        match name {
            "self" if is_module => return Some(Item::Module(module.clone())),
            "super" if is_module => return self.parent(module).map(Item::Module),
            "crate" if is_module => return Some(Item::Module(self.root(module))),
            _ => {}
        }
        let key = (module.file.path.clone(), module.inline, name.to_owned(), is_module);
        if !self.open.insert(key.clone()) {
            return None;
        }
        let mut candidates = candidates(module, name, is_module);
        // One that is off may still serve a grammar that is off too, as in a module of tests.
        if candidates.len() > 1 {
            candidates.sort_by_cached_key(|(site, _)| {
                let is_on = self.conditions.is_on(site, &module.file.path);
                self.settled(is_on) != Some(true)
            });
        }
        let item = candidates.into_iter().find_map(|(_, candidate)| match candidate {
            Candidate::Block(block) => Some(Item::Rules(module.clone(), block.clone())),
            Candidate::Module(index) => self.child(&module.file, index).map(Item::Module),
            Candidate::Import(path) => self.resolve(module, &path, is_module),
        });
        self.open.remove(&key);
        item
    }

    fn settled<T>(&mut self, answer: Result<T, Box<Diagnostic>>) -> Option<T> {
        answer.map_err(|error| self.doubt = Some(error.text())).ok()
    }

    /// The module at `index` among those of `file`.
    fn child(&mut self, file: &Rc<File>, index: usize) -> Option<Module> {
        let declaration = &file.contents.modules[index];
        if declaration.is_inline {
            return Some(Module { file: file.clone(), inline: Some(index) });
        }
        let path = self.file_of(file, index)?;
        let parent = Module { file: file.clone(), inline: declaration.site.module };
        self.parents.entry(path.canonicalize().ok()?).or_insert(parent);
        self.top(&path)
    }

    fn file_of(&mut self, file: &File, index: usize) -> Option<PathBuf> {
        let is_named = self.path_attribute(file, index).is_some();
        let places = self.places(file, index).into_iter();
        let files = |place: PathBuf| {
            if is_named {
                vec![place]
            } else {
                vec![place.with_extension("rs"), place.join("mod.rs")]
            }
        };
        places.flat_map(files).find(|path| path.is_file())
    }

    /// Where the folder of a module may be, or the file that it names. A crate's root may have any name.
    fn places(&mut self, file: &File, index: usize) -> Vec<PathBuf> {
        let (declaration, named) =
            (&file.contents.modules[index], self.path_attribute(file, index));
        let folders = match declaration.site.module {
            Some(outer) => self.places(file, outer),
            None if named.is_some() => vec![file.path.with_file_name("")],
            None => vec![file.path.with_extension(""), file.path.with_file_name("")],
        };
        let own = named.as_deref().unwrap_or(declaration.name.trim_start_matches("r#"));
        folders.iter().map(|folder| folder.join(own)).collect()
    }

    fn path_attribute(&mut self, file: &File, index: usize) -> Option<String> {
        let path = self.conditions.path(&file.contents.modules[index].site, &file.path);
        self.settled(path)?
    }

    fn root(&mut self, module: &Module) -> Module {
        let (mut root, mut seen) = (module.clone(), HashSet::new());
        while let Some(parent) =
            self.parent(&root).filter(|it| seen.insert((it.file.path.clone(), it.inline)))
        {
            root = parent;
        }
        root
    }

    /// That of a file is the one that declares it, in its folder or above.
    fn parent(&mut self, module: &Module) -> Option<Module> {
        if let Some(index) = module.inline {
            let inline = module.file.contents.modules[index].site.module;
            return Some(Module { file: module.file.clone(), inline });
        }
        let path = module.file.path.canonicalize().ok()?;
        if let Some(known) = self.parents.get(&path) {
            return Some(known.clone());
        }
        let folders = path.ancestors().skip(1).take_while(|it| !it.join("Cargo.toml").is_file());
        let usual = |folder: &Path| {
            let files = ["lib.rs", "main.rs", "mod.rs"].map(|file| folder.join(file));
            files.into_iter().chain([folder.with_extension("rs")])
        };
        let nearest = path.parent().into_iter().chain(folders);
        nearest.flat_map(usual).filter(|it| *it != path).find_map(|candidate| {
            let file = self.top(&candidate)?.file;
            let mut declarations = file.contents.modules.iter().enumerate();
            let (_, declaration) = declarations.find(|&(index, it)| {
                let named = (!it.is_inline).then(|| self.file_of(&file, index)).flatten();
                named.is_some_and(|it| it.canonicalize().is_ok_and(|it| it == path))
            })?;
            Some(Module { inline: declaration.site.module, file: file.clone() })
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
        Some(Module { file, inline: None })
    }

    pub fn add(&mut self, file: File) -> Rc<File> {
        let file = Rc::new(file);
        self.all.push(file.clone());
        file
    }
}

/// Its own items come first, and globs last.
fn candidates<'m>(
    module: &'m Module,
    name: &str,
    is_module: bool,
) -> Vec<(&'m Site, Candidate<'m>)> {
    let Contents { blocks, imports, modules } = &module.file.contents;
    let is_block = |it: &&Block| {
        !is_module && it.kind == Macro::Rules && it.name().is_some_and(|it| it == name)
    };
    let blocks = blocks.iter().filter(is_block).map(|it| (&it.site, Candidate::Block(it)));
    let modules = modules.iter().enumerate().filter(|(_, it)| is_module && it.name == name);
    let modules = modules.map(|(index, it)| (&it.site, Candidate::Module(index)));
    let named = imports.iter().filter(|it| it.name == name).map(|it| (&it.site, it.path.clone()));
    let globs = imports.iter().filter(|it| it.name == "*");
    let globs = globs.map(|it| (&it.site, [&it.path[..], &[name.into()]].concat()));
    let imports = named.chain(globs).map(|(site, path)| (site, Candidate::Import(path)));
    blocks.chain(modules).chain(imports).filter(|(site, _)| site.module == module.inline).collect()
}
