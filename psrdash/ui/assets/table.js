// A table. A cell is [html] or [html, number]; the server has escaped its text.
kinds.table = ({ el, host, outbox, content }) => {
  const { label, height, sorts, picks, checks } = content()
  const head = h("tr")
  const body = h("tbody")
  const remark = h("p", { class: "muted" })
  const table = h("table", { "aria-label": label }, h("thead", {}, head), body)
  const scroller = h("div", { class: "scroller", tabindex: 0, style: `max-height: ${height}rem` }, table)
  el.append(scroller, remark)
  let order = null
  let lines = []

  const sendChecked = () => outbox.send({ check: lines.filter((line) => line.box.checked).map((line) => line.key) }, "check")
  const all = h("input", { type: "checkbox", "aria-label": "Every row" })
  all.onchange = () => (lines.forEach((line) => (line.box.checked = all.checked)), sendChecked())

  function makeLine([key, cells], numeric) {
    const box = h("input", { type: "checkbox", "aria-label": key, onchange: sendChecked })
    const kind = (html, i) => [numeric[i] && "numeric", html.length < (numeric[i] ? 21 : 18) && "short"].filter(Boolean).join(" ")
    const nodes = cells.map(([html], i) => h("td", { html, class: kind(html, i) }))
    const node = h("tr", { tabindex: picks ? 0 : null }, checks && h("td", {}, box), ...nodes)
    node.querySelector("button")?.addEventListener("click", oncePerClick(() => outbox.send({ press: key }, "press")))
    if (picks) {
      node.onclick = (event) => event.target == box || outbox.send({ pick: key }, "pick")
      node.onkeydown = (event) => {
        const neighbour = { ArrowDown: node.nextSibling, ArrowUp: node.previousSibling }[event.key]
        if (neighbour) event.preventDefault(), neighbour.focus()
        if (event.key == "Enter") node.click()
      }
    }
    return { key, node, box, sortKeys: cells.map((cell, i) => (numeric[i] ? cell[1] : nodes[i].textContent)) }
  }

  function arrange() {
    const { column, sign } = order ?? {}
    const compare = (a, b) => {
      const [x, y] = [a.sortKeys[column], b.sortKeys[column]]
      if (x == null || y == null) return (x == null) - (y == null)
      return sign * (typeof x == "string" ? x.localeCompare(y, "en", { numeric: true }) : x - y)
    }
    body.replaceChildren(...(order ? lines.toSorted(compare) : lines).map((line) => line.node))
    head.querySelectorAll("[scope]").forEach((cell, i) => (cell.ariaSort = i != column ? null : sign > 0 ? "ascending" : "descending"))
  }

  const fill = whenChanged((columns, rows) => {
    const numeric = columns.map((_, i) => rows.some(([, cells]) => cells[i]?.length > 1))
    const titles = columns.map((html, column) => {
      const onclick = () => ((order = { column, sign: order?.column == column ? -order.sign : 1 }), arrange())
      return h("th", { scope: "col", class: numeric[column] && "numeric" }, sorts ? h("button", { html, onclick }) : h("span", { html }))
    })
    head.replaceChildren(...(checks ? [h("th", {}, all)] : []), ...titles)
    lines = rows.map((row) => makeLine(row, numeric))
    arrange()
  })

  const reveal = whenChanged((picked) => {
    const node = lines.find((line) => line.key == picked)?.node
    requestAnimationFrame(() => {
      const top = node?.offsetTop - scroller.scrollTop
      if (top < head.offsetHeight || top > scroller.clientHeight - node?.offsetHeight) scroller.scrollTop += top - scroller.clientHeight / 2
    })
  })

  return ({ columns, rows, total, picked, checked = [], stale }) => {
    fill(columns, rows)
    reveal(picked)
    host.dataset.empty = !rows.length
    scroller.classList.toggle("stale", stale)
    body.querySelectorAll("button").forEach((button) => (button.disabled = stale))
    remark.textContent = total > rows.length ? `The first ${rows.length.toLocaleString("en")} of ${total.toLocaleString("en")} rows.` : ""
    const ticked = new Set(checked)
    for (const line of lines) {
      line.node.ariaCurrent = line.key == picked
      if (outbox.idle) line.box.checked = ticked.has(line.key)
    }
    if (outbox.idle) all.checked = lines.every((line) => line.box.checked)
  }
}
