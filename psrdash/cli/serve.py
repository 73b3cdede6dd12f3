"""`psrdash serve`: open the dashboard."""

import argparse
import asyncio
import os
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

from psrdash.cli.options import add_atnf_flag, add_flag
from psrdash.values.specs import Number

DEFAULT_PORT = 5006
PORT = Number("Port", "", "Port to listen on.", limits=(1, 65535), integer=True, flag="--port")
PROCESSES = Number(
    "Processes",
    "",
    "How many processes share the visitors, on the one port. Each takes a core and 0.5 GB.",
    limits=(1, 64),
    integer=True,
    flag="--processes",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's flags."""
    add_flag(parser, "port", PORT, DEFAULT_PORT)
    parser.add_argument(
        "--address",
        default="127.0.0.1",
        metavar="A",
        help="Address to listen on. The default serves this machine alone; 0.0.0.0 serves a class.",
    )
    add_flag(parser, "processes", PROCESSES, 1)
    parser.add_argument("--no-browser", action="store_true", help="Do not open a browser.")
    parser.add_argument("--catalog", type=Path, metavar="FILE", help="Use this catalog.")
    add_atnf_flag(parser)
    parser.add_argument("--prefix", default="", metavar="PATH", help="URL prefix behind a proxy.")
    parser.add_argument(
        "--allow-origin",
        action="append",
        default=[],
        metavar="HOST[:PORT]",
        help="Another host name, or URL, under which visitors open the dashboard. May be repeated.",
    )


def run(arguments: argparse.Namespace) -> None:
    """Serve until Ctrl-C."""
    from psrdash.datasets.atnf import FILE_VARIABLE, present_atnf
    from psrdash.ui.server.site import Site, listen

    if arguments.catalog:
        from psrdash.datasets.catalog import load_catalog

        load_catalog(arguments.catalog)  # a wrong file is refused before anyone connects
    if arguments.atnf:
        os.environ[FILE_VARIABLE] = str(arguments.atnf.absolute())
    if atnf := present_atnf():
        print(f"Using the {atnf.credit}.", flush=True)
    port = arguments.port or DEFAULT_PORT
    site = Site(arguments.address, port, arguments.prefix, arguments.allow_origin)
    listeners = listen(site)
    with suppress(KeyboardInterrupt):
        print(f"psrdash is at {site.url} (Ctrl-C stops it).", flush=True)
        if not arguments.no_browser:  # it starts while Panel is imported
            threading.Thread(target=webbrowser.open, args=(site.url,), daemon=True).start()
        if (arguments.processes or 1) == 1:
            from psrdash.ui.server.process import serve

            serve(site, arguments.catalog, listeners)
        else:
            from psrdash.ui.server.dispatch import Dispatcher

            asyncio.run(Dispatcher(site, arguments.catalog, arguments.processes).run(listeners))
