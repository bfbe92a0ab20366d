"""How the kernels are compiled.

They allocate nothing, so Numba's reference counting is off: with a tuple of thirty arrays as an argument it would cost
more than the work itself.
"""

import hashlib
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TypeVar, cast

import numba
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., object])

_HERE = Path(__file__).parent


def kernel(function: Function) -> Function:
    """A function that only other kernels call."""
    return cast(Function, register_jitable(_nrt=False, no_cfunc_wrapper=True, error_model="numpy")(function))


def inline(function: Function) -> Function:
    """A kernel so small that passing its arguments would take longer than running it."""
    options = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy", "forceinline": True}
    return cast(Function, register_jitable(**options)(function))


def entry(function: Function) -> Function:
    """A kernel that Python calls. It releases the interpreter lock, and its machine code is kept on disk."""
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, _nrt=False, error_model="numpy")(function))
    finally:
        numba.config.CACHE_DIR = usual


@cache
def cache_folder() -> Path:
    """Named after all the kernels' sources, since Numba notices a change only in the entry point's own file."""
    sources = [_HERE.parent / "tables.py", *sorted(_HERE.glob("*.py"))]
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources) + numba.__version__.encode())
    name = f"kernels-{digest.hexdigest()[:16]}"
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen) / name
    beside = _HERE / "__pycache__" / name
    if beside.is_dir() or os.access(_HERE, os.W_OK):
        return beside
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "railmend" / name
