"""The paper's first two experiments end alike: its RPCA, then ours with the refit."""

from rsfrank.proj import Flow, Recipe

scores = Recipe("../../scores.py")

FILES = "rpca rpca-error refit refit-error"
TITLES = "RPCA,RPCA difference,With our refit,Its difference"


def filter_and_subtract(name, flow, clean, noisy):
    """Makes `name`, and `name-error`: the signal less the result, on the middle inline."""
    Flow(name, noisy, flow)
    Flow(
        f"{name}-error",
        [name, clean],
        f"rradd ${{SOURCES[1]}} scale=-1,1 | {scores.middle_inline(clean)}",
    )


def run_both(settings, clean, noisy, threshold=""):
    """Makes FILES. `threshold` sets mu for the paper's method; ours always estimates it."""
    filter_and_subtract("rpca", f"rpca refit=n {threshold} {settings}", clean, noisy)
    filter_and_subtract("refit", f"rpca {settings}", clean, noisy)
