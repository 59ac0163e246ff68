"""Workbooks, folders and the limits of size."""

import zipfile

import pandas as pd
import pytest
from weather.station import (
    NAMES,
    assert_holds,
    assert_same_energies,
    days,
    read,
    refusal,
    rows,
    said,
    save,
    save_workbook,
)

from pvlib_irrig.weather.reading import limits

DAYS = days()


def cells(frame, stamp=lambda t: [t.to_pydatetime()]):
    return [[*stamp(t), *values] for t, *values in frame.itertuples(index=False)]


def each_day(frame):
    return [day for _, day in frame.groupby(frame.t.dt.date)]


def test_a_workbook_with_a_title_and_a_sheet_of_notes(tmp_path):
    table = [["Roof station"], [], NAMES, *cells(DAYS)]
    path = save_workbook(tmp_path, {"Notes": [["Cleaned on Mondays"]], "Data": table})
    record = read(path)
    assert_same_energies(record, DAYS)
    assert said(record, "sheet Notes")
    assert_holds(read(path, sheet="data"), DAYS)
    assert "'Notes', 'Data'" in refusal(path, sheet="Weather")


def test_dates_that_a_spreadsheet_swapped_are_put_back(tmp_path):
    def stamp(t):
        day = t.normalize().replace(month=t.day, day=t.month) if t.day <= 12 else f"{t:%m/%d/%Y}"
        return [day, t.time()]

    frame = days("2024-03-11", count=3)
    table = [["Date", "Hour", *NAMES[1:]], *cells(frame, stamp)]
    assert_holds(read(save_workbook(tmp_path, {"Data": table})), frame)


@pytest.mark.parametrize(
    "header", [[], [["N", "Hora", "Temperatura", "Viento", "Irradiancia"]], [list("ABCDE")]]
)
def test_the_thesis_workbook_has_a_sheet_a_day(tmp_path, header):
    def sheet(day):
        fractions = (day.t - day.t.dt.normalize()) / pd.Timedelta("1D")
        return header + [[1, *row] for row in zip(fractions, day.ta, day.v, day.g, strict=True)]

    first, second = each_day(DAYS)
    sheets = {
        "Control": [["Día", "Datos"], [1, 48], [2, 48]],
        "Dia1": sheet(first),
        "Dia2": sheet(first.assign(g=0, ta=0, v=0)),
        "Dia3": sheet(first[:20]),
        "Dia4": sheet(second),
    }
    record = read(save_workbook(tmp_path, sheets))
    assert [day for day, _ in record.dropped] == ["Dia2", "Dia3"]
    assert record.weather.dates == ("", "")
    assert_same_energies(record, DAYS, dates=False)


def test_a_folder_settles_its_dates_together_and_its_units_apart(tmp_path):
    frame = days("2024-03-04", count=3)
    first, second, third = each_day(frame)
    stamp = "%d/%m/%Y %H:%M"
    save(tmp_path, [NAMES, *rows(pd.concat([first, second[:9]]), stamp)], "b.csv")
    save(tmp_path, [NAMES, *rows(second, stamp)], "a.csv", "utf-16")
    save(tmp_path, [[*NAMES[:3], "Wind (km/h)"], *rows(third.eval("v = v * 3.6"), stamp)], "c.txt")
    save(tmp_path, "Downloaded on 2 May", "README.txt")
    record = read(tmp_path)
    assert_holds(record, frame)
    assert said(record, "README.txt")
    assert not said(record, str(tmp_path))


def test_files_named_by_their_date(tmp_path):
    for day in each_day(DAYS):
        save(tmp_path, [NAMES, *rows(day, "%H:%M")], f"{day.t.iloc[0]:%Y-%m-%d}.csv")
    assert_holds(read(tmp_path), DAYS)


def test_a_faulty_file_in_a_folder_is_named(tmp_path):
    save(tmp_path, [NAMES, *rows(DAYS)])
    save(tmp_path, [NAMES[:3], *rows(DAYS.drop(columns="v"))], "later.csv")
    assert "later.csv: no wind speed" in refusal(tmp_path)


def test_what_is_no_source(tmp_path):
    assert "no such file" in refusal(tmp_path / "absent.csv")
    assert "holds no files" in refusal(tmp_path)
    path = save_workbook(tmp_path, {"Data": [NAMES, *cells(DAYS)]})
    path.write_bytes(path.read_bytes()[:900])
    assert "damaged" in refusal(path)


@pytest.mark.parametrize(
    "limit", ["MAX_BYTES", "MAX_ROWS", "MAX_LINE_BYTES", "MAX_SAMPLES", "MAX_FILES"]
)
def test_limits_of_size(tmp_path, monkeypatch, limit):
    save(tmp_path, [NAMES, *rows(DAYS)])
    save(tmp_path, [NAMES, *rows(DAYS)], "copy.csv")
    monkeypatch.setattr(limits, limit, 1)
    assert "too large" in refusal(tmp_path)


def test_a_workbook_is_refused_by_its_unpacked_size(tmp_path, monkeypatch):
    path = save_workbook(tmp_path, {"Data": [NAMES, *cells(DAYS)]})
    with monkeypatch.context() as patch:
        patch.setattr(limits, "MAX_UNPACKED_BYTES", 2 * path.stat().st_size)
        assert "bytes unpacked" in refusal(path)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", b" " * 30_000_000)
    assert "so small a workbook" in refusal(path)
