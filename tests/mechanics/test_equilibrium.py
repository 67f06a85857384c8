import numpy as np
import pytest
from scipy import integrate, optimize

from frpopt.mechanics.concrete import Block, Parabola, ParabolaRectangle, Thorenfeldt
from frpopt.mechanics.elastic import cracked, uncracked
from frpopt.mechanics.equilibrium import Bending, axial_force
from frpopt.mechanics.roots import find_root
from frpopt.mechanics.section import Layer, Section, rectangle, steel_layer, tee


def thorenfeldt(strain, fc=40):
    n, k = 0.8 + fc / 17, 0.67 + fc / 62
    x = strain / (fc / (3320 * fc**0.5 + 6900) * n / (n - 1))
    return fc * n * x / (n - 1 + x ** (n * (k if x > 1 else 1)))


@pytest.mark.parametrize("strain", [0.0004, 0.0019, 0.0035])
@pytest.mark.parametrize(
    ("law", "stress"),
    [
        (Thorenfeldt(40.0), thorenfeldt),
        (Parabola(30, 0.002), lambda e: 30 * (2 * e / 0.002 - (e / 0.002) ** 2)),
        (ParabolaRectangle(30, 0.0023, 1.6), lambda e: 30 * (1 - max(1 - e / 0.0023, 0) ** 1.6)),
    ],
)
def test_laws_integrate_their_stress(law, stress, strain):
    area = integrate.quad(stress, 0, strain, limit=200, epsabs=0)[0]
    moment = integrate.quad(lambda e: e * stress(e), 0, strain, limit=200, epsabs=0)[0]
    assert (law.area(strain), law.first_moment(strain)) == pytest.approx((area, moment), rel=1e-4)


def test_yielding_steel_gives_the_textbook_moment():
    # a = As fy / (0.85 fc b) = 1500 × 420 / (0.85 × 28 × 300) = 88.235 mm
    block = Block(0.85 * 28, 0.85, 0.003)
    section = Section(rectangle(300), (steel_layer(500, 1500, 420),))
    state = Bending(section, block, block, 0.003).ultimate()
    assert state.moment == pytest.approx(1500 * 420 * (500 - 88.235 / 2), rel=1e-6)
    assert not state.ruptured


@pytest.mark.parametrize(("area", "ruptures"), [(500, True), (4000, False)])
def test_a_t_beam_with_two_layers_agrees_with_fibres(area, ruptures):
    depths, limit = np.array([550.0, 490.0]), 0.014
    y = (np.arange(60_000) + 0.5) / 100
    width = np.where(y < 50, 700, 250)

    def forces(c):
        curvature = min(0.0035 / c, limit / (550 - c))
        x = np.clip(curvature * (c - y) / 0.002, 0, 1)
        return 25 * (2 * x - x**2) * width / 100, area * 50_000 * curvature * (depths - c)

    c = optimize.brentq(lambda c: forces(c)[0].sum() - forces(c)[1].sum(), 1, 480)
    concrete, bars = forces(c)

    law = ParabolaRectangle(25)
    section = Section(tee(250, 700, 50), tuple(Layer(d, area, 50_000, limit) for d in depths))
    state = Bending(section, law, law, 0.0035).ultimate()
    assert state.moment == pytest.approx(bars @ depths - concrete @ y, rel=1e-5)
    assert state.ruptured == ruptures


def random_bending(law_of, count=400, more=1.0, rows=slice(None)):
    rng = np.random.default_rng(7)
    d, fc, ffu, ef, rho = (
        rng.uniform(low, high, count)[rows]
        for low, high in [(150, 900), (15, 90), (300, 2500), (3e4, 18e4), (0.0005, 0.02)]
    )
    layer = Layer(d, more * rho * 300 * d, ef, ffu / ef)
    return Bending(Section(rectangle(300.0), (layer,)), law_of(fc), law_of(fc), 0.0035)


@pytest.mark.parametrize("law", [ParabolaRectangle, Thorenfeldt])
def test_properties_of_random_sections(law):
    bending = random_bending(law)
    state, (layer,) = bending.ultimate(), bending.section.layers
    excess = axial_force(bending.section, bending.at_rupture, state.neutral_axis, state.curvature)
    assert 0.1 < state.ruptured.mean() < 0.9
    assert np.abs(excess / layer.force(state.strain(layer))).max() < 1e-5
    assert np.all(random_bending(law, more=1.05).ultimate().moment > state.moment)
    alone = [random_bending(law, rows=row).ultimate().moment for row in range(40)]
    assert alone == pytest.approx(state.moment[:40], rel=1e-12)


def test_rupture_of_a_heavy_section_keeps_the_balanced_axis():
    # c = 500 × 0.0035 / 0.0175 = 100 mm, and the resultant is 99/238 of that down.
    law = ParabolaRectangle(30)
    section = Section(rectangle(300), (Layer(500, 6000, 50_000, 0.014),))
    moment = Bending(section, law, law, 0.0035).rupture().moment
    assert moment == pytest.approx(6000 * 700 * (500 - 100 * 99 / 238))


def test_elastic_properties_match_the_closed_forms():
    section = Section(rectangle(300), (Layer(500, 1500, 50_000),))
    rho_n = 0.01 * 2
    k = (2 * rho_n + rho_n**2) ** 0.5 - rho_n
    found = cracked(section, 25_000)
    assert found.neutral_axis == pytest.approx(k * 500)
    assert found.inertia == pytest.approx(300 * (k * 500) ** 3 / 3 + 3000 * (500 * (1 - k)) ** 2)
    # A 600 × 100 flange on a 200 × 400 web: the centroid is (6e4 × 50 + 8e4 × 300) / 1.4e5 down.
    gross = uncracked(Section(tee(200, 600, 100), ()), 500, 25_000)
    own = 600 * 100**3 / 12 + 200 * 400**3 / 12
    assert gross.neutral_axis == pytest.approx(27e6 / 1.4e5)
    assert gross.inertia == pytest.approx(own + 6e4 * 8e4 / 1.4e5 * 250**2)


def test_roots_are_found_capped_or_left_as_gaps():
    targets = np.array([0.001, 8, 2000, np.nan])
    roots = find_root(lambda x: x**3 - targets, 0.0, 10.0, 5.0)
    assert roots == pytest.approx([0.1, 2, 10, np.nan], nan_ok=True)
