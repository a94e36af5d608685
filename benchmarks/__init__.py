"""Measurements of speed and memory. Run ``python -m benchmarks``; see docs/performance.md."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "book" / "_ext"))  # the site's builders
