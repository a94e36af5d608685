"""Measurements of speed and memory. Run ``python -m benchmarks``; see docs/performance.md."""
