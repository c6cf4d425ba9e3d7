"""Every parser of our own, with an input that it accepts. For property tests and the fuzzer."""

import gzip
import io
import os
from pathlib import Path

from emetui.core.horizon import Horizon
from emetui.core.periods.decodes import Listener
from emetui.core.periods.messages import parse_message
from emetui.core.station import Station
from emetui.formats import compression, datagrams, readings
from emetui.formats.contact_logs import reader
from emetui.formats.ionosphere import flux, maps
from emetui.formats.ionosphere.tec_series import parse_tec_series
from emetui.formats.logs import wsjtx_logs
from emetui.formats.logs.excerpt import gathered
from emetui.formats.tables import entries
from emetui.formats.text import decode, decode_pieces
from emetui.formats.values import places, times
from emetui.formats.values import quantities as q
from emetui.formats.values.horizons import parse_horizon_file
from emetui.formats.values.typed_reading import parse_typed_reading
from emetui.query.learning import learn_file
from emetui.query.look_up import look_up
from emetui.query.memory import remembered
from emetui.query.profile import Profile
from emetui.query.query import Query, parse_when
from emetui.shack.wsjtx_instances import status_of
from emetui.store import book, learned, settings
from emetui.store import readings as store
from emetui.store.folders import folder
from support import DATA, IN_PASS, SKED
from support.synthetic import MAP65_HEADER, ionex, map65_line, packet

DX = Station(40, -75, call="K1ABC")
FAULTS = DATA / "faults"
STORED = DATA / "format-1"


def typed(parse, sample):
    return lambda data: parse(data.decode(errors="surrogateescape")), sample.encode()


def text_file(parse, sample):
    return lambda data: parse(decode(data, "f"), "f"), sample.encode()


def contact_log(sample):
    def parse(data):
        return list(reader.parse_log(decode_pieces(io.BytesIO(data)), "f").contacts())

    return parse, sample


def station_list(text, name):
    return list(entries.StationList(text, name).entries())


def stored_file(path, load, sample):
    def parse(data):
        assert str(path()).startswith(str(Path(os.environ["XDG_CONFIG_HOME"]).parent))
        path().parent.mkdir(parents=True, exist_ok=True)
        path().write_bytes(data)
        return load()

    return parse, (STORED / sample).read_bytes()


def readings_file(text, name):
    return readings.parse_readings(
        text, name, Listener(SKED.home, DX, 144.1, SKED.mode), (0, 2e9), IN_PASS
    )


def days_of_a_log(data):
    return gathered(io.BytesIO(data), IN_PASS, IN_PASS, wsjtx_logs.dates, wsjtx_logs.thinned).data


def changed_book():
    book.add_entry(entries.Entry("K1ABC", "FN42", {"70cm.pol": "V"}))
    book.remove_entry("K1ABC")
    return book.load_book()


def changed_memory():
    evenings = learned.passes_of("K1ABC")
    learned.add(evening._replace(decodes=99) for evening in evenings)
    return remembered(Station(42.5, -71, call="K1ABC"), None, IN_PASS)


def learned_log(data):
    log = folder("data") / "ALL.TXT"
    assert str(log).startswith(str(Path(os.environ["XDG_CONFIG_HOME"]).parent))
    log.parent.mkdir(parents=True, exist_ok=True)
    log.write_bytes(data)
    learned.learned_path().unlink(missing_ok=True)
    profile = Profile(settings.Settings({("home",): "JO22xe"}), book.Book())
    return learn_file(str(log), profile, Query(), IN_PASS, lambda _share: None)


def stored_readings():
    return store.load("JO22xe", 0, 2e9)


