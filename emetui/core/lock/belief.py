"""What one run of the filter says of the sked's own DX."""

from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Bools, Floats, Ints
from emetui.core.lock.observations import TO_DX, TO_HOME, Observation
from emetui.core.lock.posterior import Posterior
from emetui.core.lock.presence import probability_within
from emetui.core.sked import Sked
from emetui.core.span import HOUR, MINUTE

PRESENCE_TELLS_FOR_S = HOUR
"""An older observation says nothing of whether a station is sending. Assumed."""


class Belief(NamedTuple):
    """The filter's posterior, with what is needed to apply it to the sked's path."""

    sked: Sked
    """The sked as seen from the end that made the readings."""
    is_swapped: bool
    """Whether the readings were made at the forecast's DX, so that `sked` has its ends swapped."""
    posterior: Posterior
    own: tuple[Observation, ...]
    """The observations of this DX on this band, which are the posterior's last track.

    It is empty if the lock rests on other tracks alone.
    """
    is_earned: bool
    """Whether there are readings enough to speak of a lock."""

    @property
    def has_heard_level(self) -> bool:
        """Whether the DX's decodes or reports have given its level."""
        return any(observation.kind.sets_level for observation in self.own)

    @property
    def has_heard_dx(self) -> bool:
        """Whether any observation is of the DX's signal, rather than of home's."""
        return any(observation.way == TO_HOME for observation in self.own)

    @property
    def state_ways(self) -> list[int]:
        """For each way, which of the station's two levels it has. An echo has only the one."""
        return [TO_HOME, TO_HOME] if self.sked.is_echo else [TO_HOME, TO_DX]

    def dx_polarisation(self, t: Floats) -> tuple[Floats, Bools]:
        """What the DX was taken to send, as [n], and whether it had switched, as [sample, n].

        Each time goes by the last observation of the DX's signal before it, or else by the first.
        """
        own = self.own
        at_home = [index for index, observation in enumerate(own) if observation.way == TO_HOME]
        times_s = [own[index].t for index in at_home]
        latest: Ints = np.take(at_home, np.searchsorted(times_s, t, "right") - 1, mode="clip")
        sent_deg = np.array([observation.sent_deg for observation in own])
        is_switched = self.posterior.is_switched[:, -len(own) :]
        return sent_deg[latest], is_switched[:, latest]

    def sending_probability(self, t: Floats) -> Floats:
        """The probability that the DX is still sending in each minute; NaN where nothing tells."""
        sending = np.full(len(t), np.nan)
        if not self.own or self.is_swapped or self.sked.is_echo:
            return sending
        absent_probability = self.posterior.absent_probability[-len(self.own) :]
        for observation, absent in zip(self.own, absent_probability, strict=True):
            # Each observation takes over from the one before, from its own minute on.
            since_s = t - observation.t
            rows = (since_s > -MINUTE) & (since_s <= PRESENCE_TELLS_FOR_S)
            has_left = probability_within(since_s[rows].clip(0), observation.turnover.stay_s)
            sending[rows] = (1 - absent) * (1 - has_left)
        return sending.clip(0, 1)
