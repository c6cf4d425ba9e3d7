"""Nothing that is shown of a minute contradicts anything else. The checks read only the text."""

import re
from dataclasses import replace

import numpy as np
import pytest
from support import IN_PASS, free_port, utc
from support.pilot import running

import emetui
from emetui.core.arrays import runs
from emetui.core.forecast import predict
from emetui.core.reading import Kind, Reading
from emetui.core.sked import Sked
from emetui.core.station import Rig, Station
from emetui.formats.values.quantities import parse_antenna
from emetui.render.answer import Situation, answer
from emetui.render.charts.chart import chart, suitable_views
from emetui.render.lines import text_of
from emetui.render.table import MinuteTable

ANTENNAS = ["H", "H", "V", "45", "HV", "xpol", "rot", "circ"]


def any_forecast(seed):
    random = np.random.default_rng(seed)

    def station(lat, lon, has_rig):
        rig = Rig(random.uniform(50, 1000), random.uniform(15, 28), 80) if has_rig else None
        lat, lon = random.normal((lat, lon), 10)
        return Station(lat, lon, antenna=parse_antenna(random.choice(ANTENNAS)), rig=rig)

    home, dx = station(45, 5, seed % 2), station(35, -70, seed % 2)
    freq_mhz = float(random.choice([50.2, 144.1, 144.1, 432, 1296]))
    if seed >= 200:
        freq_mhz = 10368.1
    sked = Sked(home, home if seed % 7 == 0 else dx, freq_mhz)
    if seed % 5 == 0:
        sked = replace(sked, margin_db=float(random.uniform(1, 25)))
    if seed % 3 == 0:
        kind, level = (Kind.SNR, -18) if seed % 4 else (Kind.ANGLE, random.uniform(-60, 60))
        readings = [
            Reading(IN_PASS + 7200 + 120 * n, level + 2 * np.sin(n), freq_mhz, sked.dx, home, kind)
            for n in range(20)
        ]
        sked = replace(sked, readings=tuple(readings))
    return predict(sked, IN_PASS + 3600 + 240 * np.arange(60))


def percent(text):
    found = re.search(r"(\d+)%", text)
    return int(found[1]) if found else None


SEEDS = [*range(70), 189, *range(200, 212)]


VERDICTS = {
    "GOOD": range(70, 100),
    "FAIR": range(50, 70),
    "POOR": range(20, 50),
    "UNLIKELY": range(20),
}
ORDERS = r"Go ahead|Wait\.|Listen\.|\(in |Type "


def whole_text(said):
    return text_of(said.chance_line + said.expected + said.advice + said.later + said.trust)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_row_or_heading_contradicts_itself(seed):
    forecast = any_forecast(seed)
    table, kind = MinuteTable(forecast, 80), forecast.sked.home.antenna.kind.value
    for row in range(0, len(forecast), 5):
        said = answer(forecast, row, Situation(how_to_lock="Type it."))
        line = text_of(table.row(row))
        text, headline, whole = whole_text(said), said.headline, (seed, row, said, line)
        assert (headline == "NO MOON") != forecast.up[row], whole
        if not forecast.up[row]:
            continue
        classes = re.findall(r"good|fair|poor|dead|weak", line)
        assert "?" not in line + text and "100%" not in line + text, whole
        if forecast.sked.is_linear:
            assert len(classes) == (1 if forecast.sked.is_echo else 2), whole

        chance = percent(text_of(said.chance_line))
        if headline in VERDICTS:
            assert chance in VERDICTS[headline], whole
            assert abs(chance - 100 * forecast.contact_chance[row]) <= 1, whole
        if headline == "UNLIKELY":
            assert not re.search("Go ahead|Worth", text), whole
        if "Go ahead" in text:
            assert not {"dead", "weak"} & set(classes) and headline != "POOR", whole
        if re.search("Two-way from|Echoes from", text):
            assert {"dead", "weak"} & set(classes) or not classes, whole
        if kind in ("fixed", "circ"):
            assert not re.search("Send|send|Turn|Listen on", text), whole
        if "guess" in text_of(said.trust):
            assert not re.search(r"(Send|send at) ([HV]\.|[-+\d])|Null (at|near)|Go ahead", text), (
                whole
            )
        if forecast.sked.is_echo:
            assert not re.search("both hear|complete|calling", text), whole

        at_another_time = answer(forecast, row, Situation(is_now=False, how_to_lock="Type it."))
        assert not re.search(ORDERS, whole_text(at_another_time)), whole
        assert at_another_time.chance_line == said.chance_line, whole


def cells(line):
    """Each character of a plot's line with its roles, from the end of the gutter."""
    return [(character, role) for text, role in line for character in text][7:]


def value_drawn(body, column, role):
    """The value of the row in which a curve crosses a column, and a row's height; or None."""
    labels = {y: text_of(line)[:5].strip() for y, line in enumerate(body)}
    (first, top), (second, under), *_ = [(y, float(text)) for y, text in labels.items() if text]
    step = (top - under) / (second - first)
    rows = [
        y
        for y, line in enumerate(body)
        if cells(line)[column][0] in "'-._" and re.search(role, cells(line)[column][1])
    ]
    return (top - (rows[0] - first) * step, abs(step)) if rows else None


