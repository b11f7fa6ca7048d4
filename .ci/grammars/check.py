#!/usr/bin/env python3
"""Holds `ll1 import` against published grammars: both sides must have the same sentences.

    check.py LL1 GRAMMARS_DIR
"""
import json
import random
import re
import subprocess
import sys
from pathlib import Path

import readers
from cfg import Body, Grammar, Rules

READERS = {".y": readers.yacc, ".lalrpop": readers.lalrpop, ".ebnf": readers.python}
PLAIN = ("cedar", "starlark", "lalrpop")


def imported(ll1: str, path: Path) -> readers.Read:
    block = subprocess.run([ll1, "import", path], capture_output=True, text=True, check=True).stdout
    explained = subprocess.run([ll1, "explain", "--json", path], capture_output=True, check=False).stdout
    select = json.loads(explained)["written"]["select"]
    # The name of an instance may hold spaces.
    spaced = sorted((name for name in select if " " in name), key=len, reverse=True)
    symbol = re.compile("|".join([*map(re.escape, spaced), readers.STRING, r"\S+"]))

    def body(text: str) -> Body:
        return tuple(readers.literal(it) if it[0] == '"' else it for it in symbol.findall(text) if it != "ε")

    rules = {name: [body(row["alternative"]) for row in rows] for name, rows in select.items()}
    return rules, re.findall(r"(?m)^    pub (?!mod )(\w+)(?=:| =)", block[block.index("grammar! {") :])


def respelt(theirs: Rules, ours: Rules) -> Rules:
    """A terminal without a definition is now a literal, and a literal with a value is now named."""
    known = {symbol for bodies in ours.values() for body in bodies for symbol in body} - ours.keys()

    def spelling(symbol: str) -> str:
        named = "_".join(re.findall(r"\w+", symbol)).upper()
        options = [] if symbol in theirs else [symbol, f'"{symbol}"', named]
        return next((option for option in options if option in known), symbol)

    return {name: [tuple(map(spelling, body)) for body in bodies] for name, bodies in theirs.items()}


def faults(ll1: str, path: Path) -> list[str]:
    (their_rules, entries), (our_rules, our_entries) = READERS[path.suffix](path), imported(ll1, path)
    if entries != our_entries:
        return [f"the entries are {our_entries}, not {entries}"]
    if path.suffix != ".ebnf" and subprocess.run([ll1, "check", path], capture_output=True, check=False).returncode:
        return ["it is refused, though its own tool takes it"]
    if path.stem in PLAIN and "#[lr1]" in subprocess.run([ll1, "import", path], capture_output=True, text=True, check=True).stdout:
        return ["it needs `#[lr1]`"]
    theirs, ours = Grammar(respelt(their_rules, our_rules)), Grammar(our_rules)
    rng, found, tried, refused = random.Random(1), [], 0, 0
    for entry in entries:
        for source, judge, fault in ((theirs, ours, "lost"), (ours, theirs, "gained")):
            for sentence in source.sentences(entry, rng):
                tried += 1
                found += [] if judge.accepts(entry, sentence) else [f"{fault}: {' '.join(sentence)}"]
                refused += not judge.accepts(entry, sentence[::-1])
    print(f"{path.name}: {tried} sentences, {len(found)} faults", flush=True)
    return found if refused else ["the judge refuses nothing, not even a sentence backwards"]


def main() -> int:
    ll1, folder = sys.argv[1:]
    paths = sorted(Path(folder).iterdir())
    found = [f"{path.name}: {fault}" for path in paths for fault in faults(ll1, path)[:5]]
    print(*found, sep="\n")
    return 1 if found or not paths else 0


if __name__ == "__main__":
    sys.exit(main())
