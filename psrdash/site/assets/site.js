// Stands in for the server: turns a link into a view, and a control's value into a file of parts.
const site = JSON.parse(byId("site").textContent)
const FILES_KEPT = 60
// The open page, how all look, and each page's settings as a link would spell them.
const visit = { page: site.landing, theme: "light", present: false, queries: {} }
const files = new Map()

/** Resolves to a data file's content. It comes as a script, since a page on a disk cannot fetch. */
function load(name) {
  if (!files.has(name)) {
    const script = h("script", { src: `${site.folder}/${name}.js` })
    const arrived = new Promise((onload, onerror) => document.head.append(Object.assign(script, { onload, onerror })))
    const unpack = () => new Response(new Blob([fromBase64(script.packed)]).stream().pipeThrough(new DecompressionStream("gzip"))).json()
    files.set(name, arrived.then(unpack).finally(() => script.remove()))
    files.get(name).catch(() => files.delete(name))
    if (files.size > FILES_KEPT) files.delete(files.keys().next().value)
  }
  return files.get(name)
}

const own = (object, key) => (Object.hasOwn(object, key) ? object[key] : undefined)
const queryNow = () => (visit.queries[visit.page] ??= {})
const looks = ({ theme, present } = visit) => ({ ...(theme == "dark" && { theme }), ...(present && { present }) })
const linkTo = (query) => `?${new URLSearchParams(query)}`.replaceAll("%2C", ",")

/** Returns the number of the stop that a text names or, for a number, is nearest to; or else -1. */
function stopOf({ type, stops, log }, text) {
  const plain = (words) => String(words).trim().toLowerCase().replace("−", "-").replace(" ", "+") // as in J0740+6620
  if (type != "number") return stops.map(plain).indexOf(plain(text))
  const value = String(text).trim() ? Number(text) : NaN
  const gaps = stops.map((stop) => Math.abs(log && value > 0 ? Math.log(stop / value) : stop - value))
  return Number.isFinite(value) ? gaps.indexOf(Math.min(...gaps)) : -1
}

/** Returns the view that the visit asks for, its controls' stops, and what of the link it lacks. */
function resolveView() {
  const name = own(site.pages, visit.page) ? visit.page : "app"
  const [page, query] = [site.pages[name], name == "app" ? {} : queryNow()]
  const key = own(page.views, query[page.place]) ? query[page.place] : page.opening
  const fields = page.views[key]
  const stops = {}
  for (const [setting, field] of Object.entries(fields)) {
    const stop = setting in query ? stopOf(field, query[setting]) : -1
    stops[setting] = stop < 0 ? field.opening : stop
  }
  const isHeld = ([setting, text]) => {
    if (setting == page.place) return text == key
    const field = own(fields, setting)
    if (field) return field.type == "number" ? Number(text) == field.stops[stops[setting]] : stopOf(field, text) >= 0
    return own(page.defaults, setting) == text || Object.values(page.views).some((others) => own(others, setting))
  }
  const lacking = Object.entries(query).filter((entry) => !isHeld(entry))
  return { name, page, key, fields, stops, lacking, stem: `${name}-${key}` }
}

const partsFile = (stem, stops) => [stem, ...Object.values(stops)].join(".")

/** A page's tabs, and its Back and Next. They outlast its views, and so keep the focus. */
function openPage({ page }) {
  const go = (key) => navigate(linkTo({ page: visit.page, [page.place]: key }))
  const tabs = page.tabs && mountPart({ kind: "tabs", ...page.tabs }, go)
  const [notice, body] = [h("div", { class: "text warning", role: "status", hidden: true }), h("div", { class: "stack" })]
  const buttons = ["", "primary"].map((look) => h("button", { class: look }))
  const ways = h("div", { class: "row ways" }, ...buttons)
  const el = byId("page").appendChild(h("div", { class: "stack page" }, tabs?.el, body, ways))

  function show({ key, lacking }) {
    tabs?.show({ ...tabs.content(), chosen: key })
    ways.hidden = !page.ways[key]
    page.ways[key]?.forEach(([words, goal], at) => Object.assign(buttons[at], { textContent: words, onclick: oncePerClick(() => go(goal)) }))
    notice.hidden = !lacking.length
    const asked = listed(lacking.map(([setting, text]) => `${setting} = ${text}`))
    const app = h("a", { href: "?page=app" }, "The live app")
    notice.replaceChildren(`This site does not hold ${asked}, and shows the nearest view that it has. `, app, " takes any setting.")
    if (!notice.isConnected) body.insertBefore(notice, body.querySelector(":scope > .text:first-child + *") ?? body.firstChild)
  }
  return { el, body, show }
}

