"""The link budget, line by line."""

import numpy as np

from emetui.core.arrays import Floats
from emetui.core.budget.decoding import best_submode, threshold_db
from emetui.core.budget.link import Link
from emetui.core.forecast import Forecast
from emetui.render import words
from emetui.render.lines import Line, wrapped
from emetui.render.minute import conditions

_UNTESTED_MHZ = 24_000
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
    sked = forecast.sked
    title = f"{words.path_title(sked)}, {words.day_and_clock(forecast.t[row])}"
    shown: list[Line] = [[(title, "strong")], *conditions(forecast, row)]
    if not sked.has_budget:
        lacking = " and ".join(one.name for one in sked.ends if not one.rig)
        said = f"No SNR: power, gain and noise on this band are not all known for {lacking}."
        return [*shown, [], *wrapped(f"{said} {remedy}", width, "warn")]
    link = forecast.whole.part(np.array([row]))
    shown.append([(f"{'':46}{'You hear':>9}{'DX hears':>10}", "strong")])
    shown += [_sum(f"  {_TERMS[name]}", term[:, 0]) for name, term in link.terms_db.items()]
    for end, name in enumerate(("yours", "DX's")):
        parts = " + ".join(f"{k[end, 0]:.0f} {what}" for what, k in link.noise_terms_k.items())
        parts = parts.replace("sun", "Sun").replace("moon", "Moon")
        shown.append([(f"    {name} {link.noise_k[end, 0]:.0f} K = {parts}", "dim")])
    level_db = link.level_db[:, 0]
    shown.append(_sum("= SNR with matched polarity", level_db, "strong"))
    if forecast.up[row]:
        guess = " (a guess)" * bool(forecast.unsure[row])
        lost_db, snr_db = forecast.loss_db[:, row], forecast.snr_db[:, row]
        shown.append(_sum(f"  Polarity loss{guess}", -lost_db))
        if abs(snr_db + lost_db - level_db).max() > 0.05:
            shown.append(_sum("  Learned from decodes", snr_db + lost_db - level_db))
        shown.append(_sum(f"= SNR{guess}", snr_db, "strong"))
        limit = f"  Margin over {sked.submode.label} ({link.threshold_db[0]:.1f} dB)"
        shown.append(_sum(limit, snr_db - link.threshold_db[0]))
    else:
        shown.append([("The Moon is not up at both stations at this time.", "warn")])
    shown += wrapped(_of_decoding(link), width, "dim")
    if sked.freq_mhz >= _UNTESTED_MHZ:
        warning = (
            "From 24 GHz up, take care: the one real test was 8 to 10 dB weaker than this model."
        )
        shown += wrapped(warning, width, "warn")
    return shown


def _sum(name: str, both: Floats, role: str = "") -> Line:
    return [(f"{name:46}{both[0]:+z9.1f}{both[1]:+z10.1f}", role)]


def _of_decoding(link: Link) -> str:
    mode = link.sked.submode
    best = best_submode(mode, float(link.smear_hz[0]))
    said = "The threshold follows the spread. "
    if mode.name.startswith("Q65"):
        said += f"A priori decoding is {'' if mode.a_priori else 'not '}counted. "
    if best != mode:
        gain_db = link.threshold_db[0] - threshold_db(best, link.smear_hz)[0]
        return f"{said}{best.label} would be best now, by {gain_db:.1f} dB."
    return said + f"{mode.label} is the best submode now." * bool(mode.submode)
