"""What numba must learn before it can compile an explorer's programs. Python needs none of it."""

import functools
from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload, overload_method

from rcwlib.explorers._rows import _tag


@intrinsic
def _address(typing_context: Any, name: Any) -> Any:
    """Where a string's letters lie in memory."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        string = cgutils.create_struct_proxy(types.unicode_type)(context, builder, arguments[0])
        return builder.ptrtoint(string.data, context.get_value_type(types.int64))

    return types.int64(types.unicode_type), lower


# These three have no annotations, as numba compares each signature with that of its lambda.
def _compiled_tag(name):  # type: ignore[no-untyped-def]
    return lambda name: float(_address(name))


def _start_up_of(problem, capacity):  # type: ignore[no-untyped-def]
    method = problem.instance_class.start_up_of
    return lambda problem, capacity: method(problem, capacity)


def _price_of(problem, capacity, start_up):  # type: ignore[no-untyped-def]
    method = problem.instance_class.price_of
    return lambda problem, capacity, start_up: method(problem, capacity, start_up)


@functools.cache
def register() -> None:
    """Let compiled code name a row, and call the two methods of a `Searchable`.

    No named tuple may then have a field with the name of one of those methods.
    """
    overload(_tag)(_compiled_tag)
    overload_method(types.BaseNamedTuple, "start_up_of")(_start_up_of)
    overload_method(types.BaseNamedTuple, "price_of")(_price_of)
