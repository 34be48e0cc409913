"""Numba building blocks for working on a block of members, one to a vector lane."""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.polynomial import Chebyshev, Polynomial

LANES = 256

_ROW = types.CPointer(types.float64)
# rates(members, time, state, parameters, slope): each pointer leads to rows of LANES values.
RATES_SIGNATURE = types.void(types.intp, _ROW, _ROW, _ROW, _ROW)

_DOUBLE, _WORD = ir.DoubleType(), ir.IntType(64)
_LOG2_E = 1.4426950408889634
# Adding this leaves a double's nearest integer in its low bits.
_ROUNDER = 1.5 * 2.0**52
# exp as 1 + x·P(x) on ±ln(2)/2, so that exp(0) is exactly 1.
_QUOTIENT = Chebyshev.interpolate(lambda x: np.expm1(x) / x, 9, [-0.3466, 0.3466])
_SERIES = [1.0, *_QUOTIENT.convert(kind=Polynomial).coef.tolist()]


@intrinsic  # type: ignore[untyped-decorator]
def call_rates(_context: Any, address: Any, members: Any, *arrays: Any) -> Any:
    """Call a model's compiled rates by address, so that one cached solver serves every model."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        pointers = [
            context.make_array(kind)(context, builder, builder.extract_value(values[2], index)).data
            for index, kind in enumerate(signature.args[2])
        ]
        function = ir.FunctionType(ir.VoidType(), [values[1].type, *(p.type for p in pointers)])
        builder.call(builder.inttoptr(values[0], function.as_pointer()), [values[1], *pointers])

    return types.void(address, members, types.StarArgTuple.from_types(arrays)), generate


@intrinsic  # type: ignore[untyped-decorator]
def lane_exp(_context: Any, _power: Any) -> Any:
    """exp to 1e-13, in plain arithmetic: a call to the C library would stop vectorisation."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        def multiply_add(left: Any, right: Any, term: Any) -> Any:
            product = builder.fmul(left, right, flags=["contract"])
            return builder.fadd(product, term, flags=["contract"])

        (power,) = values
        shifted = multiply_add(power, _DOUBLE(_LOG2_E), _DOUBLE(_ROUNDER))
        twos = builder.fsub(shifted, _DOUBLE(_ROUNDER))
        rest = multiply_add(twos, _DOUBLE(-math.log(2)), power)
        # Estrin's scheme: terms are paired, so that few operations wait for one another.
        terms = [_DOUBLE(coefficient) for coefficient in _SERIES]
        while len(terms) > 1:
            pairs = zip(terms[1::2], terms[::2], strict=False)
            unpaired = terms[-1:] if len(terms) % 2 else []
            terms = [multiply_add(high, rest, low) for high, low in pairs] + unpaired
            rest = builder.fmul(rest, rest)
        (series,) = terms
        exponent = builder.add(builder.bitcast(shifted, _WORD), _WORD(1023))
        result = builder.fmul(series, builder.bitcast(builder.shl(exponent, _WORD(52)), _DOUBLE))
        for comparison, bound, beyond in (("<", -708.0, 0.0), (">", 709.0, float("inf"))):
            outside = builder.fcmp_ordered(comparison, power, _DOUBLE(bound))
            result = builder.select(outside, _DOUBLE(beyond), result)
        return result

    return types.float64(types.float64), generate
