"""The figure layouts that Bai et al. repeat for each of their examples."""

from rsfrank.proj import Curves, Flow, Recipe, Result

bai = Recipe("../comparison.py")

PERCENTAGES = range(5, 41, 5)


def figure(number, panels, plot, caption, ours=False):
    """Draws `panels`, a list of (file, title), with the further rrplot parameters `plot`."""
    files, titles = zip(*panels, strict=True)
    others = "with=${SOURCES[1:]}" if len(files) > 1 else ""
    flow = f"rrplot {others} titles='{','.join(titles)}' {plot}"
    name, label = f"fig{number:02}" + "a" * ours, f"Figure {number}" + "A (ours)" * ours
    Result(name, files, flow, label=label, caption=caption)


def _rows(outcomes, snrs=True):
    """The panels of the filtered data, of the removed noise and of the local similarity."""
    items = outcomes.items()
    return (
        [(each.filtered, label + f" ({each.snr:.2f} dB)" * snrs) for label, each in items],
        [(each.removed, f"{label} removed") for label, each in items],
        [(each.similarity, f"{label} similarity") for label, each in items],
    )


def _inputs():
    return [("clean", "Clean"), ("noisy", f"Noisy ({bai.scores.snr('noisy', 'clean'):.2f} dB)")]


def _similarity_scale(most):
    return f"minval=,0 maxval=,{most} barlabel=,'Local similarity'"


def _amplitudes(outcomes):
    kept = ", ".join(f"{label} {each.kept:.2f}" for label, each in outcomes.items())
    return f" Against the clean data, the shares of the amplitude kept are: {kept}."


def show_data(number, view, caption):
    caption += " Each face shows the slice cut at the blue lines."
    figure(number, _inputs(), f"kind=cube {view}", caption)


def show_cubes(number, outcomes, view, most, caption):
    """A column for each method. `most` ends the scale of the similarity."""
    panels = [panel for row in _rows(outcomes) for panel in row]
    caption += " The rows are the results, what was removed, and the local similarity of the two."
    plot = f"kind=cube layout=1111/1111/2222 screenwd=12 screenratio=1.1 {_similarity_scale(most)}"
    figure(number, panels, f"{plot} {view}", caption + _amplitudes(outcomes))


def show_cubes_by_rows(number, outcomes, most, caption, data):
    """A row for each method, on the field `data`."""
    signal_known = data.noise_added
    rows = zip(*_rows(outcomes, signal_known), strict=True)
    caption += " Each row has a result, what was removed, and the local similarity of the two."
    plot = f"kind={data.kind} layout=112/112/112 screenwd=11 screenratio=1 "
    plot += _similarity_scale(most)
    caption += _amplitudes(outcomes) if signal_known else ""
    figure(number, [panel for row in rows for panel in row], plot, caption)


def show_slices(number, outcomes, view, most, caption):
    clean, noisy = _inputs()
    filtered, removed, similarity = _rows(outcomes)
    panels = [clean, *filtered, noisy, *removed, *similarity]
    caption += " The rows are the results, what was removed, and the local similarity of the two."
    plot = f"layout=11111/11111/.2222 frame3=4 screenwd=11 {_similarity_scale(most)} {view}"
    figure(number, panels, plot, caption)


def show_leakage(number, cases, view):
    """The signal that each filter truly loses, in a row for each of {rank: outcomes}."""
    panels = [
        (f"rank{rank}-lost", f"{label} at N={rank} (keeps {each.kept:.2f})")
        for rank, outcomes in cases.items()
        for label, each in outcomes.items()
    ]
    caption = f"""True leakage on the line of Figure {number}: the clean data less the mean result
        of {bai.DRAWS} draws, in which most of the noise cancels. An event here is signal that the
        filter removes every time. Each title gives the share of the amplitude that is kept."""
    plot = f"columns=4 frame3=4 frame4=0,1,2,3 screenwd=10 screenratio=1.1 {view}"
    figure(number, panels, plot, caption, ours=True)


def show_spectra(number, outcomes, view, caption, inputs=(("clean", "Clean"), ("noisy", "Noisy"))):
    panels = []
    for file, title in [*inputs, *((each.filtered, label) for label, each in outcomes.items())]:
        panels.append((f"fig{number:02}-{file}", title))
        Flow(panels[-1][0], file, "rrspectra fk=y all=y")
    caption += """ Each is the f-k amplitude spectrum along axis 2, averaged over axis 3, in dB
        below the greatest peak."""
    plot = f"kind=spectrum log=y minval=-40 columns={len(panels) // 2} {view}"
    figure(number, panels, plot, caption)


def show_sweeps(number, ranks, caption, **settings):
    """Draws SNR against each filter's setting, and returns it by label and setting."""
    flows = {
        label: {rank: bai.filters(rank, **settings)[label] for rank in ranks}
        for label in bai.RANK_FILTERS
    }
    flows["FK"] = {percent: f"rrfk pclip={percent}" for percent in PERCENTAGES}
    flows["Seislet"] = {percent: f"rrseislet pclip={percent}" for percent in PERCENTAGES}
    snrs = {label: bai.sweep(label, by_setting) for label, by_setting in flows.items()}
    for name, labels, axis, axis_name in (
        ("by-rank", ("RR", "DRR", "ODRR"), ranks, "Rank"),
        ("by-percentage", ("FK", "Seislet"), PERCENTAGES, "Coefficients kept (%)"),
    ):
        rows = [snrs[label].values() for label in labels]
        Curves(name, rows, o1=axis.start, d1=axis.step, label1=axis_name, label="SNR", unit="dB")
    figure(
        number,
        [("by-rank", "Rank reduction"), ("by-percentage", "Thresholding")],
        "kind=curve legend=RR,DRR,ODRR,FK,Seislet symbol=os^Dv screenwd=9 screenratio=0.8",
        caption,
    )
    return snrs
