#!/usr/bin/env python3
"""Holds the trees of imported grammars against those of a parser that bison builds from the same rules.

    trees.py LL1 FILE...
"""
import json
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import bison
import readers
from cfg import Grammar
from check import imported

END = "§"
"""Ends a sentence. The command parses all in one run, by a rule that is added for that."""
MOST_REFUSALS = 100


def run(*command: str | Path, text: str = "") -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, input=text, capture_output=True, text=True, check=False)


class Subject:
    """A grammar as the command reads it."""

    def __init__(self, ll1: str, path: Path, entry: str, folder: Path) -> None:
        block = run(ll1, "import", path).stdout
        self.written = set(re.findall(r"(?m)^    (?:pub )?(\w+)(?=<|:| =)", block))
        if path.suffix == ".y":
            self.file, text = folder / "batch.rs", f'{block.rstrip()[:-1]} pub Batch = ({entry} "{END}")*; }}'
        else:
            declared = re.sub(r"(?s)\nextern \{.*?enum [^{]*\{", rf'\g<0> "{END}" => End,', path.read_text(), count=1)
            self.file, text = folder / path.name, f'{declared}\npub Batch: () = ({entry} "{END}")* => ();'
        self.file.write_text(text)
        self.ll1, self.entry = ll1, entry

    def parse(self, texts: list[str]) -> subprocess.CompletedProcess[str]:
        return run(self.ll1, "parse", "--entry=Batch", self.file, "-", text="".join(f"{it} {END} " for it in texts))

    def samples(self) -> dict[str, str]:
        """A text for each named token, from the command's own sentences."""
        texts = run(self.ll1, "generate", f"--entry={self.entry}", "-n300", self.file).stdout.splitlines()
        leaves = re.findall(r'(?m)^ *(\w+) ("[ -\[\]-~]*")$', self.parse(texts).stdout)
        return {word: word for text in texts for word in text.split()} | {name: json.loads(text) for name, text in leaves}

    def outline(self, symbols: list[str], tree: bison.Tree, depth: int) -> Iterator[tuple[int, str]]:
        """The depth and the first word of each line that the command should print."""
        if isinstance(tree, int):
            yield depth, symbols[tree].removeprefix('"').removesuffix('"').replace("\n", r"\n").split()[0]
            return
        assert isinstance(tree[0], int)
        name = symbols[tree[0]].split("<")[0]
        has_node = name in self.written and (name == symbols[tree[0]] or symbols[tree[0]].endswith(">"))
        lines = [line for child in tree[1:] for line in self.outline(symbols, child, depth + has_node)]
        yield from [(depth, name), *(lines or [(depth + 1, "ε")])] if has_node else lines


def depth_and_word(line: str) -> tuple[int, str]:
    """Past the deepest indentation, a line says its depth."""
    if stated := re.match(r" {120}\[(\d+)\] (\S+)", line):
        return int(stated[1]), stated[2]
    return (len(line) - len(line.lstrip())) // 2, line.split()[0]


def faults(ll1: str, path: Path, folder: Path) -> list[str]:
    rules, (entry, *_) = readers.yacc(path) if path.suffix == ".y" else imported(ll1, path)
    precedence = bison.Precedence.of(readers.bison_report(path)) if path.suffix == ".y" else None
    parser, subject = bison.Parser(rules, entry, precedence, folder), Subject(ll1, path, entry, folder)
    grammar, rng, samples = Grammar(rules), random.Random(1), subject.samples()
    sentences = [*grammar.sentences(entry, rng), *(grammar.derive((entry,), 5 + size % 40, rng) for size in range(800))]
    if precedence is None:
        sentences = [tokens for tokens in sentences if all(it[0] == '"' or it in samples for it in tokens)]

    taken, refused, expected = [], [], [(0, "Batch")]
    for tokens, tree in zip(sentences, parser.trees(sentences), strict=True):
        text = " ".join(token[1:-1] if token[0] == '"' else samples.get(token, token) for token in tokens)
        if isinstance(tree, str):
            refused.append((tree, text))
        else:
            taken.append(text)
            expected += [*subject.outline(parser.symbols, tree, 1), (1, END)]
    parsed = subject.parse(taken)
    printed = [depth_and_word(line) for line in parsed.stdout.splitlines()]
    print(f"{path.name}: {len(taken)} trees, {len(refused)} refusals", flush=True)
    found = [f"bison says {why}: {text}" for why, text in refused[:MOST_REFUSALS] if not subject.parse([text]).returncode]
    if parsed.returncode or len(taken) < 100:
        return [*found, f"{len(taken)} sentences give: {parsed.stderr[:2000]}"]
    if printed != expected:
        same = next(at for at, (ours, theirs) in enumerate(zip(printed, expected)) if ours != theirs)
        found.append(f"{printed[same]} for {expected[same]} in: {taken[expected[:same].count((1, END))]}")
    return found


def main() -> int:
    ll1, *paths = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        found = [f"{path}: {fault}" for path in paths for fault in faults(ll1, Path(path), Path(folder))]
    print(*found, sep="\n")
    return 1 if found or not paths else 0


if __name__ == "__main__":
    sys.exit(main())
