// One budget's picture and curves, at any moment and any point of a demand's animation.

const NO_DEMAND = {distances: [], parents: [], reached: [], radius: 0, tied: [], path: [], used: []}
const EASING_SECONDS = 0.18  // in which a node goes two thirds of the way to its place
const CROWD = 300  // nodes and edges that can be drawn one by one in each frame
const RAREST_LENGTH = 1e-4  // that the log axis goes down to
const CLICK_PIXELS = 10  // how far beside a node a click still counts

class Pane extends Memo {
  constructor(layers) {
    super()
    Object.assign(this, {layers, plot: layers.plot})
  }

  // Take up a stage, and tell whether the plot has been laid out.
  set(stage, index) {
    const frame = frame_size(this.plot)
    if (frame == null) return false
    this.update("reel", [stage], () => {
      this.reel = new Reel(stage.reels[index])
      if (stage.resets_zoom || this.places?.x.length !== stage.sizes.length) this.places = null
      if (stage.resets_zoom) this.plot.reset.emit()
    })
    // Most layers come only after the first drawing.
    this.update("picture", [stage, this.plot.renderers.length, ...frame], () => {
      const Kind = stage.timetable ? RouteMap : Picture
      this.picture = new Kind(stage, this.reel, this.layers, ...frame)
    })
    return true
  }

  // Move the nodes towards their places, and tell whether they have further to go.
  ease(removed, seconds) {
    const {picture} = this, target = this.reel.places(removed), {x, y} = this.places ?? target
    const gap = (node) => Math.abs(target.x[node] - x[node]) + Math.abs(target.y[node] - y[node])
    const farthest = picture.nodes.reduce((most, node) => Math.max(most, gap(node)), 0)
    const is_far = farthest * picture.pixels > 1
    const left = is_far ? Math.exp(-seconds / EASING_SECONDS) : 0
    const toward = (from, to) => to.map((place, node) => place + left * (from[node] - place))
    if (farthest > 0 || this.places == null) {
      this.places = {x: toward(x, target.x), y: toward(y, target.y)}
    }
    Object.assign(picture, this.places)
    return is_far
  }

  // Draw the way from `before` to `after`. Tell whether more frames are needed for the nodes.
  draw({before, after, demand, shares, origin, seconds, rolling, forecast, damage}) {
    const {picture, reel} = this
    const cut = shares.used > 0 ? after : before
    const moment = this.moment = shares.clusters > 0 ? after : before
    const remaining = cut.remaining ?? reel.remaining(cut, picture.timetable?.seats)
    this.remaining = remaining
    const {roles} = this.state = reel.state(moment.removed)
    const is_easing = this.ease(moment.removed, seconds)
    // A forecast waits for the demand before it to end.
    if (forecast == null || moment === after) this.forecast = forecast
    const hurried = (is_easing || rolling) && picture.nodes.length + picture.edges.length > CROWD
    const served = demand.path.length > 0, [stops, hops] = picture.tagged(demand, shares)
    const [first, final] = [before, after].map(({removed}) => reel.state(removed))
    const left = after.remaining ?? final.remaining
    // Each part is a method of the picture, with its arguments.
    const parts = {
      network: [remaining, roles, damage ? this.forecast?.chances : null, hurried],
      ends: [origin ?? demand.origin, demand.destination, shares.ends],
      search: [demand, shares.search, served ? 1 - shares.tied : 1],
      tied: [demand, shares.tied * (damage ? 1 - shares.clusters : 1), shares.chosen],
      path: [demand, left, shares.chosen, shares.used, shares.clusters],
      going: [rolling && !damage ? reel.going(moment.removed) : NO_DEMAND.used],
      pathNodes: [(shares.tied > 0 ? demand : NO_DEMAND).tied, roles],
      nodeTags: [origin ?? demand.origin, demand.destination, stops],
      edgeTags: [remaining, hops],
      ripples: [first.roles, final.roles, picture.comes_apart ? 1 : shares.clusters],
      names: [],
    }
    for (const [part, inputs] of Object.entries(parts)) {
      this.update(part, [picture, this.places, ...inputs], () => picture[part](...inputs))
    }
    return is_easing
  }

  chart(curves, future) {
    const {layers, moment: {t, removed, dots}} = this
    const points = ({x, y}, count = x.length) => range(count).map((j) => ({x: x[j], y: y[j]}))
    curves.forEach((curve, i) => {
      const source = layers.model(`now ${i}`)  // Plots may come after their curves.
      this.update(`whole run ${i}`, [curve, future, source], () => {
        layers.fill(`whole run ${i}`, future && curve.x ? points(curve) : [])
      })
      const forecast = curve.of === "chance" ? this.forecast : null
      const inputs = [curve, source, forecast, ...(curve.of === "chance" ? [] : [t, removed])]
      this.update(`so far ${i}`, inputs, () => {
        let past, dot
        if (curve.of === "count") {
          [past, dot] = [this.cluster_sizes(), []]
        } else if (curve.of === "chance") {
          const all = forecast ? points({x: forecast.lengths, y: forecast.shares}) : []
          past = dot = all.filter(({y}) => y >= RAREST_LENGTH)
        } else {
          const reached = Math.min(count_up_to(curve.t, t), count_up_to(curve.removed, removed))
          past = points(curve, reached)
          const [x, y] = dots?.[i] ?? [past.at(-1)?.x, past.at(-1)?.y]
          dot = Number.isFinite(y) && (t > 0 || !curve.against_t) ? [{x, y}] : []
          past.push(...dot)
        }
        layers.fill(`so far ${i}`, past)
        layers.fill(`now ${i}`, dot)
      })
    })
  }

  cluster_sizes() {
    const counts = new Map()
    for (const size of this.state.sizes) if (size > 0) counts.set(size, 1 + (counts.get(size) ?? 0))
    return [...counts].map(([x, y]) => ({x, y}))
  }

  // The node at a click, if any.
  node_at({sx, sy}) {
    const {x_scale, y_scale} = Bokeh.index.find_one(this.plot).frame
    const {nodes, x, y, sizes} = this.picture
    const gap = (node) => Math.hypot(x_scale.compute(x[node]) - sx, y_scale.compute(y[node]) - sy)
    const gaps = nodes.map(gap)
    const node = gaps.indexOf(Math.min(...gaps))
    return gaps[node] <= sizes[node] / 2 + CLICK_PIXELS ? node : null
  }
}
