"""Compile LLVM's IR to instructions in memory (JIT). Only this module imports llvmlite."""

import ctypes
import sys
from collections.abc import Callable, Collection, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import llvmlite.binding as llvm

from deckrun.compiler.ir import C_PREFIX, EXCHANGE_BYTES, HOT_PREFIX, MAIN, ROUTINES, SERVICE
from deckrun.compiler.protocol import QUEUE_WORDS, Code, Control, Executable, Notice
from deckrun.diagnostics import UsageError
from deckrun.extras import has_memory

Service = Callable[[int, int, int, int, int], int]

_SERVICE = ctypes.CFUNCTYPE(*[ctypes.c_int64] * 6)
# What LLVM needs beside the job's storage: a fixed part, and a part that grows with the IR's text.
_WORKING_BYTES, _BYTES_PER_CHARACTER = 32 << 20, 40

# LLVM may call these of its own accord: for a loop that fills or copies, on a processor with no
# instruction to truncate, and on Windows for a frame larger than a page.
_CALLED_BY_LLVM = ["memcpy", "memmove", "memset", "trunc", "truncf"]
if sys.platform == "win32":
    _CALLED_BY_LLVM.append("__chkstk")


class ObjectFile(NamedTuple):
    content: bytes
    imports: Sequence[str]
    routines: Collection[int]  # those that it has optimised


def compile_code(code: Code, hot: Collection[int] = ()) -> ObjectFile:
    """Compile to the host's instructions, with the optimiser if these are hot routines."""
    if not has_memory(_WORKING_BYTES + _BYTES_PER_CHARACTER * len(code.ir)):
        raise MemoryError
    target = _target_machine(optimise=bool(hot))
    module = llvm.parse_assembly(code.ir)
    module.triple, module.data_layout = target.triple, str(target.target_data)
    if hot:
        _optimise(module, target)
    return ObjectFile(target.emit_object(module), code.imports, hot)


class Engine:
    """The memory of one run. It is freed with this object."""

    def __init__(self, executable: Executable, files: Sequence[ObjectFile]) -> None:
        if not has_memory(executable.storage_size + _WORKING_BYTES):
            raise MemoryError
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target_machine(False))
        self._routine_count = len(executable.routine_sizes)
        for file in files:
            self.load(file)
        self.storage = self._memory("storage", executable.storage_size)
        self.control = self._memory("control", 8 * len(Control)).cast("q")
        self.notices = self._memory("notices", 8 * len(Notice)).cast("q")
        self.tags = self._memory("tags", QUEUE_WORDS)
        self.queue = self._memory("queue", 8 * QUEUE_WORDS)
        self.exchange = self._memory("exchange", EXCHANGE_BYTES)
        for address, data in executable.initial:
            self.storage[address : address + len(data)] = data

    def load(self, file: ObjectFile) -> None:
        """Load code, even while the job runs. Later calls go to the routines that it has."""
        for name in (*file.imports, *_CALLED_BY_LLVM):
            llvm.add_symbol(name, _c_address(name.removeprefix(C_PREFIX)))
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(file.content))
        self._engine.finalize_object()
        table = self._memory(ROUTINES, 8 * self._routine_count).cast("Q")
        for number in file.routines:
            table[number] = self._engine.get_function_address(f"{HOT_PREFIX}{number}")

    def run(self, service: Service) -> None:
        """Run the job, letting other threads run meanwhile. `service` must not raise."""
        callback = _SERVICE(service)
        self._memory(SERVICE, 8).cast("Q")[0] = ctypes.cast(callback, ctypes.c_void_p).value or 0
        ctypes.CFUNCTYPE(None)(self._engine.get_function_address(MAIN))()

    def _memory(self, name: str, size: int) -> memoryview:
        address = self._engine.get_global_value_address(name)
        return memoryview((ctypes.c_ubyte * size).from_address(address)).cast("B")


def _target_machine(optimise: bool) -> llvm.TargetMachine:
    return _host().create_target_machine(
        cpu=llvm.get_host_cpu_name(),
        features=llvm.get_host_cpu_features().flatten(),
        opt=int(optimise),
        jit=True,
    )


def _optimise(module: llvm.ModuleRef, target: llvm.TargetMachine) -> None:
    """Run LLVM's optimiser. With no fast-math and no fused operation, it changes no result."""
    options = llvm.create_pipeline_tuning_options(speed_level=2)
    options.loop_unrolling = options.loop_vectorization = options.slp_vectorization = False
    builder = llvm.create_pass_builder(target, options)
    builder.getModulePassManager().run(module, builder)


@cache
def _host() -> llvm.Target:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm.Target.from_default_triple()


def _c_address(name: str) -> int:
    """Find a function of the C library. Windows' has some only under a name with a _ before it."""
    for library, spelling in product(_c_libraries(), (name, f"_{name}")):
        if function := getattr(library, spelling, None):
            return ctypes.cast(function, ctypes.c_void_p).value or 0
    raise UsageError(f"this job needs the function {name}, which this computer's C library lacks")


@cache
def _c_libraries() -> Sequence[ctypes.CDLL]:
    """Load the C library. Elsewhere than on Windows, Python has been linked with it."""
    names = ("ucrtbase", "ntdll") if sys.platform == "win32" else (None,)
    return [ctypes.CDLL(name) for name in names]
