// A chart as a file: its plots drawn again as SVG, on a sheet with its title, legend and caption.
const SHEET = { margin: 20, narrowest: 720, panel: [420, 320], line: 19, font: 13, pixelsPerUnit: 3 }

/** Resolves to each of a figure's plots as an SVG element. */
async function plotsAsSvg({ structure, numbers }, width, height) {
  const plots = structure.map((chart, at) => {
    const { plot, fill } = buildPlot(chart, null)
    fill(numbers[at])
    plot.setv({ output_backend: "svg", sizing_mode: "fixed", width, height })
    return plot
  })
  const doc = new (Bokeh.require("document").Document)()
  Bokeh.documents.pop()
  doc.config.notifications = null
  for (const plot of plots) doc.add_root(plot)
  const drawn = new Promise((resolve) => doc.idle.connect(resolve))
  const holder = document.body.appendChild(h("div", { style: "position: fixed; top: 0; left: -1e4px; visibility: hidden" }))
  const views = await Bokeh.embed.add_document_standalone(doc, holder)
  await drawn
  const pictures = plots.map((plot) => views.get_one(plot).export("svg").ctx.get_svg())
  views.clear()
  holder.remove()
  return pictures
}

function svgNode(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag)
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value)
  node.append(...children)
  return node
}

function textWidth(words) {
  const pen = Object.assign(h("canvas").getContext("2d"), { font: `${SHEET.font}px sans-serif` })
  return pen.measureText(words).width
}

/** Returns items in as few lines as they fit, each with its place along its line. */
function inLines(items, widthOf, room) {
  const lines = [[]]
  let x = 0
  for (const item of items) {
    if (x && x + widthOf(item) > room) lines.push([]), (x = 0)
    lines.at(-1).push({ item, x })
    x += widthOf(item)
  }
  return items.length ? lines : []
}

async function svgPicture({ caption, canvas, basis }) {
  const { margin, narrowest, panel, line, font } = SHEET
  const { hex } = currentLook()
  const [rows, columns] = [0, 1].map((side) => 1 + Math.max(...canvas.structure.map(({ cell }) => cell[side])))
  const room = Math.max(narrowest, columns * panel[0])
  const plotHeight = rows * columns == 1 ? 1.4 * panel[1] : panel[1]
  const sheet = svgNode("svg", { "font-family": "sans-serif", "font-size": font, width: room + 2 * margin })
  const write = (words, x, y, look = {}) => sheet.append(svgNode("text", { x: margin + x, y, fill: hex("text"), ...look }, words))
  const place = (picture, x, y) => sheet.append(svgNode("g", { transform: `translate(${margin + x} ${y})` }, picture))

  sheet.append(svgNode("rect", { width: "100%", height: "100%", fill: hex("card") }))
  let y = margin + line
  write(caption.title, 0, y - 6, { "font-size": 1.3 * font, "font-weight": "bold" })
  for (const [at, picture] of (await plotsAsSvg(canvas, room / columns, plotHeight)).entries()) {
    const [row, column] = canvas.structure[at].cell
    place(picture, (column * room) / columns, y + row * plotHeight)
  }
  y += rows * plotHeight
  for (const keys of inLines(caption.legend, ({ label }) => 44 + textWidth(label), room)) {
    y += line
    for (const { item, x } of keys) {
      place(svgNode("svg", { width: 24, height: 12, viewBox: "0 0 24 12" }, legendKey(item).querySelector("path")), x, y - 10)
      write(item.label, x + 30, y)
    }
  }
  for (const paragraph of [caption.reading, basis.join(" ")].filter(Boolean)) {
    y += line / 3
    for (const words of inLines(paragraph.split(" "), (word) => textWidth(`${word} `), room)) {
      write(words.map(({ item }) => item).join(" "), 0, (y += line))
    }
  }
  write(document.querySelector("meta[name=generator]").content, 0, (y += 1.3 * line), { fill: hex("muted"), "font-size": 0.8 * font })
  sheet.setAttribute("height", Math.ceil(y + margin))
  // Drawing programs do not know the page's colours by name.
  return new XMLSerializer().serializeToString(sheet).replace(/var\(--([\w-]+)\)/g, (_, name) => hex(name))
}

async function pngPicture(part) {
  const image = h("img", { src: `data:image/svg+xml;charset=utf-8,${encodeURIComponent(await svgPicture(part))}` })
  await image.decode()
  const [width, height] = [image.width, image.height].map((size) => size * SHEET.pixelsPerUnit)
  const canvas = h("canvas", { width, height })
  canvas.getContext("2d").drawImage(image, 0, 0, width, height)
  return new Promise((resolve) => canvas.toBlob(resolve))
}
