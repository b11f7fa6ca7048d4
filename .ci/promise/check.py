#!/usr/bin/env python3
"""Holds a new `ll1` command against an old one, on seeded random grammars.

What the old one takes, the new one must take, with or without an added `#[lr1]`, and each sentence must
get the same tree or be refused by both. Each difference is printed in its simplest form. Which of the two
is right there is for the reader to judge.
"""
import argparse
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from samples import Grammar, Maker

PATIENCE = 60
"""Seconds for one run of a command."""
TAKEN, REFUSED = "taken", "refused"


@dataclass(frozen=True)
class Command:
    program: str
    file: Path

    def run(self, grammar: Grammar, verb: str, *rest: str, text: str = "") -> str | None:
        """What it prints, or why it broke down; `None` for a refusal."""
        self.file.write_text(str(grammar))
        command = [self.program, verb, str(self.file), *rest]
        try:
            done = subprocess.run(command, input=text, capture_output=True, text=True, check=False, timeout=PATIENCE)
        except subprocess.TimeoutExpired:
            return "no answer"
        return {0: done.stdout, 1: None}.get(done.returncode, f"a crash: {done.stderr.strip()}")

    def verdict(self, grammar: Grammar) -> str:
        printed = self.run(grammar, "check")
        return REFUSED if printed is None else TAKEN if printed.endswith("is accepted\n") else printed

    def tree(self, grammar: Grammar, text: str) -> str:
        printed = self.run(grammar, "parse", "-", text=text)
        return REFUSED if printed is None else bracketed(printed) if printed.startswith("r0") else printed


def bracketed(outline: str) -> str:
    text, depth = "", 0
    for line in outline.splitlines():
        own = (len(line) - len(line.lstrip())) // 2
        text += ("(" if own > depth else ")" * (depth - own) + " ") + line.strip()
        depth = own
    return text.strip() + ")" * depth


@dataclass(frozen=True)
class Difference:
    grammar: Grammar
    adds_lr1: bool
    text: str | None
    """`None` if the verdicts differ."""
    old: str
    new: str

    def kind(self) -> str:
        if self.text is None:
            return "lost grammar" if self.new == REFUSED else "breakdown"
        return "lost sentence" if self.new == REFUSED else "new sentence" if self.old == REFUSED else "other tree"

    def __str__(self) -> str:
        subject = "the grammar" if self.text is None else f"`{self.text}`"
        added = " with #[lr1] added" * self.adds_lr1
        return f"{self.kind()}{added}\n{self.grammar}{subject}\n  old: {self.old}\n  new: {self.new}\n"


@dataclass(frozen=True)
class Comparison:
    old: Command
    new: Command
    sentences: int

    def differences(self, grammar: Grammar) -> Iterator[Difference]:
        """For a grammar that the old command takes."""
        forms = []
        for form in dict.fromkeys([grammar, replace(grammar, is_lr1=True)]):
            if (verdict := self.new.verdict(form)) == TAKEN:
                forms.append(form)
            else:
                yield Difference(grammar, form != grammar, None, TAKEN, verdict)
        for text in grammar.sentences(self.sentences) if forms else []:
            old = self.old.tree(grammar, text)
            for form in forms if old == REFUSED or old.startswith("r0") else []:
                if (new := self.new.tree(form, text)) != old:
                    yield Difference(grammar, form != grammar, text, old, new)

    def shrunk(self, difference: Difference) -> Difference:
        while True:
            taken = (it for it in difference.grammar.simpler() if self.old.verdict(it) == TAKEN)
            firsts = (next(self.differences(it), None) for it in taken)
            simpler = next((it for it in firsts if it and it.kind() == difference.kind()), None)
            if simpler is None:
                return difference
            difference = simpler


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old")
    parser.add_argument("new")
    parser.add_argument("--seed", type=int, default=0, help="that of the first grammar; the others count up")
    parser.add_argument("--grammars", type=int, default=2000, help="how many to try")
    parser.add_argument("--sentences", type=int, default=16, help="how many for each grammar; 0 compares only verdicts")
    parser.add_argument("--shown", type=int, default=10, help="how many differences of each kind to shrink and print")
    options = parser.parse_args()

    taken, kinds = 0, Counter[str]()
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "g.rs")
        comparison = Comparison(Command(options.old, file), Command(options.new, file), options.sentences)
        for seed in range(options.seed, options.seed + options.grammars):
            grammar = Maker(seed).grammar()
            if comparison.old.verdict(grammar) != TAKEN:
                continue
            taken += 1
            if difference := next(comparison.differences(grammar), None):
                kinds[difference.kind()] += 1
                if kinds[difference.kind()] <= options.shown:
                    print(f"seed {seed}: {comparison.shrunk(difference)}", flush=True)
    print(f"The old command takes {taken} of {options.grammars} grammars. Differences: {dict(kinds) or 'none'}")
    return 1 if kinds or not taken else 0


if __name__ == "__main__":
    sys.exit(main())