PARSERS = {
    "adif": contact_log(
        b"x<eoh><CALL:5>K1ABC<FREQ:6>144.12<EOR><x:5><eor><call:4>W5UN<band:2>2m<eor>"
    ),
    "adx": contact_log((FAULTS / "adif.adx").read_bytes()),
    "cabrillo": contact_log((FAULTS / "contest.cbr").read_bytes()),
    "edi": contact_log((FAULTS / "contest.edi").read_bytes()),
    "datagrams.log": contact_log(b"2026-12-19,20:01:00,2026-12-19,20:07:00,K1ABC,FN42,144.12,Q65"),
    "zone": typed(times.parse_zone, "UTC+5:30"),
    "place": typed(places.parse_place, "52.2N 5.9E"),
    "place in minutes": typed(places.parse_place, "52°12'30\"N 5°54.5'E"),
    "series by hours": text_file(parse_tec_series, "Date;UT (h);TEC\n20.12.2026;4,5;14,2\n"),
    "stations by degrees": text_file(station_list, "Call;Lat;Lon (W);Antenna\nK1ABC;42,5;71;4\n"),
    "celestrak csv": (
        lambda data: flux.parse_flux(data, "f"),
        b"DATE,F10.7_OBS,F10.7_DATA_TYPE\n2026-06-30,202.6,OBS",
    ),
    "station": typed(
        lambda text: look_up(places.parse_station_name(text), book.NoBook()), "K1ABC@FN42hn"
    ),
    "message": typed(parse_message, "CQ DX K1ABC FN42"),
    "band": typed(q.parse_band, "10.368GHz"),
    "antenna": typed(q.parse_antenna, "-45.5"),
    "mode": typed(q.parse_mode, "Q65-60A"),
    "power": typed(q.parse_power, "1.5kW"),
    "gain": typed(q.parse_gain, "19 dBd"),
    "dish": typed(q.parse_gain, "2.4 m"),
    "mast": typed(q.parse_mast, "12 sea"),
    "horizon": typed(Horizon.of, "0:5,90:20,180:off"),
    "horizon file": text_file(parse_horizon_file, "az,el\n0,5\n90,off\n"),
    "horizon outline": text_file(parse_horizon_file, "# Az Alt\n300 2\n20 5\n19 9\n200 3\n"),
    "pvgis": text_file(parse_horizon_file, (FAULTS / "horizon-pvgis.csv").read_text()),
    "noise": typed(q.parse_noise, "75K"),
    "address": typed(lambda text: q.parse_address(text, 1), "127.0.0.1:4533"),
    "time": typed(
        lambda text: parse_when({"start": text}, IN_PASS).span(IN_PASS), "2026-12-20T18:30:00+01:00"
    ),
    "time in words": typed(lambda text: times.parse_time(text, IN_PASS), "sun 17 jan 21:44"),
    "relative time": typed(
        lambda text: parse_when({"start": text}, IN_PASS).span(IN_PASS), "+2h30m"
    ),
    "duration": typed(
        lambda text: parse_when({"duration": text}, IN_PASS).span(IN_PASS), "2d8h30m"
    ),
    "hours": typed(times.parse_hours, "22:30-06"),
    "reading": typed(lambda text: parse_typed_reading(text, IN_PASS, SKED), "45 18:42 V"),
    "series": text_file(parse_tec_series, "utc,vtec_tecu,slab_km\n2026-12-20 10:00,14.2,187\n"),
    "readings": text_file(readings_file, "utc;pol_deg\n20.12.2026 21:00;45,5\n"),
    "map65": text_file(readings_file, MAP65_HEADER + map65_line("2051", 45)),
    "call3": text_file(station_list, "// x\nK1ABC,FN42HN,EME,,note\n"),
    "stations": text_file(station_list, "call,place,band,pol\nK1ABC,FN42,2m,V\n"),
    "ionex": (lambda data: maps.parse_map(data, "f"), ionex(hours=[0])),
    "glotec": (
        lambda data: maps.parse_map(data, "f"),
        b'{"time_tag":"2026-12-20T10:05:00Z","features":'
        b'[{"geometry":{"coordinates":[2.5,1.25]},"properties":{"tec":2}}]}',
    ),
    "gzip": (lambda data: compression.unpack(data, "f", 10**5), gzip.compress(b"abc" * 9, mtime=0)),
    "compress": (lambda data: compression.unpack(data, "f", 10**5), b"\x1f\x9d\x90a\xc4\x04\x1c("),
    "swpc": (lambda data: flux.parse_flux(data, "f"), b'[{"time_tag":"2026-06-11","flux":127}]'),
    "celestrak": (
        lambda data: flux.parse_flux(data, "f"),
        b"BEGIN OBSERVED\n2026 06 30 1 202.6 145.1 129.2\nEND OBSERVED",
    ),
    "datagram": (lambda data: status_of(datagrams.parse_datagram(data)), packet("Q65-60A")),
    "settings": stored_file(settings.settings_path, settings.load_settings, "config/settings.toml"),
    "book": stored_file(book.book_path, book.load_book, "config/stations.toml"),
    "changed book": stored_file(book.book_path, changed_book, "config/stations.toml"),
    "imported": stored_file(
        book.directory.directory_path,
        lambda: list(book.Book().starting_with("K")),
        "data/imported.tsv",
    ),
    "learned": stored_file(learned.learned_path, changed_memory, "../format-3/learned.tsv"),
    "log to learn": (
        learned_log,
        b"261220_230000 144.120 Rx Q65-60A -20 2.6 1500 CQ K1ABC FN42 q0\n"
        b"261220_230100 144.120 Tx Q65-60A 0 0.0 1500 K1ABC PA0XYZ JO22\n",
    ),
    "format 1 readings": stored_file(
        lambda: folder("data") / "readings/JO22xe-FN42hn.csv",
        stored_readings,
        "data/readings/JO22xe-FN42hn.csv",
    ),
    "stored readings": stored_file(
        lambda: folder("data") / "readings/JO22xe/2026-12-20.csv",
        stored_readings,
        "../format-2/JO22xe/2026-12-20.csv",
    ),
    "evidence": text_file(
        readings_file, "utc,snr_db,report_db,call,place\n2026-12-20 21:00,none,-17,W5UN,EM23\n"
    ),
    "all.txt": text_file(
        readings_file, "261219_200100   144.120 Rx Q65-60A -21  2.6 1012 CQ K1ABC FN42   q0\n" * 2
    ),
    "old all.txt": text_file(
        readings_file, "2017-12-09 13:28  144.12 MHz  JT65\n1330 -21  2.6 1012 #  CQ K1ABC FN42\n"
    ),
    "french all.txt": text_file(readings_file, (FAULTS / "all-old-french.txt").read_text("utf-8")),
    "livecq": text_file(readings_file, (FAULTS.parent / "livecq.csv").read_text()),
    "jtdx": text_file(readings_file, (FAULTS / "all-jtdx.txt").read_text()),
    "mshv": text_file(readings_file, (FAULTS / "mshv-ALL_2026_12.TXT").read_text()),
    "days of a log": (days_of_a_log, b"261220_200100  14.074 Rx FT8 -1 0.1 900 CQ W5UN\n" * 3),
    "qmap": text_file(
        readings_file, "261219_200100    71.512   70.0   2.60  -21  60A  CQ K1ABC FN42\n"
    ),
    "echo": text_file(
        readings_file, "261219_200506  20.0850  45.20  -35  1.8  12  6  0  -22.4  0.5  0\n"
    ),
}
