"""Time and peak memory to read ten years of minute data. Run by `make bench`.

`--against FOLDER` also reads each file with the checkout in that folder, and gives the ratios.
The two then take three turns each, and the best of each counts.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

MINUTES = np.arange(1440)
SUN = np.sin(np.pi * (MINUTES - 360) / 720).clip(0)

# For each file: its heading, the layout of a date, and that of a row.
PLAIN = "time,poa_global,temp_air,wind_speed"
FILES = {
    "plain, sensor digits": (PLAIN, "%Y-%m-%d", "{}T{}:00,{:.1f},{:.2f},{:.2f}\n"),
    "plain, 17 digits": (PLAIN, "%Y-%m-%d", "{}T{}:00,{},{},{}\n"),
    "Spanish, 12 columns": (
        "Fecha;Hora;Radiación (W/m²);Temperatura (°C);Viento (km/h);"
        "HR;Presión;Lluvia;Rumbo;Batería;UV;Rocío",
        "%d/%m/%Y",
        "{};{};{:.1f};{:.2f};{:.2f};63;1013,2;0,0;215;12,7;31,5;18,4\n",
    ),
}


def write(path: Path, heading: str, date: str, row: str, years: int) -> None:
    """Write invented weather, a day at a time."""
    rng = np.random.default_rng(0)
    clocks = [f"{minute // 60:02d}:{minute % 60:02d}" for minute in MINUTES]
    with path.open("w", encoding="utf-8") as file:
        print(heading, file=file)
        for day in np.arange("2014", str(2014 + years), dtype="datetime64[D]").tolist():
            cloud, warmth, wind = rng.random((3, len(MINUTES)))
            columns = (
                (1100 * SUN * cloud).tolist(),
                (18 + 9 * SUN + warmth).tolist(),
                (5 * wind).tolist(),
            )
            text = "".join(map(row.format, [day.strftime(date)] * len(clocks), clocks, *columns))
            file.write(text.replace(".", ",") if ";" in row else text)


def measure(path: Path, checkout: str | None) -> tuple[int, int, float, float, float]:
    """Rows, days kept, elapsed and processor time [s], and the peak memory [GB]."""
    sys.path[:0] = [checkout] if checkout else []
    from pvlib_irrig.weather import read_weather

    start, used = time.perf_counter(), time.process_time()
    record = read_weather(path)
    seconds, cpu = time.perf_counter() - start, time.process_time() - used
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return (
        record.rows,
        len(record.weather),
        seconds,
        cpu,
        peak / (1e9 if sys.platform == "darwin" else 1e9 / 1024),
    )


def measure_apart(path: Path, checkout: str | None = None) -> tuple[int, int, float, float, float]:
    """Measure in a fresh process, so that the peak memory is this reading's own."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(measure, (path, checkout))


def main() -> None:
    """Write each file, read it, and print a row."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=int, default=10)
    parser.add_argument("--against", metavar="FOLDER")
    args = parser.parse_args()
    print(f"{'file':<22}{'MB':>6}{'rows':>11}{'days':>7}{'seconds':>9}{'CPU s':>7}{'peak GB':>9}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "station.csv"
        for name, layout in FILES.items():
            write(path, *layout, args.years)
            checkouts = [None, args.against] * 3 if args.against else [None]
            runs = [measure_apart(path, checkout) for checkout in checkouts]
            rows, days, seconds, cpu, peak = min(runs[::2])
            size = path.stat().st_size / 1e6
            line = f"{name:<22}{size:6.0f}{rows:11,}{days:7,}{seconds:9.1f}{cpu:7.1f}{peak:9.2f}"
            if args.against:
                *_, other_cpu, other_peak = min(runs[1::2])
                line += f"  CPU × {cpu / other_cpu:.2f}, memory × {peak / other_peak:.2f}"
            print(line, flush=True)


if __name__ == "__main__":
    main()
