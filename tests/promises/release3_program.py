"""A program written against release e5100cd. It must keep working, so do not edit it.

Run under that release, it wrote `format3.pickle`: ``python release3_program.py FILE``. It also
wrote `format3.json`, with what `figures` and `parameters` gave.
"""

import dataclasses
import importlib
import inspect
import json
import pickle
import sys
import tempfile
from pathlib import Path

import numpy as np

import rcwlib as rcw
from rcwlib import closed_forms

LOG = """\
a - - [30/Mar/2024:23:30:00 +0000] "GET /a HTTP/1.1" 200 900 "-" "x"
a - - [31/Mar/2024:00:30:00 +0000] "GET /b HTTP/1.1" 200 50 "-" "x"
a - - [31/Mar/2024:01:30:00 +0000] "GET /a HTTP/1.1" 304 0 "-" "x"
"""


def run():
    """One of everything that this release added, each used first so that it holds its caches."""
    sizes = 100 + 37 * (np.arange(300) % 11)
    zipf, sized = rcw.Zipf(300, 0.9), rcw.Popularity(np.arange(1, 301) ** -0.9, sizes=sizes)
    expiring, in_bytes = rcw.LRU(40, 2, max_age=3600), rcw.LRU(9000, unit="bytes", max_age=7200)
    hours = np.arange("2024-01-01", "2024-01-15", dtype="datetime64[h]")
    counts = np.tile([2] * 8 + [60] * 4 + [5] * 6 + [40] * 3 + [2] * 3, 14)
    week = rcw.RateProfile.from_series(counts, hours, zone="Asia/Tokyo")
    day = rcw.RateProfile.from_series(counts, hours, period=1440, zone="Asia/Tokyo")
    trace = rcw.generate_trace(sized, week, days=8, period_days=7, rng=1)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "access.log")
        path.write_text(LOG)
        read = rcw.read_trace(path)
    schedule = rcw.optimize_schedule(trace, week, [rcw.Offer("fresh", in_bytes, 0.01)], 0.1)
    plan = rcw.optimize(zipf, day, 0.2, 50)
    moved = dataclasses.replace(plan, start=0)
    large, low = rcw.Zipf(100_000), rcw.Zipf(100_000, 0.5)
    return {
        "zipf": zipf,
        "sized": sized,
        "expiring": expiring,
        "window": rcw.RCW(50, 2, max_age=20),
        "week": week,
        "day": day,
        "trace": trace,
        "slice": trace[100:200],
        "replies": rcw.Trace(list("aba"), [0, 5, 7], sizes=[900, 100, 0]),
        "read": read,
        "schedule": schedule,
        "plan": plan,
        "moved": moved,
        "by hand": rcw.Plan(20, 60, 120, 0, 0, 1, False, 1440, zone="Asia/Tokyo"),
        "steady": rcw.steady_state(expiring, zipf, rate=0.05),
        "from gaps": rcw.steady_state(in_bytes, trace),
        "sweep": rcw.steady_state(rcw.LRU([10, 20]), sized),
        "simulated": rcw.simulate(expiring, zipf, 30_000, 10_000, rate=0.05, rng=1),
        "replayed": rcw.replay(in_bytes, trace),
        "prediction": rcw.predict_plan(moved, sized, day),
        "schedule predicted": rcw.predict_plan(schedule, trace, week),
        "schedule replayed": rcw.replay_plan(schedule, trace),
        "another cache": rcw.simulate_plan(plan, zipf, day, 5, cache=rcw.SIEVE(20), rng=1),
        "capacity range": closed_forms.capacity_range(low, k=3),
        "lifetime range": closed_forms.lifetime_range(large, k=2),
        "absent": closed_forms.absent_objects(lifetime=[1000, 2000], popularity=large),
        "missed": closed_forms.miss_probability(1000, low),
        "rule": closed_forms.rule_of_thumb(cache=rcw.LRU(1000, 2), popularity=large),
        "ratio": closed_forms.transient_ratio(rcw.RCW(1735.44), large),
    }


def figures():
    """The lines that `plotting` draws, and the settings that each explorer takes."""
    from matplotlib.figure import Figure

    from rcwlib import explorers, plotting

    zipf, day, capacities = rcw.Zipf(20, 0.9), rcw.RateProfile.triangle(), [2, 4, 8]
    result = rcw.steady_state(rcw.LRU(capacities), zipf)
    axes = Figure().subplots(4)
    plotting.draw([1, 2], [0.1, 0.2], "bound", axes[0], label="Mine")
    plotting.curve(capacities, result, axes[1], field="insertion_rate", unit="objects")
    plotting.popularity(zipf, ax=axes[2])
    plotting.day(day, rcw.optimize(zipf, day, 0.3, 50), ax=axes[3])
    settings = {}
    for name in explorers.__all__[1:]:
        kind = getattr(explorers, name)
        traits = kind.class_traits(sync=True).keys() - explorers.Explorer.class_traits().keys()
        settings[name] = sorted(trait for trait in traits if not trait.startswith("_"))
    return {
        "lines": [ax.lines[0].get_xydata().tolist() for ax in axes],
        "colors": sorted(plotting.COLORS),
        "settings": settings,
        "summary": explorers.HitRateExplorer(capacity=100, alpha=0.8, k=2, seed=3).summary(),
    }


def parameters(module):
    """For each public function, class and method, its parameters: name, kind, and if optional."""
    found, module = {}, importlib.import_module(module)
    for name in module.__all__:
        value = getattr(module, name)
        things = {name: value}
        if isinstance(value, type) and not module.__name__.endswith("explorers"):
            things |= {f"{name}.{n}": getattr(value, n) for n in dir(value) if n[0] != "_"}
        for label, thing in things.items():
            is_ours = getattr(thing, "__module__", "").startswith("rcwlib")
            is_warning = isinstance(thing, type) and issubclass(thing, Warning)
            has_signature = callable(thing) and is_ours and not is_warning
            listed = inspect.signature(thing).parameters.values() if has_signature else ()
            if has_signature or isinstance(thing, property) or label == name:
                found[label] = [
                    [p.name, p.kind.name, p.default is not p.empty]
                    for p in listed
                    if p.name[0] != "_"
                ]
    return found


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_bytes(pickle.dumps(run()))
    modules = "rcwlib", "rcwlib.closed_forms", "rcwlib.plotting", "rcwlib.explorers"
    facts = figures() | {module: parameters(module) for module in modules}
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in facts.items())
    path.with_suffix(".json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
