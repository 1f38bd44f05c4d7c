// Plays a demand, or a whole film, frame by frame: the server is told only where the cursor is.

// Seconds at normal speed. `rest` is the pause before Play goes on.
const PHASES = {ends: 0.3, search: 1, tied: 0.6, chosen: 0.5, used: 0.6, clusters: 0.4, rest: 0.4}
const ITINERARY_SECONDS = 1.6  // in place of `chosen`: it is played by the clock, waits and all
const FILM_SECONDS = 25
const SLOW = 0.4  // the speed of a replayed drop
const REPORT_MS = 300  // between words to the server while a film moves
const WORDS_MS = 150  // between changes of the words and the small plots meanwhile
const KEYS = {
  ArrowRight: "next_demand", "Shift ArrowRight": "next_served",
  ArrowLeft: "back", "Shift ArrowLeft": "previous_served",
  " ": "toggle_play", Home: "reset", p: "toggle_presenter",
}
// Fields and menus keep all their keys, and whatever can be pressed keeps the space bar.
const TAKES_KEYS = "input:not([type=checkbox], [type=range]), [role=option], [role=tab]"
const TAKES_SPACE = "input:not([type=range]), button, [role=option], [role=combobox], [role=button]"

// How far each phase has come after this many seconds, from 0 to 1.
function progress(demand, seconds) {
  const refused = demand.path.length === 0, unreachable = demand.tied.length === 0
  const skipped = {tied: unreachable, chosen: refused, used: refused, clusters: refused}
  const shares = {}
  for (const [phase, usual] of Object.entries(PHASES)) {
    const own = phase === "chosen" && demand.legs != null ? ITINERARY_SECONDS : usual
    const length = skipped[phase] ? 0 : own
    shares[phase] = seconds >= length ? 1 : clamp(seconds / (length || 1))
    seconds -= length
  }
  return shares
}

class Player extends Memo {
  constructor(model, words, bar) {
    super()
    Object.assign(this, {model, words, bar, all: [], panes: []})
    Object.assign(this, {clock: 0, written: 0, moved: -Infinity})
  }

  // Changes that belong together arrive one by one: wait for the last.
  changed = () => queueMicrotask(() => this.receive())

  pane(index) {
    if (this.all[index] != null) return this.all[index]
    const pane = new Pane(new Layers(this.model.prefixes[index]))
    if (pane.plot == null) return null
    this.follow(pane.plot)
    // To Bokeh a quick second click is a double tap wherever it lands, and a slow click is a press.
    for (const gesture of ["tap", "doubletap", "press"]) {
      pane.plot.on_event(gesture, (event) => {
        if (pane.state != null) this.send("pick", {node: pane.node_at(event)})
      })
    }
    return this.all[index] = pane
  }

  follow(plot) {
    for (const name of ["inner_width", "inner_height", "renderers"]) {
      plot.properties[name].change.connect(this.changed)
    }
  }

  // A timetable's diagram, which the page has only once it is needed. Tell whether it has come.
  find_diagram() {
    const layers = this.diagram?.layers ?? new Layers("diagram")
    if (layers.plot != null && this.diagram == null) {
      this.diagram = new Diagram(layers)
      this.follow(layers.plot)
    }
    return this.diagram != null
  }

  // Act just after the next frame: Bokeh ignores a change that comes while a paint is due.
  later(action) {
    const turn = this.turn = {}
    if (action) requestAnimationFrame(() => setTimeout(() => this.turn === turn && action()))
  }

  send(action, details) {
    if (action !== "scrub") this.held = -Infinity
    if (this.reporting != null) this.report()  // The server is to act on where the film is now.
    this.model.send_msg({action, ...details})
  }

  // Take up whatever the server has changed.
  receive() {
    const {stage, scene} = this.model
    this.later(null)
    this.words.dress()
    this.bar.dress(this.model)
    if (scene.pane == null) return this.words.say(scene.sentence)
    if (scene.stage !== stage.number) return
    const panes = stage.reels.map((_, index) => this.pane(index))
    this.has_diagram = stage.timetable != null && panes.length === 1
    const is_missing = panes.includes(null) || (this.has_diagram && !this.find_diagram())
    if (is_missing) return this.later(this.changed)
    if (!panes.every((pane, index) => pane.set(stage, index))) return
    this.panes = panes
    this.update("scene", [scene.serial, scene.stage], () => {
      this.seconds = scene.before == null ? Infinity : 0
      this.at = scene.at
      this.cut = scene.demand != null
      this.clock = 0
      this.bar.field.value = scene.after?.t ?? 0
      if (this.cut && scene.slowly) panes.forEach((pane) => pane.places = null)
    })
    this.frame()
  }

