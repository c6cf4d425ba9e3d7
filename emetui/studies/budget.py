"""The link budget, line by line."""

import numpy as np

from emetui.core.arrays import Floats
from emetui.core.budget.decoding import best_submode, threshold_db
from emetui.core.budget.link import LinkBudget
from emetui.core.forecast import Forecast
from emetui.core.level import Basis
from emetui.core.sked import DX, HOME
from emetui.render import words
from emetui.render.guesses import is_guess, is_snr_known
from emetui.render.lines import Line, wrapped
from emetui.render.minute import conditions

_UNTESTED_MHZ = 24_000
_UNTESTED = "From 24 GHz up, take care: the one real test was 8 to 10 dB weaker than this model."
_LEAST_SHOWN_DB = 0.05
"""Anything less would be printed as zero."""
_NAME_WIDTH = 46
_TERMS = {
    "power": "Sender's power, dBW",
    "tx_gain": "Sender's antenna, dBi",
    "path": "Path loss",
    "beams": "Beams narrower than the Moon",
    "air": "Air at both ends",
    "ground": "Ground gain at both ends",
    "rx_gain": "Receiver's antenna, dBi",
    "noise": "Less the noise in 2500 Hz, dBW",
}


def lines(forecast: Forecast, row: int, width: int, remedy: str) -> list[Line]:
    """The budget in both directions, for one row. `remedy` says how to give a missing rig."""
    sked = forecast.sked
    title = f"{words.path_title(sked)}, {words.day_and_clock(forecast.t[row])}"
    shown: list[Line] = [[(title, "strong")], *conditions(forecast, row)]
    if sked.level_basis is not Basis.BUDGET:
        lacking = " and ".join(station.name for station in sked.ends if not station.rig)
        what = "budget" if sked.learned else "SNR"
        cause = f"No {what}: power and gain on this band are not both known for {lacking}."
        return [*shown, [], *wrapped(f"{cause} {remedy}", width, "warn")]

    budget = forecast.whole.part(np.array([row]))
    shown += _up_to_matched_snr(budget)
    if forecast.up[row]:
        shown += _from_matched_snr(forecast, row, budget)
    else:
        shown.append([("The Moon is not up at both stations at this time.", "warn")])
    shown += wrapped(_on_decoding(budget), width, "dim")
    if sked.freq_mhz >= _UNTESTED_MHZ:
        shown += wrapped(_UNTESTED, width, "warn")
    return shown


def _up_to_matched_snr(budget: LinkBudget) -> list[Line]:
    """The heading, the terms, what makes up the noise, and the sum. `budget` has one row."""
    shown: list[Line] = [[(f"{'':{_NAME_WIDTH}}{'You hear':>9}{'DX hears':>10}", "strong")]]
    for name, term_db in budget.terms_db.items():
        shown.append(_figures(f"  {_TERMS[name]}", term_db[:, 0]))
    for end, whose in enumerate(("yours", "DX's")):
        parts = " + ".join(
            f"{kelvin[end, 0]:.0f} {source}" for source, kelvin in budget.noise_terms_k.items()
        )
        parts = parts.replace("sun", "Sun").replace("moon", "Moon")
        shown.append([(f"    {whose} {budget.noise_k[end, 0]:.0f} K = {parts}", "dim")])
    shown.append(_figures("= SNR with matched polarity", budget.level.db[:, 0], "strong"))
    return shown


def _from_matched_snr(forecast: Forecast, row: int, budget: LinkBudget) -> list[Line]:
    """The budget's lines after the matched SNR: polarity loss, what decodes add, SNR, margin."""
    loss_db = forecast.loss_db[:, row]
    snr_db = forecast.snr_db[:, row]
    learned_db = snr_db + loss_db - budget.level.db[:, 0]
    threshold = forecast.threshold_db[row]
    is_guessed = [is_guess(forecast, row, end) for end in (HOME, DX)]
    has_snr = [is_snr_known(forecast, row, end) for end in (HOME, DX)]

    name = "  Polarity loss (a guess)" if any(is_guessed) else "  Polarity loss"
    shown = [_figures(name, np.where(is_guessed, np.nan, -loss_db))]
    if abs(learned_db).max() > _LEAST_SHOWN_DB:
        shown.append(_figures("  Learned from decodes", learned_db))
    shown.append(_figures("= SNR", np.where(has_snr, snr_db, np.nan), "strong"))
    in_hand_db = snr_db if all(has_snr) else snr_db + loss_db
    proviso = "" if all(has_snr) else ", if matched"
    name = f"  In hand over {forecast.sked.submode.label} ({threshold:.1f} dB){proviso}"
    shown.append(_figures(name, in_hand_db - threshold))
    needed_db = forecast.needed_db[row]
    if needed_db < threshold - _LEAST_SHOWN_DB:
        name = f"  With the calls entered ({needed_db:.1f} dB)"
        shown.append(_figures(name, in_hand_db - needed_db))
    return shown


def _figures(name: str, both_db: Floats, role: str = "") -> Line:
    """A line of the budget. A figure that is NaN is shown as unknown."""
    home, dx = ("?" if np.isnan(value_db) else f"{value_db:+z.1f}" for value_db in both_db)
    return [(f"{name:{_NAME_WIDTH}}{home:>9}{dx:>10}", role)]


def _on_decoding(budget: LinkBudget) -> str:
    """Sentences on what the threshold rests on, and on the best submode."""
    mode = budget.sked.submode
    best = best_submode(mode, float(budget.smear_hz[0]))
    sentences = ["The threshold follows the spread."]
    if mode.family.gains_from_a_priori and not budget.sked.is_echo:
        sentences.append("The chance of a contact counts on the calls being entered.")
    if best != mode:
        gain_db = budget.threshold_db[0] - threshold_db(best, budget.smear_hz)[0]
        sentences.append(f"{best.label} would be best now, by {gain_db:.1f} dB.")
    elif mode.submode:
        sentences.append(f"{mode.label} is the best submode now.")
    return " ".join(sentences)
