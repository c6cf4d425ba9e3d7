import pytest
from support import IN_PASS, utc
from support.monitor import Bench

from emetui.core.modes import MODES
from emetui.errors import InputError
from emetui.monitor.events import Edit, Tick, Toggle
from emetui.monitor.step import step
from emetui.monitor.view import build_view
from emetui.shack.wsjtx_instances import WsjtxStatus
from emetui.store.settings import load_settings


def test_a_step_leaves_the_old_state_and_the_disk_alone(home):
    before = Bench().state
    on_disk = {path: path.read_bytes() for path in home.rglob("*.*")}
    after = step(before, Edit("dx", "EM12"))
    assert (before.query.dx.text, after.query.dx.text, after.is_computing) == (
        "FN20qi",
        "EM12",
        True,
    )
    assert after.view is before.view
    assert {path: path.read_bytes() for path in home.rglob("*.*")} == on_disk


def test_a_mistake_changes_nothing():
    bench = Bench()
    before = bench.state
    with pytest.raises(InputError, match="62 days"):
        bench.send(Edit("duration", "99d"))
    assert bench.state is before


def test_an_answer_to_an_old_question_is_dropped():
    first = step(Bench().state, Edit("dx", "EM12"))
    second = step(first, Edit("dx", "FN31"))
    assert step(second, build_view(first.asked)).is_computing
    assert step(second, build_view(second.asked)).view.sked.dx.place == "FN31"


def test_it_rolls_with_the_clock_but_not_at_every_tick():
    bench = Bench(now_s=utc("1970-01-01T00:05"))
    bench.set_clock(IN_PASS)
    assert bench.now("home_az_deg") == pytest.approx(197.8, abs=0.05)
    assert not step(bench.state, Tick(IN_PASS + 600)).is_computing


def test_only_what_changes_in_wsjtx_is_taken_over(emetui):
    emetui("stations add K1ABC FN42hn")
    bench = Bench()
    bench.send(WsjtxStatus("K1ABC", "FN42", "144.120", "Q65-30", "JO22"))
    assert (bench.sked.dx.place, bench.sked.freq_mhz, bench.sked.mode.period_s) == (
        "FN42hn",
        144.12,
        30,
    )
    bench.send(Edit("dx", "EM12"))
    bench.send(WsjtxStatus("K1ABC", "FN42", "144.120", "JT65", "JO22"))
    assert (bench.sked.dx.place, bench.sked.mode.name) == ("EM12", MODES["JT65"].name)
    bench.send(WsjtxStatus("W5UN", "", "144.120", "JT65", "JO33"))
    assert [text[:16] for text in bench.said] == ["WSJT-X is in JO3", "WSJT-X has W5UN "]


def test_a_swap_is_not_remembered():
    bench = Bench()
    bench.send(Toggle("swapped"))
    bench.send(Edit("dx", "EM12"))
    bench.monitor.close()
    assert [load_settings().text("last", end) for end in ("home", "dx")] == ["JO22xe", "FN20qi"]
