"""Our computation against the authors' archive, and against an independent one's figures."""

import numpy as np
import pytest

from pvlib_irrig import Dry, Regime, Sensorless, Thermostat, optimize, simulate
from pvlib_irrig.analysis.metrics import gain_pct, score
from pvlib_irrig.physics.model import UIS_PANEL
from pvlib_irrig.thesis import (
    CASE_DAYS,
    PAPER,
    PAPER_DAYS,
    THESIS,
    AsPublished,
    held,
    pulsed,
    training_rows,
)
from pvlib_irrig.weather.quality import calm_shift, quality_flags

# thesis: dry Wh, DP %, rules as published %, rules at 15 W %; paper DP %; physical: dry Wh, DP %
REFERENCE = {
    93: (1180.25, 2.13, 1.07, -1.09, 3.89, 1155.88, 2.66),
    104: (1265.65, 3.85, 2.35, 0.58, 5.99, 1246.22, 4.32),
    219: (966.76, 1.83, 1.58, -1.35, 3.83, 950.38, 2.66),
    230: (931.18, 0.76, -0.64, -0.45, 1.69, 926.00, 0.85),
    253: (389.74, 0, 0, 0, 0.03, 387.78, 0.00),
    282: (1473.79, 3.75, 1.92, 0.65, 5.26, 1460.70, 3.49),
    286: (1185.69, 3.36, 2.06, 0.30, 5.52, 1166.01, 3.89),
}


@pytest.fixture(scope="module")
def weather(archive):
    return archive.weather()


def assert_same(run, theirs):
    assert (run.pump[0] == theirs.pump).all()
    np.testing.assert_allclose(run.temp_module[0], theirs.temp_module, rtol=0, atol=1e-8)
    np.testing.assert_allclose(run.net_power[0], theirs.net_power, rtol=0, atol=1e-8)


def test_the_dp_gives_the_archived_training_rows(archive, weather):
    rows, labels = training_rows(weather, optimize(weather, protocol=THESIS))
    their_rows, their_labels = archive.labels()
    np.testing.assert_allclose(rows, their_rows, atol=1e-9)
    differing = (labels != their_labels).reshape(512, 72).any(axis=1)
    assert (np.flatnonzero(differing) + 1).tolist() == [419]  # the archive's run leaves its grid


@pytest.mark.parametrize("day", [*CASE_DAYS, *PAPER_DAYS])
def test_the_dp_gives_the_archived_trajectory(archive, weather, day):
    protocol, theirs = PAPER if day in PAPER_DAYS else THESIS, archive.optimum(day)
    assert_same(optimize(weather.select([day]), protocol=protocol), theirs)
    dry = simulate(weather.select([day]), Dry(), protocol=protocol)
    np.testing.assert_allclose(dry.net_power[0], theirs.power_dry, rtol=0, atol=1e-8)


@pytest.mark.parametrize("day", CASE_DAYS)
def test_the_archived_rules_give_the_archived_trajectory(archive, weather, day):
    run = simulate(weather.select([day]), AsPublished(held(archive.rules())), protocol=THESIS)
    assert_same(run, archive.rule_run(day))


def test_the_case_days_reference_figures(archive, weather):
    days, rules = weather.select(REFERENCE), held(archive.rules())
    dry = {p: simulate(days, Dry(), protocol=p).energy for p in (THESIS, PAPER)}
    physical = simulate(days, Dry()).energy
    columns = [
        dry[THESIS],
        gain_pct(optimize(days, protocol=THESIS).energy, dry[THESIS]),
        gain_pct(simulate(days, AsPublished(rules), protocol=THESIS).energy, dry[THESIS]),
        gain_pct(simulate(days, rules, protocol=THESIS).energy, dry[THESIS]),
        gain_pct(optimize(days, protocol=PAPER).energy, dry[PAPER]),
        physical,
        gain_pct(optimize(days).energy, physical),
    ]
    np.testing.assert_allclose(np.transpose(columns), list(REFERENCE.values()), atol=0.005)


def test_the_whole_records_reference_figures(archive, weather):
    dry, best, rules = simulate(weather, Dry()), optimize(weather), archive.rules()
    assert dry.energy.mean() == pytest.approx(943.03, abs=0.005)
    for run, gain, within, losses in [
        (best, 1.634, 0.0006, 0),
        (simulate(weather, Regime(off=0)), -5.97, 0.005, 509),
        (simulate(weather, Regime()), 0.57, 0.005, 194),
        (simulate(weather, held(rules)), -0.81, 0.005, 351),
        (simulate(weather, pulsed(rules)), 1.03, 0.005, 10),
        (simulate(weather, Thermostat(9.5)), 1.628, 0.0006, 2),
    ]:
        figures = score(run, dry, best, UIS_PANEL)
        assert figures["gain_pct"] == pytest.approx(gain, abs=within)
        assert figures["loss_days"] == losses
    plain, redone = (
        score(simulate(weather, Sensorless(Thermostat(10), redo=redo)), dry, best, UIS_PANEL)
        for redo in (False, True)
    )
    assert 96 < plain["capture_pct"] < 97 < redone["capture_pct"]


def test_the_records_known_faults_are_flagged(weather):
    flags = quality_flags(weather)
    assert flags.bright_start.sum() == 101
    assert flags.no_wind.sum() == 4
    assert flags.bright_start[93] and flags.dim_spell[253]
    assert flags.recurring_dip.sum() > 60
    assert abs(calm_shift(weather)[0] - 330) < 10
