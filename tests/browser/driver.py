"""Start the dashboard and use it in Chromium. The benchmarks use this too."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect, sync_playwright

PATIENCE_S = 120
QUIET_CHROMIUM = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
]
expect.set_options(timeout=PATIENCE_S * 1000 / 3)

_REDRAW_MS = """async ([control, caption, properties, event]) => {
    const before = caption.dataset.version, start = performance.now()
    Object.assign(control, properties).dispatchEvent(new Event(event))
    while (caption.dataset.version == before) await new Promise((wake) => setTimeout(wake))
    await new Promise((wake) => requestAnimationFrame(() => setTimeout(wake)))
    return performance.now() - start
}"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def chromium_path():
    """Prefer the build without a user interface, which takes a third less CPU time."""
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, [os.environ.get("CHROMIUM", ""), *names])), None)


class Server:
    """`psrdash serve` on a free port of this machine."""

    def __init__(self, *flags, env=None, command=(sys.executable, "-m", "psrdash", "serve")):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}/"
        self._log = tempfile.NamedTemporaryFile(suffix=".log")  # noqa: SIM115
        self.process = subprocess.Popen(
            [*command, "--port", str(self.port), *map(str, flags)],
            stdout=self._log,
            stderr=subprocess.STDOUT,
            env=os.environ | (env or {}),
        )

    @property
    def log(self):
        return Path(self._log.name).read_text()

    def wait_for(self, words):
        deadline = time.monotonic() + 4 * PATIENCE_S
        while words not in self.log:
            assert self.process.poll() is None, self.log
            assert time.monotonic() < deadline, self.log
            time.sleep(0.1)

    def stop(self):
        self.process.send_signal(signal.SIGINT)
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(10)
        self.process.kill()
        self._log.close()


@contextmanager
def serving(*flags, until="Ready.", **how):
    server = Server("--no-browser", *flags, **how)
    try:
        server.wait_for(until)
        yield server
    finally:
        server.stop()


class Relay:
    """A tunnel from another port of this machine to a server's, which can be cut and mended."""

    def __init__(self, server):
        self._listener, self._ends = socket.create_server(("127.0.0.1", 0)), []
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}/"
        self.server = server  # None while it is cut
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        self.server = None
        while self._ends:
            self._hang_up(self._ends.pop())

    def close(self):
        self.cut()
        self._hang_up(self._listener)

    def _accept(self):
        with suppress(OSError):  # closed
            while True:
                near, _ = self._listener.accept()
                try:
                    far = socket.create_connection(("127.0.0.1", self.server.port))
                except (AttributeError, ConnectionError):  # cut, or the server has stopped
                    near.close()
                    continue
                self._ends += [near, far]
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=self._pass_on, args=ends, daemon=True).start()

    def _pass_on(self, source, sink):
        with suppress(OSError):
            while data := source.recv(1 << 16):
                sink.sendall(data)
        self._hang_up(sink)

    @staticmethod
    def _hang_up(end):
        with end, suppress(OSError):
            end.shutdown(socket.SHUT_RDWR)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=QUIET_CHROMIUM)
        try:
            yield browser
        finally:
            browser.close()


class App:
    """One visitor's tab, in a browser of its own or `beside` another.

    `problems` collects console errors and requests to other hosts.
    """

    def __init__(self, browser, url, size=(1366, 768), beside=None):
        self.url, self.problems = url, []
        viewport = {"width": size[0], "height": size[1]}
        self.context = beside.context if beside else browser.new_context(viewport=viewport)
        self.context.set_default_timeout(PATIENCE_S * 1000)
        self.page = self.context.new_page()
        self.page.on("console", self._note_console)
        self.page.on("pageerror", lambda error: self.problems.append(f"page error: {error}"))
        self.page.on("request", self._note_request)

    def _note_console(self, message):
        if message.type == "error":
            self.problems.append(f"console: {message.text} {message.location['url']}")

    def _note_request(self, request):
        address = urlsplit(request.url)
        if address.scheme not in {"data", "blob"} and address.netloc != urlsplit(self.url).netloc:
            self.problems.append(f"request: {request.url}")

    def open(self, link=""):
        self.page.goto(self.url + link)
        self.page.locator("#loading").wait_for(state="detached")
        return self.settle()

    def settle(self):
        """Wait until the server has answered everything but long jobs, and the page is drawn."""
        idle = "document.documentElement.dataset.busy == 'false'"
        for _ in range(2):
            self.page.wait_for_function(idle)
            self.page.evaluate(
                "new Promise((wake) => requestAnimationFrame(() => setTimeout(wake, 40)))"
            )
        return self

    @property
    def query(self):
        self.settle()  # the address follows a change by a moment
        return dict(parse_qsl(urlsplit(self.page.url).query, keep_blank_values=True))

    def field(self, name):
        """Return the control of a setting, opening the section that it is in."""
        field = self.page.locator(f"[data-setting={name}]:not([hidden])").first
        field.evaluate("(node) => node.closest('details')?.setAttribute('open', '')")
        return field

    def set(self, name, value):
        """Type, choose or tick a value."""
        field = self.field(name)
        kind = field.get_attribute("class").split()[1]
        if kind == "select":
            field.locator("select").select_option(value)
        elif kind == "segments":
            field.locator(f"input[value='{value}']").check()
        elif kind == "switch":
            field.locator("input").set_checked(value)
        elif kind == "checks":
            for box in field.locator("input").all():
                box.set_checked(box.get_attribute("value") in value)
        else:
            field.locator("input[type=text]").fill(str(value))
            field.locator("input[type=text]").press("Enter")
        return self.settle()

    def value(self, name):
        return self.field(name).locator("input[type=text], select, :checked").first.input_value()

    def click(self, words, role="button"):
        self.page.get_by_role(role, name=words).first.click()
        return self.settle()

    def chart(self, title):
        """Return the caption of a chart. Its parent also holds the canvas."""
        heading = self.page.get_by_role("heading", name=title)
        return self.page.locator("[data-kind=caption]").filter(has=heading).first

    def redraw_ms(self, name, fraction, chart_title):
        """Move a slider, and return the time until that chart has been painted anew."""
        slider = self.field(name).locator("input[type=range]")
        value = round(fraction * int(slider.get_attribute("max")))
        return self.change_ms(slider, {"value": value}, chart_title, event="input")

    def change_ms(self, control, properties, chart_title, event="change"):
        """Set a control's properties, and return the time until that chart has been painted."""
        handles = [each.element_handle() for each in (control, self.chart(chart_title))]
        return self.page.evaluate(_REDRAW_MS, [*handles, properties, event])

    def upload(self, label, name, content):
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.page.locator(f'input[type=file][aria-label*="{label}"]').set_input_files(file)
        return self.settle()

    def paste(self, label, text):
        self.click("Paste its text")
        self.page.locator(f'textarea[aria-label*="{label}"]').fill(text)
        return self.click("Read the text")

    def download(self, button):
        """Press a button, given as a locator or by its words, and return the name and content."""
        if isinstance(button, str):
            button = self.page.get_by_role("button", name=button).first
        with self.page.expect_download() as started:
            button.click()
        return started.value.suggested_filename, started.value.path().read_bytes()

    def sees(self, words):
        """Wait for some text or pattern to be visible, and return its locator."""
        found = self.page.get_by_text(words).filter(visible=True).first
        expect(found).to_be_visible()
        return found
