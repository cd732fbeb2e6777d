"""Eight floats at a time in compiled code.

Numba does not vectorise loops as short as the filter's, so this type maps straight to LLVM's vectors.
Each lane is rounded as IEEE 754 says. The operations, listed at the end, exist only in compiled code.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Protocol, Self, SupportsIndex

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.datamodel import DataModelManager
from numba.core.typing import Context, Signature
from numba.extending import intrinsic, models, overload, register_model
from numpy.typing import NDArray

from proofs.decoding.arrays import Floats

WIDTH = 8
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class Lanes(Protocol):
    """WIDTH floats, as a type checker sees them. A plain number among the operands goes into every lane."""

    def __add__(self, other: Self | float, /) -> Self: ...
    def __radd__(self, other: float, /) -> Self: ...
    def __sub__(self, other: Self | float, /) -> Self: ...
    def __rsub__(self, other: float, /) -> Self: ...
    def __mul__(self, other: Self | float, /) -> Self: ...
    def __rmul__(self, other: float, /) -> Self: ...
    def __truediv__(self, other: Self | float, /) -> Self: ...
    def __rtruediv__(self, other: float, /) -> Self: ...


Operand = Lanes | float
# It takes the builder and the operands as vectors, and emits instructions.
_Instructions = Callable[..., ir.Value]
_Lowering = Callable[[BaseContext, ir.IRBuilder, Signature, Sequence[ir.Value]], ir.Value]
# What Numba asks of an intrinsic: its signature for the given types, and how to emit it.
_Definition = tuple[Signature, _Lowering]


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


@register_model(_LanesType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: DataModelManager, lanes: _LanesType) -> None:
        super().__init__(manager, lanes, _VECTOR)


_LANES = _LanesType()


def _repeated(builder: ir.IRBuilder, number: ir.Value) -> ir.Value:
    first = builder.insert_element(ir.VectorType(number.type, WIDTH)(None), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _as_vector(context: BaseContext, builder: ir.IRBuilder, kind: types.Type, value: ir.Value) -> ir.Value:
    """A plain number goes into every lane."""
    if kind == _LANES:
        return value
    return _repeated(builder, context.cast(builder, value, kind, types.float64))


def _lowered(instructions: _Instructions) -> _Lowering:
    def lowering(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
    ) -> ir.Value:
        operands = zip(signature.args, values, strict=True)
        vectors = [_as_vector(context, builder, kind, value) for kind, value in operands]
        return instructions(builder, *vectors)

    return lowering


def _llvm_function(name: str) -> _Lowering:
    def instructions(builder: ir.IRBuilder, x: ir.Value) -> ir.Value:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64")
        return builder.call(function, [x])

    return _lowered(instructions)


def _define(operation: Callable[[Lanes, Lanes], Lanes], instructions: _Instructions) -> None:
    @intrinsic
    def lowered(_: Context, x: types.Type, y: types.Type) -> _Definition:
        return _LANES(x, y), _lowered(instructions)

    # Numba wants the same parameters as in the lambda, annotations included.
    @overload(operation)
    def typed(x, y):  # type: ignore[no-untyped-def]
        return (lambda x, y: lowered(x, y)) if _LANES in (x, y) else None


_define(operator.add, ir.IRBuilder.fadd)
_define(operator.iadd, ir.IRBuilder.fadd)
_define(operator.sub, ir.IRBuilder.fsub)
_define(operator.isub, ir.IRBuilder.fsub)
_define(operator.mul, ir.IRBuilder.fmul)
_define(operator.imul, ir.IRBuilder.fmul)
_define(operator.truediv, ir.IRBuilder.fdiv)


def _spread(_: Context, number: types.Type) -> _Definition:
    return _LANES(number), _lowered(lambda builder, x: x)


def _sqrt(_: Context, x: types.Type) -> _Definition:
    return _LANES(x), _llvm_function("sqrt")


def _floor(_: Context, x: types.Type) -> _Definition:
    return _LANES(x), _llvm_function("floor")


def _if_at_most(
    _: Context, x: types.Type, y: types.Type, then: types.Type, otherwise: types.Type
) -> _Definition:
    def instructions(builder: ir.IRBuilder, x: ir.Value, y: ir.Value, *choices: ir.Value) -> ir.Value:
        return builder.select(builder.fcmp_ordered("<=", x, y), *choices)

    return _LANES(x, y, then, otherwise), _lowered(instructions)


def _lanes_at_most(_: Context, x: types.Type, y: types.Type) -> _Definition:
    def instructions(builder: ir.IRBuilder, x: ir.Value, y: ir.Value) -> ir.Value:
        bits = builder.bitcast(builder.fcmp_ordered("<=", x, y), ir.IntType(WIDTH))
        return builder.zext(bits, ir.IntType(64))

    return types.int64(x, y), _lowered(instructions)


def _least_lane(_: Context, x: types.Type) -> _Definition:
    def instructions(builder: ir.IRBuilder, x: ir.Value) -> ir.Value:
        for distance in (4, 2, 1):
            places = ir.VectorType(ir.IntType(32), WIDTH)([k ^ distance for k in range(WIDTH)])
            other = builder.shuffle_vector(x, x, places)
            x = builder.select(builder.fcmp_ordered("<", x, other), x, other)
        return builder.extract_element(x, ir.IntType(32)(0))

    return types.float64(x), _lowered(instructions)


def _first_lane(_: Context, bits: types.Type) -> _Definition:
    def lowering(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
    ) -> ir.Value:
        return builder.cttz(values[0], ir.IntType(1)(0))

    return types.int64(types.int64), lowering


def _lane_count(_: Context, bits: types.Type) -> _Definition:
    def lowering(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
    ) -> ir.Value:
        return builder.ctpop(values[0])

    return types.int64(types.int64), lowering


def _address(
    context: BaseContext,
    builder: ir.IRBuilder,
    signature: Signature,
    values: Sequence[ir.Value],
    kind: ir.Type = _VECTOR,
) -> ir.Value:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), kind.as_pointer())


def _is_flat_floats(array: types.Array) -> bool:
    return bool(array.dtype == types.float64 and array.layout == "C")


def _load(_: Context, array: types.Array, start: types.Type) -> _Definition | None:
    def lowering(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
    ) -> ir.Value:
        return builder.load(_address(context, builder, signature, values), align=8)

    return (_LANES(array, types.int64), lowering) if _is_flat_floats(array) else None


def _store(_: Context, array: types.Array, start: types.Type, lanes: types.Type) -> _Definition | None:
    def lowering(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
    ) -> None:
        builder.store(values[2], _address(context, builder, signature, values), align=8)

    return (types.void(array, types.int64, _LANES), lowering) if _is_flat_floats(array) else None


def _load_one(_: Context, array: types.Array, place: types.Type) -> _Definition | None:
    def lowering(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
    ) -> ir.Value:
        return builder.load(_address(context, builder, signature, values, ir.DoubleType()))

    return (types.float64(array, types.int64), lowering) if _is_flat_floats(array) else None


def _store_one(_: Context, array: types.Array, place: types.Type, number: types.Type) -> _Definition | None:
    def lowering(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
    ) -> None:
        builder.store(values[2], _address(context, builder, signature, values, ir.DoubleType()))

    return (types.void(array, types.int64, types.float64), lowering) if _is_flat_floats(array) else None


def _store_members(
    _: Context, array: types.Array, start: types.Type, members: types.Type, offset: types.Type
) -> _Definition | None:
    def lowering(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
    ) -> None:
        kind = ir.VectorType(ir.IntType(32), WIDTH)
        small = builder.bitcast(values[2], ir.VectorType(ir.IntType(8), WIDTH))
        offsets = _repeated(builder, builder.trunc(values[3], ir.IntType(32)))
        places = builder.add(builder.zext(small, kind), offsets)
        builder.store(places, _address(context, builder, signature, values, kind), align=4)

    is_flat = array.dtype == types.uint32 and array.layout == "C"
    return (types.void(array, types.int64, types.int64, types.int64), lowering) if is_flat else None


spread: Callable[[float], Lanes] = intrinsic(_spread)
sqrt: Callable[[Lanes], Lanes] = intrinsic(_sqrt)
floor: Callable[[Lanes], Lanes] = intrinsic(_floor)
# if_at_most(x, y, then, otherwise) chooses in each lane. A NaN in x or y gives `otherwise`.
if_at_most: Callable[[Operand, Operand, Operand, Operand], Lanes] = intrinsic(_if_at_most)
# The bit set of the lanes in which x <= y.
lanes_at_most: Callable[[Operand, Operand], int] = intrinsic(_lanes_at_most)
# The least of the lanes, none of which is NaN.
least_lane: Callable[[Lanes], float] = intrinsic(_least_lane)
# The first member of a bit set that is not empty.
first_lane: Callable[[int], int] = intrinsic(_first_lane)
lane_count: Callable[[SupportsIndex], int] = intrinsic(_lane_count)
# These take a position in the flattened array, which is not checked.
load: Callable[[Floats, SupportsIndex], Lanes] = intrinsic(_load)
store: Callable[[Floats, SupportsIndex, Lanes], None] = intrinsic(_store)
load_one: Callable[[Floats, SupportsIndex], float] = intrinsic(_load_one)
store_one: Callable[[Floats, SupportsIndex, float], None] = intrinsic(_store_one)
# store_members(array, start, members, offset) writes WIDTH integers: the bytes of `members`, plus `offset`.
store_members: Callable[[NDArray[np.uint32], SupportsIndex, int, int], None] = intrinsic(_store_members)
