"""Context-free grammars: sentences of them, and an Earley recogniser."""
import random
from collections import defaultdict
from collections.abc import Iterator

Body = tuple[str, ...]
Rules = dict[str, list[Body]]
ENDLESS = 1 << 30


class Grammar:
    """A symbol without a rule is a terminal."""

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.length = dict.fromkeys(rules, ENDLESS)
        self.shortest: dict[str, Body] = {}
        self.first: dict[str, set[str]] = {name: set() for name in rules}
        has_changed = True
        while has_changed:
            has_changed = False
            for name, body in self.productions():
                if self.length_of(body) < self.length[name]:
                    self.length[name], self.shortest[name] = self.length_of(body), body
                    has_changed = True
                if not self.first_of(body) <= self.first[name]:
                    self.first[name] |= self.first_of(body)
                    has_changed = True
        self.predictions: dict[tuple[str, str], list[Body]] = defaultdict(list)
        for name, body in self.productions():
            for token in self.first_of(body):
                self.predictions[name, token].append(body)

    def productions(self) -> Iterator[tuple[str, Body]]:
        return ((name, body) for name, bodies in self.rules.items() for body in bodies)

    def length_of(self, body: Body) -> int:
        return sum(self.length.get(symbol, 1) for symbol in body)

    def first_of(self, body: Body) -> set[str]:
        first: set[str] = set()
        for symbol in body:
            first |= self.first.get(symbol, {symbol})
            if self.length.get(symbol) != 0:
                break
        return first

    def bodies(self, name: str) -> list[Body]:
        return [body for body in self.rules[name] if self.length_of(body) < ENDLESS]

    def derive(self, symbols: Body, choices: int, rng: random.Random) -> list[str]:
        """Makes about `choices` random choices, and then the shortest ones."""
        form = list(symbols)
        for _ in range(choices):
            if places := [at for at, symbol in enumerate(form) if symbol in self.rules]:
                at = rng.choice(places)
                form[at : at + 1] = rng.choice(self.bodies(form[at]))
        sentence = []
        while form:
            if (symbol := form.pop()) in self.rules:
                form += self.shortest[symbol]
            else:
                sentence.append(symbol)
        return sentence[::-1]

    def sentences(self, start: str, rng: random.Random) -> Iterator[list[str]]:
        """Two through each production that `start` leads to: a shortest one and a random one."""
        contexts: dict[str, tuple[Body, Body]] = {start: ((), ())}
        queue = [start]
        for name in queue:
            before, after = contexts[name]
            for body in self.bodies(name):
                for choices in (0, 25):
                    yield self.derive(before + body + after, choices, rng)
                for at, symbol in enumerate(body):
                    if symbol in self.rules and symbol not in contexts:
                        contexts[symbol] = before + body[:at], body[at + 1 :] + after
                        queue.append(symbol)

    def accepts(self, start: str, sentence: list[str]) -> bool:
        waiting: list[dict[str, list[tuple[str, Body, int]]]] = []
        items: list[tuple[str, Body, int]] = [("", (start,), 0)]
        seen: set[tuple[str, Body, int]] = set()
        for at, token in enumerate([*sentence, ""]):
            here: dict[str, list[tuple[str, Body, int]]] = defaultdict(list)
            seen = set()
            waiting.append(here)
            while items:
                if (item := items.pop()) in seen:
                    continue
                seen.add(item)
                name, rest, origin = item
                if not rest:
                    items += waiting[origin].get(name, []) if origin < at else []
                    continue
                if rest[0] not in here:
                    items += [(rest[0], body, at) for body in self.predictions.get((rest[0], token), [])]
                here[rest[0]].append((name, rest[1:], origin))
                if self.length.get(rest[0]) == 0:
                    items.append((name, rest[1:], origin))
            items = list(here.get(token, []))
        return ("", (), 0) in seen
