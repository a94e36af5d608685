"""Tests of the bridge, which pytest runs inside the page."""

import sys

import numpy as np
import pytest

from in_page import toy_kernels as toy
from rcwlib._runtime import bridge

MEGABYTE = 2**20


def test_this_is_a_browser_with_32_bit_integers():
    assert sys.platform == "emscripten" and np.arange(3).itemsize == 4


def test_numbers_cross_whole():
    found = toy.numbers(-(2**62) - 1, np.uint64(2**64 - 1), 255, 3, np.True_)
    assert found == (-(2**62) - 256, 2**64 - 2, 1.5, False)
    assert [type(number) for number in found] == [int, int, float, bool]


@pytest.mark.parametrize("wrong", [(0.5, 1, 1), (2**63, 1, 1), (1, -1, 1), (1, 1, 256)])
def test_a_number_that_does_not_fit_is_refused(wrong):
    with pytest.raises((TypeError, OverflowError)):
        toy.numbers(*wrong, 0.0, True)


def test_named_tuples_axes_and_optional_arguments():
    cube = np.arange(2 * 3 * 5, dtype=np.int16).reshape(2, 3, 5)  # [1, 2, 3] is 15 + 10 + 3
    assert toy.corner(toy.Box(cube, None, 2.0)) == 56
    assert toy.corner(toy.Box(cube, np.array([0.5]), 2.0)) == 56.5
    assert toy.corner(shift=100, box=toy.Box(np.asfortranarray(cube), None, 1.0)) == 128
    assert toy.corner(toy.Box(cube, np.array([0.5]), 1.0), 100) == 128.5
    with pytest.raises(TypeError, match="cube must be a 3-dimensional array"):
        toy.corner(toy.Box(cube[0], None, 1.0))


@pytest.mark.parametrize("dtype", [np.int64, np.int32, np.uint8, float, ">i8"])
@pytest.mark.parametrize(("step", "expected"), [(1, [2, 4, 6]), (2, [2, 2, 6])])
def test_an_array_is_changed_in_place_even_if_it_must_be_converted(dtype, step, expected):
    values = np.array([1, 2, 3], dtype)
    assert toy.double(values[::step]) is None
    assert values.tolist() == expected


@pytest.mark.parametrize("values", [np.array([2**30], np.int32), np.array([0.5])])
def test_a_conversion_that_would_lose_something_is_refused(values):
    with pytest.raises(OverflowError, match="do not fit"):
        toy.double(values)


def test_returned_views_outlast_their_argument():
    table = np.arange(6.0).reshape(2, 3)
    found = toy.views(table)
    table[:] = -1
    expected = [[3, 4, 5], [1, 4], [[0, 3], [1, 4], [2, 5]], [2, 3, 5, 7]]
    assert [array.tolist() for array in found] == expected


def test_records_and_empty_arrays():
    records = np.array([(2, 2**40), (3, -1)], toy.RECORD)
    assert toy.swapped(records).tolist() == [(2, -(2**41)), (3, 3)]
    assert toy.swapped(records[:0]).shape == (0,)


def test_a_result_lasts_as_long_as_any_view_of_it():
    view = toy.hoard(1, 1000, False)[10:20]
    others = [toy.hoard(2, 1000, False) for _ in range(10)]
    assert view.tolist() == [1] * 10 and others[0][0] == 2


def test_neither_a_result_nor_a_failure_leaks():
    for _ in range(30):  # 3 GB of each kind, where there are 2
        assert toy.hoard(100, MEGABYTE, False)[-1] == 100
        with pytest.raises(RuntimeError, match="hoard raised"):
            toy.hoard(100, MEGABYTE, True)


@pytest.mark.parametrize(("blocks", "size"), [(1, 2**32 + 8), (50, 100 * MEGABYTE)])
def test_running_out_of_memory_is_an_error_from_which_python_recovers(blocks, size):
    with pytest.raises(MemoryError, match="run out of memory"):
        toy.hoard(blocks, size, False)
    assert np.empty(1000 * MEGABYTE, np.uint8).size and toy.hoard(3, 1, False)[0] == 3


def test_a_missing_module_is_an_error_that_names_the_command():
    loop = toy.double.__wrapped__
    bridge.module_path(loop).unlink()
    with pytest.raises(ImportError, match=f"toy_kernels.double.wasm is missing.*{bridge.REBUILD}"):
        bridge.bridged(loop)(np.zeros(1, np.int64))
