"""Encodings, separators, numbers and what surrounds the table."""

import numpy as np
import pytest
from weather.station import NAMES, PLAIN, assert_holds, days, read, refusal, rows, said, save, text

DAYS = days()
TABLE = [NAMES, *rows(DAYS)]
SPANISH = ["Fecha y hora", "Radiación (W/m²)", "Temperatura (°C)", "Viento (m/s)"]


def numbers_as(spell):
    return [NAMES, *([stamp, *(spell(float(c)) for c in cells)] for stamp, *cells in rows(DAYS))]


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850"],
)
def test_encodings(tmp_path, encoding):
    assert_holds(read(save(tmp_path, [SPANISH, *rows(DAYS)], encoding=encoding)), DAYS)


def test_a_guessed_code_page_is_noted_and_can_be_given(tmp_path):
    path = save(tmp_path, [SPANISH, *rows(DAYS)], encoding="cp850")
    assert said(read(path), "--encoding")
    assert read(path, encoding="cp850").columns["poa_global"] == SPANISH[1]


SWAP = str.maketrans(",.", ".,")
LAYOUTS = {
    "tabs": text(TABLE, "\t"),
    "bars": text(TABLE, "|"),
    "spaces after commas": text(TABLE, ", "),
    "single spaces": text([PLAIN, *rows(DAYS)], " "),
    "aligned right": text([[cell.rjust(24) for cell in row] for row in TABLE], ""),
    "aligned left": text([[cell.ljust(24) for cell in row] for row in TABLE], ""),
    "windows lines": text(TABLE).replace("\n", "\r\n"),
    "old mac lines": text(TABLE).replace("\n", "\r"),
    "decimal commas": text(TABLE, ";").replace(".", ","),
    "quoted decimal commas": text([[f'"{c}"' for c in row] for row in TABLE]).replace(".", ","),
    "thousands commas": text(numbers_as("{:,.2f}".format), ";"),
    "thousands points": text(numbers_as(lambda x: f"{x:,.3f}".translate(SWAP)), ";"),
    "thousands spaces": text(numbers_as(lambda x: f"{x:,.2f}".replace(",", "\xa0")), ";"),
    "exponents": text(numbers_as("{:E}".format)),
    "title and footer": "sep=,\nRoof 2, block B\nSaved,2024-05-01 10:00\n\n"
    + text(TABLE)
    + "Total,9,8,7\n,,,\nEnd of file\n",
    "numbers above": "lat,lon,height\n7.1,-73.1,960\n\n" + text(TABLE),
    "unit row": text([["Time", "G", "Tamb", "Wind"], ["", "W/m2", "°C", "m/s"], *rows(DAYS)]),
    "group row": text([["", "Weather", "", ""], *TABLE]),
    "commented header": "# " + text(TABLE),
    "one-letter names": text([["t", "G", "T", "v"], *rows(DAYS)]),
    "a side calculation": text([*TABLE[:25], [*TABLE[25], "", "mean", "21"], *TABLE[26:]]),
    "upper case": text(TABLE).upper(),
    "reversed columns": text([row[::-1] for row in TABLE]),
    "trailing separator": text(TABLE).replace("\n", ",\n"),
    "repeated header": text([*TABLE[:40], [], NAMES, *TABLE[40:]]),
    "numbered rows": text([[str(at or ""), *row] for at, row in enumerate(TABLE)]),
    "text columns": text([["Roof", "Lima", "ok", "auto", *row] for row in TABLE]),
    "units in cells": text(
        [["Time", "Solar", "Temperature", "Wind"]]
        + [[t, f"{g} w/m²", f"{float(a) * 1.8 + 32} °F", f"{v} m/s"] for t, g, a, v in rows(DAYS)]
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(tmp_path, layout):
    assert_holds(read(save(tmp_path, LAYOUTS[layout])), DAYS)


@pytest.mark.parametrize(
    "remark", ["", ",ok", ',"ok"', ',"wet, dusty"', ',"two\nlines"', ',a 2" pipe', ",ok,", "\n"]
)
def test_a_long_file_reads_the_same_in_blocks(tmp_path, monkeypatch, remark):
    monkeypatch.setattr("pvlib_irrig.weather.reading._rows._BLOCK_ROWS", 500)
    frame = days(step="2min")
    lines = [f'"{t}",{g},{ta},{v}' for t, g, ta, v in rows(frame)]
    lines[800] += remark
    lines[1398:] = [line + remark for line in lines[1398:]]
    assert_holds(read(save(tmp_path, "\n".join([",".join(NAMES), *lines]))), frame)


def test_blank_cells_in_aligned_text_shift_nothing(tmp_path):
    table = [NAMES, *rows(DAYS.assign(g=DAYS.g.where(DAYS.g > 0)))]
    content = text([[cell.rjust(24) for cell in row] for row in table], "")
    assert_holds(read(save(tmp_path, content)), DAYS)


def test_merged_group_names_tell_repeated_names_apart(tmp_path):
    groups = ["", "Irradiance", "", "Temperature", "", "Wind speed", ""]
    body = [[t, "1500", g, "55", ta, "9", v] for t, g, ta, v in rows(DAYS)]
    assert_holds(read(save(tmp_path, [groups, ["Time", *["Max", "Avg"] * 3], *body])), DAYS)


def test_a_file_with_no_header_is_read_by_column_numbers(tmp_path):
    path = save(tmp_path, rows(DAYS))
    assert "unnamed columns" in refusal(path)
    assert_holds(read(path, irradiance_column="2", temp_column="3", wind_column="4"), DAYS)


def test_a_mark_that_may_be_thousands_is_asked_about(tmp_path):
    path = save(tmp_path, text(numbers_as("{:,.0f}".format), ";"))
    assert "--decimal" in refusal(path)
    assert read(path, decimal=".").max_irradiance == 1080


def test_text_in_a_cell_is_counted_and_filled(tmp_path):
    record = read(save(tmp_path, text(TABLE).replace(",1080.0,", ",about 7,", 1)))
    assert said(record, "'about 7'")
    np.testing.assert_allclose(record.weather.poa_global[0], record.weather.poa_global[1], atol=15)


BROKEN = {
    "empty": "",
    "no rows of numbers": text([NAMES]),
    "more cells than": text(TABLE).replace(".", ","),
    "quotation mark": text([*TABLE[:70], ['"2024'], *TABLE[70:]]),
    "changes to": text([*TABLE[:49], [NAMES[at] for at in (0, 1, 3, 2)], *TABLE[49:]]),
    "neither text nor": "\x1f\x08\x00\x01" * 9,
    "none of days": text(
        [["Year", "Month", "?", "Time", *NAMES[1:]], *rows(DAYS, "%Y|%m|%d|%H:%M")]
    ),
    "not numbers": text(numbers_as("{} h".format)),
    "rows cannot be read": text(TABLE).replace("2024-03-15", "tomorrow"),
}


@pytest.mark.parametrize("cause", BROKEN)
def test_a_broken_file_is_refused_with_its_cause(tmp_path, cause):
    assert cause in refusal(save(tmp_path, BROKEN[cause]))
