"""The step-by-step controller as a C header that needs no library."""

import math
from fractions import Fraction
from pathlib import Path

from pvlib_irrig.control.rule_control import TIME_OF_DAY, RuleController
from pvlib_irrig.errors import InputError
from pvlib_irrig.roof.live import SENSOR_RANGES, Safeguards


def c_header(controller: RuleController, safeguards: Safeguards | None = None) -> str:
    """C99 that decides as `StepController` does. No text of the rule file goes into it."""
    import jinja2

    rules = controller.rules
    names = [attribute.name for attribute in rules.attributes]  # RuleController has checked them
    if controller.estimate_with:
        raise InputError("only rules that read a panel sensor can be exported; these estimate it")
    if controller.decision_minutes != 1:
        raise InputError("only rules that decide every minute can be exported")
    for attribute, used in zip(rules.attributes, rules.specified.sum(axis=0), strict=True):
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
    template = Path(__file__).with_name("header.h.jinja").read_text(encoding="utf-8")
    return jinja2.Template(template, trim_blocks=True, keep_trailing_newline=True).render(
        votes=votes,
        tally="int" if sum(ballots) < 2**15 else "long long",
        tie_pumps=bool(rules.classes[0]),
        ranges=SENSOR_RANGES,
        limits=safeguards or Safeguards(),
    )


def _whole(ballots: list[float]) -> list[int]:
    """Whole numbers in the same ratios, so that a near tie falls alike at any precision."""
    exact = [Fraction(ballot) for ballot in ballots]
    scale = math.lcm(*(each.denominator for each in exact))
    divisor = math.gcd(*(int(each * scale) for each in exact)) or 1
    return [int(each * scale) // divisor for each in exact]
