// Plays `picture(pen, scene, seconds)` on a canvas. It starts paused for a visitor who has asked
// for less motion, and draws nothing anew while it is paused and nothing changes.
const { h } = window.psrdash
const OPENING_S = 10 // far enough in that a still picture is a full one
const LONGEST_FRAME_S = 0.1

/** Drawing in CSS pixels, with the theme's colours by name. */
class Pen {
  constructor(canvas) {
    this.width = canvas.clientWidth
    this.height = canvas.clientHeight
    this.style = getComputedStyle(canvas)
    this.rem = parseFloat(this.style.fontSize)
    const [width, height] = [this.width, this.height].map((size) => Math.round(size * devicePixelRatio))
    if (canvas.width != width || canvas.height != height) Object.assign(canvas, { width, height })
    this.context = canvas.getContext("2d")
    this.context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0)
    this.context.clearRect(0, 0, this.width, this.height)
  }

  begin(colour, opacity = 1) {
    this.context.fillStyle = this.context.strokeStyle = this.style.getPropertyValue(`--${colour}`)
    this.context.globalAlpha = opacity
    this.context.beginPath()
    return this.context
  }

  stroke({ width = 1.5, dash = [] }) {
    this.context.lineWidth = width
    this.context.setLineDash(dash)
    this.context.stroke()
  }

  line(points, colour, look = {}) {
    const path = this.begin(colour, look.opacity)
    for (const point of points) path.lineTo(...point)
    this.stroke(look)
  }

  arc([x, y], radius, colour, look = {}) {
    const { spread = Math.PI, opacity } = look
    this.begin(colour, opacity).arc(x, y, radius, -spread, spread)
    this.stroke(look)
  }

  disc([x, y], radius, colour, opacity) {
    this.begin(colour, opacity).arc(x, y, radius, 0, 2 * Math.PI)
    this.context.fill()
  }

  cross([x, y], size, colour, look) {
    for (const lean of [size, -size]) this.line([[x - size, y - lean], [x + size, y + lean]], colour, look)
  }

  text(words, [x, y], { align = "center", colour = "muted", bold = false } = {}) {
    const font = `${bold ? 600 : 400} ${0.85 * this.rem}px system-ui, sans-serif`
    const halo = Object.assign(this.begin("card"), { font, textAlign: align, textBaseline: "middle", lineWidth: 5, lineJoin: "round" })
    halo.setLineDash([])
    halo.strokeText(words, x, y)
    this.begin(colour).fillText(words, x, y)
  }
}

/** Plays whatever `sceneNow` returns, and returns the function that ends it. */
function play(el, words, height, sceneNow) {
  let playing = !matchMedia("(prefers-reduced-motion: reduce)").matches
  let seconds = OPENING_S
  let before, drawn, request

  const canvas = h("canvas", { role: "img", style: `display: block; width: 100%; height: ${height}` })
  const label = () => (button.textContent = playing ? "Pause" : "Play")
  const button = h("button", { style: "min-width: 4.5rem; padding-block: 0.1rem", onclick: () => ((playing = !playing), label()) })
  const title = h("h2", { style: "flex: 1; font-size: 0.97rem" }, words)
  el.append(h("div", { style: "display: flex; align-items: start" }, title, button), canvas)
  label()

  function frame(now) {
    if (playing) seconds += Math.min((now - (before ?? now)) / 1000, LONGEST_FRAME_S)
    before = now
    const scene = sceneNow()
    const state = [seconds, scene, canvas.clientWidth, canvas.clientHeight, document.documentElement.dataset.theme]
    if (scene.description && canvas.clientWidth && !drawn?.every((value, i) => value === state[i])) {
      canvas.ariaLabel = scene.description
      picture(new Pen(canvas), scene, seconds)
      drawn = state
    }
    request = requestAnimationFrame(frame)
  }
  request = requestAnimationFrame(frame)
  return () => cancelAnimationFrame(request)
}
