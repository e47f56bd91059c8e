"""The measurements and figure layouts that Bai et al. repeat for each of their examples.

An experiment makes the files `clean` and `noisy1`, `noisy2`, ..., one for each noise seed.
"""

from dataclasses import dataclass

from rsfrank.proj import Claim, Curves, Flow, Max, Mean, Measure, Min, Result, Seconds, Snr, Table

SEEDS = (1, 2, 3, 4, 5)
NO_TILES = "w1=0 w2=0 w3=0"
PERCENTAGES = (0.25, 0.5, 1, 2, 4, 8, 16, 32)


@dataclass
class Outcome:
    """One filter's three files, and its numbers."""

    filtered: str
    removed: str
    similarity: str
    snr: object
    mean_snr: object
    leakage: object


def filters(rank, percent=10, damp=4, band=""):
    """The four filters that every synthetic compares, by their names in the paper."""
    return {
        "FK": f"rrfk pclip={percent}",
        "RR": f"mssa rank={rank} {band} {NO_TILES}",
        "DRR": f"drr rank={rank} damp={damp} {band} {NO_TILES}",
        "ODRR": f"odrr rank={rank} damp={damp} {band} {NO_TILES}",
    }


def apply(name, flow, seeds=(1,)):
    """Filters each seed's data. Files and pictures are those of seed 1."""
    removed, similarity = f"{name}-removed", f"{name}-similarity"
    Flow([f"{name}-1", removed], "noisy1", flow + " noise=${TARGETS[1]}")
    for seed in seeds[1:]:
        Flow(f"{name}-{seed}", f"noisy{seed}", flow)
    Flow(
        similarity,
        [removed, f"{name}-1"],
        "rrsimilarity other=${SOURCES[1]} rect1=3 rect2=3 rect3=3 niter=20",
    )
    snrs = [Snr(f"{name}-{seed}", "clean") for seed in seeds]
    return Outcome(
        f"{name}-1", removed, similarity, snrs[0], Mean(snrs), Measure(similarity, "mean")
    )


def compare(name, flows, seeds=(1,)):
    """The outcome of each of `flows`, a mapping from label to flow."""
    return {label: apply(f"{name}-{label.lower()}", flow, seeds) for label, flow in flows.items()}


def sweep(label, flows):
    """The SNR that each of `flows` reaches on seed 1."""
    names = [f"sweep-{label.lower()}-{index}" for index, _ in enumerate(flows, 1)]
    for name, flow in zip(names, flows, strict=True):
        Flow(name, "noisy1", flow)
    return [Snr(name, "clean") for name in names]


def best_threshold(label, program):
    """The best SNR of a thresholding baseline, soft or hard, picked knowing the answer."""
    flows = [f"{program} mode={mode} pclip={p}" for mode in ("soft", "hard") for p in PERCENTAGES]
    return Max(sweep(label, flows))


def figure(number, panels, plot, caption):
    """Draws `panels`, a list of (file, title), with the further rrplot parameters `plot`."""
    files, titles = zip(*panels, strict=True)
    others = "with=${SOURCES[1:]}" if len(files) > 1 else ""
    flow = f"rrplot {others} titles='{','.join(titles)}' {plot}"
    Result(f"fig{number:02}", files, flow, label=f"Figure {number}", caption=caption)


def _rows(outcomes):
    """The panels of the filtered data, of the removed noise and of the local similarity."""
    items = outcomes.items()
    return (
        [(each.filtered, f"{label} ({each.snr:.2f} dB)") for label, each in items],
        [(each.removed, f"{label} removed") for label, each in items],
        [(each.similarity, f"{label} similarity") for label, each in items],
    )


def _inputs():
    return [("clean", "Clean"), ("noisy1", f"Noisy ({Snr('noisy1', 'clean'):.2f} dB)")]


SIMILARITY = "minval=,0 maxval=,0.6 barlabel=,Similarity"
LEAKAGE = "Where the local similarity of the two is high, signal was removed with the noise."


def show_data(number, view, caption):
    caption += " Each face shows the slice cut at the blue lines."
    figure(number, _inputs(), f"kind=cube {view}", caption)


def show_cubes(number, outcomes, view, caption, by_rows=False):
    """One column for each method, or else one row."""
    rows, count = _rows(outcomes), len(outcomes)
    if by_rows:
        panels = [panel for method in zip(*rows, strict=True) for panel in method]
        layout = "/".join(["112"] * count)
    else:
        panels = [panel for row in rows for panel in row]
        layout = "/".join(group * count for group in "112")
    caption += f" Each result comes with what was removed. {LEAKAGE}"
    figure(number, panels, f"kind=cube layout={layout} {SIMILARITY} {view}", caption)


