"""The step-by-step controller as a C header that needs no library."""

from __future__ import annotations

import math
from dataclasses import asdict
from fractions import Fraction
from pathlib import Path
from typing import Any

from pvlib_irrig.control.pulses import LOOK_SECONDS
from pvlib_irrig.control.rule_control import TIME_OF_DAY, RuleController
from pvlib_irrig.errors import InputError
from pvlib_irrig.roof._to_c import c_body
from pvlib_irrig.roof.deciders import RoofController, SecondsDecider, decider_for
from pvlib_irrig.roof.live import SENSOR_RANGES, Safeguards

_IN_C = ("poa_global", "temp_air", "wind_speed", "temp_rise")  # the arguments of irrig_vote
_IN_PYTHON = "roof.StepController runs these rules in Python"


def c_header(controller: RoofController, safeguards: Safeguards | None = None) -> str:
    """Write C99 that decides as `StepController` does. No text of a rule file goes into it.

    Parameters
    ----------
    controller : RuleController, Adaptive or Pulses
        Rules must read a panel sensor, decide every minute, and look only at the weather and
        the rise.
    safeguards : Safeguards, optional

    Returns
    -------
    str
        The header. Its first lines show how to use it.

    Examples
    --------
    >>> from pvlib_irrig import Adaptive
    >>> "#define IRRIG_REST_MINUTES 2.0" in c_header(Adaptive(), Safeguards(rest_minutes=2))
    True
    """
    import jinja2

    decider = decider_for(controller)
    if isinstance(decider, SecondsDecider):
        name, parts = "seconds.h.jinja", _step_function(decider)
    else:
        name, parts = "rules.h.jinja", _votes(decider.controller)
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    return templates.get_template(name).render(
        parts, decider=decider, ranges=SENSOR_RANGES, limits=safeguards or Safeguards()
    )


def _step_function(decider: SecondsDecider) -> dict[str, Any]:
    return {
        "body": c_body(decider.function, decider.constants),
        "memory": asdict(decider.new_memory()),
        "look_seconds": LOOK_SECONDS,
    }


def _votes(controller: RuleController) -> dict[str, Any]:
    rules = controller.rules
    names = [attribute.name for attribute in rules.attributes]  # RuleController has checked them
    if controller.estimate_with:
        raise InputError("only rules that read a panel sensor can be exported; these estimate it")
    if controller.decision_minutes != 1 or controller.look_seconds < 60:
        raise InputError(f"only rules that decide every minute can be exported; {_IN_PYTHON}")
    for attribute, used in zip(rules.attributes, rules.specified.sum(axis=0), strict=True):
        if used and attribute.name not in (*_IN_C, TIME_OF_DAY.name):
            raise InputError(
                f"rules on {attribute.name!r} cannot be exported, because the header has no code "
                f"that computes it; {_IN_PYTHON}"
            )
        if used and (attribute.discrete or attribute.name == TIME_OF_DAY.name):
            raise InputError(f"rules on the time or a discrete {attribute.name} cannot be exported")

    votes = []
    ballots = _whole(rules.ballots.sum(axis=1).tolist())
    for low, high, action, ballot in zip(
        rules.low.tolist(), rules.high.tolist(), rules.action, ballots, strict=True
    ):
        tests = [
            f"{name} {sign} {bound!r}"
            for name, *bounds in zip(names, low, high, strict=True)
            for sign, bound in zip("><", bounds, strict=True)
            if math.isfinite(bound)
        ]
        votes.append((" && ".join(tests) or "1", "on" if rules.classes[action] else "off", ballot))
    tally = "int" if sum(ballots) < 2**15 else "long long"
    return {"votes": votes, "tally": tally, "tie_pumps": bool(rules.classes[0])}


def _whole(ballots: list[float]) -> list[int]:
    """Whole numbers in the same ratios, so that a near tie falls alike at any precision."""
    exact = [Fraction(ballot) for ballot in ballots]
    scale = math.lcm(*(each.denominator for each in exact))
    divisor = math.gcd(*(int(each * scale) for each in exact)) or 1
    return [int(each * scale) // divisor for each in exact]
