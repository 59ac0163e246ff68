"""The same days, in the layout and the conventions of each known format."""

from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest
from weather.station import TEN_METRES, assert_same_energies, days, read, refusal, said, save

# Hourly values that stand for the half hours: means from 00:00 to 01:00, and so on.
DAYS = days(step="1h", shift="30min")
PVLIB_DATA = Path(pvlib.__file__).parent / "data"


def lines(spell, hours=0.0):
    """One line for each row, stamped this much later than the moment it stands for."""
    shifted = DAYS.assign(t=DAYS.t + pd.Timedelta(hours=hours))
    return "".join(spell(*row) + "\n" for row in shifted.itertuples(index=False))


def epw(comment, hours):
    def record(t, g, ta, v):
        fields = [t.year, t.month, t.day, t.hour + 1, 60, "?9?9", ta, *[9999] * 6, g, *[1] * 7]
        return ",".join(map(str, [*fields, v * TEN_METRES, 9, 9]))

    return (
        "LOCATION,Roof,-,COL,Invented,1,7.1,-73.1,-5.0,960\nDESIGN CONDITIONS,0\n"
        "TYPICAL/EXTREME PERIODS,1,Week Nearest Average Temperature,Typical,6/ 8,6/14\n"
        "GROUND TEMPERATURES,1,.5,,,,20,20,20,20,20,20,20,20,20,20,20,20\n"
        "COMMENTS 1,Solar radiation and wind speed are modelled for each hour\n"
        f"COMMENTS 2,{comment}\nDATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31\n" + lines(record, hours)
    )


def davis(separator, width):
    def line(*cells):
        return separator.join(str(cell).rjust(width) for cell in cells)

    def record(t, g, ta, v):
        clock = f"{t.hour % 12 or 12}:{t:%M} {'ap'[t.hour // 12]}"
        return line(f"{t:%m/%d/%y}", clock, ta, 40, f"{v * 3.6:.3f}", "---", 44, g, 1400, 19)

    top = line("", "", "Temp", "Hi", "Wind", "Wind", "Hi", "Solar", "Hi Solar", "In")
    names = line("Date", "Time", "Out", "Temp", "Speed", "Dir", "Speed", "Rad.", "Rad.", "Temp")
    return f"{top}\n{names}\n{'-' * 99}\n" + lines(record, 0.5)


