"""Verdicts, and the scatter that they are judged against."""

import math

import pytest

from rsfrank.proj.quantities import Draws, Either, Max, fill, quantity
from rsfrank.proj.verdicts import Across, AnotherDraw, Bounds, Statement


def judged(ours, criterion, **more):
    return Statement("", ours=quantity(ours), criterion=criterion, checked=True, **more).judge()


def test_draws_are_combined_seed_by_seed():
    first, second = Draws([1, 5, 9]), Draws([0, 4, 8])
    assert fill(first.with_scatter(1)) == "5.0 ± 4.0"
    assert fill((first - second).with_scatter(1)) == "1.0 ± 0.0"
    assert Max([first, 5]).compute() == pytest.approx(19 / 3)
    with pytest.raises(TypeError, match="same number"):
        first - Draws([1, 2])


@pytest.mark.parametrize(("printed", "verdict"), [(13.5, "reproduced"), (13.6, "contradicted")])
def test_a_printed_number_is_judged_as_one_more_draw(printed, verdict):
    # Three deviations of a fourth draw from the mean are 3.46, and rounding adds 0.05.
    assert judged(Draws([9, 10, 11]), AnotherDraw(printed, 1)).verdict == verdict


@pytest.mark.parametrize(
    ("bound", "claim", "check"),
    [
        (8.2, "reproduced", "met"),
        (8.3, "not testable here", "too close to call"),
        (11.7, "not testable here", "too close to call"),
        (11.8, "contradicted", "not met"),
    ],
)
def test_a_mean_within_three_standard_errors_of_its_bound_decides_nothing(bound, claim, check):
    ours = Draws([9, 10, 11])
    assert judged(ours, Bounds(bound, None)).verdict == claim
    assert judged(-ours, Bounds(None, -bound), own=True).verdict == check


def test_a_number_that_is_undefined_contradicts_nobody_and_fails_the_test():
    finding = judged(math.nan, Bounds(0, None), expected_to_hold=None)
    assert finding.verdict == "not testable here"
    assert finding.failure


def test_a_reason_is_shown_only_under_the_verdict_that_it_explains():
    known = {"expected_to_hold": False, "why": "a misprint"}
    assert judged(-1, Bounds(0, None), **known).why == "a misprint"
    assert judged(1, Bounds(0, None), **known).why == ""


@pytest.mark.parametrize(
    ("bound", "verdict", "held"),
    [
        (0, "consistent, on our model", ("low", "high")),
        (1.5, "holds in part of the range", ("high",)),  # The low case is too close to call.
        (20, "not seen on our model", ()),
    ],
)
def test_a_guessed_model_is_judged_in_every_case_of_its_range(bound, verdict, held):
    across = Across("noise", {"low": Draws([1.4, 1.6, 1.8]), "high": 9})
    for expected in (("low", "high"), ("high",), ("low",), ()):
        claim = Statement(
            "", criterion=Bounds(bound, None), across=across, expected_cases=expected, checked=True
        )
        finding = claim.judge()
        assert (finding.verdict, finding.ours) == (verdict, "1.60 to 9.00")
        assert bool(finding.failure) == (expected != held)
        assert finding.failure or claim.expected_verdict == verdict


def test_text_follows_the_data():
    for lead, text in ((2, "ahead by 2"), (0, "not ahead")):
        assert fill(Either(lead, f"ahead by {quantity(lead)}", "not ahead")) == text
