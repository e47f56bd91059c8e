"""sfrrplot: one figure of one or many panels."""

from dataclasses import replace
from itertools import accumulate
from typing import Any

from rsfrank.cli import Call, Param, Program
from rsfrank.errors import InputError
from rsfrank.io import Reader
from rsfrank.plot.layout import group_rows
from rsfrank.plot.panel import KINDS, Marks, Panel, Scale, View, caption
from rsfrank.plot.scale import in_decibels, shared_scale
from rsfrank.plot.view import read_view
from rsfrank.programs import _figures
from rsfrank.programs._params import numbered

DESCRIPTION = """
Stdin is panel (a), and the files in with= are (b), (c), ... in reading order. Axes are labelled \
from the headers.

kind=section   a grey image with time downward; of a cube, the slice at frame3
kind=wiggle    the same as wiggle traces, thinned if there are over 30 to the inch
kind=cube      three faces, each showing the slice cut at the blue lines (frame1, frame2, frame3)
kind=spectrum  an f-k amplitude spectrum, as made by sfrrspectra, in colour with a bar
kind=map       the first axis across and the second upward, with a bar; of a cube, a time slice
kind=curve     each row of a file is a curve; min2 and max2 then limit the values, as in sfgraph

Slices. To cut a cube along another axis, give only that axis a frame: frame2=40 is a crossline \
and frame1=100 a time slice. Frames count samples from 0 and default to the middle. A list of \
frames is dealt to the panels in turn, over and over.

Groups. All panels share one clip, the largest that any of them needs, unless layout= puts them \
in groups. It has a digit for each panel, a slash between rows and a dot for an empty cell: \
layout=1111/1111/2222 has two rows of group 1 and one of group 2, and layout=112/112/112 has \
them in columns. Parameters marked "per group" take a list: its last item stands for all later \
groups, and an empty item for the default, so clip=,1 clips only group 2, at 1. A group with no \
negative values, such as local similarity, is drawn from zero upward, in colour.

In a list, type a comma that belongs to the text as \\, (backslash, comma).
"""

EXAMPLE = """
< noisy.rsf sfrrplot with=out.rsf,noise.rsf titles=Input,Output,Removed pdf=a.pdf png=a.png

< rr.rsf sfrrplot kind=cube with=drr.rsf,rr-noise.rsf,drr-noise.rsf,rr-sim.rsf,drr-sim.rsf \\
    layout=11/11/22 clip=,1 barlabel=,Similarity titles=RR,DRR png=cubes.png

< snr.rsf sfrrplot kind=curve legend=RR,DRR,ODRR symbol=os^ barlabel="SNR (dB)" pdf=snr.pdf
"""

# Lists with an item for each group. They are read as text, since an item may be empty.
PER_GROUP = (
    Param("kind", "string", None, "section, or curve for 1-D data, unless given", choices=KINDS),
    Param("clip", "float", None, "amplitude at the end of the colour scale", minimum=0),
    Param(
        "pclip",
        "float",
        None,
        "the clip as a percentile of live samples: 99 for seismic amplitudes, else 100",
        minimum=0.01,
        maximum=100,
    ),
    Param("minval", "float", None, "least value of the colour scale, or of curves"),
    Param("maxval", "float", None, "greatest value of the colour scale, or of curves"),
    Param("color", "string", None, "Matplotlib colour map, or Madagascar's i, j, e, g, h or a"),
    Param("scalebar", "bool", None, "draw a colour bar; y for every image"),
    Param("barlabel", "string", None, "name of the values; by default the header's label and unit"),
    Param("transp", "bool", None, "axis 1 is vertical; y for sections, wiggles and spectra"),
    Param("yreverse", "bool", None, "the vertical axis grows downward; y unless a map"),
)


def run(call: Call) -> None:
    readers = [call.input(), *call.inputs("with")]
    files = _figures.open_files(call)
    rows = group_rows(len(readers), call["layout"], call["columns"])
    groups = [group for row in rows for group in row if group]
    _check_counts(call, groups)
    titles = call["titles"] or ()
    marks = _marks(call)

    panels = {}
    for group in dict.fromkeys(groups):
        members = [k for k, its_group in enumerate(groups) if its_group == group]
        style = {param.name: _item(call, param, group) for param in PER_GROUP}
        first = readers[members[0]]
        kind = style["kind"] or ("curve" if sum(n > 1 for n in first.shape) < 2 else "section")
        views = {k: _view(call, readers[k], kind, k) for k in members}
        if kind == "spectrum" and call["log"]:
            views = dict(zip(views, in_decibels(list(views.values())), strict=True))
            style["barlabel"] = style["barlabel"] or "Amplitude (dB)"
        gauge = [views[call["gainpanel"]]] if call["gainpanel"] in views else list(views.values())
        scale = _scale(call, gauge, kind, style, first)
        upright = {
            name: kind != "map" if style[name] is None else style[name] or kind == "cube"
            for name in ("transp", "yreverse")
        }
        for k, view in views.items():
            panels[k] = Panel(
                kind,
                view,
                scale,
                title=titles[k] if k < len(titles) else "",
                marks=marks,
                symbols=call["symbol"] or "",
                log=call["log"],
                transp=upright["transp"],
                yreverse=upright["yreverse"],
            )

    from rsfrank.plot.sheet import Sheet

    in_order = iter(_with_legends([panels[k] for k in sorted(panels)], call["legend"] or ()))
    grid = [[next(in_order) if group else None for group in row] for row in rows]
    words = call["title"] or "", call["note"] or ""
    _figures.save(call, Sheet(grid, *words, call["screenwd"], call["screenratio"]), files)


