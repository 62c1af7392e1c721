"""Zones come from `tzdata` alone, and a run's offsets replay."""

import json
import pickle
import zoneinfo
from datetime import UTC, datetime, timedelta
from importlib.resources import files

import polars as pl
import pytest

import rulesdsl
from rulesdsl.functions import zones
from tests.books import HEADER, benchmarks, book, table

HOUR_OF_A_ROW = "inputs:\n  t: {columns: {time: timestamp}}\n" + benchmarks(
    read='(max(time of t) - at_in_zone(today, 00:00, "UTC")) / 1h',
    noon='((today at 12:00) - at_in_zone(today, 00:00, "UTC")) / 1h',
    other='(at_in_zone(today, 12:00, "Asia/Tokyo") - at_in_zone(today, 00:00, "UTC")) / 1h',
)
TIMED = benchmarks(x="1") + "    publication: {at: today at 11:00}\n"


def in_zone(name):
    return HEADER.replace("UTC", name)


@pytest.fixture
def odd_machine(tmp_path):
    """Its Asia/Tokyo is UTC, and it has zones of its own that are nine hours ahead."""
    for name, real in {"Asia/Tokyo": "UTC", "localtime": "Asia/Tokyo", "Office": "Asia/Tokyo"}.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(files("tzdata").joinpath(f"zoneinfo/{real}").read_bytes())

    def use(folders):
        zoneinfo.reset_tzpath(folders)
        zoneinfo.ZoneInfo.clear_cache()
        zones.find_zone.cache_clear()

    use([tmp_path])
    yield
    use(None)


def test_the_machines_zone_files_change_nothing(odd_machine):
    rows = {"t": table("time", [["2024-01-10 12:00"]])}
    results = rulesdsl.run(book(HOUR_OF_A_ROW, in_zone("Asia/Tokyo")), rows, date="2024-01-10")
    assert ([fixing.value for fixing in results], results.warnings) == ([3, 3, 3], ())
    (fixing,) = rulesdsl.run(book(TIMED, in_zone("Asia/Tokyo")), {}, date="2024-01-10")
    assert pickle.loads(pickle.dumps(fixing)).publish_at.isoformat() == "2024-01-10T11:00:00+09:00"


def test_results_carry_the_standard_zone():
    results = rulesdsl.run(book(TIMED, in_zone("Asia/Tokyo")), {}, date="2024-01-10")
    assert pickle.loads(pickle.dumps(results.fixings[0])).publish_at.tzinfo is zoneinfo.ZoneInfo("Asia/Tokyo")
    assert results.to_polars()["publish_at"].dtype == pl.Datetime("us", "Asia/Tokyo")


@pytest.mark.parametrize("name", ["localtime", "Office"])
@pytest.mark.parametrize("way", ["header", "text", "parameter"])
def test_a_zone_of_the_machine_works_and_warns(odd_machine, name, way):
    noon = {
        "header": "(today at 12:00)",
        "text": f'at_in_zone(today, 12:00, "{name}")',
        "parameter": "at_in_zone(today, 12:00, place)",
    }[way]
    body = benchmarks(x=f'({noon} - at_in_zone(today, 00:00, "UTC")) / 1h')
    if way == "parameter":
        body += f"parameters:\n  place: {{value: {name}}}\n"
    rulebook = book(body, in_zone(name) if way == "header" else HEADER)
    assert [(each.code, each.severity) for each in rulesdsl.check(rulebook)] == [("machine-zone", "warning")]
    results = rulesdsl.run(rulebook, {}, date="2024-01-10")
    assert (results.fixings[0].value, [each.code for each in results.warnings]) == (3, ["machine-zone"])


@pytest.mark.parametrize("zone", ["America/Vancouver", "Africa/Monrovia"])
def test_a_frames_instants_do_not_depend_on_polars_zones(zone):
    for day in (datetime(1971, 1, 10, tzinfo=UTC), datetime(2026, 12, 18, tzinfo=UTC)):
        frame = pl.DataFrame({"time": pl.Series([day + timedelta(hours=12)]).dt.convert_time_zone(zone)})
        rulebook = book(HOUR_OF_A_ROW, HEADER.replace("2020", "1970"))
        assert rulesdsl.run(rulebook, {"t": frame}, date=day.date()).fixings[0].value == 12


@pytest.mark.parametrize(
    ("name", "day"),
    [
        ("Europe/London", "2024-03-31"),
        ("Europe/London", "2024-10-27"),
        ("Australia/Lord_Howe", "2024-04-07"),
        ("America/Sao_Paulo", "2018-02-18"),
        ("Pacific/Apia", "2011-12-30"),
    ],
)
def test_stored_offsets_answer_as_their_zone_did(name, day):
    start = datetime.fromisoformat(day) - timedelta(2)
    times = [start + timedelta(minutes=15 * n) for n in range(4 * 24 * 4)] + [start + timedelta(200)]

    def answers(zone):
        walls = [time.replace(tzinfo=zone, fold=fold).utcoffset() for time in times for fold in (0, 1)]
        return walls, [time.replace(tzinfo=UTC).astimezone(zone).isoformat() for time in times]

    run = zones.Zones()
    assert answers(run.named(name)) == answers(zones.find_zone(name))
    stored = json.loads(json.dumps(run.consulted()))[name]
    # Given to another zone, so that only the stored offsets can be right.
    replay = zones.Zones({"Asia/Kolkata": stored}).named("Asia/Kolkata")
    assert answers(replay) == answers(zones.find_zone(name))
    assert replay.utcoffset(start + timedelta(100)) == timedelta(hours=5, minutes=30)
