"""From arguments to a monitor. Whatever is wrong is refused here, before anything is shown."""

from argparse import Namespace
from dataclasses import replace

from emetui.cli.job import query_of
from emetui.core.periods.read_result import ReadResult
from emetui.core.plan.passes import next_common_moon
from emetui.core.sked import DEFAULT_MHZ
from emetui.core.span import LAST_S, Span
from emetui.errors import InputError
from emetui.formats.values.links import parse_link
from emetui.formats.values.quantities import parse_number
from emetui.formats.values.times import parse_time
from emetui.history.as_of import GivenFiles
from emetui.history.journal import Journal
from emetui.monitor.edits import saved_home, with_last_path
from emetui.monitor.monitor import Launch
from emetui.monitor.my_station import ChosenLinks, MyStation
from emetui.monitor.restart import resumed
from emetui.monitor.state import State
from emetui.monitor.view import view_span
from emetui.query import gather
from emetui.query.notes import caveats, wiped_files
from emetui.query.profile import Profile
from emetui.query.query import End, Query
from emetui.shack.clock import REPLAYED_S, Clock, replay_clock

_FASTEST_REPLAY = 10_000


def launch_of(
    args: Namespace, clock: Clock, live: bool, dishes_are_circular: bool = False
) -> Launch:
    """The monitor's first state and its clock, from the arguments and what is stored."""
    if args.speed and not args.replay:
        raise InputError("--speed is for a replay; add --replay TIME")
    now_s = clock.now()
    if args.replay:
        # Not read from its clock, which may be minutes on before the first line is worked out.
        now_s = parse_time(args.replay, now_s)
        # This refuses a time that cannot be computed.
        Span(now_s, now_s)
        clock = replay_clock(now_s, parse_number(args.speed or "1", "speed", 0, _FASTEST_REPLAY))

    profile = Profile.open()
    settings = profile.settings
    typed = replace(query_of(args, profile, now_s), dishes_are_circular=dishes_are_circular)
    if live and typed.home.name is None and not settings.text(*settings.home_keys):
        # With no home at all, a lone station that goes on the air is the operator's own.
        typed = typed.named(home=typed.dx.name)
        typed = replace(typed, dx=replace(typed.dx, name=None))
    query = with_last_path(typed, profile, has_band=bool(args.band))
    given = _checked_files(profile, query, now_s, clock.is_replay)
    if typed.mode is None and (mode := given.mode_near(view_span(query, now_s).start_s)):
        query = replace(query, mode=replace(mode, a_priori=query.a_priori))
    links = _chosen_links(args, profile)
    state = State(
        profile,
        query,
        now_s,
        mine=_my_station(args, profile, typed, query, links, live),
        is_replay=clock.is_replay,
        live=live,
        bell=args.bell or bool(profile.settings.value("bell")),
        chosen_links=links,
        journal=Journal(given=given),
        first_by_default=not args.second,
    )
    notes = [*wiped_files(profile), *ReadResult.joined(given.files).notes, *profile.book.notes[:1]]
    notes += _note_on_home(profile, typed)
    state, events = resumed(state.noting(notes), typed, has_band=bool(args.band))
    return Launch(state, clock, events)


def _note_on_home(profile: Profile, typed: Query) -> list[str]:
    """Return a note on why the saved home cannot be placed, if so. The app then asks for it."""
    try:
        profile.with_home(typed)
    except InputError as error:
        return [f"{error}."]
    return []


def _checked_files(profile: Profile, query: Query, now_s: float, is_replay: bool) -> GivenFiles:
    """Read the query's files of readings. Raises InputError for a mistake in it or in them."""
    span = view_span(query, now_s)
    # A station that is still to be asked for must not hide a mistake in the rest.
    sked = profile.path(query.with_stand_ins())
    if query.readings and not query.is_whole:
        raise InputError("--readings belong to one path; give HOME and DX")
    read_until_s = min(span.end_s + REPLAYED_S, LAST_S) if is_replay else span.end_s
    files = gather.files(profile, sked, query, replace(span, end_s=read_until_s))

    informed = gather.informed(profile, sked, query, span)
    if query.is_whole and (query.home.tec or query.dx.tec or query.ionex or query.tec_site):
        if not query.when.start_s:
            # A span that rolls on with the clock outruns any file; its first Moon must be covered.
            first_s = next_common_moon(sked, span.start_s) or span.start_s
            span = Span(first_s, first_s)
        caveats(profile, informed, query, span)
    return GivenFiles(files, profile.listener(sked, query))


def _chosen_links(args: Namespace, profile: Profile) -> ChosenLinks:
    """Each link as its option gives it, else as it is saved. `watch` has no rotator."""
    addresses = {}
    for link in ChosenLinks._fields:
        if hasattr(args, link):
            text = getattr(args, link) or profile.settings.text("links", link)
            addresses[link] = parse_link(link, text)
    return ChosenLinks(**addresses)


def _my_station(
    args: Namespace, profile: Profile, typed: Query, query: Query, links: ChosenLinks, live: bool
) -> MyStation:
    """Return the operator's own station, which need not be the query's home.

    A command line may describe the station that is on the air, or only ask about another path.
    """
    names_a_link = any(
        getattr(args, link, None) and address for link, address in links._asdict().items()
    )
    own = saved_home(profile, query) if profile.settings.text("home") else End()

    # Saved links belong to the saved station, wherever this run looks from.
    is_operating = names_a_link or (live and not any(links))
    home = query.home
    if own.name and not is_operating and not _in_one_square(profile, query, own):
        home = own

    is_assumed = typed.home.name is None and own.name is None
    mine = MyStation(home, query.freq_mhz, query.mode, query.dx, is_assumed=is_assumed)
    if links.has_feed and not live and not names_a_link:
        last_mhz = profile.settings.value("last", "band") or DEFAULT_MHZ
        return mine.tuned(last_mhz, profile, mine.on_band_since_s)
    return mine


def _in_one_square(profile: Profile, query: Query, own: End) -> bool:
    """Whether the query's home and the saved one are one station: by call, or else by square."""
    home = profile.station(query.home, query)
    saved = profile.station(own, query)
    if home.call and saved.call:
        return home.is_same(saved)
    return home.locator[:4] == saved.locator[:4]
