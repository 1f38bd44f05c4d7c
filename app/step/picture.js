// Draws a network, and a demand at any point of its animation, into the layers of picture.py.

// Up to these sizes all nodes show their labels, and all edges their costs and capacities.
// Above them only a short path does.
const TAGGED_NODES = 25
const TAGGED_EDGES = 40
const TAGGED_HOPS = 8

const RIMMED_NODES = 400
const DAMAGE_STEPS = 11  // from a chance of 0.1% to one of 30%

const opacity = (nEdges) => clamp(14 / nEdges ** 0.57, 0.06, 0.7)

class Picture {
  // The frame is `width` by `height` pixels. Its pane gives it the nodes' places, as `x` and `y`.
  constructor(stage, {points, grain}, layers, width, height) {
    const is_field = stage.comes_apart && stage.sizes.length > 100  // which has its own margin
    const [left, right, bottom, top] = [0, 1].flatMap((axis) => {
      let low = Infinity, high = -Infinity
      for (let i = axis; i < points.length; i += 2) {
        low = Math.min(low, points[i])
        high = Math.max(high, points[i])
      }
      return [low, high].map((end) => end * grain * (is_field ? 0.93 : 1))
    })
    const pixels = Math.min(width / (right - left), height / (top - bottom), 1e12)  // a unit long
    const least = stage.named && width > 250 ? 0.8 : 0.6
    const scale = clamp(Math.min(width / 600, height / 420), least, 1.5)
    const fill = layers.fill.bind(layers), sizes = stage.sizes.map((size) => scale * size)
    Object.assign(this, stage, {layers, fill, pixels, sizes})
    this.nodes = range(sizes.length)
    this.edges = range(stage.tails.length)
    const crowd = Math.max(this.edges.length, 1)
    this.width = scale * clamp(22 / crowd ** 0.45, 0.7, 3)
    this.alpha = opacity(crowd)
    this.boldness = 1
    this.bold = clamp(2 * this.width, 3, 5)
    const arcs = this.directed ? this.edges : []
    this.arcs = new Set(arcs.map((edge) => `${this.tails[edge]} ${this.heads[edge]}`))
    this.lane = (1.5 + this.width) / pixels

    const caption = is_field && stage.is_film ? 16 / pixels : 0
    const labels = stage.sizes.length <= TAGGED_NODES ? 16 / pixels : 0
    fill("corners", [
      {x: left - labels, y: bottom - caption - labels}, {x: right + labels, y: top + labels},
      ...this.room_for_words({left, right, bottom, top}, width),
    ])
    fill("land", this.land.xs.map((xs, i) => ({xs, ys: this.land.ys[i]})))
    fill("places", this.places.map(([x, y, label]) => ({x, y, label})))
  }

  // Further points for the frame to take in.
  room_for_words() {
    return []
  }

  names() {
    this.fill("names", this.named ? this.nodes.map((node) => this.mark(node)) : [])
  }

  mark(node, more) {
    const {x, y, sizes, labels, about} = this
    const words = {label: labels[node], about: about[node]}
    return {x: x[node], y: y[node], size: sizes[node], ...words, ...more}
  }

  // The stretch between two shares of the way from one node to another.
  stretch(from, to, more, start = 0, end = 1) {
    const dx = this.x[to] - this.x[from], dy = this.y[to] - this.y[from]
    // Opposite arcs each keep to their right.
    const is_two_way = this.directed && this.arcs.has(`${to} ${from}`)
    const aside = is_two_way ? this.lane / Math.hypot(dx, dy) : 0
    const x = this.x[from] + aside * dy, y = this.y[from] - aside * dx
    const row = {x0: x + start * dx, y0: y + start * dy, x1: x + end * dx, y1: y + end * dy}
    return Object.assign(row, more)
  }

  edge(edge, more, start, end) {
    return this.stretch(this.tails[edge], this.heads[edge], more, start, end)
  }

  // Of an edge that has this much capacity left; below 0 it is unlimited.
  thickness(left) {
    return this.capacity > 1 ? 0.5 + 2.5 * (left < 0 ? 1 : left / this.capacity) : 1
  }

