// Says when the server cannot be reached, and tries again until it can.
const FIRST_RETRY_MS = 250
const LONGEST_RETRY_MS = 4000
const SLOW_START_MS = 30_000
const connection = { isLost: false, isLeaving: false }

function showConnection(words) {
  byId("connection").hidden = !words
  byId("connection").firstElementChild.textContent = words
}

/** A connection can die without closing, and then only the silence tells. */
function noteSilence(isSilent) {
  if (!connection.isLost) showConnection(isSilent ? "The server is not answering. What you last did is still waiting." : "")
}

function reloadPage() {
  connection.isLeaving = true
  location.reload()
}

function watchConnection() {
  let delay = FIRST_RETRY_MS
  let wasWaiting = false
  Bokeh.documents[0].on_event("connection_lost", (_, event) => {
    wasWaiting ||= [...waiting].some((who) => who instanceof Outbox)
    for (const who of waiting) who instanceof Outbox ? who.close() : setWaiting(who, false)
    document.documentElement.dataset.cutOff = connection.isLost = true
    const work = isWorkAtRisk() ? "Keep this page open: your latest work is only on the server." : "Your settings and work are kept."
    showConnection(`No connection to the server. Trying again… ${work}`)
    setTimeout(() => event.reconnect(), delay)
    delay = Math.min(2 * delay, LONGEST_RETRY_MS)
  })
  // Only a page that says it has gone ends its jobs at once. Any other may come back.
  addEventListener("pagehide", () => connection.isLost || shell.outbox.post({ action: "leave" }))
  addEventListener("pageshow", (event) => event.persisted && reloadPage())
  byId("connection").querySelector("button").onclick = () => location.reload()

  return function regained() {
    document.documentElement.dataset.cutOff = connection.isLost = false
    showConnection("")
    if (wasWaiting) toast("Connected again. Check the last thing that you did: it may not have arrived.", "warning")
    else toast("Connected again.", "good")
    delay = FIRST_RETRY_MS
    wasWaiting = false
  }
}

// A browser does not tell a page why its websocket was refused.
setTimeout(() => {
  byId("loading")?.append(` If this lasts, the server may not accept this address. Its owner can start it with --allow-origin ${location.host}`)
}, SLOW_START_MS)
