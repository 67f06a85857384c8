"""FORM and Monte Carlo beside OpenTURNS and Pystra, on one core, by process CPU time.

The designs are the 810 situations of "Reliability Background of the Eurocodes" (CEN/TC 250/SC 10,
JRC, 2024, CC BY 4.0), with the data of Köhler, Hingorani and Sørensen as given by JCSS CodeCal.
"""

from collections.abc import Callable
from itertools import product

import numpy as np

from benchmarks.timing import timed
from frpopt.parallel import execution
from frpopt.reliability import Gumbel, Lognormal, Normal, Problem, form, monte_carlo

# θR mean, θR COV, R COV, rk (None: the 5% fractile), γM, G COV, gk, range of aQ, weight
MATERIALS = [
    (1.15, 0.05, 0.05, 0.83, 1.00, 0.025, 1.00, (0.3, 0.8), 0.17),
    (0.97, 0.14, 0.10, None, 1.50, 0.05, 0.98, (0.1, 0.7), 0.12),
    (1.03, 0.07, 0.045, None, 1.15, 0.05, 0.98, (0.1, 0.7), 0.40),
    (1.00, 0.10, 0.15, None, 1.25, 0.10, 0.95, (0.2, 0.8), 0.035),
    (1.00, 0.10, 0.20, None, 1.30, 0.10, 0.95, (0.2, 0.8), 0.017),
    (1.16, 0.18, 0.16, None, 1.50, 0.07, 1.00, (0.1, 0.7), 0.12),
    (1.27, 0.15, 0.05, 0.85, 1.10, 0.04, 1.00, (0.3, 0.8), 0.017),
    (1.00, 0.20, 0.12, None, 1.50, 0.05, 1.00, (0.1, 0.5), 0.06),
    (1.00, 0.15, 0.15, None, 1.40, 0.05, 1.00, (0.1, 0.5), 0.06),
]
# θQ mean, θQ COV, Q COV, qk, weight
LOADS = [
    (0.97, 0.26, 0.14, 1.083408, 0.4),
    (0.81, 0.26, 0.20, 0.820777, 0.1),
    (1.00, 0.10, 0.26, 1.35, 0.5),
]
FORMULA = "{z} * tr * r - te * ((1 - {aq}) * ({ag} * g + (1 - {ag}) * p) + {aq} * tq * q)"
CONSTANTS = ("z", "aq", "ag")


def margin(tr, r, te, g, p, tq, q, z, aq, ag):
    return z * tr * r - te * ((1 - aq) * (ag * g + (1 - ag) * p) + aq * tq * q)


def situations() -> np.ndarray:
    """A row for each situation, designed with the present factors. The weight comes last."""
    rows = []
    for material, load, ag in product(MATERIALS, LOADS, (0.6, 0.8, 1.0)):
        tr, tr_cov, r_cov, rk, gamma_m, g_cov, gk, span, weight = material
        tq, tq_cov, q_cov, qk, load_weight = load
        rk = rk or Lognormal(1, cov=r_cov).ppf(0.05)
        for aq in np.linspace(*span, 10):
            z = gamma_m / rk * ((1 - aq) * 1.35 * (ag * gk + 1 - ag) + aq * 1.5 * qk)
            statistics = (tr, tr_cov, r_cov, g_cov, tq, tq_cov, q_cov)
            rows.append((*statistics, z, aq, ag, weight * load_weight))
    return np.array(rows)


def problem_of(rows: np.ndarray) -> Problem:
    tr, tr_cov, r_cov, g_cov, tq, tq_cov, q_cov, z, aq, ag, _ = rows.T
    variables = {
        "tr": Lognormal(tr, cov=tr_cov),
        "r": Lognormal(1, cov=r_cov),
        "te": Lognormal(1, cov=0.1),
        "g": Normal(1, cov=g_cov),
        "p": Normal(1, cov=0.1),
        "tq": Lognormal(tq, cov=tq_cov),
        "q": Gumbel(1, cov=q_cov),
    }
    return Problem(margin, variables | {"z": z, "aq": aq, "ag": ag})


