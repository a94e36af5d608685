"""`rcwlib.plotting` on the page's chart, held against what the same calls draw with matplotlib."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from rcw_page import charts, running

import rcwlib as rcw
from rcwlib import plotting

SIZES, POP, DAY = [10, 30, 100], rcw.Zipf(1000), rcw.RateProfile.triangle()


def curves(ax):
    for k in (1, 2):
        ax = plotting.curve(SIZES, rcw.steady_state(rcw.LRU(SIZES, k), POP), ax)
    for k in (1, 2):
        run = rcw.simulate(rcw.LRU(SIZES, k), POP, 2000, rng=1)
        plotting.curve(SIZES, run, ax, label="Simulated")
    return ax


def drawn(ax):
    ax = plotting.draw([1, 2], [3, 4], "bound", ax, ls=":", label="Mine")
    plotting.draw([1, 2], [5, 6], "rcw", ax, color=plotting.COLORS["green"])
    ax.set(xlabel="C", yscale="log", title="Two")
    ax.set_ylabel("H")
    ax.legend()
    return ax


def laws(ax):
    if ax:  # The colours of use_style, which would last beyond the test.
        ax.set_prop_cycle(color=[plotting.COLORS["blue"], plotting.COLORS["orange"]])
    ax = plotting.popularity(rcw.Zipf(5), ax, label="Law")
    return plotting.popularity(rcw.Popularity([3, 1, 1]), ax, label="Counts")


def day(ax):
    return plotting.day(DAY, rcw.Plan(230, start=1200, duration=480), ax)


@pytest.fixture
def in_page(monkeypatch):
    """Give the pictures of a function that draws, or of code in a box."""

    def in_page_(draw):
        with monkeypatch.context() as patch:
            patch.setattr(plotting, "_canvas", charts)
            if isinstance(draw, str):
                return running.run(f"import numpy as np; from rcwlib.plotting import *\n{draw}")
            draw(None)
        return running.pictures()["pictures"]

    return in_page_


@pytest.mark.parametrize("draw", [curves, drawn, laws, day])
def test_the_page_draws_what_a_notebook_draws(draw, in_page):
    ax, (picture,) = draw(Figure().subplots()), in_page(draw)
    panel = picture["panel"]
    assert (panel["x"]["label"], panel["y"]["label"]) == (ax.get_xlabel(), ax.get_ylabel())
    assert [panel[a]["log"] for a in "xy"] == [ax.get_xscale() == "log", ax.get_yscale() == "log"]
    assert panel["title"] in (ax.get_title(), ax.get_title("left"))
    assert [s["label"] for s in panel["series"] if s["label"]] == ax.get_legend_handles_labels()[1]
    series = [s for s in panel["series"] if s["shape"] != "band" and s["marker"]]
    for one, line in zip(series, ax.lines, strict=True):
        assert np.array(picture["rows"][one["name"]])[:, :2] == pytest.approx(
            line.get_path().vertices
        )
        assert plotting.COLORS[one["color"]] == line.get_color()
        look = one["dash"] if one["shape"] == "line" else one["marker"]
        assert look in (line.get_linestyle(), line.get_marker())


def test_error_bars_are_the_confidence_intervals(in_page):
    (picture,) = in_page(curves)
    _, middle, half = np.transpose(picture["rows"][picture["panel"]["series"][-1]["name"]])
    low, high = rcw.simulate(rcw.LRU(SIZES, 2), POP, 2000, rng=1).confidence_interval("hit_rate")
    assert middle - half == pytest.approx(low) and middle + half == pytest.approx(high)


def test_a_plan_over_midnight_is_shaded_at_both_ends(in_page):
    (picture,) = in_page(day)
    bands = [picture["rows"][s["name"]] for s in picture["panel"]["series"] if s["shape"] == "band"]
    ends = [end[0] for band in bands for end in (band[0], band[-1])]
    assert ends == pytest.approx([0, 4, 20, 24], abs=0.01)


def test_a_week_has_the_names_of_its_days(in_page):
    (picture,) = in_page(lambda ax: plotting.day(rcw.RateProfile.triangle(1, 168), ax=ax))
    x = picture["panel"]["x"]
    assert (x["names"][0], len(x["names"]), x["high"]) == ("Mon", 7, 7)
    assert max(picture["rows"]["0"], key=lambda row: row[1])[0] == 3.5


def test_a_line_has_a_gap_where_a_point_cannot_be_drawn(in_page):
    code = "draw(range(8), [1, 2, np.nan, 3, 4, -1, 5, 6], 'analysis').set(yscale='log')"
    rows = in_page(code)["pictures"][0]["rows"]
    assert [[y for _, y, _ in piece] for piece in rows.values()] == [[1, 2], [3, 4], [5, 6]]


@pytest.mark.parametrize("role", ["analysis", "lru"])
def test_a_long_curve_is_thinned_and_keeps_its_spikes(in_page, role):
    code = f"y = np.zeros(200_000); y[[777, 99_999]] = 5, -5; draw(range(len(y)), y, {role!r})"
    (rows,) = in_page(code)["pictures"][0]["rows"].values()
    assert len(rows) < 4000 and [777, 5, 0] in rows and [99_999, -5, 0] in rows


@pytest.mark.parametrize(
    ("code", "said"),
    [
        ("draw([1], [1, 2], 'lru')", "equally long"),
        ("draw([1], [1], 'lru', 'red')", "ax must be what an earlier call returned"),
        ("draw([1], [1], 'lru').hist([1])", "the page's chart has no hist"),
        ("draw([1], [1], 'lru').set(xscale='logit')", '"linear" or "log"'),
        ("draw([1], [1], 'lru').set_xlim(2, 1)", "xlim must rise"),
        ("draw([1], [1], 'lru', alpha=0.5)", "leaves out alpha"),
        ("draw([1], [1], 'lru', color='url(x)')", "leaves out color='url(x)'"),
        ("draw([1], [0], 'lru').set(yscale='log')", "no point of a curve"),
        ("for _ in range(13): draw([1], [1], 'lru')", "only 12 of 13 charts"),
    ],
)
def test_what_the_chart_cannot_do_is_said(in_page, capsys, code, said):
    assert said in in_page(code).get("traceback", "") + capsys.readouterr().err
