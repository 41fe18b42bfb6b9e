"""Times of day as people write them."""

import re
from collections.abc import Callable, Sequence

from trainplan.base.clock import DAY
from trainplan.base.text import fold

_CLOCK = re.compile(
    r"""(?P<half>上午|下午|早上|晚上|凌晨)?\s?(?P<hour>\d{1,3})
    (?:\s?[:h时点]\s?(?:(?P<minute>[0-5]\d)(?:[:分](?:(?P<second>[0-5]\d)(?:[.,](?P<tenths>\d)\d*)?秒?)?)?)?
      |\.(?P<dotted>[0-5]\d))?
    \s?(?:(?P<noon>[ap])\.?\s?m?\.?|uhr|hrs?|h)?
    \s?(?:\(?\+(?P<days>[12])\s?d?\)?)?""",
    re.ASCII | re.VERBOSE,
)
_USUAL = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_ZONED = re.compile(r"(\d+:\d\d:\d\d(?:[.,]\d+)?) ?(?:z|utc|gmt|[+-](?:0\d|1[0-4])(?::?\d\d)?)")
_RANGE = re.compile(r" ?(?:-+|[–—~至到]|to|bis) ?")
_NUMBER = re.compile(r"\d{1,9}(?:[.,]\d*)?(?:e-\d{1,2})?", re.ASCII)
_HHMM = re.compile(r"([0-4]?\d)([0-5]\d)", re.ASCII)
_ROUND_S = 300  # bands of time begin and end on multiples of five minutes
_NOT_A_TIME = "is not a time such as 7, 07:30, 07:00-08:00 or 7:30 AM"


def span_parser(values: Sequence[str]) -> Callable[[str], tuple[int, int]]:
    """A parser like `time_span` for one column, whose `values` settle what a bare number means."""
    bare = {text: fold(text).replace(",", ".") for text in values if ":" not in text}
    bare = {text: number for text, number in bare.items() if _NUMBER.fullmatch(number)}
    from_number = _number_reader(list(bare.values()))

    def read(text: str) -> tuple[int, int]:
        if usual := _USUAL.fullmatch(text):
            time = int(usual[1]) * 3600 + int(usual[2]) * 60 + int(usual[3] or 0)
        elif text in bare:
            time = from_number(bare[text])
        else:
            return time_span(text)
        return time, time

    return read


def time_span(text: str) -> tuple[int, int]:
    """When a range begins and ends; a single time does both. Any time zone is ignored."""
    text = fold(text)
    if zoned := _ZONED.fullmatch(text):
        text = zoned[1]
    parts = _RANGE.split(text)
    if len(parts) > 2:
        raise ValueError(_NOT_A_TIME)
    begin, end = _clock(parts[0]), _clock(parts[-1])
    # In "1-2 PM" the first time borrows the second's half of the day, but not in "11-1 PM".
    if re.search(r"[ap]\.? ?m", parts[-1]) and not re.search("[ap]", parts[0]):
        options = (begin % (DAY // 2) + half for half in (0, DAY // 2))
        begin = min(options, key=lambda time: (end - time) % DAY)
    end += DAY * (end < begin)
    # 07:00-07:59 and 07:00:00-07:59:59 name the last minute or second that they hold.
    last = (end + unit for unit in (1, 60) if end > begin and (end + unit) % _ROUND_S == 0)
    return begin, next(last, end)


def _clock(text: str) -> int:
    if len(text) == 4 and _HHMM.fullmatch(text):
        return _hhmm(text)
    match = _CLOCK.fullmatch(text)
    if not match:
        raise ValueError(_NOT_A_TIME)
    hour = int(match["hour"])
    if match["noon"] or match["half"]:
        afternoon = match["noon"] == "p" or match["half"] in ("下午", "晚上")
        if hour > 23 or (hour > 12 and not afternoon):
            raise ValueError(_NOT_A_TIME)
        hour = 24 if (match["half"], hour) == ("晚上", 12) else hour % 12 + 12 * afternoon
    minute, second = int(match["minute"] or match["dotted"] or 0), int(match["second"] or 0)
    second += int(match["tenths"] or 0) >= 5
    return int(match["days"] or 0) * DAY + hour * 3600 + minute * 60 + second


def _hhmm(text: str) -> int:
    hours, minutes = divmod(int(text), 100)
    return hours * 3600 + minutes * 60


def _number_reader(texts: list[str]) -> Callable[[str], int]:
    """Hours, Excel's fractions of a day, HHMM or H.MM: whichever all of `texts` can be."""
    numbers = [float(text) for text in texts]
    if all(number.is_integer() for number in numbers):
        if max(numbers, default=0) < 100 and not any(re.match(r"0\d{3}", t) for t in texts):
            return lambda text: int(float(text)) * 3600
        fits = all(_HHMM.fullmatch(f"{number:04.0f}") for number in numbers)
        # Minutes since midnight are never padded, and seldom all end in 00 or pass 1,440.
        padded = any(re.match(r"0\d{3}", text) for text in texts)
        hourly = len(numbers) > 1 and all(number % 100 == 0 for number in numbers)
        if fits and (padded or hourly or max(numbers) > 1440):
            return lambda text: _hhmm(f"{float(text):.0f}")
        return _small_hours_only
    if max(numbers) < 2:
        return lambda text: _from_day_fraction(float(text), text)
    dotted = [text for text in texts if not float(text).is_integer()]
    if not all(re.fullmatch(r"\d+\.[0-5]\d?", text) for text in dotted):
        return lambda text: round(float(text) * 3600)
    if all(re.fullmatch(r"\d\d\.\d\d", t) for t in texts) and any(t[0] == "0" for t in texts):
        return _clock
    if all(text.endswith((".5", ".25")) for text in dotted) and any(t[-2] == "." for t in dotted):
        return lambda text: round(float(text) * 3600)
    return _whole_hours_only


def _from_day_fraction(days: float, text: str) -> int:
    """Exact to the digits given, so that 0.3333 is 08:00 and not the period before."""
    seconds, digits = days * DAY, len(text.partition(".")[2])
    minute = round(seconds / 60) * 60
    return minute if abs(seconds - minute) <= DAY * 10.0**-digits else round(seconds)


def _small_hours_only(text: str) -> int:
    if float(text) >= 100 or len(text.partition(".")[0]) > 3:
        raise ValueError("is ambiguous: it may be HHMM, minutes or seconds. Write it as HH:MM")
    return int(float(text)) * 3600


def _whole_hours_only(text: str) -> int:
    if not float(text).is_integer():
        raise ValueError("is ambiguous: its decimals may be minutes or not. Write it as HH:MM")
    return int(float(text)) * 3600
