"""The server as a process: how it starts, what it survives, and how it ends."""

import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from pathlib import Path

import psutil
import pytest

from psrdash.datasets import precomputed
from tests.browser.driver import PATIENCE_S, App, Relay, Server, serving

pytestmark = pytest.mark.browser

ENDLESS_FIT = "?page=population&ess=50000&max_steps=10000"


def eventually(condition, patience_s=PATIENCE_S):
    deadline = time.monotonic() + patience_s
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return result


def workers(server):
    children = psutil.Process(server.process.pid).children()
    return [child for child in children if "spawn_main" in " ".join(child.cmdline())]


def start_fit(browser, server, url=None):
    app = App(browser, url or server.url).open(ENDLESS_FIT).click("Run fit")
    return app, eventually(lambda: workers(server))[0]


def test_a_busy_port_is_named(server):
    command = [sys.executable, "-m", "psrdash", "--no-browser", "--port", str(server.port)]
    second = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE_S)
    assert second.returncode == 2
    assert f"Port {server.port} is in use" in second.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow a shorter queue")
def test_a_crowd_can_connect_while_the_server_is_busy(server):
    process, address = psutil.Process(server.process.pid), ("127.0.0.1", server.port)
    with ExitStack() as stack:
        process.suspend()
        stack.callback(process.resume)
        crowd = [stack.enter_context(socket.create_connection(address, 10)) for _ in range(300)]
        assert {visitor.getpeername() for visitor in crowd} == {address}


def test_a_killed_worker_a_departed_visitor_ctrl_c_and_a_restart(browser, server):
    next_server = server
    with serving() as server, closing(Relay(server)) as relay:
        app, worker = start_fit(browser, server)
        worker.kill()
        app.sees("The process that ran this job stopped")

        # Longer than `sees` waits: a new worker must start, and it yields to every other process.
        app.click("Run fit").page.get_by_text("left").filter(visible=True).first.wait_for()
        worker = workers(server)[0]
        app.page.goto("about:blank")
        eventually(lambda: not worker.is_running() or worker.cpu_percent(1) == 0, PATIENCE_S / 2)
        app.context.close()

        app, worker = start_fit(browser, server, relay.url)
        app.click("Binary", role="link").set("pb_days", 12.5).click("Pin to compare")
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(PATIENCE_S) == 0, server.log
        assert psutil.wait_procs([worker], PATIENCE_S)[1] == []
        app.sees("No connection to the server")
        assert "Traceback" not in server.log

        relay.server = next_server  # a process that has never heard of this page
        app.sees("Brought back from this browser: your pinned scenarios")
        app.sees("Unpin 1")
        assert app.value("pb_days") == "12.5"
        app.context.close()


def test_two_processes_share_a_port_and_each_page_finds_its_own_again(browser):
    with serving("--processes", 2) as server, closing(Relay(server)) as relay:
        apps = [App(browser, relay.url).open("?page=learn&step=search") for _ in range(2)]
        processes = workers(server)
        assert [bool(each.net_connections("tcp")) for each in processes] == [True, True]
        for app in apps:
            app.set("t_int_s", 900).click("Reset")
        relay.cut()
        relay.server = server
        for app in apps:
            app.sees("Connected again.")
            app.settle().click("Undo").sees("Missed: the peak")  # only its own process can

        processes[0].kill()
        server.wait_for("Starting it again")
        for app in apps:
            app.page.reload()
            app.sees("Missed: the peak")
            app.context.close()
        processes = workers(server)
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(PATIENCE_S) == 0, server.log
        assert psutil.wait_procs(processes, PATIENCE_S)[1] == []
        assert "Traceback" not in server.log


def test_the_tour_and_the_fits_open_before_the_kernels_are_compiled(browser, tmp_path):
    no_cache = {"NUMBA_CACHE_DIR": str(tmp_path)}
    with serving(until="Compiling the kernels", env=no_cache) as server:
        eventually(lambda: workers(server))[0].suspend()
        app = App(browser, server.url).open()
        app.sees("The typical binary")
        app.click("Population", role="link").sees("still compiling")
        app.sees("the survey could select")
        assert not list(tmp_path.rglob("*detection*/*.nbi"))
        assert "Ready." not in server.log
        app.context.close()
        workers(server)[0].kill()


def test_a_folder_with_only_the_first_releases_files_opens(browser, tmp_path):
    cases = "mock", "published", "published_mass_only"
    fits = (f"fit_{case}_{word}_selection.nc" for case in cases for word in ("with", "without"))
    for name in "catalog.nc", "masses.nc", *fits:
        (tmp_path / name).symlink_to(precomputed.folder() / name)
    with serving(env={"PSRDASH_PRECOMPUTED": str(tmp_path)}) as server:
        app = App(browser, server.url).open()
        app.sees("The typical binary")
        app.open("?page=learn&step=answer").sees("The real population")
        app.open("?page=population&tab=sensitivity").sees("the survey could select")
        app.sees("Correcting for selection hardly changes")
        assert app.page.get_by_text("Rebuild it with").count() == 0
        app.context.close()


def test_a_damaged_catalog_is_named_and_other_pages_go_on_under_a_prefix(browser, tmp_path):
    for file in precomputed.folder().glob("*.nc"):
        (tmp_path / file.name).write_bytes(file.read_bytes()[:5_000_000])
    environment = {"PSRDASH_PRECOMPUTED": str(tmp_path)}
    with serving("--prefix", "class/7", env=environment) as server:
        assert "psrdash precompute --only catalog" in server.log
        app = App(browser, server.url + "class/7/").open("?page=selection")
        app.sees("Rebuild it with: psrdash precompute --only catalog")
        app.click("Binary", role="link").sees("the mass is measured")
        assert app.problems == []
        app.context.close()


def test_panel_serves_app_py(browser):
    script = Path(__file__).parents[2] / "app.py"
    server = Server(script, "--address=127.0.0.1", command=[sys.executable, "-m", "panel", "serve"])
    try:
        server.wait_for("Bokeh app running")
        app = App(browser, f"http://localhost:{server.port}/app").open("?page=binary")
        app.set("ecc", 0).sees("the mass is not measured")
        assert app.problems == []
        app.context.close()
    finally:
        server.stop()
