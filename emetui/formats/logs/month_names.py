"""Months as a computer abbreviates them, in the languages of Europe and those that number them."""

import math
import re
import unicodedata
from contextlib import suppress
from functools import lru_cache

# The beginnings of each month's names. A dot stands for a letter that may have been lost.
_BEGINNINGS = (
    "jan ene gen sty led tammi oca sij saus",
    "feb f.v lut .no helmi .ub velj vas",
    "mar m.r mrt b.e maalis o.u kov",
    "apr abr avr .pr kwi dub huhti nis tra bal",
    "may mai maj mei mag m.j kv. touko svi geg",
    "jun j.n juin giu cze .vn kes haz bir iun",
    "jul j.l juil lug lip .vc hein tem liep iul",
    "aug ago ao. a.u avg sie srp elo kol rugp",
    "sep set szept wrz z.. syys eyl ruj rugs",
    "oct okt ott out pa. ..j loka eki spal",
    "nov lis marras kas stu lapkr noi",
    "dec dez des dic d.c gru pro joulu ara",
)
# The same for Russian, Bulgarian, Serbian, Ukrainian and Greek, without their accents.
_BEGINNINGS_IN_OTHER_SCRIPTS = (
    "янв яну јан січ ιαν",
    "фев феб лют φεβ",
    "мар бер μαρ",
    "апр кві απρ",
    "маи мая мај тра μαι",
    "июн юни јун чер ιουν",
    "июл юли јул лип ιουλ",
    "авг сер αυγ",
    "сен сеп вер σεπ",
    "окт жов οκτ",
    "ноя ное нов лис νοε",
    "дек дец гру δεκ",
)
# These mean one month in Croatian, and the next or the one before in Polish or Czech.
_SHARED = {"lip": (6, 7), "srp": (7, 8), "lis": (10, 11)}
# Some languages number their months: the 12 of "12?" or of "thg 12".
_MONTH_NUMBER = re.compile(r"\D*(?P<month>1[0-2]|0?[1-9])(?!\d)", re.ASCII)


@lru_cache(maxsize=256)
def months_meant(name: str) -> tuple[int, ...]:
    """Return every month, from 1 to 12, that a name can stand for.

    That is mostly one, but all twelve for a name that is not known, or that has arrived as
    question marks.
    """
    if month := _month_in_another_script(name):
        return (month,)
    name = name.lower().strip(". ")
    if number := _MONTH_NUMBER.match(name):
        return (int(number["month"]),)
    if name in _SHARED:
        return _SHARED[name]

    # A lost letter is a question mark, or one or two bytes of some other code page.
    name = re.sub(r"[^a-z]+", "?", name)
    fits = []
    for month, beginnings in enumerate(_BEGINNINGS, 1):
        for beginning in beginnings.split():
            if name.startswith(re.sub(r"\.+", "?", beginning)):
                letters_matched = len(beginning.replace(".", ""))
                fits.append((letters_matched, month))
    if not fits:
        return tuple(range(1, 13))
    # The longest wins: "marras" is November in Finnish, though it begins like March.
    _letters_matched, month = max(fits)
    return (month,)


def _month_in_another_script(name: str) -> int | None:
    # A name in UTF-8, or in a Cyrillic or Greek code page, may have been read as a Western one.
    spellings = [name]
    for read_as in ("latin-1", "cp1252"):
        for written_in in ("utf-8", "cp1251", "cp1253"):
            with suppress(UnicodeError):
                spellings.append(name.encode(read_as).decode(written_in))
    for spelling in spellings:
        letters = "".join(filter(str.isalpha, unicodedata.normalize("NFD", spelling.lower())))
        for month, beginnings in enumerate(_BEGINNINGS_IN_OTHER_SCRIPTS, 1):
            if letters.startswith(tuple(beginnings.split())):
                return month
    return None


def in_order(starts_of_each: list[list[float]], latest_s: float) -> list[list[float]]:
    """Narrow the times that each header of a log can mean to those that keep the log in order.

    `starts_of_each` has a list of possible times for each header. Times after `latest_s` are
    dropped too, but each header that had a time keeps at least one.
    """
    narrowed = []
    earliest_s = -math.inf
    for starts in starts_of_each:
        starts = [t for t in starts if t >= earliest_s] or starts
        earliest_s = min(starts, default=earliest_s)
        narrowed.append(starts)
    for index in reversed(range(len(narrowed))):
        starts = narrowed[index]
        narrowed[index] = [t for t in starts if t <= latest_s] or starts[:1]
        latest_s = max(narrowed[index], default=latest_s)
    return narrowed
