"""The publications' quantitative claims, each beside what the archive gives."""

import pandas as pd

from pvlib_irrig.physics.model import UIS_PANEL
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.thesis.archive import Archive
from pvlib_irrig.thesis.claims.claim import KINDS, POINTS, REPRODUCED, VERDICTS, Claim, as_table
from pvlib_irrig.thesis.claims.ladder import RUNGS, ladder
from pvlib_irrig.thesis.claims.of_case_days import archived_shortfall
from pvlib_irrig.thesis.claims.of_paper import paper_claims
from pvlib_irrig.thesis.claims.of_thesis import thesis_claims

__all__ = [
    "KINDS",
    "RUNGS",
    "VERDICTS",
    "Claim",
    "archived_shortfall",
    "audit",
    "case_day_matches",
    "count",
    "ladder",
]


def audit(archive: Archive, panel: Panel = UIS_PANEL) -> pd.DataFrame:
    """Check each claim of the two publications against the archive.

    Parameters
    ----------
    archive : Archive
        The authors' files.
    panel : Panel, optional
        The panel for which the energies are simulated. By default it is the authors'.

    Returns
    -------
    DataFrame
        A row for each claim, headlines first. docs/differences.md lists the columns.
    """
    return as_table(
        {"thesis": thesis_claims(archive, panel), "paper": paper_claims(archive, panel)}
    )


def count(claims: pd.DataFrame) -> pd.DataFrame:
    """How many claims of each kind have each verdict.

    Parameters
    ----------
    claims : DataFrame
        Rows of the table that `audit` returns.

    Returns
    -------
    DataFrame
        A row for each of `KINDS`, and a column for each of `VERDICTS`.

    Examples
    --------
    >>> claims = pd.DataFrame({"kind": ["headline"], "verdict": ["differs"]})
    >>> count(claims).loc["headline"].tolist()
    [0, 1, 0]
    """
    table = pd.crosstab(claims["kind"], claims["verdict"])
    return table.reindex(index=list(KINDS), columns=list(VERDICTS), fill_value=0)


def case_day_matches(claims: pd.DataFrame) -> pd.Series:
    """How well the energy result that the thesis's text states for each case day is matched.

    The verdict "reproduced" covers three kinds of match, and only the first is strong evidence.

    Parameters
    ----------
    claims : DataFrame
        The table that `audit` returns, or `claims.csv`.

    Returns
    -------
    Series
        A word for each day. It is "close" if the two percentages agree to 0.02 points, and "zero"
        if both are 0. It is "wide" if the match needs a wider tolerance, and else "differs".

    Examples
    --------
    >>> day = {"source": "thesis", "kind": "result", "day": 219, "verdict": "reproduced"}
    >>> case_day_matches(pd.DataFrame([day | {"stated": 0, "recomputed": 0.25}])).to_dict()
    {219: 'wide'}
    """
    is_result = (claims["source"] == "thesis") & (claims["kind"] == "result")
    matches = {}
    for _, claim in claims[is_result & claims["day"].notna()].iterrows():
        if claim["verdict"] != REPRODUCED:
            match = "differs"
        elif claim["stated"] == 0 and claim["recomputed"] == 0:
            match = "zero"
        elif abs(claim["recomputed"] - claim["stated"]) > POINTS:
            match = "wide"
        else:
            match = "close"
        matches[int(claim["day"])] = match
    return pd.Series(matches, name="match", dtype=str).rename_axis("day")
