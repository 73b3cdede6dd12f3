"""A visitor without a browser."""

from concurrent.futures import Future

from psrdash.ui.kit.visitor import Visitor


class PromptVisitor(Visitor):
    """Does at once what a served visitor leaves to threads and to the event loop."""

    def later(self, callback):
        callback()

    def in_lane(self, lane, work, then):
        future = Future()
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)
        then(future)
