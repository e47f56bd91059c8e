"""Positions that are longitudes and latitudes, as the unit code in bytes 89-90 may say."""

import numpy as np

ARC_SECONDS, DEGREES, PACKED = 2, 3, 4
NAMES = {ARC_SECONDS: "seconds of arc", DEGREES: "degrees", PACKED: "degrees, minutes and seconds"}
AXIS_UNITS = {ARC_SECONDS: "arcsec", DEGREES: "degree", PACKED: "degree"}
_EQUATORIAL_RADIUS, _ECCENTRICITY_SQUARED = 6_378_137.0, 6.694_379_990_14e-3  # WGS 84, in metres


def unpacked(values: np.ndarray, codes: np.ndarray) -> np.ndarray:
    """Degrees in the place of the numbers DDDMMSS.ss, which have gaps."""
    if not (codes == PACKED).any():
        return values
    degrees, rest = np.divmod(np.abs(values), 10_000)
    minutes, seconds = np.divmod(rest, 100)
    return np.where(
        codes == PACKED, np.sign(values) * (degrees + minutes / 60 + seconds / 3600), values
    )


def packed(values: np.ndarray, codes: np.ndarray) -> np.ndarray:
    """The inverse of `unpacked`."""
    minutes, seconds = np.divmod(np.round(np.abs(values) * 3600, 4), 60)
    digits = minutes // 60 * 10_000 + minutes % 60 * 100 + seconds
    return np.where(codes == PACKED, np.sign(values) * digits, values)


def in_degrees(values: np.ndarray, codes: np.ndarray) -> np.ndarray:
    """`values` have been `unpacked`."""
    return np.where(codes == ARC_SECONDS, values / 3600, values)


def offsets(
    sx: np.ndarray, sy: np.ndarray, gx: np.ndarray, gy: np.ndarray, codes: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """How far each receiver is east and north of its source: in metres, where they are angles.

    The ellipsoid is taken as flat around the midpoint, which errs by under 0.01 % at 100 km in
    middle latitudes.
    """
    east, north, is_angle = gx - sx, gy - sy, np.isin(codes, list(NAMES))
    if not is_angle.any():
        return east, north
    latitude = np.radians(in_degrees((sy + gy) / 2, codes))
    squeeze = 1 - _ECCENTRICITY_SQUARED * np.sin(latitude) ** 2
    along_parallel = _EQUATORIAL_RADIUS * np.cos(latitude) / squeeze**0.5
    along_meridian = _EQUATORIAL_RADIUS * (1 - _ECCENTRICITY_SQUARED) / squeeze**1.5
    longitudes = (in_degrees(east, codes) + 180) % 360 - 180
    return (
        np.where(is_angle, along_parallel * np.radians(longitudes), east),
        np.where(is_angle, along_meridian * np.radians(in_degrees(north, codes)), north),
    )
