"""What the designs of a result show, in sentences."""

from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr

from frpopt.core.wording import in_years, listing
from frpopt.files.attributes import stored
from frpopt.reports.optimisation import tables
from frpopt.reports.optimisation.tables import Design, is_feasible, outcomes, setting
from frpopt.reports.results import code_title

_MOST = 6
"""Sentences of one kind."""
_LEAST = {"cost": "the cheapest", "carbon": "the lowest-carbon", "depth": "the shallowest"}


def title(result: xr.Dataset, design: Design, *without: str) -> str:
    rest = setting(design, *without)
    return code_title(result, design["labels"]["code"]) + (f" ({rest})" if rest else "")


def amount(result: xr.Dataset, value: float, objective: str = "cost") -> str:
    digits = 0 if value >= 100 else 2
    return f"{value:,.{digits}f} {result[objective].attrs['units']}"


def governed(design: Design) -> str:
    return listing(design["governing"][:3]) or "the range of choices"


def findings(result: xr.Dataset) -> list[str]:
    designs = tables.designs_of(result)
    kinds = [
        _failures(result, designs),
        _rankings(result, designs),
        _gains(result),
        *(_sweep(result, designs, axis) for axis in stored(result, "factor_axes")),
        _bases(result, designs),
        _trade_offs(result, designs),
        _safety(result, designs),
        _silences(result, designs),
        _proof(designs),
    ]
    return [sentence for kind in kinds for sentence in list(dict.fromkeys(kind))[:_MOST]]


def _failures(result: xr.Dataset, designs: Sequence[Design]) -> Iterator[str]:
    for design in (design for design in designs if not is_feasible(design)):
        if design["gap"]:
            code = code_title(result, design["labels"]["code"])
            yield f"{code} gives no design: {design['gap']}."
            continue
        none = "there is no feasible design" if design["proven"] else "no feasible design was found"
        yield (
            f"Under {title(result, design)}, {none}. The nearest is {design['design']}. "
            f"It fails: {'; '.join(design['fails'])}."
        )


def _rankings(result: xr.Dataset, designs: Sequence[Design]) -> Iterator[str]:
    objective, swept = stored(result, "objectives")[0], set(stored(result, "factor_axes"))
    rivals: dict[str, list[Design]] = {}
    for design in designs:
        if (
            is_feasible(design)
            and not tables.by_index(design)
            and swept.isdisjoint(design["labels"])
        ):
            rivals.setdefault(setting(design, "basis"), []).append(design)
    for rest, same in rivals.items():
        best, *others = sorted(same, key=lambda design: design["outcome"][objective])
        least, where = best["outcome"][objective], f"For {rest}, " if rest else ""
        codes = [code_title(result, design["labels"]["code"]) for design in (best, *others)]
        verb = f"is under {codes[0]}, at" if others else f"under {codes[0]} comes to"
        sentence = (
            f"{where}{_LEAST[objective]} design {verb} "
            f"{amount(result, least, objective)} for {best['priced']}: {best['design']}."
        )
        if len(rivals) == 1:
            sentence += f" It is governed by {governed(best)}."
        if others and least > 0:
            more = (
                f"{design['outcome'][objective] / least - 1:.0%} more under {code}"
                + (f" ({governed(design)})" if len(rivals) == 1 else "")
                for design, code in zip(others, codes[1:], strict=True)
            )
            sentence += f" The {objective} is {listing(more)}."
        yield sentence[0].upper() + sentence[1:]


def _gains(result: xr.Dataset) -> Iterator[str]:
    study = stored(result, "study", {})
    if "gain" in study.get("optimisation", {}) and result.sizes["code"] > 1:
        yield "A gain is over each code's own resistance, so the codes design for different loads."


