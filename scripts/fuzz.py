"""Coverage-guided fuzzing of every parser: any input must give a value or our own error.

Usage: fuzz.py [SECONDS_EACH] [PARSER ...]
"""

import os
import subprocess
import sys
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
with atheris.instrument_imports(include=["emetui"]):
    from support.parsers import PARSERS

    from emetui.errors import InputError


def fuzz(name, seconds, folder):
    parse, sample = PARSERS[name]
    os.environ.update({f"XDG_{kind}_HOME": f"{folder}/{kind}" for kind in ("CONFIG", "DATA")})
    warnings.simplefilter("error", RuntimeWarning)
    corpus = Path(folder, "corpus")
    corpus.mkdir()
    (corpus / "sample").write_bytes(sample)

    def one(data):
        with suppress(InputError):
            parse(data)

    options = [f"-max_total_time={seconds}", "-timeout=5", f"-artifact_prefix={folder}/"]
    atheris.Setup([name, str(corpus), *options], one)
    atheris.Fuzz()


if __name__ == "__main__":
    if sys.argv[1:2] == ["--one"]:
        fuzz(*sys.argv[2:])
    seconds, failures = (sys.argv[1:2] or ["20"])[0], 0
    for name in sys.argv[2:] or PARSERS:
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, __file__, "--one", name, seconds, folder]
            result = subprocess.run(command, capture_output=True, text=True, errors="replace")
        lines = (result.stderr + result.stdout).splitlines()
        print(f"{name}: " + "\n".join(lines[-25 if result.returncode else -1 :]), flush=True)
        failures += bool(result.returncode)
    sys.exit(bool(failures))
