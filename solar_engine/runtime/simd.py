"""One small matrix product, written in vector instructions.

Nearly all of a wide problem's time is a few directions times the data. BLAS is made for larger
products, and reaches about half the processor's speed on these.

Compiled code reads the panel width from the array, so a cached kernel serves either width.
"""

import warnings
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import binding
from numba.extending import intrinsic, overload

from solar_engine.runtime.arrays import Floats
from solar_engine.runtime.numba_private import CodeWriter

PATHS_AT_ONCE = 5
NARROW, WIDE = 8, 16  # the columns of a panel


def panel_width() -> int:
    """The width at which the sums of five paths fill ten of this processor's vector registers."""
    try:
        return WIDE if binding.get_host_cpu_features().get("avx512f") else NARROW
    except (RuntimeError, AttributeError):  # LLVM does not know the processor, or will not say
        return NARROW


PANEL = panel_width()


def multiply_panel(
    weights: Floats, path: int, panels: Floats, panel: int, out: Floats, at: int
) -> None:
    """out[path : path + 5, at : at + width] = weights[path : path + 5] @ panels[panel].

    The arrays must be C-contiguous float64 and the width 8 or 16. No bound is checked. In a
    kernel, vector instructions replace these loops wherever they compile.
    """
    _, n_rows, width = panels.shape
    for k in range(path, path + PATHS_AT_ONCE):
        for j in range(width):
            total = 0.0
            for i in range(n_rows):
                total += weights[k, i] * panels[panel, i, j]
            out[k, at + j] = total


@overload(multiply_panel, jit_options={"forceinline": True}, strict=False)
def _implementation(*types: Any) -> Callable[..., None]:
    """Runs only when a kernel is compiled, so the trial costs nothing once that is cached."""

    def in_vectors(
        weights: Floats, path: int, panels: Floats, panel: int, out: Floats, at: int
    ) -> None:
        _vector_product(weights, path, panels, panel, out, at)

    try:
        numba.njit(types, no_cpython_wrapper=True)(in_vectors)
    except Exception as error:  # `_generate` leans on numba's internals, which may change
        warnings.warn(f"Wide tables will be slower: no vector instructions ({error})", stacklevel=1)
        return multiply_panel
    return in_vectors


@intrinsic
def _vector_product(
    _: Any, weights: Any, path: Any, panels: Any, panel: Any, out: Any, at: Any
) -> Any:
    return numba.void(weights, numba.intp, panels, numba.intp, out, numba.intp), _generate


def _generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    from llvmlite import ir  # here, where a failure leads to the plain loops

    code = CodeWriter(context, builder)
    (weights, _), (panels, (_, n_rows, panel_columns)), (out, (_, out_columns)) = (
        code.array(signature.args[i], arguments[i]) for i in (0, 2, 4)
    )
    path, panel, at = arguments[1::2]
    paths = [builder.add(path, path.type(k)) for k in range(PATHS_AT_ONCE)]

    def address(array: Any, row: Any, columns: Any, column: Any, kind: Any) -> Any:
        place = builder.gep(array, [builder.add(builder.mul(row, columns), column)])
        return builder.bitcast(place, kind.as_pointer())

    def multiply(width: int) -> None:
        vector, lanes = ir.VectorType(ir.DoubleType(), width), ir.VectorType(ir.IntType(32), width)
        sums = [code.variable(vector([0.0] * width)) for _ in paths]
        with code.loop(n_rows) as index:
            row = builder.add(builder.mul(panel, n_rows), index)
            data = builder.load(address(panels, row, row.type(width), row.type(0), vector), align=8)
            for k, total in zip(paths, sums, strict=True):
                weight = builder.load(address(weights, k, n_rows, index, ir.DoubleType()))
                lone = builder.insert_element(vector(ir.Undefined), weight, ir.IntType(32)(0))
                spread = builder.shuffle_vector(lone, lone, lanes([0] * width))
                product = builder.fmul(spread, data, flags=["contract"])
                builder.store(builder.fadd(builder.load(total), product, flags=["contract"]), total)
        for k, total in zip(paths, sums, strict=True):
            builder.store(builder.load(total), address(out, k, out_columns, at, vector), align=8)

    for width in (NARROW, WIDE):
        with builder.if_then(builder.icmp_signed("==", panel_columns, panel_columns.type(width))):
            multiply(width)
