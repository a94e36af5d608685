"""Every problem of the bank, against its referee."""

from collections import Counter

import pytest
from teaching import referees

from rcw_problems import BANK, Draw
from rcw_problems.problem import Refused

each_problem = pytest.mark.parametrize("problem", BANK.values(), ids=list(BANK))


def referee(problem, draw):
    getattr(referees, problem.name.replace("-", "_"))(referees.Text(draw.text), draw.answer)


@each_problem
def test_the_referee_agrees(problem):
    for seed in range(3):
        referee(problem, problem.draw(f"test {seed}"))


@each_problem
def test_the_referee_would_notice_a_wrong_answer(problem):
    draw = problem.draw("test 0")
    draw.answer = draw.wrong[0][0]
    with pytest.raises(AssertionError):
        referee(problem, draw)


@pytest.mark.sweep
@each_problem
def test_hundreds_of_draws_are_right_and_varied(problem):
    draws = [problem.draw(f"sweep {seed}", unlike=problem.practice) for seed in range(200)]
    for draw in [*problem.practice, *draws]:
        referee(problem, draw)
    assert len({draw.text for draw in draws}) >= 100
    assert max(Counter(draw.answer for draw in draws).values()) <= 100  # So guessing seldom pays.


def test_every_chapter_has_its_problems():
    counts = Counter(problem.chapter for problem in BANK.values())
    assert all(counts[chapter] >= (4 if chapter <= 8 else 2) for chapter in range(1, 14))


@each_problem
def test_the_practice_draws_differ_and_are_whole(problem):
    assert len({draw.text for draw in problem.practice}) >= 20
    for draw in problem.practice:
        assert len(draw.wrong) >= 2
        assert all(abs(value - draw.answer) > draw.margin for value, _ in draw.wrong)
        for text in [draw.text, draw.solution, *(reply for _, reply in draw.wrong)]:
            assert text.count("$") % 2 == 0 and "@" not in text and "00000000" not in text


@pytest.mark.parametrize("wrong", [[0.504], [0.509], [0.7, 0.705]])
def test_a_draw_is_refused_if_a_number_could_earn_two_replies(wrong):
    with pytest.raises(Refused):
        Draw("Text", 0.5, [(value, "Reply") for value in wrong], "Solution")
