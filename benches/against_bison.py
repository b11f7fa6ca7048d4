#!/usr/bin/env python3
"""Races the parsers of yacc grammars against bison's in C, and prints a Markdown table. Run it on an idle machine.

    against_bison.py FILE.y...

The files have no code. Both parsers get the same tokens from an array, and count each alternative that they finish.
An input is a list of random sentences.
"""

import json
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
from timing import LL1, ROOT, RUNS, crate, seconds, spread  # noqa: E402

sys.path.append(str(ROOT / ".ci/grammars"))
import bison  # noqa: E402
from cfg import Grammar  # noqa: E402
from counting import with_counts  # noqa: E402
from samples import Yacc  # noqa: E402

COMMAND = ROOT / "target/release/ll1"
SENTENCES = 10_000
SENTENCES_IN_INPUT = 100
FIRST_CODE = 1000
"""bison keeps the numbers below 256 for characters."""
LIST = "sentences\n\t: %empty\n\t| sentences {} SENTENCE_END\n\t;\n"


def with_list(path: Path, scratch: Path) -> Path:
    """The file with a new start: any number of its sentences."""
    declarations, rules = path.read_text().split("\n%%\n")
    declarations = re.sub(r"%start .*", "%token SENTENCE_END\n%start sentences", declarations)
    copy = scratch / "list.y"
    copy.write_text(f"{declarations}\n%%\n{LIST.format(Yacc(path).start)}{rules}")
    return copy


def inputs(grammar: Yacc, scratch: Path) -> list[list[str]]:
    """Levels refuse some sentences of the rules."""
    rng, rules = random.Random(1), Grammar(grammar.rules)
    _, start, end = grammar.rules[grammar.start][1]
    drawn = [[*rules.derive((start,), 20 + size % 200, rng), end] for size in range(SENTENCES)]
    trees = bison.Parser(grammar.rules, grammar.start, grammar.precedence, scratch).trees(drawn)
    taken = [sentence for sentence, tree in zip(drawn, trees, strict=True) if not isinstance(tree, str)]
    starts = range(0, len(taken), SENTENCES_IN_INPUT)
    return [[token for sentence in taken[at : at + SENTENCES_IN_INPUT] for token in sentence] for at in starts]


def theirs(grammar: Yacc, tokens: list[str], scratch: Path) -> Path:
    marks, levels = grammar.precedence.marks, grammar.precedence.levels
    ranked = [symbol for _, symbols in levels.values() for symbol in symbols]
    names = {symbol: f"s{number}" for number, symbol in enumerate(dict.fromkeys([*tokens, *ranked, *grammar.rules]))}
    lines = ["%{\nstatic int yylex(void);\nstatic void yyerror(const char *why) {}\nstatic long count;\n%}"]
    lines += ["%define lr.type ielr", f"%start {names[grammar.start]}"]
    lines += [f"%token {names[token]} {FIRST_CODE + number}" for number, token in enumerate(tokens)]
    lines += [f"%{directive} {' '.join(map(names.__getitem__, symbols))}" for directive, symbols in levels.values()]
    lines.append("%%")
    for name, body in grammar.alternatives:
        mark = f"%prec {names[marks[name, body]]}" if (name, body) in marks else ""
        lines.append(f"{names[name]}: {' '.join(map(names.__getitem__, body))} {mark} {{ count++; }};")
    (scratch / "race.y").write_text("\n".join([*lines, "%%", Path(__file__).with_suffix(".c").read_text()]))
    seconds(scratch, "bison", "-Wnone", "-orace.c", "race.y")
    seconds(scratch, "cc", "-O2", "-w", "-otheirs", "race.c")
    return scratch / "theirs"


def ours(path: Path, tokens: list[str], scratch: Path) -> Path:
    header, rules = with_counts(COMMAND, path)
    literals = (json.dumps(token[1:-1] if token.startswith('"') else token) for token in tokens)
    lexer = "".join(f"{literal} = {FIRST_CODE + number}; " for number, literal in enumerate(literals))
    source = f"{header}mod g; state count: usize; lexer u16 {{ {lexer} }}{rules}{Path(__file__).with_suffix('.rs').read_text()}"
    folder = crate(scratch / "crate", f"{LL1}\n[profile.release]\ncodegen-units = 1", f"#![allow(unused)]\n{source}")
    seconds(folder, "cargo", "build", "--release")
    return folder / "target/release/timed"


def race(original: Path, scratch: Path) -> str:
    path = with_list(original, scratch)
    grammar = Yacc(path)
    tokens = sorted({symbol for _, body in grammar.alternatives for symbol in body} - set(grammar.rules))
    codes, all_inputs = {token: FIRST_CODE + number for number, token in enumerate(tokens)}, inputs(grammar, scratch)
    text = "".join(f"{' '.join(str(codes[token]) for token in one)} 0\n" for one in all_inputs)
    programs, length = [ours(path, tokens, scratch), theirs(grammar, tokens, scratch)], sum(map(len, all_inputs))
    times: list[list[float]] = [[], []]
    counts = set()
    for _ in range(RUNS):
        for program, own in zip(programs, times, strict=True):
            nanoseconds, count = subprocess.check_output([program], input=text, text=True).split()
            own.append(float(nanoseconds) / length)
            counts.add(count)
    if len(counts) != 1:
        raise SystemExit(f"the parsers differ in their work: {counts}")
    ratios = [other / own for own, other in zip(*times, strict=True)]
    return f"| {original.stem} | {length:,} | {spread(times[0], 1)} | {spread(times[1], 1)} | {spread(ratios)} |"


if __name__ == "__main__":
    sys.setrecursionlimit(20_000)
    seconds(ROOT, "cargo", "build", "--release", "--package", "ll1-cli")
    print("| Grammar | Tokens | ll1, ns per token | bison, ns per token | Ratio |\n|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch_folder:
        for name in sys.argv[1:]:
            print(race(Path(name), Path(scratch_folder)), flush=True)
