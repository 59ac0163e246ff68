"""The claims of Ávila Suárez and Pérez Rodríguez 2020."""

from collections.abc import Iterator

from pvlib_irrig.analysis.metrics import gain_pct
from pvlib_irrig.control.controllers import Dry
from pvlib_irrig.control.dp import optimize
from pvlib_irrig.control.simulation import Run, simulate
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.thesis.archive import CASE_DAYS, Archive
from pvlib_irrig.thesis.claims.claim import POINTS, Claim, of_kind
from pvlib_irrig.thesis.claims.implied import ArchivedSteps
from pvlib_irrig.thesis.claims.of_case_days import case_day_claims
from pvlib_irrig.thesis.claims.of_training import training_claims
from pvlib_irrig.thesis.protocols import THESIS
from pvlib_irrig.thesis.replay import AsPublished, held
from pvlib_irrig.weather.days import Weather

_CITED = "Cited from field work elsewhere, whose data the archive does not hold."
_RAW = "The raw workbook is not among the archived files."
_UNLOGGED = "The archived files do not record it."


def thesis_claims(archive: Archive, panel: Panel) -> Iterator[Claim]:
    """Its headline, its method and its case days, replayed under the `thesis` protocol."""
    weather, rules = archive.weather(), archive.rules()
    dry = simulate(weather, Dry(), panel, THESIS)
    optimum = optimize(weather, panel, THESIS)
    ruled = simulate(weather, AsPublished(held(rules)), panel, THESIS)
    yield _headline(weather, dry, ruled)
    yield from of_kind("cited", _cited())
    yield from of_kind("method", _unrecorded())
    yield from of_kind("method", training_claims(archive, weather, rules))
    yield from of_kind("method", _simulation(archive, weather, panel))
    yield from case_day_claims(weather, dry, optimum, ruled)


def _headline(weather: Weather, dry: Run, ruled: Run) -> Claim:
    stated, gains = 2.92, gain_pct(ruled.energy, dry.energy)
    note = (
        "The text does not name the day, so ours is the best of its seven case days. Replayed in "
        f"the same way on all {len(gains)} days, the rules gain up to {gains.max():.2f} % and pass "
        f"the stated value on {(gains > stated).sum()} days. So a gain of this size does occur in "
        "the authors' computation, but not as the greatest."
    )
    best = gains[weather.rows(CASE_DAYS)].max()
    return Claim(
        "abstract", "Greatest gain of the rules", stated, best, POINTS, "%", note, kind="headline"
    )


def _cited() -> Iterator[Claim]:
    for section, claim, stated, unit, why in (
        ("2.1", "Greatest power gain in one cited test", 20, "%", _CITED),
        ("2.1", "Least gain of continuous irrigation", 0.7, "%", _CITED),
        ("2.1", "Greatest gain of continuous irrigation", 27.6, "%", _CITED),
        ("2.2", "Greatest daily gain of timed irrigation", 10, "%", _CITED),
        ("2.3", "Greatest daily gain of the DP", 3.36, "%", "This is the paper's result."),
    ):
        yield Claim.unchecked(section, claim, stated, unit, why)


def _unrecorded() -> Iterator[Claim]:
    for section, claim, stated, unit, why in (
        ("4.1", "Days in the raw record", 588, "", _RAW),
        ("4.1", "Further variables in the raw record", 35, "", _RAW),
        ("4.1", "Values in the raw record, at least", 3e6, "", _RAW),
        ("4.1", "Sheets in the raw workbook", 590, "", _RAW),
        ("4.1", "Samples on each raw sheet", 143, "", _RAW),
        ("4.3", "Running time of the DP", 4, "days", _UNLOGGED),
        ("4.6", "Rule systems trained", 21, "", "Only the chosen one is among the archived files."),
        ("4.6.7", "Accuracy needed for subsumption", 0.3, "", _UNLOGGED),
    ):
        yield Claim.unchecked(section, claim, stated, unit, why)


def _simulation(archive: Archive, weather: Weather, panel: Panel) -> Iterator[Claim]:
    by_dp, by_rules = (
        ArchivedSteps({day: run(day) for day in CASE_DAYS}, weather, panel, THESIS)
        for run in (archive.optimum, archive.rule_run)
    )
    yield Claim(
        "4.6.1",
        "Time for which a step's heat acts",
        600,
        by_dp.step_seconds(600),
        0.5,
        "s",
        "The text has a step every ten minutes, and gives no other value for the Δt of its "
        "equation 14. The archived temperatures move by the paper's step.",
    )
    yield Claim("4.3", "Pump power in the DP's runs", 15, by_dp.pump_power(), 0.5, "W")
    yield Claim(
        "4.7",
        "Pump power in the rules' runs",
        15,
        by_rules.pump_power(),
        0.5,
        "W",
        "The text reuses the DP's simulation, whose pump is the paper's. At a power between off "
        "and on, that simulation holds the panel's temperature still.",
    )
