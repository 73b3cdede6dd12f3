// One chart's structure, as `plots/chart/drawing.py` gives it, made into BokehJS models.
const FONT = "system-ui, sans-serif"
const MARKERS = { x: "square_pin" } // a filled cross, as in print
const MARKER_SCALE = { diamond: 1.4, star: 1.5, triangle: 1.2 }
const DASH_LENGTHS = { solid: [], dashed: [7, 4], dotted: [2, 3], dashdot: [8, 3, 2, 3] }
const PERCENT_TICK = "return `${Number((100 * tick).toPrecision(6))}%`"
const LOG_TICK = `
  if (tick >= 1e-3 && tick < 1e5) return String(Number(tick.toPrecision(6)))
  const [digits, power] = tick.toExponential(2).split("e")
  const raised = [...String(Number(power))].map((c) => c == "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[c]).join("")
  return (Number(digits) == 1 ? "" : Number(digits) + "×") + "10" + raised`
// Bokeh's own ticks are evenly spaced below two decades, and so crowd at a logarithmic axis's top.
const LOG_TICK_PLACES = `
  const [low, high] = [cb_data.start, cb_data.end].sort((a, b) => a - b)
  const decades = Math.log10(high / low)
  if (!(decades > 0 && isFinite(decades))) return []
  const whole = (from, to) => Array.from({ length: Math.floor(to) - Math.ceil(from) + 1 }, (_, k) => Math.ceil(from) + k)
  if (decades < 0.8) {
    const rough = (high - low) / 5, unit = 10 ** Math.floor(Math.log10(rough))
    const step = unit * [1, 2, 5, 10].find((each) => each * unit >= rough)
    return whole(low / step, high / step).map((k) => k * step)
  }
  const digits = decades < 1.5 ? [1, 2, 5] : decades < 2.5 ? [1, 3] : [1]
  return whole(Math.log10(low) - 1, Math.log10(high) + 1e-9)
    .filter((power) => power % Math.ceil(decades / 6) == 0)
    .flatMap((power) => digits.map((digit) => Number(digit + "e" + power)))
    .filter((tick) => tick > 0.999999 * low && tick < 1.000001 * high)`
const HOVER_NUMBER = `
  if (typeof value != "number") return value
  if (!isFinite(value)) return "no value"
  if (format == "percent") return Number((100 * value).toPrecision(3)) + "%"
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(format == "short" ? 3 : 6)))`

const model = (name, attributes = {}) => new (Bokeh.Models.get(name))(attributes)
const fieldsOf = (columns) => Object.fromEntries(Object.entries(columns).map(([name, field]) => [name, { field }]))

/** The colours and the size of type that the page has at the moment. */
function currentLook() {
  const root = document.documentElement
  const style = getComputedStyle(root)
  return { large: root.dataset.present == "true", hex: (name) => style.getPropertyValue(`--${name}`).trim() }
}

function tickStyle({ log, percent, ticks }, look) {
  const style = {
    major_label_text_color: look.hex("ink"),
    major_label_text_font: FONT,
    major_label_text_font_size: look.large ? "17px" : "12px",
    major_tick_line_color: look.hex("grey"),
    minor_tick_line_color: null,
    ticker: log ? model("CustomJSTicker", { major_code: LOG_TICK_PLACES }) : model("BasicTicker", { desired_num_ticks: 5 }),
  }
  if (ticks) {
    return { ...style, ticker: model("FixedTicker", { ticks: ticks.map(([at]) => at) }), major_label_overrides: new Map(ticks) }
  }
  if (percent || log) style.formatter = model("CustomJSTickFormatter", { code: percent ? PERCENT_TICK : LOG_TICK })
  return style
}

const titleStyle = (prefix, look) => ({
  [`${prefix}_text_color`]: look.hex("ink"),
  [`${prefix}_text_font`]: FONT,
  [`${prefix}_text_font_size`]: look.large ? "18px" : "12.5px",
  [`${prefix}_text_font_style`]: "normal",
})

