"""Equations as outlines, which a browser draws with no script and no font."""

import re
from functools import cache

from markupsafe import Markup
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath

_UNITS_PER_EM = 200  # so fine that whole numbers will do
_SIZE_EM = 1.2
_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}
# Where TeX leaves a thin space, and Matplotlib none.
_CRAMPED = re.compile(r"(?<=\w)(?=\\(sin|cos|ln|exp))|(?<=\\int )")
_SVG = Markup(
    '<svg role="img" aria-label="{}" viewBox="{} {} {} {}" style="width: {:.2f}em; '
    'vertical-align: {:.2f}em"><path d="{}"/></svg>'
)


@cache
def typeset(tex: str) -> Markup:
    r"""Return TeX, of the kind that Matplotlib knows, as SVG. A narrow screen breaks at \qquad."""
    parts = (_outline(part.strip()) for part in tex.split(r"\qquad"))
    return Markup('<div class="equation">{}</div>').format(Markup(" ").join(parts))


def _outline(tex: str) -> Markup:
    font = FontProperties(size=_UNITS_PER_EM, math_fontfamily="cm")
    spaced = _CRAMPED.sub(r"\\,", tex)
    path = TextPath((0, 0), f"${spaced}$", prop=font)
    drawn = [
        _COMMANDS[code] + " ".join(f"{x:.0f} {-y:.0f}" for x, y in points.reshape(-1, 2))
        for points, code in path.iter_segments(simplify=False)
        if code != Path.CLOSEPOLY
    ]
    (left, bottom), (right, top) = path.vertices.min(axis=0) - 2, path.vertices.max(axis=0) + 2
    box = (round(each) for each in (left, -top, right - left, top - bottom))
    em = _SIZE_EM / _UNITS_PER_EM
    return _SVG.format(tex, *box, em * (right - left), em * bottom, "".join(drawn))