FILES = {
    "Campbell TOA5": '"TOA5","Roof","CR300","1","Std.10","CPU:roof.CR300","2","Hourly"\n'
    '"TIMESTAMP","RECORD","PTemp_C_Avg","SlrkW_Avg","SlrMJ_Tot","AirTC_Avg","WS_ms_Max","WS_ms_Avg"\n'
    '"TS","RN","Deg C","kW/m^2","MJ/m^2","Deg C","meters/second","meters/second"\n'
    '"","","Avg","Avg","Tot","Avg","Max","Avg"\n'
    + lines(lambda t, g, ta, v: f'"{t}",7,35,{g / 1000},{g * 0.0036},{ta},"NAN",{v}', 0.5),
    "HOBO": '"Plot Title: Roof"\n"#","Date Time, GMT-05:00","Temp, °F (LGR S/N: 1, SEN S/N: 2)",'
    '"Solar Radiation, W/m² (LGR S/N: 1)","Gust Speed, mph (LGR S/N: 1)",'
    '"Wind Speed, mph (LGR S/N: 1)","Host Connected (LGR S/N: 1)"\n'
    + lines(lambda t, g, ta, v: f"1,{t:%m/%d/%y %I:%M:%S %p},{ta * 1.8 + 32},{g},30,{v / 0.44704}")
    + "2,03/15/24 11:41:07 PM,,,,,Logged\n",
    "INMET": '"Data";"Hora (UTC)";"Temp. Ins. (C)";"Temp. Max. (C)";"Vel. Vento (m/s)";'
    '"Raj. Vento (m/s)";"Radiacao (KJ/m²)"\n'
    + lines(
        lambda t, g, ta, v: f"{t:%d/%m/%Y;%H%M};{ta};40;{v * TEN_METRES};9;{g * 3.6 or ''}", 3.5
    ).replace(".", ","),
    "NASA POWER": "-BEGIN HEADER-\nDates (month/day/year): 03/14/2024 through 03/16/2024 in UTC\n"
    "Location: Latitude  7.1   Longitude -73.1\nParameter(s):\n"
    "ALLSKY_SFC_SW_DWN     All Sky Surface Shortwave Downward Irradiance (MJ/hr)\n"
    "WS2M     Wind Speed at 2 Meters (m/s)\n-END HEADER-\n"
    "YEAR,MO,DY,HR,CLRSKY_SFC_SW_DWN,ALLSKY_SFC_SW_DWN,T2M,WS10M,WS2M\n"
    + lines(lambda t, g, ta, v: f"{t:%Y,%m,%d,%H},4,{g * 0.0036},{ta},-999,{v}", 4.5),
    "Open-Meteo": "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
    "-33.9,151.2,40.0,0,GMT,GMT\n\n"
    "time,temperature_2m (°C),wind_speed_10m (kn),shortwave_radiation (W/m²)\n"
    + lines(lambda t, g, ta, v: f"{t:%Y-%m-%dT%H:%M},{ta},{v * TEN_METRES / 0.514444},{g}", -9.5),
    "PVGIS": "Latitude (decimal degrees):\t40.000\nLongitude (decimal degrees):\t15.000\n\n"
    "Slope: 10 deg.\ntime,G(i),H_sun,T2m,WS10m,Int\n"
    + lines(lambda t, g, ta, v: f"{t:%Y%m%d:%H%M},{g},12.0,{ta},{v * TEN_METRES},0.0", -1)
    + "\nG(i): Global irradiance on the inclined plane (plane of the array) (W/m2)\n",
    "NSRDB": "Source,Location ID,Latitude,Longitude,Time Zone,Elevation,Local Time Zone,GHI Units\n"
    "NSRDB,1,33.4,-105.0,0,340,-7,w/m2\n"
    "Year,Month,Day,Hour,Minute,Clearsky GHI,GHI,Temperature,Wind Speed\n"
    + lines(lambda t, g, ta, v: f"{t:%Y,%m,%d,%H,%M},1200,{g},{ta},{v}", 7),
    "TMY": '1,"ROOF",XX,-5.0,7.1,-73.1,960\n'
    "Date (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),GHI (W/m^2),GHI source,Dry-bulb (C),Wspd (m/s)\n"
    + lines(lambda t, g, ta, v: f"{t:%m/%d/%Y},{t.hour + 1}:00,1400,{g},1,{ta},{v * TEN_METRES}"),
    "SolarAnywhere": "0,Roof,NA,-5,7.1,-73.1,960,LatLon Resolution: 0.1 / Averaging Method: End of "
    "Period\nObservationTime(LST),Global Horizontal Irradiance (GHI) W/m2,AmbientTemperature "
    "(deg C),WindSpeed (m/s),Wind-Speed 100m (m/s),Clear Sky GHI,ObservationTime(GMT)\n"
    + lines(
        lambda t, g, ta, v: f"{t:%m/%d/%Y %H:%M},{g},{ta},{v * TEN_METRES},9,99,1/1/24 5:00", 0.5
    ),
    "SURFRAD": " Roof\n   40.05  105.1 1600 m version 1\n"
    + lines(
        lambda t, g, ta, v: (
            f" {t:%Y %j %m %d %H %M} 0 45 {g} 0 {'1 0 ' * 14}{ta} 0 50 0 "
            f"{v * TEN_METRES} 0 180 0 800 0"
        ),
        7.5,
    ),
    "Solargis": "#File type: Solargis_TS60\n#Latitude: 39.5\n#Longitude: 15.0\n#Time - time "
    "reference UTC+0, end of the interval\n#Data:\nDate;Time;GHI;DIF;TEMP;WS;WG\n"
    + lines(lambda t, g, ta, v: f"{t:%d.%m.%Y;%H:%M};{g};9;{ta};{v * TEN_METRES};12", -0.5),
    "ERA5": "valid_time,u10,v10,t2m,d2m,ssrd,latitude,longitude\n"
    + lines(lambda t, g, ta, v: f"{t},0,{-v * TEN_METRES},{ta + 273.15},280,{g * 3600},7,-73", 5.5),
    "PVsyst": "date;GlobHor;GlobInc;T_Amb;WindVel\n;W/m²;W/m²;°C;m/s\n"
    + lines(lambda t, g, ta, v: f"{t:%d/%m/%y %H:%M};1;{g};{ta};{v}", -0.5),
    "EPW": epw("none", 0),
    "Davis WeatherLink": '"Date & Time","Temp - °C","Wind Speed - m/s","Wind Run - m","Solar Rad - '
    'W/m^2"\n' + lines(lambda t, g, ta, v: f'"{t:%m/%d/%y %I:%M %p}",{ta},{v},90,{g}', 0.5),
    "EPW from PVGIS": epw("Irradiance Time Offset (h):-0.5", 5),
}


