"""Converting millions of points quickly. Over one waterway, a polynomial follows a projection to a millimetre."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.polynomial import polyvander2d

from simcore.arrays import Floats

Conversion = Callable[[Floats, Floats], tuple[Floats, Floats]]
_DEGREE = 6
_NODES = 15
_POINTS_IN_CACHE = 16_384
_IS_TERM = np.add.outer(*[np.arange(_DEGREE + 1)] * 2) <= _DEGREE


def _evaluated(coefficients: Floats, u: Floats, v: Floats) -> Floats:
    """By Horner's rule, in place. numpy's `polyval2d` is no quicker than the projection itself."""
    total = np.zeros(len(u))
    for power in range(_DEGREE, -1, -1):
        of_v = np.full(len(u), coefficients[power, _DEGREE - power])
        for coefficient in coefficients[power, : _DEGREE - power][::-1]:
            of_v *= v
            of_v += coefficient
        total *= u
        total += of_v
    return total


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
        converted[:, part] = [_evaluated(own, u.clip(-1, 1), v.clip(-1, 1)) for own in coefficients]
    outside = np.flatnonzero(~is_inside)
    # Twice over, since pyproj takes an array of one for a number.
    outside = np.tile(outside, 2) if len(outside) == 1 else outside
    converted[:, outside] = exact(a[outside], b[outside])
    return converted[0], converted[1]
