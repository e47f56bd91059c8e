"""The words of an SConstruct that get a verdict: a paper's claims, and checks of our own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from rsfrank.errors import InputError
from rsfrank.proj import project
from rsfrank.proj.quantities import Draws, Operand, quantity
from rsfrank.proj.verdicts import Across, AnotherDraw, Bounds, Criterion, Near, Statement


@project.declaration
def Claim(
    text: str,
    ours: Operand | Across,
    *,
    paper: float | str = "",
    within: float | None = None,
    above: float | None = None,
    below: float | None = None,
    holds: bool | Sequence[str] | None = True,
    reference: Operand | None = None,
    checked: bool = True,
    why: str = "",
    where: str = "",
    measured: str = "",
    unit: str = "",
    digits: int = 2,
) -> None:
    """Sets our number beside a paper's claim, which is then reproduced or contradicted.

    The claim holds if `ours` is `within` a tolerance of `paper`, or else `above` and/or `below`
    a bound. `Draws` need neither, since they are judged against their scatter. The test fails if
    the verdict is not the one in `holds`. Given a `reference`, the test asks instead that `ours`
    be `within` the tolerance of that. `checked=False` is for a verdict that may go either way.

    Where our model is a guess, `ours` is measured `Across` a range of the guessed settings. The
    claim is then consistent with our model, or holds in the cases that `holds` lists, or in none.
    """
    if within is None and reference is not None:
        raise InputError("a Claim with reference= needs within=")
    if isinstance(ours, Across) and isinstance(holds, list) and set(holds) == set(ours.cases):
        holds = True
    _require_reason("Claim", holds, why)
    # A range has no one scatter, so it is judged by a tolerance or a bound.
    judged = 0.0 if isinstance(ours, Across) else ours
    statement = Statement(
        text,
        criterion=_criterion("Claim", "paper", judged, paper, within, Bounds(above, below), digits),
        reference=None
        if reference is None or within is None
        else Near(quantity(reference), within),
        checked=checked,
        stated=_printed(paper, unit, digits),
        where=where,
        measured=measured,
        why=why,
        unit=unit,
        digits=digits,
    )
    if isinstance(ours, Across):
        if reference is not None:
            raise InputError("a Claim that is measured Across a range takes no reference=")
        statement = replace(statement, across=ours, expected_cases=_expected_cases(ours, holds))
    elif isinstance(holds, Sequence):
        raise InputError("holds= lists cases only if the number is measured Across a range")
    else:
        statement = replace(statement, ours=quantity(ours), expected_to_hold=holds)
    project.current().claims.append(statement)


@project.declaration
def Check(
    text: str,
    ours: Operand,
    *,
    expected: float | str = "",
    within: float | None = None,
    above: float | None = None,
    below: float | None = None,
    holds: bool | None = True,
    checked: bool = True,
    why: str = "",
    measured: str = "",
    unit: str = "",
    digits: int = 2,
) -> None:
    """Like `Claim`, for something that we say ourselves. It is met or not, and counted apart."""
    if isinstance(ours, Across):
        raise InputError("Across is for a Claim; give a Check the Min or Max of its cases")
    _require_reason("Check", holds, why)
    bounds = Bounds(above, below)
    statement = Statement(
        text,
        own=True,
        ours=quantity(ours),
        criterion=_criterion("Check", "expected", ours, expected, within, bounds, digits),
        expected_to_hold=holds,
        checked=checked,
        stated=_printed(expected, unit, digits),
        measured=measured,
        why=why,
        unit=unit,
        digits=digits,
    )
    project.current().claims.append(statement)


def Untestable(text: str, why: str, *, shows: str = "", where: str = "") -> None:
    """Lists a paper's claim that cannot be tested here, and `why`. It is never checked.

    `shows` says what a stand-in for the paper's data shows, which is no evidence about them.
    """
    project.current().claims.append(Statement(text, why=why, shows=shows, where=where))


def _criterion(
    word: str,
    key: str,
    ours: Operand,
    stated: float | str,
    within: float | None,
    bounds: Bounds,
    digits: int,
) -> Criterion:
    """What decides a `word`, whose argument `key` gave the `stated` value."""
    bounded = bounds != Bounds(None, None)
    if bounded and within is None:
        return bounds
    has_scatter = isinstance(ours, Draws) and len(ours.values) > 1
    if bounded or (within is None and not has_scatter):
        raise InputError(f"a {word} needs either within= or a bound, above= or below=")
    if isinstance(stated, str):
        raise InputError(f"a {word} with no bound needs a number as {key}=")
    return AnotherDraw(stated, digits) if within is None else Near(quantity(stated), within)


def _expected_cases(across: Across, holds: bool | Sequence[str] | None) -> tuple[str, ...]:
    if len(across.cases) < 2:
        raise InputError("a range needs two cases or more; one guess is no evidence")
    if not isinstance(holds, Sequence):
        return tuple(across.cases) if holds else ()
    names = [holds] if isinstance(holds, str) else holds
    if unknown := [name for name in names if name not in across.cases]:
        raise InputError(f"holds= names {unknown[0]!r}; the cases are {'; '.join(across.cases)}")
    return tuple(name for name in across.cases if name in names)


def _require_reason(word: str, holds: bool | Sequence[str] | None, why: str) -> None:
    if (not holds or isinstance(holds, Sequence)) and not why:
        raise InputError(f"a {word} with holds={holds} needs why=, to tell the reader the reason")


def _printed(stated: float | str, unit: str, digits: int) -> str:
    return stated if isinstance(stated, str) else f"{stated:.{digits}f} {unit}"
