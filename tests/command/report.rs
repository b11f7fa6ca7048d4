//! `ll1 report`.

use crate::{bnf, example, run};

#[test]
fn the_page_is_whole_and_its_links_lead_somewhere() {
    let page = run("g.rs", example("lua/grammar.rs"), "report", "").stdout;
    for target in page.split("href=\"").skip(1).map(|rest| rest.split('"').next().unwrap()) {
        assert!(
            target.strip_prefix('#').is_some_and(|id| page.contains(&format!("id=\"{id}\""))),
            "{target}"
        );
    }
    assert_eq!(page.matches("<svg").count(), page.matches("<h3").count());
    assert!(page.contains("A whole file.") && page.contains("FOLLOW") && !page.contains("src="));
}

#[test]
fn grammar_text_stays_text() {
    let file = r#"grammar! { /** <script>a</script> */ mod g; #[label("<script>")] token T = "<script>x";
        /** `<script>` */ #[label("<script>")] pub s = "<script>" | "<script>" | "\" onload=\"x" T; }"#;
    for output in [
        run("<script>.rs", file, "report", ""),
        bnf("<script> → '</svg><script>' <script> | x", "report", ""),
    ] {
        assert!(
            output.stdout.contains("&lt;script&gt;")
                && !output.stdout.contains("<script")
                && !output.stdout.contains("\" onload")
        );
    }
}

#[test]
fn a_refused_grammar_gets_its_page_too() {
    let output = bnf("E → E + E | id", "report", "");
    assert!(
        output.status == 1
            && output.stdout.contains("class=\"conflict\"")
            && output.stdout.contains("two trees")
    );
}

#[test]
fn the_page_never_overwrites_its_grammar() {
    assert_eq!(bnf("S → a", "report -o g.bnf", "").status, 2);
}
