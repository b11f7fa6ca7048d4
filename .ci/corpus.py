#!/usr/bin/env python3
"""Holds the example programs against real files, and against the programs that define them.

    corpus.py EXAMPLES_DIR JSON_DIR LUA_AND_DOT_DIR
"""
import json
import re
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path


def run(*command: str | Path, stdin: bytes | None = None) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run(command, input=stdin, capture_output=True, check=False)


def prints_same_json(examples: Path, path: Path) -> bool:
    ours = run(examples / "json", path)
    return ours.returncode == 0 and json.loads(ours.stdout) == json.loads(path.read_bytes())


def rejects_json(examples: Path, path: Path) -> bool:
    ours = run(examples / "json", "--brief", path)
    return ours.returncode in (1, 2) and ours.stdout.startswith(bytes(path))


def bytecode(source: bytes) -> bytes | None:
    """luac's listing without line numbers and addresses; None if it refuses the source."""
    listing = run("luac5.4", "-l", "-l", "-p", "-", stdin=source)
    noise = rb"0x[0-9a-f]+|<stdin:\d+,\d+>|(?<=\t)\[(\d+|-)\](?=\t)"
    return re.sub(noise, b"", listing.stdout) if listing.returncode == 0 else None


def prints_same_lua(examples: Path, path: Path) -> bool:
    ours, original = run(examples / "lua", "--print", path), bytecode(path.read_bytes())
    if original is None:
        return ours.returncode == 1
    return ours.returncode == 0 and bytecode(ours.stdout) == original


def counts_like_gc(examples: Path, path: Path) -> bool:
    lines = run("gc", "-n", "-e", path).stdout.splitlines()
    counts = [line.split()[:2] for line in lines if not line.endswith(b" total")]
    return run(examples / "dot", path).stdout == b"".join(b"%s nodes, %s edges\n" % (n, e) for n, e in counts)


def is_utf8(path: Path) -> bool:
    data = path.read_bytes()
    return data.decode(errors="replace").encode() == data


def main() -> int:
    examples, json_dir, real_dir = map(Path, sys.argv[1:])
    dot_files = [path for pattern in ("*.gv", "*.dot") for path in real_dir.rglob(pattern) if is_utf8(path)]
    checks: list[tuple[str, Callable[[Path, Path], bool], list[Path]]] = [
        ("JSON accepted", prints_same_json, [*json_dir.glob("suite/y_*"), *json_dir.glob("bench/*.json")]),
        ("JSON rejected", rejects_json, [*json_dir.glob("suite/n_*")]),
        ("Lua", prints_same_lua, [path for path in real_dir.rglob("*.lua") if path.is_file()]),
        ("DOT", counts_like_gc, dot_files),
    ]
    is_green = True
    for name, check, paths in checks:
        failed = [path for path in sorted(paths) if not check(examples, path)]
        print(f"{name}: {len(paths) - len(failed)} of {len(paths)} files", *failed, sep="\n  failed: ")
        is_green = is_green and bool(paths) and not failed
    return 0 if is_green else 1


if __name__ == "__main__":
    sys.exit(main())