  frame() {
    const {scene, stage, playing, origin, forecasts, damage, curves, future} = this.model
    const now = performance.now(), passed = this.clock ? (now - this.clock) / 1000 : 0
    const speed = scene.slowly && this.cut ? SLOW : this.model.speed
    this.seconds += speed * passed
    const rolls = stage.is_film && playing && this.at < 1
    if (rolls) this.wind(this.at + speed * Math.min(passed, 0.2) / FILM_SECONDS, false)
    const rolling = rolls || now < this.moved + REPORT_MS
    const demand = this.cut && origin == null ? scene.demand : NO_DEMAND
    const shares = progress(demand, this.seconds)
    const easing = this.panes.map((pane, index) => {
      const is_told = index === scene.pane && (this.cut || !stage.is_film)
      const after = is_told ? scene.after : this.film_moment(pane, shares)
      return pane.draw({
        after, before: (is_told && scene.before) || after, shares, origin, rolling, damage,
        demand: is_told ? demand : NO_DEMAND,
        seconds: (passed || 1 / 60) * (stage.is_film && !this.cut ? 1 : Math.min(speed, 4) * 0.7),
        forecast: forecasts.stage === stage.number ? forecasts.panes[index] : null,
      })
    })
    if (this.has_diagram) this.diagram.draw(stage, demand, shares, this.panes[0].remaining, rolling)
    if (!rolling || now > this.written + WORDS_MS) {
      this.written = now
      this.write(demand, shares)
      this.panes.forEach((pane, index) => {
        pane.chart(curves[index] ?? [], future)
        this.words.caption(pane, index)
      })
    }
    const goes_on = shares.rest < 1 || rolling || easing.includes(true)
    this.clock = goes_on ? now : 0
    if (goes_on) this.later(() => this.frame())
    if (shares.rest === 1 && playing && !stage.is_film) {
      this.update("asked", [scene.serial], () => this.send("play_on"))
    }
  }

  // Beside a replayed drop, the other pane keeps in step.
  film_moment({reel}, shares) {
    const {scene} = this.model, {before} = scene
    if (!this.cut || before == null || shares.clusters > 0) return reel.moment(scene, this.at)
    return scene.by_time ? reel.at_demand(before.t) : reel.at_removal(before.removed)
  }

  write(demand, shares) {
    const {words, bar, panes, model: {scene, stage, origin}} = this, pane = panes[scene.pane]
    const phase = Object.keys(shares).find((name) => shares[name] < 1)
    const told = scene.told?.[phase] ?? scene.sentence
    if (origin != null) words.say(`Origin: ${stage.labels[origin]}. Now click the destination.`)
    else if (!stage.is_film) words.say(told, scene.invites)
    else if (this.cut) words.say(`Largest drop at ${pane.reel.legend}. ${told}`)
    else words.say(stage.timetable ? words.of_seats(panes, scene) : words.of_film(panes, scene))
    const n_paths = shares.tied > 0 ? demand.n_paths : null
    words.update("key", [phase, n_paths, pane.state], (...inputs) => words.key(...inputs))
    if (stage.is_film) {
      const {removed, t} = foremost(panes).moment
      const p = (removed / stage.tails.length || 0).toFixed(3)
      bar.place("Position", scene.by_time ? `t = ${figure(t)}` : `p = ${p}`, this.at, 1, "any")
    } else {
      // The count would give away whether this demand is served.
      const served = scene.served - (demand.path.length > 0 && shares.chosen === 0)
      const is_held = performance.now() < this.held + 1000
      const text = `Served: ${figure(served)}`
      bar.place("Served demands", text, is_held ? null : served, pane.reel.n_served, 1)
    }
  }

  // Move the film, and let the server know now and then.
  wind(at, stops) {
    Object.assign(this, {at: clamp(at), cut: false, seconds: Infinity})
    this.stops ||= stops || this.at === 1
    this.reporting ??= setTimeout(() => this.report(), this.stops ? 30 : REPORT_MS)
  }

  report() {
    clearTimeout(this.reporting)
    this.reporting = null
    if (this.at != null) {
      this.send("arrive", {at: this.at, serial: this.seen.scene[0], stops: this.stops})
    }
    this.stops = false
  }

  scrub(value) {
    if (this.panes.length === 0) return
    if (this.model.stage.is_film) {
      this.wind(value, this.model.playing)
      this.moved = performance.now()
      this.receive()
    } else {
      this.held = performance.now()
      this.wanted = value
      this.asking ??= setTimeout(() => {
        this.asking = null
        this.send("scrub", {served: this.wanted})
      }, 80)
    }
  }

  // Pause: end this demand now, so that picture, sentence and link agree.
  settle() {
    if (!this.model.stage.is_film) this.seconds = Infinity
    this.receive()
  }

  press = (event) => {
    const action = KEYS[event.shiftKey ? `Shift ${event.key}` : event.key]
    const inControl = event.composedPath()[0].matches(event.key === " " ? TAKES_SPACE : TAKES_KEYS)
    const taken = event.altKey || event.ctrlKey || event.metaKey || inControl
    if (action == null || taken || this.bar.label.offsetParent == null) return
    event.preventDefault()
    this.send(action)
  }
}

export function render({model}) {
  const words = new Words(model), bar = new Bar(words.el), player = new Player(model, words, bar)
  const watched = ["stage", "curves", "scene", "forecasts", "busy", "damage", "future", "presenter"]
  model.on(watched, player.changed)
  model.on("origin", () => model.origin == null ? player.changed() : player.settle())
  model.on("playing", () => model.playing ? player.changed() : player.settle())
  bar.scrubber.addEventListener("input", ({target}) => player.scrub(Number(target.value)))
  bar.buttons.addEventListener("click", ({target}) => {
    const [action, pane] = target.closest("button")?.name.split(" ") ?? []
    if (action != null) player.send(action, {pane: Number(pane ?? 0)})
  })
  bar.field.addEventListener("change", ({target}) => {
    player.send("go", {text: target.value})
    target.value = model.scene.after?.t ?? 0  // until the server has taken it
  })
  words.tour.addEventListener("click", () => player.send("tour"))
  document.addEventListener("keydown", player.press)
  model.on("remove", () => document.removeEventListener("keydown", player.press))
  player.changed()
  return words.el
}
