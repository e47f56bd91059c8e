"""The measurements that Bai et al. repeat for each of their examples.

An experiment makes the files `clean` and `noisy`. For means it also makes `draws`, whose first cube
is `noisy`.
"""

from dataclasses import dataclass

import numpy as np

from rsfrank.proj import Check, Claim, Computed, Flow, Max, Measure, Min, Recipe, Seconds, Table

scores = Recipe("../../scores.py")

DRAWS = 20
NO_TILES = "w1=0 w2=0 w3=0"


@dataclass
class Outcome:
    """One filter's files and numbers. `snrs` and `kept` cover all the draws that were filtered."""

    filtered: str
    removed: str
    similarity: str
    draws: str
    snrs: object
    kept: object

    @property
    def snr(self):
        """The SNR of the draw that the figures show."""
        return self.snrs.values[0]

    @property
    def mean_similarity(self):
        return Measure(self.similarity, "mean")


def add_noise(noise):
    Flow("noisy", "clean", noise)
    scores.add_noise("draws", "clean", noise, DRAWS)


def filters(rank, percent=10, damp=4, band=""):
    """The four filters that every synthetic compares, by their names in the paper."""
    return {
        "FK": f"rrfk pclip={percent}",
        "RR": f"mssa rank={rank} {band} {NO_TILES}",
        "DRR": f"drr rank={rank} damp={damp} {band} {NO_TILES}",
        "ODRR": f"odrr rank={rank} damp={damp} {band} {NO_TILES}",
    }


def compare(case, flows, noisy="noisy", count=DRAWS):
    """The outcome of each of `flows`, a mapping from label to flow, on `count` draws of noise."""
    outcomes = {}
    for label, flow in flows.items():
        name = f"{case}-{label.lower()}"
        removed, similarity = f"{name}-removed", f"{name}-similarity"
        Flow([name, removed], noisy, flow + " noise=${TARGETS[1]}")
        Flow(
            similarity,
            [removed, name],
            "rrsimilarity other=${SOURCES[1]} rect1=3 rect2=3 rect3=3 niter=20",
        )
        draws = name if count == 1 else f"{name}-draws"
        if count > 1:
            Flow(draws, "draws", flow)
        numbers = scores.snrs(draws, "clean", count), scores.amplitudes_kept(draws, "clean", count)
        outcomes[label] = Outcome(name, removed, similarity, draws, *numbers)
    return outcomes


def sweep(label, flows):
    """The SNR that each of `flows` reaches on `noisy`, by the same keys."""
    snrs = {}
    for index, (setting, flow) in enumerate(flows.items(), 1):
        name = f"sweep-{label.lower()}-{index}"
        Flow(name, "noisy", flow)
        snrs[setting] = scores.snr(name, "clean")
    return snrs


def spread(snrs):
    snrs = list(snrs)
    return Max(snrs) - Min(snrs)


def claim_snrs(test, outcomes, printed, *, contradicted=(), why=None, within=None):
    """Sets a row of the paper's Table 2, and its FK figure, beside our means and their scatter."""
    noisy, *filtered = printed
    cells = [f"{scores.snrs('draws', 'clean', DRAWS).with_scatter()} ({noisy:.2f})"]
    for (label, outcome), paper in zip(outcomes.items(), filtered, strict=True):
        Claim(
            f"On the {test}, {label} gives an SNR of {paper:.2f} dB.",
            outcome.snrs,
            where="in the text" if label == "FK" else "Table 2",
            paper=paper,
            within=(within or {}).get(label),
            unit="dB",
            holds=label not in contradicted,
            why=(why or {}).get(label, ""),
        )
        cells.append(f"{outcome.snrs.with_scatter()} ({paper:.2f})")
    caption = f"""SNR in dB: our mean over {DRAWS} draws of noise, the scatter of one draw, and in
        brackets the paper's figure. The FK column is from the paper's text."""
    Table("Table 2", ["Test", "Noisy", *outcomes], [[_heading(test), *cells]], caption=caption)


def report_times(test, outcomes, printed):
    """A row of the paper's Table 3. Times are shown and never checked."""
    pairs = zip(outcomes.values(), printed, strict=True)
    cells = [f"{Seconds(outcome.draws) / DRAWS:.3f} ({paper:.2f})" for outcome, paper in pairs]
    caption = f"""Seconds for one cube: a {DRAWS}th of the processor time that each program took
        for {DRAWS} in this build, and in brackets the paper's, for MATLAB on another machine."""
    Table("Table 3", ["Test", *outcomes], [[_heading(test), *cells]], caption=caption)


