"""Open a static site in Chromium, from its folder or from a web server. A benchmark uses this."""

import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from tests.browser.driver import App


class Site(App):
    """A visitor of a static site. A request for anything outside its folder is a problem."""

    def __init__(self, browser, url, **how):
        self.requested = []
        super().__init__(browser, url, **how)
        self.page.emulate_media(reduced_motion="reduce")

    def _note_request(self, request):
        if request.url.startswith(self.url.removesuffix("index.html")):
            self.requested.append(request.url)
        elif not request.url.startswith(("data:", "blob:")):
            self.problems.append(f"request: {request.url}")

    def settle(self):
        for _ in range(2):
            self.page.wait_for_function("document.documentElement.dataset.busy == 'false'")
            self.page.evaluate("new Promise(requestAnimationFrame)")
        return self

    def bytes_loaded(self, index):
        """Return the size of the index, and of the files that it has asked for so far."""
        names = {url.rpartition("/")[2] for url in self.requested if url.endswith(".js")}
        files = [path for path in index.parent.glob("*/*.js") if path.name in names]
        return sum(path.stat().st_size for path in [index, *files])


class _QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *words):
        pass


@contextmanager
def hosting(root):
    """Serve a folder's files, as they are, to this machine."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_QuietHandler, directory=root)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()
