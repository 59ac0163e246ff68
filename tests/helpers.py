import ast
from datetime import datetime, timedelta
from pathlib import Path
from types import SimpleNamespace

import nbformat
import numpy as np

from pvlib_irrig import RuleController, Weather
from pvlib_irrig.learning.selection import as_rules
from pvlib_irrig.study.stages import NEEDS, defaults, notebook_path

ROOT = Path(__file__).parents[1]
INF = np.inf
ANSWERS = ROOT / "tests" / "answers"
# A lesson is a notebook of the study that has a file of answers. The others are a student's own.
LESSONS = [stage for stage in NEEDS if (ANSWERS / f"{stage}.py").is_file()]


def steady(sun=900, air=28, wind=1, minutes=60, days=1):
    """Constant weather."""
    shape = np.ones((days, 2))
    return Weather(
        poa_global=sun * shape, temp_air=air * shape, wind_speed=wind * shape, step_minutes=minutes
    )


def some_rules(**settings):
    """Pump above 9.6 K, or above 8 K in strong sun and little wind."""
    boxes = [[[-INF, -INF, 9.6], [INF, INF, INF]], [[700, -INF, 8], [INF, 1.5, INF]]]
    return RuleController(as_rules(np.array(boxes)), **settings)


def write_plain_csv(path, weather):
    lines = ["time,poa_global,temp_air,wind_speed"]
    for row in range(len(weather)):
        for i, minute in enumerate(weather.minutes.tolist()):
            time = datetime(2024, 3, 1) + timedelta(days=row, minutes=minute)
            values = (
                each[row, i] for each in (weather.poa_global, weather.temp_air, weather.wind_speed)
            )
            lines.append(",".join([time.isoformat(), *map(str, values)]))
    Path(path).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return str(path)


def cells(stage):
    return nbformat.read(notebook_path(stage), 4).cells


def tags(cell):
    return cell.metadata.get("tags", [])


def run_cells(stage, tag, /, **given):
    """Run a notebook's imports and then its cells with that tag, and return their names.

    `given` replaces parameters, and stands in for what the other cells make. Unless it holds a
    `study`, figures are thrown away.
    """
    code = [cell for cell in cells(stage) if cell.cell_type == "code"]
    chosen = [cell for cell in code if tag in tags(cell)]
    assert chosen, f"no cell of {stage} is tagged {tag}"
    names = defaults(stage) | {"__name__": __name__}
    for cell in code:
        for line in ast.parse(cell.source).body:
            if isinstance(line, ast.Import | ast.ImportFrom):
                exec(ast.unparse(line), names)
    names |= {"study": SimpleNamespace(figure=lambda *_, **__: None)} | given
    for cell in chosen:
        exec(cell.source, names)
    return SimpleNamespace(**names)
