#!/usr/bin/env python3
"""Works on a grammar in rust-analyzer, as a person in an editor does."""

import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
from client import Client, Json  # noqa: E402

HERE = Path(__file__).resolve().parent
MAIN, SHARED, TREE = "main.rs", "shared.rs", "tree.rs"

# A place, its definition, and the other places that have the name.
NAMES = [
    (MAIN, "list<va¦lue>", "main.rs:22 value", ["main.rs:21", "main.rs:23", "main.rs:28"]),
    (MAIN, "= NU¦MBER;", "main.rs:17 NUMBER", ["main.rs:25", "main.rs:26"]),
    (MAIN, "contextual(SH¦IFT", "main.rs:18 SHIFT", ["main.rs:9", "main.rs:23", "main.rs:23"]),
    (MAIN, "(?&DIG¦ITS", "main.rs:15 DIGITS", ["main.rs:17"]),
    (MAIN, '"(" wo¦rd', "main.rs:26 word", ["main.rs:23", "main.rs:34"]),
    (MAIN, "pub li¦ne", "main.rs:21 line", ["main.rs:32", "main.rs:33"]),
    (MAIN, "= ¦X **", "main.rs:27 X", ["main.rs:27", "main.rs:27"]),
    (MAIN, "amount:s¦um", "shared.rs:4 sum", ["main.rs:22", "main.rs:25", "shared.rs:4"]),
    (SHARED, "= at¦om", "main.rs:25 atom", ["shared.rs:5"]),
    (MAIN, "at¦om: i64", "main.rs:25 atom", ["shared.rs:5"]),
    (SHARED, "right:te¦rm", "shared.rs:5 term", ["shared.rs:4", "shared.rs:4"]),
]
DECLARED = [
    ("call.cal¦lee", "tree.rs:5 callee"),
    ("call.argu¦ment", "tree.rs:5 argument"),
    ("Argument::Wo¦rd", "tree.rs:6 Word"),
    ("Argument::Ni¦l", 'tree.rs:6 "nil"'),
    ("Cal¦l<'_>", "tree.rs:5 struct"),
]
HOVERS = [
    ("list<va¦lue>", ["value: Value"]),
    ("= NU¦MBER;", ["NUMBER: &str", "A whole number."]),
    ("(?&DIG¦ITS", ["One or more digits.", "[0-9]+"]),
    ("amount:s¦um", ["sum: i64", "Adds up."]),
    ("dig¦its.parse", ["digits: &"]),
    ("calc::li¦ne", ["(src: &'i str, state: &mut Vec<String>) -> Result<Vec<Value>, Errors>", "All of a line."]),
]
# Some text, what is typed in its place, and an offer.
COMPLETIONS = [
    ("= NUMBER;", "= NU¦;", "NUMBER"),
    ("= NUMBER;", "= ¦;", "sum"),
    ("{ 0 };", "{ 0 };\n    half = va¦", "value"),
    ("{ inner }", "{ inner.¦ }", "amount"),
    ("{ 0 }", "{ spare.am¦ }", "amount"),
    ("log.clear()", "log.¦", "clear"),
]
FAULTS = [
    ("", ""),
    ('"(" sum ")";', '"(" sum ")" | NUMBER => { 1 };'),
    ('"(" sum ")";', '"(" nothing ")";'),
    ("    value: Value =", "    typing = word |\n    value: Value ="),
    ("    value: Value =", "    typing: u8\n    value: Value ="),
    ("{ Value { amount } }", "{ Value { amount } } | x:"),
]
# The other ways to name a block: a line before the grammar, and the `use`.
USES = [("", "crate::shared::sums"), ("use shared::sums;", "sums"), ("", "shared::nested")]


def expect(holds: object, what: str, found: Json) -> None:
    if not holds:
        sys.exit(f"{what}: found {found}")


def definitions(client: Client, file: str, place: str) -> list[str]:
    return [client.show(it["uri"], it["range"]) for it in client.ask("definition", file, place)]


