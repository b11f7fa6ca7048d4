#!/usr/bin/env python3
"""Holds ll1 against bison on real yacc grammars: each is taken, has bison's trees and refusals, and gives little code."""
import argparse
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from samples import Yacc

FIXED_LINES = 1000
LINES_PER_ALTERNATIVE = 60


class Fault(Exception):
    pass


def output(*command: str | Path, text: str = "") -> subprocess.CompletedProcess[str]:
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    if done.returncode:
        errors = done.stderr[max(done.stderr.find("error"), 0) :]
        raise Fault(f"`{Path(command[0]).name} {command[1]}` fails:\n{errors[:1500]}")
    return done


def check(programs: Path, path: Path, seed: int) -> str:
    """Returns what was checked."""
    grammar, imported = Yacc(path), output(programs / "ll1", "import", path)
    if ("by default" in imported.stderr) != (path.parent.name == "shifts"):
        raise Fault(f"the notes on shifts by default do not fit its folder:\n{imported.stderr[:1500]}")

    samples = grammar.samples(seed)
    with tempfile.NamedTemporaryFile("w", suffix=".rs") as block:
        print(imported.stdout, file=block, flush=True)
        walked = output(programs / "examples/walk", block.name, text="".join(f"{it.text}\n" for it in samples))
    ours = [json.loads(line) for line in walked.stdout.splitlines()]
    if wrong := [(sample, own) for sample, own in zip(samples, ours, strict=True) if own != sample.reductions]:
        sample, own = min(wrong, key=lambda it: len(it[0].text))
        raise Fault(f"{len(wrong)} inputs differ, as `{sample.text}`:\n  bison {sample.reductions}\n  ll1   {own}")
    refusals = ours.count(None)
    if refusals == len(samples):
        raise Fault("bison refuses all inputs, so they show no tree")

    lines = output(programs / "ll1", "expand", path).stdout.count("\n")
    alternatives = len(grammar.alternatives)
    if lines > FIXED_LINES + LINES_PER_ALTERNATIVE * alternatives:
        raise Fault(f"{lines} lines for {alternatives} alternatives")
    return f"{len(samples) - refusals} trees, {refusals} refusals, {lines} lines for {alternatives} alternatives"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", type=Path, help="cargo's folder with `ll1` and `examples/walk`")
    parser.add_argument("files", type=Path, nargs="+", help="each in a folder `clean` or `shifts`, by bison's verdict")
    parser.add_argument("--sample", type=int, metavar="N", help="check only N of the files")
    parser.add_argument("--seed", type=int, default=1, help="picks the sample and the inputs")
    options = parser.parse_args()
    paths = sorted(random.Random(options.seed).sample(options.files, options.sample or len(options.files)))
    faults = 0
    for path in paths:
        try:
            print(f"{path.name}: {check(options.programs, path, options.seed)}", flush=True)
        except Fault as fault:
            faults += 1
            print(f"{path.name}: FAULT: {fault}", flush=True)
    print(f"{len(paths) - faults} of {len(paths)} grammars pass")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.setrecursionlimit(20_000)
    sys.exit(main())
