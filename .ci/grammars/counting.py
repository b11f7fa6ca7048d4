#!/usr/bin/env python3
"""Builds yacc files through rustc, with actions that count. Each parser must refuse what bison's refuses,
and run as many actions for the rest, by the descent and by the tables.

    counting.py LL1 FILE...
"""
import re
import subprocess
import sys
from pathlib import Path

from build import run_crate
from readers import STRING
from samples import Yacc

ACTION = " => { *count += 1 }"
MOST_REFUSALS = 100
"""A debug build takes long to repair an input of a large grammar."""
MAIN = """
fn main() {
    let lines = std::io::read_to_string(std::io::stdin()).unwrap();
    let mut compared = 0;
    for line in lines.lines() {
        let (expected, text) = line.split_once(' ').unwrap();
        let (expected, mut by_descent, mut by_table) = (expected.parse().ok(), 0, 0);
        assert_eq!(g::ENTRY(text, &mut by_descent).ok().map(|()| by_descent), expected, "{text}");
        if let Some(expected) = expected {
            // Junk at the end makes `recover` run all actions from the tables.
            let errors = g::recover::ENTRY(&format!("{text}§"), &mut by_table).errors;
            assert_eq!(errors.len(), 1, "{text}");
            // A repair that puts a token in the junk's place makes another sentence.
            if errors[0].fix().is_some_and(|fix| fix.edits().iter().all(|edit| edit.text().is_empty())) {
                assert_eq!(by_table, expected, "{text}");
                compared += 1;
            }
        }
    }
    println!("{} inputs, {compared} of them also by the tables", lines.lines().count());
    assert!(compared > lines.lines().count() / 4);
}
"""


def with_counts(ll1: str | Path, path: Path) -> tuple[str, str]:
    """The imported file before its `mod` header, and from its rules on, with an action for each alternative."""
    block = subprocess.run([ll1, "import", path], capture_output=True, text=True, check=True).stdout
    header, rules = re.split(r"pub mod \w+;\s+skip .*;", block, maxsplit=1)
    return header, re.sub(rf"{STRING}|//.*|([|;])", lambda it: f"{ACTION} {it[1]}" if it[1] else it[0], rules)


def program(ll1: str | Path, path: Path) -> str:
    """The text of a `main.rs`."""
    header, rules = with_counts(ll1, path)
    (entry,) = re.findall(r"(?m)^    pub (\w+)", rules)
    return f'#![allow(unused)]\n{header}mod g; state count: usize; skip " +";{rules}{MAIN.replace("ENTRY", entry)}'


def main() -> int:
    ll1, *paths = sys.argv[1:]
    for path in map(Path, paths):
        samples = Yacc(path).samples(seed=1)
        refused = [it for it in samples if it.reductions is None]
        samples = [it for it in samples if it.reductions is not None] + refused[:: len(refused) // MOST_REFUSALS + 1]
        lines = "".join(f"{'refused' if it.reductions is None else len(it.reductions)} {it.text}\n" for it in samples)
        print(f"{path.name}:", flush=True)
        if status := run_crate(program(ll1, path), lines):
            return status
    return 0 if paths else 1


if __name__ == "__main__":
    sys.setrecursionlimit(20_000)
    sys.exit(main())
