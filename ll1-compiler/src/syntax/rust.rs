//! Users' Rust, as tokens. It goes to rustc untouched wherever it can: a group that is rebuilt
//! loses the invisible brackets around each `macro_rules!` fragment in it.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};

/// How deep anything is looked for that makes the code recurse.
pub const MAX_DEPTH: usize = 64;

pub fn is_punct(token: Option<&TokenTree>, c: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == c)
}

pub fn is_word(token: Option<&TokenTree>, word: &str) -> bool {
    matches!(token, Some(TokenTree::Ident(ident)) if ident == word)
}

/// Whether a function's parameters follow `token` in a type.
pub fn starts_signature(token: &TokenTree) -> bool {
    ["fn", "Fn", "FnMut", "FnOnce"].iter().any(|word| is_word(Some(token), word))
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
pub fn all_tokens(code: TokenStream) -> Vec<TokenTree> {
    let mut all = Vec::new();
    for mut level in levels(code) {
        all.append(&mut level);
    }
    all
}

/// Whether `code` can reach `variable`: by its name, or through a format string.
pub fn may_use(code: TokenStream, variable: &Ident) -> bool {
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

/// For each token, how many `<` are open around it. An angle bracket is inside its own pair.
pub fn angle_depths(tokens: &[TokenTree]) -> impl Iterator<Item = usize> {
    let mut open = 0_usize;
    (0..tokens.len()).map(move |at| {
        let is_arrow = is_punct(tokens.get(at.wrapping_sub(1)), '-');
        let depth = open + usize::from(is_punct(tokens.get(at), '<'));
        open = depth.saturating_sub(usize::from(is_punct(tokens.get(at), '>') && !is_arrow));
        depth
    })
}

/// The last name of the path that a type is, without its arguments.
pub fn type_name(written: &TokenStream) -> Option<String> {
    let path = written.clone().into_iter().take_while(|token| !is_punct(Some(token), '<'));
    path.filter_map(|token| match token {
        TokenTree::Ident(name) => Some(name.to_string()),
        _ => None,
    })
    .last()
}

/// A `macro_rules!` fragment that stays one operand without its invisible brackets.
pub fn enclosed(fragment: Vec<TokenTree>) -> Vec<TokenTree> {
    let count = |c| fragment.iter().filter(|token| is_punct(Some(token), c)).count();
    let is_path = count('<') == count('>')
        && fragment.iter().zip(angle_depths(&fragment)).all(|(token, depth)| match token {
            _ if depth > 0 => true,
            TokenTree::Ident(word) => word != "as",
            TokenTree::Punct(punct) => matches!(punct.as_char(), ':' | '\''),
            _ => false,
        });
    let is_negative =
        matches!(&fragment[..], [sign, TokenTree::Literal(_)] if is_punct(Some(sign), '-'));
    if is_path || is_negative || fragment.len() == 1 {
        return fragment;
    }
    vec![Group::new(Delimiter::Parenthesis, fragment.into_iter().collect()).into()]
}

/// `group` with other tokens inside.
pub fn rebuilt(group: &Group, tokens: Vec<TokenTree>) -> TokenTree {
    let mut explicit = Vec::new();
    for token in tokens {
        match token {
            TokenTree::Group(inner) if inner.delimiter() == Delimiter::None => {
                explicit.extend(enclosed(inner.stream().into_iter().collect()));
            }
            token => explicit.push(token),
        }
    }
    let mut new = Group::new(group.delimiter(), explicit.into_iter().collect());
    new.set_span(group.span());
    new.into()
}

/// `pattern` with `name` in place of the first `_` of each of its alternatives, if all have one.
pub fn bind_wildcard(pattern: &TokenStream, name: &Ident) -> Option<TokenStream> {
    let mut tokens: Vec<_> = pattern.clone().into_iter().collect();
    let guard = tokens.iter().position(|token| is_word(Some(token), "if")).unwrap_or(tokens.len());
    bind_in_each(&mut tokens[..guard], name, 0)?;
    Some(tokens.into_iter().collect())
}

fn bind_in_each(pattern: &mut [TokenTree], name: &Ident, depth: usize) -> Option<()> {
    let alternatives = pattern.split_mut(|token| is_punct(Some(token), '|'));
    let mut alternatives = alternatives.filter(|tokens| !tokens.is_empty()).peekable();
    alternatives.peek()?;
    alternatives.try_for_each(|tokens| {
        let outside = angle_depths(tokens).enumerate().filter(|&(_, angles)| angles == 0);
        let (at, bound) =
            { outside }.find_map(|(at, _)| Some((at, bound(&tokens[at], name, depth)?)))?;
        tokens[at] = bound;
        Some(())
    })
}

fn bound(token: &TokenTree, name: &Ident, depth: usize) -> Option<TokenTree> {
    match token {
        TokenTree::Ident(word) if word == "_" => Some(name.clone().into()),
        TokenTree::Group(group) if depth < MAX_DEPTH => {
            let tokens: Vec<_> = group.stream().into_iter().collect();
            let mut fields: Vec<Vec<TokenTree>> = vec![Vec::new()];
            for (token, angles) in tokens.iter().zip(angle_depths(&tokens)) {
                fields.last_mut()?.push(token.clone());
                fields.extend((angles == 0 && is_punct(Some(token), ',')).then(Vec::new));
            }
            let (at, field) = fields.iter().cloned().enumerate().find_map(|(at, mut field)| {
                bind_in_each(&mut field, name, depth + 1).map(|()| (at, field))
            })?;
            fields[at] = field;
            Some(rebuilt(group, fields.concat()))
        }
        _ => None,
    }
}

/// `code` with what `replace` gives for the first name of each path.
pub fn with_path_heads(
    code: &TokenStream,
    replace: &dyn Fn(&Ident) -> Option<TokenStream>,
) -> TokenStream {
    substituted(code, &|tokens, at| {
        let is_separator = |at: usize| {
            is_punct(tokens.get(at), ':') && is_punct(tokens.get(at.wrapping_add(1)), ':')
        };
        let TokenTree::Ident(word) = &tokens[at] else { return None };
        (is_separator(at + 1) && !is_separator(at.wrapping_sub(2))).then(|| replace(word))?
    })
}

/// Gives other tokens for the one at some index of its level, or leaves it.
pub type Substitution<'s> = &'s dyn Fn(&[TokenTree], usize) -> Option<TokenStream>;

/// `code` after a substitution. Only the groups that change are rebuilt.
pub fn substituted(code: &TokenStream, replace: Substitution<'_>) -> TokenStream {
    changed(code.clone(), replace, 0).map_or_else(|| code.clone(), TokenStream::from_iter)
}

fn changed(code: TokenStream, replace: Substitution<'_>, depth: usize) -> Option<Vec<TokenTree>> {
    let tokens: Vec<_> = code.into_iter().collect();
    let (mut result, mut has_changed) = (Vec::new(), false);
    for (at, token) in tokens.iter().enumerate() {
        let replacement = match token {
            TokenTree::Group(group) if depth < MAX_DEPTH => {
                changed(group.stream(), replace, depth + 1)
                    .map(|inner| rebuilt(group, inner).into())
            }
            _ => replace(&tokens, at),
        };
        has_changed |= replacement.is_some();
        result.extend(replacement.unwrap_or_else(|| token.clone().into()));
    }
    has_changed.then_some(result)
}
