// Text, buttons, tabs, folds and the bar of a job.

kinds.text = ({ el, host }) => {
  const block = el.appendChild(h("div"))
  const write = whenChanged((html) => {
    const wasOpen = block.querySelector(".fine-print[open]")
    block.innerHTML = html
    if (wasOpen) block.querySelector(".fine-print")?.setAttribute("open", "")
  })
  return ({ html, tone, verdict, lines, stale }) => {
    write(html)
    host.dataset.empty = !html && !lines
    block.className = `text ${tone} ${verdict ? "verdict" : ""} ${stale ? "stale" : ""}`
    block.style.minHeight = `${lines}lh`
    block.role = tone == "bad" && !verdict ? "alert" : verdict ? "status" : null
  }
}

kinds.button = ({ el, outbox }) => {
  const button = el.appendChild(h("button", { onclick: oncePerClick(() => outbox.send(true, "click")) }))
  return ({ label, primary, tip, disabled }) => {
    Object.assign(button, { textContent: label, className: primary ? "primary" : "", disabled })
    if (tip) button.dataset.tip = tip
  }
}

kinds.tabs = ({ el, outbox, content }) => {
  const { label, options } = content()
  const buttons = options.map(([key, words]) =>
    h("button", { role: "tab", onclick: () => outbox.send(key, "tab") }, words),
  )
  el.append(h("div", { class: "tabs", role: "tablist", "aria-label": label }, ...buttons))
  const choose = whenChanged((chosen) => {
    buttons.forEach((button, i) => (button.ariaSelected = options[i][0] == chosen))
    if (el.getBoundingClientRect().top < 0) el.scrollIntoView() // chosen from farther down the page
  })
  return ({ chosen }) => choose(chosen)
}

kinds.fold = ({ el, outbox, content }) => {
  const toggle = () => outbox.send(!content().open, "toggle")
  const button = el.appendChild(h("button", { class: "fold", onclick: toggle }))
  return ({ open, title }) => Object.assign(button, { ariaExpanded: open, textContent: title })
}

kinds.drawer = ({ el, host }) => {
  const set = (open) => (host.dataset.open = button.ariaExpanded = open)
  const button = el.appendChild(h("button", { class: "fold", onclick: () => set(host.dataset.open == "false") }, "Controls"))
  set(false)
  return () => {}
}

kinds.job = ({ el, host, outbox, content }) => {
  const words = h("div")
  const bar = h("progress", { max: 1, "aria-label": content().title })
  const cancel = h("button", { onclick: () => outbox.send(true, "cancel") }, "Cancel")
  el.append(h("div", { class: "job" }, words, bar, cancel))
  return ({ title, stage, fraction, message }) => {
    host.dataset.stage = stage
    host.dataset.empty = !stage || stage == "done"
    bar.hidden = cancel.hidden = stage != "waiting" && stage != "running"
    fraction ? (bar.value = fraction) : bar.removeAttribute("value")
    words.replaceChildren(h("b", {}, title), message ? `: ${message}` : "")
    words.className = stage == "failed" ? "problem" : ""
    words.role = stage == "failed" ? "alert" : null
  }
}
