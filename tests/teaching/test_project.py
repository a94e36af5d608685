"""The final project's page quotes the library's tables of the public traces."""

import re
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).resolve().parents[2]
PAGE = " ".join((ROOT / "book/appendices/project.md").read_text("utf-8").split())
DATA = ROOT / "rcwlib" / "data"


def test_the_hit_rates_are_those_of_the_tables():
    prompts = pd.read_csv(DATA / "prompt_cache.csv", index_col="capacity") / 288_500
    assert prompts.sieve[3000] > prompts.lru[3000]
    sieve, lru = prompts.sieve[10_000], prompts.lru[10_000]
    assert f"10,000 it hits {sieve:.0%} of the requests, where LRU hits {lru:.0%}" in PAGE
    web = pd.read_csv(DATA / "public_curves.csv", index_col=["trace", "k", "capacity"]).replayed
    for trace in ("EPA-HTTP", "web07"):
        assert f"{trace} from {web[trace, 1, 100]:.0%} to {web[trace, 2, 100]:.0%}" in PAGE


def test_the_rubric_adds_up():
    assert sum(map(int, re.findall(r"\| (\d+) \|", PAGE))) == 100
