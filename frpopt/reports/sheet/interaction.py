"""A column's interaction diagram."""

import base64
from collections.abc import Mapping
from typing import Any

import matplotlib as mpl
import numpy as np

from frpopt.codes.check import Curve
from frpopt.codes.code import Code
from frpopt.core.column import to_table_units
from frpopt.core.member import Member
from frpopt.reports.page import drawn
from frpopt.reports.style import INK, MUTED, RC, code_style, legend_below, panels


def diagram_image(code: Code, curve: Curve, m: Member, verdict: Mapping[str, Any]) -> str:
    """The curve, with the column's actions and its resistance on their line, as base64 of SVG."""
    with mpl.rc_context(RC):
        figure, grid = panels(height=3.8)
        axes, style = grid[0, 0], code_style(code.id) | {"marker": ""}
        moment, axial = to_table_units(curve.moment, "kN·m"), to_table_units(curve.axial, "kN")
        axes.plot(moment.ravel(), axial.ravel(), label=f"section, under {code.title}", **style)
        lever = np.nan_to_num(np.abs(m.eccentricity)) / 1e3
        for field, label, fill in (("capacity", "resistance", "white"), ("demand", "actions", INK)):
            if np.isfinite(force := verdict[field]):
                axes.plot([0, force * lever], [0, force], color=MUTED, linewidth=0.7)
                marker = {"color": INK, "markerfacecolor": fill, "markersize": 6, "clip_on": False}
                axes.plot(force * lever, force, "o", label=label, **marker)
        axes.axhline(0, color=MUTED, linewidth=0.7)
        axes.set(xlabel="moment (kN·m)", ylabel="axial compression (kN)", xlim=(0, None))
        legend_below(figure)
        return base64.b64encode(drawn(figure, "svg")).decode()
