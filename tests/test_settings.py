"""The settings file."""

import pytest

from pvlib_irrig import InputError, Panel, Water
from pvlib_irrig.settings import Settings, load_settings, study_notes, to_toml
from pvlib_irrig.weather import ReadOptions

ROOF = """
[panel]
rated_power = 400
area = 2.0
tilt = 25
[pump]
power = 8
[site]
timezone = "America/Santiago"
transpose = true
[columns]
poa_global = "Radiación \\"techo\\""
temp_air = 3
[units]
wind_speed = "KPH"
"""


def load(folder, content, encoding="utf-8"):
    path = folder / "roof.toml"
    path.write_text(content, encoding=encoding)
    return load_settings(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_each_table_sets_its_part(tmp_path, encoding):
    settings = load(tmp_path, ROOF, encoding)
    assert settings.panel == Panel(rated_power=400, area=2.0, tilt=25, pump_power=8)
    assert settings.reading == ReadOptions(
        timezone="America/Santiago",
        transpose=True,
        irradiance_column='Radiación "techo"',
        temp_column="3",
        wind_unit="km/h",
        tilt=25,
    )


def test_settings_survive_a_round_trip(tmp_path):
    settings = load(tmp_path, ROOF)
    assert load(tmp_path, to_toml(settings)) == settings
    assert load(tmp_path, to_toml(Settings())) == load_settings() == Settings()


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ("[panel]\naera = 2", "'aera' under [panel]; did you mean 'area'"),
        ("[pannel]\narea = 2", "unknown table 'pannel'"),
        ("latitude = 7", "latitude under [site]"),
        ("[panel]\npump_power = 7", "power under [pump]"),
        ("panel = 3", "must be a table"),
        ("[panel]\narea = -1", "area must be"),
        ("[panel]\ntilt = nan", "tilt must be"),
        ("[panel]\nrated_power = 4000", "rated_power"),
        ("[pump]\npower = true", "power must be"),
        ("[site]\nlatitude = 91", "site.latitude"),
        ('[site]\ntimezone = "Mars/Olympus"', "site.timezone"),
        ('[site]\ntranspose = "no"', "site.transpose"),
        ('[units]\nwind_speed = "furlongs"', "units.wind_speed"),
        ("[units]\ntemp_air = [1]", "units.temp_air"),
        ('[file]\nencoding = "rot13"', "file.encoding"),
        ("[water]\nhumidity = 70", "not a percentage"),
        ("film_mm = 0.1", "film_mm under [water]"),
        ("version = 2", "newer"),
        ("[panel]\narea = 1,6", "line 2"),
        pytest.param("#" * 200_000, "larger than", id="huge"),
    ],
)
def test_a_fault_is_named(tmp_path, content, named):
    with pytest.raises(InputError) as caught:
        load(tmp_path, content)
    assert named in str(caught.value)


def test_a_file_that_cannot_be_read_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.toml"):
        load_settings(tmp_path / "absent.toml")
    with pytest.raises(InputError, match="save it as UTF-8"):
        load(tmp_path, ROOF, "cp1252")


@pytest.mark.parametrize(
    ("line", "resistance"), [("", 0.001425), ("film_resistance=0.00285", 0.00285)]
)
def test_the_film_follows_the_area_unless_it_is_given(tmp_path, line, resistance):
    settings = load(tmp_path, f"[panel]\narea = 3.2\n{line}")
    assert settings.panel.film_resistance == resistance
    assert load(tmp_path, to_toml(settings)) == settings


def test_a_preset_is_the_base_of_the_other_keys(tmp_path):
    settings = load(tmp_path, '[panel]\nconvection_still = 5\npreset = "open_rack"')
    assert (
        settings.panel == Panel.preset("open_rack", convection_still=5) != Panel(convection_still=5)
    )
    assert load(tmp_path, to_toml(settings)) == settings
    with pytest.raises(InputError, match="'uis' or 'open_rack'"):
        load(tmp_path, '[panel]\npreset = "roof"')


def test_the_water_has_a_table_and_a_study_says_where_it_is_used(tmp_path):
    settings = load(tmp_path, "[water]\nwarms = true\nfilm_mm = 0.1\npressure = 101325")
    assert settings.water == Water(warms=True, film_mm=0.1)
    assert load(tmp_path, to_toml(settings)) == settings
    assert "pressure = 101325" in to_toml(settings)
    assert "water appendix" in study_notes(settings)[0]
    assert "changes nothing" in study_notes(load(tmp_path, "[water]\ncover = 0.5"))[0]
    assert "0.05 L/min" in study_notes(load(tmp_path, "[pump]\nflow = 0.05"))[0]
    assert study_notes(Settings()) == []
