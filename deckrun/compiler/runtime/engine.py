"""Compile LLVM's IR to instructions in memory (JIT). Only this module imports llvmlite."""

import ctypes
import sys
from collections.abc import Callable
from functools import cache

import llvmlite.binding as llvm

from deckrun.compiler.ir import C_PREFIX, EXCHANGE_BYTES, MAIN, SERVICE
from deckrun.compiler.protocol import QUEUE_WORDS, Control, Executable, Notice
from deckrun.extras import has_memory

Service = Callable[[int, int, int, int, int], int]

_SERVICE = ctypes.CFUNCTYPE(*[ctypes.c_int64] * 6)
# What LLVM needs beside the job's storage: a fixed part, and a part that grows with the IR's text.
_WORKING_BYTES, _BYTES_PER_CHARACTER = 32 << 20, 40


class NativeCode:
    """A job in the host's instructions, which any number of runs can load."""

    def __init__(self, executable: Executable) -> None:
        self.executable = executable
        if not has_memory(_WORKING_BYTES + _BYTES_PER_CHARACTER * len(executable.ir)):
            raise MemoryError
        target = _target_machine(executable.optimise)
        module = llvm.parse_assembly(executable.ir)
        module.triple, module.data_layout = target.triple, str(target.target_data)
        if executable.optimise:
            _optimise(module, target)
        self.object_file: bytes = target.emit_object(module)


class Engine:
    """The memory of one run. It is freed with this object."""

    def __init__(self, code: NativeCode) -> None:
        executable = code.executable
        if not has_memory(executable.storage_size + _WORKING_BYTES):
            raise MemoryError
        for name in executable.imports:
            function = getattr(_c_library(), name.removeprefix(C_PREFIX))
            llvm.add_symbol(name, ctypes.cast(function, ctypes.c_void_p).value)
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target_machine(False))
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code.object_file))
        self._engine.finalize_object()
        self.storage = self._memory("storage", executable.storage_size)
        self.control = self._memory("control", 8 * len(Control)).cast("q")
        self.notices = self._memory("notices", 8 * len(Notice)).cast("q")
        self.tags = self._memory("tags", QUEUE_WORDS)
        self.queue = self._memory("queue", 8 * QUEUE_WORDS)
        self.exchange = self._memory("exchange", EXCHANGE_BYTES)
        for address, data in executable.initial:
            self.storage[address : address + len(data)] = data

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


@cache
def _c_library() -> ctypes.CDLL:
    """Load the C library. Elsewhere than on Windows, Python has been linked with it."""
    return ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
