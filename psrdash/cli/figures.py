"""`psrdash figures`: our versions of the paper's figures, in print quality."""

import argparse
from pathlib import Path

from psrdash.cli.options import add_flag
from psrdash.cli.output import progress_bar
from psrdash.values.method import METHOD
from psrdash.values.specs import Choice

_FORMAT = Choice(
    "Format", "The kind of file.", {"pdf": "PDF", "svg": "SVG", "png": "PNG"}, flag="--format"
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument(
        "--out", type=Path, required=True, metavar="DIR", help="The folder to write into."
    )
    add_flag(parser, "format", _FORMAT, "pdf")
    parser.add_argument(
        "--only",
        type=int,
        nargs="+",
        metavar="N",
        help="Draw just these figures, by their numbers in the paper.",
    )
    add_flag(parser, "method", METHOD, "published")
    parser.add_argument(
        "--catalog", type=Path, metavar="FILE", help="Another catalog than the shipped one."
    )
    parser.add_argument(
        "--no-caption", action="store_true", help="Leave out the title and the caption."
    )


def run(arguments: argparse.Namespace) -> None:
    """Write one file for each figure, and print their paths."""
    from psrdash.datasets.catalog import load_catalog
    from psrdash.io.files import safe_file_name, write_bytes
    from psrdash.plots.chart.printing import to_image
    from psrdash.text.figures import DRAWN, drawn_figure
    from psrdash.ui.figures.paper import paper_figure

    titles = {number: drawn_figure(number).title for number in arguments.only or DRAWN}
    method, catalog = arguments.method or "published", load_catalog(arguments.catalog)
    suffix, written = arguments.format or "pdf", []
    with progress_bar("Drawing") as progress:
        for done, (number, title) in enumerate(titles.items()):
            progress(done / len(titles), f"Figure {number}")
            figure = paper_figure(number, method, catalog)
            stem = f"figure {number:02} {title.lower()}"
            path = arguments.out / safe_file_name(stem, f".{suffix}")
            write_bytes(path, to_image(figure, suffix, captioned=not arguments.no_caption))
            written.append(path)
    print(*written, sep="\n")