def show_slices(number, outcomes, view, caption):
    clean, noisy = _inputs()
    filtered, removed, similarity = _rows(outcomes)
    panels = [clean, *filtered, noisy, *removed, *similarity]
    caption += f" Results are on top and what was removed is below them. {LEAKAGE}"
    figure(number, panels, f"layout=11111/11111/.2222 frame3=4 {SIMILARITY} {view}", caption)


def show_spectra(number, outcomes, view, caption, inputs=(("clean", "Clean"), ("noisy1", "Noisy"))):
    panels = []
    for file, title in [*inputs, *((each.filtered, label) for label, each in outcomes.items())]:
        panels.append((f"fig{number:02}-{file}", title))
        Flow(panels[-1][0], file, "rrspectra fk=y all=y")
    caption += " Each is the f-k amplitude spectrum along axis 2, averaged over axis 3."
    figure(
        number,
        panels,
        f"kind=spectrum barlabel=Amplitude columns={len(panels) // 2} {view}",
        caption,
    )


def show_rank_sweep(number, ranks, caption, **settings):
    """Draws SNR against rank for the three rank filters, and returns it by label and rank."""
    labels = ("RR", "DRR", "ODRR")
    snrs = {
        label: sweep(label, [filters(rank, **settings)[label] for rank in ranks])
        for label in labels
    }
    Curves("sweep", snrs.values(), o1=ranks[0], label1="Rank", label="SNR", unit="dB")
    figure(number, [("sweep", "")], "kind=curve legend=RR,DRR,ODRR symbol=os^", caption)
    return {label: dict(zip(ranks, snrs[label], strict=True)) for label in labels}


def claim_snrs(test, outcomes, printed, reference, why=None):
    """Sets a row of the paper's Table 2, and its FK figure, beside our means over the seeds.

    `reference` comes from a separate dense, double-precision evaluation of the equations.
    """
    ours = {"Noisy": Mean(Snr(f"noisy{seed}", "clean") for seed in SEEDS)}
    ours |= {label: outcome.mean_snr for label, outcome in outcomes.items()}
    cells = []
    for (label, snr), paper, expected in zip(ours.items(), printed, reference, strict=True):
        text, reason = f"{test}: SNR, {label}", (why or {}).get(label, "")
        Claim(text, snr, paper=paper, within=0.3, reference=expected, unit="dB", why=reason)
        cells.append(f"{snr:.2f} ({paper:.2f})")
    caption = f"""SNR in dB: ours, the mean over noise seeds 1 to {len(SEEDS)}, and in brackets the
        paper's, which is from one draw of noise. The FK column is from the paper's text. Each of
        ours is also checked against a separate dense, double-precision evaluation."""
    Table("Table 2", ["Test", *ours], [[test, *cells]], caption=caption)


def report_times(test, outcomes, printed):
    """A row of the paper's Table 3. Times are shown and never checked."""
    pairs = zip(outcomes.values(), printed, strict=True)
    cells = [f"{Seconds(outcome.filtered):.2f} ({paper:.2f})" for outcome, paper in pairs]
    caption = """Seconds: the processor time of each whole program in this build, and in brackets
        the paper's, for MATLAB on another machine. Ours include starting Python and writing the
        files, which is most of the shorter times. They are never checked."""
    Table("Table 3", ["Test", *outcomes], [[test, *cells]], caption=caption)


def claim_best(test, outcomes, **how):
    """Claims that ODRR has the highest SNR of `outcomes`, or else leads as `how` says."""
    others = Max(each.mean_snr for label, each in outcomes.items() if label != "ODRR")
    lead = outcomes["ODRR"].mean_snr - others
    text = f"{test}: ODRR's lead in SNR over the next best"
    Claim(text, lead, unit="dB", **(how or {"above": 0}))


def claim_less_leakage(test, outcomes, rivals=("FK", "RR", "DRR"), **how):
    """Claims that ODRR has a lower mean local similarity than each of `rivals`."""
    margin = Min(outcomes[label].leakage for label in rivals) - outcomes["ODRR"].leakage
    text = f"{test}: ODRR leaks less signal than {', '.join(rivals)}, by mean local similarity"
    Claim(text, margin, above=0, digits=3, **how)


def claim_beats_best(rival, outcome, best, **how):
    """Claims that ODRR's `outcome` beats the `best` SNR that a search found for `rival`."""
    why = f"""Our own test. The best setting of a search that knows the answer gives {best:.2f} dB
        on seed 1."""
    text = f"ODRR is still ahead of {rival} at its best setting"
    Claim(text, outcome.snr - best, above=0, unit="dB", why=why, **how)
