"""Months as a computer abbreviates them, in the languages that Latin-1 can carry."""

import re
from functools import cache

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
# These mean one month in Croatian, and the next or the one before in Polish or Czech.
_SHARED = {"lip": (6, 7), "srp": (7, 8), "lis": (10, 11)}


@cache
def months_meant(name: str) -> tuple[int, ...]:
    """All that it can be: Russian, for one, arrives as question marks."""
    name = name.lower().strip(". ")
    if number := re.match(r"\D*(1[0-2]|0?[1-9])(?!\d)", name, re.ASCII):
        return (int(number[1]),)
    if name in _SHARED:
        return _SHARED[name]
    # A lost letter is a question mark, or one or two bytes of some other code page.
    name = re.sub(r"[^a-z]+", "?", name)
    fits = [
        (len(beginning.replace(".", "")), month)
        for month, beginnings in enumerate(_BEGINNINGS, 1)
        for beginning in beginnings.split()
        if re.match(re.sub(r"\.+", r"\\?", beginning), name)
    ]
    return (max(fits)[1],) if fits else tuple(range(1, 13))
