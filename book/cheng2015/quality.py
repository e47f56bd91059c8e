"""The paper's three experiments end alike: RPCA, and its quality against the printed one."""

from rsfrank.proj import Claim, Flow, Snr


def filter_and_subtract(settings, clean, noisy):
    """Makes `rpca` and `rpca-error`."""
    Flow("rpca", noisy, f"rpca {settings}")
    Flow("rpca-error", [clean, "rpca"], "rradd ${SOURCES[1]} scale=1,-1")


def run_rpca(settings, clean, noisy, printed, checked=True, shortfall=""):
    """Makes `rpca` and `rpca-error`, states the claims, and returns the SNR of `rpca`.

    `shortfall` says why the printed Q is not reached without the refit, where that is so.
    """
    filter_and_subtract(settings, clean, noisy)
    Flow("plain", noisy, f"rpca {settings} refit=n")
    terms = {"paper": printed, "above": printed, "unit": "dB", "digits": 1, "checked": checked}
    Claim("RPCA reaches the printed Q", Snr("rpca", clean), **terms)
    Claim(
        "Equation 4 alone, without the refit, reaches it",
        Snr("plain", clean),
        holds=not shortfall,
        why=shortfall,
        **terms,
    )
    return Snr("rpca", clean)
