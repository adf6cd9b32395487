"""The decorator for hot loops: compiled by Numba, free of the interpreter lock, cached on disk."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from routescope.core.kernel_cache import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile `function` when it is first called."""
    dispatcher = numba.njit(nogil=True, error_model="numpy")(function)
    keep_on_disk(dispatcher, Path(function.__code__.co_filename).parent)
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """Mark a small helper of kernels. Inlining spares the reference counting of its array arguments."""
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))


def allocation_free(function: Function) -> Function:
    """A kernel that allocates nothing, and so can do without reference counting.

    Counting otherwise takes half the time of a search that is made of many calls.
    """
    dispatcher: Any = kernel(function)
    dispatcher.targetoptions.update(_nrt=False, no_cfunc_wrapper=True)
    return dispatcher


def inner(function: Function) -> Function:
    """An allocation-free kernel that only other kernels may call, and that is quicker to compile for it."""
    dispatcher: Any = allocation_free(function)
    dispatcher.targetoptions.update(no_cpython_wrapper=True)
    return dispatcher
