"""The decorators for hot loops: compiled by Numba, free of the interpreter lock, cached on disk."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from routescope.core.kernel_loading import Kernel

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile `function` when it is first called."""
    return cast(Function, Kernel(function, is_cached=True, nogil=True))


def inlined(function: Function) -> Function:
    """Mark a small helper of kernels. Inlining spares the reference counting of its array arguments."""
    return cast(Function, Kernel(function, is_cached=False, inline="always"))


def allocation_free(function: Function) -> Function:
    """A kernel that allocates nothing, and so can do without reference counting.

    Counting otherwise takes half the time of a search that is made of many calls.
    """
    made: Any = kernel(function)
    made.options.update(_nrt=False, no_cfunc_wrapper=True)
    return made


def inner(function: Function) -> Function:
    """An allocation-free kernel that only other kernels may call, and that is quicker to compile for it."""
    made: Any = allocation_free(function)
    made.options.update(no_cpython_wrapper=True)
    return made


def early(made: Function) -> Function:
    """Above a kernel's decorator: in the window's first seconds it runs as plain Python, on small maps."""
    return standing_in(cast(Kernel, made).py_func)(made)


def standing_in(stand_in: Callable[..., Any]) -> Callable[[Function], Function]:
    """Above a kernel's decorator: in the window's first seconds, this does its job."""

    def decorate(made: Function) -> Function:
        cast(Kernel, made).stand_in = stand_in
        return made

    return decorate
