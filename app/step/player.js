// Plays a scene frame by frame, so that a demand costs the server one message. Follows picture.js.

// Seconds at normal speed. `rest` is the pause before Play goes on.
const PHASES = {ends: 0.3, search: 1, tied: 0.6, chosen: 0.5, used: 0.6, clusters: 0.4, rest: 0.4}
const NO_DEMAND = {distances: [], parents: [], reached: [], radius: 0, tied: [], path: [], used: []}
const KEYS = {
  ArrowRight: "next_demand", "Shift ArrowRight": "next_served",
  ArrowLeft: "back", "Shift ArrowLeft": "previous_served",
  " ": "toggle_play", Home: "reset",
}
// Fields and menus keep all their keys, and whatever can be pressed keeps the space bar.
const TAKES_KEYS = "input:not([type=checkbox]), [role=option], [role=tab]"
const TAKES_SPACE = "input, button, [role=option], [role=combobox], [role=button]"
const FRAME_SIDES = ["inner_width", "inner_height"]
const WORKING = "Laying out the network and running the model…"
const PATIENCE_MS = 250  // a shorter wait goes unmentioned
const CLICK_PIXELS = 10  // how far beside a node a click still counts

// How far each phase has come after this many seconds, from 0 to 1.
function progress(demand, seconds) {
  const refused = demand.path.length === 0, unreachable = demand.tied.length === 0
  const skipped = {tied: unreachable, chosen: refused, used: refused, clusters: refused}
  const shares = {}
  for (const [phase, usual] of Object.entries(PHASES)) {
    const length = skipped[phase] ? 0 : usual
    shares[phase] = seconds >= length ? 1 : clamp(seconds / (length || 1))
    seconds -= length
  }
  return shares
}

class Player {
  constructor(model, el) {
    Object.assign(this, {model, el, sources: {}, drawn: {}})
    this.document = Bokeh.documents[0]
    this.plot = this.document.get_model_by_name("step picture")
  }

  fill = (layer, rows) => {
    const source = this.sources[layer] ??= this.document.get_model_by_name(`step ${layer}`)
    if (rows.length === 0 && !source.get_length()) return
    const names = Object.keys(rows[0] ?? source.data)
    const blank = Object.keys(source.data).map((name) => [name, rows.map(() => 0)])
    const columns = names.map((name) => [name, rows.map((row) => row[name])])
    source.setv({data: Object.fromEntries([...blank, ...columns])}, {check_eq: false})
  }

  // Act only when the inputs have changed since the last time.
  update(part, inputs, action) {
    if (this.drawn[part]?.every((input, i) => input === inputs[i])) return
    this.drawn[part] = inputs
    action(...inputs)
  }

  // Take up whatever the server has changed.
  receive() {
    const {stage, curves, scene} = this.model
    if (stage.x == null) return this.say()
    const pixels = FRAME_SIDES.map((side) => this.plot.properties[side])
    if (pixels.some((side) => side.is_unset)) return
    this.update("picture", [stage, ...pixels.map((side) => side.get_value())], (_, ...frame) => {
      this.picture = new Picture(stage, this.fill, ...frame)
    })
    this.update("zoom", [stage], () => this.plot.reset.emit())
    this.update("curves", [curves], () => curves.forEach(({x, y}, i) => {
      this.fill(`whole run ${i}`, Array.from(x, (_, j) => ({x: x[j], y: y[j]})))
    }))
    this.update("scene", [scene], () => {
      this.seconds = scene.before == null ? Infinity : 0
      this.clock = performance.now()
    })
    this.say()
    cancelAnimationFrame(this.request)
    if (scene.after?.roles.length === stage.x.length) this.frame()
  }

  frame() {
    const {scene, speed, playing} = this.model, now = performance.now()
    this.seconds += speed * (now - this.clock) / 1000
    this.clock = now
    const shares = progress(scene.demand ?? NO_DEMAND, this.seconds)
    this.draw(scene, shares)
    if (shares.rest < 1) this.request = requestAnimationFrame(() => this.frame())
    else if (playing) this.update("asked", [scene], () => this.model.send_msg({action: "play_on"}))
  }

  // Pause: end this demand now, so that picture, sentence and link agree.
  settle() {
    this.seconds = Infinity
    this.receive()
  }

