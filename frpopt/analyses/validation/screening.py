"""Which tests repeat another, which cannot be right, and which belong together.

No rule here sees a prediction, so the same rows are flagged for every equation.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from frpopt.codes.check import BEAMS, Remarks
from frpopt.core.arrays import Array, first_given
from frpopt.core.column import to_table_units
from frpopt.core.columns import COLUMNS
from frpopt.core.member import Member
from frpopt.core.shapes import circle_area

SAME_STRENGTH, SAME_SIZE, SIMILAR = 0.001, 0.01, 0.15
MARGIN = 1.5
"""Tables often hold guaranteed strengths, and steel hardens, so a bound is passed only by this."""
LEAST_TENSILE_STRENGTH = 0.3
"""Times √fc: half of the usual modulus of rupture."""
BAR_MODULUS = {
    "glass": (2e4, 9e4),
    "basalt": (2e4, 1e5),
    "aramid": (3e4, 1.5e5),
    "carbon": (7e4, 1e6),
}

_SECTION = ("b", "h", "d", "diameter")
_PROPERTIES = (
    *("fc", "a_d", "af", "ef", "afv_s", "efv", "c1", "c2", "length", "eccentricity", "s"),
    *("a_s", "asv_s", "plies", "tf", "wf", "sf", "fibre_angle", "frp_top", "corner_radius"),
    *("n_ed", "a_nsm", "e_unbalanced"),
)
_WORDS = ("member", "fibre", "wrap", "ties", "anchored", "position")
_LABELS = ("id", "source", "failure")

RULES = (
    "A repeat has the measured strength of an earlier row (or that figure rounded by under "
    f"{SAME_STRENGTH:.1%}), its section (within {SAME_SIZE:.0%}), its type and its fibre. Its "
    f"other columns agree within {SAME_SIZE:.0%}; or, where two publications report it, all but "
    f"one of its main properties within {SIMILAR:.0%}.",
    f"A row is suspect if its load is over {MARGIN:g} times what its materials could give with all "
    "reinforcement at full strength over its whole depth; if a slender beam failed at a moment "
    f"that would not crack it (at {LEAST_TENSILE_STRENGTH:g}√fc); if the gain from strengthening "
    "is not less than the whole strength; or if the bars' modulus is not that of their fibre.",
)


@dataclass(frozen=True)
class Screening:
    original: Array
    """For each row, the first row that reports the same test: itself unless it is a repeat."""
    suspect: Array
    """The reason, or ""."""
    series: Array
    """A number shared by the rows that are resampled, or held out, together."""
    unsourced: int
    """How many rows name no publication, and so were grouped by section and materials."""

    @property
    def repeat(self) -> Array:
        return self.original != np.arange(len(self.original))

    @property
    def only_suspect(self) -> Array:
        """So that no row is counted twice."""
        return ~self.repeat & (self.suspect != "")

    @property
    def sound(self) -> Array:
        return ~self.repeat & (self.suspect == "")


def screen(m: Member, test_column: str) -> Screening:
    """For a flat member with one row a test."""
    suspect = np.full(m.shape, "", dtype=object)
    with np.errstate(all="ignore"):
        for where, reason in reversed(_suspicions(m, test_column)):
            suspect = np.where(where, reason, suspect)
    count = len(suspect)
    earlier, later = _same_tests(m, test_column)
    test = _components(count, earlier, later)
    # Of the reports of one test, the first that is not suspect stands for it.
    order = np.lexsort((np.arange(count), suspect != ""))
    original = order[np.unique(test[order], return_index=True)[1]][test]
    group = _groups(m)
    leader = np.unique(group, return_index=True)[1][group]
    series = _components(count, np.r_[earlier, leader], np.r_[later, np.arange(count)])
    return Screening(original, suspect, series, int(np.sum(_column(m, "source") == "")))


def _column(m: Member, name: str) -> Array:
    return np.broadcast_to(getattr(m, name), m.shape)


def _components(count: int, one: Array, other: Array) -> Array:
    links = coo_array((np.ones(len(one)), (one, other)), shape=(count, count))
    return connected_components(links, directed=False)[1]


def _publications(m: Member) -> Array:
    """Spelling apart: "Smith et al. (2001)" is "smith et al 2001"."""
    names = pd.Series(_column(m, "source")).str.casefold()
    return names.str.replace(r"[\W_]+", "", regex=True).to_numpy(dtype=str)


def _groups(m: Member) -> Array:
    """The publication; without one, the section and the reinforcement's materials."""
    source = _publications(m)
    keys = {name: _column(m, name) for name in ("member", *_SECTION, "fibre", "ef", "fy")}
    frame = pd.DataFrame(keys).astype(str).where(pd.Series(source == ""), "", axis=0)
    return frame.assign(source=source).groupby([*keys, "source"], dropna=False).ngroup().to_numpy()


