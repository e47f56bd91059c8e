"""What an SConstruct declares: steps to run, and what the report says about them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from rsfrank.proj.pipeline import Pipeline
from rsfrank.proj.quantities import files_behind
from rsfrank.proj.verdicts import Statement

REPORT = "report.html"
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

    @property
    def png(self) -> Path | None:
        return next((file for file in self.files if file.suffix == ".png"), None)


@dataclass(frozen=True)
class ResultTable:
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
    tables: list[ResultTable] = field(default_factory=list)
    claims: list[Statement] = field(default_factory=list)
    notes: list[tuple[str, str]] = field(default_factory=list)
    fetched: list[Path] = field(default_factory=list)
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

    def figures_in_order(self) -> list[Figure]:
        """By the numbers in their labels if all have one, and otherwise as they were declared."""
        if not all(re.search(r"\d", figure.label) for figure in self.figures):
            return self.figures
        return sorted(self.figures, key=lambda f: list(map(int, re.findall(r"\d+", f.label))))

    def files(self) -> list[Path]:
        """All that must be built before the experiment can be reported."""
        files = [*self.fetched, *(file for step in self.steps for file in step.targets)]
        files += [file for claim in self.claims for file in claim.files]
        return files + [file for text in self.texts() for file in files_behind(text)]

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
    """What one page of the report is about. A book's cover is a chapter with no experiments."""

    folder: Path
    title: str
    text: str
    experiments: list[Experiment]

    @property
    def page(self) -> Path:
        return self.folder / REPORT

    @property
    def figures(self) -> list[Figure]:
        return [figure for each in self.experiments for figure in each.figures_in_order()]

    @property
    def statements(self) -> list[Statement]:
        return [claim for each in self.experiments for claim in each.claims]

    @property
    def tables(self) -> list[ResultTable]:
        """A table that was declared in several parts has the rows of all."""
        parts: dict[object, list[ResultTable]] = {}
        for table in (table for each in self.experiments for table in each.tables):
            parts.setdefault(table.key, []).append(table)
        return [
            replace(tables[0], rows=tuple(cells for each in tables for cells in each.rows))
            for tables in parts.values()
        ]

    @property
    def notes(self) -> dict[str, list[str]]:
        """The texts of the notes, each once, under their headings."""
        notes = dict.fromkeys(note for each in self.experiments for note in each.notes)
        found = {
            heading: [text for each, text in notes if each == kind]
            for kind, heading in NOTE_HEADINGS.items()
        }
        return {heading: texts for heading, texts in found.items() if texts}
