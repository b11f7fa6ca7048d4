// The part of the generated program that holds each scanner against the regex crate.

type Tokens = Vec<(usize, usize, usize)>;

/// Each token as its pattern's index and its place, or the offset at which none matches. An earlier
/// pattern wins a tie, and the last one is skipped.
fn longest_matches(patterns: &[Oracle], text: &str) -> Result<Tokens, usize> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while at < text.len() {
        let matches = patterns.iter().enumerate().filter_map(|(index, pattern)| Some((index, pattern.end(text, at)?)));
        let (index, end) = matches.rev().max_by_key(|found| found.1).ok_or(at)?;
        tokens.extend((index + 1 < patterns.len()).then_some((index, at, end)));
        at = end;
    }
    Ok(tokens)
}

fn check(
    patterns: &[&str],
    parse: fn(&str) -> Result<Tokens, ll1::Errors>,
    by_table: fn(&str) -> ll1::Recovered<Tokens>,
    texts: &[&str],
) {
    let regexes: Vec<_> = patterns.iter().map(|pattern| Oracle::new(pattern)).collect();
    // Every prefix of a text puts its end at another alignment.
    for text in texts.iter().flat_map(|text| (0..=text.len()).filter_map(|end| text.get(..end))) {
        let expected = longest_matches(&regexes, text);
        for result in [parse(text), by_table(text).into_result()] {
            assert_eq!(result.map_err(|errors| errors[0].span().start), expected, "{patterns:?} on {text:?}");
        }
    }
}