def report_leakage(test, outcomes):
    """Adds rows to our table of local similarity and of the amplitude that is truly kept."""
    rows = [
        [
            _heading(test),
            label,
            *(f"{similarity_where(each, events):.3f}" for events in (True, False)),
            each.kept.with_scatter(3),
        ]
        for label, each in outcomes.items()
    ]
    columns = ["Test", "Filter", "Similarity on the events", "Away from them", "Amplitude kept"]
    caption = """The mean local similarity of each result and what was removed, on the tenth of the
        samples where the signal is strongest and on the half where it is weakest. The amplitude
        kept is the multiple of the clean model that best fits the result: 1 means no leakage."""
    Table("Similarity and true leakage (ours)", columns, rows, caption=caption)


def similarity_where(outcome, on_events):
    return Computed(_mean_by_signal, [outcome.similarity, "clean"], on_events)


def _mean_by_signal(similarity, clean, on_events):
    # A few samples' energy, so that a wavelet's zero crossings count as part of its event.
    energy = sum(np.roll(clean, lag, axis=-1) ** 2 for lag in range(-3, 4))
    chosen = energy >= np.quantile(energy, 0.9) if on_events else energy <= np.median(energy)
    return similarity[chosen].mean()


def _heading(test):
    return test[0].upper() + test[1:]


def claim_best(test, outcomes, where):
    others = Max(each.snrs for label, each in outcomes.items() if label != "ODRR")
    Claim(
        f"On the {test}, ODRR has the best SNR of the four filters.",
        outcomes["ODRR"].snrs - others,
        where=where,
        measured="Its lead over the next best",
        above=0,
        unit="dB",
    )


def claim_least_similarity(test, outcomes, where):
    others = Min(each.mean_similarity for label, each in outcomes.items() if label != "ODRR")
    Claim(
        f"On the {test}, ODRR has the lowest local similarity between result and removed noise.",
        others - outcomes["ODRR"].mean_similarity,
        where=where,
        measured="How far its mean lies below the next lowest",
        above=0,
        digits=3,
    )


def claim_steadiest(model, snrs, rank, where):
    """Claims that from `rank` on, ODRR's SNR varies less than that of RR and of DRR."""
    varies = {
        label: spread(snr for each, snr in snrs[label].items() if each >= rank)
        for label in ("RR", "DRR", "ODRR")
    }
    Claim(
        f"On the {model}, ODRR is the least sensitive to the rank beyond {rank}.",
        Min([varies["RR"], varies["DRR"]]) - varies["ODRR"],
        where=where,
        measured=f"How much less its SNR varies than the next steadiest, to rank {max(snrs['RR'])}",
        why=", ".join(f"{label} varies by {value:.1f} dB" for label, value in varies.items()) + ".",
        above=0,
        unit="dB",
    )


def check_amplitude(test, outcomes):
    kept = ", ".join(f"{label} {each.kept:.2f}" for label, each in outcomes.items())
    Check(
        f"On the {test}, ODRR keeps as much of the clean signal as RR and DRR do.",
        outcomes["ODRR"].kept - Max(outcomes[label].kept for label in ("RR", "DRR")),
        measured="The amplitude that it keeps, less the better of theirs",
        above=0,
        digits=3,
        holds=False,
        why=f"""The shares of the amplitude kept are: {kept}. ODRR earns its SNR by removing more
            noise, and pays with a little more signal.""",
    )


def check_beats_best_threshold(model, outcome, snrs):
    """Checks ODRR against the best of the swept thresholds, and of some harsher ones."""
    flows = [f"rrfk mode=hard pclip={p}" for p in (0.12, 0.25, 0.5, 1, 2)] + ["rrfk pclip=3"]
    flows += [f"rrseislet pclip={p}" for p in (0.5, 1, 2, 3)]
    harsher = sweep("harsher", dict(enumerate(flows)))
    best = Max([*harsher.values(), *snrs["FK"].values(), *snrs["Seislet"].values()])
    Check(
        f"On the {model}, ODRR also beats thresholding that is tuned knowing the answer.",
        outcome.snr - best,
        measured="Its lead in SNR",
        why=f"The best of soft FK, hard FK and seislet thresholding gives {best:.2f} dB.",
        above=0,
        unit="dB",
    )
