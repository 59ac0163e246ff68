"""The paper's figures 4 to 9 and the thesis's 6 to 33, for the notebooks and for `make thesis`."""

from collections.abc import Callable, Container, Sequence
from functools import partial
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from pvlib_irrig.control.controllers import Dry
from pvlib_irrig.control.dp import optimize
from pvlib_irrig.control.simulation import Run, simulate
from pvlib_irrig.physics.model import UIS_PANEL
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.plots.comparison import curves_of
from pvlib_irrig.plots.day import Curve, DayFigures
from pvlib_irrig.plots.export import Drawing
from pvlib_irrig.plots.strategies import OPTIMUM_LABEL
from pvlib_irrig.thesis.archive import CASE_DAYS, PROBABLE_PAPER_DAY, Archive
from pvlib_irrig.thesis.claims.claim import POINTS, Claim
from pvlib_irrig.thesis.claims.of_case_days import claims_by_figure
from pvlib_irrig.thesis.claims.of_paper import shown_day_claims
from pvlib_irrig.thesis.protocols import PAPER, THESIS
from pvlib_irrig.thesis.replay import PUBLISHED_PUMP_SHARE, AsPublished, held
from pvlib_irrig.weather.days import Weather
from pvlib_irrig.weather.quality import FLAGS, quality_flags

_PAPER_PROTOCOL = (
    "Paper protocol: weather interpolated to minutes, Euler steps not allowed below the air."
)
_LINE_INCHES = 0.125  # the height of one line of a caption
_NET = "Net means the panel's output minus what the pump draws."
_DIFFERENCE = "The lower chart gives each curve minus that of the dry panel."
_OPTIMUM = "The optimum is the day's best pump schedule, found by dynamic programming (DP)."
_NOT_PHYSICAL = "Under the physical protocol, the same day can have other pumping and another gain."
_NOT_THESIS = "Under the thesis protocol, the same day can have other pumping and another gain."
# The paper's figure about which each claim of its one day is made, by the claim's key.
_PAPER_FIGURE = {
    "paper_window_1": "pump",
    "paper_window_2": "pump",
    "paper_peak": "temperature",
    "paper_gain": "energy",
}


def published_figures(archive: Archive, panel: Panel = UIS_PANEL) -> dict[str, list[Drawing]]:
    """Both publications' figures from the archive alone, by the notebook that also draws them."""
    record = archive.weather()
    one, cases = record.select([PROBABLE_PAPER_DAY]), record.select(list(CASE_DAYS))
    paper = simulate(one, Dry(), panel, PAPER), optimize(one, panel, PAPER)
    thesis = (
        simulate(cases, Dry(), panel, THESIS),
        optimize(cases, panel, THESIS),
        simulate(cases, AsPublished(held(archive.rules())), panel, THESIS),
    )
    flags = quality_flags(record)
    return {
        "03_optimal_profiles": paper_drawings(
            one, PROBABLE_PAPER_DAY, panel, *paper, archived=True
        ),
        "07_case_study": thesis_drawings(cases, flags, panel, *thesis, archived=True),
    }


def paper_drawings(
    weather: Weather, day: int, panel: Panel, dry: Run, best: Run, *, archived: bool = False
) -> list[Drawing]:
    """The paper's six figures of one day, from its dry and optimal runs under `paper`.

    If the days are the `archived` ones and this is probably the paper's day, the captions say so,
    and give what the paper states beside what we find.
    """
    figures = DayFigures(weather, day, _curves(panel, dry, best))
    hottest = dry.minutes[dry.temp_module[dry.days.index(day), :-1].argmax()]
    zoom = partial(figures.power, (hottest - 30, hottest + 30))
    net = [_OPTIMUM, _NET, _DIFFERENCE]
    in_detail = ["This is the hour around the dry panel's highest temperature.", *net]
    kinds: list[tuple[str, str, list[str], Callable[[], Figure]]] = [
        ("weather", "weather", [], figures.weather),
        ("pump", "pump power", [_OPTIMUM], figures.pump),
        ("temperature", "temperatures", [_OPTIMUM], figures.temperature),
        ("power", "net power", net, figures.power),
        ("power_zoom", "net power, in detail", in_detail, zoom),
        ("energy", "cumulative net energy", net, figures.energy),
    ]
    which_day, claims = [], []
    if archived and day == PROBABLE_PAPER_DAY:
        which_day = [
            "The paper shows 22 March 2018. The record has no dates, but that is probably day "
            f"{day}."
        ]
        claims = list(shown_day_claims(dry, best))
    drawings = []
    for number, (kind, subject, terms, draw) in enumerate(kinds, start=4):
        stated = _stated([claim for claim in claims if _PAPER_FIGURE[claim.key] == kind])
        title = f"Day {day}: {subject} (as the paper's figure {number})"
        caption = "\n".join([*which_day, *stated, *terms, _PAPER_PROTOCOL])
        tall = partial(_with_room, draw, caption)
        drawings.append(Drawing(f"paper_fig{number:02d}_{kind}", title, caption, tall))
    return drawings


