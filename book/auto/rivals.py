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
SIMILARITY = "rrsimilarity other=${SOURCES[1]} rect1=5 rect2=5 rect3=5"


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


def draw(noisy, label, caption, view=""):
    """Rows of results, removed noise and their local similarity, after the input."""
    results = [f"{noisy}-{name}" for name in SHOWN]
    for result in results:
        Flow(f"{result}-leak", [result, f"{result}-removed"], SIMILARITY)
    titles = ["Input", "Trickett", "Fixed rank", "Local f-k", "rule=auto"]
    titles += ["Removed"] * len(SHOWN) + ["Similarity"] * len(SHOWN)
    Result(
        noisy,
        [noisy, *results, *(f"{name}-{part}" for part in ("removed", "leak") for name in results)],
        "rrplot with=${SOURCES[1:]} layout=11111/.1111/.2222 clip=,0.3 barlabel=,Similarity "
        f"screenratio=1.3 screenwd=10 titles='{','.join(titles)}' {view}",
        label=label,
        caption=f"{caption} Under each result are what the filter removed, at the same clip, and "
        "the local similarity of the two, which rises where signal was removed. Its scale ends "
        "at 0.3, and unrelated data give about 0.1. Trickett's rule has no cap here.",
    )
    return results


def note_tuning():
    Note(
        "remark",
        "The rivals were tuned beforehand, against the known signal, and this build does not "
        "repeat that. The fixed ranks come from `best_fixed_rank` in `benchmarks/suite.py`, which "
        "tries MSSA, DRR and ODRR with many ranks, dampings and tiles, at the full band and the "
        "default overlap. The other settings come from smaller searches that are not part of the "
        "project. Better settings may exist.",
    )
