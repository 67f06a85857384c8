"""Sorts specimens into the groups that may be pooled."""

import numpy as np
import pandas as pd

from frpopt.analyses.qualification.columns import COLUMNS
from frpopt.analyses.qualification.tests import Test
from frpopt.codes.qualification import Specimens
from frpopt.core.arrays import Array
from frpopt.core.errors import warn
from frpopt.core.wording import first_few

_LABELS = ("product", "fibre", "form", "direction", "condition")


_SAME_SIZE = 1.07
"""Sizes closer than this to the next are one size, measured twice."""


def _filled(labels: Array, sets: Array) -> Array:
    """A label that is typed once, as in merged cells, holds for its whole set."""
    labels = labels.copy()
    for name in set(sets):
        if len(typed := set(labels[sets == name]) - {""}) == 1:
            labels[sets == name] = typed.pop()
    return labels


def _size_labels(values: Array, name: str) -> Array:
    order = np.argsort(values)
    ordered, cluster = values[order], np.zeros(len(values), int)
    cluster[order[1:]] = np.cumsum(ordered[1:] > _SAME_SIZE * ordered[:-1])
    typical = pd.Series(values).groupby(cluster).transform("median")
    unit = COLUMNS[name].unit
    texts = np.array([f"{name} {value:.3g} {unit}".strip() for value in typical])
    return np.where(np.isnan(values) & (cluster.max() > 0), "", texts)


def in_groups(s: Specimens, test: Test) -> dict[str, Specimens]:
    """Specimens that may be pooled, under what sets them apart from the others. Lots are pooled."""
    products = _filled(s.texts("product"), np.zeros(len(s)))
    filled = {name: _filled(s.texts(name), products) for name in ("fibre", "form")}
    s = s.adding(product=products, **filled)
    labels = [s.texts(name) for name in _LABELS]
    labels += [_size_labels(s["size" if n == "db" else n], n) for n in test.sizes.split()]
    spelt = [pd.Series(texts, dtype=str) for texts in labels]
    spelt = [texts.groupby(texts.str.lower()).transform("first") for texts in spelt]
    varying = [texts for texts in spelt if texts.nunique() > 1]
    if not varying:
        return {"": s}
    names = np.array(
        [", ".join(filter(None, row)) or "unnamed" for row in zip(*varying, strict=True)]
    )
    if np.any(unnamed := names == "unnamed"):
        warn(
            f"pooled as 'unnamed', for want of a product, size or condition: "
            f"{first_few(s.ids[unnamed])}. Fill in their cells, or use fill_down in a column map."
        )
    return {str(name): s.take(names == name) for name in dict.fromkeys(names)}
