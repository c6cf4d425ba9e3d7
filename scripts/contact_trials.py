"""Score the chance of a contact, and "probably stopped", on simulated skeds with both ends H.

The truth is a measured map times measured ripple, with fading, lost periods and WSJT-X's real
decoder. The forecast knows only the climate. trials.py runs these with its own.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from trial_tools import (
    FADING_DB,
    FREQ_MHZ,
    ISOLATION_DB,
    STRENGTHS_DB,
    USUAL_LEVELS_DB,
    WAYS_APART_DB,
    Decoder,
    Score,
    cases,
    percentage,
    station,
    time_s,
)

from emetui.core.forecast import predict
from emetui.core.modes import BANDS_MHZ
from emetui.core.reading import Doing, Kind, Reading
from emetui.core.sked import Sked
from emetui.core.station import Rig
from emetui.render.presence import has_stopped

SLOT_MIN = 30
LISTENED_MIN = 20
"""Where there are readings, the DX is heard for this long before the slot."""
LOST_SHARE = 0.05
USUAL_LEVEL_DB = -18.0
USUAL_SIGMA_DB = 6.0
BUDGET_SIGMA_DB = 3.0
BUDGET_APART_DB = 2.0
IN_HAND_DB = {"weak": 2, "usual": 6, "strong": 11}
"""The SNR over the decoder's own threshold, by the link budget and with matched polarity."""
SKEDS_A_PASS = 50
"""The skeds played on each pass, each with its own level. They give the pass's true chance."""
MOST_EXCESS = 5
STOPPED_SHARE = 0.2
"""The share of the stations that stop sending, in the trial of presence."""
PRESENCE_DRAWS = 2
PRESENCE_CHECKS_MIN = (28, 38, 48)


def true_loss_db(case, freq_mhz):
    """[home or DX, minute]: the polarity loss, on any band."""
    sked = Sked(station(case["home"]), station(case["dx"]))
    offset_deg = predict(sked, time_s(case, np.arange(len(case["faraday_deg"])))).offset_deg
    faraday_deg = np.array(case["faraday_deg"]) * (FREQ_MHZ / freq_mhz) ** 2
    twists_deg = np.array([faraday_deg + offset_deg, faraday_deg - offset_deg])
    return np.minimum(-20 * np.log10(abs(np.cos(np.radians(twists_deg)))), ISOLATION_DB)


def completed_share(mean_snr_db, decoder, random):
    """Play skeds message by message. `mean_snr_db` is [sked, home or DX, minute].

    Both send calls until one is heard. From then on each answers the last message that it decoded.
    """
    snr_db = random.normal(mean_snr_db, FADING_DB)
    decode_share = np.interp(snr_db, decoder.true_db, decoder.decoded_share)
    decodes = random.random(snr_db.shape) < decode_share * (1 - LOST_SHARE)

    # The number of the last message that each end has decoded: 1 is calls, and 4 is RRR.
    received = np.zeros(snr_db.shape[:2], int)
    for minute in range(snr_db.shape[2]):
        sender = minute % 2
        hearer = 1 - sender
        message = received[:, sender] + 1
        is_news = decodes[:, hearer, minute] & (message > received[:, hearer])
        received[is_news, hearer] = message[is_news]
    return np.mean(received.max(axis=1) >= 4)


def spread_levels_db(level_db, sigma_db, apart_db, count, random):
    """[sked, home or DX, minute]: levels with an error that is shared, and one between the ways."""
    shared_db = random.normal(0, sigma_db, (count, 1, 1))
    return level_db + shared_db + random.normal(0, apart_db / 2**0.5, (count, 2, 1))


def with_rigs(sked, t, in_hand_db, decoder):
    """The sked between like rigs, with the power that leaves so much in hand."""

    def equipped(power_w):
        rig = Rig(power_w, gain_dbi=20.0, noise_k=80.0)
        return replace(sked, home=replace(sked.home, rig=rig), dx=replace(sked.dx, rig=rig))

    short_db = decoder.threshold_db + in_hand_db - predict(equipped(1.0), t).level_db.mean()
    return equipped(10 ** (short_db / 10))


class Outcome(NamedTuple):
    """One slot's forecast and truth."""

    contact_chance: float
    true_chance: float


def unheard_outcome(case, freq_mhz, in_hand_db, decoder, random):
    """A slot with nothing heard. With no `in_hand_db` nothing is known of the rigs either."""
    t = time_s(case, np.arange(SLOT_MIN))
    sked = Sked(station(case["home"]), station(case["dx"]), freq_mhz)
    if in_hand_db is None:
        forecast = predict(sked, t)
        level_db = USUAL_LEVEL_DB + forecast.degradation_db
        levels_db = spread_levels_db(level_db, USUAL_SIGMA_DB, WAYS_APART_DB, SKEDS_A_PASS, random)
    else:
        forecast = predict(with_rigs(sked, t, in_hand_db, decoder), t)
        level_db = forecast.level_db
        levels_db = spread_levels_db(
            level_db, BUDGET_SIGMA_DB, BUDGET_APART_DB, SKEDS_A_PASS, random
        )
    # The decoder's table is of Q65-60A with 2 m's spread. Another band's needs that much more.
    on_2m = predict(replace(sked, freq_mhz=FREQ_MHZ), t)
    levels_db -= forecast.needed_db - on_2m.needed_db
    mean_snr_db = levels_db - true_loss_db(case, freq_mhz)[:, :SLOT_MIN]
    return Outcome(forecast.contacts.chance(0), completed_share(mean_snr_db, decoder, random))


