//! Each top-level module of the runtime and of the compiler uses only those in layers below its own.

use regex::Regex;
use std::path::{Path, PathBuf};

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// `layers` are from the bottom up.
fn assert_layered(package: &str, layers: &[&[&str]]) {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(package).join("src");
    let height = |module: &str| layers.iter().position(|layer| layer.contains(&module));
    let used = Regex::new(r"\bcrate::([a-z_]+)\b").unwrap();
    for file in files(&source).iter().filter(|&file| *file != source.join("lib.rs")) {
        let own = file.strip_prefix(&source).unwrap().iter().next().unwrap().to_str().unwrap();
        assert!(height(own).is_some(), "{} is in no layer", file.display());
        for module in used.captures_iter(&std::fs::read_to_string(file).unwrap()) {
            let is_below = height(&module[1]).is_some_and(|other| Some(other) < height(own));
            assert!(&module[1] == own || is_below, "{} uses `{}`", file.display(), &module[1]);
        }
    }
}

#[test]
fn the_runtime_is_layered() {
    assert_layered(
        "ll1-runtime",
        &[
            &["text", "collections"],
            &["error"],
            &["scan", "file", "ast"],
            &["ahead"],
            &["descent", "table"],
            &["recovery"],
            &["outline"],
            &["actions", "tree", "complete"],
            &["entry"],
        ],
    );
}

#[test]
fn the_compiler_is_a_pipeline() {
    let layers: &[&[&str]] = &[
        &["collections", "diagnostic"],
        &["syntax"],
        &["grammar"],
        &["rewrite", "scanner"],
        &["automaton", "program"],
        &["check", "tables"],
        &["emit"],
    ];
    assert_layered("ll1-compiler", layers);
}
