"""Madagascar's RSF files: whole arrays with `read` and `write`, streams with `Reader`.

SEG-Y and Seismic Unix files: `read_segy` and `write_segy`.
"""

from rsfrank.io.arrays import Dataset, as_array, read, write
from rsfrank.io.header import Axis, Header
from rsfrank.io.reader import Reader
from rsfrank.io.segy.arrays import SegyDataset, read_segy, write_segy
from rsfrank.io.writer import Writer

__all__ = [
    "Axis",
    "Dataset",
    "Header",
    "Reader",
    "SegyDataset",
    "Writer",
    "as_array",
    "read",
    "read_segy",
    "write",
    "write_segy",
]