def _with_legends(panels: list[Panel], names: tuple[str, ...]) -> list[Panel]:
    """All panels get the same names, unless there is one name for each curve of the figure."""
    counts = [len(panel.view.planes[0]) if panel.kind == "curve" else 0 for panel in panels]
    if len(names) != sum(counts):
        return [replace(panel, legend=names) for panel in panels]
    starts = accumulate(counts, initial=0)
    return [
        replace(panel, legend=names[start : start + count], first_style=start)
        for panel, start, count in zip(panels, starts, counts, strict=False)
    ]


def _check_counts(call: Call, groups: list[int]) -> None:
    titles = call["titles"] or ()
    if len(titles) > len(groups):
        raise InputError(
            f"titles= has {len(titles)} items for {len(groups)} panels; "
            "type a comma inside a title as \\,"
        )
    if call["gainpanel"] is not None and call["gainpanel"] >= len(groups):
        raise InputError(f"gainpanel= must be below {len(groups)}: panels count from 0")
    for param in PER_GROUP:
        if len(call[param.name] or ()) > max(groups):
            call.warn(f"{param.name}= has more items than there are groups; layout= makes groups")


def _item(call: Call, param: Param, group: int) -> Any:
    items = call[param.name] or ("",)
    item = items[min(group, len(items)) - 1]
    return param.parse(item) if item.strip() else None


def _view(call: Call, reader: Reader, kind: str, panel: int) -> View:
    if kind == "spectrum" and reader.axes[0].label.lower() == "time":
        raise InputError(f"{reader.name} is in time; kind=spectrum draws the output of sfrrspectra")
    lists = {k: call[f"frame{k}"] for k in _figures.AXES}
    frames = {k: values[panel % len(values)] for k, values in lists.items() if values}
    return read_view(reader, kind, frames, _figures.limits(call))


def _scale(call: Call, views: list[View], kind: str, style: dict[str, Any], first: Reader) -> Scale:
    bounds = {name: style[name] for name in ("clip", "pclip", "minval", "maxval")}
    if kind == "curve":
        aliases = {"minval": call["min2"], "maxval": call["max2"]}
        bounds |= {name: value for name, value in aliases.items() if value is not None}
    header = first.header
    return shared_scale(
        views,
        kind,
        color=style["color"],
        bar=style["scalebar"],
        label=style["barlabel"] or caption(header.get("label", ""), header.get("unit", "")),
        log=call["log"] and kind == "curve",
        **bounds,
    )


def _marks(call: Call) -> Marks:
    box, tips = call["box"] or (), call["arrows"] or ()
    if len(box) not in (0, 4, 6):
        raise InputError("box= takes min1,max1,min2,max2 and, for a cube, min3,max3")
    if len(tips) % 2:
        raise InputError("arrows= takes two coordinates for each tip, as in arrows=0.4,25,0.6,80")
    return Marks(
        lines={k: list(call[f"line{k}"] or ()) for k in (1, 2, 3)},
        box=dict(enumerate(zip(box[::2], box[1::2], strict=True), 1)),
        arrows=tuple(zip(tips[::2], tips[1::2], strict=True)),
    )


def _as_list(param: Param) -> Param:
    allowed = f" [{param.allowed}]" if param.allowed else ""
    return Param(param.name, "strings", None, f"per group: {param.help}{allowed}")


PROGRAM = Program(
    name="sfrrplot",
    summary="Draw sections, wiggles, cubes, spectra, maps or curves as one PDF or PNG figure.",
    description=DESCRIPTION,
    example=EXAMPLE,
    params=(
        *_figures.FILE_PARAMS,
        Param("with", "inputs", None, "the files of the other panels"),
        Param("titles", "strings", None, "a title for each panel, after its letter"),
        Param("columns", "int", None, "panels in a row; by default at most 4", minimum=1),
        Param("layout", "string", None, "the group of each cell, in place of columns="),
        *map(_as_list, PER_GROUP),
        Param("gainpanel", "int", None, "the panel, from 0, that sets its group's clip", minimum=0),
        *numbered("frame", "ints", None, _figures.FRAME_HELP, _figures.AXES, minimum=0),
        *_figures.LIMIT_PARAMS,
        *numbered("line", "floats", None, "red marker lines at coordinates on axis #", range(1, 4)),
        Param("box", "floats", None, "a green box: min1,max1,min2,max2 and optionally min3,max3"),
        Param("arrows", "floats", None, "tips of arrows: pairs of coordinates on the axes shown"),
        Param("legend", "strings", None, "a name for each curve of a panel, or of all the panels"),
        Param("symbol", "string", None, "markers of the curves, a character each, from os^vD*+x."),
        Param("log", "bool", False, "curves are on a logarithmic scale, and spectra in dB"),
        Param("screenratio", "float", None, "a panel's height over width", minimum=0.05, maximum=8),
        Param("screenwd", "float", None, "width of the figure in inches", minimum=1, maximum=40),
    ),
    run=run,
    stdout=False,
)
