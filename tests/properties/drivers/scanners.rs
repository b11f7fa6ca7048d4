// The part of the generated program that holds each scanner against the regex crate.

type Tokens = Vec<(usize, usize, usize)>;

/// Each token as its pattern's index and its place, or the offset at which none matches. An earlier
/// pattern wins a tie.
fn longest_matches(patterns: &[Oracle], text: &str) -> Result<Tokens, usize> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while at < text.len() {
        let matches = patterns.iter().enumerate().filter_map(|(index, pattern)| Some((index, pattern.end(text, at)?)));
        let (index, end) = matches.rev().max_by_key(|found| found.1).ok_or(at)?;
        tokens.push((index, at, end));
        at = end;
    }
    Ok(tokens)
}

/// Where the text starts that is no token. In a string or the like, the error points at a stray character further in.
fn start_of_junk<K: Copy>(error: &ll1::Error, tree: &ll1::Tree<'_, K>) -> usize {
    let at = error.span().start;
    if !error.message().contains(" in this ") {
        return at;
    }
    tree.root().leaves().map(|leaf| leaf.span()).find(|span| span.range().contains(&at)).unwrap().start
}

/// The last pattern is skipped.
fn check<K: Copy>(
    patterns: &[&str],
    parse: fn(&str) -> Result<Tokens, ll1::Errors>,
    recover: fn(&str) -> ll1::Recovered<Tokens>,
    tree: fn(&str) -> ll1::Tree<'_, K>,
    texts: &[&str],
) {
    let regexes: Vec<_> = patterns.iter().map(|pattern| Oracle::new(pattern)).collect();
    // Every prefix of a text puts its end at another alignment.
    for text in texts.iter().flat_map(|text| (0..=text.len()).filter_map(|end| text.get(..end))) {
        let all = longest_matches(&regexes, text);
        if let Ok(all) = &all {
            let leaves: Vec<_> = tree(text).root().leaves().map(|leaf| leaf.span().end).collect();
            assert_eq!(leaves, all.iter().map(|token| token.2).collect::<Vec<_>>(), "{patterns:?} on {text:?}");
        }
        let expected = all.map(|all| all.into_iter().filter(|token| token.0 + 1 < patterns.len()).collect());
        for result in [parse(text), recover(text).into_result()] {
            assert_eq!(result.map_err(|errors| start_of_junk(&errors[0], &tree(text))), expected, "{patterns:?} on {text:?}");
        }
    }
}
