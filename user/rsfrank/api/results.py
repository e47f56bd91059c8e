"""What the filters return, told to type checkers.

A filter returns an array, a DataArray for a DataArray, or a tuple of them if a flag asks for more
than one result. `Filter` states those cases once for all the filters, and the first that fits a
call decides. Nothing here acts at run time.
"""

# mypy: disable-error-code="overload-overlap"

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Literal, ParamSpec, Protocol, TypeAlias, TypeVar, cast, overload

import numpy as np
from numpy.typing import NDArray


class DataArray(Protocol):
    """An `xarray.DataArray`, described here because xarray may not be installed."""

    @property
    def dims(self) -> Any: ...
    @property
    def coords(self) -> Any: ...


Array: TypeAlias = NDArray[np.floating[Any]]
Yes: TypeAlias = Literal[True]
P = ParamSpec("P")
X = TypeVar("X", bound=DataArray)


class Filter(Protocol[P]):
    @overload
    def __call__(self, data: X, *args: Any, noise: Yes, **kwargs: Any) -> tuple[X, ...]: ...
    @overload
    def __call__(self, data: X, *args: Any, sparse: Yes, **kwargs: Any) -> tuple[X, ...]: ...
    @overload
    def __call__(self, data: X, *args: Any, ranks: Yes, **kwargs: Any) -> tuple[X, ...]: ...
    @overload
    def __call__(self, *args: Any, shifts: Yes, **kwargs: Any) -> tuple[Any, ...]: ...
    @overload
    def __call__(self, *args: Any, removed: Yes, **kwargs: Any) -> tuple[Any, ...]: ...
    @overload
    def __call__(self, data: X, *args: Any, **kwargs: Any) -> X: ...
    @overload
    def __call__(self, *args: Any, noise: Yes, **kwargs: Any) -> tuple[Array, ...]: ...
    @overload
    def __call__(self, *args: Any, sparse: Yes, **kwargs: Any) -> tuple[Array, ...]: ...
    @overload
    def __call__(self, *args: Any, ranks: Yes, **kwargs: Any) -> tuple[Array, ...]: ...
    @overload
    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> Array: ...


def typed_as_filter(function: Callable[P, object]) -> Filter[P]:
    """The same function, with the type of its result worked out from each call."""
    return cast("Filter[P]", function)
