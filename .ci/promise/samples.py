"""Small random grammars with every attribute that sways a choice, their sentences, and their simpler forms."""
from collections.abc import Iterator
from dataclasses import dataclass, replace
from random import Random
from typing import TypeVar

T = TypeVar("T")
TOKENS = "abcde"
LONGEST = 12


@dataclass(frozen=True)
class Ebnf:
    """`form` has a `{}` for each part."""

    form: str
    parts: tuple["Item", ...]


Item = str | int | Ebnf
"""A token, the number of a rule, or a group, option or repeat."""
OPTION, STAR, PLUS, LIST, PAIR, CHOICE = FORMS = "[{}]", "({})*", "({})+", "(({}) ++ {})", "({} {})", "({} | {})"


@dataclass(frozen=True)
class Alternative:
    rule: int
    items: tuple[Item, ...]
    attributes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Grammar:
    """Rule 0 is the entry."""

    alternatives: tuple[Alternative, ...]
    attributes: tuple[tuple[int, str], ...] = ()
    is_lr1: bool = False

    def of(self, rule: int) -> list[Alternative]:
        return [it for it in self.alternatives if it.rule == rule]

    def __str__(self) -> str:
        lines = [f'{"#[lr1] " * self.is_lr1}mod g; skip " +";']
        for rule in sorted({it.rule for it in self.alternatives}):
            head = "".join(f"{attribute} " for owner, attribute in self.attributes if owner == rule)
            body = " | ".join(" ".join([*it.attributes, *map(spell, it.items)]) for it in self.of(rule))
            lines.append(f'{head}{"pub " * (rule == 0)}r{rule} = {body};')
        return "ll1::grammar! {\n" + "".join(f"    {line}\n" for line in lines) + "}\n"

    def sentences(self, count: int) -> list[str]:
        """Of the rules without their attributes, shortest first."""
        rng, found = Random(0), set[str]()
        for _ in range(20 * count):
            pending: list[Item] = [0]
            tokens: list[str] = []
            for _ in range(6 * LONGEST):
                if not pending or len(tokens) > LONGEST:
                    break
                item = pending.pop()
                if isinstance(item, str):
                    tokens.append(item)
                else:
                    pending += reversed(self.step(item, rng))
            if not pending:
                found.add(" ".join(tokens))
            if len(found) == count:
                break
        return sorted(found, key=lambda text: (len(text), text))

    def step(self, item: int | Ebnf, rng: Random) -> tuple[Item, ...]:
        if isinstance(item, int):
            return rng.choice(self.of(item)).items
        first = item.parts[:1]
        ways: dict[str, list[tuple[Item, ...]]] = {
            OPTION: [(), first],
            STAR: [(), (*first, item)],
            PLUS: [first, (*first, item)],
            LIST: [first, (*item.parts, item)],
            PAIR: [item.parts],
            CHOICE: [first, item.parts[1:]],
        }
        return rng.choice(ways[item.form])

    def simpler(self) -> Iterator["Grammar"]:
        """Each lacks one thing, and may be no grammar at all."""
        for rule in {it.rule for it in self.alternatives} - {0}:
            yield replace(self, alternatives=tuple(it for it in self.alternatives if it.rule != rule))
        yield from (replace(self, alternatives=rest) for rest in without_one(self.alternatives))
        yield from (replace(self, attributes=rest) for rest in without_one(self.attributes))
        if self.is_lr1:
            yield replace(self, is_lr1=False)
        for at, own in enumerate(self.alternatives):
            forms = [replace(own, attributes=rest) for rest in without_one(own.attributes)]
            forms += [replace(own, items=rest) for rest in without_one(own.items)]
            forms += [replace(own, items=items) for items in with_one_simpler(own.items)]
            yield from (replace(self, alternatives=swapped(self.alternatives, at, form)) for form in forms)


def spell(item: Item) -> str:
    if isinstance(item, Ebnf):
        return item.form.format(*map(spell, item.parts))
    return f"r{item}" if isinstance(item, int) else f'"{item}"'


def without_one(things: tuple[T, ...]) -> Iterator[tuple[T, ...]]:
    return (things[:at] + things[at + 1 :] for at in range(len(things)))


def swapped(things: tuple[T, ...], at: int, new: T) -> tuple[T, ...]:
    return (*things[:at], new, *things[at + 1 :])


