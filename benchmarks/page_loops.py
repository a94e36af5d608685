"""How long the library's loops take in the page, beside the same calls in Python."""

import json
from pathlib import Path

from .page_python import python_page
from .tables import duration, table
from .timing import require
from .workload import CAPACITY, OBJECTS, SEED

ROUNDS = 7

# Both sides run this text. A trace remembers its gaps, so the gap model gets a copy each time.
_JOBS = f"""
import copy, io, json, time
import rcwlib as rcw

lru, pop = rcw.LRU({CAPACITY}), rcw.Zipf({OBJECTS})
trace = rcw.Trace(pop.sample(1_000_000, rng={SEED}))
rows = (f"{{i // 100}},/item/{{key}},1{{key}}\\n" for i, key in enumerate(trace.ids.tolist()))
csv = "".join(["time,url,size\\n", *rows]).encode()
jobs = {{
    "`read_trace`, a million CSV rows": lambda: rcw.read_trace(io.BytesIO(csv)).sizes.sum(),
    "`simulate`, 4 million requests": lambda: rcw.simulate(lru, pop, 4e6, 0, rng={SEED}).hits,
    "`replay`, a million": lambda: rcw.replay(lru, trace).hits,
    "The gap model, a million": lambda: rcw.steady_state(lru, copy.copy(trace)).hit_rate,
}}
measured = {{}}
for name, job in jobs.items():
    job()  # loads the loops, and warms the processor's caches
    start = time.perf_counter()
    answer = float(job())
    measured[name] = answer, time.perf_counter() - start
"""
_IN_PAGE = """async (code) => {
  let printed = "";
  const outcome = await rcwPython.run(code, { onOutput: (stream, text) => { printed += text; } });
  if (outcome.traceback) throw new Error(outcome.traceback);
  return printed;
}"""


def _in_python() -> dict[str, tuple[float, float]]:
    namespace: dict = {}
    exec(_JOBS, namespace)
    return namespace["measured"]


def report(folder: Path) -> str:
    """Each call's shortest time, on one thread. The page and Python take turns."""
    in_page, in_python = [], []
    with python_page(folder) as page:
        for _ in range(ROUNDS):
            printed = page.evaluate(_IN_PAGE, _JOBS + "print(json.dumps(measured))")
            in_page.append(json.loads(printed))
            in_python.append(_in_python())
    rows = []
    for name, (answer, _) in in_python[0].items():
        require(in_page[0][name][0] == answer, f"{name}, in the page and in Python")
        ours, usual = (min(run[name][1] for run in side) for side in (in_page, in_python))
        rows.append((name, duration(ours), duration(usual), f"{ours / usual:.2f}"))
    return table(("Call", "In the page", "In Python", "Ratio"), rows)