  draw(scene, shares) {
    const {picture, model: {origin}} = this
    const {after, before = after} = scene
    const demand = origin == null ? scene.demand ?? NO_DEMAND : NO_DEMAND
    const {remaining} = shares.used > 0 ? after : before
    const moment = shares.clusters > 0 ? after : before
    const served = demand.path.length > 0, taken = shares.chosen > 0 ? demand : NO_DEMAND
    // Each part is a method of the picture, with its arguments.
    const parts = {
      network: [remaining, moment.roles],
      ends: [origin ?? demand.origin, demand.destination, shares.ends],
      search: [demand, shares.search, served ? 1 - shares.tied : 1],
      tied: [demand, shares.tied, shares.chosen],
      path: [demand, after.remaining, shares.chosen, shares.used],
      pathNodes: [(shares.tied > 0 ? demand : NO_DEMAND).tied, moment.roles],
      nodeTags: [origin ?? demand.origin, demand.destination, taken.path],
      edgeTags: [remaining, taken.used],
      ripples: [before.roles, after.roles, shares.clusters],
    }
    for (const [part, inputs] of Object.entries(parts)) {
      this.update(part, [picture, ...inputs], () => picture[part](...inputs))
    }
    this.update("cursors", [moment, this.model.curves], (...inputs) => this.cursors(...inputs))
    const phase = Object.keys(shares).find((name) => shares[name] < 1)
    this.update("key", [phase, demand, moment], (...inputs) => this.key(...inputs))
  }

  cursors({t, dots}, curves) {
    curves.forEach((curve, i) => {
      const [x, y] = dots[i]
      const dot = Number.isFinite(y) && (t > 0 || !curve.against_t) ? [{x, y}] : []
      const past = range(curve.t.length).filter((j) => curve.t[j] <= t)
      this.fill(`so far ${i}`, [...past.map((j) => ({x: curve.x[j], y: curve.y[j]})), ...dot])
      this.fill(`now ${i}`, dot)
    })
  }

  // The key under the sentence lights up what is being shown.
  key(phase, demand, {sizes}) {
    const numbers = {tied: demand.n_paths, largest: sizes[0], second: sizes[1]}
    for (const item of this.el.querySelectorAll("li")) {
      item.classList.toggle("now", item.dataset.phase === phase)
      const number = numbers[item.className.split(" ")[0]]?.toLocaleString("en") ?? ""
      item.lastChild.textContent = number.length > 9 ? "many" : number
    }
  }

  say() {
    const {scene, stage, origin, busy} = this.model
    const write = (text) => this.el.querySelector("p").textContent = text
    clearTimeout(this.patience)
    if (busy) this.patience = setTimeout(write, PATIENCE_MS, WORKING)
    else if (origin == null) write(scene.sentence)
    else write(`Origin: ${stage.labels[origin]}. Now click the destination.`)
  }

  click({sx, sy}) {
    if (this.picture == null) return
    const {x_scale, y_scale} = Bokeh.index.find_one(this.plot).frame
    const {nodes, x, y, sizes} = this.picture
    const gap = (node) => Math.hypot(x_scale.compute(x[node]) - sx, y_scale.compute(y[node]) - sy)
    const gaps = nodes.map(gap)
    const node = gaps.indexOf(Math.min(...gaps))
    const hit = gaps[node] <= sizes[node] / 2 + CLICK_PIXELS
    this.model.send_msg({action: "pick", node: hit ? node : null})
  }

  press = (event) => {
    const action = KEYS[event.shiftKey ? `Shift ${event.key}` : event.key]
    const inControl = event.composedPath()[0].matches(event.key === " " ? TAKES_SPACE : TAKES_KEYS)
    const taken = event.altKey || event.ctrlKey || event.metaKey || inControl
    if (action == null || taken || this.el.offsetParent == null) return
    event.preventDefault()
    this.model.send_msg({action})
  }
}

export function render({model}) {
  const el = document.createElement("div")
  const entries = model.key.map(([name, phase, words, colour]) => `<li class="${name}"
    data-phase="${phase}" style="--colour: ${colour}"><i></i>${words}<b></b></li>`)
  el.innerHTML = `<p role="status"></p><ul>${entries.join("")}</ul>`
  const player = new Player(model, el)
  // Changes that belong together arrive one by one: wait for the last.
  const receive = () => queueMicrotask(() => player.receive())
  model.on(["stage", "curves", "scene", "busy"], receive)
  model.on("origin", () => model.origin == null ? receive() : player.settle())
  model.on("playing", () => model.playing || player.settle())
  for (const side of FRAME_SIDES) player.plot.properties[side].change.connect(receive)
  // To Bokeh a quick second click is a double tap wherever it lands, and a slow click is a press.
  for (const gesture of ["tap", "doubletap", "press"]) {
    player.plot.on_event(gesture, (event) => player.click(event))
  }
  document.addEventListener("keydown", player.press)
  model.on("remove", () => document.removeEventListener("keydown", player.press))
  receive()
  return el
}
