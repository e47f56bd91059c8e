"""rule=auto against filters that were tuned knowing the answer."""

from rsfrank.proj import Check, Flow, Max, Mean, Note, Result, Snr, Table

TITLES = {
    "capped": "Trickett's rule",
    "uncapped": "Trickett's rule, no cap",
    "fixed": "Best fixed rank",
    "fk": "Local f-k",
    "auto": "rule=auto",
}
SHOWN = ("uncapped", "fixed", "fk", "auto")


def flows(capped, uncapped, fixed, fk):
    """Each filter's command, from the rivals' settings."""
    return {
        "capped": f"autorank rule=trickett {capped}",
        "uncapped": f"autorank rule=trickett cap=0 {uncapped}",
        "fixed": f"odrr {fixed}",
        "fk": f"rrlocalfk {fk}",
        "auto": "autorank",
    }


def run(filters, noisy):
    """Makes `noisy-NAME` and `noisy-NAME-removed` for every filter."""
    for name, flow in filters.items():
        Flow(f"{noisy}-{name} {noisy}-{name}-removed", noisy, f"{flow} noise=${{TARGETS[1]}}")


def score(title, filters, clean, draws, checked=True):
    """Tabulates the mean SNRs over the noisy `draws`, and claims the lead. Returns rule=auto's."""
    means = {name: Mean(Snr(f"{noisy}-{name}", clean) for noisy in draws) for name in filters}
    before = Mean(Snr(noisy, clean) for noisy in draws)
    rows = [[TITLES[name], f"`{filters[name]}`", f"{means[name]:.2f}"] for name in filters]
    Table(
        title,
        ["Filter", "Command", "SNR (dB)"],
        [["None", "", f"{before:.2f}"], *rows],
        caption=f"Means over {len(draws)} noise seeds." if len(draws) > 1 else "One noise seed.",
    )
    rivals = {
        "the best fixed rank": means["fixed"],
        "Trickett's rule, with or without its cap": Max([means["capped"], means["uncapped"]]),
        "local f-k": means["fk"],
    }
    for rival, snr in rivals.items():
        text = f"{title}: the lead of rule=auto over {rival}"
        Check(text, means["auto"] - snr, above=0, unit="dB", checked=checked)
    return means["auto"]


def draw(noisy, clean, label, caption):
    """The input and each result, over what each filter removed. `clean` may be unknown."""
    results = [f"{noisy}-{name}" for name in SHOWN]
    titles = ["Input", "Trickett", "Fixed rank", "Local f-k", "rule=auto"]
    if clean:
        scores = (Snr(name, clean) for name in (noisy, *results))
        titles = [f"{title} ({snr:.1f} dB)" for title, snr in zip(titles, scores, strict=True)]
    titles += ["Signal"] * bool(clean) + ["Removed"] * len(SHOWN)
    Result(
        noisy,
        [noisy, *results, *[clean] * bool(clean), *(f"{name}-removed" for name in results)],
        f"rrplot with=${{SOURCES[1:]}} layout=11111/{'1' if clean else '.'}1111 gainpanel=4 "
        f"pclip=99.5 screenratio=1.4 screenwd=11 titles='{','.join(titles)}'",
        label=label,
        caption=f"{caption} Under each result is what the filter removed, at the same clip. "
        "Trickett's rule has no cap here.",
    )


def note_tuning():
    Note(
        "remark",
        "The rivals were tuned beforehand, against the known signal, and this build does not "
        "repeat that. The fixed ranks come from `benchmarks/rival.py`, which tries MSSA, DRR and "
        "ODRR with many ranks, dampings and tiles, and with `fmax=`, `robust=` and `agc=`. "
        "Trickett's rule has an `fmax=` too. The other settings come from smaller searches that "
        "are not part of the project, and better ones may exist. rule=auto was developed on these "
        "models.",
    )
