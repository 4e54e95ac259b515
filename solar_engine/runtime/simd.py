"""One small matrix product, written in vector instructions.

Nearly all of a wide problem's time is a few directions times the data. BLAS is made for larger
products, and reaches about half the processor's speed on these. After editing this file, delete
`__pycache__`: numba does not notice that the kernels which use it are stale.
"""

from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

PATHS_AT_ONCE = 5
# The columns of a panel: with five paths, their sums fill ten vector registers.
PANEL = 16 if binding.get_host_cpu_features().get("avx512f") else 8


@intrinsic
def multiply_panel(
    _: Any, weights: Any, path: Any, panels: Any, panel: Any, out: Any, at: Any
) -> Any:
    """out[path : path + 5, at : at + PANEL] = weights[path : path + 5] @ panels[panel].

    The arrays must be C-contiguous float64, and no bound is checked.
    """

    def generate(context: Any, builder: ir.IRBuilder, signature: Any, arguments: Any) -> None:
        weights, panels, out = (
            context.make_array(signature.args[i])(context, builder, arguments[i]) for i in (0, 2, 4)
        )
        path, panel, at = arguments[1::2]
        vector, lanes = ir.VectorType(ir.DoubleType(), PANEL), ir.VectorType(ir.IntType(32), PANEL)
        n_rows, out_width = (builder.extract_value(array.shape, 1) for array in (panels, out))
        paths = [builder.add(path, path.type(k)) for k in range(PATHS_AT_ONCE)]

        def address(array: Any, row: Any, width: Any, column: Any, kind: Any) -> Any:
            place = builder.gep(array.data, [builder.add(builder.mul(row, width), column)])
            return builder.bitcast(place, kind.as_pointer())

        sums = [cgutils.alloca_once_value(builder, vector([0.0] * PANEL)) for _ in paths]
        with cgutils.for_range(builder, n_rows) as loop:
            row = builder.add(builder.mul(panel, n_rows), loop.index)
            place = address(panels, row, row.type(PANEL), row.type(0), vector)
            data = builder.load(place, align=8)
            for k, total in zip(paths, sums, strict=True):
                weight = builder.load(address(weights, k, n_rows, loop.index, ir.DoubleType()))
                lone = builder.insert_element(vector(ir.Undefined), weight, ir.IntType(32)(0))
                spread = builder.shuffle_vector(lone, lone, lanes([0] * PANEL))
                product = builder.fmul(spread, data, flags=["contract"])
                builder.store(builder.fadd(builder.load(total), product, flags=["contract"]), total)
        for k, total in zip(paths, sums, strict=True):
            builder.store(builder.load(total), address(out, k, out_width, at, vector), align=8)

    return types.none(weights, types.intp, panels, types.intp, out, types.intp), generate
