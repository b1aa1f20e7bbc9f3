"""Results of reading names and structures, in a form that can be kept for the next process.

Reading the literature's names takes seconds, and every run meets nearly the same ones.
"""

import io
import pickle
import sys
from collections.abc import Callable
from dataclasses import is_dataclass
from functools import wraps
from typing import Any, TypeVar, TypeVarTuple

Arguments = TypeVarTuple("Arguments")
Result = TypeVar("Result")

_RESULTS: dict[str, dict[tuple[Any, ...], Any]] = {}


def memoized(function: Callable[[*Arguments], Result]) -> Callable[[*Arguments], Result]:
    """Like `functools.cache`, for a function of its arguments and the bundled data alone."""
    results = _RESULTS.setdefault(f"{function.__module__}.{function.__name__}", {})

    @wraps(function)
    def look_up(*arguments: *Arguments) -> Result:
        if arguments not in results:
            results[arguments] = function(*arguments)
        found: Result = results[arguments]
        return found

    return look_up


def count_results() -> int:
    return sum(map(len, _RESULTS.values()))


def dump_results() -> bytes:
    return pickle.dumps({name: results.copy() for name, results in _RESULTS.items()})


def load_results(dumped: bytes) -> int:
    """Take over the results that the same code has dumped, and count them."""
    loaded = _DataUnpickler(io.BytesIO(dumped)).load()
    for name, results in loaded.items():
        _RESULTS.setdefault(name, {}).update(results)
    return sum(map(len, loaded.values()))


class _DataUnpickler(pickle.Unpickler):
    """Makes only this package's dataclasses, so that a workspace from elsewhere runs no code."""

    def find_class(self, module: str, name: str) -> Any:
        found = getattr(sys.modules.get(module), name, None)
        is_ours = module.startswith(f"{__package__}.") and is_dataclass(found)
        if is_ours or (module, name) == ("collections", "Counter"):
            return found
        raise pickle.UnpicklingError(f"{module}.{name} is no result of reading a name")
