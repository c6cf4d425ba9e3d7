import csv
import io
import ipaddress
import os
import shlex
import socket
import time
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from emetui.cli.main import main

os.environ["OPENBLAS_NUM_THREADS"] = "1"
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
pytest.register_assert_rewrite("support")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """An empty home folder, in a time zone far from UTC."""
    for kind in ("config", "data", "cache"):
        monkeypatch.setenv(f"XDG_{kind.upper()}_HOME", str(tmp_path / kind))
    for name in ("NO_COLOR", "LC_CTYPE", "COLORTERM", "http_proxy", "HTTP_PROXY"):
        monkeypatch.delenv(name, raising=False)
    fixed = {
        "LC_ALL": "C.UTF-8",
        "TERM": "xterm-256color",
        "TZ": "NZST-12",
        "COLUMNS": "80",
        "LINES": "24",
    }
    for name, value in fixed.items():
        monkeypatch.setenv(name, value)
    time.tzset()
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    look_up = socket.getaddrinfo

    def guarded(host, *args, **kwargs):
        assert host == "localhost" or ipaddress.ip_address(host).is_loopback
        return look_up(host, *args, **kwargs)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)


@pytest.fixture
def reference():
    if not os.environ.get("EMETUI_REFERENCE_DIR"):
        pytest.skip("needs the outside files in $EMETUI_REFERENCE_DIR")
    return Path(os.environ["EMETUI_REFERENCE_DIR"])


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def rows(self):
        assert self.status == 0, self.err
        return list(csv.DictReader(io.StringIO(self.out)))

    def refuses(self, *words):
        """Bad input: status 2, no output, and one line that has these words."""
        assert (self.status, self.out, self.err.count("\n")) == (2, "", 1), self
        assert all(word in self.err for word in words), self.err
        return True


@pytest.fixture
def emetui(capsys):
    """Run a command in this process. The first argument is split as a shell would."""

    def run(line, *more):
        status = main([*shlex.split(line), *map(str, more)])
        return Result(status, *capsys.readouterr())

    return run


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("EMETUI_NO_SKIPS"):
        report.outcome = "failed"
    return report
