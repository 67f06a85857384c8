import numpy as np
import pytest

from frpopt.codes.common.columns import bar_rows, column_section, height
from frpopt.core.member import Member
from frpopt.mechanics.concrete import Block, ParabolaRectangle
from frpopt.mechanics.equilibrium import Bending
from frpopt.mechanics.interaction import Interaction
from frpopt.mechanics.section import Section, rectangle, steel_layer

CURVE = ParabolaRectangle(30.0)
BLOCK = Block(30.0, 0.8, 0.0035)
SQUARE = {"b": 300, "h": 400, "d": 350, "n_bars": 8}
ROUND = {"diameter": 400, "d": 350, "n_bars": 8}


def interaction(law=CURVE, strain=0.012, compression=0.0, **columns):
    m = Member.of(member="column", **({"af": 2400, "ef": 50_000} | columns))
    section = column_section(m, rupture_strain=strain, compression_limit=compression)
    return Interaction(section, height(m), law, CURVE, 0.0035)


def peer_section(shape, compression):
    """The same column in structuralcodes, with its bars placed by hand."""
    pytest.importorskip("structuralcodes")
    from structuralcodes import geometry, sections
    from structuralcodes.materials import constitutive_laws as laws
    from structuralcodes.materials.basic import GenericMaterial

    concrete = GenericMaterial(2400, laws.ParabolaRectangle(30, -0.002, -0.0035))
    stress = -600 if compression else -1e-6
    bars = GenericMaterial(2000, laws.UserDefined([-0.012, 0, 0.012], [stress, 0, 600]))
    if shape is ROUND:
        body = geometry.CircularGeometry(400, concrete, n_points=120)
        places = [(150 * np.sin(a), 150 * np.cos(a)) for a in np.arange(8) * np.pi / 4]
    else:
        body = geometry.RectangularGeometry(300, 400, concrete)
        places = [(x, y) for x in (-100, 0, 100) for y in (-150, 0, 150) if x or y]
    for place in places:
        body = geometry.add_reinforcement(body, place, np.sqrt(300 * 4 / np.pi), bars)
    return sections.BeamSection(body).section_calculator


@pytest.mark.parametrize("compression", [0.0, 600.0])
@pytest.mark.parametrize("shape", [SQUARE, ROUND], ids=["rectangle", "circle"])
def test_diagram_agrees_with_structuralcodes(shape, compression):
    peer, ours = peer_section(shape, compression), interaction(compression=compression, **shape)
    forces = np.array([-900e3, -300e3, 0, 600e3, 1500e3, 2600e3])
    expected = [abs(peer.calculate_bending_strength(n=-force).m_y) for force in forces]
    found = ours.at_axial(forces)
    assert found.ruptured.any() and not found.ruptured.all()
    assert found.moment == pytest.approx(expected, rel=0.01)
    diagram = ours.diagram()
    assert np.interp(forces, diagram.axial, diagram.moment) == pytest.approx(expected, rel=0.01)


def test_ends_of_the_diagram():
    diagram = interaction(compression=600.0, **SQUARE).diagram()
    # All bars at 0.012 × 50,000; then 30 × 300 × 400 and all bars at 0.0035 × 50,000.
    assert diagram.axial[[0, -1]] == pytest.approx([-2400 * 600, 3.6e6 + 2400 * 175], rel=1e-3)
    assert diagram.moment[[0, -1]] == pytest.approx(0, abs=1e5)


@pytest.mark.parametrize("law", [CURVE, BLOCK])
def test_concentric_load(law):
    for shape, area in [(SQUARE, 120_000), (ROUND, np.pi * 200**2)]:
        for compression, bars in [(0.0, 0), (100.0, 240e3), (600.0, 420e3)]:
            column = interaction(law, compression=compression, **shape)
            assert column.concentric() == pytest.approx(30 * area + bars, rel=1e-4)
            assert column.at_eccentricity(0.0).axial == pytest.approx(30 * area + bars, rel=1e-4)


