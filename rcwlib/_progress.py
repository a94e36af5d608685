"""Progress bars for long runs. Set the environment variable RCW_PROGRESS=0 to hide them."""

import os
from typing import Any


def progress_bar(total: float | None, unit: str, enabled: bool = True) -> Any:
    """A tqdm bar that appears only once a run has lasted two seconds."""
    from tqdm import tqdm

    hidden = not enabled or os.environ.get("RCW_PROGRESS") == "0"
    return tqdm(total=total, unit=unit, unit_scale=True, delay=2, leave=False, disable=hidden)
