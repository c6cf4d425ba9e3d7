"""Starting and closing the links to the shack, as the operator turns them on and off."""

from collections.abc import Mapping

from emetui.core.periods.transverters import Transverters
from emetui.formats.values.links import ROTCTLD_PORT, WSJTX_PORT
from emetui.formats.values.quantities import parse_address
from emetui.monitor.my_station import ChosenLinks
from emetui.shack.clock import Clock
from emetui.shack.link import Post, ShackLink
from emetui.shack.map65 import Map65Link
from emetui.shack.rotator import RotatorLink
from emetui.shack.wsjtx import WsjtxLink


class RunningLinks:
    """At most one link of each kind, with none to begin with."""

    def __init__(
        self, mount: Mapping[str, float], transverters: Transverters, clock: Clock, post: Post
    ) -> None:
        self._transverters = transverters
        self._mount = mount
        self._clock = clock
        self._post = post
        self._chosen = ChosenLinks()
        self._running: dict[str, ShackLink] = {}

    @property
    def rotator(self) -> RotatorLink | None:
        """The link to rotctld, if there is one."""
        link = self._running.get("rotator")
        return link if isinstance(link, RotatorLink) else None

    def run(self, chosen: ChosenLinks) -> None:
        """See that these links run, and no others."""
        before = self._chosen
        self._chosen = chosen
        for kind, address in chosen._asdict().items():
            if address == getattr(before, kind):
                continue
            if kind in self._running:
                self._running.pop(kind).close()
            if address:
                self._running[kind] = self._link(kind, address)
                self._running[kind].start()

    def close(self) -> None:
        """Close them all, from any thread. A rotator that is tracking is stopped."""
        for link in list(self._running.values()):
            link.close()

    def _link(self, kind: str, address: str) -> ShackLink:
        if kind == "wsjtx":
            host_and_port = parse_address(address, WSJTX_PORT)
            return WsjtxLink(host_and_port, self._clock, self._post, self._transverters)
        if kind == "map65":
            return Map65Link(address, self._clock, self._post, self._transverters)
        host_and_port = parse_address(address, ROTCTLD_PORT)
        return RotatorLink(host_and_port, self._mount, self._clock, self._post)