@pytest.mark.parametrize("seed", SEEDS)
def test_the_chart_never_argues_with_the_answer_or_the_table(seed):
    forecast = any_forecast(seed)
    table = MinuteTable(forecast, 80)
    for rows in runs(forecast.up):
        length = rows.stop - rows.start
        for row in range(rows.start, rows.stop, 8) if length >= 30 else ():
            said, column = answer(forecast, row, Situation()), row - rows.start
            view = suitable_views(forecast, slice(row, row + 1))[0]
            # A column to a row.
            drawn = chart(forecast, rows, view, 7 + length, 9)
            *_, axis = drawn.lines(row)
            shown = "\n".join(map(text_of, drawn.lines(row)))
            whole = (seed, row, said, shown)
            later = text_of(said.later)
            classes = re.findall(r"good|fair|poor|dead|weak", text_of(table.row(row)))

            named = re.findall(r"(?:at|near|from) (\d\d:\d\d)", later)
            assert re.findall(r"[a-z?] (\d\d:\d\d)", text_of(axis)) == named[:1], whole
            assert ("null" in text_of(axis)) == bool(re.search("Null |Next null", later)), whole
            assert ("path |" in shown) == (percent(text_of(said.chance_line)) is not None), whole
            if "path |" in shown and classes and not forecast.sked.readings:
                both_hear = "good-strip" in cells(drawn.under[0])[column][1]
                assert both_hear == (not {"dead", "weak"} & set(classes)), whole

            if view == "mismatch":
                bottoms = [line for line in drawn.body if text_of(line).startswith("   90")]
                roles = [cells(line)[column][1].removesuffix("?") for line in bottoms]
                assert roles == [word.replace("weak", "dead") for word in classes], whole
            expected = re.search(r"Expect (-?\d+) dB", text_of(said.expected))
            if (
                view == "snr"
                and expected
                and (found := value_drawn(drawn.body, column, "home bold"))
            ):
                assert abs(found[0] - float(expected[1])) <= found[1] / 2 + 0.5, whole


RIGS = (
    "--home-power 200 --home-gain 3m --home-noise 0.3 --dx-power 100 --dx-gain 2.4m --dx-noise 0.4"
)


@pytest.mark.parametrize(
    ("options", "wanted", "unwanted"),
    [
        ("", ["% to complete in 30 min with a usual station", "Worth calling for", "Dpol", "a typical day", "Degrees off"], ["Send", "chance "]),
        ("--band 432 --home-pol xpol", ["Send H.|Send V.", "Send"], ["Receive at"]),
        ("--band 432 --home-pol rot", [r"Receive at [-+]\d+, send at [-+]\d+"], ["guess"]),
        (f"--band 23cm --home-pol circ --dx-pol circ {RIGS}", ["Point to az", "Doppler", "spread", "FN20qi here, dB"], ["Faraday"]),
        (f"--band 10368 --home-pol V --dx-pol V {RIGS}", ["GOOD", "7.7 fair", "spread", "FN20qi here, dB"], ["Faraday", "poor"]),
        ("--band 10368 --home-pol V --dx-pol V", ["PATH OPEN", "Polarity costs 8 dB", "7.7 poor", "Doppler", "spread", "Degrees off"], ["Faraday", "%"]),
        ("--band 23cm --home-pol circ --dx-pol circ", ["PATH OPEN", "m dish.* 100 W each should do", "Point to az"], ["%", "path |"]),
    ],
)  # fmt: skip
@pytest.mark.parametrize(("command", "rows"), [("", 7), ("live", 5)])
async def test_each_operator_has_a_screen_of_their_own(options, wanted, unwanted, command, rows):
    async with running(f"{command} JO22xe FN20qi {options}") as me:
        assert [text for text in wanted if not re.search(text, me.text)] == [], me.text
        assert [text for text in unwanted if text in me.text] == []
        assert len(re.findall(r"(?m)^.2\d:\d\d  ", me.text)) >= rows and "~" not in me.text
        assert len(re.findall(r"(?m)^[-\w ]{5} \|", me.text)) >= 6


async def test_a_message_hides_no_live_figure():
    async with running("live JO22xe FN20qi") as me:
        before = me.text.split("\n")
        await me.press("T")
        after = me.text.split("\n")
        assert "no rotator" in after[-2] and after[:-2] == before[:-2]


