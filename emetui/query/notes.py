"""Notes for the operator on what a result rests on."""

from emetui.core.level import Basis
from emetui.core.sked import Sked
from emetui.core.span import Span
from emetui.formats.values.places import StationName
from emetui.formats.values.station_options import USUAL_NOISE_FIGURE_DB
from emetui.query import evidence, ionosphere, memory
from emetui.query.evidence import reach
from emetui.query.profile import Profile
from emetui.query.query import Query
from emetui.store import folders
from emetui.store.book import book_path
from emetui.store.safe import damage_notes
from emetui.store.settings import settings_path


def wiped_files(profile: Profile) -> list[str]:
    """A note for each stored file that a power cut has wiped."""
    if not profile.stored:
        return []
    data = folders.folder("data")
    return damage_notes(settings_path(), book_path(), *sorted(data.glob("*.tsv")))


def caveats(profile: Profile, sked: Sked, query: Query, span: Span) -> list[str]:
    """Notes on what the result rests on. Refuses the operator's files if they miss the span."""
    notes = ionosphere.caveats(sked, query, span, cached=profile.stored)
    if profile.stored:
        notes += evidence.notes(sked, *reach(span)) + memory.notes(sked)
        notes += wiped_files(profile)
    return notes + notes_on_rigs(profile, sked, query)


def notes_on_rigs(profile: Profile, sked: Sked, query: Query) -> list[str]:
    """A note of why there is no SNR, or of what it assumes."""
    query = profile.with_home(query)
    ends = [(query.home, sked.home)]
    if query.has_dx:
        ends.append((query.dx, sked.dx))
    if not all(station.rig for _, station in ends):
        if query.home.options.has_part_of_a_rig or query.dx.options.has_part_of_a_rig:
            what = "link budget" if sked.learned else "SNR"
            return [f"No {what}: that needs power and gain for both stations."]
        return []
    assumed = [
        station.name
        for end, station in ends
        if isinstance(end.name, StationName) and profile.options_of(end, query.band).noise is None
    ]
    if not assumed:
        return []
    names = " and ".join(dict.fromkeys(assumed))
    return [f"A noise figure of {USUAL_NOISE_FIGURE_DB:g} dB is assumed for {names}."]


def settings_in_effect(profile: Profile, sked: Sked, query: Query) -> list[str]:
    """A note of the saved settings that this result depends on."""
    matters = {
        "mode": sked.basis is not Basis.MARGIN and not query.mode,
        "margin": not sked.basis.is_own and not query.margin,
        "model": not query.model,
        "isolation": not query.isolation,
        "min_el": query.min_el is None,
    }
    text = profile.settings.text
    named = [f"{key} {text(key)}" for key in matters if matters[key] and text(key)]
    if query.readings and query.transverters is None and profile.settings.texts("if"):
        named.append(f"if {profile.settings.transverters or 'off'}")
    return [f"From settings.toml: {', '.join(named)}."] if named else []
