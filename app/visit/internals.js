// Every change to how Bokeh's own views work. A browser test fails when they stop applying.

// Bokeh clips glyphs to the frame at every level but the overlay, where a zoom would spill them.
function clip_overlays() {
  const {prototype} = Bokeh.require("models/renderers/glyph_renderer").GlyphRendererView
  Object.defineProperty(prototype, "needs_clip", {value: true, configurable: true})
}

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

// The page is ready once every plot has been painted, and a hidden plot never is. That would keep
// the spinner up, and hold back all that the server does for a page that is ready.
function wait_only_for_what_shows() {
  const {prototype} = Bokeh.require("models/layouts/layout_dom").LayoutDOMView
  const has_finished = prototype.has_finished
  prototype.has_finished = function () {
    return !this.model.visible || has_finished.call(this)
  }
}

// Bokeh's bundle for TeX is a third of all the page's script, and the first screen has no TeX.
function load_tex_when_needed() {
  const provider = Bokeh.require("models/text/providers").default_provider
  const {prototype} = Bokeh.require("models/text/math_text").MathTextView
  const initialize = prototype.lazy_initialize
  const {src} = document.querySelector("script[src*='bokeh.min.js'], script[src*='bokeh.js']")
  const load = () => new Promise((done) => {
    const script = document.createElement("script")
    script.src = src.replace(/bokeh(?=(\.min)?\.js)/, "bokeh-mathjax")
    script.onload = script.onerror = done
    document.head.append(script)
  })
  let loading
  prototype.lazy_initialize = async function () {
    await (loading ??= load().then(() => provider.fetch()))
    await initialize.call(this)
  }
}

// A TeX label is an SVG picture, which the browser would parse again for each paint.
function keep_tex_as_pixels() {
  const {prototype} = Bokeh.require("models/text/math_text").MathTextView
  const paint = prototype.paint, kept = new WeakMap()
  prototype.paint = function (ctx) {
    const picture = this.svg_image
    if (picture == null || !(ctx instanceof CanvasRenderingContext2D)) return paint.call(this, ctx)
    if (!kept.has(picture)) {
      const {width, height} = this.get_image_dimensions(), scale = 2 * devicePixelRatio
      const canvas = document.createElement("canvas")
      Object.assign(canvas, {width: Math.ceil(scale * width), height: Math.ceil(scale * height)})
      canvas.getContext("2d").drawImage(picture, 0, 0, canvas.width, canvas.height)
      kept.set(picture, canvas)
    }
    const {imageSmoothingEnabled} = ctx
    ctx.imageSmoothingEnabled = true
    this.svg_image = kept.get(picture)
    try {
      paint.call(this, ctx)
    } finally {
      this.svg_image = picture
      ctx.imageSmoothingEnabled = imageSmoothingEnabled
    }
  }
}

// Whenever a plot's ranges move, Bokeh measures its labels, and may lay out the whole page again.
// A plot whose borders leave room for any label has no need of that.
function keep_roomy_plots_still() {
  const {prototype} = Bokeh.require("models/plots/plot_canvas").PlotView
  const check = prototype._invalidate_layout_if_needed
  prototype._invalidate_layout_if_needed = function () {
    if (!this.model.tags.includes("roomy")) check.call(this)
  }
}

// Panel passes each component's script through a TypeScript compiler. Ours are plain JavaScript.
function skip_compiling_scripts() {
  const {prototype} = Bokeh.Models["panel.models.esm.ReactiveESM"]
  const compile = prototype.compile
  prototype.compile = function () {
    return Object.getPrototypeOf(this) === prototype ? this.esm : compile.call(this)
  }
}

// In Panel 1.9 a Material control writes back each value that it has drawn. On a slow device that
// is at times no longer the latest, and the server takes it for the visitor's choice: Play stops.
function drop_stale_echoes() {
  const PATIENCE_MS = 5000  // React may skip a value, whose echo then never comes
  // What follows a touch of the control itself is the visitor's choice, whatever was sent before.
  const touched = new WeakMap()
  for (const kind of ["pointerdown", "click", "keydown"]) {
    const note = (event) => event.composedPath().forEach((el) => touched.set(el, performance.now()))
    addEventListener(kind, note, {capture: true})
  }
  const {prototype} = Bokeh.Models["panel.models.esm.ReactComponent"]
  const initialize = prototype.initialize
  prototype.initialize = function () {
    initialize.call(this)
    const set = this.data.setv.bind(this.data), awaited = {}
    this.data.setv = (changes, options) => {
      const [[name, value] = []] = Object.entries(changes), now = performance.now()
      const sent = (awaited[name] ?? []).filter(({time}) => now - time < PATIENCE_MS)
      const is_echo = ({time, value: old}) =>
        old === value && !(touched.get(Bokeh.index.find_one(this)?.el) > time)
      const is_from_server = options?.sync === false
      const place = is_from_server ? -1 : sent.findIndex(is_echo)
      if (is_from_server) awaited[name] = [...sent, {value, time: now}]
      else awaited[name] = place < 0 ? [] : sent.slice(place + 1)
      if (is_from_server || place < 0) set(changes, options)
    }
  }
}

