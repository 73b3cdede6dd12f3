"""The standalone HTML page that every report is, with its style and its embedded charts."""

import base64
from collections.abc import Sequence
from datetime import date

import jinja2

from psrdash.plots.chart.model import Chart
from psrdash.progress import Progress
from psrdash.version import __version__

_PLOT_INCHES = (5.0, 2.85)  # small, so that its type stays readable on the page
_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("psrdash.plots", ""),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
)


def rendered(template: str, charts: Sequence[Chart], progress: Progress, **values: object) -> str:
    """Fill a template that extends `report/page.html`, named by its path within `plots`."""
    images = []
    for done, chart in enumerate(charts):
        progress(done / len(charts), "Drawing the plots")
        images.append(_embedded(chart))
    return _TEMPLATES.get_template(template).render(
        version=__version__, today=date.today(), charts=zip(charts, images, strict=True), **values
    )


def _embedded(chart: Chart) -> str:
    from psrdash.plots.chart.printing import to_image  # HoloViews takes a second to import

    image = to_image(chart, "svg", captioned=False, inches=_PLOT_INCHES)
    return f"data:image/svg+xml;base64,{base64.b64encode(image).decode()}"
