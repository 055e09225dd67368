"""Plain memory for numba: structs, growing vectors and the decorators that compile kernels.

numba's arrays and structrefs count references and cannot grow. These types are bare pointers, so
a kernel holds no reference counting, and a named part of the state costs nothing to reach.
"""

from lazysat.jit.compiler import entry, kernel
from lazysat.jit.memory import Float32, Int8, Int32, Span, Struct, Vec, span

__all__ = ["Float32", "Int8", "Int32", "Span", "Struct", "Vec", "entry", "kernel", "span"]
