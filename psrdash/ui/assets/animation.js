// One of the tour's animations. Each brings its own script, which defines `play`.
kinds.animation = ({ el, content, onRemove }) => {
  const { source, title, height } = content()
  const play = new Function(`${source}; return play`)()
  onRemove(play(el, title, height, () => content().scene ?? {}))
  return () => {}
}