def with_one_simpler(items: tuple[Item, ...]) -> Iterator[tuple[Item, ...]]:
    for at, item in enumerate(items):
        if isinstance(item, Ebnf):
            inner = [Ebnf(item.form, parts) for parts in with_one_simpler(item.parts)]
            yield from (swapped(items, at, part) for part in (*item.parts, *inner))
        elif isinstance(item, int):
            yield from (swapped(items, at, token) for token in (TOKENS[0], "z"))


class Maker:
    """Makes one grammar."""

    def __init__(self, seed: int) -> None:
        self.rng = Random(seed)
        self.rules = self.rng.randint(1, 4)
        self.ebnf = self.rng.choice([0, 0, 0.15, 0.3])
        self.alternatives: list[Alternative] = []

    def grammar(self) -> Grammar:
        rng = self.rng
        for rule in range(self.rules):
            self.add(rule, *(self.token() for _ in range(rng.choice([0, 1, 1, 1, 2]))))
            for _ in range(rng.randrange(3)):
                self.add(rule, *(self.item(self.ebnf) for _ in range(rng.randint(1, 3))))
            if rule > 0 and not any(rule in it.items and it.rule < rule for it in self.alternatives):
                self.add(rng.randrange(rule), *self.perhaps(self.token()), rule, *self.perhaps(self.token()))
        has_lookalike = rng.random() < 0.3
        if has_lookalike:
            self.add_lookalike()
        while rng.random() < 0.35:
            self.add_operators(self.rule())
        while rng.random() < 0.2:
            self.add_preference()
        attributes = []
        while rng.random() < 0.4:
            attributes.append((self.rule(), f"#[greedy({spell(self.token())})]"))
        if rng.random() < 0.1:
            attributes.append((self.rule(), "#[inline]"))
        return Grammar(tuple(self.alternatives), tuple(attributes), rng.random() < (0.8 if has_lookalike else 0.3))

    def token(self) -> str:
        return self.rng.choice(TOKENS)

    def rule(self) -> int:
        return self.rng.randrange(self.rules)

    def perhaps(self, item: Item) -> list[Item]:
        return [item] * self.rng.randrange(2)

    def item(self, ebnf: float) -> Item:
        if self.rng.random() >= ebnf:
            return self.rule() if self.rng.random() < 0.4 else self.token()
        form = self.rng.choice(FORMS)
        return Ebnf(form, tuple(self.item(ebnf / 2) for _ in range(form.count("{}"))))

    def add(self, rule: int, *items: Item, attribute: str = "") -> None:
        self.alternatives.append(Alternative(rule, items, (attribute,) if attribute else ()))

    def add_lookalike(self) -> None:
        """Two rules that nest alike, and a choice between them."""
        original, user, copy = self.rule(), self.rule(), self.rules
        opener, one, other, before = self.rng.sample(TOKENS, 4)
        self.rules += 1
        self.add(copy, self.token())
        for rule, end in (original, one), (copy, other):
            self.add(rule, opener, rule, *self.rng.choice([[end], [end], [one], []]))
            self.add(user, before, rule, end)

    def add_operators(self, rule: int) -> None:
        rng, home = self.rng, rule
        if rng.random() < 0.25:
            home, self.rules = self.rules, self.rules + 1
            self.add(rule, home)
        for _ in range(rng.randint(1, 3)):
            left, right = (self.rule() if rng.random() < 0.15 else rule for _ in range(2))
            middle = [self.token(), *([self.item(self.ebnf)] if rng.random() < 0.25 else [])]
            fixity = rng.choice(["left", "left", "right", "nonassoc", "prefix", "postfix"])
            items = [*[left] * (fixity != "prefix"), *middle, *[right] * (fixity != "postfix")]
            self.add(home, *items, attribute=f"#[{fixity}({rng.randrange(5)})]")
            if fixity != "postfix" and rng.random() < 0.1:
                self.add(home, *items, self.token(), right, attribute=f"#[{fixity}({rng.randrange(5)})]")

    def add_preference(self) -> None:
        at = self.rng.randrange(len(self.alternatives))
        own = self.alternatives[at]
        forms = ["#[prefer]", *(f"#[prefer({spell(it)})]" for it in own.items[:-1] if isinstance(it, str))]
        if own.items and not any("prefer" in it for it in own.attributes):
            self.alternatives[at] = replace(own, attributes=(*own.attributes, self.rng.choice(forms)))
