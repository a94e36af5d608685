import os

import pytest


def pytest_runtest_setup(item):
    if item.get_closest_marker("sweep") and not os.environ.get("RCW_SWEEPS"):
        pytest.skip("a long sweep: set RCW_SWEEPS=1 to run it")
