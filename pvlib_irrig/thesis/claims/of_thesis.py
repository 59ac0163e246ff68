"""The claims of Ávila Suárez and Pérez Rodríguez 2020."""

from collections.abc import Iterator
from dataclasses import replace
from math import nan

from pvlib_irrig.analysis.metrics import gain_pct
from pvlib_irrig.control.controllers import Dry, Schedule
from pvlib_irrig.control.dp import optimize
from pvlib_irrig.control.simulation import Run, simulate
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.thesis.archive import CASE_DAYS, EARLIER_RUN, Archive
from pvlib_irrig.thesis.claims.claim import POINTS, Claim, Trend, of_kind
from pvlib_irrig.thesis.claims.implied import ArchivedSteps
from pvlib_irrig.thesis.claims.of_case_days import archived_shortfall, case_day_claims
from pvlib_irrig.thesis.claims.of_training import training_claims
from pvlib_irrig.thesis.protocols import THESIS
from pvlib_irrig.thesis.replay import AsPublished, held
from pvlib_irrig.weather.days import Weather

_HEADLINE = 2.92  # %
_CITED = "Cited from field work elsewhere, whose data the archive does not hold."
_RAW = (
    "The raw workbook is public, as Datos-10minutos.xlsx in the authors' repository "
    "tangente-penitente. We have not tried it."
)
_UNLOGGED = "The archived files do not record it."


def thesis_claims(archive: Archive, panel: Panel) -> Iterator[Claim]:
    """Its headline, its method and its case days, replayed under the `thesis` protocol."""
    weather, rules = archive.weather(), archive.rules()
    dry = simulate(weather, Dry(), panel, THESIS)
    optimum = optimize(weather, panel, THESIS)
    ruled = simulate(weather, AsPublished(held(rules)), panel, THESIS)
    yield _headline(weather, dry, ruled)
    if all(name in archive.paths for name in EARLIER_RUN):
        yield _earlier_headline(archive, weather.select(CASE_DAYS), panel)
    yield from of_kind("cited", _cited())
    yield from of_kind("method", _unrecorded())
    yield from of_kind("method", training_claims(archive, weather, rules))
    yield from of_kind("method", _simulation(archive, weather, panel))
    for claim in case_day_claims(weather, dry, optimum, ruled):
        yield _beside_the_archive(claim, archive)
    at_full_power = simulate(weather, Schedule(ruled.pump, ruled.days), panel, THESIS)
    yield _all_days(dry, ruled, "all_days_published", "as published")
    yield _all_days(dry, at_full_power, "all_days_full_pump", "with the pump at full power")


def _headline(weather: Weather, dry: Run, ruled: Run) -> Claim:
    gains = gain_pct(ruled.energy, dry.energy)
    return Claim(
        "abstract",
        "Greatest gain of the rules",
        _HEADLINE,
        gains[weather.rows(CASE_DAYS)].max(),
        POINTS,
        "%",
        "The text does not name the day, so ours is the best of its seven case days. Replayed in "
        f"the same way on all {len(gains)} days, the rules gain up to {gains.max():.2f} % and pass "
        f"the stated value on {(gains > _HEADLINE).sum()} days.",
        kind="headline",
        key="final_rules",
        condition="with the final rules",
    )


def _earlier_headline(archive: Archive, cases: Weather, panel: Panel) -> Claim:
    rules, archived = archive.earlier_run()
    dry = simulate(cases, Dry(), panel, THESIS).energy
    ruled = simulate(cases, AsPublished(held(rules)), panel, THESIS).energy
    gains = gain_pct(ruled, dry)
    best = gains.argmax()
    # The authors' sums leave out the day's last step.
    theirs = gain_pct(archived.net_power[:-1].sum(), archived.power_dry[:-1].sum())
    return Claim(
        "abstract",
        "Size of the greatest gain of the rules",
        _HEADLINE,
        gains[best],
        100 / dry[best],
        "%",
        "The archive also holds the run before the final one. Replayed from its rules, its best "
        f"case day gives {ruled[best]:.2f} Wh against {dry[best]:.2f} Wh dry. The authors' own "
        f"trajectory of day 104 gains {theirs:.2f} %. The tolerance is 1 Wh, which is wider than "
        f"that of the other gains. In whole Wh the gain is "
        f"{gain_pct(ruled[best].round(), dry[best].round()):.2f} %.",
        kind="headline",
        day=cases.numbers[best],
        key="earlier_rules",
        condition="with the earlier run's rules",
    )


def _beside_the_archive(claim: Claim, archive: Archive) -> Claim:
    """A verdict judges the text. The note of an energy result adds what the archive holds."""
    if claim.kind != "result" or claim.day is None:
        return claim
    theirs = archived_shortfall(archive, claim.day)
    note = f"{claim.note} The authors' own archived runs give {theirs:z.2f} %."
    return replace(claim, note=note)


def _all_days(dry: Run, ruled: Run, key: str, how: str) -> Claim:
    losses = (ruled.energy < dry.energy - 1e-9).sum()
    return Trend(
        "abstract",
        f"Change in energy under the rules over all days, {how}",
        nan,
        float(gain_pct(ruled.energy.sum(), dry.energy.sum())),
        POINTS,
        "%",
        "The text offers the rules as a way to gain energy, but gives no figure for the whole "
        f"record. Under its protocol they lose energy on {losses} of {len(dry.days)} days.",
        key=key,
        rises=True,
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
        ("4.6", "Rule systems trained", 21, "", "We use only the final run and the one before it."),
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
        key="rules_pump",
    )
