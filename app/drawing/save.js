// The Save menu of a plot. Everything is made in the browser, from what is on the screen.

const COORDINATES = [
  "x", "y", "xs", "ys", "x0", "y0", "x1", "y1", "x2", "y2",
  "left", "right", "bottom", "top", "base", "lower", "upper",
]

function plain(label) {
  const text = typeof label === "string" ? label : (label?.text ?? "")
  return text.replace(/\$\$|\\(text|mathrm|bar|tilde|left|right|[,;! ])|\\/g, "").trim()
}

function cell(value) {
  if (typeof value !== "string") return Number.isFinite(value) ? String(value) : ""
  const inert = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value  // not a spreadsheet formula
  return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert
}

function series_name(plot, renderer, row) {
  const own = renderer.name ?? renderer.glyph?.type ?? renderer.type
  for (const item of plot.panels.flatMap((panel) => panel.items ?? [])) {
    if (!item.renderers?.includes(renderer) || (item.index != null && item.index !== row)) continue
    const label = plain(String(item.label.value ?? renderer.data_source.data[item.label.field][row]))
    return item.renderers.length > 1 ? `${label}, ${own}` : label
  }
  return own
}

function* records(plot, renderer) {
  const {properties} = renderer.glyph ?? renderer
  const source = renderer.data_source ?? renderer.source
  const names = COORDINATES.filter((name) => properties[name]?.array != null)
  const columns = names.map((name) => properties[name].array(source))
  for (let row = 0; row < (source.get_length() ?? 0); row++) {
    const series = series_name(plot, renderer, row)
    // A row of a multi-line holds a whole curve.
    const curves = columns.map((column) => column.get?.(row) ?? column[row])
    const length = Math.max(...curves.map((curve) => curve?.length ?? 1))
    for (let i = 0; i < length; i++) {
      const record = {series}
      names.forEach((name, j) => record[name.replace(/s$/, "")] = curves[j]?.[i] ?? curves[j])
      if (source.data.label != null) record.label = source.data.label[row]
      yield record
    }
  }
}

function csv(view) {
  const plot = view.model
  const rows = [...plot.renderers, ...plot.center]
    .filter((renderer) => renderer.visible && (renderer.data_source ?? renderer.source) != null)
    .filter((renderer) => !renderer.tags.includes("key"))
    .flatMap((renderer) => [...records(plot, renderer)])
  const keys = [...new Set(["series", ...rows.flatMap(Object.keys)])]
  const axis = (side) => plain(side.find((panel) => "axis_label" in panel)?.axis_label)
  const titles = {x: axis(plot.below), y: axis(plot.left)}
  const lines = [keys.map((key) => titles[key] || key), ...rows.map((row) => keys.map((key) => row[key]))]
  const text = lines.map((line) => `${line.map(cell).join(",")}\n`).join("")
  const mark = /\P{ASCII}/u.test(text) ? "\uFEFF" : ""  // by which Excel knows UTF-8
  return new Blob([mark, text], {type: "text/csv"})
}

// Plots draw on a canvas, which is fast but holds no shapes: draw a hidden twin as vectors.
async function svg(view) {
  const plot = view.model
  const {width, height} = view.bbox
  const stage = document.body.appendChild(document.createElement("div"))
  stage.style.cssText = `position: fixed; top: 0; visibility: hidden; display: flex;
    width: ${width}px; height: ${height}px; font-size: ${getComputedStyle(view.el).fontSize}`
  const backend = plot.output_backend
  plot.setv({output_backend: "svg"}, {silent: true})
  let twin
  try {
    twin = await Bokeh.require("core/build_views").build_view(plot, {parent: null})
    twin.render_to(stage)
    for (let frame = 0; frame < 3 || (!twin.has_finished() && frame < 200); frame++) {
      await new Promise(requestAnimationFrame)
    }
    return await twin.export("svg").to_blob()
  } finally {
    plot.setv({output_backend: backend}, {silent: true})
    twin?.remove()
    // An automatic range would go on making room for what the twin showed.
    for (const range of [plot.x_range, plot.y_range]) range._plot_bounds?.delete(twin)
    stage.remove()
  }
}

const FORMATS = {PNG: (view) => view.export("png").to_blob(), SVG: svg, CSV: csv}

async function save(view, format) {
  const link = document.createElement("a")
  const title = plain(view.model.title).replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "")
  link.download = `${title.toLowerCase() || "plot"}.${format.toLowerCase()}`
  link.href = URL.createObjectURL(await FORMATS[format](view))
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000)
}

export default function open_menu(_args, tool) {
  const view = Bokeh.index.query_one((view) => view.model.toolbar?.tools.includes(tool))
  const {top, right} = view.el.getBoundingClientRect()
  const menu = document.body.appendChild(document.createElement("div"))
  Object.assign(menu, {className: "save-menu", popover: "auto", role: "menu"})
  menu.style.inset = `${top + 32}px ${window.innerWidth - right}px auto auto`
  for (const format of Object.keys(FORMATS)) {
    const item = menu.appendChild(document.createElement("button"))
    Object.assign(item, {textContent: format, role: "menuitem"})
    item.onclick = () => {
      menu.hidePopover()
      save(view, format)
    }
  }
  menu.ontoggle = (event) => event.newState === "closed" && menu.remove()
  // After the click that opened it, which would otherwise count as a click outside.
  setTimeout(() => {
    menu.showPopover()
    menu.firstChild.focus()
  })
}