@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_the_same_days_and_energies(tmp_path, name):
    record = read(save(tmp_path, FILES[name]))
    assert record.notes[0] == f"Read as {name}."
    assert_same_energies(record, DAYS)
    assert not record.cautions()


@pytest.mark.parametrize("layout", [("\t", 0), (" ", 9)])
def test_davis_needs_its_wind_unit(tmp_path, layout):
    path = save(tmp_path, davis(*layout))
    assert "--wind-unit" in refusal(path)
    assert_same_energies(read(path, wind_unit="km/h"), DAYS)


@pytest.mark.parametrize(("unit", "per_mph"), [("km/h", 1.609344), ("m/s", 0.44704)])
def test_davis_wind_steps_give_the_unit_away(tmp_path, unit, per_mph):
    content = "Date,Time,Temp Out,Wind Speed,Solar Rad.\n" + lines(
        lambda t, g, ta, v: f"{t:%d/%m/%Y,%H:%M},{ta},{t.hour % 6 * per_mph:.1f},{g}"
    )
    record = read(save(tmp_path, content))
    assert said(record, f"taken as {unit}")
    assert record.mean_wind_speed == pytest.approx(2.5 * 0.44704, abs=0.02)


def test_an_epw_with_two_records_an_hour(tmp_path):
    frame = days(step="30min", shift="15min")
    head = FILES["EPW"].split("DATA PERIODS")[0] + "DATA PERIODS,1,2,Data,Sunday, 1/ 1,12/31\n"
    body = "".join(
        f"{t:%Y,%m,%d},{t.hour + 1},{t.minute + 15},?,{ta},{'0,' * 6}{g},{'0,' * 7}{v}\n"
        for t, g, ta, v in frame.itertuples(index=False)
    )
    assert_same_energies(read(save(tmp_path, head + body), wind_height=2), frame)


def test_the_demo_year_agrees_with_pvlib():
    path = PVLIB_DATA / "723170TYA.CSV"
    expected, weather = pvlib.iotools.read_tmy3(path)[0], read(path).weather
    hours = weather.minutes // 60
    assert len(weather) == 365
    assert weather.poa_global.sum() == expected.ghi.sum()
    np.testing.assert_array_equal(
        weather.temp_air, expected.temp_air.to_numpy().reshape(-1, 24)[:, hours]
    )


def test_tmy2_is_read_through_pvlib(tmp_path):
    start = (PVLIB_DATA / "12839.tm2").read_text().splitlines(keepends=True)[:49]
    path = save(tmp_path, "".join(start), "two days.tm2")
    expected, record = pvlib.iotools.read_tmy2(path)[0], read(path)
    assert record.weather.poa_global.sum() == expected.GHI.sum()
    assert record.mean_temp_air == pytest.approx(expected.DryBulb.mean() / 10)
