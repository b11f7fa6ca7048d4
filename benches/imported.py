#!/usr/bin/env python3
"""Sets published grammars beside lalrpop, and prints Markdown tables. Run it on an idle machine.

    imported.py FOLDER

FOLDER has gluon_parser's grammar as gluon.lalrpop, and rustpython-parser's as rustpython.lalrpop. Their
actions need the rest of their crates, so here each only counts. `ll1 import` gets the file that lalrpop gets.
"""

import io
import keyword
import re
import subprocess
import sys
import sysconfig
import tempfile
import tokenize
from pathlib import Path

sys.dont_write_bytecode = True
from timing import LALRPOP, LALRPOP_BUILD, LL1, ROOT, RUNS, crate, seconds, spread  # noqa: E402

sys.path.append(str(ROOT / ".ci/grammars"))
from readers import Lalrpop  # noqa: E402

FAST = '[profile.release]\nlto = "fat"\ncodegen-units = 1\nbuild-override.opt-level = 2'
RACE = Path(__file__).with_name("imported_race.rs")


class Counting(Lalrpop):
    """The file with actions that count, tokens without values, and no recovery."""

    def __init__(self, path: Path) -> None:
        self.inlined: set[str] = set()
        self.terminals: list[str] = []
        super().__init__(path)

    def item(self) -> None:
        if self.tokens[-4:] == ["]", "inline", "[", "#"]:
            self.inlined.add(self.tokens[-5])
        if self.tokens[-1] == "extern":
            self.tokens.pop()
            inside = self.block()
            self.terminals = [name for name, arrow in zip(inside, inside[1:]) if arrow == "=>"]
            return
        super().item()

    def text(self) -> str:
        tokens = "".join(f"{name} => Token::T{index}, " for index, name in enumerate(self.terminals))
        lines = ["use crate::Token;", "grammar<'c>(count: &'c mut usize);"]
        lines.append(f"extern {{ type Location = usize; type Error = String; enum Token {{ {tokens} }} }}")
        for name, (parameters, alternatives) in self.templates.items():
            head = "#[inline] " * (name in self.inlined) + "pub " * (name == self.entries[0]) + name
            bodies = [self.unbound(symbols) for symbols in alternatives if "!" not in symbols]
            listed = f"<{', '.join(parameters)}>" if parameters else ""
            lines.append(f"{head}{listed}: () = {{ {' '.join(f'{body} => {{ *count += 1; }},' for body in bodies)} }};")
        return "\n".join(lines)

    def unbound(self, symbols: list[str]) -> str:
        text = re.sub(r"< (mut )?(\w+|\( [\w ,]+\)) : ", "< ", " ".join(symbols))
        # lalrpop tells a macro's arguments from a binding by the blank.
        macros = "|".join(name for name, (parameters, _) in self.templates.items() if parameters)
        return re.sub(rf"\b({macros}) <", r"\1<", text)

    def enum(self) -> str:
        variants = ", ".join(f"T{index}" for index in range(len(self.terminals)))
        return f"#[derive(Clone, Copy, Debug)] pub enum Token {{ {variants} }} const ALL: &[Token] = {{ use Token::*; &[{variants}] }};\n"


def imported(folder: Path, grammar: Counting) -> str:
    """Writes the file for lalrpop, and returns it as ll1's."""
    path = folder / "src/g.lalrpop"
    path.write_text(grammar.text())
    return subprocess.run([ROOT / "target/release/ll1", "import", path], capture_output=True, text=True, check=True).stdout


def python_tokens(terminals: list[str]) -> str:
    """A line for each file of Python's own library, with each token's number."""
    numbers = {name: str(index) for index, name in enumerate(terminals)}
    kinds = {tokenize.NUMBER: "int", tokenize.STRING: "string", tokenize.NEWLINE: r'"\n"'}
    kinds |= {tokenize.INDENT: "Indent", tokenize.DEDENT: "Dedent"}
    lines = []
    for path in sorted(Path(sysconfig.get_path("stdlib")).glob("*.py")):
        names = ["StartModule"]
        for token in tokenize.tokenize(io.BytesIO(path.read_bytes()).readline):
            if token.type == tokenize.OP or token.type == tokenize.NAME and keyword.iskeyword(token.string):
                names.append(f'"{token.string}"')
            elif token.type == tokenize.NAME or token.type in kinds:
                names.append(kinds.get(token.type, "name"))
        lines.append(" ".join(numbers[name] for name in names))
    return "\n".join(lines)


def speed(scratch: Path, path: Path) -> None:
    grammar = Counting(path)
    folder = crate(scratch / "speed", f"{LL1}\n{LALRPOP}\n{FAST}", grammar.enum() + RACE.read_text())
    (folder / "build.rs").write_text(LALRPOP_BUILD)
    (folder / "src/ours.rs").write_text(imported(folder, grammar))
    (folder / "tokens").write_text(python_tokens(grammar.terminals))
    seconds(folder, "cargo", "build", "--release")
    runs = [subprocess.check_output(["target/release/timed"], cwd=folder, text=True).split() for _ in range(RUNS)]
    ours, theirs = ([float(run[at]) for run in runs] for at in (0, 1))
    print(f"| {runs[0][2]} tokens of Python | ns per token | Ratio |\n|---|--:|--:|")
    print(f"| ll1 | {spread(ours, 0)} | {spread([b / a for a, b in zip(ours, theirs)])} |\n| lalrpop | {spread(theirs, 0)} | 1.00 |")


def edits(scratch: Path, path: Path) -> None:
    grammar = Counting(path)
    main = "#![allow(warnings)]\n" + grammar.enum() + "fn main() {}\n"
    theirs = crate(scratch / "lalrpop", LALRPOP, main + "lalrpop_util::lalrpop_mod!(g);")
    ours = crate(scratch / "ll1", LL1, main + "mod ours;")
    (theirs / "build.rs").write_text(LALRPOP_BUILD)
    times: dict[Path, list[float]] = {ours: [], theirs: []}
    for run in range(RUNS + 1):
        # Each edit makes the entry rule one token longer.
        grammar.templates[grammar.entries[0]][1][0].insert(0, grammar.terminals[0])
        (ours / "src/ours.rs").write_text(imported(theirs, grammar))
        for folder, taken in times.items():
            taken += [seconds(folder, "cargo", "check")][: min(run, 1)]
    print(f"\n| `cargo check` after an edit to gluon's {len(grammar.templates)} rules | s |\n|---|--:|")
    print(f"| ll1 | {spread(times[ours])} |\n| lalrpop | {spread(times[theirs])} |")


if __name__ == "__main__":
    seconds(ROOT, "cargo", "build", "--release", "--package", "ll1-cli")
    with tempfile.TemporaryDirectory() as scratch_folder:
        speed(Path(scratch_folder), Path(sys.argv[1], "rustpython.lalrpop"))
        edits(Path(scratch_folder), Path(sys.argv[1], "gluon.lalrpop"))
