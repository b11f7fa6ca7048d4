#!/usr/bin/env python3
"""Races the plain entry against that of another checkout, in one program, and prints Markdown tables.

    compare.py OTHER_CHECKOUT JSON_FOLDER LUA_FOLDER

Both get the other checkout's grammars. Figures from two programs would differ by a few percent for
the layout of their code and heap alone.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
from timing import LL1, ROOT, crate  # noqa: E402

MODULES = {
    "json": "examples/json/grammar.rs",
    "recogniser": "benches/src/json/with_ll1.rs",
    "ast": "examples/lua/ast.rs",
    "lua": "examples/lua/grammar.rs",
}
MANIFEST = """other = { package = "ll1", path = "../other" }
allocation-counter = "0.8"
fastrand = "2"
[profile.release]
lto = "fat"
codegen-units = 1"""


def renumbered(checkout: Path, copy: Path) -> None:
    """Cargo refuses two packages of one name and version."""
    shutil.copytree(checkout, copy, ignore=shutil.ignore_patterns("target", ".git"))
    manifest = copy / "Cargo.toml"
    manifest.write_text(re.sub(r'(?<!-)version = "(=?)[\d.]+"', r'version = "\g<1>0.0.0"', manifest.read_text()))


def parsers(checkout: Path, package: str) -> str:
    modules = (f"pub mod {name} {{\n{(checkout / path).read_text()}}}\n" for name, path in MODULES.items())
    return "use json::Value;\n" + "".join(modules).replace("ll1::", f"{package}::")


def main(other: Path, json_folder: Path, lua_folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        renumbered(other, Path(scratch, "other"))
        folder = crate(Path(scratch, "race"), f"{LL1}\n{MANIFEST}", (ROOT / "benches/compare_race.rs").read_text())
        shutil.copy(ROOT / "benches/src/race.rs", folder / "src")
        (folder / "src/new.rs").write_text(parsers(other, "ll1"))
        (folder / "src/old.rs").write_text(parsers(other, "other"))
        files = sorted(json_folder.glob("*.json")) + sorted(lua_folder.rglob("*.lua"))
        subprocess.run(["cargo", "run", "--quiet", "--release", "--", *files], cwd=folder, check=True)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        raise SystemExit(__doc__)
    main(*(Path(argument).resolve() for argument in sys.argv[1:]))
