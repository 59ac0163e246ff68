"""The answer that opens the README, the report and the end of a run: a verdict, and four points.

It must be read in a minute, so it has about 200 words and at most 25 numbers. Each sentence is one
entry of the Spanish catalogue, so only numbers may vary in it.
"""

from collections.abc import Iterator

import pandas as pd

from pvlib_irrig.analysis import conclusions
from pvlib_irrig.analysis.conclusions import ALL, PUBLISHED, YOURS
from pvlib_irrig.analysis.metrics import gain_pct
from pvlib_irrig.analysis.savings import WATER_RULES
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.study.answer import NO_YEAR, as_table
from pvlib_irrig.study.notebook import Study

# Where each vague word of the answer ends. These limits are our choice.
_NOTHING = 0.05  # a gain that is shown as 0.0 [%]
_A_LITTLE = 10  # a gain [%]
_ALMOST_NO_MONEY = 250  # what is saved over the hardware's life, as the price of that energy [kWh]
_NEARLY_ALL = 95  # a capture [%]

_SAVES_MOST = {
    "thermostat": "An untuned thermostat saves most.",
    "tuned_thermostat": "A tuned thermostat saves most.",
    "short_pulses": "Untuned short pulses save most.",
    "tuned_pulses": "Tuned pulses save most.",
    "adaptive": "The adaptive controller saves most.",
    "continuous": "Continuous irrigation saves most.",
    "rules": "Learned rules save most.",
}


def short_answer(study: Study) -> pd.DataFrame:
    """The sentences, in the column `text`, indexed by their paragraph's `topic`.

    They are made from the tables that the study has stored.
    """
    table = study.table("conclusions.csv")
    savings = study.table("savings.csv")
    parts = {
        "verdict": _verdict(table, savings),
        "publications": _publications(study, table),
        "ideal_water": _ideal_water(table, study.table("daily_energy.csv"), study.panel),
        "real_water": _real_water(table, savings),
        "money": _money(savings, study.table("costs.csv").years.iloc[0]),
    }
    return as_table(parts, "topic")


def _verdict(table: pd.DataFrame, savings: pd.DataFrame) -> Iterator[str]:
    gains = savings.groupby(["panel", "water"]).gain_pct.max()  # of each case's best controller
    most_saved = savings.worth_kwh.max()
    if (table.verdict == conclusions.TOO_SHORT).all():
        yield "This record is too short to tell whether cooling pays."
        yield "The numbers describe its days only."
    elif gains.max() < _NOTHING:
        yield "Cooling gains almost no energy."
    elif gains.min() < _NOTHING:
        yield "Cooling gains energy in some of the cases tried, and almost none in others."
    elif gains.max() >= _A_LITTLE:
        yield "Cooling gains energy."
    elif most_saved < _ALMOST_NO_MONEY:
        yield "Cooling gains a little energy and almost no money."
    else:  # it saves more than that, or the record has no year to tell
        yield "Cooling gains a little energy."
    yield "Every gain is simulated, and no measurement validates the model of a wet panel."


def _publications(study: Study, table: pd.DataFrame) -> Iterator[str]:
    """Nothing is said of them on another record, or without their archive."""
    if not study.has("agreement.csv"):
        return
    agreement = study.table("agreement.csv")
    schedules, energies = agreement.loc["schedules"], agreement.loc["energies"]
    if energies.same == energies.days:
        yield "We reproduce the authors' computation."
    else:
        yield "We reproduce only a part of the authors' computation."
    yield (
        f"We get their pump schedule on {schedules.same} of {schedules.days} days, and their "
        f"archived energies on {energies.same} of {energies.days} case days."
    )
    if study.has("claims.csv"):
        pump = study.table("claims.csv").set_index("key").loc["rules_pump"]
        if pump.verdict == "differs":
            yield (
                "Their text differs from their archive in places, and they charge their rules "
                f"{pump.recomputed:g} W for a {pump.stated:g} W pump."
            )
    if study.panel == Panel():  # or else their rules ran on a panel that they were not made for
        yield from _their_rules(table, study.panel.pump_power)


def _their_rules(table: pd.DataFrame, pump_power: float) -> Iterator[str]:
    if _value(table, "thesis_10_minutes", PUBLISHED) < 0:
        yield (
            f"At {pump_power:g} W and with their model, those rules lose energy when held for ten "
            "minutes."
        )
    else:
        yield (
            f"At {pump_power:g} W and with their model, those rules lose no energy when held for "
            "ten minutes."
        )
    if (table.value[["thesis_pulses"]] > 0).all():
        yield "As one-minute pulses, they gain in every case."
    else:
        yield "As one-minute pulses, they do not gain in every case."


