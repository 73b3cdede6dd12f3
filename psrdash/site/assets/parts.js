// The kit's parts on a page with no server, and the few that only the site has.

/** Draws one of the kit's kinds in a new element. `answer` stands in for the server. */
function mountPart(first, answer = () => {}) {
  let content = first
  const [el, removers] = [h("div", { class: "element", "data-kind": first.kind }), []]
  const outbox = { send: async (message) => answer(message), idle: true, queue: new Map() }
  const draw = kinds[first.kind]({ el, host: el, outbox, content: () => content, onRemove: (act) => removers.push(act) })
  return {
    el,
    kind: first.kind,
    content: () => content,
    show: (next = content) => draw((content = next)),
    remove: () => (removers.forEach((act) => act()), el.remove()),
  }
}

/** Returns the function that shows a list of parts in a slot, in those that are there if it can. */
function slotFiller(slot) {
  let mounted = []
  const follow = (at) => (message) => navigate(mounted[at].content().links[message.pick])
  return (parts = []) => {
    if (String(parts.map(({ kind }) => kind)) != String(mounted.map(({ kind }) => kind))) {
      mounted.forEach((part) => part.remove())
      mounted = parts.map((part, at) => mountPart(part, follow(at)))
      slot.append(...mounted.map(({ el }) => el))
    }
    mounted.forEach((part, at) => part.show(parts[at]))
  }
}

const saveBlob = async (name, content) => saveFile(name, await toBase64(new Blob([content])))

kinds.chart = ({ el, content, onRemove }) => {
  async function save(format) {
    const part = content()
    const made = format == "csv" ? part.csv : await (format == "svg" ? svgPicture : pngPicture)(part)
    await saveBlob(`${part.stem}.${format}`, made)
  }
  const caption = mountPart({ kind: "caption" }, save)
  const canvas = mountPart({ kind: "canvas" })
  let version = 0
  el.classList.add("card")
  el.append(caption.el, canvas.el)
  onRemove(canvas.remove)
  return (part) => (caption.show({ ...part.caption, version: ++version }), canvas.show(part.canvas))
}

kinds.scene = ({ el, content, onRemove }) => {
  const { script, title, height } = content()
  el.classList.add("card")
  onRemove(animations[script](el.appendChild(h("div")), title, height, () => content().scene))
  return () => {}
}

kinds.download = ({ el, content }) => {
  const button = el.appendChild(h("button", { onclick: () => saveBlob(content().name, content().text) }))
  return ({ label }) => (button.textContent = label)
}

// A number's slider steps through the values that were computed.
fieldTypes.number = (field, send) => {
  const typed = textBox(field, send, numberText)
  const slider = h("input", { type: "range", min: 0, max: field.stops.length - 1, "aria-label": `${field.label}, slider` })
  slider.oninput = () => send(field.stops[slider.valueAsNumber])
  return {
    inputs: [...typed.inputs, slider],
    show(value) {
      typed.show(value)
      Object.assign(slider, { value: field.stops.indexOf(value), ariaValueText: numberText(value) })
    },
  }
}
