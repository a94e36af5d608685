"""Measure a cache's performance by running it. Nothing here uses the analysis."""
