"""Steel beams: a symmetric I section of strength fy, under a slab bf by hf if there is one"""

import numpy as np

from frpopt.core.column import Column, Impossible

KINDS = {"steel-beam": ("composite-beam",)}

COLUMNS = (
    Column("flange_width", "mm", "width of each steel flange", (20, 3000)),
    Column("flange_thickness", "mm", "thickness of each steel flange", (2, 200)),
    Column("web_thickness", "mm", "thickness of the steel web", (2, 200)),
)

IMPOSSIBLE = (
    Impossible(
        "flange_thickness",
        "the flanges and the slab leave no room for a web in the overall depth h",
        lambda m: 2 * m.flange_thickness + np.nan_to_num(m.hf) >= m.h,
    ),
    Impossible(
        "web_thickness",
        "the web is wider than the flanges",
        lambda m: m.web_thickness > m.flange_width,
    ),
)
