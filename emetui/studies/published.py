"""The pass of the paper that the model comes from, worked out from the paper's own TEC."""

from functools import cache

from emetui.core.arrays import DATA
from emetui.core.forecast import Forecast, predict
from emetui.core.polarity import DEFAULT_MARGIN_DB
from emetui.query import gather
from emetui.query.profile import Profile
from emetui.query.query import parse_query
from emetui.render.charts.chart import chart
from emetui.render.lines import Line, wrapped

FOLDER = DATA / "published-pass"
_OPTIONS = {
    "home": "SP4MPB@KO03ht",
    "dx": "PA3FPQ@JO22xe",
    "band": 144,
    "start": "2012-12-16T10:00Z",
    "duration": "8h30m",
    "model": "slab",
    "margin": DEFAULT_MARGIN_DB,
    "home_tec": FOLDER / "sp4mpb-tec.csv",
    "dx_tec": FOLDER / "pa3fpq-tec.csv",
}
_CREDIT = (
    "SP4MPB (you) and PA3FPQ (DX) on 2 m, 16 Dec 2012; no decode within 15 deg of a null. "
    "The pass and its TEC: IK1UWL and IK3XTV, EME conference 2016."
)


@cache
def forecast() -> Forecast:
    """The pass by the minute. Nothing that the operator has stored plays a part."""
    query = parse_query(_OPTIONS, now_s=0)
    span = query.when.span(now_s=0)
    sked, _notes = gather.sked_of(Profile(), query, span)
    return predict(sked, span.times())


def lines(width: int, height: int, in_ascii: bool) -> list[Line]:
    """The paper's figure: the total rotation both ways, over the zones of no decode."""
    credit = wrapped(_CREDIT, width, "dim")
    drawn = chart(forecast(), slice(None), "rotation", width, height - len(credit), in_ascii)
    return [*drawn.lines(), *credit]
