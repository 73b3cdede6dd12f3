// The frame around the pages: links and history, the header's buttons, messages and tips.
const byId = (id) => document.getElementById(id)
const listed = (words) => new Intl.ListFormat("en").format(words)
// The frame outlives the server's element, which is drawn anew when a connection is regained.
const shell = { outbox: null, content: () => ({}), draw: null }
const GOOD_TOAST_MS = 5000
const OFFER_TOAST_MS = 15_000
// Changes that follow each other this closely, as in one drag, are one step for Back.
const HISTORY_STEP_MS = 1500

/** Returns the message's node. One that is good, or offers an action, goes by itself. */
function toast(text, tone, action) {
  const shown = [...byId("toasts").children]
  for (const old of shown) if (old.firstChild.textContent == text || shown.indexOf(old) < shown.length - 5) old.remove()
  const offer = action && h("button", { class: "action", onclick: () => (node.remove(), action.act()) }, action.words)
  const close = h("button", { "aria-label": "Dismiss", onclick: () => node.remove() }, "✕")
  const node = byId("toasts").appendChild(h("div", { class: `toast ${tone}` }, h("span", {}, text), offer, close))
  if (action || tone == "good") setTimeout(() => node.remove(), action ? OFFER_TOAST_MS : GOOD_TOAST_MS)
  return node
}

function showTip(event) {
  const tip = byId("tip")
  const owner = event.composedPath().find((node) => node.dataset?.tip)
  if (!tip || (tip.hidden = !owner)) return
  tip.textContent = owner.dataset.tip
  const { left, top, bottom } = owner.getBoundingClientRect()
  tip.style.left = "0"
  tip.style.left = `${Math.max(8, Math.min(left, innerWidth - tip.offsetWidth - 24))}px`
  tip.style.top = `${bottom + tip.offsetHeight + 12 < innerHeight ? bottom + 6 : top - tip.offsetHeight - 6}px`
}
// Focus and `pointerover` do not leave a shadow root while they move within it.
for (const name of ["pointermove", "pointerup", "keyup"]) addEventListener(name, (event) => (event.key == "Escape" ? (byId("tip").hidden = true) : showTip(event)))
// A file that misses its box must not replace the page.
for (const name of ["dragover", "drop"]) addEventListener(name, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault())

async function copyText(text) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text)
  // A class reaches the server by plain HTTP, where there is no clipboard interface.
  const box = document.body.appendChild(h("textarea", { style: "position: fixed; opacity: 0" }, text))
  box.select()
  document.execCommand("copy")
  box.remove()
}

/** Returns the function that records the view in the address bar and the history. */
function historyKeeper() {
  // How each page was left, the latest last. As the history's state it outlasts a reload.
  const links = { ...history.state?.links }
  let lastChange = -Infinity
  let lastPage = null
  let travelling = true
  let timer
  addEventListener("popstate", () => {
    clearTimeout(timer)
    travelling = true
    shell.outbox.send({ link: location.search, history: true }, "link").then(() => (travelling = false))
  })
  queueMicrotask(() => (travelling = false))
  return whenChanged((link, page) => {
    const newStep = page != lastPage || performance.now() - lastChange > HISTORY_STEP_MS
    delete links[page]
    links[page] = link
    clearTimeout(timer)
    // Browsers refuse to rewrite the address at the rate of a slider.
    if (travelling) history.replaceState({ links }, "", link)
    else if (newStep) history.pushState({ links }, "", link)
    else (setWaiting(history, true), (timer = setTimeout(() => (history.replaceState({ links }, "", link), setWaiting(history, false)), 250)))
    if (travelling || newStep) setWaiting(history, false)
    if (page != lastPage && !travelling) scrollTo(0, 0)
    lastChange = travelling || page != lastPage ? -Infinity : performance.now()
    lastPage = page
  })
}

