"""Converting millions of points quickly. Over one waterway, a polynomial follows a projection to a millimetre."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.polynomial import polyvander2d

from simcore.arrays import Floats
from simcore.compiled import kernel

Conversion = Callable[[Floats, Floats], tuple[Floats, Floats]]
_DEGREE = 6
_NODES = 15
_POINTS_IN_CACHE = 65_536
_IS_TERM = np.add.outer(*[np.arange(_DEGREE + 1)] * 2) <= _DEGREE


@kernel
def _evaluate(coefficients: Floats, u: Floats, v: Floats, values: Floats) -> None:
    """By Horner's rule. numpy's `polyval2d` is no quicker than the projection itself."""
    for i in range(len(u)):
        total = 0.0
        for power in range(_DEGREE, -1, -1):
            of_v = coefficients[power, _DEGREE - power]
            for other in range(_DEGREE - power - 1, -1, -1):
                of_v = of_v * v[i] + coefficients[power, other]
            total = total * u[i] + of_v
        values[i] = total


def converted_by_fit(exact: Conversion, a: Floats, b: Floats, tolerance: float) -> tuple[Floats, Floats]:
    """`exact` converts the few outlying points, and all of them if no polynomial keeps within the tolerance."""
    sample = np.array([a[::97], b[::97]], float)
    low, high = np.quantile(sample, [0.001, 0.999], axis=1)
    middle, half = (low + high) / 2, np.maximum(0.55 * (high - low), 1e-3)
    nodes = np.array(np.meshgrid(*[np.linspace(-1, 1, _NODES)] * 2)).reshape(2, -1)
    wanted = np.column_stack(exact(*(middle[:, None] + half[:, None] * nodes)))
    if not np.isfinite(wanted).all():
        return exact(a, b)
    terms = polyvander2d(nodes[0], nodes[1], [_DEGREE] * 2)[:, _IS_TERM.ravel()]
    fitted = np.linalg.lstsq(terms, wanted, rcond=None)[0]
    if np.abs(terms @ fitted - wanted).max() > tolerance:
        return exact(a, b)
    coefficients, converted, is_inside = np.zeros((2, *_IS_TERM.shape)), np.empty((2, len(a))), np.empty(len(a), bool)
    coefficients[:, _IS_TERM] = fitted.T
    for start in range(0, len(a), _POINTS_IN_CACHE):
        part = slice(start, start + _POINTS_IN_CACHE)
        u, v = (a[part] - middle[0:1]) / half[0], (b[part] - middle[1:2]) / half[1]
        is_inside[part] = (np.abs(u) <= 1) & (np.abs(v) <= 1)
        for own, values in zip(coefficients, converted[:, part], strict=True):
            _evaluate(own, u, v, values)
    outside = np.flatnonzero(~is_inside)
    # Twice over, since pyproj takes an array of one for a number.
    outside = np.tile(outside, 2) if len(outside) == 1 else outside
    converted[:, outside] = exact(a[outside], b[outside])
    return converted[0], converted[1]