@pytest.mark.parametrize(
    ("band", "dx_pol", "noise", "home"),
    [("23cm", "circ", 0.5, {}), ("23cm", "H", 0.5, {}), ("6cm", "circ", 1, {}),
     ("23cm", "circ", 0.5, {"home_power": 300, "home_gain": "4.5m", "home_noise": 0.3})],
)  # fmt: skip
def test_the_dish_that_should_do_does_and_a_much_smaller_one_does_not(band, dx_pol, noise, home):
    def forecast(**rigs):
        return emetui.predict(
            "JO22xe", "FN20qi", band, start="2026-12-21 00:00", duration="5m",
            home_pol="circ", dx_pol=dx_pol, **rigs | home,
        )  # fmt: skip

    said = text_of(answer(forecast(), 0, Situation()).chance_line)
    size_m, watts = map(float, re.search(r"([\d.]+) m dish and (\d+) W", said).groups())
    assert ("at the DX" in said) == bool(home)
    for share, works in ((1, True), (0.7, False)):
        rig = {"power": watts, "gain": f"{size_m * share}m", "noise": noise}
        rigs = {f"{end}_{key}": value for end in ("home", "dx") for key, value in rig.items()}
        assert (forecast(**rigs).chance[0] >= 0.8) == works


@pytest.mark.parametrize("height", [6, 7, 10, 13, 16])
@pytest.mark.parametrize(("angle", "labels"), [("H", ["0"]), ("V", ["90", "-90"])])
def test_h_and_v_are_drawn_on_their_own_rows(height, angle, labels):
    """An own echo with no ionosphere comes back as it was sent."""
    forecast = emetui.predict(
        "JO22xe", "JO22xe", start="2026-12-21 00:00", duration="1h",
        home_pol=angle, dx_pol=angle, home_tec=0, dx_tec=0,
    )  # fmt: skip
    drawn = map(text_of, chart(forecast, slice(None), "polarity", 80, height).body)
    (row,) = [line for line in drawn if "-----" in line]
    assert row.partition("|")[0].strip() in labels


async def test_a_start_with_no_moon_is_answered_for_until_the_cursor_moves():
    async with running("JO22xe FN20qi --start 2026-12-21T12:00") as me:
        assert re.search("12:00 +NO MOON +Both have it from 19:10", me.text)
        await me.press("down")
        assert "NO MOON" not in me.text and re.search("19:11 +(GOOD|FAIR)", me.text)


@pytest.mark.parametrize(("start", "cursor"), [("22:00", "22:01"), ("12:00", "19:11")])
async def test_the_answer_stays_with_the_cursor_when_the_start_is_left_as_it_was(start, cursor):
    async with running(f"JO22xe FN20qi --start 2026-12-21T{start}") as me:
        await me.press("down", "t", "enter")
        assert me.cursor_line.startswith(f" {cursor}") and cursor in me.text.split("\n")[2]


async def test_the_monitor_does_not_say_send_beside_wait():
    async with running("live JO22xe FN20qi --margin 0.1") as me:
        assert "UNLIKELY" in me.text and "Listen." in me.text
        assert "your Tx" in me.text and "SEND" not in me.text


async def test_a_fade_that_is_typed_in_foretells_its_null():
    line = f"live JO22xe FN20qi --wsjtx {free_port()}"
    async with running(line, utc("2026-12-21T22:20")) as me:
        for heard in ("-19 22:01", "-20 22:05", "-22 22:09", "-24 22:13", "-27 22:17"):
            await me.enter("r", heard)
        await me.enter("r", "none 22:19")
        assert re.search(r"(Null (at|near)|Two-way from) 22:[2-4]\d", me.text)
        await me.enter("r", "-26")
        assert me.cursor_line.startswith(">22:20") and me.cursor_line.split()[-1] == "-26"


async def test_a_band_that_brings_another_antenna_says_so():
    async with running("JO22xe FN20qi") as me:
        await me.enter("a", "xpol")
        await me.enter("b", "432")
        assert me.fields[1] == "H" and "on 70cm it is H" in me.text


@pytest.mark.parametrize(
    ("options", "titles"),
    [
        ("", ["Degrees off", "Degrees from H", "Lost to", "Total rotation", "Both hear", "Dpol", "The Moon's"]),
        ("--band 432 --home-pol xpol", ["Degrees from H", "Degrees off", "Lost to", "Total rotation", "Both hear", "Dpol", "The Moon's"]),
        ("--band 23cm", ["Spread", "The Moon's"]),
        ("--band 10368 --home-pol V --dx-pol V", ["Degrees off", "Degrees from H", "Lost to", "Dpol", "Spread", "The Moon's"]),
    ],
)  # fmt: skip
async def test_c_goes_through_every_chart_that_means_something(options, titles):
    async with running(f"JO22xe FN20qi {options}") as me:
        for title in [*titles, titles[0]]:
            assert f"\n─ {title}" in me.text
            await me.press("c")


async def test_the_chart_opens_on_the_decodes_as_soon_as_there_are_any():
    async with running("JO22xe FN20qi", utc("2026-12-21T22:20")) as me:
        for heard in ("-19 22:01", "-20 22:05", "-22 22:09", "none 22:13"):
            await me.enter("r", heard)
        plot = "".join(re.findall(r"(?m)^[-\d ]{5} \|(.*)", me.text))
        assert "FN20qi here, dB  o decoded  x silent" in me.text and "now" in me.text
        assert (plot.count("o"), plot.count("x")) == (3, 1)
