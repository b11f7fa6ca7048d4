#!/usr/bin/env python3
"""Builds an imported lalrpop file through rustc, and parses sentences through each of its productions.

    build.py LL1 FILE

Its actions need the rest of its crate, so they only count here, and each token matches its own name.
"""
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import readers
from cfg import Grammar
from check import imported

ROOT = Path(__file__).resolve().parents[2]
MAIN = """
fn main() {
    let sentences = std::io::read_to_string(std::io::stdin()).unwrap();
    for text in sentences.split('§') {
        let (mut by_descent, mut by_table) = (0, 0);
        assert_eq!(g::ENTRY(text, &mut by_descent), Ok(()), "{text}");
        assert_eq!(g::recover::ENTRY(&format!("{text}§"), &mut by_table).errors.len(), 1, "{text}");
        assert_eq!(by_descent, by_table, "{text}");
    }
    println!("{} sentences", sentences.split('§').count());
}
"""


def without_rust(block: str) -> str:
    tokens, kept = readers.lexemes(block[block.index("grammar! {") + 10 : block.rindex("}")]), []

    def skip_through(last: str) -> list[str]:
        skipped: list[str] = []
        depth = 0
        while depth or skipped[-1:] != [last]:
            skipped.append(tokens.pop())
            depth += (skipped[-1] in readers.CLOSERS) - (skipped[-1] in readers.CLOSERS.values())
        return skipped

    is_in_rule = False
    while tokens:
        token = tokens.pop()
        if token == "=>":
            skip_through("}")
            token = "=> { *count += 1 }"
        elif is_in_rule:
            is_in_rule = token != ";"
        elif token in ("mod", "state"):
            skip_through(";")
            token = 'mod g; state count: usize; skip " +";' if token == "mod" else ""
        elif token == "lexer":
            names = re.findall(r"\btoken (\w+)", " ".join(skip_through("}")))
            token = "".join(f'token {name} = "{name}"; ' for name in names)
        elif token in (":", "="):
            if token == ":":
                skip_through("=")
            token, is_in_rule = "=", True
        kept.append(token)
    return re.sub(r"([*+]) \1", r"\1\1", " ".join(kept))


def run_crate(source: str, text: str) -> int:
    """Builds a program that depends on ll1, runs it on `text`, and returns its status."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "src").mkdir()
        manifest = f'[package]\nname = "large"\nedition = "2024"\n[dependencies]\nll1 = {{ path = "{ROOT}" }}\n'
        (folder / "Cargo.toml").write_text(manifest)
        (folder / "src/main.rs").write_text(source)
        command = ["cargo", "run", "--quiet", f"--target-dir={ROOT / 'target/outside'}"]
        return subprocess.run(command, cwd=folder, input=text, text=True, check=False).returncode


def main() -> int:
    ll1, path = sys.argv[1], Path(sys.argv[2])
    block = subprocess.run([ll1, "import", path], capture_output=True, text=True, check=True).stdout
    rules, (entry, *_) = imported(ll1, path)
    sentences = Grammar(rules).sentences(entry, random.Random(1))
    text = "§".join(" ".join(it[1:-1] if it[0] == '"' else it for it in tokens) for tokens in sentences)
    return run_crate(f"#![allow(unused)]\nll1::grammar! {{ {without_rust(block)} }}{MAIN.replace('ENTRY', entry)}", text)


if __name__ == "__main__":
    sys.exit(main())
