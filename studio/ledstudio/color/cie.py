"""CIE XYZ and L*a*b* under D65, on whole arrays. The last axis holds the three coordinates."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

_KNEE = 6 / 29
_SLOPE = 1 / (3 * _KNEE**2)


def xyz(x: float, y: float) -> Floats:
    """A chromaticity at a luminance of 1."""
    return np.array([x / y, 1.0, (1 - x - y) / y])


WHITE = xyz(0.3127, 0.3290)
_PRIMARIES = np.array([xyz(0.64, 0.33), xyz(0.30, 0.60), xyz(0.15, 0.06)])
RGB_TO_XYZ: Floats = _PRIMARIES * np.linalg.solve(_PRIMARIES.T, WHITE)[:, None]
"""For row vectors: `rgb @ RGB_TO_XYZ`."""
XYZ_TO_RGB: Floats = np.linalg.inv(RGB_TO_XYZ).astype(np.float64)

_OPPONENTS: Floats = np.array([[0.0, 500, 0], [116, -500, 200], [0, 0, -200]])
_OFFSET: Floats = np.array([16.0, 0, 0])


def lab(tristimulus: Floats) -> Floats:
    return _compressed(tristimulus / WHITE) @ _OPPONENTS - _OFFSET


def l_star(luminance: ArrayLike) -> Floats:
    """Lightness, from luminance as a share of white's."""
    return 116 * _compressed(np.asarray(luminance, dtype=np.float64)) - 16


def luminance(lightness: Floats) -> Floats:
    root = (lightness + 16) / 116
    return np.where(root > _KNEE, root**3, (root - 4 / 29) / _SLOPE)


def _compressed(ratio: Floats) -> Floats:
    return np.where(ratio > _KNEE**3, np.cbrt(ratio), ratio * _SLOPE + 4 / 29)