  network(remaining, roles, chances, hurried) {
    const {width, alpha} = this
    const crowd = (layer, rows) => this.layers.crowd(layer, rows, hurried, 0.02 / this.pixels)
    const left = this.edges.filter((edge) => remaining[edge] !== 0)
    // Between pieces that have come apart, ghosts would hide all else.
    const gone = this.comes_apart ? [] : this.edges.filter((edge) => remaining[edge] === 0)
    const ghost = {width: 0.7 * width, alpha: 0.35 * alpha}
    crowd("used edges", gone.map((edge) => this.edge(edge, ghost)))
    // What is left gets stronger as the crowd thins, so the last edges are not lost among ghosts.
    const thinned = this.comes_apart ? 1 - left.length / remaining.length : 0
    const strength = this.boldness * opacity(left.length) * (1 + 1.5 * thinned)
    crowd("edges", chances ? [] : left.map((edge) => {
      const role = roles[this.tails[edge]]
      const share = this.thickness(remaining[edge])
      const look = {role, width: width * share, alpha: role === SECOND ? 0.9 : clamp(strength)}
      return this.edge(edge, look)
    }))
    crowd("damage", chances ? left.map((edge) => {
      const heat = clamp(Math.log(chances[edge] / 0.001) / Math.log(300))
      const role = Math.round(DAMAGE_STEPS * heat), share = role / DAMAGE_STEPS
      const look = {width: width + 5 * share ** 2, alpha: clamp(strength + 1.5 * share)}
      return this.edge(edge, {role, ...look})
    }).sort((one, other) => one.role - other.role) : [])
    this.fill("arrows", this.directed ? left.map((edge) => {
      const {x0, y0, x1, y1} = this.edge(edge, {}, 0, 0.7)
      const angle = Math.atan2(y1 - y0, x1 - x0) - Math.PI / 2
      return {x: x1, y: y1, angle, size: 2 + 5 * width, role: roles[this.tails[edge]]}
    }) : [])
    const rim = this.nodes.length <= RIMMED_NODES ? 0.8 : 0
    crowd("nodes", this.nodes.map((node) => {
      const role = this.named ? Math.min(roles[node], OTHER) : roles[node]
      const is_dust = role === LONE && this.comes_apart
      const size = this.sizes[node] * (this.named ? 1 : is_dust ? 0.65 : chances ? 0.75 : 1)
      return {x: this.x[node], y: this.y[node], about: this.about[node], role, size, rim}
    }))
  }

  // A ring for the origin, a square for the destination; `growth` runs from 0 to 1 as they land.
  ends(origin, destination, growth) {
    const nodes = [origin, destination].filter((node) => node != null)
    this.fill("ends", nodes.map((node, i) => this.mark(node, {
      size: this.sizes[node] + 9 + 50 * (1 - growth) ** 2, marker: i === 0 ? "circle" : "square",
    })))
  }

  // The nodes and the edges of a demand that have tags by now.
  tagged(demand, {chosen}) {
    const {path, used} = chosen > 0 ? demand : NO_DEMAND
    return [path, used]
  }

  nodeTags(origin, destination, path) {
    const ends = [origin, destination].filter((node) => node != null)
    const stops = path.length <= TAGGED_HOPS ? path : []
    const others = this.nodes.length <= TAGGED_NODES ? this.nodes : stops
    const nodes = this.named ? [] : new Set([...ends, ...others])
    const line = path.length > 0 ? path : ends
    this.fill("node tags", [...nodes].map((node) => {
      // On the side that the path does not leave by.
      const beside = line.filter((_, i) => line[i - 1] === node || line[i + 1] === node)
      const rise = beside.reduce((sum, next) => sum + this.y[next] - this.y[node], 0)
      return this.mark(node, {offset: (rise > 0 ? 1 : -1) * (this.sizes[node] / 2 + 16)})
    }))
  }

