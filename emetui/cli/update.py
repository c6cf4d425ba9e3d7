"""The `update` command: download solar flux and TEC maps into the cache."""

import time
from argparse import Namespace

from emetui import update as service
from emetui.cli.terminal import Terminal
from emetui.errors import EmetuiError
from emetui.query.query import parse_when
from emetui.store.settings import load_settings


def update(args: Namespace) -> None:
    """Fetch what is missing from the cache, and print a line for each source."""
    settings = load_settings()
    now_s = time.time()
    span = parse_when(vars(args), now_s).span(now_s)
    out = Terminal(args, settings)
    with out.progress() as progress:
        report = service.update(settings, span, now_s, progress)
    out.show([(text, "" if succeeded else "warn")] for succeeded, text in report)
    if not any(succeeded for succeeded, _ in report):
        raise EmetuiError("nothing could be fetched; forecasts go on with what is here")
