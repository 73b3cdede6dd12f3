// Files to and from the server. An upload goes in pieces, so none can overrun the websocket.
const PIECE_BYTES = 1_000_000

function fromBase64(base64) {
  const text = atob(base64)
  return new Uint8Array(text.length).map((_, i) => text.charCodeAt(i))
}

function saveFile(name, base64) {
  const url = URL.createObjectURL(new Blob([fromBase64(base64)], { type: "application/octet-stream" }))
  h("a", { href: url, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(url), 60_000)
}

function toBase64(blob) {
  return new Promise((resolve, reject) => {
    const reader = Object.assign(new FileReader(), { onerror: reject })
    reader.onload = () => resolve(reader.result.split(",")[1] ?? "")
    reader.readAsDataURL(blob)
  })
}

/** Of a file over the limit only the size is sent, and the server words the refusal. */
async function sendFile(file, limit, outbox, more = {}) {
  const { name, size } = file
  const sent = size > limit ? 0 : size
  setWaiting(file, !connection.isLost)
  try {
    for (let offset = 0; offset == 0 || offset < sent; offset += PIECE_BYTES) {
      const base64 = await toBase64(file.slice(offset, Math.min(offset + PIECE_BYTES, sent)))
      await outbox.send({ name, size, offset, base64, ...more })
    }
  } catch {
    toast(`${name} cannot be read. Choose a file, not a folder.`, "bad")
  }
  setWaiting(file, false)
}

kinds.upload = ({ el, outbox, content }) => {
  const { label, limit, paste, several } = content()
  // One file at a time, or the pieces of two would mix.
  let turn = Promise.resolve()
  function send(...files) {
    if (files.length > 1 && !several) return toast(`Give one file at a time here, not ${files.length}.`, "warning")
    files.forEach((file, place) => (turn = turn.then(() => sendFile(file, limit, outbox, { place, count: files.length }))))
  }
  const chooser = h("input", { type: "file", hidden: true, multiple: several, "aria-label": label })
  chooser.onchange = () => (send(...chooser.files), (chooser.value = ""))
  const pasted = h("textarea", { rows: 4, hidden: true, placeholder: "Paste the file's text here", "aria-label": `${label}, pasted`, spellcheck: "false" })
  const read = h("button", { hidden: true, onclick: () => send(new File([pasted.value], "the pasted text")) }, "Read the text")
  pasted.oninput = () => (read.hidden = !pasted.value)
  const status = h("div", { role: "status" })
  const choose = h("button", { onclick: () => chooser.click() }, "Choose a file")
  const unfold = h("button", { onclick: () => ((pasted.hidden = !pasted.hidden), (read.hidden = pasted.hidden || !pasted.value), pasted.focus()) }, "Paste its text")
  const buttons = h("div", { class: "buttons" }, choose, paste && unfold)
  const words = h("div", {}, h("b", {}, label), h("span", { class: "muted" }, ` Drop it here${several ? " with any that it includes" : ""}, up to ${limit / 1e6} MB.`))
  const zone = el.appendChild(h("div", { class: "drop" }, words, buttons, chooser, paste && pasted, paste && read, status))
  zone.ondragover = (event) => (event.preventDefault(), zone.classList.add("over"))
  zone.ondragleave = () => zone.classList.remove("over")
  zone.ondrop = (event) => (event.preventDefault(), zone.ondragleave(), send(...event.dataTransfer.files))
  return ({ status: text = "", failed }) => {
    Object.assign(status, { textContent: text, hidden: !text, className: failed ? "problem" : "status" })
  }
}
