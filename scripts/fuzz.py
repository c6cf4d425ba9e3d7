"""Coverage-guided fuzzing of every parser: any input must give a value or our own error.

Usage: fuzz.py [SECONDS_EACH] [PARSER ...]

The parsers, each with a sample to start from, are those of tests/support/parsers.py. Each is
fuzzed in a process of its own. An input that fails is kept in the current folder.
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
    # The readers import these late, which would leave them without instruments.
    import emetui.formats.adif
    import emetui.formats.glotec
    import emetui.formats.ionex  # noqa: F401
    from support.parsers import PARSERS

    from emetui.errors import InputError

DEFAULT_SECONDS = "10"
SLOWEST_INPUT_S = 5
LINES_OF_A_FAILURE = 25


def fuzz(name, seconds, folder):
    """Fuzz one parser, and end the process."""
    parse, sample = PARSERS[name]
    for kind in ("CONFIG", "DATA", "CACHE"):
        os.environ[f"XDG_{kind}_HOME"] = f"{folder}/{kind}"
    warnings.simplefilter("error", RuntimeWarning)
    corpus = Path(folder, "corpus")
    corpus.mkdir()
    (corpus / "sample").write_bytes(sample)

    def try_input(data):
        with suppress(InputError):
            parse(data)

    options = [f"-max_total_time={seconds}", f"-timeout={SLOWEST_INPUT_S}"]
    atheris.Setup([name, str(corpus), *options], try_input)
    atheris.Fuzz()


def passes(name, seconds):
    """Fuzz one parser in a new process, and print how that ended."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, __file__, "--one", name, seconds, folder]
        result = subprocess.run(command, capture_output=True, text=True, errors="replace")
    lines = (result.stderr + result.stdout).splitlines()
    has_passed = result.returncode == 0
    shown = lines[-1:] if has_passed else lines[-LINES_OF_A_FAILURE:]
    print(f"{name}: " + "\n".join(shown), flush=True)
    return has_passed


def main(arguments):
    if arguments[:1] == ["--one"]:
        fuzz(*arguments[1:])
    seconds = arguments[0] if arguments else DEFAULT_SECONDS
    names = arguments[1:] or PARSERS
    outcomes = [passes(name, seconds) for name in names]
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
