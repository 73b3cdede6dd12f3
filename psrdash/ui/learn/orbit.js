// Two stars seen from the side, with Earth to the right. Pulses leave at a steady beat and travel
// at a steady speed, so they bunch up as the pulsar approaches and spread out as it recedes.
const ORBIT_S = 8
const PULSES_PER_ORBIT = 20
const FLIGHT_S = 2.2
const INSET_REM = 2.9 // the radius of the view from Earth

/** Returns a tabulated orbit's value at any moment, between its equally spaced entries. */
function at(table, seconds) {
  const position = (((seconds / ORBIT_S) % 1) + 1) % 1 * (table.length - 1)
  const index = Math.floor(position)
  return table[index] + (position - index) * (table[index + 1] - table[index])
}

/** Draws both orbits and stars about a centre, and returns where the pulsar is at any moment. */
function drawBinary(pen, [xs, ys], scene, seconds, [centreX, centreY], scale, radius) {
  const place = (x, y, side) => [centreX + side * scale * x, centreY - side * scale * y]
  const star = (moment, side) => place(at(xs, moment), at(ys, moment), side)
  for (const [side, colour, dash] of [[-scene.mass_ratio, "amber", [3, 4]], [1, "blue", []]]) {
    pen.line(xs.map((x, i) => place(x, ys[i], side)), colour, { opacity: 0.6, dash })
    pen.disc(star(seconds, side), 1.8 * radius, colour, 0.2)
    pen.disc(star(seconds, side), radius, colour)
  }
  pen.cross([centreX, centreY], radius / 2, "grey")
  return star
}

function drawPulses(pen, star, seconds, [fromX, earthY], earthX) {
  const beat = ORBIT_S / PULSES_PER_ORBIT
  const speed = (earthX - fromX) / FLIGHT_S
  for (let sent = Math.floor(seconds / beat) * beat; sent > seconds - 3 * FLIGHT_S; sent -= beat) {
    const [x, y] = star(sent, 1)
    const radius = speed * (seconds - sent)
    const left = (earthX - x - radius) / (2 * pen.rem)
    const spread = Math.min(0.7, (2.2 * pen.rem) / radius)
    const aimed = y + (earthY - y) * Math.min(radius / (earthX - x), 1)
    if (left > 0) pen.arc([x, aimed], radius, "blue", { spread, width: 2, opacity: 0.75 * Math.min(left, 1) })
  }
}

function drawEarth(pen, [x, y], delay, limit) {
  const { rem } = pen
  pen.disc([x, y], 0.8 * rem, "green")
  pen.text("Earth", [x, y - 1.5 * rem])
  const [half, gaugeY] = [2.6 * rem, y + 3 * rem]
  pen.line([[x - half, gaugeY], [x + half, gaugeY]], "edge")
  pen.line([[x, gaugeY - 5], [x, gaugeY + 5]], "edge")
  pen.disc([x + (half * delay) / limit, gaugeY], 0.35 * rem, "blue")
  const words = Math.abs(delay) < 0.05 ? "on time" : `${Math.abs(delay).toFixed(1)} s ${delay > 0 ? "late" : "early"}`
  pen.text(words, [x, gaugeY + 1.1 * rem], { colour: "text", bold: true })
}

function picture(pen, scene, seconds) {
  const { width, height, rem } = pen
  const reach = Math.min(height / 2 - 2 * rem, 0.25 * width)
  const centre = [reach + 1.8 * rem, 0.53 * height]
  const earth = [width - 3 * rem, centre[1]]

  const inset = Math.min(INSET_REM * rem, 0.13 * height)
  pen.text("As seen from Earth", [width, 0.8 * rem], { align: "right" })
  drawBinary(pen, scene.sky, scene, seconds, [width - 3.6 * rem, 1.7 * rem + inset], inset / scene.reach, 0.22 * rem)

  pen.line([centre, earth], "grey", { dash: [2, 5], width: 1 })
  const star = drawBinary(pen, scene.side, scene, seconds, centre, reach / scene.reach, 0.42 * rem)
  pen.arc(star(0, 1), 3, "text")
  drawPulses(pen, star, seconds, centre, earth[0])
  const [pulsar, companion] = [star(seconds, 1), star(seconds, -scene.mass_ratio)]
  const outwards = pulsar[1] < companion[1] ? -1.2 * rem : 1.2 * rem
  pen.text("pulsar", [pulsar[0], pulsar[1] + outwards], { colour: "text", bold: true })
  pen.text("companion", [companion[0], companion[1] - outwards], { colour: "text" })
  pen.text("From the side.   ○ periastron   × centre of mass", [0, height - 0.7 * rem], { align: "left" })
  drawEarth(pen, earth, at(scene.delay, seconds - FLIGHT_S), scene.reach)
}
