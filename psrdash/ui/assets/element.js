// The browser's half of `Element`. Each kind is a function that builds its HTML once and returns
// the function that redraws it from new content.
const kinds = {}
const SILENCE_MS = 10_000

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
  constructor(post) {
    this.post = post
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
    if (next) this.post(next.message)
    setWaiting(this, !this.idle)
    clearTimeout(this.silence)
    if (next) this.silence = setTimeout(() => noteSilence(true), SILENCE_MS)
    else if (![...waiting].some((who) => who instanceof Outbox)) noteSilence(false)
  }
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