def test_small_eccentricity_centres_the_block_on_the_load():
    found = interaction(BLOCK, **SQUARE).at_eccentricity(40.0)
    assert found.axial == pytest.approx(30 * 300 * (400 - 2 * 40))


def test_no_moment_is_left_beyond_the_ends():
    assert list(interaction(**SQUARE).at_axial(np.array([-2e6, 4e6])).moment) == [0, 0]


def test_steel_section_at_its_balanced_point():
    layers = steel_layer(50, 1000, 400), steel_layer(350, 1000, 400)
    column = Interaction(Section(rectangle(300, 400), layers), 400, BLOCK, CURVE, 0.0035)
    block = 0.8 * 350 * 3.5 / 5.5
    axial = 30 * 300 * block
    moment = axial * (200 - block / 2) + 400e3 * 300
    assert column.at_eccentricity(moment / axial).axial == pytest.approx(axial)
    assert column.diagram().axial[[0, -1]] == pytest.approx([-800e3, 4.4e6], rel=1e-4)
    assert column.at_axial(-900e3).moment == 0


def test_no_axial_force_is_plain_bending():
    column = interaction(af=np.array([400, 6000]), **SQUARE)
    expected = Bending(column.section, CURVE, CURVE, 0.0035).ultimate()
    assert column.at_axial(0.0).moment == pytest.approx(expected.moment)
    assert list(column.at_axial(0.0).ruptured) == list(expected.ruptured) == [True, False]


def test_mixed_batch_lies_on_its_load_lines_and_equals_its_members():
    rng, count = np.random.default_rng(1), 400
    circular, size = rng.random(count) < 0.5, rng.uniform(200, 900, count)
    columns = {
        "diameter": np.where(circular, size, np.nan),
        "h": np.where(circular, np.nan, size),
        "b": np.where(circular, np.nan, 300),
        "n_bars": rng.integers(4, 17, count),
        "af": size * rng.uniform(0.5, 12, count),
    }
    eccentricity = size * 10 ** rng.uniform(-3, 1.5, count)
    found = interaction(BLOCK, 0.006, **columns).at_eccentricity(eccentricity)
    assert found.moment == pytest.approx(found.axial * eccentricity, rel=1e-5)
    assert 0.1 < found.ruptured.mean() < 0.9
    for row in range(10):
        one = interaction(BLOCK, 0.006, **{name: v[row] for name, v in columns.items()})
        assert one.at_eccentricity(eccentricity[row]).axial == pytest.approx(found.axial[row])
    assert interaction(BLOCK, 0.006, **columns).diagram(40).axial.shape == (40, count)


def rows_of(sideways=False, **columns):
    rows = bar_rows(Member.of(**({"member": "column"} | columns)), sideways)
    return np.array([row for row in rows if row[1] > 0], dtype=float)


def test_layouts():
    six = {"b": 300, "h": 400, "n_bars": 6, "db": 20, "dbv": 10, "cover": 30}
    assert rows_of(**six) == pytest.approx(np.array([[350, 0.5], [50, 0.5]]))
    thirds = np.array([[250, 1 / 3], [150, 1 / 3], [50, 1 / 3]])
    assert rows_of(sideways=True, **six) == pytest.approx(thirds)
    hexagon = np.array([[350, 1 / 6], [275, 1 / 3], [125, 1 / 3], [50, 1 / 6]])
    assert rows_of(diameter=400, d=350, n_bars=6) == pytest.approx(hexagon)
    assert rows_of(member="wall", h=200, af=900) == pytest.approx(np.array([[170, 0.5], [30, 0.5]]))
    listed = rows_of(b=300, h=400, af1=300, d1=60, af2=900, d2=340)
    assert listed == pytest.approx(np.array([[60, 0.25], [340, 0.75]]))


def test_a_far_load_finds_its_line_where_the_two_laws_leave_a_step():
    column = interaction(Block(30.0, 0.95, 0.0035), af=np.geomspace(200, 8000, 400), **ROUND)
    found = column.at_eccentricity(1e4)
    assert (found.axial > 0).all()
    assert found.moment == pytest.approx(1e4 * found.axial, rel=1e-5)
