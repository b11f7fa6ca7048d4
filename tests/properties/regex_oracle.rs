//! What a token's pattern matches, by the `regex` crate.

pub struct Oracle {
    /// For the start of the text, and for one character and then the pattern, so that `\A` fails.
    regexes: [regex::Regex; 2],
    is_lazy: bool,
}

impl Oracle {
    pub fn new(pattern: &str) -> Self {
        let is_lazy = ["*?", "+?", "??", "}?"].iter().any(|lazy| pattern.contains(lazy));
        let end = if is_lazy { "" } else { r"\z" };
        let compile = |lead| regex::Regex::new(&format!(r"\A{lead}(?:{pattern}){end}")).unwrap();
        Self { regexes: ["", "~"].map(compile), is_lazy }
    }

    /// The end of the match at `at`: the preferred one with a lazy repeat, or else the longest.
    pub fn end(&self, text: &str, at: usize) -> Option<usize> {
        let lead = usize::from(at > 0);
        let (regex, text) = (&self.regexes[lead], "~".repeat(lead) + &text[at..]);
        let end = if self.is_lazy {
            regex.find(&text)?.end()
        } else {
            (1..=text.len())
                .rfind(|&end| text.get(..end).is_some_and(|text| regex.is_match(text)))?
        };
        Some(at + end - lead)
    }
}
