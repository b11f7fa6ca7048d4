"""The rules of a published file, read without `ll1 import`. A literal is spelt `"text"`, unescaped.

These readers know only as much of each format as the files of the check use.
"""
import re
import subprocess
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from cfg import Body, Rules

Read = tuple[Rules, list[str]]
"""The rules, and those of them that are entries."""

STRING = r'"(?:\\.|[^"\\])*"'
CLOSERS = {"(": ")", "[": "]", "{": "}"}


def literal(quoted: str) -> str:
    escapes = {"n": "\n", "t": "\t", "r": "\r"}
    return '"' + re.sub(r"\\(.)", lambda it: escapes.get(it[1], it[1]), quoted[1:-1]) + '"'


def suffixed(rules: Rules, item: str, suffix: str) -> str:
    name = item + suffix
    rules[name] = {"?": [(), (item,)], "*": [(), (name, item)], "+": [(item,), (name, item)]}[suffix]
    return name


def quoted(symbol: str) -> str:
    return literal(symbol) if symbol[0] in "'\"" else symbol


def bison_report(path: Path) -> ElementTree.Element:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["bison", "-Wnone", "-xg.xml", "-d", "-og.c", path.resolve()], cwd=folder, check=True)
        return ElementTree.parse(Path(folder, "g.xml")).getroot()


def yacc(path: Path) -> Read:
    rules: Rules = {}
    for rule in bison_report(path).iterfind("grammar/rules/rule"):
        body = tuple(quoted(symbol.text or "") for symbol in rule.iterfind("rhs/symbol"))
        if "error" not in body:
            rules.setdefault(rule.findtext("lhs", ""), []).append(body)
    return rules, [rules.pop("$accept")[0][0]]


def python(path: Path) -> Read:
    text = re.sub(r"#.*", "", path.read_text())
    tokens = re.findall(r"(?m)^\w+:|'[^']*'|\w+|\S", text)[::-1]
    rules: Rules = {}

    def alternatives() -> list[Body]:
        bodies: list[list[str]] = [[]]
        while tokens and not re.fullmatch(r"\w+:|[])]", tokens[-1]):
            token = tokens.pop()
            if token == "|":
                bodies.append([])
            elif token in ("*", "+"):
                bodies[-1].append(suffixed(rules, bodies[-1].pop(), token))
            elif token in ("(", "["):
                inner = alternatives()
                rules[name := f"group {len(tokens)}"] = inner + ([()] if tokens.pop() == "]" else [])
                bodies[-1].append(name)
            else:
                bodies[-1].append(literal(token) if token[0] == "'" else token)
        return [tuple(body) for body in bodies]

    start = tokens[-1][:-1]
    while tokens:
        head = tokens.pop()[:-1]
        rules[head] = alternatives()
    return rules, [start]


def lexemes(text: str) -> list[str]:
    """Those of Rust and of lalrpop, the first last."""
    lexeme = rf"""//[^\n]*|/\*.*?\*/|r(#*)".*?"\1|{STRING}|'(?:\\.|[^'\\])'|=>@[LR]|=>|==|!=|->|::|@[LR]|\w+|\S"""
    found = (it[0] for it in re.finditer(lexeme, text, re.DOTALL))
    return [token for token in found if not token.startswith(("//", "/*"))][::-1]