function axisModel(axis, labelGap, look) {
  return model(axis.log ? "LogAxis" : "LinearAxis", {
    visible: axis.visible,
    axis_label: axis.label || null,
    axis_line_color: look.hex("grey"),
    major_tick_in: 0,
    major_label_policy: model("NoOverlap", { min_distance: labelGap }),
    ...titleStyle("axis_label", look),
    ...tickStyle(axis, look),
  })
}

function glyphsOf(layer, mapper, look) {
  const [colour, scale] = [look.hex(layer.colour), look.large ? 1.4 : 1]
  const has = (column) => layer.columns.includes(column)
  const xy = fieldsOf({ x: "x", y: "y" })
  const edges = fieldsOf({ left: "left", right: "right", bottom: "bottom", top: "top" })
  const pen = { line_color: colour, line_alpha: layer.opacity }
  if (layer.dash) {
    pen.line_width = layer.width * scale
    pen.line_dash = DASH_LENGTHS[layer.dash].map((length) => Math.round(length * scale))
  }
  const fill = layer.hatched
    ? { fill_color: null, hatch_pattern: "/", hatch_color: colour, hatch_alpha: layer.opacity }
    : { fill_color: colour, fill_alpha: layer.opacity }
  switch (layer.kind) {
    case "Line":
      return [model("Line", { ...xy, ...pen, line_join: "round" })]
    case "Rule":
      return [has("x") ? model("VSpan", { x: xy.x, ...pen }) : model("HSpan", { y: xy.y, ...pen })]
    case "Band":
      return [model("VArea", { ...fieldsOf({ x: "x", y1: "low", y2: "high" }), ...fill })]
    case "Region":
      return [model("Patch", { ...xy, ...fill, line_color: null })]
    case "Bars":
      return [model("Quad", { ...edges, ...fill, line_color: null })]
    case "Heatmap": {
      const mapped = { field: "value", transform: mapper }
      return [model("Quad", { ...edges, fill_color: mapped, line_color: mapped, line_width: 0.5 })]
    }
    case "Labels": {
      const font = { text_font: FONT, text_font_size: `${Math.round(12 * scale)}px`, text_color: look.hex("ink") }
      return [model("Text", { ...xy, text: { field: "text" }, ...font, text_align: layer.align, text_baseline: layer.baseline, y_offset: layer.baseline == "bottom" ? -2 : 0 })]
    }
    case "Points": {
      const bar = (ends) => model("Segment", { ...fieldsOf(ends), ...pen })
      // A rim in the colour of the ground keeps a marker visible on a heatmap.
      const rim = { line_color: look.hex("card"), line_width: layer.size >= 6 ? 0.75 : 0 }
      const paint = layer.hollow ? { ...pen, line_width: 1.5, fill_color: null } : { ...fill, ...rim }
      const size = layer.size * scale * (MARKER_SCALE[layer.marker] ?? 1)
      return [
        has("x_low") && bar({ x0: "x_low", x1: "x_high", y0: "y", y1: "y" }),
        has("y_low") && bar({ x0: "x", x1: "x", y0: "y_low", y1: "y_high" }),
        model("Scatter", { ...xy, ...paint, size, marker: MARKERS[layer.marker] ?? layer.marker }),
      ].filter(Boolean)
    }
  }
}

function hoverTool({ kind, hover, named }, renderer, formatter) {
  const snaps = kind == "Line" || kind == "Points"
  const fields = (columns) => columns.split(" ").map((column) => `@${column}`) // two are a range
  const rows = hover.map(([title, columns, format]) => [title, fields(columns).map((field) => `${field}{${format}}`).join("–")])
  return model("HoverTool", {
    renderers: [renderer],
    tooltips: named ? [["", "$name"], ...rows] : rows,
    formatters: new Map(hover.flatMap(([, columns]) => fields(columns)).map((field) => [field, formatter])),
    line_policy: "nearest",
    point_policy: snaps ? "snap_to_data" : "follow_mouse",
    attachment: snaps ? "above" : "below",
    limit: kind == "Points" ? 3 : 1,
  })
}

