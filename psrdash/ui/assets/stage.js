// The browser's half of `Stage`: a node for each of the server's elements, in a shadow root of its own.
const sheets = new Map()
const kitCss = document.getElementById("kit-css").textContent
const BOX_CSS = ":host { display: flex; flex-direction: column; } :host > * { flex: none; }"

function sheetOf(css) {
  if (!sheets.has(css)) sheets.set(css, new CSSStyleSheet()).get(css).replaceSync(css)
  return sheets.get(css)
}

class StageNode {
  constructor([number, kind, inline], post) {
    this.kind = kind
    this.content = {}
    this.host = h("div", { "data-kind": kind, "data-inline": inline })
    this.root = this.host.attachShadow({ mode: "open" })
    this.outbox = new Outbox((message) => post({ to: number, message }))
    this.removers = [() => this.outbox.close(), () => this.host.remove()]
  }

  /** Leaves in place the children that stay, or they would lose the focus. */
  arrange(nodes) {
    const hosts = this.content.children.map((number) => nodes.get(number).host)
    this.root.adoptedStyleSheets = [kitCss, BOX_CSS, this.content.css].map(sheetOf)
    for (const child of [...this.root.children]) if (!hosts.includes(child)) child.remove()
    hosts.forEach((host, at) => this.root.children[at] == host || this.root.insertBefore(host, this.root.children[at] ?? null))
  }

  draw(nodes) {
    if (this.kind == "box") return this.arrange(nodes)
    if (!this.redraw) {
      this.root.adoptedStyleSheets = [sheetOf(kitCss)]
      const el = this.root.appendChild(h("div", { class: "element" }))
      const onRemove = (act) => this.removers.push(act)
      this.redraw = kinds[this.kind]({ el, host: this.host, outbox: this.outbox, content: () => this.content, onRemove })
    }
    this.redraw(this.content)
  }

  hear(message) {
    if ("reply" in message) this.outbox.onReply?.(message.reply)
    else saveFile(message.download, message.base64)
  }
}

/** One part's failure must not leave the others undrawn. */
function reporting(work) {
  try {
    work()
  } catch (error) {
    reportError(error)
  }
}

function mount({ model, el }) {
  const nodes = new Map()
  const post = (message) => model.send_msg(message)
  const remove = (number) => {
    for (const act of nodes.get(number).removers) act()
    nodes.delete(number)
  }
  model.on("msg:custom", (text) => {
    const { changes, gone, messages, failures, answering } = JSON.parse(text)
    gone.forEach(remove)
    const changed = changes.map(({ host, ...content }) => {
      const [number, , , visible] = host
      if (!nodes.has(number)) nodes.set(number, new StageNode(host, post))
      const node = nodes.get(number)
      node.content = { ...node.content, ...content }
      node.host.hidden = !visible
      return node
    })
    if (!el.firstChild) el.append(changed[0].host)
    for (const node of changed) reporting(() => node.draw(nodes))
    for (const [number, message] of messages) nodes.get(number).hear(message)
    for (const failure of failures) toast(failure, "bad")
    // A control shows the server's value again, even if that has not changed.
    nodes.get(answering)?.outbox.sendNext()
    nodes.get(answering)?.draw(nodes)
  })
  model.on("remove", () => [...nodes.keys()].forEach(remove))
  post({ hello: true })
}

window.psrdash = { mount, h }
