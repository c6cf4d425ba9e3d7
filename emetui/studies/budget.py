"""The link budget, line by line."""

import numpy as np

from emetui.core.budget import snr_terms_db
from emetui.core.forecast import Forecast
from emetui.render import words
from emetui.render.lines import Line, wrapped
from emetui.render.minute import conditions


def lines(forecast: Forecast, row: int, width: int, remedy: str) -> list[Line]:
    sked = forecast.sked
    title = f"{words.path_title(sked)}, {words.day_and_clock(forecast.t[row])}"
    shown: list[Line] = [[(title, "strong")], *conditions(forecast, row), []]
    if not sked.has_budget:
        lacking = " and ".join(one.name for one in (sked.home, sked.dx) if not one.rig)
        return shown + wrapped(
            f"No SNR: power, gain and noise on this band are not all known for {lacking}. "
            + remedy,
            width,
            "warn",
        )
    at = slice(row, row + 1)
    terms = {
        k: v[:, 0]
        for k, v in snr_terms_db(sked, forecast.path_loss_db[at], forecast.tsky_k[at]).items()
    }
    matched = np.sum(list(terms.values()), axis=0)
    lost = np.array([forecast.home_loss_db[row], forecast.dx_loss_db[row]])
    system_k = " / ".join(
        f"{s.rig.noise_k + forecast.tsky_k[row]:.0f}" for s in (sked.home, sked.dx) if s.rig
    )
    guess = " (a guess)" * bool(forecast.unsure[row])
    sums = [
        ("  Sender's power, dBW", terms["power"], ""),
        ("  Sender's antenna, dBi", terms["tx_gain"], ""),
        ("  Path loss", terms["path"], ""),
        ("  Receiver's antenna, dBi", terms["rx_gain"], ""),
        (f"  Less the noise in 2500 Hz ({system_k} K), dBW", terms["noise"], ""),
        ("= SNR with matched polarity", matched, "strong"),
        (
            f"  Margin over {sked.mode.name} ({sked.mode.threshold_db:g} dB)",
            matched - sked.mode.threshold_db,
            "dim",
        ),
    ]
    if forecast.up[row]:
        sums += [
            (f"  Polarity loss{guess}", -lost, ""),
            (f"= SNR{guess}", matched - lost, "strong"),
        ]
    shown.append([(f"{'':46}{'I hear':>9}{'DX hears':>10}", "strong")])
    shown += [[(f"{name:46}{a:+z9.1f}{b:+z10.1f}", role)] for name, (a, b), role in sums]
    if not forecast.up[row]:
        shown.append([("The Moon is not up at both stations at this time.", "warn")])
    return [*shown, [], [("Libration fading and scintillation come on top.", "dim")]]