def check_names(client: Client) -> None:
    for file, place, definition, others in NAMES:
        found = definitions(client, file, place)
        expect(found == [definition], f"the definition of {place}", found)
        places = sorted([definition] + [f"{other} {definition.split()[1]}" for other in others])
        references = client.ask("references", file, place, context={"includeDeclaration": True})
        found = sorted(client.show(it["uri"], it["range"]) for it in references)
        expect(found == places, f"the references of {place}", found)
        changes = client.ask("rename", file, place, newName="other")["documentChanges"]
        found = sorted(client.show(it["textDocument"]["uri"], edit["range"]) for it in changes for edit in it["edits"])
        expect(found == places, f"renaming {place}", found)
    for place, parts in HOVERS:
        hover = client.ask("hover", MAIN, place)["contents"]["value"]
        expect(all(part in hover for part in parts), f"the hover of {place}", hover)


def diagnostics(client: Client, file: str) -> list[str]:
    report = client.request("textDocument/diagnostic", {"textDocument": {"uri": client.uri(file)}})
    return [item["message"] for item in report["items"]]


def check_typing(client: Client, sound: str) -> None:
    for old, fault in FAULTS:
        text = sound.replace(old, fault, 1)
        for before, typed, offer in COMPLETIONS:
            client.write(MAIN, text.replace(before, typed.replace("¦", ""), 1))
            found = [item["label"] for item in (client.ask("completion", MAIN, typed) or {}).get("items", [])]
            expect(offer in found, f"completing {typed!r} beside {fault!r}", found)
        client.write(MAIN, text.replace("{ inner }", "{ inner.amount }"))
        found = diagnostics(client, MAIN)
        expect("expected Value, found i64" in found, f"a type error beside {fault!r}", found)


def check_uses(client: Client, sound: str) -> None:
    for line, path in USES:
        client.write(MAIN, sound.replace("use shared::sums;", f"use {path};").replace("mod shared;", "mod shared;" + line))
        found = definitions(client, MAIN, "amount:s¦um") + diagnostics(client, MAIN) + diagnostics(client, SHARED)
        found += definitions(client, SHARED, "= at¦om")
        expect(found == ["shared.rs:4 sum", "main.rs:25 atom"], f"`use {path};`", found)


def check_types(client: Client) -> None:
    for place, definition in DECLARED:
        found = definitions(client, TREE, place)
        expect(found == [definition], f"the definition of {place}", found)
    hover = client.ask("hover", TREE, "Cal¦l<'_>")["contents"]["value"]
    expect("A name and its arguments." in hover, "the hover of a declared type", hover)
    expect(not diagnostics(client, TREE), "the declared types", diagnostics(client, TREE))
    sound = (HERE / TREE).read_text()
    for before, typed, offer in [("call.callee", "call.¦", "argument"), ("Argument::Word(_)", "Argument::¦", "Nil")]:
        client.write(TREE, sound.replace(before, typed.replace("¦", "")))
        found = [item["label"] for item in client.ask("completion", TREE, typed)["items"]]
        expect(offer in found, f"completing {typed!r}", found)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        root, texts = Path(folder), {file: (HERE / file).read_text() for file in (MAIN, SHARED, TREE)}
        (root / "src").mkdir()
        manifest = f'[package]\nname = "demo"\nedition = "2024"\n[dependencies]\nll1.path = "{HERE.parent.parent}"\n'
        (root / "Cargo.toml").write_text(manifest)
        for file, text in texts.items():
            (root / "src" / file).write_text(text)
        client = Client(root)
        try:
            for file, text in texts.items():
                client.write(file, text)
            check_names(client)
            check_types(client)
            check_typing(client, texts[MAIN])
            check_uses(client, texts[MAIN])
        finally:
            client.server.kill()
    print("the editor finds, shows, renames and completes each name")


if __name__ == "__main__":
    main()
