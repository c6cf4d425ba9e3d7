"""Starting the full-screen app or its demo, and switching from one to the other."""

import sys
from argparse import Namespace

from emetui.cli.arguments import parse
from emetui.cli.launch import launch_of
from emetui.cli.terminal import ascii_is_wanted, colour_is_wanted
from emetui.errors import InputError
from emetui.shack.clock import Clock
from emetui.store.settings import load_settings
from emetui.tui.app import EmetuiApp, Sequel


def app(args: Namespace) -> int:
    """Run the app, and return its exit status."""
    return _run(build_app(args, Clock(), live=False), args)


def live(args: Namespace) -> int:
    """Run the app with the monitor showing."""
    return _run(build_app(args, Clock(), live=True), args)


def demo(args: Namespace) -> int:
    """Play the simulated sked."""
    _, plain_args = parse(["--ascii"] if args.ascii else [])
    return _run(build_demo(args), plain_args)


def _run(running: EmetuiApp, args: Namespace) -> int:
    """Run an app, then any `Sequel` that it ends with, and return the last exit status.

    `args` are used to build the real app when the demo is left for it.
    """
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError(
            "the app needs a terminal (ssh -t); for a pipe use 'emetui watch' or 'table'"
        )
    while True:
        status = running.run_in_terminal()
        if running.return_value is Sequel.DEMO:
            running = build_demo(args)
        elif running.return_value is Sequel.SET_UP:
            running = build_app(args, Clock(), live=False)
            running.first_page = "station"
        else:
            return status


def build_app(args: Namespace, clock: Clock, live: bool) -> EmetuiApp:
    """The app for these arguments, not yet running."""
    launch = launch_of(args, clock, live, dishes_are_circular=True)
    in_ascii = ascii_is_wanted(args, launch.state.profile.settings)
    return EmetuiApp(launch, ascii=in_ascii, in_colour=colour_is_wanted())


def build_demo(args: Namespace) -> EmetuiApp:
    """The demo, not yet running."""
    # Imported here, so that the real app's launch does not wait for it.
    from emetui.tui.demo import DemoApp

    settings = load_settings()
    in_ascii = ascii_is_wanted(args, settings)
    return DemoApp(settings.text("theme"), ascii=in_ascii, in_colour=colour_is_wanted())
