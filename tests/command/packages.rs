//! What the command asks cargo: the places of dependencies, and the features that are on.

use crate::{Output, command, folder_of, output_of};
use std::path::Path;
use std::process::Command;

const GRAMMAR: &str = "ll1::grammar! { mod g; use words::all; pub s = word; }";
const RULES: &str = r#"ll1::rules! {
    all;
    word = "a" | #[cfg(feature = "b")] "b" | #[cfg(feature = "c")] "c" | #[cfg(feature = "d")] "d";
}"#;
const FEATURES: &str = "features = { default = ['b'], b = [], c = [], d = [] }";
const NO_CARGO: &str = "no-such-program";

fn manifest(name: &str, rest: &str) -> String {
    format!("package = {{ name = '{name}', version = '1.0.0', edition = '2021' }}\n{rest}")
}

/// Which words the grammar in `file` takes.
fn taken(folder: &Path, file: &str, flags: &str) -> String {
    let is_taken = |word: &&str| {
        let mut command = command(folder, file, format!("parse - {flags}").trim_end());
        // Cargo keeps its copies of repositories there.
        command.env("CARGO_HOME", folder.join("home"));
        let Output { status, stderr, .. } = output_of(command, word);
        assert!(status == 0 || stderr.contains("error: expected `a`"), "{stderr}");
        status == 0
    };
    ["a", "b", "c", "d"].into_iter().filter(is_taken).collect()
}

fn check_with(cargo: &str, files: &[(&str, &str)]) -> Output {
    let folder = folder_of(files);
    let mut command = command(folder.path(), files[0].0, "check");
    command.env("CARGO", cargo);
    output_of(command, "")
}

#[test]
fn rules_are_followed_into_a_renamed_crate_from_a_registry() {
    let dependency =
        "dependencies.words = { package = 'word-list', version = '1', features = ['c'] }";
    let settings = "source.crates-io.replace-with = 'own'\nsource.own.directory = 'vendor'";
    let folder = folder_of(&[
        ("app/src/lib.rs", GRAMMAR),
        ("app/src/twice.rs", &GRAMMAR.replace("s = word", "word = \"w\"")),
        ("app/Cargo.toml", &manifest("app", dependency)),
        ("app/.cargo/config.toml", settings),
        ("app/vendor/word-list/Cargo.toml", &manifest("word-list", FEATURES)),
        ("app/vendor/word-list/.cargo-checksum.json", r#"{ "files": {} }"#),
        ("app/vendor/word-list/src/lib.rs", RULES),
    ]);
    assert_eq!(taken(folder.path(), "app/src/lib.rs", ""), "abc");
    assert_eq!(taken(folder.path(), "app/src/lib.rs", "--features words/d,unknown"), "abcd");
    let stderr = output_of(command(folder.path(), "app/src/twice.rs", "check"), "").stderr;
    assert!(stderr.contains("word-list/src/lib.rs:3:5"), "{stderr}");
}

#[test]
fn rules_are_followed_into_a_crate_from_git() {
    let library = format!("lib = {{ name = 'words', path = 'root.rs' }}\n{FEATURES}");
    let repository = folder_of(&[("Cargo.toml", &*manifest("list", &library)), ("root.rs", RULES)]);
    for words in ["init", "add .", "-c user.name=t -c user.email=t@localhost commit -m Start"] {
        let mut git = Command::new("git");
        git.env("GIT_CONFIG_GLOBAL", repository.path().join("none")).current_dir(&repository);
        assert!(git.args(words.split(' ')).output().unwrap().status.success(), "{words}");
    }
    let url = format!("file://{}", repository.path().display());
    let dependency = format!("dependencies.list = {{ git = '{url}', default-features = false }}");
    let folder =
        folder_of(&[("src/lib.rs", GRAMMAR), ("Cargo.toml", &manifest("app", &dependency))]);
    assert_eq!(taken(folder.path(), "src/lib.rs", ""), "a");
}

#[test]
fn another_member_of_the_workspace_switches_features_on() {
    let uses = |name, more: &str| {
        manifest(name, &format!("dependencies.words = {{ path = '../words', {more} }}"))
    };
    let own = format!("{RULES} ll1::grammar! {{ mod g; use all; pub s = word; }}");
    let folder = folder_of(&[
        ("Cargo.toml", "workspace = { members = ['app', 'tool', 'words'], resolver = '2' }"),
        ("app/Cargo.toml", &uses("app", "default-features = false")),
        ("app/src/lib.rs", GRAMMAR),
        ("tool/Cargo.toml", &uses("tool", "default-features = false, features = ['c']")),
        ("tool/src/main.rs", ""),
        ("words/Cargo.toml", &manifest("words", FEATURES)),
        ("words/src/lib.rs", &own),
        ("lone.rs", &own),
    ]);
    for (file, flags, words) in [
        ("app/src/lib.rs", "", "ac"),
        ("words/src/lib.rs", "", "abc"),
        ("words/src/lib.rs", "--features d", "abcd"),
        ("words/src/lib.rs", "--no-default-features --features d", "ad"),
        ("lone.rs", "--features c", "ac"),
    ] {
        assert_eq!(taken(folder.path(), file, flags), words, "{file} {flags}");
    }
}

#[test]
fn a_dependency_may_be_optional_or_for_tests() {
    for (dependency, words) in [
        ("dev-dependencies.words = { path = '../words', features = ['c'] }", "abc"),
        ("dependencies.words = { path = '../words', optional = true, features = ['d'] }", "abd"),
    ] {
        let folder = folder_of(&[
            ("app/Cargo.toml", &*manifest("app", dependency)),
            ("app/src/lib.rs", GRAMMAR),
            ("words/Cargo.toml", &manifest("words", FEATURES)),
            ("words/src/lib.rs", RULES),
        ]);
        assert_eq!(taken(folder.path(), "app/src/lib.rs", ""), words, "{dependency}");
    }
}

#[test]
fn cargo_is_asked_only_where_its_answer_is_needed() {
    let grammar = "use std::fmt::*; ll1::grammar! { mod g; use all; pub s = word; }";
    let (with_features, manifest) = (format!("{RULES} {grammar}"), manifest("app", FEATURES));
    let without = with_features.replace("feature =", "target_os =");
    for files in
        [&[("g.rs", &*with_features)][..], &[("src/lib.rs", &without), ("Cargo.toml", &manifest)]]
    {
        let output = check_with(NO_CARGO, files);
        assert_eq!(output.status, 0, "{}", output.stderr);
    }
}

#[test]
fn a_failure_of_cargo_is_passed_on() {
    let conditional = format!("{RULES} ll1::grammar! {{ mod g; use all; pub s = word; }}");
    let manifest = manifest("app", &format!("{FEATURES}\ndependencies.words.path = 'gone'"));
    for (grammar, message) in [
        (GRAMMAR, "cannot find the rules `words::all`"),
        (&conditional, "cannot tell whether the feature `b` is on"),
    ] {
        for (cargo, reason) in
            [(NO_CARGO, "cannot run `no-such-program`"), (env!("CARGO"), "/gone")]
        {
            let Output { status, stderr, .. } =
                check_with(cargo, &[("src/lib.rs", grammar), ("Cargo.toml", &manifest)]);
            assert!(status == 1 && stderr.contains(message) && stderr.contains(reason), "{stderr}");
        }
    }
}
