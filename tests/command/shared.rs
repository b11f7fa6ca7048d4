//! `use` and `cfg`, followed through a crate's files.

use crate::{Output, run, run_among};

const MANIFEST: &str = r#"
package.name = "my-app"
features = { default = ["plus"], plus = ["minus"], minus = [], times = ["base/x"] }
dependencies.base.path = "base"
"#;

fn in_crate(grammar: &str, words: &str, stdin: &str) -> Output {
    let sums = r#"ll1::rules! {
        sums;
        use base::atoms;
        sum = N | #[cfg(feature = "minus")] sum "-" N | #[cfg(all(feature = "times", not(windows)))] sum "*" N;
    }"#;
    let files = [
        ("src/syntax/top.rs", grammar),
        ("Cargo.toml", MANIFEST),
        (
            "src/lib.rs",
            "mod syntax; pub use syntax::parts::*; mod other { ll1::rules! { sums; sum = \"other\"; } }",
        ),
        ("src/syntax.rs", "mod top; pub mod parts;"),
        ("src/syntax/parts/mod.rs", sums),
        ("base/Cargo.toml", "package.name = 'base'\nfeatures.x = []"),
        (
            "base/src/lib.rs",
            "mod inner { ll1::rules! { own; token N = \"[0-9]\"; #[cfg(feature = \"x\")] skip \"x\"; } } pub use inner::{own as atoms};",
        ),
    ];
    run_among(&files, words, stdin)
}

#[test]
fn every_kind_of_path_is_followed() {
    for (import, path) in [
        ("", "super::parts::sums"),
        ("", "crate::syntax::parts::sums"),
        ("", "crate::sums"),
        ("", "::my_app::sums"),
        ("use super::{parts::{self as p}};", "p::sums"),
        ("use crate::sums as all;", "all"),
    ] {
        let output = in_crate(
            &format!("{import} ll1::grammar! {{ mod g; use {path}; pub s = sum; }}"),
            "parse -",
            "1-2",
        );
        assert_eq!(output.status, 0, "{path}: {}", output.stderr);
    }
}

#[test]
fn conditions_go_by_the_default_features_and_the_flags() {
    let grammar = "ll1::grammar! { mod g; use crate::sums; pub s = sum; }";
    let output = in_crate(grammar, "parse -", "1*2");
    assert!(
        output.status == 1
            && output
                .stderr
                .contains("taken as off: `feature=\"times\"`, `feature=\"x\"`, `windows`"),
        "{}",
        output.stderr
    );
    assert_eq!(in_crate(grammar, "parse - --cfg feature=\"times\"", "1*2").status, 0);
    assert_eq!(in_crate(grammar, "parse - --features times", "1*x2").status, 0);
    assert_eq!(in_crate(grammar, "parse - --all-features", "1*x2").status, 0);
    assert_eq!(in_crate(grammar, "parse - --no-default-features", "1-2").status, 1);
    assert!(!in_crate(grammar, "expand", "").stdout.contains("STAR"));
}

#[test]
fn an_error_shows_each_of_its_files() {
    let Output { status, stderr, .. } =
        in_crate("ll1::grammar! { mod g; pub sum = \"s\";\nuse crate::sums; }", "check", "");
    assert_eq!(status, 1);
    for part in
        ["`sum` is defined twice", "parts/mod.rs:4:9", "top.rs:1:28", "line 1 of another file"]
    {
        assert!(stderr.contains(part), "{part}: {stderr}");
    }
}

#[test]
fn what_cannot_be_followed_is_said_plainly() {
    let grammar = "ll1::grammar! { mod g; use a; pub s = \"s\"; }";
    for (before, message) in [
        ("use elsewhere::a;", "cannot find the rules `a`"),
        ("use b as a; use a as b; use self::*;", "cannot find the rules `a`"),
        ("ll1::rules! { a; use b; } ll1::rules! { b; use a; }", "a cycle of `use`: a → b → a"),
        ("ll1::rules! { a; #[cfg(not(x, y))] b = \"b\"; }", "bad condition"),
        ("ll1::rules! { a; b = +; }", "expected a literal"),
    ] {
        let output = run("g.rs", format!("{before} {grammar}"), "check", "");
        assert!(output.status == 1 && output.stderr.contains(message), "{}", output.stderr);
    }
    assert!(run("g.rs", "ll1::rules! { a; }", "check", "").stderr.contains("only `rules!` blocks"));
}

#[test]
fn cfg_and_path_choose_the_module_as_they_do_for_rustc() {
    let block = |word: &str| format!(r#"ll1::rules! {{ words; word = "{word}"; }}"#);
    let grammar = "ll1::grammar! { mod g; use crate::chosen::words; pub s = word; }";
    let inline =
        |condition: &str, word| format!("#[cfg({condition})] mod chosen {{ {} }}", block(word));
    let roots = [
        r#"#[cfg(x)] #[path = "else/on.rs"] mod chosen; #[cfg(not(x))] mod chosen;"#.into(),
        r#"#[cfg_attr(x, cfg_attr(all(), path = "else/on.rs"))] pub(crate) mod chosen;"#.into(),
        r#"#[path = "else"] mod other { pub mod on; } #[cfg(not(x))] mod chosen; #[cfg(x)] use other::{on as chosen};"#.into(),
        inline("x", "on") + &inline("not(x)", "off"),
        format!("mod chosen {{ #[cfg(x)] {} {} }}", block("on"), block("off").replace("words;", "#[cfg(not(x))] words;")),
    ];
    for root in roots {
        let files = [
            ("deep/g.rs", grammar.into()),
            ("lib.rs", format!(r#"{root} #[path = "deep/g.rs"] mod parser;"#)),
            ("chosen.rs", block("off")),
            ("else/on.rs", block("on")),
        ];
        let statuses = |flags| ["on", "off"].map(|text| run_among(&files, flags, text).status);
        assert_eq!([statuses("parse -"), statuses("parse - --cfg x")], [[1, 0], [0, 1]], "{root}");
    }
}

#[test]
fn of_two_grammars_of_one_name_the_one_for_this_machine_counts() {
    let grammar = |condition, word| {
        format!(r#"#[cfg({condition})] ll1::grammar! {{ mod g; pub s = "{word}"; }}"#)
    };
    let files = [("g.rs", grammar("not(unix)", "other") + &grammar("unix", "unix"))];
    assert_eq!(run_among(&files, "parse -", if cfg!(unix) { "unix" } else { "other" }).status, 0);
    assert_eq!(run_among(&files, "parse - --cfg windows", "other").status, 0);
}
