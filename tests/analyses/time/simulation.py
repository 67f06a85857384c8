"""A light beam whose life is simulated year by year, with nothing taken from frpopt."""

import numpy as np
from scipy import optimize, special, stats

from tests.studies import BEAM

MEMBER = BEAM | {"rho": 0.003}
ERROR = {"dist": "lognormal", "bias": 1.0, "cov": 0.12}
MAXIMA = {"live": (0.9, 0.2), "snow": (1.0, 0.18), "wind": (0.95, 0.15)}
"""Mean and COV of Gumbel maxima over 50 years."""
RENEWAL = {"live": 5, "snow": 1, "wind": 1}


def rupture_moment(ffu, b=300, d=500, af=450, peak=0.85 * 35, ef=50_000):
    """In kN·m, by strips of a parabola-rectangle."""
    heights = (np.arange(400) + 0.5) / 400

    def stresses(c):
        strain = np.minimum(heights * c * ffu / ef / (d - c) / 0.002, 1)
        return peak * strain * (2 - strain)

    c = optimize.brentq(lambda c: stresses(c).mean() * b * c - af * ffu, 1e-3, d / 2)
    return af * ffu * (d - c + c * np.average(heights, weights=stresses(c))) / 1e6


_STRENGTHS = np.linspace(5, 1000, 40)
_MOMENTS = [rupture_moment(ffu) for ffu in _STRENGTHS]


def gumbel(action, years):
    mean, cov = MAXIMA[action]
    scale = mean * cov * np.sqrt(6) / np.pi
    return stats.gumbel_r(mean - np.euler_gamma * scale + scale * np.log(years / 50), scale)


def lognormal(rng, cov, count):
    spread = np.sqrt(np.log1p(cov**2))
    return np.exp(spread * rng.standard_normal(count) - spread**2 / 2)


def index(failed):
    return -special.ndtri(np.mean(failed, axis=-1))


def study(total, shares, **uncertainty):
    """The beam under a nominal moment of `total` kN·m, all of whose load factors are 1."""
    entries = {a: {"dist": "gumbel", "bias": m, "cov": v} for a, (m, v) in MAXIMA.items()}
    entries |= {"model_error": ERROR, "dead": {"dist": "normal", "bias": 1.05, "cov": 0.1}}
    factors = ("gamma_g", "gamma_q", "gamma_s", "gamma_w", "psi_q", "psi_s", "psi_w")
    return {
        "codes": ["cnr-dt-203"],
        "members": MEMBER | {"m_ed": total},
        "factors": {"cnr-dt-203": dict.fromkeys(factors, 1.0)},
        "loads": {"level": "given", "live_share": 0.0}
        | {f"{a}_share": s for a, s in shares.items()},
        "uncertainty": {"model": "none"} | entries | uncertainty,
        "reliability": {"target_cov": 0.03},
    }


def lives(total, shares, years, loss=0.0, creep=None, count=120_000):
    """Whether each sample has failed by each year. Loads meet as they come: no Turkstra's rule."""
    rng = np.random.default_rng(7)
    error, scatter = lognormal(rng, 0.12, count), rng.standard_normal(count)
    dead = (1 - sum(shares.values())) * rng.normal(1.05, 0.105, count)
    lost = loss * rng.normal(1, 0.3, count)
    failed, now = np.zeros((years + 1, count), bool), {}
    for year in range(1, years + 1):
        for action in (a for a in shares if (year - 1) % RENEWAL[a] == 0):
            now[action] = gumbel(action, RENEWAL[action]).rvs(count, rng).clip(0)
        ffu = 1000 * np.clip(1 - lost * np.log1p(year) / np.log(51), 0, 1)
        load = total * (dead + sum(share * now[a] for a, share in shares.items()))
        failed[year] = failed[year - 1] | (error * np.interp(ffu, _STRENGTHS, _MOMENTS) < load)
        if creep:
            ratio = creep["intercept"] + creep["slope"] * np.log10(8766 * year)
            ratio = ratio + creep["std"] * scatter
            held = ratio * (1000 if creep.get("includes_ageing") else ffu)
            sustained = total * (dead + 0.3 * shares["live"])
            failed[year] |= error * np.interp(held, _STRENGTHS, _MOMENTS) < sustained
    return failed[1:]
