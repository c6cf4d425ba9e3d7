"""`update`."""

import time
from argparse import Namespace

from emetui import update as service
from emetui.cli.terminal import Terminal
from emetui.errors import EmetuiError
from emetui.query.query import parse_when
from emetui.store.settings import load_settings


def update(args: Namespace) -> None:
    settings, now_s = load_settings(), time.time()
    span, out = parse_when(vars(args), now_s).span(now_s), Terminal(args, settings)
    with out.progress() as progress:
        report = service.update(settings, span, now_s, progress)
    out.show([(text, "" if had else "warn")] for had, text in report)
    if not any(had for had, _ in report):
        raise EmetuiError("nothing could be fetched; forecasts go on with what is here")
