"""A list of targets as one HTML page, to go with a proposal."""

from psrdash.analysis.targets.division import TargetList
from psrdash.plots.report import rendered
from psrdash.plots.targets.charts import chance_chart, masses_chart, orbits_chart, sky_chart
from psrdash.progress import Progress, silent
from psrdash.text.targets import tables, verdict
from psrdash.values.telescopes import TELESCOPES

FORMAT = "psrdash targets report/1"


def targets_report_html(found: TargetList, progress: Progress = silent) -> str:
    """Return a standalone page with the targets, their hours, the plots and the assumptions.

    Args:
        found: what `rank_targets` returns.

    Example:
        >>> import psrdash
        >>> found = psrdash.rank_targets("fast", 100, pulsars=[psrdash.find_pulsar("B1534+12")])
        >>> "B1534+12" in psrdash.targets_report_html(found)
        True
    """
    charts = [masses_chart(found), *map(chance_chart, found.targets[:1])]
    titles, *rows = tables.text_rows(found, tables.leading(found))
    return rendered(
        "targets/report.html",
        [*charts, sky_chart(found), orbits_chart(found)],
        progress,
        format=FORMAT,
        found=found,
        telescope=TELESCOPES[found.ranking.programme.telescope],
        titles=titles,
        rows=rows,
        column_notes=tables.column_notes(found),
        warnings=verdict.warnings(found),
        basis=verdict.basis(found),
        assumptions=(*verdict.caveats(found), *verdict.assumptions(found)),
    )
