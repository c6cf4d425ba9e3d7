"""What the shack links share: a thread that keeps trying, and says how it is getting on."""

import threading
from collections.abc import Callable
from typing import NamedTuple

from emetui.shack.clock import Clock


class LinkState(NamedTuple):
    """How a link is getting on, in a few words."""

    link: str
    text: str
    healthy: bool
    hint: str = ""
    """What the operator can try, where it is not healthy."""

    @classmethod
    def starting(cls, link: str) -> "LinkState":
        """The state of a link that has not reported yet."""
        return cls(link, "starting", healthy=False)


class News(NamedTuple):
    """Something that a link has to tell the operator once."""

    text: str


Post = Callable[[object], None]


def fault_text(error: Exception) -> str:
    """A fault that nobody foresaw, in one short line."""
    cause = " ".join(str(error).split())[:80]
    return f"{type(error).__name__}: {cause}" if cause else type(error).__name__


class ShackLink:
    """A connection to another program. It reports through `post`, from a thread of its own.

    No fault ends that thread: it is reported, and the link starts again.
    """

    name = ""
    retry_s = 2.0

    def __init__(self, clock: Clock, post: Post) -> None:
        self._clock = clock
        self._post = post
        self._closing = threading.Event()
        self._state: LinkState | None = None
        self._last_fault = ""
        self._thread = threading.Thread(target=self._keep_trying, daemon=True, name=self.name)

    def start(self) -> None:
        """Begin to connect, without waiting."""
        self._thread.start()

    def close(self) -> None:
        """Let the thread end."""
        self._closing.set()

    def _run(self) -> None:
        """Work until `_closing` is set. If this returns or raises sooner, it is called again."""
        raise NotImplementedError

    def _failed(self, error: OSError) -> str:
        """Return the text to show as the link's state after this error."""
        return error.strerror or str(error)

    def _hint(self, error: OSError) -> str:
        """What the operator can try after this error."""
        raise NotImplementedError

    def _say(self, text: str, *, healthy: bool, hint: str = "") -> None:
        state = LinkState(self.name, text, healthy, hint)
        # A link that was closed must not speak for the one that has replaced it.
        if state != self._state and not self._closing.is_set():
            self._state = state
            self._post(state)

    def _report_fault(self, cause: str) -> None:
        """Report a fault as the link's state, which may soon change, and if new also as `News`."""
        self._say(f"a fault ({cause}); trying again", healthy=False)
        if cause != self._last_fault:
            self._last_fault = cause
            self._post(News(f"{self.name}: something was lost to a fault ({cause})."))

    def _keep_trying(self) -> None:
        while not self._closing.is_set():
            try:
                self._run()
            except OSError as error:
                self._say(self._failed(error), healthy=False, hint=self._hint(error))
            except UnicodeError:
                self._say("that is no host name", healthy=False)
            except Exception as error:
                self._report_fault(fault_text(error))
            self._closing.wait(self.retry_s)
