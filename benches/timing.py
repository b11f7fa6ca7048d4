"""Crates outside the checkout, and the time that commands take in them."""

import statistics
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LL1 = f'll1 = {{ path = "{ROOT}" }}'
LALRPOP = 'lalrpop-util = "0.23"\n[build-dependencies]\nlalrpop = { version = "0.23", default-features = false }'
LALRPOP_BUILD = "fn main() { lalrpop::process_src().unwrap() }"
RUNS = 5


def seconds(folder: Path, *command: str | Path) -> float:
    start = time.perf_counter()
    done = subprocess.run(command, cwd=folder, check=False, capture_output=True, text=True)
    if done.returncode != 0:
        raise SystemExit(done.stderr)
    return time.perf_counter() - start


def crate(folder: Path, dependency: str, source: str) -> Path:
    (folder / "src").mkdir(parents=True, exist_ok=True)
    (folder / "Cargo.toml").write_text(f'[package]\nname = "timed"\nedition = "2024"\n[dependencies]\n{dependency}\n')
    (folder / "src/main.rs").write_text(source)
    seconds(folder, "cargo", "fetch")
    return folder


def spread(values: list[float], digits: int = 2) -> str:
    """The median, and the range."""
    return f"{statistics.median(values):.{digits}f} ({min(values):.{digits}f}–{max(values):.{digits}f})"
