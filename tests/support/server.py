"""A real HTTP server on loopback that can misbehave."""

import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from support import stored


class Handler(BaseHTTPRequestHandler):
    def do_HEAD(self):
        self.send_error(404)

    def do_GET(self):
        self.server.asked.append(self.path)
        answer = self.server.files.get(self.path)
        with suppress(OSError):
            if answer is None:
                self.send_error(404)
            elif callable(answer):
                answer(self)
            else:
                self.reply(answer)

    def reply(self, body, status=200, **headers):
        self.send_response(status)
        for name, value in {"Content_Length": len(body), **headers}.items():
            self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


def point_sources(home, base, before=""):
    """Every source goes to `base`, so that nothing can reach a public server."""
    paths = {
        "flux": ["flux"],
        "flux_forecast": [],
        "final": ["final/%Y%j", "mirror/%Y%j"],
        "rapid": ["rapid/%Y%j"],
        "predicted": ["p{lead}/%Y%j"],
        "realtime": ["live/%Y%m%dT%H%M"],
    }
    lines = [f"{name} = {[f'{base}/{path}' for path in own]}" for name, own in paths.items()]
    stored(home, "config/settings.toml", "\n".join([before, "[sources]", *lines, ""]))


@contextmanager
def serving(home):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.asked, server.ending = {}, [], threading.Event()
        server.base = f"http://127.0.0.1:{server.server_port}"
        point_sources(home, server.base)
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.ending.set()
            server.shutdown()
