"""This module compiles LLVM code for the host processor, and caches the result on disk."""

import ctypes
import hashlib
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm

from phaseproof.store.caches import cache_home
from phaseproof.store.stamps import replacing

_CHECKSUM = hashlib.sha256().digest_size


def cache_folder() -> Path:
    """Return the folder for compiled code.

    It is not the results folder: that may come from a stranger, and what is cached here gets run.
    """
    return cache_home() / "phaseproof"


@cache
def _processor() -> tuple[str, str, str]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()


def _target() -> Any:
    triple, name, features = _processor()
    return llvm.Target.from_triple(triple).create_target_machine(cpu=name, features=features, opt=2, jit=True)


def _compiled(source: str) -> bytes:
    module, target = llvm.parse_assembly(source), _target()
    module.triple, module.data_layout = _processor()[0], str(target.target_data)
    passes = llvm.create_pass_builder(target, llvm.create_pipeline_tuning_options(speed_level=1))
    passes.getModulePassManager().run(module, passes)
    return bytes(target.emit_object(module))


def _cached(key: str, write: Callable[[], str] | None = None) -> bytes:
    """Return object code, from the cache if its checksum holds, or else newly compiled.

    The key is the source itself, unless `write` returns that. The file's name tells processors apart, and writing is
    atomic, so the nodes of a cluster can share the folder.
    """
    name = hashlib.sha256(repr((key, _processor(), llvmlite.__version__)).encode()).hexdigest()[:40]
    with suppress(OSError, RuntimeError):
        stored = (cache_folder() / name).read_bytes()
        if hashlib.sha256(stored[_CHECKSUM:]).digest() == stored[:_CHECKSUM]:
            return stored[_CHECKSUM:]
    code = _compiled(write() if write else key)
    with suppress(OSError, RuntimeError), replacing(cache_folder() / name) as partial:  # it works without, too
        partial.write_bytes(hashlib.sha256(code).digest() + code)
    return code


def _linked(code: bytes, name: str, arguments: int) -> Any:
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    function: Any = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * arguments)(engine.get_function_address(name))
    function.engine = engine  # which owns the code
    return function


@cache
def load(source: str, name: str, arguments: int) -> Any:
    """Return the named function of an LLVM source, which takes `arguments` addresses and runs without Python's lock."""
    return _linked(_cached(source), name, arguments)


@cache
def load_shared(write: Callable[..., str], name: str, *settings: Hashable) -> Any:
    """Return a function of four addresses that serves many models. `write(*settings)` returns its source.

    Writing a long source takes a third as long as compiling it, so the cache knows it by this package's own code.
    """
    own = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]
    key = repr((hashlib.sha256(b"".join(own)).hexdigest(), write.__module__, write.__name__, settings))
    return _linked(_cached(key, lambda: write(*settings)), name, 4)
