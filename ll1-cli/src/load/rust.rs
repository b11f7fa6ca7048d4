//! The `grammar!` and `rules!` blocks of a Rust file, and what its `use` items import.

use ll1_compiler::diagnostic::Diagnostic;
use ll1_compiler::syntax::{self, Macro, rust};
use proc_macro2::{Group, TokenStream, TokenTree};

#[derive(Clone)]
pub struct Block {
    pub kind: Macro,
    pub body: Group,
    /// The modules of the file that it stands in.
    pub modules: Vec<String>,
}

#[derive(Default)]
pub struct Contents {
    pub blocks: Vec<Block>,
    pub imports: Vec<Import>,
    pub modules: Vec<Declaration>,
}

/// `mod name;` or `mod name { … }`
pub struct Declaration {
    pub path: Vec<String>,
    pub is_inline: bool,
}

pub struct Import {
    pub modules: Vec<String>,
    pub name: String,
    pub path: Vec<String>,
}

impl Block {
    /// The last word of its header.
    pub fn name(&self) -> Option<String> {
        let header = self.body.stream().into_iter().take_while(|it| !rust::is_punct(Some(it), ';'));
        header.last().map(|name| name.to_string())
    }
}

struct Level {
    tokens: proc_macro2::token_stream::IntoIter,
    /// The tokens since the last `;`.
    before: Vec<TokenTree>,
    is_template: bool,
    modules: Vec<String>,
}

/// Templates inside a `macro_rules!` do not count.
pub fn read(text: &str) -> Result<Contents, Vec<Diagnostic>> {
    const DEEPEST: usize = 256;
    let top = Level {
        tokens: tokens(text)?.into_iter(),
        before: Vec::new(),
        is_template: false,
        modules: Vec::new(),
    };
    let (mut contents, mut open) = (Contents::default(), vec![top]);
    while let Some(Level { tokens, before, is_template, modules }) = open.last_mut() {
        let back = |count: usize| before.get(before.len().wrapping_sub(count));
        match tokens.next() {
            Some(TokenTree::Group(group)) => {
                let is_template = *is_template || rust::is_word(back(3), "macro_rules");
                let kind =
                    [("grammar", Macro::Grammar), ("rules", Macro::Rules)].into_iter().find(|it| {
                        rust::is_word(back(2), it.0) && rust::is_punct(back(1), '!') && !is_template
                    });
                contents.blocks.extend(kind.map(|(_, kind)| Block {
                    kind,
                    body: group.clone(),
                    modules: modules.clone(),
                }));
                let module =
                    back(1).filter(|_| rust::is_word(back(2), "mod")).map(ToString::to_string);
                let is_module = module.is_some();
                let inner = Level {
                    tokens: group.stream().into_iter(),
                    before: Vec::new(),
                    // A `use` in a grammar is no import.
                    is_template: is_template || kind.is_some(),
                    modules: modules.iter().cloned().chain(module).collect(),
                };
                contents.modules.extend(
                    is_module.then(|| Declaration { path: inner.modules.clone(), is_inline: true }),
                );
                before.push(group.clone().into());
                if open.len() > DEEPEST {
                    let message = format!("brackets nest more than {DEEPEST} deep here");
                    return Err(vec![Diagnostic::error(group.span_open(), message)]);
                }
                open.push(inner);
            }
            Some(end) if rust::is_punct(Some(&end), ';') => {
                let module = back(1).filter(|_| rust::is_word(back(2), "mod") && !*is_template);
                let path = module.map(|name| [&modules[..], &[name.to_string()]].concat());
                contents.modules.extend(path.map(|path| Declaration { path, is_inline: false }));
                let item = std::mem::take(before)
                    .into_iter()
                    .skip_while(|it| !rust::is_word(Some(it), "use"));
                if let Ok(tree) = syn::parse2(item.skip(1).collect())
                    && !*is_template
                {
                    add_imports(&tree, &[], modules, &mut contents.imports);
                }
            }
            Some(token) => before.push(token),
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

fn add_imports(
    tree: &syn::UseTree,
    above: &[String],
    modules: &[String],
    imports: &mut Vec<Import>,
) {
    let to = |last: &syn::Ident| {
        above
            .iter()
            .cloned()
            .chain((last != "self" || above.is_empty()).then(|| last.to_string()))
            .collect::<Vec<_>>()
    };
    let mut add = |name: Option<String>, path: Vec<String>| {
        let name = name.or(path.last().cloned()).unwrap_or_default();
        imports.push(Import { modules: modules.to_vec(), name, path });
    };
    match tree {
        syn::UseTree::Name(it) => add(None, to(&it.ident)),
        syn::UseTree::Rename(it) => add(Some(it.rename.to_string()), to(&it.ident)),
        syn::UseTree::Glob(_) => add(Some("*".into()), above.to_vec()),
        syn::UseTree::Path(it) => add_imports(&it.tree, &to(&it.ident), modules, imports),
        syn::UseTree::Group(it) => {
            it.items.iter().for_each(|it| add_imports(it, above, modules, imports));
        }
    }
}
