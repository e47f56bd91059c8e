"""Tells the signal that a filter loses from the noise that it leaves. Both Trickett papers ask.

The filter runs twice, on the same signal with independent noise. What its two errors have in
common is lost signal, and the rest is noise.
"""

from rsfrank.proj import Flow, Measure

EXPLAINED = (
    "Each filter runs twice, on the same signal with independent noise. The mean product of its "
    "two errors is the signal lost, and the rest of the error is the noise left. Both are in per "
    "cent of the signal's energy."
)


def filter_twice(name, flow, clean, noisy, noisy_again):
    """Makes `name`, its difference from the signal `name-error`, and the same from other noise."""
    subtract = "rradd ${SOURCES[1]} scale=1,-1"
    Flow(name, noisy, flow)
    Flow(f"{name}-error", [name, clean], subtract)
    Flow(f"{name}-error-again", [noisy_again, clean], f"{flow} | {subtract}")
    Flow(f"{name}-product", f"{name}-error {name}-error-again", "rradd ${SOURCES[1]} mode=product")


def lost_and_left(name, clean, region="", window=""):
    """Signal lost and noise left by `filter_twice`, in all the data or in a named window."""
    product, error = f"{name}-product", f"{name}-error"
    if region:
        Flow(f"{product}-{region}", product, f"rrwindow {window}")
        Flow(f"{error}-{region}", error, f"rrwindow {window}")
        product, error = f"{product}-{region}", f"{error}-{region}"
    signal, total = Measure(clean, "rms"), Measure(error, "rms")
    lost = 100 * Measure(product, "mean") / (signal * signal)
    return lost, 100 * total * total / (signal * signal) - lost
