"""The publications' quantitative claims, each beside what the archive gives."""

import pandas as pd

from pvlib_irrig.physics.model import UIS_PANEL
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.thesis.archive import Archive
from pvlib_irrig.thesis.claims.claim import VERDICTS, Claim, as_table
from pvlib_irrig.thesis.claims.ladder import RUNGS, ladder
from pvlib_irrig.thesis.claims.of_paper import paper_claims
from pvlib_irrig.thesis.claims.of_thesis import thesis_claims

__all__ = ["RUNGS", "VERDICTS", "Claim", "audit", "ladder"]


def audit(archive: Archive, panel: Panel = UIS_PANEL) -> pd.DataFrame:
    """A row for each claim, with its verdict. Whatever is simulated is simulated for `panel`."""
    return as_table(
        {"paper": paper_claims(archive, panel), "thesis": thesis_claims(archive, panel)}
    )
