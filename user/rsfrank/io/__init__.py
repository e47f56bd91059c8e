"""Madagascar's RSF files: whole arrays with `read` and `write`, streams with `Reader`."""

from rsfrank.io.arrays import Dataset, as_array, read, write
from rsfrank.io.header import Axis, Header
from rsfrank.io.reader import Reader
from rsfrank.io.writer import Writer

__all__ = ["Axis", "Dataset", "Header", "Reader", "Writer", "as_array", "read", "write"]
