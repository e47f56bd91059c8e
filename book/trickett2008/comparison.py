"""Both figures compare the same three filters, each at more than one setting."""

from rsfrank.proj import Note, Recipe, Snr, Table

losses = Recipe("../losses.py")


def compare(label, filters, band, clean, noisy, noisy_again):
    """Runs {name: (title, flow)} and tabulates it. Returns the signal lost and the noise left."""
    lost, left, rows = {}, {}, []
    for name, (title, flow) in filters.items():
        losses.filter_twice(name, f"{flow} {band}", clean, noisy, noisy_again)
        lost[name], left[name] = losses.lost_and_left(name, clean)
        numbers = f"{lost[name]:.2f}", f"{left[name]:.2f}", f"{Snr(name, clean):.1f}"
        rows.append([title, f"`{flow}`", *numbers])
    columns = ["Filter", "Command", "Signal lost", "Noise left", "SNR (dB)"]
    Table(label, columns, rows, caption=losses.EXPLAINED)
    return lost, left


def note_search(figure):
    Note(
        "guessed",
        f"The paper gives no settings for prediction and projection. For {figure} each filter's "
        "tiles, lenf, eps, passes or rank were tuned beforehand for SNR against the known signal. "
        "That search was local, is not part of the book and is not repeated by this build, so "
        "better settings may exist. The numbers shown for these settings are computed here.",
    )
