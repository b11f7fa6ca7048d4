#!/usr/bin/env python3
"""Moves two published crates from lalrpop to ll1 as the manual says, and runs their own tests.

    crates.py LL1

The imported files stay as they are. Each edit is one of the table in docs/coming-from.md.
"""
import difflib
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Crate:
    name: str
    version: str
    grammar: str
    edits: list[tuple[str, str, str]]
    """A file, a pattern in it, and what takes its place."""


TOKENS = """lexer.map(|item| match item {
            Ok((start, token, end)) => (Ok(token), start..end),
            Err(error) => (Err(error), 0..0),
        })"""
CRATES = [
    Crate(
        "cel-parser",
        "0.8.0",
        "src/cel.lalrpop",
        [
            ("src/lib.rs", r"use lalrpop_util::lalrpop_mod;\n", ""),
            ("src/lib.rs", r"lalrpop_mod!\(.*\);", "pub mod parser;"),
            ("src/lib.rs", r"parser::ExpressionParser::new\(\)\s*\.parse", "parser::cel::Expression"),
            ("src/error.rs", r"use lalrpop_util::lexer::Token;\n", ""),
            ("src/error.rs", r"lalrpop_util::ParseError<.*>", "ll1::Errors"),
            (
                "src/error.rs",
                r"(?s)use lalrpop_util::ParseError::\*;.*?\n        \}\n",
                """let (error, span) = (&err[0], err[0].span());
        let (msg, start, end) = match error.kind() {
            ll1::ErrorKind::InvalidToken => ("invalid token".into(), span.start, span.start),
            ll1::ErrorKind::UnexpectedEnd => ("unrecognized eof".into(), src_str.trim_end().len(), src_str.trim_end().len()),
            ll1::ErrorKind::UnexpectedToken => (format!("unrecognized token: '{}'", &src_str[span.range()]), span.start, span.end),
            _ => (error.message().into(), span.start, span.end),
        };
        ParseError {
            msg,
            expected: error.expected().iter().map(|it| it.to_string()).collect(),
            span: Span { start: byte_pos_to_src_location(src_str, start), end: byte_pos_to_src_location(src_str, end) },
        }
""",
            ),
        ],
    ),
    Crate(
        "jexl-parser",
        "0.4.0",
        "src/parser.lalrpop",
        [
            ("src/lib.rs", r"pub use lalrpop_util::ParseError;\n", ""),
            ("src/lib.rs", r"ParseError<usize, Token, LexError>", "ll1::Errors"),
            ("src/lib.rs", r"parser::ExpressionParser::new\(\)\.parse\(lexer\)", f"parser::parser::Expression({TOKENS})"),
        ],
    ),
]


def unpacked(crate: Crate, folder: Path) -> Path:
    subprocess.run(["cargo", "info", "-q", f"{crate.name}@{crate.version}"], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    home = Path(os.environ.get("CARGO_HOME", Path.home() / ".cargo"))
    archive, *_ = home.glob(f"registry/cache/*/{crate.name}-{crate.version}.crate")
    subprocess.run(["tar", "-xzf", archive], cwd=folder, check=True)
    return folder / f"{crate.name}-{crate.version}"


def edit(path: Path, pattern: str, new: str) -> int:
    """Returns how many lines it has written."""
    text = path.read_text()
    edited, count = re.subn(pattern, lambda _: new, text)
    assert count, f"{path} has no {pattern}"
    path.write_text(edited)
    return sum(line.startswith("+ ") for line in difflib.ndiff(text.splitlines(), edited.splitlines()))


def passes(ll1: str, crate: Crate, folder: Path) -> bool:
    home = unpacked(crate, folder)
    imported = subprocess.run([ll1, "import", home / crate.grammar], stdout=subprocess.PIPE, text=True, check=True)
    (home / "src/parser.rs").write_text(imported.stdout)
    for name in ("build.rs", "Cargo.lock"):
        (home / name).unlink(missing_ok=True)
    manifest = home / "Cargo.toml"
    manifest.write_text(re.sub(r'(?m)^build = .*\n|^\[[-\w]+\.lalrpop[-\w]*\]\n(?:[^\[\n].*\n)*', "", manifest.read_text()))
    manifest.write_text(f'{manifest.read_text()}\n[dependencies.ll1]\npath = "{ROOT}"\n')
    written = sum(edit(home / file, pattern, new) for file, pattern, new in crate.edits)
    print(f"{crate.name} {crate.version}: {written} lines of Rust written", flush=True)
    command = ["cargo", "test", "--quiet", f"--target-dir={ROOT / 'target/outside'}"]
    return subprocess.run(command, cwd=home, check=False).returncode == 0


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        return 0 if all([passes(sys.argv[1], crate, Path(folder)) for crate in CRATES]) else 1


if __name__ == "__main__":
    sys.exit(main())