class Lalrpop:
    def __init__(self, path: Path) -> None:
        self.tokens = lexemes(path.read_text())
        self.templates: dict[str, tuple[list[str], list[list[str]]]] = {}
        self.aliases: dict[str, str] = {}
        self.entries: list[str] = []
        self.rules: Rules = {}
        while self.tokens:
            self.item()

    def until(self, *ends: str) -> list[str]:
        """The tokens before the next of `ends` outside brackets."""
        taken, depth = [], 0
        while depth > 0 or self.tokens[-1] not in ends:
            taken.append(self.tokens.pop())
            depth += (taken[-1] in CLOSERS) - (taken[-1] in CLOSERS.values())
        return taken

    def block(self) -> list[str]:
        inside = self.until(CLOSERS[self.tokens.pop()])
        self.tokens.pop()
        return inside

    def item(self) -> None:
        word = self.tokens.pop()
        if word in ("use", "grammar"):
            self.until(";")
        elif word == "#":
            self.block()
        elif word in ("match", "else", "extern"):
            inside = self.block()
            pairs = zip(inside, inside[1:], inside[2:]) if word != "extern" else []
            # A token with a value and no letters is named after its variant.
            variants = re.findall(r'("[^\w"]+") => \w+ :: (\w+) \( <', " ".join(inside))
            self.aliases |= {text: variant.upper() for text, variant in variants}
            self.aliases |= {to: literal(text) for text, arrow, to in pairs if arrow == "=>" and text[0] == '"'}
        elif word == "pub":
            if self.tokens[-1] == "(":
                self.block()
            self.entries.append(self.tokens[-1])
        elif word != ";":
            parameters = [token for token in self.until(":", "=") if token.isidentifier()]
            self.until("=")
            self.tokens.pop()
            if self.tokens[-1] != "{":
                self.templates[word] = parameters, [self.alternative()]
                return
            self.tokens.pop()
            self.templates[word] = parameters, []
            while self.tokens[-1] != "}":
                self.templates[word][1].append(self.alternative())
                if self.tokens[-1] == ",":
                    self.tokens.pop()
            self.tokens.pop()

    def alternative(self) -> list[str]:
        symbols, depth = [], 0
        while depth > 0 or not self.tokens[-1].startswith(("=>", ",", ";", "}")):
            symbols.append(self.tokens.pop())
            depth += (symbols[-1] in ("<", "(")) - (symbols[-1] in (">", ")"))
        self.until(",", ";", "}")
        return symbols

    def instance(self, name: str, arguments: list[str]) -> str:
        full = f"{name}<{', '.join(arguments)}>" if arguments else name
        if full not in self.rules:
            parameters, alternatives = self.templates[name]
            given = dict(zip(parameters, arguments, strict=True))
            self.rules[full] = []
            for tokens in alternatives:
                if tokens[-4:-3] == ["if"]:
                    if (given[tokens[-3]] == tokens[-1]) != (tokens[-2] == "=="):
                        continue
                    tokens = tokens[:-4]
                self.rules[full].append(self.sequence(tokens[::-1], given))
        return full

    def sequence(self, tokens: list[str], given: dict[str, str]) -> Body:
        symbols = []
        while tokens and tokens[-1] not in (")", ">", ","):
            symbols.append(self.symbol(tokens, given))
        return tuple(symbols)

    def symbol(self, tokens: list[str], given: dict[str, str]) -> str:
        token = tokens.pop()
        if token in ("<", "("):
            for binding in ([":", *tokens[-2:-1], "mut"], [":", *tokens[-1:]]):
                if token == "<" and tokens[-len(binding) :] == binding:
                    del tokens[-len(binding) :]
            body = self.sequence(tokens, given)
            tokens.pop()
            self.rules[symbol := f"({' '.join(body)})"] = [body]
        elif token in ("@L", "@R", "!"):
            self.rules[symbol := token] = [] if token == "!" else [()]
        elif token in self.templates and token not in given:
            arguments: list[str] = []
            while self.templates[token][0] and tokens.pop() != ">":
                arguments += self.sequence(tokens, given)
            symbol = self.instance(token, arguments)
        else:
            symbol = given.get(token) or self.aliases.get(token) or (literal(token) if token[0] == '"' else token)
        while tokens and tokens[-1] in ("?", "*", "+"):
            symbol = suffixed(self.rules, symbol, tokens.pop())
        return symbol


def lalrpop(path: Path) -> Read:
    reader = Lalrpop(path)
    return reader.rules, [reader.instance(entry, []) for entry in reader.entries]
