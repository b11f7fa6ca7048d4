#!/usr/bin/env python3
"""Times the verdict on large yacc grammars beside bison's, and their builds. Times are of the processor, not of the clock.

    large.py FILE.y...

The files have no code. For rustc, each alternative gets an action that counts.
"""

import os
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
from timing import LL1, ROOT, RUNS, crate, seconds, spread  # noqa: E402

sys.path.append(str(ROOT / ".ci/grammars"))
from counting import program  # noqa: E402

COMMAND = ROOT / "target/release/ll1"
BUILDS = 3


def work(folder: Path, *command: str | Path) -> float:
    before = os.times()
    seconds(folder, *command)
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def verdicts(scratch: Path, path: Path) -> str:
    """The two take turns, so that a ratio is of runs under the same load."""
    ours, theirs = [], []
    for _ in range(RUNS):
        ours.append(work(scratch, COMMAND, "check", path))
        theirs.append(work(scratch, "bison", "-Wnone", "-Dlr.type=ielr", "-og.c", path))
    return f"{spread(ours)} | {spread(theirs)} | {spread([a / b for a, b in zip(ours, theirs)])}"


def builds(scratch: Path, path: Path, verb: str) -> str:
    """The dependencies are built, and nothing of the crate itself is."""
    folder = crate(scratch / "crate", f"{LL1}\n[profile.dev]\nincremental = false", "fn main() {}")
    seconds(folder, "cargo", verb)
    source, times = program(COMMAND, path), []
    for _ in range(BUILDS):
        (folder / "src/main.rs").write_text(source)
        times.append(work(folder, "cargo", verb))
    return spread(times, 1)


if __name__ == "__main__":
    seconds(ROOT, "cargo", "build", "--release", "--package", "ll1-cli")
    print("| Grammar | `ll1 check`, s | bison, s | Ratio | `cargo check`, s | `cargo build`, s |\n|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch_folder:
        for file in (Path(name).resolve() for name in sys.argv[1:]):
            cells = [verdicts(Path(scratch_folder), file), *(builds(Path(scratch_folder), file, it) for it in ("check", "build"))]
            print(f"| {file.stem} | {' | '.join(cells)} |", flush=True)
