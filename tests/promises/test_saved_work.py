"""work3.json was saved from the built pages of the third release, with every task answered.

tests/site/test_questions.py loads it in a browser. This needs no build.
"""

import json
from pathlib import Path

import pytest
from site_support import PAGES

from rcw_exercises.coding import coding_exercises
from rcw_exercises.marks import digest, stored_digest

ITEMS = json.loads(Path(__file__).with_name("work3.json").read_text("utf-8"))["items"]
EXERCISES = {e.label: e for page in PAGES for e in coding_exercises(page) if e.label in ITEMS}


@pytest.mark.parametrize("label", EXERCISES)
def test_a_released_mark_for_code_still_counts(label):
    check, released = EXERCISES[label].check, ITEMS[label]["task"]
    assert stored_digest(check) == released, (
        "The check's cases have changed. If its right answer has too, give the exercise a new "
        "label. If not, put this in book/_ext/rcw_exercises/same_answer.toml:\n"
        f'"{digest(check)}" = "{released}"  # {label}'
    )
