"""The pages, each a module with its `SETTINGS` class, `build(visitor)` and `warm_up`."""

import importlib
from pathlib import Path
from types import ModuleType

from psrdash.ui.kit.element import explain

PAGES = {
    "learn": "Learn",
    "binary": "Binary",
    "targets": "Targets",
    "selection": "Selection",
    "pulsars": "Pulsars",
    "population": "Population",
    "figures": "Figures",
}
LANDING_PAGE = "learn"


def page_module(page: str) -> ModuleType:
    """Return the module that builds a page."""
    return importlib.import_module(f"psrdash.ui.{page}.page")


def warm_up(catalog_path: Path | None) -> list[str]:
    """Load each page's data and kernels, so that no visitor waits, and return what went wrong."""
    problems = []
    for page in PAGES:
        try:
            page_module(page).warm_up(catalog_path)
        except Exception as error:
            problems.append(explain(error))
    return list(dict.fromkeys(problems))
