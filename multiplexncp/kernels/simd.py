"""A numba value that holds one number for each of several seeds, in a vector register.

A row of a float32 array is 16 lanes and a row of a float64 array is one, so the push is written once for
both. LLVM maps the vectors onto whatever the processor has. Nothing is fused or reordered, so a lane gets the
same bits on every processor, whatever its neighbours hold.
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.cpython.unsafe.numbers import trailing_zeros as trailing_zeros
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = {"float32": 16, "float64": 1}


def new_rows(n: int, dtype: str) -> np.ndarray:
    """``n`` rows of zeros, placed so that none straddles two cache lines."""
    size = n * WIDTH[dtype]
    block = np.zeros(size + 16, dtype)
    skip = -block.ctypes.data % 64 // block.itemsize
    return block[skip : skip + size].reshape(n, WIDTH[dtype])


class Lanes(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        self.width = WIDTH[dtype.name]
        super().__init__(f"Lanes({dtype})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Lanes) -> None:
        super().__init__(manager, kind, ir.VectorType(manager.lookup(kind.dtype).get_value_type(), kind.width))


def _row_address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    rows = builder.bitcast(data, context.get_value_type(Lanes(signature.args[0].dtype)).as_pointer())
    return builder.gep(rows, [context.cast(builder, args[1], signature.args[1], types.intp)])


def _vectors(context: Any, builder: Any, signature: Any, args: Any) -> list[Any]:
    """The arguments as vectors of the result's type; a plain number goes into every lane."""
    kind = signature.return_type
    found = []
    first = ir.Constant(ir.VectorType(ir.IntType(32), kind.width), None)
    for value, given in zip(args, signature.args):
        if not isinstance(given, Lanes):
            blank = ir.Constant(context.get_value_type(kind), None)
            one = builder.insert_element(blank, context.cast(builder, value, given, kind.dtype), ir.IntType(32)(0))
            value = builder.shuffle_vector(one, blank, first)
        found.append(value)
    return found


@intrinsic
def zeros(typing: Any, rows: Any) -> Any:
    """0 in each of the lanes that a row has."""
    return Lanes(rows.dtype)(rows), lambda c, b, s, a: ir.Constant(c.get_value_type(s.return_type), None)


@intrinsic
def load(typing: Any, rows: Any, row: Any) -> Any:
    """``rows[row]``"""
    return Lanes(rows.dtype)(rows, row), lambda c, b, s, a: b.load(_row_address(c, b, s, a), align=4)


@intrinsic
def store(typing: Any, rows: Any, row: Any, value: Any) -> Any:
    """``rows[row] = value``"""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _row_address(context, builder, signature, args), align=4)

    return types.void(rows, row, Lanes(rows.dtype)), emit


@intrinsic
def if_at_least(typing: Any, value: Any, limit: Any, then: Any) -> Any:
    """``then`` in the lanes where ``value >= limit``, and 0 in the others."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value, limit, then = _vectors(context, builder, signature, args)
        return builder.select(builder.fcmp_ordered(">=", value, limit), then, ir.Constant(then.type, None))

    return value(value, limit, then), emit


@intrinsic
def lanes_at_least(typing: Any, value: Any, limit: Any) -> Any:
    """An integer with a bit set for each lane where ``value >= limit``."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(">=", *args), ir.IntType(value.width))
        return builder.zext(bits, ir.IntType(64))

    return types.int64(value, limit), emit


@intrinsic
def float_bits(typing: Any, value: Any) -> Any:
    """The bits of a float64 once it is rounded to float32, as an integer."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.sext(builder.bitcast(builder.fptrunc(args[0], ir.FloatType()), ir.IntType(32)), ir.IntType(64))

    return types.int64(types.float64), emit


def _define(operators: list[Any], instruction: str) -> None:
    """Give lanes an arithmetic operator. It is one instruction, where an overload would be a compilation."""

    def typing(context: Any) -> Any:
        return lambda left, right: left if isinstance(left, Lanes) else None

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return getattr(builder, instruction)(*_vectors(context, builder, signature, args))

    for each in operators:
        type_callable(each)(typing)
        for sides in ((Lanes, Lanes), (Lanes, types.Number)):
            lower_builtin(each, *sides)(emit)


_define([operator.add, operator.iadd], "fadd")
_define([operator.sub, operator.isub], "fsub")
_define([operator.mul], "fmul")
_define([operator.truediv], "fdiv")
