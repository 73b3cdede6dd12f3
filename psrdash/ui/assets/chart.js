// A figure's plots on the page: built in the browser, so that the server keeps no model of them.
const REST_MS = 200
const canvases = new Set()

/** A height is in pixels, which Present enlarges, or else a CSS length. */
const cssHeight = (height) => (typeof height == "number" ? `${height * (currentLook().large ? 1.25 : 1)}px` : height)

const redrawAll = whenChanged(() => canvases.forEach((canvas) => canvas.rebuild()))
new MutationObserver(() => redrawAll(document.documentElement.dataset.theme, document.documentElement.dataset.present))
  .observe(document.documentElement, { attributeFilter: ["data-theme", "data-present"] })

/** Draws figures in an element. `tell` hears of taps and brushes. */
class ChartCanvas {
  constructor(el, tell) {
    Object.assign(this, { el, tell, onScreen: true })
    this.watcher = new IntersectionObserver((seen) => (this.onScreen = seen.at(-1).isIntersecting))
    this.watcher.observe(el)
    canvases.add(this)
  }

  /** Takes a `drawing` with the `height` of each plot, and whether it `taps` or has a `brush`. */
  show({ numbers, ...form }) {
    clearTimeout(this.timer)
    const isSameForm = JSON.stringify(form) == JSON.stringify(this.form)
    Object.assign(this, { numbers, form })
    const fill = () => {
      this.plots.forEach(({ fill }, at) => fill(numbers[at]))
      setWaiting(this, false)
    }
    if (!isSameForm) return this.rebuild()
    if (this.onScreen) return fill()
    // Painting is half of a redraw, so what nobody sees waits until the slider has rested.
    setWaiting(this, true)
    this.timer = setTimeout(fill, REST_MS)
  }

  rebuild() {
    if (!this.form) return
    const { structure, height } = this.form
    this.plots = structure.map((chart, at) => {
      const built = buildPlot(chart, this.dragTool())
      built.fill(this.numbers[at])
      this.listenTo(built.plot)
      return built
    })
    const plots = this.plots.map(({ plot }) => plot)
    const rows = 1 + structure.at(-1).cell[0]
    this.clear()
    // One row wraps on a phone. Bokeh's own grid does not, but it lines the frames up.
    if (rows == 1 && structure.every(({ y }) => y.visible)) return this.embed(plots, cssHeight(height))
    const children = plots.map((plot, at) => [plot, ...structure[at].cell])
    const equal = "minmax(0, 1fr)"
    this.embed([model("GridBox", { children, rows: equal, cols: equal, sizing_mode: "stretch_both" })], `calc(${rows} * ${cssHeight(height)})`)
  }

  embed(roots, height) {
    const doc = new (Bokeh.require("document").Document)()
    Bokeh.documents.pop() // that list would keep it for ever
    doc.config.notifications = null
    for (const root of roots) doc.add_root(root)
    setWaiting(doc, true)
    doc.idle.connect(() => setWaiting(doc, false))
    const cells = roots.map(() => h("div", { style: `height: ${height}; min-width: 0` }))
    const columns = `repeat(auto-fit, minmax(min(100%, ${Math.min(36 / roots.length, 14)}rem), 1fr))`
    const holder = this.el.appendChild(h("div", { style: `display: grid; grid-template-columns: ${columns}` }, ...cells))
    this.shown = { doc, holder, views: Bokeh.embed.add_document_standalone(doc, holder, cells) }
  }

  clear() {
    const { doc, holder, views } = this.shown ?? {}
    clearTimeout(this.timer)
    holder?.remove()
    views?.then((built) => built.clear())
    for (const who of [doc, this]) setWaiting(who, false)
  }

  remove() {
    this.clear()
    this.watcher.disconnect()
    canvases.delete(this)
  }

  dragTool() {
    if (this.form.brush) return model("BoxSelectTool", { renderers: [], dimensions: this.form.brush, continuous: false })
    // A finger's drag must scroll the page.
    return matchMedia("(pointer: coarse)").matches ? null : model("BoxZoomTool", { dimensions: "both" })
  }

  listenTo(plot) {
    const on = (event, act) => plot.on_event(event, { execute: act })
    if (this.form.taps) on("tap", ({ x, y }) => this.tell({ tap: [x, y] }))
    if (!this.form.brush) return on("doubletap", () => plot.reset.emit())
    on("selectiongeometry", ({ final, geometry: { type, x0, x1, y0, y1 } }) => {
      if (final && type == "rect") this.tell({ brush: [x0, x1, y0, y1] })
    })
  }
}

kinds.canvas = ({ el, outbox, onRemove }) => {
  const canvas = new ChartCanvas(el, (message) => outbox.send(message))
  onRemove(() => canvas.remove())
  return (content) => {
    el.style.minHeight = content.structure ? "" : cssHeight(content.height)
    if (content.structure) canvas.show(content)
  }
}
