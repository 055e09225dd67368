"""Compile each entry point once, whole. This file leans most on numba's internals.

numba optimises and assembles each function with everything below it, so a deep call tree is
compiled many times over. Here a kernel is only translated to LLVM code.
"""

import dis
import gc
import pickle
from collections.abc import Callable
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core import compiler, serialize, typed_passes, untyped_passes
from numba.core.caching import NullCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_machinery import PassManager
from numba.core.cpu_options import FastMathOptions
from numba.core.registry import cpu_target
from numba.core.typing import templates

from lazysat.jit import cache
from lazysat.jit.access import GROW

# Kernels this short in bytecode are accessors, and always inlined.
_SHORT = 160
_PASSES = [
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.IRProcessing,
    untyped_passes.GenericRewrites,  # for assertions
    untyped_passes.ReconstructSSA,
    typed_passes.NopythonTypeInference,
    typed_passes.PreLowerStripPhis,
    typed_passes.IRLegalization,
    typed_passes.AnnotateTypes,
    typed_passes.NativeLowering,
    typed_passes.NoPythonBackend,
]


def compile_kernel(key: object, function: Callable[..., Any], signature: Any) -> Any:
    """Gives the type that callers see."""
    flags = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.error_model = "numpy"
    flags.fastmath = FastMathOptions(False)
    flags.forceinline = len(function.__code__.co_code) < _SHORT
    target, name = cpu_target.target_context, function.__qualname__
    library = _KernelLibrary(target.codegen(), name)
    result = compiler.compile_extra(
        cpu_target.typing_context,
        target,
        function,
        signature.args,
        signature.return_type,
        flags,
        {},
        library=library,
        pipeline_class=_Pipeline,
    )
    target.insert_user_function(key, result.fndesc, [library])
    return numba.types.Function(templates.make_concrete_template(name, key, [signature]))


def compile_entry(
    function: Callable[..., Any], signature: Any, has_kernels: bool, options: dict[str, Any]
) -> Any:
    pipeline = {"pipeline_class": _EntryPipeline} if has_kernels else {}
    dispatcher = numba.njit(**options, **pipeline)(function)
    dispatcher._cache = _Cache(function)
    was_collecting = gc.isenabled()
    gc.disable()  # numba makes millions of objects, and to walk them takes a tenth of its time
    try:
        dispatcher.compile(signature)
    finally:
        if was_collecting:
            gc.enable()
    dispatcher.disable_compile()
    return dispatcher


class _Cache(NullCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba's would first import all its numpy support, which is a third of a short run.
        numba.core.runtime.rtsys.initialize(context)
        data = cache.load(self._function)
        return data and compiler.CompileResult._rebuild(context, *pickle.loads(data))

    def save_overload(self, signature: Any, result: Any) -> None:
        cache.save(self._function, serialize.dumps(result._reduce()))


class _KernelLibrary(JITCodeLibrary):
    """Holds one kernel's LLVM code, neither optimised nor assembled."""

    def add_llvm_module(self, module: Any) -> None:
        self._final_module.link_in(module)

    def finalize(self) -> None:
        self._finalized = True


class _EntryLibrary(JITCodeLibrary):
    """Links each kernel that an entry point reaches, once, as a private function."""

    _linking_libraries: list[Any]

    def finalize(self) -> None:
        reached, waiting = dict[Any, None](), list(self._linking_libraries)
        while waiting:
            library = waiting.pop()
            if library not in reached:
                reached[library] = None
                if isinstance(library, _KernelLibrary):
                    waiting += library._linking_libraries
        self._linking_libraries = [lib for lib in reached if not isinstance(lib, _KernelLibrary)]
        private = []
        for library in reached:
            if isinstance(library, _KernelLibrary):
                module = library._final_module
                private += [f.name for f in module.functions if not f.is_declaration]
                self._final_module.link_in(module, preserve=True)
        for name in private:
            self._final_module.get_function(name).linkage = llvm.Linkage.internal
        # LLVM may specialise a private copy, and the loader would take that for any weak one.
        for function in self._final_module.functions:
            if function.name == GROW:
                function.linkage, function.name = llvm.Linkage.internal, f"own_{GROW}"
        super().finalize()


def _raises(function: Callable[..., Any]) -> bool:
    return dis.opmap["RAISE_VARARGS"] in function.__code__.co_code[::2]


class _Pipeline(compiler.CompilerBase):
    """numba's pipeline without the passes for arrays, closures and exceptions."""

    def define_pipelines(self) -> list[Any]:
        manager = PassManager("kernel")
        for step in _PASSES:
            if step is not untyped_passes.GenericRewrites or _raises(self.state.func_id.func):
                manager.add_pass(step, step.name())
        manager.finalize()
        return [manager]


class _EntryPipeline(_Pipeline):
    def define_pipelines(self) -> list[Any]:
        state = self.state
        state.library = _EntryLibrary(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        return super().define_pipelines()
