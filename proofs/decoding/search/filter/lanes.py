"""Eight floats at a time in compiled code.

Numba does not vectorise loops as short as the filter's, so this type maps straight to LLVM's vectors.
Each lane is rounded as IEEE 754 says.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 8
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _Lanes) -> None:
        super().__init__(manager, lanes, _VECTOR)


_LANES = _Lanes()


def _operands(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """A plain number goes into every lane."""
    vectors = []
    for kind, value in zip(signature.args, values, strict=True):
        if kind != _LANES:
            number = context.cast(builder, value, kind, types.float64)
            first = builder.insert_element(_VECTOR(None), number, ir.IntType(32)(0))
            value = builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))
        vectors.append(value)
    return vectors


def _lowered(instructions: Callable[..., Any]) -> Callable[..., Any]:
    return lambda context, builder, *call: instructions(builder, *_operands(context, builder, *call))


def _llvm_function(name: str) -> Callable[..., Any]:
    def instructions(builder: Any, x: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64"), [x]
        )

    return _lowered(instructions)


def _define(operation: Any, instructions: Callable[..., Any]) -> None:
    @intrinsic
    def lowered(_: Any, x: Any, y: Any) -> Any:
        return _LANES(x, y), _lowered(instructions)

    @overload(operation)
    def typed(x, y):  # type: ignore[no-untyped-def]
        return (lambda x, y: lowered(x, y)) if _LANES in (x, y) else None


for _name in ("add", "sub", "mul"):
    for _prefix in ("", "i"):
        _define(getattr(operator, _prefix + _name), getattr(ir.IRBuilder, f"f{_name}"))
_define(operator.truediv, ir.IRBuilder.fdiv)


@intrinsic
def spread(_: Any, number: Any) -> Any:
    return _LANES(number), _lowered(lambda builder, x: x)


@intrinsic
def sqrt(_: Any, x: Any) -> Any:
    return _LANES(x), _llvm_function("sqrt")


@intrinsic
def floor(_: Any, x: Any) -> Any:
    return _LANES(x), _llvm_function("floor")


@intrinsic
def if_at_most(_: Any, x: Any, y: Any, then: Any, otherwise: Any) -> Any:
    """A NaN in x or y gives `otherwise`."""
    return _LANES(x, y, then, otherwise), _lowered(
        lambda builder, x, y, *choices: builder.select(builder.fcmp_ordered("<=", x, y), *choices)
    )


@intrinsic
def lanes_at_most(_: Any, x: Any, y: Any) -> Any:
    """The bit set of the lanes in which x <= y."""

    def instructions(builder: Any, x: Any, y: Any) -> Any:
        return builder.zext(
            builder.bitcast(builder.fcmp_ordered("<=", x, y), ir.IntType(WIDTH)), ir.IntType(64)
        )

    return types.int64(x, y), _lowered(instructions)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), _VECTOR.as_pointer())


def _is_flat_floats(array: Any) -> bool:
    return bool(array.dtype == types.float64 and array.layout == "C")


@intrinsic
def load(_: Any, array: Any, start: Any) -> Any:
    """From a position in the flattened array, which is not checked."""

    def instructions(context: Any, builder: Any, *call: Any) -> Any:
        return builder.load(_address(context, builder, *call), align=8)

    return (_LANES(array, types.int64), instructions) if _is_flat_floats(array) else None


@intrinsic
def store(_: Any, array: Any, start: Any, lanes: Any) -> Any:
    def instructions(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature, values), align=8)

    return (types.void(array, types.int64, _LANES), instructions) if _is_flat_floats(array) else None
