#!/usr/bin/env python3
"""Holds `ll1 import` against lalrpop. Both parsers are built from one file, and must give random
sentences the same values, places and errors.

    check.py LL1 REAL_FILE...

The files in `grammars` have the features of lalrpop's book. A real file's actions need the rest of its
crate, so they only show their values here. One more grammar has `@L` and `@R` at random.
"""
import random
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from samples import plain, with_random_places

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
CRATE = ROOT / "target/lalrpop/compared"
MANIFEST = f"""
[package]
name = "compared"
edition = "2024"
[workspace]
[features]
default = ["on"]
on = []
off = []
[dependencies]
lalrpop-util = {{ version = "0.23", features = ["lexer", "unicode"] }}
ll1.path = "{ROOT}"
[build-dependencies]
lalrpop = "0.23"
[profile.dev]
debug = false
"""
INEXACT = "lalrpop may give the offset on the other side"


@dataclass(frozen=True)
class Case:
    name: str
    grammar: str
    comparison: str
    """A Rust function of a tally and a text."""
    items: str = ""


def derived(name: str, text: str) -> Case:
    grammar, entry, tokens = plain(text, name.title())
    theirs, ours = f"their_{name}::{entry}Parser::new().parse", f"our_{name}::{name}::{entry}"
    if not tokens:
        return Case(name, grammar, f"|tally, text| tally.compare(text, {theirs}(text), {ours}(text))")
    arms = "".join(f'"t{number}" => {name.title()}::T{number}, ' for number in range(tokens))
    variants = "".join(f"T{number}, " for number in range(tokens))
    comparison = f"""|tally, text| {{
        let tokens = || words(text).map(|(word, range)| (match word {{ {arms} _ => {name.title()}::Other }}, range));
        let theirs = {theirs}(tokens().map(|(token, range)| (range.start, token, range.end)));
        tally.compare(text, theirs, {ours}(tokens().map(|(token, range)| (Ok::<_, String>(token), range))));
    }}"""
    return Case(name, grammar, comparison, f"#[derive(Clone, Debug)] pub enum {name.title()} {{ {variants} Other }}")


def sentences(ll1: str, path: Path, rng: random.Random) -> list[str]:
    """With spaces at random, and each also with a word dropped, doubled or added."""
    command = [ll1, "generate", "-n400", "--features=on", str(path)]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    sound = [line.split() for line in lines]
    known = sorted({word for words in sound for word in words}) + ["@"]
    damaged = []
    for words in sound:
        at = rng.randint(0, len(words))
        damaged.append(words[:at] + rng.choice([[], [rng.choice(known)]]) + words[at + rng.randint(0, 1) :])
    return [" " * rng.randint(0, 2) + "".join(word + " " * rng.randint(1, 3) for word in words) for words in sound + damaged]


def write(path: Path, text: str) -> None:
    """A file that stays as it is costs cargo nothing."""
    if not path.exists() or path.read_text() != text:
        path.write_text(text)


def main() -> int:
    ll1, *real = sys.argv[1:]
    rng, source = random.Random(1), CRATE / "src"
    cases = [Case(path.stem, path.read_text(), path.stem) for path in sorted(HERE.glob("grammars/*.lalrpop"))]
    cases += [derived(f"real{Path(path).stem}", Path(path).read_text()) for path in real]
    cases.append(derived("places", with_random_places(rng)))
    source.mkdir(parents=True, exist_ok=True)
    for stale in set(source.glob("*.lalrpop")) - {source / f"{case.name}.lalrpop" for case in cases}:
        stale.unlink()
    write(CRATE / "Cargo.toml", MANIFEST)
    write(CRATE / "build.rs", "fn main() { lalrpop::process_src().unwrap() }")
    shutil.copy(HERE / "src/main.rs", source)

    items, calls = [], []
    for case in cases:
        path = source / f"{case.name}.lalrpop"
        write(path, case.grammar)
        imported = subprocess.run([ll1, "import", path], capture_output=True, text=True, check=True)
        is_inexact = INEXACT in imported.stderr
        assert case.name.startswith("real") or not is_inexact, imported.stderr
        write(source / f"our_{case.name}.rs", imported.stdout)
        write(source / f"{case.name}.txt", "§".join(sentences(ll1, path, rng)))
        items.append(f'lalrpop_util::lalrpop_mod!(#[allow(warnings)] their_{case.name}, "/{case.name}.rs");')
        items += [f"#[allow(unused, deprecated)] mod our_{case.name};", case.items]
        calls.append(f'agree("{case.name}", include_str!("{case.name}.txt"), {str(is_inexact).lower()}, {case.comparison})')
    items.append(f"fn main() {{ assert!(![{', '.join(calls)}].contains(&false)); }}")
    write(source / "written.rs", "\n".join(items))
    return subprocess.run(["cargo", "run", "--quiet", f"--target-dir={ROOT / 'target/outside'}"], cwd=CRATE, check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