def thesis_drawings(
    weather: Weather,
    flags: pd.DataFrame,
    panel: Panel,
    dry: Run,
    best: Run,
    ruled: Run | None,
    *,
    archived: bool,
) -> list[Drawing]:
    """The thesis's four figures of each day, from runs under `thesis`.

    `ruled` is the run of some rules, as published. If the days and rules are the `archived` ones,
    the figures of a case day get their numbers in the thesis, and its stated values beside ours.
    """
    curves = _curves(panel, dry, best)
    how = "Thesis protocol: 10-minute steps, each integrated over 60 s."
    if ruled is not None:
        charged = PUBLISHED_PUMP_SHARE * panel.pump_power
        whose = ("Thesis's rules", "thesis") if archived else ("Retrained rules", "retrained")
        curves.append(Curve(*whose, ruled, charged))
        how += (
            f" As published, the rules' pump is charged {charged:g} W and freezes the temperature;"
            f" the DP's is charged {panel.pump_power:g} W."
        )
    numbered = list(CASE_DAYS) if archived else []
    drawings = []
    for day in weather.numbers:
        figures = DayFigures(weather, day, curves)
        given = ["The samples that every strategy is given.", *flag_notes(flags, day)]
        net = [_OPTIMUM, _NET, _DIFFERENCE, how, _NOT_PHYSICAL]
        kinds = (
            ("weather", "weather", given, figures.weather),
            ("power", "net power", net, figures.power),
            ("energy", "cumulative net energy", net, figures.energy),
            ("pump", "pump power", [_OPTIMUM, how, _NOT_PHYSICAL], figures.pump),
        )
        claims = {}
        if day in numbered and ruled is not None:
            claims = claims_by_figure(day, weather, dry, best, ruled)
        for place, (kind, subject, terms, draw) in enumerate(kinds):
            stated = _stated(claims.get(kind, []))
            caption = "\n".join([*stated, *terms])
            tall = partial(_with_room, draw, caption)
            title = day_title(weather, day, subject)
            if day in numbered:
                number = 6 + len(kinds) * numbered.index(day) + place
                kind, title = f"fig{number:02d}_{kind}", f"{title} (thesis figure {number})"
            drawings.append(Drawing(f"day{day:03d}_{kind}", title, caption, tall, day))
    return drawings


def sheet_drawing(
    found: Any, day: int, flags: pd.DataFrame, training_days: Container[int]
) -> Drawing:
    """One day of a `Comparison` under `physical`, with a note on whatever makes it misleading."""
    lines = [
        f"Physical protocol: exact one-minute steps, every pump at {found.panel.pump_power:g} W."
    ]
    if {"Thesis's rules", "Retrained rules"} & set(found.runs):
        lines[0] += " Rules of the thesis's design keep each decision for 10 minutes."
    lines.append(_NOT_THESIS)
    lines += flag_notes(flags, day)
    if day in training_days:
        lines.append("This is one of our training days.")
    title = day_title(found.weather, day, "the physical comparison")
    draw = DayFigures(found.weather, day, curves_of(found.runs, {})).sheet
    return Drawing(f"day{day:03d}_physical", title, "\n".join(lines), draw, day)


def day_title(weather: Weather, day: int, subject: str) -> str:
    """A title with the day's number and, if it is known, its date."""
    date = weather.dates[weather.rows([day])[0]]
    return f"Day {day}, {date}: {subject}" if date else f"Day {day}: {subject}"


def flag_notes(flags: pd.DataFrame, day: int) -> list[str]:
    """A sentence for each quality flag of the day. `flags` is the table of `quality_flags`."""
    return [f"Quality flag: {FLAGS[name]}." for name in flags.columns if flags.at[day, name]]


def _stated(claims: Sequence[Claim]) -> list[str]:
    """Lines of a caption, with what the publication's text states beside what we find."""
    lines = []
    for claim in claims:
        stated, found = claim.texts
        if claim.unit == "%" and claim.tolerance > POINTS:  # the text has words, and no number
            words = "The text calls the two energies about the same."
            lines.append(f"{claim.claim}: {found} here. {words}")
        else:
            lines.append(f"{claim.claim}: {stated} in the text, and {found} here.")
    if any(claim.unit != "%" for claim in claims):
        lines.append("The text gives these as approximate readings of its graph.")
    return lines


def _with_room(draw: Callable[[], Figure], caption: str) -> Figure:
    """The figure, made taller so that a long caption does not squeeze its charts."""
    figure = draw()
    figure.set_figheight(figure.get_figheight() + _LINE_INCHES * caption.count("\n"))
    return figure


def _curves(panel: Panel, dry: Run, best: Run) -> list[Curve]:
    return [Curve("Dry", "dry", dry), Curve(OPTIMUM_LABEL, "optimum", best, panel.pump_power)]