def _same_tests(m: Member, test_column: str) -> tuple[Array, Array]:
    """Pairs of rows that report one test."""
    measured = to_table_units(_column(m, test_column), COLUMNS[test_column].unit)
    source = _publications(m)
    described = tuple(n for n in m.columns if n not in _LABELS and not n.endswith("_test"))
    # Exact copies are paired first, so that the search below meets each of them once.
    keys = {name: _column(m, name) for name in (*described, test_column)} | {"source": source}
    rows = pd.DataFrame(keys).groupby(list(keys), dropna=False, sort=False).ngroup().to_numpy()
    firsts = np.unique(rows, return_index=True)[1]
    pairs = [np.stack([firsts[rows], np.arange(len(rows))])[:, np.isfinite(measured)]]
    order = firsts[np.argsort(measured[firsts], kind="stable")]
    ranked = measured[order]
    reach = np.searchsorted(ranked, ranked * (1 + SAME_STRENGTH), side="right")
    ahead = np.where(np.isnan(ranked), 0, reach - np.arange(len(ranked)) - 1)
    for step in range(1, ahead.max(initial=0) + 1):
        near = np.flatnonzero(ahead >= step)
        one, other = order[near], order[near + step]
        same = _same_figure(measured[one], measured[other])
        same &= _differences(m, _SECTION + _WORDS, one, other, SAME_SIZE) == 0
        one, other = one[same], other[same]
        apart = (source[one] != source[other]) & (source[one] != "") & (source[other] != "")
        alike = np.where(
            apart,
            _differences(m, _PROPERTIES, one, other, SIMILAR) <= 1,
            _differences(m, described, one, other, SAME_SIZE) == 0,
        )
        pairs.append(np.stack([one[alike], other[alike]]))
    one, other = np.concatenate(pairs, axis=1)
    return one, other


def _same_figure(one: Array, other: Array) -> Array:
    """Equal, or one is the other rounded. Replicates that are merely close are different tests."""
    forms = [(one, other)]
    forms += [(a.round(places), b) for a, b in ((one, other), (other, one)) for places in range(4)]
    return np.any([np.isclose(a, b, 1e-9, 0) for a, b in forms], axis=0)


def _differences(
    m: Member, names: tuple[str, ...], one: Array, other: Array, tolerance: float
) -> Array:
    count = np.zeros(len(one), int)
    for values in (_column(m, name) for name in names if name in m.columns):
        if values.dtype.kind == "f":
            count += ~np.isclose(values[one], values[other], tolerance, 0, equal_nan=True)
        else:
            count += values[one] != values[other]
    return count


def _suspicions(m: Member, test_column: str) -> Remarks:
    has_bars = m.af > 0
    odd_modulus = [
        (
            has_bars & (m.fibre == fibre) & ((m.ef < low) | (m.ef > high)),
            f"ef is not that of {fibre}",
        )
        for fibre, (low, high) in BAR_MODULUS.items()
    ]
    uncracked = LEAST_TENSILE_STRENGTH * np.sqrt(m.fc) * m.b * first_given(m.h, m.d) ** 2 / 6
    bars = m.af * m.ffu * m.d
    in_shear = np.where(np.isin(m.member, BEAMS), m.v_test * m.a_d * m.d, np.nan)
    laminate = np.where(m.plies > 0, m.plies * m.tf * m.wf * m.ffu * m.h, 0)
    steel = m.a_s * m.fy * m.d + m.a_sc * m.fy * np.nan_to_num(m.d_sc)
    plain = ~m.has("wrap") & ~(m.a_nsm > 0) & (m.member == "bonded-beam")
    in_bending = np.where(has_bars, bars, np.where(plain, steel + laminate, np.nan))
    squashed = m.fc * first_given(circle_area(m.diameter), m.b * m.h) + m.af * m.ffu
    too_strong = "the moment at failure is more than the reinforcement could give"
    too_weak = "the moment at failure would not crack the section"
    by_test: dict[str, Remarks] = {
        "v_test": [
            ((in_shear > MARGIN * bars) & ~(m.n_ed > 0), too_strong),
            ((in_shear < uncracked) & (m.a_d >= 2.5) & ~(m.n_ed < 0), too_weak),
            (m.vf_test >= m.v_test, "the gain is not less than the whole strength"),
        ],
        "m_test": [
            ((m.m_test > MARGIN * in_bending) & ~(m.n_ed > 0), too_strong),
            (m.m_test < uncracked, too_weak),
        ],
        "n_test": [
            (
                (m.member == "column") & (m.n_test > MARGIN * squashed),
                "the load is more than the concrete and bars could give",
            )
        ],
    }
    return [*by_test.get(test_column, ()), *odd_modulus]
