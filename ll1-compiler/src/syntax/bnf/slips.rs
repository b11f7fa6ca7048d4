//! Terminals that were probably meant as something else. Any word may be one, so these are guesses.

use super::{Draft, Symbols, Word};
use crate::diagnostic::Diagnostic;
use indexmap::IndexMap;

/// At most one warning of each kind.
pub(super) fn doubtful_terminals(drafts: &IndexMap<&str, Draft<'_>>) -> Vec<Diagnostic> {
    const MAX_NAMES_TRIED: usize = 20;
    let words =
        || drafts.values().flat_map(|draft| &draft.alternatives).flat_map(|(_, words)| words);
    let warning = |word: &Word<'_>| {
        Diagnostic::warning(word.place, format!("`{}` is read as a terminal", word.text))
    };

    let is_undefined = |word: &&Word<'_>| {
        word.text.len() > 3
            && word.text.starts_with('<')
            && word.text.ends_with('>')
            && !drafts.contains_key(word.text)
    };
    let misspelt = words()
        .filter(is_undefined)
        .take(MAX_NAMES_TRIED)
        .map(|word| warning(word).suggest(word.text, drafts.keys().copied()))
        .find(|warning| warning.help.is_some());

    // Whoever quotes terminals means something else by a bare bracket.
    let ebnf = words()
        .find(|word| matches!(word.text, "{" | "["))
        .filter(|_| words().any(|word| word.quoted().is_some_and(|text| text != "|")))
        .map(|word| warning(word).help("a `.bnf` file has no options or repeats: write a rule with an `ε` alternative, or use a `grammar!` block"));

    let ends = || {
        drafts
            .values()
            .map(|draft| draft.alternatives.last()?.1.last().filter(|word| word.text == ";"))
    };
    let terminator = ends()
        .next()
        .flatten()
        .filter(|_| drafts.len() > 1 && ends().all(|end| end.is_some()))
        .map(|word| warning(word).help("a rule ends with its line, and needs no `;`"));

    [misspelt, ebnf, terminator].into_iter().flatten().collect()
}

impl Symbols<'_> {
    /// The symbols that `text` was probably meant to be, if it is more than one.
    pub(super) fn pieces<'w>(&self, text: &'w str) -> Option<Vec<&'w str>> {
        const LONGEST: usize = 64;
        let (mut pieces, mut rest) = (Vec::new(), Some(text).filter(|text| text.len() <= LONGEST)?);
        while let Some(first) = rest.chars().next() {
            let name = (1..=rest.len())
                .rev()
                .filter_map(|length| rest.get(..length))
                .find(|start| self.names.contains(start));
            let (piece, after) = rest.split_at(name.map_or(first.len_utf8(), str::len));
            pieces.push(piece);
            rest = after;
        }
        let is_rule = |piece: &&str| self.names.contains(piece);
        let is_capital = |piece: &str| piece.starts_with(char::is_uppercase);
        let is_word = |piece: &str| piece.starts_with(|c: char| c.is_alphabetic() || c == '_');
        let (rules, others): (Vec<&str>, Vec<&str>) = pieces.iter().copied().partition(is_rule);
        let has_bar = text.contains('|') && text.contains(char::is_alphanumeric);
        // `aAd`, `(E)` and `TE'` stand out from their rules; `ELSE` and `id` do not.
        let stands_out = others.iter().all(|other| {
            !is_word(other)
                || rules.iter().all(|rule| is_capital(rule)) && !is_capital(other) && *other != "_"
        });
        // `If` is a likelier terminal than `I f`, unless nothing else uses `I`.
        let is_capitalised_word = pieces.len() > 2
            && rules.len() == 1
            && is_rule(&pieces[0])
            && others.iter().all(|other| is_word(other));
        let is_needed =
            rules.iter().any(|rule| !self.used.contains(rule) && Some(*rule) != self.start_rule);
        (has_bar || !rules.is_empty() && stands_out && (!is_capitalised_word || is_needed))
            .then_some(pieces)
    }
}
