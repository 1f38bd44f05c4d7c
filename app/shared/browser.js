// Bokeh lays out the whole page whenever any control appears or changes size. Leave out the hidden
// tabs, or each one that has been opened slows all the others. Showing a tab resizes it, which
// brings its layout up to date.
function skip_hidden_tabs(page) {
  const compute = page.compute_layout.bind(page)
  page.compute_layout = () => {
    const value = page.layoutable_views.filter((child) => child.model.visible)
    Object.defineProperty(page, "layoutable_views", {value, configurable: true})
    try {
      compute()
    } finally {
      delete page.layoutable_views
    }
  }
}

export function render({model, view}) {
  document.cookie = `${model.cookie}; path=/; max-age=31536000; samesite=lax`
  const show = () => model.query && history.replaceState(null, "", `?${model.query}`)
  model.on("query", show)
  show()
  skip_hidden_tabs(view.root)
}
