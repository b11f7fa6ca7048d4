#!/usr/bin/env python3
"""Measures what ll1 costs in a build, and prints Markdown tables. Run it on an idle machine.

    build_times.py [OTHER_CHECKOUT]

With another checkout of ll1, it also compares their `cargo check` after an edit.
"""

import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
from timing import LL1, ROOT, RUNS, crate, seconds, spread  # noqa: E402

# One build's time swings by a fifth.
PAIRS = 11


def cold_builds(scratch: Path) -> None:
    ours = (ROOT / "examples/json/grammar.rs").read_text()
    value = re.sub(r"(?s)ll1::grammar!.*?\n}\n", "", ours)
    theirs = (ROOT / "benches/src/json/with_logos.rs").read_text().replace("use super::Value;", "")
    main = 'fn main() {{ println!("{{:?}}", {}("[1]")); }}'
    crates = {
        "ll1": crate(scratch / "ll1", LL1, ours + main.format("json::value")),
        "logos + descent by hand": crate(scratch / "logos", 'logos = "0.16"', value + theirs + main.format("tree")),
    }
    times: dict[str, list[float]] = {name: [] for name in crates}
    for _ in range(PAIRS):
        for name, folder in crates.items():
            shutil.rmtree(folder / "target", ignore_errors=True)
            times[name].append(seconds(folder, "cargo", "build"))
    compare("Cold debug build of a JSON parser", times)


def compare(title: str, times: dict[str, list[float]]) -> None:
    (ours, own), (theirs, other) = times.items()
    print(f"\n| {title} | s | Ratio |\n|---|--:|--:|")
    print(f"| {ours} | {spread(own)} | {spread([a / b for a, b in zip(own, other)])} |\n| {theirs} | {spread(other)} | 1.00 |")


def edits(scratch: Path, other: Path) -> None:
    source = large_grammar(100)
    crates = {"this checkout": crate(scratch / "this", LL1, source)}
    crates["the other"] = crate(scratch / "other", f'll1 = {{ path = "{other.resolve()}" }}', source)
    times: dict[str, list[float]] = {name: [] for name in crates}
    for run in range(PAIRS + 1):
        for name, folder in crates.items():
            (folder / "src/main.rs").write_text(source.replace('"op3" ID', '"op3" ID' + " ID" * run))
            times[name] += [seconds(folder, "cargo", "check")][: min(run, 1)]
    compare("`cargo check` after an edit to 100 rules", times)


def phases(folder: Path) -> tuple[float, float]:
    """The seconds that rustc spends on expanding macros, and on all the rest."""
    deps = folder / "target/debug/deps"
    rustc = ["rustc", "src/main.rs", "--edition=2024", "-g", f"-L{deps}", f"--extern=ll1={next(deps.glob('libll1-*.rlib'))}"]
    # For the list of source files, rustc expands the macros and stops.
    expansion, whole = (statistics.median(seconds(folder, *rustc, f"--emit={kind}") for _ in range(RUNS)) for kind in ("dep-info", "link"))
    return expansion, whole - expansion


def large_grammar(rules: int) -> str:
    """Each rule has keywords of its own, left recursion, a shared prefix and a list."""
    def rule(n: int) -> str:
        inner = f"r{n + 1}" if n + 1 < rules else "r0"
        return (
            f'r{n}: usize = a:r{n} "op{n}" ID => {{ a + 1 }} | "key{n}" ID => {{ 1 }}'
            f' | "key{n}" "(" all:{inner} ** "," ")" => {{ all.len() }};'
        )

    body = "\n".join(rule(n) for n in range(rules))
    return f'll1::grammar! {{ mod g; skip " +"; token ID = "[a-z0-9]+"; pub {body} }}\nfn main() {{ println!("{{:?}}", g::r0("")); }}'


def expansions(scratch: Path) -> None:
    seconds(ROOT, "cargo", "build", "--release", "--package", "ll1-cli")
    command, lua = ROOT / "target/release/ll1", ROOT / "examples/lua"
    sources = {"Lua": f'#[path = "{lua}/ast.rs"] mod ast; #[path = "{lua}/grammar.rs"] mod grammar;\n'
               'fn main() { println!("{:?}", grammar::lua::chunk("", &mut Default::default())); }'}
    sources |= {f"{rules} rules": large_grammar(rules) for rules in (100, 300, 1000)}
    print("\n| Grammar | Expansion, s | The rest of rustc, s | Expanded, kB | `ll1 check`, s |\n|---|--:|--:|--:|--:|")
    for name, source in sources.items():
        folder = crate(scratch / "ll1", LL1, source)
        expansion, rest = phases(folder)
        file = lua / "grammar.rs" if name == "Lua" else folder / "src/main.rs"
        size = len(b"".join(subprocess.run([command, "expand", file], check=True, capture_output=True).stdout.split()))
        print(f"| {name} | {expansion:.2f} | {rest:.2f} | {size / 1000:.0f} | {seconds(ROOT, command, 'check', file):.3f} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch_folder:
        for checkout in sys.argv[1:]:
            edits(Path(scratch_folder), Path(checkout))
        # Cargo builds a path dependency incrementally, and one from a registry or from git not.
        os.environ["CARGO_INCREMENTAL"] = "0"
        # Nor does it lint those.
        os.environ["RUSTFLAGS"] = "--cap-lints=allow"
        cold_builds(Path(scratch_folder))
        expansions(Path(scratch_folder))
