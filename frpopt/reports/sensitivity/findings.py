"""What a sensitivity study found, in plain sentences."""

import numpy as np
import pandas as pd

from frpopt.core.wording import listing
from frpopt.files.study.sensitivity import BY_ASSUMPTIONS
from frpopt.reliability.results import OK
from frpopt.reliability.sensitivity import WIDE
from frpopt.reports.page import number
from frpopt.reports.sensitivity.tables import SUBJECTS, Topic

_INTERACTING = 0.1
_GUESSES = ("assumed", "unconfirmed")
_NAMED = 3


def _spread(values: pd.Series, spec: str) -> str:
    low, high = (number(value, spec) for value in (values.min(), values.max()))
    return low if low == high else f"{low} to {high}"


def _size(topic: Topic, name: str) -> str:
    own = topic.rows[topic.rows["variable"] == name]
    if topic.measure == "st":
        error = (own["st_high"] - own["st"]).max()
        doubt = f" ± {error:.0%}" if error > WIDE else ""
        return f"{name} ({_spread(own['st'], '.0%')}{doubt})"
    return f"{name} ({_spread(own['mu_star'], '.3g')} {own['unit'].iloc[0]}".strip() + ")"


def _scatter(topic: Topic) -> str:
    rows, name = topic.rows, "the index" if topic.output in SUBJECTS else f"the {topic.output}"
    if "output_std" not in rows:
        return ""
    unit = f" {rows['unit'].iloc[0]}".rstrip()
    mean, scatter = (".4g", ".3g") if unit else (".2f", "#.2g")
    ranges = "over the ranges, " if topic.output in SUBJECTS else ""
    return (
        f"{ranges}{name} has a mean of {_spread(rows['output_mean'], mean)}{unit} and a standard "
        f"deviation of {_spread(rows['output_std'], scatter)}{unit}. "
    )


def _leaders(topic: Topic) -> str:
    """Claims a leader only where its interval is clear of all the others."""
    firsts = topic.rows[topic.rows["rank"] == 1].groupby("design")["variable"].agg(list)
    clear = firsts[firsts.map(len) == 1].str[0].value_counts()
    if topic.designs == 1:
        tied = f"The intervals of {listing(firsts.iloc[0])} overlap, so none clearly leads."
        return "" if len(clear) else f" {tied} More samples may part them."
    if clear.max() == topic.designs:
        return f" In all {topic.designs} designs, {clear.index[0]} clearly leads."
    counts = [f"{name} leads in {count}" for name, count in clear.items()]
    if unclear := topic.designs - clear.sum():
        counts.append(f"no input clearly leads in {unclear}")
    return f" Of {topic.designs} designs, {listing(counts)}."


def _interactions(topic: Topic) -> str:
    if topic.measure != "st":
        return ""
    by_design = topic.rows.assign(error=topic.rows["s1_high"] - topic.rows["s1"]).groupby("design")
    joint = 1 - by_design["s1"].sum()
    if (joint - by_design["error"].agg(np.linalg.norm)).max() < _INTERACTING:
        return ""
    most = "up to " if topic.designs > 1 else ""
    return f" The shares overlap: {most}{joint.max():.0%} comes from inputs acting together."


def _to_measure(topic: Topic) -> str:
    if topic.output != BY_ASSUMPTIONS:
        return ""
    standings = topic.rows.groupby("variable")["standing"].agg(set)
    weighty = [name for name in topic.medians().index if name not in topic.slight()]
    guesses = [name for name in weighty if standings[name] & set(_GUESSES)][:_NAMED]
    if not guesses:
        return ""
    return f" The weightiest guesses, and so the first to measure, are {listing(guesses)}."


def findings(found: list[Topic], table: pd.DataFrame) -> list[str]:
    sentences = []
    for topic in found:
        order = topic.medians().index
        named = [name for name in order if name not in topic.slight()][:_NAMED] or order[:1]
        what = "shares of its variance" if topic.measure == "st" else "mean effects"
        scatter = _scatter(topic)
        sentences.append(
            f"{topic.title}. {scatter[:1].upper()}{scatter[1:]}The largest {what} are those of "
            f"{listing(_size(topic, name) for name in named)}."
            f"{_leaders(topic)}{_interactions(topic)}{_to_measure(topic)}"
        )
    doubtful = table.loc[table["status"] != OK, ["check", "output", "status"]].drop_duplicates()
    for (check, output), own in doubtful.groupby(["check", "output"], sort=False):
        some = "For some designs" if any(t.designs > 1 for t in found) else "Take care"
        reasons = "; ".join(own["status"])
        sentences.append(
            f"{check.capitalize()}: {SUBJECTS.get(output, output)}. {some}: {reasons}."
        )
    return sentences
