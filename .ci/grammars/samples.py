"""A yacc file without code, and sample inputs with what bison's parser makes of them.

The file is laid out as those of the corpus are: a line for each head and each alternative, and
spaces between all symbols. bison's own report would serve too, but is far slower for a large one.
"""
import random
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import bison
from cfg import Body, Grammar, Rules
from readers import quoted

RANDOM_SENTENCES = 600


@dataclass
class Sample:
    text: str
    reductions: list[int] | None
    """The tree in postfix order, as numbers of alternatives in the file. `None` if bison refuses the text."""


class Yacc:
    def __init__(self, path: Path) -> None:
        self.rules: Rules = {}
        self.precedence = bison.Precedence()
        declarations, rules = path.read_text().split("\n%%\n")
        for directive, *words in (line.split() for line in declarations.splitlines() if line.startswith("%")):
            if directive == "%start":
                (self.start,) = words
            elif directive != "%token":
                self.precedence.levels[len(self.precedence.levels)] = directive[1:], [quoted(it) for it in words]
        for line in rules.splitlines():
            if not line.startswith("\t"):
                self.rules[name := line] = []
            elif line != "\t;":
                symbols, _, mark = line[3:].partition("%prec ")
                self.rules[name].append(body := tuple(quoted(it) for it in symbols.split() if it != "%empty"))
                if mark:
                    self.precedence.marks[name, body] = quoted(mark)
        self.alternatives = [(name, body) for name, bodies in self.rules.items() for body in bodies]

    def inputs(self, rng: random.Random) -> list[list[str]]:
        """Sentences of the rules through each alternative and at random, and each of them damaged."""
        grammar = Grammar(self.rules)
        sentences = list(grammar.sentences(self.start, rng))
        sentences += [grammar.derive((self.start,), 5 + size % 60, rng) for size in range(RANDOM_SENTENCES)]
        tokens = sorted({token for sentence in sentences for token in sentence})

        def damaged(sentence: list[str]) -> list[str]:
            at = rng.randint(0, len(sentence))
            removed, added = rng.choice([(1, 0), (0, 1), (1, 1)])
            return sentence[:at] + rng.choices(tokens, k=added) + sentence[at + removed :]

        return sentences + [damaged(sentence) for sentence in sentences]

    def samples(self, seed: int) -> list[Sample]:
        inputs = self.inputs(random.Random(seed))
        with tempfile.TemporaryDirectory() as folder:
            parser = bison.Parser(self.rules, self.start, self.precedence, Path(folder))
            trees = parser.trees(inputs)
        numbers = {alternative: number for number, alternative in enumerate(self.alternatives)}

        def symbol(tree: bison.Tree) -> str:
            return parser.symbols[tree] if isinstance(tree, int) else symbol(tree[0])

        def postfix(tree: bison.Tree) -> Iterator[int]:
            if isinstance(tree, list):
                for child in tree[1:]:
                    yield from postfix(child)
                body: Body = tuple(map(symbol, tree[1:]))
                yield numbers[symbol(tree), body]

        texts = (" ".join(token[1:-1] if token[0] == '"' else token for token in tokens) for tokens in inputs)
        return [Sample(text, None if isinstance(it, str) else list(postfix(it))) for text, it in zip(texts, trees, strict=True)]
