// The browser's half of `Element`. Each kind is a function that builds its HTML once and returns
// the function that redraws it from new content.
const kinds = {}
const SILENCE_MS = 10_000
const sheet = new CSSStyleSheet()
sheet.replaceSync(document.getElementById("kit-css").textContent)

/** Make an HTML element. Children that are strings stay text. */
function h(tag, attributes = {}, ...children) {
  const node = document.createElement(tag)
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value)
    else if (name == "html") node.innerHTML = value
    else if (value != null && value !== false) node.setAttribute(name, value === true ? "" : value)
  }
  node.append(...children.filter((child) => child != null && child !== false))
  return node
}

// Whatever is waiting for the server: the page shows that it is busy while there is any.
const waiting = new Set()
function setWaiting(who, isWaiting) {
  isWaiting ? waiting.add(who) : waiting.delete(who)
  document.documentElement.dataset.busy = waiting.size > 0
}

/** Sends one message at a time. Of those that pile up under one key, only the last is sent. */
class Outbox {
  constructor(model) {
    this.model = model
    this.queue = new Map()
    this.inFlight = null
    this.closed = false
  }

  get idle() {
    return this.inFlight == null
  }

  /** Resolves once the server has handled the message. */
  send(message, key = Symbol()) {
    return new Promise((resolve) => {
      if (connection.isLost) return toast("Not done: there is no connection to the server. Try again once it is back.", "warning")
      if (this.closed) return
      this.queue.set(key, { message, resolve })
      if (this.idle) this.sendNext()
    })
  }

  /** The server does not answer for a part that has left the page, so none is waited for. */
  close() {
    this.closed = true
    this.queue.clear()
    this.inFlight = null
    this.sendNext()
  }

  /** Resolves to the next `reply` that the server sends. */
  nextReply() {
    return new Promise((resolve) => (this.onReply = resolve))
  }

  sendNext() {
    this.inFlight?.resolve()
    const [key, next] = this.queue.entries().next().value ?? []
    this.queue.delete(key)
    this.inFlight = next
    if (next) this.model.send_msg(next.message)
    setWaiting(this, !this.idle)
    clearTimeout(this.silence)
    if (next) this.silence = setTimeout(() => noteSilence(true), SILENCE_MS)
    else if (![...waiting].some((who) => who instanceof Outbox)) noteSilence(false)
  }
}

function adoptStyles(el) {
  const root = el.getRootNode()
  if (!root.adoptedStyleSheets.includes(sheet)) root.adoptedStyleSheets.push(sheet)
  el.classList.add("element")
  return root.host
}

function mount({ model, el }) {
  const host = adoptStyles(el)
  host.dataset.kind = model.kind
  const outbox = new Outbox(model)
  const content = () => JSON.parse(model.content)
  const onRemove = (callback) => model.on("remove", callback)
  const draw = kinds[model.kind]({ el, host, outbox, content, onRemove })
  model.on("content", () => draw(content()))
  // The server's other changes are applied before the next message goes.
  model.on("received", () => queueMicrotask(() => (outbox.sendNext(), draw(content()))))
  model.on("msg:custom", (message) => {
    if ("toast" in message) toast(message.toast, message.tone)
    else if ("reply" in message) outbox.onReply?.(message.reply)
    else saveFile(message.download, message.base64)
  })
  onRemove(() => outbox.close())
  draw(content())
}

/** Returns a function that calls back only when its arguments differ from the last call's. */
function whenChanged(callback) {
  let last
  return (...values) => {
    const key = JSON.stringify(values)
    if (key !== last) callback(...values)
    last = key
  }
}

/** Returns a click handler that takes a double click for one click. */
const oncePerClick = (act) => (event) => event.detail > 1 || act()

window.psrdash = { mount, adoptStyles, h }
