// A box in which to name a pulsar. The server suggests, so that one rule says what a name means.
kinds.search = ({ el, outbox, content }) => {
  const { label, longest } = content()
  const aria = { role: "combobox", "aria-label": label, "aria-controls": "found", "aria-autocomplete": "list" }
  const box = h("input", { type: "text", placeholder: `${label}, as in B1913+16`, maxlength: longest, autocomplete: "off", spellcheck: "false", ...aria })
  const list = h("ul", { id: "found", role: "listbox", "aria-label": "Suggestions" })
  const problem = h("div", { class: "problem", role: "alert" })
  el.append(h("div", { class: "search" }, box, list), problem)
  let isOpen = false
  let active = -1
  const options = () => [...list.querySelectorAll("[role=option]")]

  function mark() {
    list.hidden = !isOpen || !list.children.length
    box.ariaExpanded = !list.hidden
    options().forEach((option, i) => (option.ariaSelected = i == active))
    box.setAttribute("aria-activedescendant", options()[active]?.id ?? "")
  }

  function setOpen(wanted) {
    isOpen = wanted
    active = -1
    mark()
  }

  async function pick(name) {
    setOpen(false)
    box.value = name
    const reply = outbox.nextReply()
    outbox.send({ pick: name }, "pick")
    if ((await reply) && box.value == name) box.value = ""
  }

  box.oninput = () => (setOpen(true), outbox.send({ typed: box.value }, "typed"))
  box.onblur = () => setOpen(false)
  list.onmousedown = (event) => event.preventDefault() // or the box would close the list first
  box.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
    const count = options().length
    if (step && count) {
      event.preventDefault()
      isOpen = true
      active = active < 0 && step < 0 ? count - 1 : (active + step + count) % count
      mark()
    } else if (event.key == "Escape") {
      setOpen(false)
    } else if (event.key == "Enter" && box.value.trim()) {
      pick(options()[active]?.dataset.name ?? box.value)
    }
  }

  function line([name, words], i) {
    const remark = h("span", { class: "muted" }, words)
    if (!name) return h("li", { role: "presentation" }, remark)
    return h("li", { role: "option", id: `found-${i}`, "data-name": name, onclick: () => pick(name) }, h("b", {}, name), " ", remark)
  }

  const fill = whenChanged((suggestions) => (list.replaceChildren(...suggestions.map(line)), setOpen(isOpen)))
  return ({ suggestions = [], problem: words = "" }) => {
    fill(suggestions)
    Object.assign(problem, { textContent: words, hidden: !words })
  }
}
