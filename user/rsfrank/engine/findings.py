"""What a run has noticed about the data, gathered over its blocks and put into words."""

from __future__ import annotations

from rsfrank.engine.block import Shares
from rsfrank.errors import DataWarning


class Findings:
    """Blocks report with their results, so nothing is lost on a cluster or said twice."""

    def __init__(self) -> None:
        self.corrupt = 0

    def add(self, result: Shares) -> None:
        self.corrupt += result.corrupt

    def warnings(self) -> list[DataWarning]:
        if not self.corrupt:
            return []
        count = "1 sample was" if self.corrupt == 1 else f"{self.corrupt} samples were"
        return [
            DataWarning(
                f"{count} set aside as corrupt (NaN, Inf, or far beyond the rest of the data) "
                "and treated as missing"
            )
        ]