// Each paint writes every element's styles again, changed or not, and asks for every colour and
// font whether a CSS variable overrides it. The browser then works out the page's styles over and
// over, which takes longer than the painting. This page sets no such variable.
function spare_the_styles() {
  const {prototype} = Bokeh.require("core/dom").InlineStyleSheet
  const update = prototype._update
  prototype._update = function (css) {
    if (css !== this.css) update.call(this, css)
  }
  Bokeh.require("core/visuals/visual").VisualProperties.prototype._get_css_value = () => ""
  // It also moves an element for each glyph, for what may be attached to it. Here nothing is.
  Bokeh.require("models/renderers/glyph_renderer").GlyphRendererView.prototype.update_position = () => {}
  // The same goes for a plot's font size, which it asks for at every label.
  const plot = Bokeh.require("models/plots/plot_canvas").PlotView.prototype
  const {get} = Object.getOwnPropertyDescriptor(plot, "base_font_size")
  const sizes = new WeakMap()
  Object.defineProperty(plot, "base_font_size", {
    get() {
      return sizes.get(this) ?? sizes.set(this, get.call(this)).get(this)
    },
  })
}

// In Panel 1.9 a Material control also misses a value that comes between its first drawing and the
// moment that it starts to listen, and then shows the old one for good.
function catch_up_on_values() {
  const {prototype} = Bokeh.Models["panel.models.esm.ReactComponent"]
  const watch = prototype.watch
  prototype.watch = function (view, name, changed, is_state = false) {
    watch.call(this, view, name, changed, is_state)
    if (is_state && !this.children.includes(name) && !this.events.includes(name)) changed()
  }
}

// Panel 1.9 fails to draw a Material control again if its first drawing came to nothing.
function redraw_unmounted_controls() {
  const {prototype} = Bokeh.Models["panel.models.esm.ReactComponent"].prototype.default_view
  const render = prototype.render
  prototype.render = function () {
    this.react_root &&= Promise.resolve(this.react_root).then((root) => root ?? {unmount() {}})
    render.call(this)
  }
}

// Building views can take many turns of the event loop, as when a script must be fetched. A view
// that is built but not yet listening would miss a change for good, so the server's messages wait.
function hold_changes_while_building() {
  const PATIENCE_MS = 20000  // for a script that never comes
  const session = Bokeh.require("client/session").ClientSession.prototype
  const apply = session._handle_patch, held = [], builds = new Set()
  // One message a turn, as from the socket. Timers would be slowed in a background tab.
  const {port1, port2} = new MessageChannel()
  const go_on = () => held.length && port2.postMessage(null)
  port1.onmessage = () => {
    if (builds.size) return
    const next = held.shift()
    go_on()
    next?.()
  }
  session._handle_patch = function (message) {
    if (builds.size || held.length) held.push(() => apply.call(this, message))
    else apply.call(this, message)
  }
  const views = Bokeh.require("core/build_views")
  const material = Bokeh.Models["panel.models.esm.ReactComponent"].prototype.default_view.prototype
  for (const [owner, name] of [[views, "build_view"], [views, "build_views"], [material, "build_child_views"]]) {
    const build = owner[name]
    owner[name] = async function (...given) {
      const end = () => (clearTimeout(timer), builds.delete(timer), builds.size || go_on())
      const timer = setTimeout(end, PATIENCE_MS)
      builds.add(timer)
      try {
        return await build.apply(this, given)
      } finally {
        end()
      }
    }
  }
}

// A colour bar fails, and the rest of the server's message with it, if its ticks change before it
// has first been laid out.
function let_colour_bars_change_early() {
  const {prototype} = Bokeh.require("models/annotations/base_color_bar").BaseColorBarView
  const initialize = prototype.lazy_initialize
  prototype.lazy_initialize = async function () {
    await initialize.call(this)
    const host = this._axis_view.parent
    const request_layout = host.request_layout
    host.request_layout = () => (this.layout == null ? this.parent.request_layout() : request_layout())
  }
}

// A fold fails if it is opened or closed before it has been drawn, or before its content has. The
// first drawing follows the model anyway. It also takes its content out and puts it back, which
// loses the styles of Material controls; since it hides that content too, it can stay.
function let_folds_change_early() {
  const {prototype} = Bokeh.Models["panel.models.layout.Card"].prototype.default_view
  const {on_change, _collapse} = prototype
  prototype.on_change = function (properties, changed) {
    const is_folding = [properties].flat().includes(this.model.properties.collapsed)
    const once_drawn = () => this.header_el && changed()
    on_change.call(this, properties, is_folding ? once_drawn : changed)
  }
  prototype._collapse = function () {
    const {shadow_el} = this
    shadow_el.appendChild = shadow_el.removeChild = (el) => el.parentNode ?? shadow_el.append(el)
    try {
      _collapse.call(this)
    } finally {
      delete shadow_el.appendChild
      delete shadow_el.removeChild
    }
  }
}

// On a touch screen a finger on a plot scrolls the page, until a tool for dragging is tapped.
function let_fingers_scroll() {
  const {prototype} = Bokeh.require("models/plots/plot_canvas").PlotView
  const initialize = prototype.lazy_initialize
  prototype.lazy_initialize = async function () {
    if (matchMedia("(pointer: coarse)").matches) {
      for (const tool of this.model.toolbar.gestures.pan.tools) tool.active = false
    }
    await initialize.call(this)
  }
}
