#!/usr/bin/env python3
"""Holds the `python` example against the `ast` module of the Python 3.11 that runs this, on its own library.

Each file that `ast` parses must give its counts. The files are then damaged at random, one slip each.
"""
import argparse
import ast
import io
import random
import re
import subprocess
import sys
import sysconfig
import tempfile
import tokenize
import warnings
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

LEAST_FOUND = 0.98
LEAST_SINGLE = 0.95
LARGEST_DAMAGED = 40_000
"""In bytes; it only keeps the run short."""
MARKS = "( ) [ ] { } , : . = == + - * ** / @ -> := ; < | % \\ ' \"".split()
WORDS = "x 1 if else for in not def class return lambda as with import yield await".split()
INSIDE_STRINGS = re.compile("f-string|unicode error|value error|bytes can only")


def counts(tree: ast.AST) -> str:
    found, pending = Counter[str](), [tree]
    while pending:
        node = pending.pop()
        if isinstance(node, (ast.stmt, ast.expr)):
            found[type(node).__name__] += 1
        if not isinstance(node, ast.JoinedStr):
            pending.extend(ast.iter_child_nodes(node))
    return "".join(f"{name} {count}\n" for name, count in sorted(found.items()))


def library(with_packages: bool) -> Iterator[tuple[Path, ast.AST]]:
    for path in sorted(Path(sysconfig.get_path("stdlib")).rglob("*.py")):
        if "site-packages" in path.parts and not with_packages:
            continue
        try:
            yield path, ast.parse(path.read_bytes())
        except (SyntaxError, ValueError):
            continue


def check_counts(program: str, with_packages: bool) -> tuple[list[Path], int]:
    """The files, and how many of them differ."""
    paths, wrong = [], 0
    for path, tree in library(with_packages):
        paths.append(path)
        done = subprocess.run([program, "--brief", "--count", path], capture_output=True, text=True, check=False)
        if (done.returncode, done.stdout) != (0, counts(tree)):
            wrong += 1
            print(path, done.stderr, *sorted(set(done.stdout.splitlines()) - set(counts(tree).splitlines()))[:2])
    print(f"{len(paths)} files, {wrong} with other counts")
    return paths, wrong


def damaged(text: str, rng: random.Random) -> str:
    """With one token left out, added or replaced, or with one line indented otherwise."""
    lines = io.StringIO(text).readlines()
    unseen = (tokenize.COMMENT, tokenize.NL, tokenize.INDENT, tokenize.DEDENT, tokenize.ENDMARKER)
    tokens = [it for it in tokenize.generate_tokens(io.StringIO(text).readline) if it.type not in unseen]
    token, other = rng.choice(tokens), rng.choice(rng.choice([MARKS, MARKS, WORDS]))
    start, end = (sum(map(len, lines[: row - 1])) + column for row, column in (token.start, token.end))
    match rng.randrange(4):
        case 0:
            return text[:start] + text[end:]
        case 1:
            return f"{text[:start]} {other} {text[start:]}" if token.start[1] else text
        case 2:
            return f"{text[:start]}{other} {text[end:]}"
        case _:
            row = token.start[0] - 1
            own = len(lines[row]) - len(lines[row].lstrip(" "))
            lines[row] = " " * max(0, own + rng.choice([-4, -2, -1, 1, 2, 4])) + lines[row][own:]
            return "".join(lines)


def verdict(text: str) -> str | None:
    """CPython's error, if it has one."""
    try:
        ast.parse(text)
    except SyntaxError as error:
        return f"{error.lineno}: {error.msg}"
    return None


def check_damage(program: str, paths: list[Path], count: int, seed: int, folder: Path) -> bool:
    rng, verdicts = random.Random(seed), dict[str, str | None]()
    paths = [it for it in paths if it.stat().st_size <= LARGEST_DAMAGED]
    while len(verdicts) < count:
        text = rng.choice(paths).read_bytes().decode("utf-8-sig", errors="replace")
        if "\t" not in text and "\ufffd" not in text and ast.parse(text).body:
            file = folder / f"{len(verdicts)}.py"
            file.write_bytes((text := damaged(text, rng)).encode())
            verdicts[str(file)] = verdict(text)
    done = subprocess.run([program, "--brief", *verdicts], capture_output=True, text=True, check=False)
    errors = Counter(line.split(":")[0] for line in done.stdout.splitlines())
    refused = [file for file, own in verdicts.items() if own is None and errors[file]]
    broken = [file for file, own in verdicts.items() if own and not INSIDE_STRINGS.search(own)]
    missed, several = [it for it in broken if not errors[it]], [it for it in broken if errors[it] > 1]
    for what, files in ("refused", refused), ("missed", missed):
        for file in files:
            print(what, file, verdicts[file])
    found, single = 1 - len(missed) / len(broken), 1 - len(several) / (len(broken) - len(missed))
    print(f"{count} damaged files: {len(refused)} refused wrongly; of {len(broken)} errors, {found:.1%} found, {single:.1%} as one")
    return done.returncode == 1 and not refused and found >= LEAST_FOUND and single >= LEAST_SINGLE


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("--damaged", type=int, default=1500)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--packages", action="store_true", help="take the installed packages too")
    options = parser.parse_args()
    if sys.version_info[:2] != (3, 11):
        sys.exit("this needs Python 3.11, whose language the example has")
    warnings.simplefilter("ignore")
    paths, wrong = check_counts(options.program, options.packages)
    with tempfile.TemporaryDirectory() as folder:
        holds = check_damage(options.program, paths, options.damaged, options.seed, Path(folder))
    return 0 if holds and not wrong else 1


if __name__ == "__main__":
    sys.exit(main())
