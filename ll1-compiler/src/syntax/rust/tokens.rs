//! Looks for words and marks in Rust, without reading it.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};

/// How deep anything is looked for that makes the code recurse.
pub(crate) const MAX_DEPTH: usize = 64;

pub fn is_punct(token: Option<&TokenTree>, c: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == c)
}

pub fn is_word(token: Option<&TokenTree>, word: &str) -> bool {
    matches!(token, Some(TokenTree::Ident(ident)) if ident == word)
}

/// Whether `token` is the `'` of a lifetime, or a `macro_rules!` fragment that holds one.
pub(crate) fn starts_lifetime(token: Option<&TokenTree>) -> bool {
    match token {
        Some(TokenTree::Group(fragment)) if fragment.delimiter() == Delimiter::None => {
            is_punct(fragment.stream().into_iter().next().as_ref(), '\'')
        }
        _ => is_punct(token, '\''),
    }
}

/// The tokens of `code` itself, and then those inside each of its groups.
pub fn levels(code: TokenStream) -> impl Iterator<Item = Vec<TokenTree>> {
    let mut pending = vec![code];
    std::iter::from_fn(move || {
        let tokens: Vec<_> = pending.pop()?.into_iter().collect();
        pending.extend(tokens.iter().filter_map(|token| match token {
            TokenTree::Group(group) => Some(group.stream()),
            _ => None,
        }));
        Some(tokens)
    })
}

/// The tokens of all levels, groups among them.
pub(crate) fn all_tokens(code: TokenStream) -> Vec<TokenTree> {
    let mut all = Vec::new();
    for mut level in levels(code) {
        all.append(&mut level);
    }
    all
}

/// Whether the word at this index means what it does around the code: it goes on with no path.
pub(crate) fn is_free(tokens: &[TokenTree], at: usize) -> bool {
    !matches!(&tokens[..at], [.., a, b] if is_punct(Some(a), ':') && is_punct(Some(b), ':'))
}

/// Each free word in `code`. A lifetime has its `'`.
pub(crate) fn free_names(code: &TokenStream) -> Vec<String> {
    let mut names = Vec::new();
    for tokens in levels(code.clone()) {
        for at in (0..tokens.len()).filter(|&at| is_free(&tokens, at)) {
            let TokenTree::Ident(word) = &tokens[at] else { continue };
            let is_lifetime = is_punct(tokens.get(at.wrapping_sub(1)), '\'');
            names.push(if is_lifetime { format!("'{word}") } else { word.to_string() });
        }
    }
    names
}

/// Whether `code` can reach `variable`: by its name, or through a format string.
pub(crate) fn may_use(code: TokenStream, variable: &Ident) -> bool {
    let name = variable.to_string();
    let name = name.trim_start_matches("r#");
    all_tokens(code).iter().any(|token| match token {
        TokenTree::Ident(word) => word.to_string().trim_start_matches("r#") == name,
        TokenTree::Literal(text) => {
            let text = text.to_string();
            text.contains(&format!("{{{name}")) || text.contains(&format!("{name}$"))
        }
        _ => false,
    })
}
