"""Work survives a break, a reload and a second tab. `test_server.py` restarts the server."""

from contextlib import closing

import pytest
from playwright.sync_api import expect

from psrdash.datasets.ready_fits import ready_fit
from psrdash.io.netcdf.fit import fit_to_bytes
from psrdash.ui.workspace import kept_fits
from psrdash.ui.workspace.archive import Workspace, pack, unpack
from tests.browser.driver import App, Relay

pytestmark = pytest.mark.browser

WARNS_ON_LEAVING = "!dispatchEvent(new Event('beforeunload', {cancelable: true}))"
# Calls a function with the store of records, and resolves to the result of its request.
IN_STORE = """() => new Promise((resolve) => {
    indexedDB.open("psrdash /").onsuccess = ({ target }) => {
        const transaction = target.result.transaction("records", "readwrite")
        const request = (%s)(transaction.objectStore("records"))
        transaction.oncomplete = () => resolve(request.result)
    }
})"""
DAMAGE = """(store) => {
    store.put("no record", "a")
    store.put({ version: 99 }, "b")
    return Object.assign(store.openCursor(), { onsuccess({ target: { result: cursor } }) {
        if (cursor?.value.record?.section == "kept fits") {
            cursor.value.contents[0][5000] ^= 1
            cursor.update(cursor.value)
        }
        cursor?.continue()
    } })
}"""


def from_menu(app, words):
    app.page.locator("#workspace summary").click()
    return app.page.get_by_role("button", name=words)


def saved(app):
    return unpack(app.download(from_menu(app, "Save workspace"))[1], "saved")[0]


def records_stored(app):
    return app.settle().page.evaluate(IN_STORE % "(store) => store.count()")


def test_a_page_in_a_tunnel_says_that_it_is_cut_off_and_goes_on_afterwards(browser, server):
    logged_before = len(server.log)
    with closing(Relay(server)) as relay:
        app = App(browser, relay.url).open("?page=binary").click("Pin to compare")
        app.set("pb_days", 12.5).click("Unpin 1")
        relay.cut()
        app.sees("No connection to the server")
        from_menu(app, "Save workspace").click()
        app.sees("Not done: there is no connection")
        app.page.wait_for_timeout(3000)  # longer than the server takes to notice
        relay.server = server
        app.sees("Connected again.")
        expect(app.page.locator("#connection")).to_be_hidden()
        app.settle().click("Undo").sees("Unpin 1")  # only the same session can
        app.set("ecc", 0).sees("the mass is not measured")
        assert list(saved(app)) == ["pinned scenarios"]
        assert records_stored(app) == 1
        assert [each for each in app.problems if "websocket" not in each.lower()] == []
        app.context.close()
    assert "Traceback" not in server.log[logged_before:]


def test_work_comes_back_from_two_tabs_until_it_is_damaged_or_cleared(app, browser):
    workspace = Workspace()
    kept_fits.keep_fit(workspace, "Mine", fit_to_bytes(ready_fit()))
    app.open("?page=binary").upload("Workspace file", "w.zip", pack(workspace.sections, []))
    other = App(browser, app.url, beside=app).open("?page=binary&mp=1.9")
    other.sees("Brought back from this browser: your kept fits.")
    assert other.query["mp"] == "1.9"

    received = []
    other.page.on("websocket", lambda socket: socket.on("framereceived", received.append))
    other.page.reload()
    other.sees("Brought back")
    other.settle().click("Pin to compare").page.close()
    assert 0 < sum(map(len, received)) < len(fit_to_bytes(ready_fit()))  # the fit is not sent again

    app.set("pb_days", 12.5).click("Pin to compare").click("Learn", role="link")
    assert not app.page.evaluate(WARNS_ON_LEAVING)
    app.page.reload()
    app.sees("Brought back")
    app.settle().click("Binary", role="link").sees("Unpin 2")
    assert app.value("pb_days") == "12.5"
    assert saved(app)[kept_fits.SECTION] == workspace.files(kept_fits.SECTION)
    assert records_stored(app) == 2

    app.page.evaluate(IN_STORE % DAMAGE)
    app.page.reload()
    app.sees("is damaged, and was dropped")
    app.sees("work from a newer psrdash")
    app.sees("Brought back from this browser: your pinned scenarios.")
    assert records_stored(app) == 2
    from_menu(app, "Clear my work").click()
    app.sees("Cleared your work")
    assert records_stored(app) == 0
    assert records_stored(app.click("Undo")) == 1


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        ("IDBFactory.prototype.open", "SecurityError", "switched off"),
        ("IDBObjectStore.prototype.put", "QuotaExceededError", "full"),
    ],
)
def test_a_browser_that_cannot_store_warns_until_the_work_is_saved(app, call, error, words):
    app.page.add_init_script(f"{call} = () => {{ throw new DOMException('', '{error}') }}")
    app.open("?page=binary").click("Pin to compare")
    expect(app.sees("This browser cannot keep your latest work")).to_contain_text(words)
    assert app.page.evaluate(WARNS_ON_LEAVING)
    saved(app)
    assert not app.settle().page.evaluate(WARNS_ON_LEAVING)
