from support import IN_PASS, eventually
from support.synthetic import MAP65_HEADER, map65_line

from emetui.formats.logs import map65
from emetui.shack.clock import Clock
from emetui.shack.link import News
from emetui.shack.map65 import Map65Decodes, Map65Link


def test_a_fault_that_nobody_foresaw_is_reported_and_the_link_goes_on(home, monkeypatch):
    parse_line = map65.parse_line
    monkeypatch.setattr(
        map65, "parse_line", lambda text, *more: 1 / 0 if "BAD" in text else parse_line(text, *more)
    )
    log = home / "log"
    log.write_text(MAP65_HEADER)
    reports = []
    link = Map65Link(str(log), Clock(lambda: IN_PASS), reports.append)
    link.retry_s = 0.02
    link.start()
    try:
        eventually(lambda: reports)
        with log.open("a", buffering=1) as file:
            file.write(map65_line("2056", 10, "BAD"))
            eventually(
                lambda: any(
                    isinstance(one, News) and "ZeroDivisionError" in one.text for one in reports
                )
            )
            file.write(map65_line("2058", 30))
        logged = eventually(
            lambda: [one for one in reports if isinstance(one, Map65Decodes) and one.sessions[-1]]
        )
    finally:
        link.close()
    assert [decode.pol_deg for decode in logged[-1].sessions[-1]] == [30]
