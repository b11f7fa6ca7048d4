"""lalrpop files whose actions need nothing but a macro that shows their values."""
import random
import re

STRING = r'"(?:\\.|[^"\\])*"'
LEXEME = re.compile(rf"""//[^\n]*|/\*.*?\*/|r(#*)".*?"\1|{STRING}|'(?:\\.|[^'\\])'|=>@[LR]|=>|\w+|\s+|\S""", re.DOTALL)
OPENERS, CLOSERS = ("(", "[", "{"), (")", "]", "}")


class Lexemes:
    """With their spaces, since `List<X>` is not `List <X>`."""

    def __init__(self, text: str) -> None:
        self.left = [it[0] for it in LEXEME.finditer(text) if not it[0].startswith(("//", "/*"))][::-1]

    def peek(self) -> str:
        while self.left and self.left[-1].isspace():
            self.left.pop()
        return self.left[-1] if self.left else ""

    def until(self, *ends: str, angles: bool = False) -> str:
        """The text before the next of `ends` outside brackets."""
        text, depth = "", 0
        while depth > 0 or self.left[-1] not in ends:
            text += (lexeme := self.left.pop())
            depth += (lexeme in OPENERS) - (lexeme in CLOSERS) + angles * ((lexeme == "<") - (lexeme == ">"))
        return text

    def block(self) -> str:
        self.until("{")
        self.left.pop()
        inside = self.until("}")
        self.left.pop()
        return inside


def plain(text: str, token_type: str) -> tuple[str, str, int]:
    """The file without its own Rust, its first entry, and the number of its outside lexer's tokens."""
    lexemes, items, terminals = Lexemes(text), ["use crate::*;", "grammar;"], list[str]()
    while word := lexemes.peek():
        if word == ";":
            lexemes.left.pop()
        elif word in ("use", "grammar"):
            lexemes.until(";")
        elif word in ("match", "else"):
            items.append(f"{word} {{{lexemes.block()}}}")
        elif word == "extern":
            terminals = re.findall(rf"({STRING}|\w+)\s*=>", lexemes.block())
        else:
            items.append(rule(lexemes))
    rules = "\n".join(items)
    if terminals:
        numbers = {terminal: f'"t{number}"' for number, terminal in enumerate(terminals)}
        rules = LEXEME.sub(lambda it: numbers.get(it[0], it[0]), rules)
        lines = "".join(f'"t{number}" => {token_type}::T{number}, ' for number in range(len(terminals)))
        rules += f"\nextern {{ type Location = usize; type Error = &'static str; enum {token_type} {{ {lines} }} }}"
    entry = re.search(r"\bpub(?:\(\w+\))? (\w+)", rules)
    assert entry
    return rules, entry[1], len(terminals)


def rule(lexemes: Lexemes) -> str:
    head = lexemes.until(":", "=").strip()
    lexemes.until("=")
    lexemes.left.pop()
    body = Lexemes((lexemes.block() if lexemes.peek() == "{" else lexemes.until(";")) + ",,")
    alternatives = []
    while body.peek() != ",":
        symbols = body.until("=>", "=>@L", "=>@R", ",", angles=True).strip()
        body.until(",")
        body.left.pop()
        # lalrpop's recovery would take wrong sentences.
        if "!" not in re.sub(rf"{STRING}|!=|!~", "", symbols):
            alternatives.append(f"{symbols} => show!('{chr(ord('a') + len(alternatives) % 26)}', <>)")
    return f"{head}: Shown = {{ {', '.join(alternatives)} }};"


def with_random_places(rng: random.Random) -> str:
    """Marks among all kinds of symbols that may match nothing. No token stands twice, so it has no conflict."""
    rules = ["Placed<X> = <l:@L> <x:X> <r:@R>;", "Nothing = => ();"]

    def symbol(number: int) -> str:
        token, name = f'"k{number}"', f"{rng.choice('AZ')}{number}"
        if rng.random() < 0.4:
            rules.append(f"{rng.choice(['', '#[inline] '])}{name} = {{ {token}, => () }};")
            return name
        return rng.choice([token, f"{token}?", f"{token}*", f"{token}+", f'({token} "x")?', f"Placed<{token}?>", "Nothing", "()"])

    def alternative(number: int) -> str:
        symbols = [rng.choice(["@L", "@R", symbol(10 * number + at)]) for at in range(rng.randint(1, 6))]
        return " ".join(f"<v{at}:{symbol}>" for at, symbol in enumerate(symbols))

    count = 80
    rules += [f"R{number} = {alternative(number)};" for number in range(count)]
    choices = ", ".join(f'"r{number}" <R{number}>' for number in range(count))
    return f'pub S = Any*; Any = {{ {choices} }};\n' + "\n".join(rules)
