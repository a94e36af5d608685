"""The case study on request counts: what its text quotes, and what its box does with an export."""

import contextlib
import io
import re
from datetime import datetime, timedelta

import pytest
from site_support import ROOT

import rcwlib as rcw
from rcw_notebooks.blocks import examples_in, split

PAGE = (ROOT / "book" / "request_counts.md").read_text("utf-8")
(BOX,) = (block for block in split(PAGE) if block.kind == "playground")
(CODE,) = examples_in(BOX.body).values()
START = datetime(2025, 3, 3, 9)


def run(code):
    names = {}
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(code, names)
    return names, printed.getvalue()


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
def test_the_text_quotes_what_the_code_finds():
    names, printed = run(CODE)
    best, week, law = names["best"], names["week"], names["law"]
    assert round(week.total_requests / 1e6) == 49
    for objects, other in names["laws"].items():
        rates = [f"{rcw.steady_state(o.cache, other).hit_rate:.0%}" for o in names["OFFERS"]]
        row = f"| {objects / 1e6:g} million | {other.alpha:.2f} | {rates[1]} | {rates[2]} |"
        assert row in PAGE and rates[0] == "55%"
    shares = [rcw.predict_plan(best, *case).served_fraction for case in names["cases"].values()]
    assert re.findall(r"(?m)^\| [\w .]+ \| (\d+%) \|$", PAGE) == [f"{x:.0%}" for x in shares]
    for words in (
        "medium, on for 54 of 168 hours: serves 55.2%, rent 7.56",
        "336.0 requests a second, Fri 13:00\n113.0 misses a second, Fri 13:00",
        "0 8 * * 1 start-cache\n0 19 * * 1 stop-cache",
    ):
        assert words in printed
    assert names["misses"].sum() == pytest.approx(week.total_requests * (1 - best.served_fraction))
    # The volume hardly matters because even the shortest shift fills the cache many times.
    fill = rcw.matching_rcw(best.offer.cache, law).lifetime
    assert min(names["requests"][h : h + n].sum() for h, n in best.shifts) > 5 * fill


@pytest.mark.slow
def test_an_export_with_no_quiet_hours_keeps_the_cache_on(tmp_path):
    rows = [f"{START + timedelta(hours=h)},3600000" for h in range(168)]
    (tmp_path / "flat.csv").write_text("\n".join(rows))
    _, printed = run(CODE)
    assert "604,800,000 requests" in printed and "450.0 misses a second" in printed
    assert "nothing to switch" in printed


@pytest.mark.slow
def test_the_target_follows_the_measured_hit_rate():
    names, _ = run(CODE.replace("100_000, 0.55", "100_000, 0.72"))
    assert names["best"].served_fraction >= 0.72


@pytest.mark.parametrize(
    ("files", "setting", "remedy"),
    [
        ({}, "100_000, 72", "0.72 for 72%"),
        ({}, "9_000_000, 0.55", "Raise CATALOGUE"),
        ({"a.csv": "t,rps\n2025-03-03 09:00,5\n2025-03-03 09:05,7"}, "100_000, 0.55", "scale=300"),
        ({"a.csv": "", "b.csv": ""}, "100_000, 0.55", "one export"),
    ],
)
def test_a_refusal_is_a_sentence_with_a_remedy(tmp_path, files, setting, remedy):
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert remedy in run(CODE.replace("100_000, 0.55", setting))[1].splitlines()[-1]
