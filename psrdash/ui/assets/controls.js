// A form of controls. Each type of field returns its inputs, and the function that shows a value.
const SLIDER_STEPS = 200

function numberText(value) {
  if (value == null) return ""
  const rounded = Number(value.toPrecision(Math.abs(value) >= 1e4 ? 8 : 6))
  return rounded != 0 && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded)
}

const percentText = (value) => (value == null ? "" : `${Number((100 * value).toPrecision(6))}%`)

function dateText(mjd) {
  const MJD_OF_1970 = 40587
  return Number.isInteger(mjd) ? new Date((mjd - MJD_OF_1970) * 864e5).toISOString().slice(0, 10) : numberText(mjd)
}

/** The two-way map between a slider's steps and its values, which are rounded to look chosen. */
function sliderScale({ slider: [low, high], log, integer }) {
  const steps = integer && !log ? Math.min(high - low, SLIDER_STEPS) : SLIDER_STEPS
  const warp = log ? Math.log : (value) => value
  const span = warp(high) - warp(low)
  const decimals = Math.max(0, Math.ceil(-Math.log10(span / steps)))
  return {
    steps,
    toStep: (value) => (log && !(value > 0) ? 0 : Math.round((steps * (warp(value ?? low) - warp(low))) / span)),
    toValue(step) {
      const at = warp(low) + (span * step) / steps
      const exact = log ? Math.exp(at) : at
      const rounded = integer ? Math.round(exact) : Number(log ? exact.toPrecision(3) : exact.toFixed(decimals))
      return Math.min(Math.max(rounded, low), high)
    },
  }
}

function textBox(field, send, format) {
  const box = h("input", { type: "text", "aria-label": field.label, maxlength: field.longest ?? 40, autocomplete: "off" })
  let typing = false
  box.oninput = () => (typing = true)
  box.onblur = () => (typing = false)
  box.onchange = () => ((typing = false), send(box.value))
  const show = (value) => {
    if (!typing) box.value = format(value)
    // A number that lost its last digits, or its exponent, would be misread.
    if (field.type != "text") box.style.minWidth = `calc(${box.value.length}ch + 1rem)`
  }
  return { inputs: [box], show }
}

function optionBoxes(field, type, onchange) {
  const name = field.label
  const boxes = field.options.map(([value]) => h("input", { type, name, value, onchange: () => onchange(boxes) }))
  const labels = boxes.map((box, i) => h("label", {}, box, field.options[i][1]))
  const role = type == "radio" ? "radiogroup" : "group"
  return {
    inputs: [h("div", { class: "options", role, "aria-label": name }, ...labels)],
    show: (value) => boxes.forEach((box) => (box.checked = [value].flat().includes(box.value))),
  }
}

const checkedValues = (boxes) => boxes.filter((box) => box.checked).map((box) => box.value)

const fieldTypes = {
  text: (field, send) => textBox(field, send, String),
  date: (field, send) => textBox(field, send, dateText),
  segments: (field, send) => optionBoxes(field, "radio", (boxes) => send(checkedValues(boxes)[0])),
  checks: (field, send) => optionBoxes(field, "checkbox", (boxes) => send(checkedValues(boxes))),

  number(field, send) {
    const format = field.percent ? percentText : numberText
    // In a box that shows 15%, a plain 10 means 10%, and so does 0.1.
    const typed = textBox(field, (text) => send(field.percent && Number(text) >= 1 ? `${text}%` : text), format)
    if (!field.slider) return typed
    const scale = sliderScale(field)
    const slider = h("input", { type: "range", min: 0, max: scale.steps, "aria-label": `${field.label}, slider` })
    let dragged
    slider.oninput = () => {
      dragged = scale.toValue(slider.valueAsNumber)
      typed.show(dragged)
      send(dragged)
    }
    return {
      inputs: [...typed.inputs, slider],
      show(value) {
        typed.show(value)
        slider.ariaValueText = format(value)
        // Steps that round to one value must not pull the thumb back.
        if (value !== dragged) (slider.value = scale.toStep(value)), (dragged = undefined)
      },
    }
  },

  select(field, send) {
    const options = field.options.map(([value, words]) => h("option", { value }, words))
    const list = h("select", { "aria-label": field.label, onchange: () => send(list.value) }, ...options)
    return { inputs: [list], show: (value) => (list.value = value) }
  },

  switch(field, send) {
    const box = h("input", { type: "checkbox", onchange: () => send(box.checked) })
    return { inputs: [], inLabel: box, show: (value) => (box.checked = value) }
  },
}

function makeField(name, field, outbox) {
  const control = fieldTypes[field.type](field, (value) => outbox.send({ name, value }, name))
  const help = h("span", { class: "help", tabindex: 0, role: "note", "aria-label": field.help, "data-tip": field.help }, "?")
  const label = h(control.inLabel ? "label" : "span", {}, control.inLabel, field.label)
  const error = h("div", { class: "problem", role: "alert", hidden: true })
  const title = h("div", { class: "name" }, label, field.help ? help : null)
  const node = h("div", { class: `field ${field.type}`, "data-setting": name }, title, ...control.inputs, error)
  return { ...control, node, error, definition: JSON.stringify(field) }
}

kinds.controls = ({ el, outbox, content }) => {
  const { sections, opened, across, fields } = content()
  const made = Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, makeField(name, field, outbox)]))
  el.classList.toggle("across", across)
  const groups = sections.map(([title, names], index) => {
    const group = h("div", { class: "fields" }, ...names.map((name) => made[name].node))
    const section = h("details", { class: "section", open: index < opened }, h("summary", {}, title))
    return title ? (section.append(group), section) : h("div", { class: "section" }, group)
  })
  el.append(...groups)

  return ({ fields, values, errors, hidden = [], disabled = [], hints = {} }) => {
    for (const [name, field] of Object.entries(fields)) {
      if (made[name].definition != JSON.stringify(field)) {
        made[name].node.replaceWith((made[name] = makeField(name, field, outbox)).node)
      }
      const control = made[name]
      const refused = name in errors
      // A refused entry stays to be corrected, and a moving slider is not pulled back.
      const ahead = outbox.queue.has(name) || outbox.inFlight?.message.name == name
      if (!ahead && !(refused && ["number", "date", "text"].includes(field.type))) control.show(values[name])
      control.error.hidden = !refused
      control.error.textContent = errors[name] ?? ""
      control.inputs[0]?.setAttribute("aria-invalid", refused)
      if (field.optional) control.inputs[0].placeholder = hints[name] ?? "not set"
      control.node.hidden = hidden.includes(name)
      control.node.classList.toggle("disabled", disabled.includes(name))
      for (const input of control.node.querySelectorAll("input, select")) input.disabled = disabled.includes(name)
    }
    sections.forEach(([, names], i) => (groups[i].hidden = names.every((name) => hidden.includes(name))))
  }
}
