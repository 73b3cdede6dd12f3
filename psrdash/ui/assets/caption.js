// What surrounds a chart's canvas: title, downloads, legend and reading.
const DASHES = { solid: "", dashed: "6 3", dotted: "2 2.5", dashdot: "7 2.5 2 2.5" }
const SHAPES = {
  line: "M0 6H24",
  area: "M1 0H23V12H1Z",
  hatch: "M0 12L8 0M6 12L14 0M12 12L20 0M18 12L24 3",
  circle: "M12 1.5a4.5 4.5 0 1 0 0.01 0Z",
  square: "M8 2H16V10H8Z",
  triangle: "M12 1L17 10.5H7Z",
  diamond: "M12 0L16.5 6L12 12L7.5 6Z",
  star: "M12 0L13.5 4.4H18L14.4 7.2L15.7 11.6L12 8.9L8.3 11.6L9.6 7.2L6 4.4H10.5Z",
  x: "M7 1L12 3.5L17 1L14.5 6L17 11L12 8.5L7 11L9.5 6Z",
}

function legendKey({ label, colour, opacity, shape, dash = "solid", width = 1.4, hollow }) {
  const stroked = hollow || shape == "line" || shape == "hatch"
  const paint = `${stroked ? "fill: none; stroke" : "fill"}: var(--${colour}); stroke-width: ${width}`
  const path = `<path d="${SHAPES[shape]}" style="${paint}" opacity="${Math.max(opacity, 0.25)}" stroke-dasharray="${DASHES[dash]}"/>`
  return h("span", {}, h("span", { html: `<svg viewBox="0 0 24 12" aria-hidden="true">${path}</svg>` }), label)
}

kinds.caption = ({ el, host, outbox }) => {
  el.classList.add("caption")
  const title = h("h2")
  const buttons = ["csv", "png", "svg"].map((format) => {
    const tip = format == "csv" ? "Download the data" : "Download the picture"
    return h("button", { "data-tip": tip, onclick: () => outbox.send(format, format) }, format.toUpperCase())
  })
  const exports = h("div", { class: "exports", role: "group" }, ...buttons)
  const badge = h("span", { class: "badge", role: "status" })
  const legend = h("div", { class: "legend" })
  const reading = h("p", { class: "reading" })
  el.append(h("div", { class: "heading" }, title, exports), badge, legend, reading)
  const list = whenChanged((keys) => legend.replaceChildren(...keys.map(legendKey)))
  return (content) => {
    title.textContent = content.title ?? "Computing…"
    exports.ariaLabel = `Download: ${title.textContent}`
    exports.hidden = !content.version
    Object.assign(badge, { textContent: content.stale || "", hidden: !content.stale || !content.version })
    reading.textContent = content.reading ?? ""
    list(content.legend ?? [])
    host.dataset.version = content.version ?? 0
  }
}
