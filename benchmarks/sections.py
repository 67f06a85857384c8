"""Flexure of rectangular sections beside structuralcodes, given the same laws of the materials."""

import numpy as np

from benchmarks.timing import timed
from frpopt.analyses.reference import flexure
from frpopt.core.member import Member

COUNT, BLOCK, COMPARED = 800_000, 8000, 40
RANGES = {"b": (200, 500), "d": (250, 800), "fc": (25, 50), "ffu": (600, 1200), "ef": (4e4, 6.5e4)}


def peer(b, d, fc, ffu, ef, af):
    """The calculation, with its set-up done."""
    from structuralcodes import geometry, sections
    from structuralcodes.materials import constitutive_laws as laws
    from structuralcodes.materials.basic import GenericMaterial

    law = laws.ParabolaRectangle(flexure.IN_PLACE_STRENGTH * fc, -0.002, -flexure.CRUSHING_STRAIN)
    bars = laws.UserDefined([-1, 0, ffu / ef], [-1e-6, 0, ffu])
    body = geometry.RectangularGeometry(b, d + 50, GenericMaterial(2400, law))
    place, diameter = (0, (d + 50) / 2 - d), np.sqrt(4 * af / np.pi)
    body = geometry.add_reinforcement(body, place, diameter, GenericMaterial(2000, bars))
    calculator = sections.BeamSection(body).section_calculator
    return lambda: abs(calculator.calculate_bending_strength().m_y)


def run() -> list[dict]:
    rng = np.random.default_rng(1)
    columns = {name: rng.uniform(*ends, COUNT) for name, ends in RANGES.items()}
    columns["af"] = rng.uniform(0.002, 0.015, COUNT) * columns["b"] * columns["d"]
    blocks = [Member(columns).take(slice(n, n + BLOCK)) for n in range(0, COUNT, BLOCK)]
    states, seconds = timed(lambda: [flexure.bending(block).ultimate() for block in blocks], 5)
    some = [{name: values[n] for name, values in columns.items()} for n in range(COMPARED)]
    theirs, times = np.array([timed(peer(**section), 1) for section in some]).T
    np.testing.assert_allclose(states[0].moment[:COMPARED], theirs, rtol=1e-3)
    assert 0.2 < states[0].ruptured[:COMPARED].mean() < 0.8
    work = "Flexure of rectangular sections in both modes, for each section"
    ratio = float(np.median(times) / (seconds / COUNT))
    return [{"work": work, "peer": "structuralcodes", "ratio": ratio, "target": 50_000}]