def scores_of(what, outcomes):
    """The true share of contacts, and by how much the mean forecast exceeds it."""
    outcome = Outcome(*np.transpose(outcomes))
    excess = 100 * np.mean(outcome.contact_chance - outcome.true_chance)
    yield percentage(f"{what}: contacts in 30 min, %", outcome.true_chance)
    yield Score("... mean chance less that, points", excess, -MOST_EXCESS, MOST_EXCESS)


def score_unheard_contacts(folder):
    """The scores with no readings, on three bands."""
    decoder = Decoder(folder / "decoder_q65.csv")
    random = np.random.default_rng(0)
    for band in ("6m", "2m", "70cm"):
        for name, in_hand_db in (*IN_HAND_DB.items(), ("unknown", None)):
            outcomes = [
                unheard_outcome(case, BANDS_MHZ[band], in_hand_db, decoder, random)
                for case in cases(folder / "contacts.jsonl")
            ]
            yield from scores_of(f"{band}, {name} rigs", outcomes)


class SimulatedPass:
    """A pass on 2 m with a station of unknown strength, which home listens to."""

    def __init__(self, case, strength_db, decoder, random):
        self.case = case
        self.sked = Sked(station(case["home"]), station(case["dx"]))
        plain = predict(self.sked, time_s(case, np.arange(len(case["faraday_deg"]))))
        home_db = random.uniform(*USUAL_LEVELS_DB) + strength_db
        levels_db = np.array([[home_db], [random.normal(home_db, WAYS_APART_DB)]])
        self.mean_snr_db = levels_db - true_loss_db(case, FREQ_MHZ)
        self._needed_db = plain.needed_db
        self._decoder = decoder
        self._random = random

    def reading(self, minute, doing, is_sending=True):
        """What home makes of one of the DX's periods."""
        snr_db = self._random.normal(self.mean_snr_db[0, minute], FADING_DB)
        read_db = self._decoder.read(snr_db, self._random)
        is_lost = self._random.random() < LOST_SHARE
        t = time_s(self.case, minute)
        ends = self.sked.dx, self.sked.home
        if read_db is None or is_lost or not is_sending:
            return Reading(t, float(self._needed_db[minute]), FREQ_MHZ, *ends, Kind.MISS)
        return Reading(t, read_db, FREQ_MHZ, *ends, Kind.SNR, doing=doing)

    def forecast(self, readings, minute):
        """The forecast from one minute on, with these readings."""
        t = time_s(self.case, np.array([minute]))
        return predict(replace(self.sked, readings=tuple(readings)), t)


def score_heard_contacts(folder):
    """The scores on 2 m, after the DX has been heard. Those never decoded are left out."""
    decoder = Decoder(folder / "decoder_q65.csv")
    random = np.random.default_rng(0)
    of_all = []
    for name, strength_db in STRENGTHS_DB.items():
        outcomes = []
        for case in cases(folder / "contacts.jsonl"):
            evening = SimulatedPass(case, strength_db, decoder, random)
            readings = [evening.reading(minute, Doing.CQ) for minute in range(1, LISTENED_MIN, 2)]
            if not any(reading.kind.was_heard for reading in readings):
                continue
            in_slot_db = evening.mean_snr_db[:, LISTENED_MIN : LISTENED_MIN + SLOT_MIN]
            skeds_db = np.broadcast_to(in_slot_db, (SKEDS_A_PASS, *in_slot_db.shape))
            chance = evening.forecast(readings, LISTENED_MIN).contacts.chance(0)
            outcomes.append(Outcome(chance, completed_share(skeds_db, decoder, random)))
        of_all += outcomes
        yield from scores_of(f"2m, {name.lower()} stations heard for 20 min", outcomes)

    outcome = Outcome(*np.transpose(of_all))
    squared_error = np.mean((outcome.contact_chance - outcome.true_chance) ** 2)
    skill = 1 - squared_error / np.var(outcome.true_chance)
    yield Score("All three: skill of the chance over a constant", skill, decimals=2)


def score_presence(folder):
    """Of the silences that are called "probably stopped", how many are; and how many are found."""
    decoder = Decoder(folder / "decoder_q65.csv")
    random = np.random.default_rng(0)
    strengths_db = list(STRENGTHS_DB.values())
    checks = []
    for case in cases(folder / "contacts.jsonl") * PRESENCE_DRAWS:
        evening = SimulatedPass(case, random.choice(strengths_db), decoder, random)
        stops_min = random.integers(10, 40) if random.random() < STOPPED_SHARE else np.inf
        # Half call CQ and half are in a sked, and they stop alike.
        doing = Doing.CQ if random.random() < 0.5 else None
        minutes = range(1, PRESENCE_CHECKS_MIN[-1], 2)
        readings = [evening.reading(minute, doing, minute < stops_min) for minute in minutes]
        for minute in PRESENCE_CHECKS_MIN:
            so_far = readings[: minute // 2]
            is_silent = not any(reading.kind.was_heard for reading in so_far[-3:])
            if is_silent and any(reading.kind.was_heard for reading in so_far):
                forecast = evening.forecast(so_far, minute)
                is_called = has_stopped(forecast, 0, forecast.contacts.signs(0))
                checks.append((is_called, minute > stops_min))
    is_called, is_stopped = np.transpose(checks)
    yield percentage("Three or more silences after a decode: the DX has stopped, %", is_stopped)
    yield percentage('... of those called "probably stopped", %', is_stopped[is_called], least=90)
    yield percentage("... of the stopped, called so, %", is_called[is_stopped])
