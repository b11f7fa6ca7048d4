//! In a file that has classes of characters, square brackets may still mean an option.
//!
//! ```text
//! call ::= name "(" [args] ")"    name ::= [a-z]+
//! ```

use std::collections::HashSet;

/// What a pair of them is.
pub struct Brackets {
    pub is_class: bool,
    pub is_certain: bool,
}

/// What the rest of a file tells.
pub struct Symbols {
    /// The names outside all brackets.
    names: HashSet<String>,
    /// It writes options with `?`.
    has_other_options: bool,
}

impl Symbols {
    /// `bare` is the file without its comments and strings.
    pub fn of(bare: &str) -> Self {
        let outside = regex!(r"\[[^\]\n]*\]|<\?\w+\?>").replace_all(bare, " ");
        let names =
            regex!(r"[\pL_]\w*(?:-\w+)*").find_iter(&outside).map(|name| name.as_str().into());
        Self { names: names.collect(), has_other_options: outside.contains('?') }
    }

    /// By what stands `inside` them.
    pub fn judge(&self, inside: &str) -> Brackets {
        let piece = regex!(r#"([\pL_]\w*(?:-\w+)*)|("[^"]+"|'[^']+')|[\s|()*+?\[{}]"#);
        let (mut names, mut strings, mut length) = (Vec::new(), 0, 0);
        for found in piece.captures_iter(inside) {
            names.extend(found.get(1).map(|name| name.as_str()));
            strings += usize::from(found.get(2).is_some());
            length += found[0].len();
        }
        let are_symbols = length == inside.len() && names.len() + strings > 0;
        let are_known = names.iter().all(|&name| self.names.contains(name));
        // A class has no reason to name a character twice.
        let repeats = inside.chars().collect::<HashSet<_>>().len() < inside.chars().count();
        let has_range = regex!(r"\b\w-\w\b|a-z|A-Z|0-9").is_match(inside);
        if are_symbols && !has_range && (are_known || repeats) {
            let is_short = strings == 0 && names.iter().all(|name| name.chars().count() < 3);
            Brackets {
                is_class: false,
                is_certain: repeats && are_known
                    || !(is_short || self.has_other_options || !are_known),
            }
        } else {
            let is_word = regex!(r"\A(\pL\p{Ll}{3,}|\p{Lu}{3,})\z").is_match(inside);
            Brackets { is_class: true, is_certain: !is_word || self.has_other_options }
        }
    }
}
