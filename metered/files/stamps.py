"""Reads written dates and times, as the clock showed them."""

import calendar

import polars as pl

from cyclewise_text.cells import STORED_NUMBER

_WEEKDAY = r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = (
    rf"{_WEEKDAY}(?<a>\d{{4}}|\d\d?|{_MONTH})(?<mark>[-/. ]) ?(?<b>\d\d?|{_MONTH})"
    r"[-/., ] ?(?<c>\d{4}|\d\d?)"
)
_CLOCK = (
    r"(?:[t ,_]+(?<hour>\d\d?)(?:[:.h](?<minute>\d\d)(?::(?<second>\d\d(?:\.\d+)?))?)?"
    r" ?(?<half>[ap]m)?"
    r" ?(?<utc>z|utc|gmt)? ?(?:(?<sign>[-+])(?<ahead>[01]\d):?(?<ahead_minutes>\d\d)?)?)?$"
)
_COMPACT = r"^((?:19|20)\d\d)([01]\d)([0-3]\d)(?:[t ]?(\d\d?):?(\d\d):?(\d\d)?)?(z?)$"
# What follows the start of a range of times.
RANGE = r"(?i)(:\d\d(?: ?[ap]m)?z?|\d ?[ap]m)(?: (?:[-–]|to|bis) | ?[~〜/] ?)\d.*$"
_ZONES = r"dst|[aew]?[cepm][sdp]t|[cew]es?t|bst|mes?z|[jk]st|nz[sd]t"
_ISO = r"^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[-+]\d\d:\d\d)?$"
_MONTHS = {name.lower(): str(number) for number, name in enumerate(calendar.month_abbr) if name}
_UNIX_EPOCH_SERIAL = 25569


def _normal(cells: pl.Expr) -> pl.Expr:
    """Lower case, separated, and only the start of a range such as '... 00:00 - 00:15'."""
    text = cells.str.strip_prefix(STORED_NUMBER).str.to_lowercase()
    # A zone in brackets is read with the header. The order of rows tells summer from winter.
    text = text.str.replace_all(rf" ?\([a-z/]+\)| (?:{_ZONES}|uhr)\b", "")
    text = text.str.replace_all(r"([ap])\. ?m\.?", "${1}m").str.replace(r",? (?:at|um) ", " ")
    text = text.str.replace(r"(?:12 )?noon", "12 pm").str.replace_all(
        r"(\d)(?:st|nd|rd|th)\b", "$1"
    )
    text = text.str.replace(r"^(\d{4})[年년] ?(\d+)[月월] ?(\d+)[日일] ?", "$1-$2-$3 ")
    text = text.str.strip_chars_end().str.replace(RANGE, "$1")
    return text.str.replace(_COMPACT, "$1-$2-$3 $4:$5:$6$7").str.replace(r" ::$|:(z?)$", "$1")


def _counted_seconds(cells: pl.Expr) -> pl.Expr:
    """Seconds since 1970 of a spreadsheet's day number or a Unix time; null for other text."""
    number = cells.str.strip_prefix(STORED_NUMBER).str.replace(",", ".")
    value = number.cast(pl.Float64, strict=False)
    return (
        pl.when(value.is_between(30_000, 75_000))
        .then((value - _UNIX_EPOCH_SERIAL) * 86400)
        .when(value.is_between(5e8, 4e9))
        .then(value)
        .when(value.is_between(5e11, 4e12))
        .then(value / 1000)
    )


def looks_like_date(cells: pl.Expr, or_number: bool = True) -> pl.Expr:
    written = _normal(cells).str.contains(_DATE)
    return written | _counted_seconds(cells).is_not_null() if or_number else written


def iso_seconds(cells: pl.Series) -> tuple[pl.Series, pl.Series] | None:
    """Clock and offset in seconds, if every stamp is ISO. This is many times as fast as `split`."""
    if not cells.str.contains(_ISO).all():
        return None
    text = cells.str.head(19).str.replace("T", " ", literal=True)
    clock = text.str.to_datetime("%Y-%m-%d %H:%M:%S", time_unit="ms", strict=False, cache=False)
    if clock.has_nulls():
        return None
    rest = cells.str.slice(19)
    # A fraction of a second rounds.
    seconds = clock.dt.epoch("s") + rest.str.contains(r"^\.[5-9]").cast(pl.Int64)
    zones = rest.str.strip_chars_start(".0123456789")
    offsets = {zone: _offset_seconds(zone) for zone in zones.unique()}
    return seconds, zones.replace_strict(offsets, return_dtype=pl.Int64)


def _offset_seconds(zone: str) -> int | None:
    if zone in ("", "Z"):
        return 0 if zone else None
    return int(zone[0] + "60") * (int(zone[1:3]) * 60 + int(zone[4:]))


def split(cells: pl.Series) -> pl.DataFrame:
    """The parts of each stamp: a, b and c of the date as written, and the time of day."""
    cell = pl.col("cell")
    parts = pl.DataFrame({"cell": cells}).select(
        _normal(cell).str.extract_groups(_DATE + _CLOCK).struct.unnest(),
        counted=_counted_seconds(cell).round(),
        is_unix=cell.str.contains(r"^\x01?\d{9}"),
    )

    def number(name: str) -> pl.Expr:
        return pl.col(name).cast(pl.Float64).fill_null(0)

    hour, half = number("hour"), pl.col("half")
    hour = pl.when(half.is_null()).then(hour).otherwise(hour % 12 + 12 * (half == "pm"))
    seconds = hour * 3600 + number("minute") * 60 + number("second")
    ahead = number("ahead") * 3600 + number("ahead_minutes") * 60
    is_unix = pl.col("is_unix") & pl.col("counted").is_not_null()
    return parts.select(
        pl.col("a", "b", "c").str.replace(r"^([a-z]{3}).*", "$1").replace(_MONTHS).cast(pl.Int32),
        "counted",
        time_of_day=pl.when(seconds <= 86400, number("minute") < 60).then(seconds.round()),
        offset=pl.when(pl.col("sign") == "-")
        .then(-ahead)
        .when(pl.col("sign").is_not_null() | pl.col("utc").is_not_null() | is_unix)
        .then(ahead),
        order=pl.when(pl.col("a").str.contains(r"\d{4}"))
        .then(pl.lit("year_first"))
        .when(pl.col("a").str.contains("[a-z]"))
        .then(pl.lit("month_first"))
        .when(pl.col("b").str.contains("[a-z]"))
        .then(pl.lit("day_first")),
        is_dotted=pl.col("mark") == ".",
    )


def clock_seconds(parts: pl.DataFrame, date_order: str) -> pl.Series:
    """Seconds since 1970 on the clock; null where a stamp is not a time."""
    a, b, c, order = pl.col("a"), pl.col("b"), pl.col("c"), pl.col("order").fill_null(date_order)
    year = pl.when(order == "year_first").then(a).otherwise(c)
    year = pl.when(year < 70).then(year + 2000).when(year < 100).then(year + 1900).otherwise(year)
    month = pl.when(order == "month_first").then(a).otherwise(b)
    day = pl.when(order == "year_first").then(c).when(order == "day_first").then(a).otherwise(b)
    date = pl.concat_str(year, month, day, separator="-").str.to_date("%Y-%m-%d", strict=False)
    written = date.cast(pl.Int64) * 86400 + pl.col("time_of_day")
    return parts.select(written.fill_null(pl.col("counted")).cast(pl.Int64)).to_series()