function wireHeader() {
  const send = (message, key) => shell.outbox.send(message, key)
  const restyle = (change) => {
    const { theme, present } = shell.content()
    send({ appearance: { theme, present, ...change } }, "appearance")
  }
  byId("theme").onclick = () => restyle({ theme: shell.content().theme == "dark" ? "light" : "dark" })
  byId("present").onclick = () => restyle({ present: !shell.content().present })
  for (const action of ["undo", "redo", "reset"]) byId(action).onclick = () => send({ action })
  byId("copy-link").onclick = async () => {
    const { link, unlinked = [] } = shell.content()
    await copyText(new URL(link, location).href)
    const lacks = `Link copied. It lacks your ${listed(unlinked)}: save the workspace and send that too.`
    unlinked.length ? toast(lacks, "warning") : toast("Link copied.", "good")
  }
  const menu = byId("workspace")
  const chooser = byId("workspace-file")
  byId("save-workspace").onclick = () => ((menu.open = false), send({ action: "save" }))
  byId("load-workspace").onclick = () => ((menu.open = false), chooser.click())
  byId("clear-workspace").onclick = () => ((menu.open = false), clearWork())
  chooser.onchange = () => (sendFile(chooser.files[0], shell.content().limit, shell.outbox), (chooser.value = ""))
  addEventListener("click", (event) => {
    if (!event.composedPath().includes(menu)) menu.open = false
    const link = event.composedPath().find((node) => node.tagName == "A")?.getAttribute("href")
    if (link == "#page") event.preventDefault(), byId("page").focus()
    if (!link?.startsWith("?") || event.ctrlKey || event.metaKey || event.shiftKey) return
    event.preventDefault()
    send({ link, history: false }, "link")
  })
}

const isWorkAtRisk = () => Boolean(shell.content().unsaved) && !browserCopy.isWhole

function describeWorkspace() {
  const { sections = [] } = shell.content()
  const where = browserCopy.hasFailed ? "This browser cannot keep them." : "This browser keeps them for your next visit."
  byId("workspace").dataset.unsaved = isWorkAtRisk() && browserCopy.hasFailed
  byId("workspace-state").textContent = sections.length
    ? `You have: ${listed(sections)}. ${where}`
    : `You have no uploads, added pulsars, pins or fits yet. ${where}`
}

/** Wires the frame, once, and returns the function that redraws it. */
function startShell() {
  byId("loading").remove()
  wireHeader()
  const left = Object.values(history.state?.links ?? {})
  if (left.length) shell.outbox.send({ left })
  const record = historyKeeper()
  addEventListener("beforeunload", (event) => isWorkAtRisk() && !connection.isLeaving && event.preventDefault())
  let lastNotice = 0
  let stepToast
  // Only the latest step can be undone, so only its message stays.
  const announce = whenChanged((_, words, way) => {
    stepToast?.remove()
    if (words) stepToast = toast(words, "note", way && { words: byId(way).textContent, act: byId(way).onclick })
  })
  return ({ page, link, theme, present, busy, notices = [], step = [], undo, redo }) => {
    announce(...step)
    for (const [way, words] of Object.entries({ undo, redo })) (byId(way).hidden = !words), (byId(way).dataset.tip = words)
    for (const [number, text, tone] of notices) if (number > lastNotice) toast(text, tone), (lastNotice = number)
    record(link, page)
    setWaiting("server", busy)
    Object.assign(document.documentElement.dataset, { theme, present, page })
    for (const tab of document.querySelectorAll("nav a")) {
      tab.ariaCurrent = tab.dataset.page == page ? "page" : null
      if (tab.ariaCurrent) document.title = `${tab.textContent} · psrdash`
    }
    byId("theme").ariaPressed = theme == "dark"
    byId("present").ariaPressed = present
    describeWorkspace()
  }
}

kinds.shell = ({ outbox, content }) => {
  const { visit } = content()
  // A server that no longer knows this page has begun anew: the address and the browser's copy rebuild it.
  if (shell.visit && shell.visit != visit) return reloadPage(), outbox.post({ action: "leave" }), () => {}
  Object.assign(shell, { outbox, content, visit })
  if (shell.draw) shell.regained()
  else Object.assign(shell, { draw: startShell(), regained: watchConnection() })
  return shell.draw
}
