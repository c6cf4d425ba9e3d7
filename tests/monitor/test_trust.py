"""The monitor's word on the angle does not flicker as the deviation breathes about a limit."""

from dataclasses import replace
from itertools import groupby

import numpy as np
from support import IN_PASS, SKED
from support.monitor import Bench

from emetui.core.forecast import predict
from emetui.core.reading import Kind, Reading
from emetui.render.status import Trust, trust_at


def angles(sked):
    """Ten minutes of them, as the forecast has them, up to the present."""
    forecast = predict(sked, IN_PASS + 120 * np.arange(-5, 1))
    return [
        Reading(t, angle_deg, 144.1, sked.dx, sked.home, Kind.ANGLE)
        for t, angle_deg in zip(forecast.t.tolist(), forecast.home_pol_deg.tolist(), strict=True)
    ]


def test_a_word_is_held_through_a_small_rise_and_given_up_for_a_large_one():
    forecast = predict(replace(SKED, readings=tuple(angles(SKED))), IN_PASS + 60 * np.arange(240))
    just_out = int(np.argmax(forecast.faraday_sigma_deg > 31))
    far_out = int(np.argmax(forecast.faraday_sigma_deg > 55))
    assert trust_at(forecast, just_out) is Trust.ESTIMATE
    assert trust_at(forecast, just_out, held=Trust.LOCKED) is Trust.LOCKED
    assert trust_at(forecast, far_out, held=Trust.LOCKED) is Trust.GUESS


def test_the_monitor_holds_its_word():
    bench = Bench("JO22xe FN20qi")
    for reading in angles(bench.sked):
        bench.send(reading)
    said = []
    for minute in range(0, 240, 3):
        bench.set_clock(IN_PASS + 60 * minute)
        said.append((bench.state.situation.trust, trust_at(*bench.state.present)))
    assert (Trust.LOCKED, Trust.ESTIMATE) in said
    in_turn = [word for word, _ in groupby(held for held, _ in said)]
    assert in_turn == [Trust.LOCKED, Trust.ESTIMATE, Trust.GUESS]