  edgeTags(remaining, used) {
    const few = this.edges.length <= TAGGED_EDGES
    const inUse = (edge) => remaining[edge] !== 0 || used.includes(edge)
    const edges = few ? this.edges.filter(inUse) : used
    const hasNumbers = this.costs.length > 0 || this.capacity > 0
    const wanted = hasNumbers && (few || used.length <= TAGGED_HOPS)
    this.fill("edge tags", wanted ? edges.map((edge) => {
      const {x1, y1} = this.edge(edge, {}, 0, this.directed ? 0.35 : 0.5)
      const count = remaining[edge] < 0 ? "∞" : remaining[edge].toLocaleString("en")
      const left = this.capacity > 0 && `${count} left`
      return {x: x1, y: y1, label: [this.costs[edge], left].filter(Boolean).join(" · ")}
    }) : [])
  }

  // The search when it has covered `share` of its radius, at `strength` from 0 to 1.
  search({distances, parents, reached, radius}, share, strength) {
    const front = share * radius
    const branches = this.nodes.filter((node) => strength > 0 && distances[parents[node]] < front)
    const look = {width: 1.3 * this.width, alpha: strength * clamp(2.2 * this.alpha)}
    this.fill("search", branches.map((node) => {
      const near = distances[parents[node]]
      const end = clamp((front - near) / (distances[node] - near))
      return this.stretch(parents[node], node, look, 0, end)
    }))
    const passed = (node) => strength > 0.5 && (share === 1 || distances[node] <= front)
    const found = Array.from(reached).filter(passed)
    this.fill("reached", found.map((node) => this.mark(node)))
  }

  // All shortest paths. As one is `chosen` (from 0 to 1) it gives way, and the others dim.
  tied({tied, used}, strength, chosen) {
    const width = this.bold * clamp(5 / Math.sqrt(tied.length), 0.45, 1.4), taken = new Set(used)
    const alpha = (edge) => 0.85 * strength * (1 - chosen * (taken.has(edge) ? 1 : 0.3))
    const shown = Array.from(tied).filter((edge) => alpha(edge) > 0)
    this.fill("tied paths", shown.map((edge) => this.edge(edge, {width, alpha: alpha(edge)})))
  }

  // Each step of a path: its ends, and how much of it lies within `share` of the whole.
  hops({path, used}, share) {
    return used.map((_, hop) => [path[hop], path[hop + 1], clamp(share * used.length - hop)])
  }

  // The path is drawn up to `drawn`, and has been travelled up to `travelled` (shares of it).
  path(demand, remaining, drawn, travelled, parted) {
    const left = this.comes_apart ? 1 - parted : 1  // It would criss-cross the pieces.
    const solid = [], dashed = [], rim = []
    const behind = this.hops(demand, travelled)
    this.hops(demand, drawn).forEach(([from, to, end], hop) => {
      const start = remaining[demand.used[hop]] === 0 ? behind[hop][2] : 0
      const part = (width, ...shares) => this.stretch(from, to, {width}, ...shares)
      if (end > 0 && left === 1) rim.push(part(this.bold + 4, 0, end))
      if (start < end) solid.push(part(this.bold, start, end))
      if (start > 0) dashed.push({...part(1 + 2.5 * left, 0, start), alpha: 0.3 + 0.7 * left})
    })
    this.fill("path rim", rim)
    this.fill("path", solid)
    this.fill("path gone", dashed)
  }

  // In a film: what is left of the path that is being travelled.
  going(edges) {
    const look = {width: 0.8 * this.bold}
    this.fill("going", edges.map((edge) => this.edge(edge, look)))
  }

  // The nodes that paths run through, again, above those paths.
  pathNodes(edges, roles) {
    const nodes = new Set(Array.from(edges, (edge) => [this.tails[edge], this.heads[edge]]).flat())
    this.fill("path nodes", [...nodes].map((node) => this.mark(node, {role: roles[node]})))
  }

  ripples(before, after, share) {
    const spreading = 0 < share && share < 1
    const changed = this.nodes.filter((node) => spreading && before[node] !== after[node])
    this.fill("ripples", changed.map((node) => this.mark(node, {
      size: this.sizes[node] * (1 + 1.5 * share) + 6 * share, alpha: 1 - share, role: after[node],
    })))
  }
}