def _sweep(result: xr.Dataset, designs: Sequence[Design], axis: str) -> Iterator[str]:
    for whole in tables.sweeps([d for d in designs if not tables.by_index(d)], axis):
        series = [design for design in whole if is_feasible(design)]
        cost, beta = outcomes(series, "cost"), outcomes(series, "beta")
        values = np.array([design["labels"][axis] for design in series])
        free, dear, cheap = tables.free_of_charge(series), cost.argmax(), cost.argmin()
        sentence = f"Under {title(result, series[0], axis, 'basis')}, "
        if free.any():
            sentence += f"{axis} is free from {values[free].min():g} to {values[free].max():g}"
            roomy = series[np.flatnonzero(free)[0 if dear > cheap else -1]]
            sentence += f", where the design is governed by {governed(roomy)} and costs "
        else:
            sentence += f"the design at {axis} = {values[cheap]:g} costs "
        sentence += f"{amount(result, cost[cheap])}."
        if cost[dear] > cost[cheap] > 0:
            sentence += f" At {values[dear]:g} it costs {cost[dear] / cost[cheap] - 1:.0%} more"
            moved = f", and the index goes from {beta[cheap]:.2f} to {beta[dear]:.2f}"
            sentence += (moved if np.isfinite(beta[[cheap, dear]]).all() else "") + "."
        yield sentence


def _bases(result: xr.Dataset, designs: Sequence[Design]) -> Iterator[str]:
    for own, aimed in tables.sweeps(designs, "basis"):
        if is_feasible(own) and is_feasible(aimed) and own["outcome"]["cost"] > 0:
            (was, now), betas = (outcomes([own, aimed], name) for name in ("cost", "beta"))
            change = f"{'saves' if now < was else 'costs another'} {abs(now / was - 1):.1%}"
            yield (
                f"Under {title(result, own, 'basis')}, design to an index of {aimed['target']:.3g} "
                f"in place of the strength checks {'costs the same' if now == was else change}. "
                f"Sampling gives β = {betas[1]:.2f}, against {betas[0]:.2f} for the code's optimum."
            )


def _trade_offs(result: xr.Dataset, designs: Sequence[Design]) -> Iterator[str]:
    first, *others = stored(result, "objectives")
    for design in (design for design in designs if len(design.get("front", ())) > 1):
        start, name = design["front"][0], others[0]
        end = min(design["front"], key=lambda point: point[name] * (-1 if name == "beta" else 1))
        if name == "beta":
            gain = f"raising the index from {start[name]:.2f} to {end[name]:.2f}"
        else:
            gain = (
                f"cutting the {name} from {start[name]:,.0f} to {amount(result, end[name], name)}"
            )
        if end is not start and start[first] > 0:
            rise = end[first] / start[first] - 1
            yield f"Under {title(result, design)}, {gain} adds {rise:.0%} to the {first}."


def _safety(result: xr.Dataset, designs: Sequence[Design]) -> Iterator[str]:
    known = [d for d in designs if np.isfinite(d["outcome"]["beta"]) and not tables.by_index(d)]
    if not known:
        return
    beta, target = outcomes(known, "beta"), result.attrs["target_beta"]
    lowest = known[beta.argmin()]
    check = min(lowest["indices"], key=lambda name: lowest["indices"][name]["beta"])
    spread = (
        f"runs from {beta.min():.2f} to {beta.max():.2f}" if np.ptp(beta) else f"is {beta[0]:.2f}"
    )
    below = f", missed by {np.sum(beta < target)} of {len(beta)}" if beta.min() < target else ""
    yield (
        f"Over {in_years(result.attrs['period'])}, the reliability index of the codes' designs "
        f"{spread}, against a target of {target:.3g}{below}. "
        f"The lowest is in {check}, under {title(result, lowest, 'basis')}."
    )


def _silences(result: xr.Dataset, designs: Sequence[Design]) -> Iterator[str]:
    lacking: dict[str, dict[str, None]] = {}
    for design in (design for design in designs if design.get("uncovered")):
        code = code_title(result, design["labels"]["code"])
        lacking.setdefault(code, {}).update(dict.fromkeys(design["uncovered"]))
    if lacking:
        gaps = "; ".join(f"{listing(names)} by {code}" for code, names in lacking.items())
        yield f"A code may be cheap by its silence. Not covered here, and so not checked: {gaps}."


def _proof(designs: Sequence[Design]) -> Iterator[str]:
    solved = [design for design in designs if not design["gap"]]
    open_ = [design for design in solved if not design["proven"]]
    if not open_:
        most = max(design["layouts"] for design in solved)
        yield f"Every result is proven, by going through every layout (up to {most:,})."
        return
    widest = max(open_, key=lambda design: design["layouts"])
    some = "Each result is" if open_ == solved else f"{len(open_)} of {len(solved)} results are"
    yield (
        f"{some} the best found, and not proven: a search tried {widest['evaluations']:,} of "
        f"{widest['layouts']:,} layouts. The exhaustive method proves an optimum."
    )
