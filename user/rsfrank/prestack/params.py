"""The parameters that sfrrnmo and sfrrbin share with their functions."""

from rsfrank.params import Param

MOVEOUT = (
    Param("inv", "bool", False, "put the moveout back"),
    Param(
        "stretch",
        "float",
        None,
        "mute where the wavelet grows by more than this share, such as 0.5; default no mute",
        minimum=0,
    ),
    Param("half", "bool", None, "offsets are half offsets; default only if they are so labelled"),
)
RECIPROCAL = Param(
    "reciprocal", "bool", False, "also use each trace with its source and receiver exchanged"
)
