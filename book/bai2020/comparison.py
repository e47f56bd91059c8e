"""The measurements that Bai et al. repeat for each of their examples.

An experiment makes the files `clean` and `noisy`, which the figures show. Its numbers come from
many draws of noise, of which `noisy` is the first.
"""

from dataclasses import dataclass

import numpy as np

from rsfrank.proj import Check, Claim, Computed, Flow, Max, Measure, Min, Recipe, Table

scores = Recipe("../../scores.py")

NOISE = "rrnoise std=0.2 seed=1"
DRAWS = 20
FEWER_DRAWS = 5  # for what is slow to measure
NO_TILES = "w1=0 w2=0 w3=0"
RANK_FILTERS = ("RR", "DRR", "ODRR")
LEAST_SIMILARITY = 1 / 16  # what sfsimilarity gives where two cubes have nothing in common


@dataclass
class Outcome:
    """One filter's files for the first draw, and its `trial` on all of them, if it had one."""

    filtered: str
    removed: str
    similarity: str
    trial: object = None
    noisy_snrs: object = None

    @property
    def snr(self):
        return scores.snr(self.filtered, "clean")

    @property
    def snrs(self):
        return self.trial.snrs

    @property
    def kept(self):
        return self.trial.kept if self.trial else scores.amplitude_kept(self.filtered, "clean")

    @property
    def mean_similarity(self):
        return Measure(self.similarity, "mean")


def filters(rank, percent=10, damp=4, band=""):
    """The four filters that every synthetic compares, by their names in the paper."""
    return {
        "FK": f"rrfk pclip={percent}",
        "RR": f"mssa rank={rank} {band} {NO_TILES}",
        "DRR": f"drr rank={rank} damp={damp} {band} {NO_TILES}",
        "ODRR": f"odrr rank={rank} damp={damp} {band} {NO_TILES}",
    }


def compare(case, flows, noisy="noisy", *, repeat=True):
    """The outcome of each of `flows`, a mapping from label to flow. It also makes `case-lost`."""
    trials, noisy_snrs = {}, None
    if repeat:
        trials, noisy_snrs = scores.trials(
            case, "clean", NOISE, DRAWS, flows, similarity=FEWER_DRAWS, lost=f"{case}-lost"
        )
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
        outcomes[label] = Outcome(name, removed, similarity, trials.get(label), noisy_snrs)
    return outcomes


def sweep(label, flows):
    """The SNR that each of `flows` reaches on the first draw, by the same keys."""
    trials, _ = scores.trials(f"sweep-{label.lower()}", "clean", NOISE, 1, flows)
    return {setting: trial.snrs.values[0] for setting, trial in trials.items()}


def spread(snrs):
    snrs = list(snrs)
    return Max(snrs) - Min(snrs)


def claim_snrs(test, outcomes, printed, *, contradicted=(), why=None):
    """Sets a row of the paper's Table 2, and its FK figure, beside our means and their scatter."""
    noisy, *filtered = printed
    cells = [f"{outcomes['RR'].noisy_snrs.with_scatter()} ({noisy:.2f})"]
    for (label, outcome), paper in zip(outcomes.items(), filtered, strict=True):
        Claim(
            f"On the {test}, {label} gives an SNR of {paper:.2f} dB.",
            outcome.snrs,
            where="text on Table 2" if label == "FK" else "Table 2",
            paper=paper,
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
    cells = [f"{outcome.trial.seconds:.3f} ({paper:.2f})" for outcome, paper in pairs]
    caption = f"""Seconds for one cube: a {DRAWS}th of the processor time that each filter took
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


def claim_least_similarity(test, outcomes, where, word, bound, missed=""):
    """Claims that ODRR's similarity is `word` lower, which is under `bound` times the others'.

    `missed` explains why it is not.
    """
    excess = {label: each.trial.similarity - LEAST_SIMILARITY for label, each in outcomes.items()}
    means = ", ".join(f"{label} {each.trial.similarity:.3f}" for label, each in outcomes.items())
    Claim(
        f"On the {test}, ODRR's result is {word} less similar to its removed noise.",
        excess["ODRR"] / Min(each for label, each in excess.items() if label != "ODRR"),
        where=where,
        measured="Its mean above the floor of 1/16, as a multiple of the next lowest",
        why=f"The means over {FEWER_DRAWS} draws are: {means}. {missed}",
        below=bound,
        unit="times",
        holds=not missed,
    )


def claim_steadiest(model, ranks, where, word="", bound=1, **settings):
    """Claims that between the two `ranks`, ODRR's SNR changes less than RR's and DRR's."""
    flows = {(label, n): filters(n, **settings)[label] for label in RANK_FILTERS for n in ranks}
    trials, _ = scores.trials("steadiness", "clean", NOISE, FEWER_DRAWS, flows)
    low, high = ranks
    change = {each: abs(trials[each, low].snrs - trials[each, high].snrs) for each in RANK_FILTERS}
    Claim(
        f"On the {model}, ODRR is {word}the least sensitive to the rank beyond {low}.",
        change["ODRR"] / Min([change["RR"], change["DRR"]]),
        where=where,
        measured=f"Its change of SNR from rank {low} to {high}, as a multiple of the next least",
        why=", ".join(f"{label} changes by {value:.1f} dB" for label, value in change.items())
        + ".",
        below=bound,
        unit="times",
    )


def claim_least_damage(model, cases, where):
    """The paper says it of the first of `cases`, {rank: outcomes}. The others are reported."""
    outcomes = next(iter(cases.values()))
    kept = " ".join(
        f"At N={rank}: " + ", ".join(f"{label} {each.kept:.2f}" for label, each in by.items()) + "."
        for rank, by in cases.items()
    )
    Claim(
        f"On the {model}, ODRR does the least damage to the signal.",
        outcomes["ODRR"].kept - Max(outcomes[label].kept for label in ("FK", "RR", "DRR")),
        where=where,
        measured="The share of the signal's amplitude that it keeps, less the best of the others'",
        above=0,
        digits=3,
        holds=False,
        why=f"""The paper infers damage from local similarity, which ignores amplitude. ODRR earns
            its SNR by removing more noise, and pays with more signal. These shares of the
            amplitude are kept. {kept}""",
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
