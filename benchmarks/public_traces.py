"""Measure the two public traces of chapter 9, and write the tables in rcwlib/data.

    python -m benchmarks.public_traces FOLDER

FOLDER holds web07.txt.gz and epa-http.csv. rcwlib/data/README.md says where they come from.
"""

import argparse
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import rcwlib as rcw

DATA = Path(rcw.__file__).with_name("data")
CAPACITIES = np.array([10, 20, 50, 100, 200, 300, 500, 800])


def curves(name: str, trace: rcw.Trace, k: int) -> pd.DataFrame:
    """Replayed and predicted hit rates."""
    cache = rcw.LRU(CAPACITIES, k)
    columns = {
        "replayed": rcw.replay(cache, trace),
        "gaps": rcw.steady_state(cache, trace),
        "independent": rcw.steady_state(cache, trace.popularity()),
        "shuffled": rcw.replay(cache, trace.shuffled(rng=1)),
    }
    rates = {column: result.hit_rate for column, result in columns.items()}
    return pd.DataFrame({"trace": name, "k": k, "capacity": CAPACITIES, **rates})


def plans(trace: rcw.Trace) -> pd.DataFrame:
    """Plans from both models, with k = 1 and b = 500, and what they serve in a replay."""
    day, rows = trace.rate_profile(), []
    models: dict[str, rcw.Trace | rcw.Popularity] = {"gaps": trace}
    models["independent"] = trace.popularity()
    for target in (0.2, 0.3, 0.4, 0.5):
        for model, workload in models.items():
            plan = rcw.optimize(workload, day, target, 500)
            always = rcw.optimize(workload, day, target, 500, always_on=True)
            is_hit = rcw.replay(plan.cache, trace, outcomes=True).is_hit
            assert is_hit is not None and trace.times is not None
            in_shift = (trace.times / 60 - plan.start) % plan.period < plan.duration
            rows.append(
                {
                    "target": target,
                    "model": model,
                    "capacity": plan.capacity,
                    "hours": plan.duration / 60,
                    "saving": 1 - plan.cost / always.cost,
                    "served": rcw.replay_plan(plan, trace).served_fraction,
                    "hit_rate_all_day": is_hit.mean(),
                    "hit_rate_in_shift": is_hit[in_shift].mean(),
                    "share_in_shift": in_shift.mean(),
                }
            )
    return pd.DataFrame(rows)


def fits(name: str, trace: rcw.Trace, target: float = 0.3, length: int = 10_000) -> pd.DataFrame:
    """The cache that a Zipf law chooses, if fitted to each piece of a trace, and what it hits."""
    rows = []
    for order, whole in {"real": trace, "shuffled": trace.shuffled(rng=1)}.items():
        needed = rcw.smallest_cache(target, whole).capacity
        for start in range(0, len(whole) - length + 1, length):
            with warnings.catch_warnings(action="ignore"):  # Some pieces cannot settle N.
                law = whole[start : start + length].fit_zipf(unseen=True)
            cache = rcw.smallest_cache(target, law)
            hit_rate = rcw.replay(cache, whole).hit_rate
            rows.append((name, order, law.alpha, cache.capacity, needed, hit_rate))
    return pd.DataFrame(rows, columns=["trace", "order", "alpha", "chosen", "needed", "hit_rate"])


def tables(folder: Path) -> dict[str, pd.DataFrame]:
    """Each table under its file's name."""
    traces = {
        "web07": rcw.read_trace(folder / "web07.txt.gz"),
        "EPA-HTTP": rcw.read_trace(folder / "epa-http.csv", key="obj", time="time"),
    }
    measured = [curves(name, trace, k) for name, trace in traces.items() for k in (1, 2)]
    fitted = [fits(name, trace) for name, trace in traces.items()]
    return {
        "public_curves.csv": pd.concat(measured, ignore_index=True).round(4),
        "public_plans.csv": plans(traces["EPA-HTTP"]).round(4),
        "public_fits.csv": pd.concat(fitted, ignore_index=True).round(3),
    }


def write_tables(make: Callable[[Path], dict[str, pd.DataFrame]], description: str) -> None:
    """Run a command that makes tables from the traces in a folder, and writes them to DATA."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("folder", type=Path)
    for file_name, table in make(parser.parse_args().folder).items():
        table.to_csv(DATA / file_name, index=False, lineterminator="\n")
        print(f"Wrote {DATA / file_name}")


if __name__ == "__main__":
    write_tables(tables, __doc__)
