"""What an SConstruct declares: steps to run, and what the report says about them."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

from rsfrank.proj.pipeline import Pipeline
from rsfrank.proj.verdicts import Statement

NOTE_HEADINGS = {
    "corrected": "Where the paper's text had to be corrected",
    "guessed": "What had to be guessed",
    "remark": "Remarks",
}


@dataclass(frozen=True)
class Step:
    """One command, run in `folder`, that turns `sources` into `targets`."""

    folder: Path
    targets: tuple[Path, ...]
    sources: tuple[Path, ...]
    pipeline: Pipeline


@dataclass(frozen=True)
class Figure:
    label: str
    caption: str
    files: tuple[Path, ...]


@dataclass(frozen=True)
class Grid:
    """A table. Those of one chapter that share a `key` are joined in the report."""

    label: str
    caption: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]

    @property
    def key(self) -> object:
        return self.label, self.columns


@dataclass
class Experiment:
    """Everything declared by the SConstruct in `folder`."""

    folder: Path
    title: str
    text: str = ""
    steps: list[Step] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    tables: list[Grid] = field(default_factory=list)
    claims: list[Statement] = field(default_factory=list)
    notes: list[tuple[str, str]] = field(default_factory=list)
    # For each file that holds field data or its stand-in: a short label and a full sentence.
    origins: dict[Path, tuple[str, str]] = field(default_factory=dict)

    def texts(self) -> list[str]:
        """All the prose and cells, any of which may hold a computed number."""
        texts = [self.title, self.text, *(text for _, text in self.notes)]
        texts += [figure.caption for figure in self.figures]
        texts += [text for claim in self.claims for text in claim.texts()]
        for table in self.tables:
            texts += [table.caption, *table.columns, *(cell for row in table.rows for cell in row)]
        return texts

    def steps_behind(self, files: tuple[Path, ...]) -> list[Step]:
        """The steps that lead to `files`, each after those that it needs."""
        makers = {target: step for step in self.steps for target in step.targets}
        seen: set[tuple[Path, ...]] = set()
        ordered = []

        def visit(file: Path) -> None:
            step = makers.get(file)
            if step and step.targets not in seen:
                seen.add(step.targets)
                for source in step.sources:
                    visit(source)
                ordered.append(step)

        for file in files:
            visit(file)
        return ordered

    def origins_of(self, files: tuple[Path, ...]) -> list[tuple[str, str]]:
        """The field data that `files` descend from."""
        targets = [target for step in self.steps_behind(files) for target in step.targets]
        return list(dict.fromkeys(self.origins[t] for t in targets if t in self.origins))


@dataclass
class Chapter:
    title: str
    text: str
    experiments: list[Experiment]