function layerModels(layer, hoverNumber, look) {
  const source = model("ColumnDataSource")
  let mapper, colourBar
  if (layer.scale) {
    mapper = model(layer.scale.log ? "LogColorMapper" : "LinearColorMapper", { palette: layer.palette, nan_color: look.hex("line") })
    const style = { width: 12, padding: 4, background_fill_color: null, ...titleStyle("title", look), ...tickStyle(layer.scale, look) }
    colourBar = model("ColorBar", { color_mapper: mapper, title: layer.scale.label, ...style })
  }
  // Nothing is ever selected, and glyphs for that case would be built for each layer.
  const unselected = { selection_glyph: null, nonselection_glyph: null, muted_glyph: null }
  const renderers = glyphsOf(layer, mapper, look).map((glyph) => model("GlyphRenderer", { data_source: source, glyph, ...unselected }))
  const hover = layer.hover && hoverTool(layer, renderers.at(-1), hoverNumber)
  return { source, mapper, colourBar, renderers, hover }
}

function decodeColumn(column) {
  if (typeof column != "string") return column
  const text = atob(column)
  const bytes = new Uint8Array(text.length)
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at)
  return new Float64Array(bytes.buffer)
}

/** Returns a chart's `plot`, and the function that will `fill` it with numbers. */
function buildPlot({ x, y, layers }, dragTool) {
  const look = currentLook()
  const hoverNumber = model("CustomJSHover", { code: HOVER_NUMBER })
  const drawn = layers.map((layer) => layerModels(layer, hoverNumber, look))
  const axes = [axisModel(x, 8, look), axisModel(y, 1, look)]
  const gridLines = { grid_line_color: look.hex("line"), grid_line_alpha: 0.65 }
  const grids = [x, y].map(({ ticks }, dimension) => !ticks && model("Grid", { axis: axes[dimension], dimension, ...gridLines }))
  const tools = [...drawn.map(({ hover }) => hover), dragTool].filter(Boolean)
  const plot = model("Plot", {
    x_range: model("Range1d"),
    y_range: model("Range1d"),
    x_scale: model(x.log ? "LogScale" : "LinearScale"),
    y_scale: model(y.log ? "LogScale" : "LinearScale"),
    below: [axes[0]],
    left: [axes[1]],
    right: drawn.map(({ colourBar }) => colourBar).filter(Boolean),
    center: grids.filter(Boolean),
    renderers: drawn.flatMap(({ renderers }) => renderers),
    toolbar: model("Toolbar", { tools, active_drag: dragTool }),
    toolbar_location: null,
    title: null,
    sizing_mode: "stretch_both",
    background_fill_color: look.hex("card"),
    border_fill_color: look.hex("card"),
    outline_line_color: null,
    min_border_right: 14,
    min_border_top: 8,
    // After a resize, Bokeh leaves the old picture in the canvas's first column of pixels.
    stylesheets: [".bk-Canvas { clip-path: inset(0 0 0 1px); }"],
  })

  // A visitor's zoom stays for as long as the limits do.
  const frame = whenChanged((...limits) => {
    for (const [at, range] of [plot.x_range, plot.y_range].entries()) {
      const [start, end] = limits[at]
      range.setv({ start, end, reset_start: start, reset_end: end })
    }
  })
  const fillers = drawn.map(({ source, mapper, renderers }) =>
    whenChanged(({ label, columns, limits }) => {
      renderers.at(-1).name = label || null
      mapper?.setv({ low: limits[0], high: limits[1] })
      const data = Object.entries(columns).map(([name, column]) => [name, decodeColumn(column)])
      source.setv({ data: Object.fromEntries(data) }, { check_eq: false })
    }),
  )
  const fill = (numbers) => {
    frame(numbers.x, numbers.y)
    fillers.forEach((fillLayer, at) => fillLayer(numbers.layers[at]))
  }
  return { plot, fill }
}
