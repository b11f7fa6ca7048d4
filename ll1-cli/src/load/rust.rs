//! The `grammar!` and `rules!` blocks of a Rust file, and what its `use` items import.

use ll1_compiler::diagnostic::Diagnostic;
use ll1_compiler::syntax::{self, Macro, rust};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

/// Where an item stands in its file.
#[derive(Clone, Default)]
pub struct Site {
    /// An index into the file's modules, unless it is at the top.
    pub module: Option<usize>,
    /// What is inside the brackets of each of its attributes.
    pub attributes: Vec<TokenStream>,
}

#[derive(Clone)]
pub struct Block {
    pub kind: Macro,
    pub body: Group,
    pub site: Site,
}

#[derive(Default)]
pub struct Contents {
    pub blocks: Vec<Block>,
    pub imports: Vec<Import>,
    pub modules: Vec<Declaration>,
}

/// `mod name;` or `mod name { … }`
pub struct Declaration {
    pub name: String,
    pub is_inline: bool,
    pub site: Site,
}

pub struct Import {
    pub name: String,
    pub path: Vec<String>,
    pub site: Site,
}

impl Block {
    /// The word after `mod`, or else the last of its header.
    pub fn name(&self) -> Option<String> {
        let header = header(&self.body);
        let after_mod = header.iter().skip_while(|it| !rust::is_word(Some(it), "mod")).nth(1);
        after_mod.or(header.last()).map(ToString::to_string)
    }
}

fn header(body: &Group) -> Vec<TokenTree> {
    body.stream().into_iter().take_while(|it| !rust::is_punct(Some(it), ';')).collect()
}

/// Those of the item that `tokens` end with the start of.
fn attributes(tokens: &[TokenTree]) -> Vec<TokenStream> {
    let is_block =
        |it: &TokenTree| matches!(it, TokenTree::Group(it) if it.delimiter() == Delimiter::Brace);
    let item = tokens.rsplit(is_block).next().unwrap_or_default();
    let attribute = |pair: &[TokenTree]| match pair {
        [hash, TokenTree::Group(inside)] if rust::is_punct(Some(hash), '#') => {
            Some(inside.stream())
        }
        _ => None,
    };
    item.windows(2).filter_map(attribute).collect()
}

struct Level {
    tokens: proc_macro2::token_stream::IntoIter,
    /// The tokens since the last `;`.
    before: Vec<TokenTree>,
    is_template: bool,
    module: Option<usize>,
}

impl Level {
    fn back(&self, count: usize) -> Option<&TokenTree> {
        self.before.get(self.before.len().wrapping_sub(count))
    }

    /// Of the item whose first tokens end at `end`.
    fn site(&self, end: usize) -> Site {
        Site { module: self.module, attributes: attributes(&self.before[..end]) }
    }

    fn declaration(&self, is_inline: bool) -> Option<Declaration> {
        let name =
            self.back(1).filter(|_| rust::is_word(self.back(2), "mod") && !self.is_template)?;
        Some(Declaration { name: name.to_string(), is_inline, site: self.site(self.before.len()) })
    }

    /// Notes what `group` is the body of, and returns its level.
    fn enter(&mut self, group: &Group, contents: &mut Contents) -> Self {
        let is_template = self.is_template || rust::is_word(self.back(3), "macro_rules");
        let is_call = rust::is_punct(self.back(1), '!') && !is_template;
        let mut kinds = [("grammar", Macro::Grammar), ("rules", Macro::Rules)].into_iter();
        let kind = kinds.find(|it| is_call && rust::is_word(self.back(2), it.0));
        if let Some((_, kind)) = kind {
            let mut site = self.site(self.before.len());
            site.attributes.extend(attributes(&header(group)));
            contents.blocks.push(Block { kind, body: group.clone(), site });
        }
        let declaration = self.declaration(true);
        let module = declaration.as_ref().map(|_| contents.modules.len()).or(self.module);
        contents.modules.extend(declaration);
        self.before.push(group.clone().into());
        // A `use` in a grammar is no import.
        let is_template = is_template || kind.is_some();
        Self { tokens: group.stream().into_iter(), before: Vec::new(), is_template, module }
    }

    /// Notes the item that a `;` ends.
    fn end_item(&mut self, contents: &mut Contents) {
        contents.modules.extend(self.declaration(false));
        if let Some(at) = self.before.iter().position(|it| rust::is_word(Some(it), "use"))
            && let Ok(tree) = syn::parse2(self.before[at + 1..].iter().cloned().collect())
            && !self.is_template
        {
            add_imports(&tree, &[], &self.site(at), &mut contents.imports);
        }
        self.before.clear();
    }
}

/// Templates inside a `macro_rules!` do not count.
pub fn read(text: &str) -> Result<Contents, Vec<Diagnostic>> {
    const DEEPEST: usize = 256;
    let tokens = tokens(text)?.into_iter();
    let top = Level { tokens, before: Vec::new(), is_template: false, module: None };
    let (mut contents, mut open) = (Contents::default(), vec![top]);
    while let Some(level) = open.last_mut() {
        match level.tokens.next() {
            Some(TokenTree::Group(group)) => {
                let inner = level.enter(&group, &mut contents);
                if open.len() > DEEPEST {
                    let message = format!("brackets nest more than {DEEPEST} deep here");
                    return Err(vec![Diagnostic::error(group.span_open(), message)]);
                }
                open.push(inner);
            }
            Some(end) if rust::is_punct(Some(&end), ';') => level.end_item(&mut contents),
            Some(token) => level.before.push(token),
            None => drop(open.pop()),
        }
    }
    Ok(contents)
}

fn tokens(text: &str) -> Result<TokenStream, Vec<Diagnostic>> {
    // The first line of a script is no Rust; blanking it keeps all offsets.
    let shebang = text
        .lines()
        .next()
        .filter(|line| line.starts_with("#!") && !line.starts_with("#!["))
        .map_or(0, str::len);
    (" ".repeat(shebang) + &text[shebang..]).parse::<TokenStream>().map_err(|error| {
        let error = Diagnostic::error(error.span(), "this is not made of Rust tokens")
            .note("a bracket or a quote may be unclosed")
            .help("`E'`, `→` and `'if'` belong in a `.bnf` file; in Rust, write `e_rest`, `->` and `\"if\"`");
        vec![error.note(syntax::USE_IMPORT)]
    })
}

fn add_imports(tree: &syn::UseTree, above: &[String], site: &Site, imports: &mut Vec<Import>) {
    let to = |last: &syn::Ident| {
        above
            .iter()
            .cloned()
            .chain((last != "self" || above.is_empty()).then(|| last.to_string()))
            .collect::<Vec<_>>()
    };
    let mut add = |name: Option<String>, path: Vec<String>| {
        let name = name.or(path.last().cloned()).unwrap_or_default();
        imports.push(Import { name, path, site: site.clone() });
    };
    match tree {
        syn::UseTree::Name(it) => add(None, to(&it.ident)),
        syn::UseTree::Rename(it) => add(Some(it.rename.to_string()), to(&it.ident)),
        syn::UseTree::Glob(_) => add(Some("*".into()), above.to_vec()),
        syn::UseTree::Path(it) => add_imports(&it.tree, &to(&it.ident), site, imports),
        syn::UseTree::Group(it) => {
            it.items.iter().for_each(|it| add_imports(it, above, site, imports));
        }
    }
}
