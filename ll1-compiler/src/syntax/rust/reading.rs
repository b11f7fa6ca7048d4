//! Asks syn about the Rust at the start of some tokens.
//!
//! syn recurses, and it copies all that it is given. So it gets a *window*: the tokens up to the first
//! that no type, parameter or pattern could pass, with a placeholder inside each group.
//!
//! ```text
//! Vec<(u8, [T; N + 1])> = "a" | …    →    Vec<(x)>
//! ```
//!
//! A window has a token for each of the user's, so a length in it is a length in theirs. It never nests
//! more than [`MAX_TYPE_DEPTH`] deep, and it holds no expression.

use super::tokens::{is_punct, is_word, starts_lifetime};
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::quote;
use syn::parse::{Parse, ParseStream, Parser};

/// Unoptimised, as it is in a macro, syn takes some 50 kB of stack for each `<`.
pub(crate) const MAX_TYPE_DEPTH: usize = 32;

/// Keywords to syn, but names in some edition.
const YOUNG_KEYWORDS: [&str; 4] = ["async", "await", "gen", "try"];

pub struct Reading<T> {
    pub(super) value: Option<T>,
    /// How many tokens syn took, before it was done or met a fault.
    pub(super) taken: usize,
    /// How many it was given.
    pub(super) window: usize,
    /// Whether only the limit on depth ended the window.
    pub(super) is_cut: bool,
}

pub(super) fn read<T>(
    tokens: &[TokenTree],
    parse: impl FnOnce(ParseStream<'_>) -> syn::Result<T>,
) -> Reading<T> {
    let (window, is_cut) = window(tokens);
    let mut reading = Reading { value: None, taken: 0, window, is_cut };
    let parser = |input: ParseStream<'_>| {
        reading.value = parse(input).ok();
        reading.taken = window - input.parse::<TokenStream>()?.into_iter().count();
        Ok(())
    };
    if parser.parse2(tokens[..window].iter().map(placeholder).collect()).is_err() {
        reading.value = None;
    }
    reading
}

/// What all of `tokens` are, if they are a `T`. Its groups hold placeholders.
pub(super) fn whole<T: Parse>(tokens: &[TokenTree]) -> Option<T> {
    let reading = read(tokens, T::parse);
    reading.value.filter(|_| reading.taken == tokens.len())
}

/// How long the `T` at the start of `tokens` is; 0 if none starts there, and `None` if it nests too deep.
///
/// One that goes wrong fills its window, for rustc to judge. That explains mistakes better than syn,
/// and takes more: `Box<Fn(u8)>` is a type up to the edition of 2018.
pub(crate) fn length<T: Parse>(tokens: &[TokenTree]) -> Option<usize> {
    let Reading { value, taken, window, is_cut } = read(tokens, T::parse);
    let goes_on = is_punct(tokens.get(taken), '+') || is_parenthesis(tokens.get(taken));
    let length = if taken == 0 || value.is_some() && !goes_on { taken } else { window };
    (!is_cut || length < window).then_some(length)
}

/// The length of the window, and whether the limit on depth ended it.
fn window(tokens: &[TokenTree]) -> (usize, bool) {
    // The depth before each `<` that is open.
    let (mut depth, mut angles) = (0, Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        let is = |offset: isize, c: char| is_punct(tokens.get(at.wrapping_add_signed(offset)), c);
        let is_arrow = is(0, '-') && is(1, '>');
        let is_closing = is(0, '>') && !is(-1, '-');
        let parts = is(0, ',') || is(0, '|');
        let defines = is(0, '=') && !is(-1, '.')
            || is(0, ':') && is(1, ':') && is(2, '=')
            || is_arrow && !ends_in_parameters(&tokens[..at]);
        if is(0, ';') || angles.is_empty() && (is_closing || parts || defines) {
            return (at, false);
        }
        if is_closing {
            depth = angles.pop().unwrap_or(0);
        } else if parts {
            depth = angles.last().map_or(0, |outer| outer + 1);
        } else if is_arrow || opens_level(token) {
            angles.extend(is(0, '<').then_some(depth));
            depth += 1;
        }
        if depth > MAX_TYPE_DEPTH {
            return (at, true);
        }
    }
    (tokens.len(), false)
}

/// Whether syn may recurse for what follows `token`.
fn opens_level(token: &TokenTree) -> bool {
    ['<', '&', '*', '@'].iter().any(|&c| is_punct(Some(token), c))
        || ["box", "unsafe"].iter().any(|word| is_word(Some(token), word))
}

fn ends_in_parameters(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [.., TokenTree::Ident(_), last] if is_parenthesis(Some(last)))
}

