//! The messages that the manual prints are the real ones. Its Rust examples are doctests.

#[path = "../examples/json/grammar.rs"]
mod json;

use ll1_compiler::Analysis;

const README: &str = include_str!("../README.md");

#[test]
fn each_refused_grammar_is_followed_by_its_error() {
    for page in [README, include_str!("../docs/conflicts.md"), include_str!("../docs/tutorial.md")]
    {
        let blocks: Vec<_> = page.split("```").skip(1).step_by(2).collect();
        let refused: Vec<_> =
            blocks.windows(2).filter(|pair| pair[0].starts_with("rust,compile_fail")).collect();
        assert_ne!(refused, [] as [&[&str]; 0]);
        for pair in refused {
            let grammar = pair[0].split_once('{').unwrap().1.split_once("\n}").unwrap().0;
            let analysis = Analysis::of_tokens(grammar.parse().unwrap()).unwrap();
            let [error] = &analysis.diagnostics[..] else { panic!("not one error:{grammar}") };
            let printed = format!("text\nerror: {}\n", error.text().replace('\n', "\n       "));
            assert_eq!(pair[1], printed);
        }
    }
}

#[test]
fn the_readme_shows_a_real_parse_error() {
    let text = "{\"a\": [\n  1,\n  2\n}";
    assert!(README.contains(&json::json::value(text).unwrap_err().render_plain("a.json", text)));
}