function openView({ fields }, html, body) {
  body.innerHTML = html
  const slots = [...body.querySelectorAll("[data-slot]")].map((slot) => [slot.dataset.slot, slotFiller(slot)])
  const sections = [["", Object.keys(fields)]]
  const controls = mountPart({ kind: "controls", fields, sections, across: false }, choose)
  if (sections[0][1].length) body.querySelector("[data-controls]").append(controls.el)
  const fill = (parts) => slots.forEach(([name, fillSlot]) => fillSlot(parts[name]))
  function showControls(stops, errors = {}) {
    const values = Object.fromEntries(Object.entries(stops).map(([name, stop]) => [name, fields[name].stops[stop]]))
    controls.show({ ...controls.content(), values, errors })
  }
  return { fill, showControls }
}

/** Answers a control. */
function choose({ name, value }) {
  const { fields, stops } = resolveView()
  const [field, stop] = [fields[name], stopOf(fields[name], value)]
  if (stop < 0) return shown.view.showControls(stops, { [name]: `Give a number from ${field.stops[0]} to ${field.stops.at(-1)}.` })
  if (field.type == "number" && Number(value) != field.stops[stop]) {
    toast(`The nearest value that this site holds is ${field.stops[stop]}. The live app takes any.`, "note")
  }
  queryNow()[name] = String(field.stops[stop])
  if (stop == field.opening) delete queryNow()[name]
  return redraw()
}

const shown = { turn: 0 }

async function redraw() {
  const [turn, wanted] = [++shown.turn, resolveView()]
  const { name, stem, stops, fields } = wanted
  shown.frame(shell.content())
  if (shown.stem == stem) shown.view.showControls(stops)
  setWaiting(site, true)
  const loaded = await Promise.all([load(`${stem}.layout`), load(partsFile(stem, stops))]).catch(() => null)
  if (turn != shown.turn) return
  if (!loaded) {
    if (shown.stem == stem) shown.view.fill({}) // they belong to other settings
    toast("A file of this site could not be loaded. Check the connection and reload, or copy the site's whole folder again.", "bad")
    return setWaiting(site, false)
  }
  const [html, parts] = loaded
  const isNewView = shown.stem != stem
  if (isNewView) shown.view?.fill({})
  if (shown.name != name) shown.page?.el.remove(), (shown.page = openPage(wanted))
  if (isNewView) shown.view = openView(wanted, html, shown.page.body)
  Object.assign(shown, { name, stem })
  shown.page.show(wanted)
  shown.view.showControls(stops)
  shown.view.fill(parts)
  for (const link of document.querySelectorAll("[data-live]")) link.href = site.liveApp + shown.liveLink
  for (const link of document.querySelectorAll("[data-beside]")) link.href = `index.html${link.dataset.beside}&${new URLSearchParams(looks())}`
  // What had the focus may have left with its view.
  if (isNewView && turn > 1 && document.activeElement == document.body) byId("page").focus({ preventScroll: true })
  setWaiting(site, false)
  // On a slow network, a slider's next stop is there before it is asked for.
  for (const [setting, field] of Object.entries(fields)) {
    const near = field.type == "number" ? [stops[setting] - 1, stops[setting] + 1] : []
    for (const stop of near) if (stop in field.stops) load(partsFile(stem, { ...stops, [setting]: stop }))
  }
}

/** Follows a link as the live app does: one that names no more than a tab keeps the settings. */
function navigate(link, isFromHistory = false) {
  const { page = site.landing, theme, present, ...query } = Object.fromEntries(new URLSearchParams(link))
  if (theme) visit.theme = theme == "dark" ? "dark" : "light"
  if (present) visit.present = present == "true"
  const before = linkTo({ page: visit.page, ...queryNow() })
  const known = [...document.querySelectorAll("nav a")].map((tab) => tab.dataset.page)
  visit.page = page.toLowerCase()
  if (![...known, "app"].includes(visit.page)) {
    toast(`There is no page “${page}”. The pages are ${known.join(", ")}.`, "warning")
    return navigate("", isFromHistory)
  }
  const keeps = !isFromHistory && Object.keys(query).every((name) => name == own(site.pages, visit.page)?.place)
  visit.queries[visit.page] = keeps ? { ...queryNow(), ...query } : query
  shown.liveLink = visit.page == "app" ? before : linkTo({ page: visit.page, ...queryNow() })
  return redraw()
}

async function answerHeader({ link, history, appearance, action }) {
  if (link != null) return navigate(link, history)
  if (action == "reset") visit.queries[visit.page] = {}
  Object.assign(visit, appearance)
  if (action || appearance) return redraw()
}

addEventListener("DOMContentLoaded", () => {
  shell.outbox = { send: answerHeader }
  shell.content = () => {
    const { page, theme, present } = visit
    return { page, theme, present, link: linkTo({ page, ...queryNow(), ...looks() }) }
  }
  for (const tab of document.querySelectorAll("nav a")) {
    if (!site.pages[tab.dataset.page]) tab.classList.add("needs-app"), (tab.dataset.tip = "Needs the live app")
  }
  shown.frame = startShell()
  navigate(location.search, true)
})
