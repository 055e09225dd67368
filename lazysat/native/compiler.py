"""`@kernel` and `@entry`: compile a function for the one signature that its annotations give.

numba optimises and assembles each function with everything below it, so a deep call tree is
compiled many times over. Here a kernel is only translated to LLVM code, and each entry point is
optimised once, whole. This is the one file, with `cache`, that leans on numba's internals.
"""

import functools
import typing
from collections.abc import Callable
from typing import Any, TypeVar

import llvmlite.binding as llvm
import numba
from numba.core import compiler, typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_machinery import PassManager
from numba.core.cpu_options import FastMathOptions
from numba.core.registry import cpu_target
from numba.core.typing import templates
from numba.extending import typeof_impl

from lazysat.native import lowering  # noqa: F401 - registers the native types
from lazysat.native.cache import compile_cached
from lazysat.native.layout import native_type

F = TypeVar("F", bound=Callable[..., Any])

# Kernels this short in bytecode are accessors, and always inlined.
_SHORT = 160
_PASSES = [
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.IRProcessing,
    untyped_passes.ReconstructSSA,
    typed_passes.NopythonTypeInference,
    typed_passes.PreLowerStripPhis,
    typed_passes.IRLegalization,
    typed_passes.AnnotateTypes,
    typed_passes.NativeLowering,
    typed_passes.NoPythonBackend,
]


def kernel(function: F) -> F:
    """A function that only compiled code calls. It is compiled when a caller first is."""
    return typing.cast(F, _Kernel(function))


def entry(function: F) -> F:
    """A function that Python calls, without the GIL. It is loaded or compiled on import."""
    dispatcher = numba.njit(
        nogil=True, no_cfunc_wrapper=True, error_model="numpy", pipeline_class=_EntryPipeline
    )(function)
    compile_cached(dispatcher, _signature(function))
    return typing.cast(F, dispatcher)


def _signature(function: Callable[..., Any]) -> Any:
    hints = typing.get_type_hints(function, include_extras=True)
    result = native_type(hints.pop("return"))
    return result(*map(native_type, hints.values()))


class _Kernel:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function

    @functools.cached_property
    def native(self) -> Any:
        signature = _signature(self.function)
        flags = compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.error_model = "numpy"
        flags.fastmath = FastMathOptions(False)
        flags.forceinline = len(self.function.__code__.co_code) < _SHORT
        target = cpu_target.target_context
        library = _KernelLibrary(target.codegen(), self.function.__qualname__)
        result = compiler.compile_extra(
            cpu_target.typing_context,
            target,
            self.function,
            signature.args,
            signature.return_type,
            flags,
            {},
            library=library,
            pipeline_class=_Pipeline,
        )
        target.insert_user_function(self, result.fndesc, [library])
        name = self.function.__qualname__
        return numba.types.Function(templates.make_concrete_template(name, self, [signature]))


@typeof_impl.register(_Kernel)
def _type_of_kernel(value: _Kernel, _: Any) -> Any:
    return value.native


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
        super().finalize()


class _Pipeline(compiler.CompilerBase):
    """numba's pipeline without the passes for arrays, closures and exceptions."""

    def define_pipelines(self) -> list[Any]:
        manager = PassManager("kernel")
        for step in _PASSES:
            manager.add_pass(step, step.name())
        manager.finalize()
        return [manager]


class _EntryPipeline(_Pipeline):
    def define_pipelines(self) -> list[Any]:
        state = self.state
        state.library = _EntryLibrary(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        return super().define_pipelines()


def direct(function: F) -> F:
    """An entry point without numba's look at the arguments' types, which must be right."""
    dispatcher: Any = function
    return typing.cast(F, dispatcher.get_overload(dispatcher.signatures[0]))
