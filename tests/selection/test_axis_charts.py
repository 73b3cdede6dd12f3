"""Charts that arrive late are never taken for newer, or surer, than they are."""

from concurrent.futures import Future

import pytest

from psrdash.errors import InputError
from psrdash.ui.kit import layout
from psrdash.ui.kit.visitor import Visitor
from psrdash.ui.selection.axis_charts import AxisCharts


class View:
    view, chart, mark = layout.stack(), None, None

    def show(self, chart):
        self.chart, self.mark = chart, None

    def set_stale(self, stale, why="Out of date"):
        self.mark = why if stale else None


class Bench:
    """A grid of one chart, whose work ends only when the test says so."""

    def __init__(self):
        self.view, self.waiting, visitor = View(), [], Visitor()
        visitor.in_lane = lambda _, work, then: self.waiting.append((work, then))
        self.charts = AxisCharts(visitor, lambda _: self.view)

    def finish(self):
        (work, then), future = self.waiting.pop(), Future()
        try:
            future.set_result(work())
        except InputError as error:
            future.set_exception(error)
        then(future)
        return self.view.chart, self.view.mark


@pytest.fixture
def bench():
    bench = Bench()
    bench.charts.show(lambda: {"mp": "first"})
    assert bench.finish() == ("first", None)
    return bench


def test_a_mark_reaches_the_charts_that_are_on_their_way(bench):
    bench.charts.show(lambda: {"mp": "rough"})
    bench.charts.set_stale(True, "Rough")
    assert bench.finish() == ("rough", "Rough")
    bench.charts.show(lambda: {"mp": "whole"})
    assert bench.view.mark == "Rough"
    assert bench.finish() == ("whole", None)


def test_charts_that_were_overtaken_are_not_shown(bench):
    bench.charts.show(lambda: {"mp": "second"})
    bench.charts.set_stale(True)
    bench.charts.show(lambda: {"mp": "third"})
    assert bench.finish() == ("first", "Out of date")
    assert bench.finish() == ("third", None)
    assert not bench.waiting


def test_an_error_leaves_the_old_charts_marked(bench):
    def refuse():
        raise InputError("No such axis.")

    bench.charts.show(refuse)
    assert bench.finish() == ("first", "Out of date")
