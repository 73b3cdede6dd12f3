// The browser's half of `BrowserCopy`: the workspace in IndexedDB, one record for each section.
// A record is named by its content, and a tab deletes only those that it has held itself.
const browserCopy = {
  held: new Map(), // the section of each stored record that this tab's workspace stands for
  contents: new Map(), // files by their digests
  restored: false,
  isWhole: true, // whether all of the workspace is stored
  hasFailed: false,
}

let database
/** Runs one transaction, and resolves to what `work` returned once it is safely written. */
async function inStore(mode, work) {
  database ??= new Promise((resolve, reject) => {
    const opening = indexedDB.open(`psrdash ${location.pathname}`, 1)
    opening.onupgradeneeded = () => opening.result.createObjectStore("records")
    opening.onsuccess = () => resolve(opening.result)
    opening.onerror = () => reject(opening.error)
  })
  const transaction = (await database).transaction("records", mode)
  const result = work(transaction.objectStore("records"))
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(result)
    transaction.onabort = () => reject(transaction.error)
  })
}

/** Sends a stored record to the server, and resolves to what became of it there. */
async function handBack(name, stored, limit, outbox) {
  const { record, contents } = stored ?? {}
  if (!record || !Array.isArray(contents)) return "damaged"
  const reply = outbox.nextReply()
  await sendFile(new File(contents, name), limit, outbox, { record })
  const outcome = await reply
  if (outcome == "taken") record.files.forEach(([, , digest], i) => browserCopy.contents.set(digest, contents[i]))
  return outcome
}

async function restoreWork(outbox, { version, limit }) {
  const [names, values] = await inStore("readonly", (store) => [store.getAllKeys(), store.getAll()])
  const entries = names.result.map((name, i) => [name, values.result[i]])
  const sections = new Set()
  for (const [name, stored] of entries.sort(([, a], [, b]) => a?.time - b?.time)) {
    const outcome = stored?.version > version ? "newer" : await handBack(name, stored, limit, outbox)
    if (outcome == "taken") browserCopy.held.set(name, stored.record.section), sections.add(stored.record.section)
    if (outcome == "newer") toast("This browser holds work from a newer psrdash, which stays stored. Upgrade psrdash to open it.", "warning")
    if (outcome == "damaged") {
      toast("Some work that this browser had stored is damaged, and was dropped. Load a saved workspace if you have one.", "warning")
      await inStore("readwrite", (store) => store.delete(name))
    }
  }
  browserCopy.restored = true
  if (sections.size) toast(`Brought back from this browser: your ${listed(sections)}.`, "good", { words: "Not mine", act: clearWork })
}

/** Resolves to a file of the workspace, or to null if it has gone from there meanwhile. */
async function fetchContent([, size, digest], outbox) {
  if (browserCopy.contents.has(digest)) return browserCopy.contents.get(digest)
  const content = new Uint8Array(size)
  for (let offset = 0; offset < size; ) {
    const reply = outbox.nextReply()
    outbox.send({ digest, offset })
    const piece = fromBase64(await reply)
    if (!piece.length) return null
    content.set(piece, offset)
    offset += piece.length
  }
  browserCopy.contents.set(digest, content)
  return content
}

/** Puts a section's present record, if it has one, in the place of those that it had. */
async function storeSection(section, outbox, { version, records }) {
  const { held } = browserCopy
  const [name, record] = Object.entries(records).find(([, each]) => each.section == section) ?? []
  const outdated = [...held.keys()].filter((old) => held.get(old) == section && old != name)
  const isNew = record && !held.has(name)
  if (!isNew && !outdated.length) return
  const contents = []
  for (const file of isNew ? record.files : []) contents.push(await fetchContent(file, outbox))
  if (contents.includes(null)) return
  await inStore("readwrite", (store) => {
    if (isNew) store.put({ version, time: Date.now(), record, contents }, name)
    for (const old of outdated) store.delete(old)
  })
  for (const old of outdated) held.delete(old)
  if (record) held.set(name, section)
}

async function storeWork(outbox, content) {
  const { held, contents } = browserCopy
  const records = () => Object.values(content().records)
  let failure = null
  for (const section of new Set([...held.values(), ...records().map((record) => record.section)])) {
    await storeSection(section, outbox, content()).catch((error) => (failure = error ?? {}))
  }
  const wanted = new Set(records().flatMap((record) => record.files.map(([, , digest]) => digest)))
  for (const digest of contents.keys()) if (!wanted.has(digest)) contents.delete(digest)
  if (failure && !browserCopy.hasFailed) {
    const why = failure.name == "QuotaExceededError" ? "its storage is full" : "its storage is switched off or out of order"
    toast(`This browser cannot keep your latest work: ${why}. Use Workspace → Save workspace before you leave.`, "warning")
  }
  browserCopy.hasFailed = failure != null
}

/** Forgets every tab's records, and then this page's workspace. */
async function clearWork() {
  await inStore("readwrite", (store) => store.clear()).catch(() => {}) // then nothing is stored
  shell.outbox.send({ action: "clear" })
}

kinds.copy = ({ outbox, content }) => {
  let turn = Promise.resolve()
  const inTurn = (work) => {
    const token = {}
    setWaiting(token, true)
    turn = turn.then(work).finally(() => setWaiting(token, false))
  }
  const judge = () => {
    browserCopy.isWhole = Object.keys(content().records).every((name) => browserCopy.held.has(name))
    describeWorkspace()
  }
  // Storage that cannot be read is mentioned when there is first something to keep in it.
  if (!browserCopy.restored) inTurn(() => restoreWork(outbox, content()).catch(() => {}))
  const follow = whenChanged(() => (judge(), inTurn(() => storeWork(outbox, content).then(judge))))
  return ({ records }) => follow(Object.keys(records))
}
