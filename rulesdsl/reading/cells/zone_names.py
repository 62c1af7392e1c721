"""Time zones as headers and options name them."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache

from rulesdsl.functions.zones import find_zone, zone_names

# A winter or summer abbreviation stands for that place's clocks all year, as people use it.
# One that several places share, such as CST or IST, is left out.
_SPELLINGS = {
    "Japan": "jst|japan|日本|東京",
    "Asia/Seoul": "kst|korea|韓国",
    "Asia/Shanghai": "beijing|china|北京|中国",
    "Asia/Kolkata": "india|mumbai",
    "Asia/Hong_Kong": "hkt|香港",
    "Asia/Singapore": "sgt|シンガポール",
    "Australia/Sydney": "aest|aedt|aet|australian eastern",
    "Pacific/Auckland": "nzst|nzdt|new zealand|wellington",
    "Europe/London": "bst|gmt/bst|bst/gmt|british|uk|ldn|ロンドン|英国",
    "Europe/Berlin": "cet|cest|cet/cest|mez|frankfurt|central european",
    "Europe/Moscow": "msk",
    "America/New_York": "et|est|edt|est/edt|ny|nyc|eastern|us eastern|ニューヨーク|米国東部",
    "America/Chicago": "ct|cdt|cst/cdt|central|us central",
    "America/Los_Angeles": "pt|pdt|pst/pdt|pacific|us pacific",
}
_UNIVERSAL = ("utc", "gmt", "z", "zulu", "coordinated universal", "greenwich mean", "協定世界", "世界", "グリニッジ")
_ONLY_BEFORE_TIME = ("british", "central", "pacific", "世界")
_OFFSET = re.compile(r"(?:utc|gmt)? ?([+\-−])(0?[0-9]|1[0-4])(?::?([0-5][0-9]))?")
_REGIONS = ("Africa/", "America/", "Asia/", "Europe/")


def zone_called(text: str) -> tzinfo | None:
    """The zone that `UTC`, `UTC+9`, `Europe/Paris`, `JST`, `London time` or `日本時間` names; None for other text."""
    spelling = text.lower().replace("_", " ").strip()
    text = re.sub(r"(?: standard| daylight| summer| local)? time$|(?:標準)?時間?$", "", spelling)
    if text == spelling and text in _ONLY_BEFORE_TIME:
        return None
    if text in _UNIVERSAL:
        return UTC
    if offset := _OFFSET.fullmatch(text):
        ahead = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(ahead if offset[1] == "+" else -ahead)
    name = _names().get(text)
    return find_zone(name) if name else None


def keep_same_time(first: tzinfo, second: tzinfo) -> bool:
    """Whether two zones have had the same offsets since 2000, as those that are two names of one place have."""
    moments = [datetime(year, month, day) for year in range(2000, 2038) for month in range(1, 13) for day in (1, 15)]
    return first is second or all(first.utcoffset(moment) == second.utcoffset(moment) for moment in moments)


@cache
def _names() -> dict[str, str]:
    names = {}
    for name in sorted(zone_names()):
        spelling = name.lower().replace("_", " ")
        if "/" in name:
            names[spelling] = name
        if name.startswith(_REGIONS) or name == "Australia/Sydney":
            names[spelling.rpartition("/")[2]] = name
    for name, spellings in _SPELLINGS.items():
        names.update(dict.fromkeys(spellings.split("|"), name))
    return names