def _ideal_water(table: pd.DataFrame, daily: pd.DataFrame, panel: Panel) -> Iterator[str]:
    """The gain is that of notebook 03: all the days, and one decision a minute."""
    gain = float(gain_pct(daily.energy_net_wh.sum(), daily.energy_dry_wh.sum()))
    if panel == Panel():
        yield (
            f"With the publications' model and ideal water, the best schedule gains {gain:z.1f} %."
        )
    else:
        yield f"With your panel and ideal water, the best schedule gains {gain:z.1f} %."

    models = conclusions.panels(panel)
    model = next(name for name in models if models[name] == panel)
    if gain >= _NOTHING:
        capture = _value(table, "thermostat_capture", model)
        if capture >= _NEARLY_ALL:
            yield "A thermostat captures nearly all of that."
        elif pd.notna(capture):
            yield f"A thermostat captures {capture:z.0f} % of that."
    if _value(table, "continuous", model) < 0:
        yield "Continuous irrigation loses energy."
    else:
        yield "Continuous irrigation loses no energy."


def _real_water(table: pd.DataFrame, savings: pd.DataFrame) -> Iterator[str]:
    is_real = (table.index == "optimum") & (table.period == ALL) & (table.water != "ideal")
    gains = table.value[is_real]
    yield f"With real water, the best schedule gains {gains.min():z.1f} to {gains.max():z.1f} %."
    yield (
        "Such water arrives late, and may stay on the glass. We tried "
        f"{len(gains)} cases of water and panel model."
    )

    learned = savings[savings.notebook == WATER_RULES].set_index("water", append=True)
    rules = learned[learned.controller == "rules"]
    thermostats = learned[learned.controller == "tuned_thermostat"]
    ahead = rules[rules.beats_thermostat]
    if rules.empty:
        yield "No rules were learned for them from this record."
        return
    if ahead.empty:
        yield (
            f"We learned a few rules for {len(rules)} of them, and they do not clearly beat a "
            "tuned thermostat."
        )
        return
    if len(ahead) == len(rules):
        yield f"We learned a few rules for {len(rules)} of them, and they beat a tuned thermostat."
    else:
        yield (
            f"We learned a few rules for {len(rules)} of them, and in {len(ahead)} they beat a "
            "tuned thermostat."
        )
    behind = thermostats.loc[ahead.index]
    yield (
        f"There they capture {ahead.capture_pct.mean():z.0f} % of the best gain on average, "
        f"against its {behind.capture_pct.mean():z.0f} %."
    )


def _money(savings: pd.DataFrame, years: float) -> Iterator[str]:
    """No roof has ideal water, so its savings stay in the table."""
    named = savings[savings.saves_most & (savings.water != "ideal")]
    if named.empty:
        yield NO_YEAR
        return
    is_own = YOURS in set(named.water)
    if is_own:
        named = named[named.water == YOURS]
    if named.worth.max() <= 0:
        if is_own:
            yield "With your water, no controller tried saves money."
        else:
            yield "With real water, no controller tried saves money."
        return

    least, most = round(named.worth_kwh.min()), round(named.worth_kwh.max())
    if least == most:
        yield f"The hardware for one panel must cost less than the price of {most:,} kWh."
    else:
        yield (
            f"The hardware for one panel must cost less than the price of {least:,} to "
            f"{most:,} kWh."
        )
    if is_own:
        yield f"That is what the best controller saves in {years:g} years with your water."
    else:
        yield f"That is what each case's best controller saves in {years:g} years."
    if named.controller.nunique() == 1:
        yield _SAVES_MOST[named.controller.iloc[0]]
    if _rules_lose_to_their_water(savings, named):
        yield "Our rules save less, because they evaporate more water."


def _rules_lose_to_their_water(savings: pd.DataFrame, named: pd.DataFrame) -> bool:
    """Whether the rules gain more energy than the named controller, wherever there are some."""
    rules = savings[(savings.notebook == WATER_RULES) & (savings.controller == "rules")]
    pairs = rules.merge(named, on=["panel", "water"], suffixes=("", "_named"))
    return not pairs.empty and bool((pairs.gain_kwh > pairs.gain_kwh_named).all())


def _value(table: pd.DataFrame, conclusion: str, model: str) -> float:
    """A conclusion's number with ideal water over the whole record; NaN if it has none."""
    is_ideal = table.water.isna() | (table.water == "ideal")
    is_case = is_ideal & (table.panel == model) & (table.period == ALL)
    values = table.value[is_case & (table.index == conclusion)]
    if values.empty:
        return float("nan")
    return float(values.iloc[0])