def split(row: np.ndarray) -> tuple[dict, dict]:
    """One situation's random variables, and its constants."""
    variables = problem_of(row).variables
    return variables, {name: float(variables.pop(name)) for name in CONSTANTS}


def openturns_event(row: np.ndarray):
    import openturns as ot

    families = {
        Normal: ot.Normal,
        Lognormal: lambda *moments: ot.LogNormalMuSigma(*moments).getDistribution(),
        Gumbel: lambda *moments: ot.GumbelMuSigma(*moments).getDistribution(),
    }
    random, constants = split(row)
    joint = ot.JointDistribution([families[type(x)](x.mean, x.std) for x in random.values()])
    g = ot.SymbolicFunction(list(random), [FORMULA.format(**constants)])
    output = ot.CompositeRandomVector(g, ot.RandomVector(joint))
    return ot.ThresholdEvent(output, ot.Less(), 0), joint


def openturns_form(row: np.ndarray) -> Callable[[], float]:
    import openturns as ot

    event, joint = openturns_event(row)
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(joint.getMean())
    algorithm = ot.FORM(solver, event)

    def solve():
        algorithm.run()
        return algorithm.getResult().getHasoferReliabilityIndex()

    return solve


def pystra_form(row: np.ndarray) -> Callable[[], float]:
    import pystra

    random, constants = split(row)
    model, options = pystra.StochasticModel(), pystra.AnalysisOptions()
    for name, x in random.items():
        model.addVariable(getattr(pystra, type(x).__name__)(name, x.mean, x.std))
    options.setPrintOutput(False)
    state = pystra.LimitState(lambda **values: margin(**values, **constants))
    algorithm = pystra.Form(stochastic_model=model, limit_state=state, analysis_options=options)

    def solve():
        algorithm.run()
        return algorithm.getBeta()

    return solve


def form_ratios() -> list[dict]:
    rows = np.tile(situations(), (12, 1))
    problem, some = problem_of(rows), np.arange(0, 810, 17)
    ours, seconds = timed(lambda: form(problem), 5)
    assert ours["converged"].all()
    results = []
    for peer, prepare in (("OpenTURNS", openturns_form), ("Pystra", pystra_form)):
        theirs, times = np.array([timed(prepare(row), 1) for row in rows[some]]).T
        np.testing.assert_allclose(ours["beta"][some], theirs, atol=1e-3)
        ratio = float(np.median(times) / (seconds / len(rows)))
        work = f"FORM on {len(rows):,} Eurocode situations, for each design"
        results.append({"work": work, "peer": peer, "ratio": ratio, "target": 500})
    return results


def monte_carlo_ratio(samples: int = 2_000_000) -> dict:
    import openturns as ot

    row, block = situations()[9], 10_000
    problem, (event, _) = problem_of(row), openturns_event(row)

    def peer():
        ot.RandomGenerator.SetSeed(1)
        algorithm = ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment())
        algorithm.setBlockSize(block)
        algorithm.setMaximumOuterSampling(samples // block)
        algorithm.setMaximumCoefficientOfVariation(0)
        algorithm.run()
        return algorithm.getResult().getProbabilityEstimate()

    ours, seconds = timed(lambda: monte_carlo(problem, samples=samples, seed=1))
    theirs, peer_seconds = timed(peer)
    assert abs(theirs / ours["pf"] - 1) < 4 * np.sqrt(2) * ours["cov"]
    work = f"Monte Carlo on one Eurocode situation, {samples:,} samples"
    return {"work": work, "peer": "OpenTURNS", "ratio": peer_seconds / seconds, "target": 3}


def run() -> list[dict]:
    """Our speed as a multiple of each peer's, once the answers are seen to agree."""
    import openturns as ot

    ot.TBB.SetThreadsNumber(1)
    with execution(workers=1):
        return [*form_ratios(), monte_carlo_ratio()]
