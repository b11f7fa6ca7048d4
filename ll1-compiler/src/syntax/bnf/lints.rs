//! Terminals that were probably meant as something else. Any word may be one, so these are guesses.

use super::{Draft, Symbols, Word, normalise};
use crate::collections::IndexMap;
use crate::diagnostic::Diagnostic;

/// In a larger file, each error would take too long to word.
const MAX_WORDS: usize = 500;
const LIKE_EMPTY: [&str; 14] =
    ["\"\"", "''", "∈", "∊", "ɛ", "є", "Є", "€", "Ɛ", "𝜀", "Λ", "EPSILON", "Epsilon", "%empty"];
const NO_EBNF: &str = "a `.bnf` file has no options or repeats: write a rule with an `ε` alternative, or name the file `.ebnf` and use `ll1 import`";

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

    let alternatives =
        || drafts.values().flat_map(|draft| &draft.alternatives).map(|(_, words)| &words[..]);
    // Whoever quotes terminals means something else by a bare bracket.
    let is_quoting = words().any(|word| word.quoted().is_some_and(|text| text != "|"));
    let suffixed = words().find(|word| {
        let stem =
            word.text.strip_suffix(['*', '+', '?']).filter(|_| !drafts.contains_key(word.text));
        stem.is_some_and(|stem| {
            stem.ends_with(|c: char| c.is_alphanumeric() || ")>'\"".contains(c))
        })
    });
    // An index has a rule in its brackets, and an option often has only a terminal.
    let option = alternatives().flat_map(|words| words.windows(3)).find(|words| {
        words[0].text == "[" && words[2].text == "]" && !drafts.contains_key(words[1].text)
    });
    let bracket =
        words().find(|word| matches!(word.text, "{" | "[") && (is_quoting || suffixed.is_some()));
    let [suffixed, bracket] = [suffixed, bracket.or(option.map(|words| &words[0]))]
        .map(|word| word.map(|word| warning(word).help(NO_EBNF)));

    let terminator = [";", "."].into_iter().find_map(|mark| {
        let ends = drafts.values().map(|draft| {
            let (_, words) = draft.alternatives.last()?;
            words.last().filter(|word| word.text == mark)
        });
        let first = *ends.collect::<Option<Vec<_>>>()?.first()?;
        (drafts.len() > 1 || mark == ".").then(|| {
            warning(first).help(format!("a rule ends with its line, and needs no `{mark}`"))
        })
    });

    let empty = alternatives().find_map(|words| match words {
        [only] if LIKE_EMPTY.contains(&only.text) && !drafts.contains_key(only.text) => {
            Some(warning(only).help("for the empty string, write `ε`, `eps` or nothing"))
        }
        _ => None,
    });
    let bar = words()
        .find(|word| word.quoted().is_none() && word.text.contains(normalise::BARS))
        .map(|word| warning(word).help("to part alternatives, write `|` with spaces around it"));
    let plain_names: IndexMap<_, _> =
        drafts.keys().map(|name| (normalise::with_plain_primes(name), name)).collect();
    let primed = words().filter(|word| !drafts.contains_key(word.text)).find_map(|word| {
        let rule = plain_names.get(&normalise::with_plain_primes(word.text))?;
        Some(
            warning(word)
                .help(format!("did you mean the rule `{rule}`, with another kind of prime?")),
        )
    });
    let numbered = drafts
        .iter()
        .find(|(name, _)| normalise::after_number(name).is_some_and(|rest| !rest.is_empty()));
    let numbered = numbered.map(|(name, draft)| {
        Diagnostic::warning(
            draft.rule.name.place,
            format!("`{name}` is read as the name of a rule"),
        )
        .help("put a space after a rule's number")
    });

    [misspelt, suffixed, bracket, terminator, empty, bar, primed, numbered]
        .into_iter()
        .flatten()
        .collect()
}

impl Symbols<'_> {
    /// `pieces` with spaces between them. Letters stay one word, as in `id`, unless the grammar has
    /// one of them as a terminal, or they run through the alphabet.
    pub(super) fn joined(&self, pieces: &[&str]) -> String {
        let is_letter =
            |piece: &str| !self.names.contains(piece) && piece.chars().all(char::is_alphanumeric);
        let runs = |word: &&str| -> Vec<String> {
            let pieces = self.pieces(word).unwrap_or_else(|| vec![word]);
            pieces.chunk_by(|a, b| is_letter(a) && is_letter(b)).map(<[&str]>::concat).collect()
        };
        let terminals: Vec<_> =
            self.used.iter().take_while(|_| self.used.len() <= MAX_WORDS).flat_map(runs).collect();
        let spell = |run: &[&str]| {
            let word = run.concat();
            let is_alphabet =
                word.as_bytes().windows(2).all(|pair| pair[1].wrapping_sub(pair[0]) <= 1);
            let is_split = is_alphabet
                || run.iter().any(|letter| terminals.iter().any(|known| known == letter));
            if is_split { run.join(" ") } else { word }
        };
        pieces
            .chunk_by(|a, b| is_letter(a) && is_letter(b))
            .map(spell)
            .collect::<Vec<_>>()
            .join(" ")
    }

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
