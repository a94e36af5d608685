"""How long the page "Try your own log" takes over a million lines."""

import gzip
from pathlib import Path

import numpy as np
from playwright.sync_api import Locator

import rcwlib as rcw
from rcw_explorers.scripts import site_script
from rcwlib.explorers import LogExplorer

from .page_python import python_page
from .tables import duration, table
from .timing import require
from .workload import OBJECTS, SEED

LINES, DAYS, ROUNDS = 1_000_000, 14, 3
ZONE = "Europe/Stockholm"
OFFERS = [
    rcw.Offer(f"{2**i} GB", rcw.LRU(2**i * 1e9, unit="bytes"), 0.02 * 1.8**i) for i in range(6)
]
_AGENT = "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/120.0"
_LINE = (
    '192.0.2.1 - - [{:%d/%b/%Y:%H:%M:%S} +0000] "GET /media/item/{}.jpg HTTP/1.1" 200 {} "-" "{}"\n'
)

# From the next such event: seconds until all is drawn, the longest time for which the page's thread
# was held, and how often the progress bar moved.
_WATCH = """(root, event) => {
  window.watched = new Promise((resolve) => root.addEventListener(event, () => {
    const start = performance.now();
    let [last, longest, values] = [start, 0, new Set()];
    const timer = setInterval(() => {
      const now = performance.now();
      [last, longest] = [now, Math.max(longest, now - last)];
      values.add(root.querySelector("progress").value);
      if (root.getAttribute("aria-busy") === "true") return;
      clearInterval(timer);
      resolve([(now - start) / 1000, longest / 1000, values.size]);
    }, 4);
  }, { once: true, capture: true }));
}"""


def gzipped_log(lines: int) -> bytes:
    """A fortnight's requests, as a combined access log."""
    day = rcw.RateProfile.triangle().scaled_to(1.01 * lines / DAYS)
    trace = rcw.generate_trace(rcw.Zipf(OBJECTS), day, days=DAYS, rng=SEED)
    keys = trace.keys[trace.ids][:lines]
    sizes = np.random.default_rng(SEED).lognormal(12, 1.5, OBJECTS).astype(int)[keys]
    times = np.datetime64("2024-01-01") + np.asarray(trace.times).astype("timedelta64[s]")
    log = "".join(
        map(_LINE.format, times.tolist(), keys.tolist(), sizes.tolist(), [_AGENT] * lines)
    ).encode()
    return gzip.compress(log, compresslevel=6)


def _choose(root: Locator, path: Path) -> list[float]:
    root.locator("[type=file]").wait_for(state="attached")
    root.evaluate(_WATCH, "change")
    root.locator("[type=file]").set_input_files(path)
    return root.page.evaluate("watched")


def _reprice(root: Locator, price: float) -> list[float]:
    root.evaluate(_WATCH, "input")
    root.get_by_label("Price of a GB missed").fill(str(price))
    return root.page.evaluate("watched")


def report(folder: Path, lines: int = LINES) -> str:
    """From choosing the file to the last of its results, once Python has started."""
    path, price = folder / "access.log.gz", 0.05
    path.write_bytes(gzipped_log(lines))
    ours, repriced = [], []
    with python_page(folder) as page:
        zone = {"timezoneId": ZONE}
        page.context.new_cdp_session(page).send("Emulation.setTimezoneOverride", zone)
        element = LogExplorer(offers=OFFERS, goal="bill", start_delay=10)._element()
        page.evaluate("(element) => { document.body.innerHTML = element; }", element)
        page.add_script_tag(content=site_script(LogExplorer))
        root = page.locator(".rcw-explorer")
        for _ in range(ROUNDS):
            ours.append(_choose(root, path))
            price *= 2
            repriced.append(_reprice(root, price))
        shown = root.locator(".rcw-verdict .rcw-summary").inner_text()
    trace = rcw.read_trace(path, cacheable=True, progress=False).in_timezone(ZONE)
    expected = LogExplorer(trace, OFFERS, price_per_gb=price, start_delay=10).summary()
    require(shown and shown in expected, "the page's verdict is not Python's")

    done, _, moves = np.median(ours, axis=0)
    rows = [
        ("All results", duration(done)),
        ("The first of those runs", duration(ours[0][0])),
        ("After a change of price", duration(np.median(repriced, axis=0)[0])),
        ("Longest pause", duration(max(run[1] for run in ours + repriced))),
        ("Steps of progress", f"{moves:.0f}"),
    ]
    return table((f"A gzipped log of {lines:,} lines", "Measured"), rows)