fn is_parenthesis(token: Option<&TokenTree>) -> bool {
    matches!(token, Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Parenthesis)
}

/// A lone name is a type, a bound, a pattern, a field and an expression, so it fits any group.
fn placeholder(token: &TokenTree) -> TokenTree {
    match token {
        TokenTree::Group(group) => {
            let inside = if starts_lifetime(Some(token)) { quote!('x) } else { quote!(x) };
            Group::new(group.delimiter(), inside).into()
        }
        TokenTree::Ident(word) if YOUNG_KEYWORDS.iter().any(|it| word == it) => {
            Ident::new("x", word.span()).into()
        }
        _ => token.clone(),
    }
}

#[cfg(test)]
mod tests {
    use super::{MAX_TYPE_DEPTH, length, read};
    use proc_macro2::{TokenStream, TokenTree};
    use syn::parse::Parse;
    use syn::{Pat, Type};

    fn tokens(text: &str) -> Vec<TokenTree> {
        text.parse::<TokenStream>().unwrap().into_iter().collect()
    }

    fn with_half_of_rustcs_stack(test: fn()) {
        std::thread::Builder::new().stack_size(4 << 20).spawn(test).unwrap().join().unwrap();
    }

    #[test]
    fn a_type_ends_before_the_grammar_goes_on() {
        let types = [
            "()",
            "&'i (u8, u8)",
            "[u8; if true { 1 } else { 2 }]",
            "Box<dyn Iterator<Item = u8> + Send>",
            "<T as a::B<{ 1 > 2 }, -1>>::C",
            "for<'a> unsafe extern \"C\" fn(&'a u8) -> fn() -> (u8,)",
            "dyn AsyncFn() -> u8 + 'static",
            "m!(any => thing)",
            "async::try",
        ];
        for written in types {
            for rest in ["", "; a", "= <a>", "::= a", "-> (a)", "b: u8 = c", "| a"] {
                let all = tokens(&format!("{written} {rest}"));
                assert_eq!(length::<Type>(&all), Some(tokens(written).len()), "{written} {rest}");
            }
        }
    }

    #[test]
    fn what_syn_refuses_is_left_to_rustc() {
        for written in ["Box<Fn(u8) -> u8 + Send>", "&Fn(u8) -> u8", "&dyn A + B", "Vec<&>"] {
            for arrow in ["=", "::=", "->"] {
                let all = tokens(&format!("{written} {arrow} a;"));
                assert_eq!(length::<Type>(&all), Some(tokens(written).len()), "{written} {arrow}");
            }
        }
    }

    #[test]
    fn syn_gets_no_more_than_the_type_could_be() {
        let rules = tokens(&"Vec<u8> = a b: ".repeat(1000));
        assert_eq!(read(&rules, Type::parse).window, 4);
    }

    #[test]
    fn only_depth_is_limited() {
        with_half_of_rustcs_stack(|| {
            let nests = [
                ("V<", ">"),
                ("&", ""),
                ("*mut ", ""),
                ("fn() -> ", ""),
                ("<", ">::A"),
                ("V<u8, dyn A<B = u8> + C<", ">>"),
            ];
            for (open, close) in nests {
                let nested = |n| tokens(&format!("{}u8{}", open.repeat(n), close.repeat(n)));
                let deepest = nested(MAX_TYPE_DEPTH / (1 + open.matches('+').count()));
                assert!(super::whole::<Type>(&deepest).is_some(), "{open}");
                assert_eq!(length::<Type>(&nested(MAX_TYPE_DEPTH + 1)), None, "{open}");
            }
            let wide = tokens(&format!("V<{}>", "&V<u8>, ".repeat(1000)));
            assert_eq!(length::<Type>(&wide), Some(wide.len()));
            let grouped = tokens(&format!("{}u8{}", "[".repeat(1000), "]".repeat(1000)));
            assert_eq!(length::<Type>(&grouped), Some(1));
        });
    }

    #[test]
    fn no_chain_overflows_the_stack() {
        with_half_of_rustcs_stack(|| {
            let links = [
                "a @",
                "box",
                "unsafe<>",
                "for<'a>",
                "dyn",
                "impl",
                "dyn A() ->",
                "-",
                "..",
                "!",
                "A<B:",
                "for<A =",
            ];
            for link in links {
                let chain = tokens(&format!("{link} ").repeat(10_000));
                assert!(read(&chain, Type::parse).taken < 1000, "{link}");
                assert!(read(&chain, Pat::parse_single).taken < 1000, "{link}");
            }
        });
    }
}
