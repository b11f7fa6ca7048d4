"""A parser that bison builds from some rules. It prints the tree of each sentence."""
import json
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

import readers
from cfg import Body, Rules

Tree = int | list["Tree"]
"""The number of a symbol, or a list of a rule's number and its children."""

PROLOGUE = r"""%{
#define _GNU_SOURCE
#include <stdio.h>
static char *tree;
int yylex(void);
static void yyerror(const char *why) { printf("\"%s\"\n", why); }
%}
%define api.value.type {char *}
%define lr.type ielr
"""
EPILOGUE = r"""%%
static int is_at_end;
int yylex(void) {
    int symbol = -1;
    is_at_end = scanf("%d", &symbol) != 1 || symbol < 0;
    return is_at_end || asprintf(&yylval, "%d", symbol) < 0 ? 0 : 1000 + symbol;
}
int main(void) {
    while (scanf(" :") != EOF && !feof(stdin)) {
        if (yyparse() == 0) puts(tree);
        while (!is_at_end) yylex();
    }
}
"""


@dataclass
class Precedence:
    """The directive and the tokens of each level, and the token of each `%prec`."""

    levels: dict[int, tuple[str, list[str]]] = field(default_factory=dict)
    marks: dict[tuple[str, Body], str] = field(default_factory=dict)

    @staticmethod
    def of(report: ElementTree.Element) -> "Precedence":
        found = Precedence()
        for terminal in report.iterfind("grammar/terminals/terminal[@prec]"):
            level = found.levels.setdefault(int(terminal.attrib["prec"]), (terminal.attrib["assoc"], []))
            level[1].append(readers.quoted(terminal.attrib["name"]))
        for rule in report.iterfind("grammar/rules/rule[@percent_prec]"):
            body = tuple(readers.quoted(symbol.text or "") for symbol in rule.iterfind("rhs/symbol"))
            found.marks[rule.findtext("lhs", ""), body] = readers.quoted(rule.attrib["percent_prec"])
        return found


class Parser:
    """Without precedence it is a GLR parser, since bison cannot put off a rule as `#[inline]` does."""

    def __init__(self, rules: Rules, start: str, precedence: Precedence | None, folder: Path) -> None:
        levels, marks = (precedence.levels, precedence.marks) if precedence else ({}, {})
        used = [symbol for bodies in rules.values() for body in bodies for symbol in body]
        ranked = [symbol for _, tokens in levels.values() for symbol in tokens]
        self.symbols = list(dict.fromkeys([*rules, *used, *ranked, *marks.values()]))
        self.numbers = {symbol: number for number, symbol in enumerate(self.symbols)}

        def names(symbols: Body | list[str]) -> str:
            return " ".join(f"s{self.numbers[symbol]}" for symbol in symbols)

        # With reductions by default, a rule that derives itself can make bison's parser loop on bad input.
        lines = [PROLOGUE, "%define lr.default-reduction accepting" if precedence else "%glr-parser"]
        lines += [f"%token s{it} {1000 + it}" for it in range(len(rules), len(self.symbols))]
        lines += [f"%{directive} {names(tokens)}" for _, (directive, tokens) in sorted(levels.items())]
        lines += ["%%", f"all: {names([start])} {{ $$ = tree = $1; }};"]
        for name, bodies in rules.items():
            for body in bodies:
                mark = f"%prec {names([marks[name, body]])}" if (name, body) in marks else ""
                parts = "".join(f", ${at + 1}" for at in range(len(body)))
                action = f'asprintf(&$$, "[{self.numbers[name]}{",%s" * len(body)}]"{parts});'
                lines.append(f"{names([name])}: {names(body)} {mark} {{ {action} }};")
        (folder / "g.y").write_text("\n".join([*lines, EPILOGUE]))
        subprocess.run(["bison", "-Wnone", "-og.c", "g.y"], cwd=folder, check=True)
        subprocess.run(["cc", "-w", "-oparser", "g.c"], cwd=folder, check=True)
        self.program = folder / "parser"

    def trees(self, sentences: list[list[str]]) -> list[Tree | str]:
        """A text is bison's reason for giving no tree."""
        lines = "".join(f": {' '.join(str(self.numbers[it]) for it in tokens)} -1\n" for tokens in sentences)
        done = subprocess.run([self.program], input=lines, capture_output=True, text=True, check=True, timeout=60)
        return [json.loads(line) for line in done.stdout.splitlines()]
