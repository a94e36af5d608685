"""Cut a curve down to the points that a screen can tell apart, as each one is sent as JSON."""

import numpy as np

COLUMNS, LINES = 800, 300  # about the pixels of the largest chart
MOST_POINTS = 30_000  # of one curve, once it is thinned
MOST_PIECES = 500


def pieces(rows: np.ndarray, can_be_drawn: np.ndarray) -> list[np.ndarray]:
    """The runs of rows that can be drawn. A line has a gap between them."""
    edges = np.flatnonzero(np.diff(np.r_[False, can_be_drawn, False]))
    if len(edges) > 2 * MOST_PIECES:
        raise ValueError(f"a line has over {MOST_PIECES} gaps. Leave out the values that are NaN")
    return [rows[start:end] for start, end in edges.reshape(-1, 2)]


def _pixels(values: np.ndarray, axis: dict, count: int) -> np.ndarray:
    """The pixel of each value along an axis. All that lie beyond one end share a pixel."""
    low = values.min() if axis["low"] is None else axis["low"]
    high = values.max() if axis["high"] is None else axis["high"]
    if axis["log"]:
        values, low, high = np.log(values), np.log(low), np.log(high)
    shares = (values - low) / (high - low or 1)
    return np.floor(count * shares).clip(-1, count + 1).astype(np.int64)


def thin(rows: np.ndarray, x: dict, y: dict, is_line: bool) -> np.ndarray:
    """Keep one marker in each pixel, or the ends and extremes of a line's stay in each column."""
    if len(rows) <= 4 * COLUMNS:
        return rows
    columns = _pixels(rows[:, 0], x, COLUMNS)
    if is_line:
        starts = np.r_[0, np.flatnonzero(np.diff(columns)) + 1]
        ends = np.r_[starts[1:], len(rows)] - 1
        by_height = np.lexsort([rows[:, 1], np.repeat(starts, ends - starts + 1)])
        kept = np.unique([starts, ends, by_height[starts], by_height[ends]])
    else:
        pixels = columns // 2 * 2 * LINES + _pixels(rows[:, 1], y, LINES) // 2
        kept = np.unique(pixels, return_index=True)[1]
    if len(kept) > MOST_POINTS:
        raise ValueError(f"{len(rows):,} scattered points are too many for the page. Draw a sample")
    return rows[kept]
