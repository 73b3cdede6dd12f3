"""Compute every view of the site, and write it with the live app's own frame and scripts."""

import base64
import gzip
import json
import os
from collections.abc import Mapping
from importlib import resources
from pathlib import Path
from typing import Any

import jinja2

from psrdash.plots.chart.palette import Look
from psrdash.progress import Progress, silent
from psrdash.site import folder
from psrdash.site.figures import figures_page
from psrdash.site.learn import animations_script, learn_page
from psrdash.site.lesson import LIVE_APP, app_page, lesson_page
from psrdash.site.population import population_page, shipped_fits
from psrdash.site.pulsars import pulsars_page
from psrdash.site.views import Page
from psrdash.ui.dashboard import _asset as asset
from psrdash.ui.dashboard import _frame
from psrdash.ui.pages import LANDING_PAGE, PAGES

_ASSETS = resources.files("psrdash.site") / "assets"
_SCRIPTS = ("pictures.js", "parts.js", "site.js")
_THIRD_PARTY = {"bokeh.min.js": "server/static/js/bokeh.min.js", "bokeh-LICENSE.txt": "LICENSE.txt"}


def build_site(out: str | os.PathLike[str], progress: Progress = silent) -> Path:
    """Write the tour, the lesson, the figures, the pulsars and the precomputed fits as a site.

    It needs no Python and no network: any web host serves it, and a browser opens it from a disk.

    Args:
        out: a new or empty folder, or one that holds an earlier site, which is replaced.

    Returns:
        The path of its `index.html`.
    """
    return write_site(Path(out).expanduser(), site_pages(), progress)


def site_pages() -> dict[str, Page]:
    """Return the pages by their names in a link. Nothing is computed until they are written."""
    pages = {
        "learn": learn_page({method for method, _ in shipped_fits()}),
        "pulsars": pulsars_page(),
        "population": population_page(),
        "figures": figures_page(),
    }
    return pages | {"lesson": lesson_page(pages), "app": app_page()}


def write_site(out: Path, pages: Mapping[str, Page], progress: Progress = silent) -> Path:
    """Write a site of some pages, and return its index."""
    folder.claim(out)
    files = {
        name: (resources.files("bokeh") / source).read_bytes()
        for name, source in _THIRD_PARTY.items()
    }
    files |= _data_files(pages, progress)
    subfolder = folder.name_for(files)
    folder.publish(out, _index(pages, subfolder).encode(), subfolder, files)
    return out / folder.INDEX


def _data_files(pages: Mapping[str, Page], progress: Progress) -> dict[str, bytes]:
    """Return each view's layout, and its parts for each setting of its controls."""
    views = {f"{name}-{key}": v for name, page in pages.items() for key, v in page.views.items()}
    files = {}
    for done, (stem, view) in enumerate(views.items()):
        files[f"{stem}.layout.js"] = _script(view.html)
        combinations = list(view.combinations())
        for at, (numbers, values) in enumerate(combinations):
            progress((done + at / len(combinations)) / len(views), stem)
            files[".".join([stem, *map(str, numbers), "js"])] = _script(view.draw(**values))
    return files


def _script(data: Any) -> bytes:
    """Return data as a script, which is all that a page on a disk may load."""
    text = json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    packed = base64.b64encode(gzip.compress(text.encode(), compresslevel=6, mtime=0))
    return b'document.currentScript.packed = "%s"\n' % packed


def _index(pages: Mapping[str, Page], subfolder: str) -> str:
    site = {
        "version": folder.FORMAT_VERSION,
        "folder": subfolder,
        "landing": LANDING_PAGE,
        "liveApp": LIVE_APP,
        "pages": {name: page.description() for name, page in pages.items()},
    }
    own = [(_ASSETS / name).read_text("utf-8") for name in _SCRIPTS]
    variables = _frame()[1]
    templates = jinja2.Environment(autoescape=True)
    templates.policies["json.dumps_kwargs"] = {}  # or it would sort the controls
    variables = variables | {
        "base": templates.from_string((_ASSETS / "base.html").read_text("utf-8")),
        "script": "\n".join([variables["script"], animations_script(), *own]),
        "site": site,
        "site_css": (_ASSETS / "site.css").read_text("utf-8"),
        "pages": {LANDING_PAGE: PAGES[LANDING_PAGE], "lesson": "Lesson"} | PAGES,
        "appearance": Look(),
        "roots": {},
        "embed": lambda root: "",  # where the live frame holds Panel's models
    }
    return templates.from_string(asset("frame.html")).render(variables)
