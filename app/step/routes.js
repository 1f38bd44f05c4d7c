// A timetable on the map. All legs between two stations are one route, as wide as its seats left.

const TAG_PIXELS = 22  // that a route's tag keeps from its stations

const pad = (count) => String(count).padStart(2, "0")

// As `Timetable.clock` has it.
function clock(time) {
  const seconds = Math.round(time), rest = seconds % 60
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, ...(rest ? [rest] : [])]
  return parts.map(pad).join(":")
}

// How much of each leg lies behind a traveller who is `share` of the way through its time.
function ridden({departures, arrivals}, legs, share) {
  const start = departures[legs[0]], now = start + share * (arrivals[legs.at(-1)] - start)
  const part = (leg) => clamp((now - departures[leg]) / (arrivals[leg] - departures[leg] || 1e-9))
  return {now, shares: legs.map((leg) => share === 1 ? 1 : part(leg))}
}

class RouteMap extends Picture {
  constructor(stage, reel, layers, width, height) {
    const places = width < 300 || height < 220 ? [] : stage.places  // They would cover the map.
    const routes = {...stage, ...stage.timetable.routes, directed: false, places}
    super(routes, reel, layers, width, height)
    this.legs = stage
    this.boldness = 0.6  // Routes are wide, and the itinerary has to stand out from them.
    this.capacity = this.by_route(this.timetable.seats).reduce((a, b) => Math.max(a, b), 0)
  }

  // Beside a diagram the map is small, and a line's ends lie at its very edge.
  room_for_words({left, right, bottom, top}, width) {
    const {pixels, labels, places, land} = this
    if (land.xs.length > 0) return places.map(([x, y]) => ({x: x + 34 / pixels, y}))
    const longest = Math.max(...labels.map(({length}) => length))
    const dx = Math.min(2.4 * longest, 0.15 * width) / pixels, dy = 20 / pixels
    return [{x: left - dx, y: bottom - dy}, {x: right + dx, y: top + dy}]
  }

  by_route(seats) {
    const sums = new Float64Array(this.edges.length)
    seats.forEach((count, leg) => sums[this.timetable.route_of[leg]] += count)
    return sums
  }

  routes_of(legs) {
    return [...new Set(Array.from(legs, (leg) => this.timetable.route_of[leg]))]
  }

  thickness(seats) {
    return 0.3 + 2.8 * (seats / this.capacity) ** 0.7
  }

  network(remaining, ...rest) {
    super.network(this.by_route(remaining), ...rest)
  }

  tied({tied, used}, ...rest) {
    super.tied({tied: this.routes_of(tied), used: this.routes_of(used)}, ...rest)
  }

  hops({used}, share) {
    const {tails, heads} = this.legs, {shares} = ridden(this.timetable, used, share)
    return used.map((leg, hop) => [tails[leg], heads[leg], shares[hop]])
  }

  going(legs) {
    super.going(this.routes_of(legs))
  }

  // The many stops of a line would hide it.
  pathNodes(legs, roles) {
    const routes = this.routes_of(legs)
    super.pathNodes(routes.length > TAGGED_HOPS / 2 && !this.named ? [] : routes, roles)
  }

  // The stations at which one changes, and the legs that a refused demand may have found full.
  tagged({calls, legs, used}, {tied}) {
    if (tied === 0 || calls == null) return [NO_DEMAND.path, NO_DEMAND.used]
    return [calls, used.length > 0 ? NO_DEMAND.used : legs]
  }

  nodeTags(origin, destination, calls) {
    super.nodeTags(origin, destination, calls.length > 0 ? [origin, ...calls, destination] : calls)
  }

  edgeTags(remaining, legs) {
    const full = this.routes_of(legs.filter((leg) => remaining[leg] === 0))
    const tags = full.map((route) => this.edge(route, {}, 0, 0.5))
      .filter(({x0, y0, x1, y1}) => Math.hypot(x1 - x0, y1 - y0) * this.pixels > TAG_PIXELS)
    this.fill("edge tags", tags.map(({x1, y1}) => ({x: x1, y: y1, label: "full"})))
  }
}
