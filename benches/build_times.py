#!/usr/bin/env python3
"""Measures what ll1 costs in a build, and prints Markdown tables. Run it on an idle machine.

    build_times.py [OTHER_CHECKOUT]

With another checkout of ll1, that one's `cargo check` after an edit is timed too.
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
from timing import LALRPOP, LALRPOP_BUILD, LL1, ROOT, RUNS, crate, seconds, spread  # noqa: E402

# One build's time swings by a fifth.
ROUNDS = 11
COLD_ROUNDS = 5


def json_crates(scratch: Path) -> dict[str, Path]:
    """The same parser three times. lalrpop's takes its tokens from logos, as in the race."""
    ours, peers = (ROOT / "examples/json/grammar.rs").read_text(), ROOT / "benches/src/json"
    value = re.sub(r"(?s)ll1::grammar!.*?\n}\n", "", ours)
    logos = 'logos = "0.16"'

    def main(function: str) -> str:
        return f'fn main() {{ println!("{{:?}}", {function}("[1]")); }}'

    def peer(name: str, dependencies: str, *modules: str) -> Path:
        inner = "".join(f"pub mod {module} {{\n{(peers / f'{module}.rs').read_text()}}}\n" for module in modules)
        return crate(scratch / name, dependencies, f"mod json {{\n{value}{inner}}}\n" + main(f"json::{modules[-1]}::tree"))

    lalrpop = peer("lalrpop", f"{logos}\n{LALRPOP}", "with_logos", "with_lalrpop")
    (lalrpop / "build.rs").write_text(LALRPOP_BUILD)
    (lalrpop / "src/json").mkdir()
    shutil.copy(peers / "lalrpop_grammar.lalrpop", lalrpop / "src/json")
    return {
        "ll1": crate(scratch / "ll1", LL1, ours + main("json::value")),
        "lalrpop + logos": lalrpop,
        "logos + descent by hand": peer("logos", logos, "with_logos"),
    }


def cold_builds(scratch: Path) -> None:
    crates = json_crates(scratch)
    times: dict[str, list[float]] = {name: [] for name in crates}
    for _ in range(COLD_ROUNDS):
        for name, folder in crates.items():
            shutil.rmtree(folder / "target", ignore_errors=True)
            times[name].append(seconds(folder, "cargo", "build"))
    show("Cold debug build of a JSON parser", times)


def show(title: str, times: dict[str, list[float]]) -> None:
    """Each ratio is to the last row, in the same round."""
    *others, (last, base) = times.items()
    if not others:
        print(f"\n| {title} | s |\n|---|--:|\n| {last} | {spread(base)} |")
        return
    print(f"\n| {title} | s | Ratio |\n|---|--:|--:|")
    for name, own in others:
        print(f"| {name} | {spread(own)} | {spread([a / b for a, b in zip(own, base)])} |")
    print(f"| {last} | {spread(base)} | 1.00 |")


def edits(scratch: Path, others: list[str]) -> None:
    source = large_grammar(100)
    dependencies = {"ll1": LL1} | {other: f'll1 = {{ path = "{Path(other).resolve()}" }}' for other in others}
    crates = {name: crate(scratch / f"edited{n}", line, source) for n, (name, line) in enumerate(dependencies.items())}
    times: dict[str, list[float]] = {name: [] for name in crates}
    for run in range(ROUNDS + 1):
        for name, folder in crates.items():
            (folder / "src/main.rs").write_text(source.replace('"op3" ID', '"op3" ID' + " ID" * run))
            times[name] += [seconds(folder, "cargo", "check")][: min(run, 1)]
    show("`cargo check` after an edit to 100 rules", times)


def phases(folder: Path) -> tuple[float, float]:
    """The seconds that rustc spends on expanding macros, and on all the rest."""
    built = folder / "target/debug/build"
    rustc = ["rustc", "src/main.rs", "--edition=2024", "-g", *(f"-Ldependency={it}" for it in built.glob("*/*/out"))]
    rustc += [f"--extern=ll1={it}" for it in built.glob("ll1/*/out/libll1-*")]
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
        edits(Path(scratch_folder), sys.argv[1:])
        # Cargo builds a path dependency incrementally, and one from a registry or from git not.
        os.environ["CARGO_INCREMENTAL"] = "0"
        # Nor does it lint those.
        os.environ["RUSTFLAGS"] = "--cap-lints=allow"
        cold_builds(Path(scratch_folder))
        expansions(Path(scratch_folder))
