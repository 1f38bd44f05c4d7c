// Draws a timetable's legs, time across and stations down, into the layers of diagram.py.

const ROW_PIXELS = 17  // that a station's name needs
const LONGEST_NAME = 0.3  // of the frame's width
const STUB = 0.055  // of its height, for a leg that leaves the demand's way
const LEAST_SPAN = 3600
const TAGGED_LEGS = 4

const wait_text = (seconds) => {
  const minutes = Math.round(seconds / 60), hours = Math.floor(minutes / 60)
  return [hours && `${hours} h`, (minutes % 60 || !hours) && `${minutes % 60} min`]
    .filter(Boolean).join(" ")
}

class Diagram extends Memo {
  constructor(layers) {
    super()
    Object.assign(this, {layers, plot: layers.plot, fill: layers.fill.bind(layers)})
    this.ruler = document.createElement("canvas").getContext("2d")
    this.ruler.font = "bold 11px Roboto, sans-serif"
  }

  draw(stage, demand, shares, remaining, rolling) {
    const size = frame_size(this.plot)
    if (size == null) return
    this.update("stage", [stage], () => this.take(stage))
    const key = demand.origin == null ? null : demand
    this.update("rows", [stage, key, ...size], () => this.lay_out(key, ...size))
    const {strokes} = this, hurried = rolling && strokes.length > CROWD
    this.update("legs", [strokes, remaining, hurried], () => this.legs(remaining, hurried))
    this.update("story", [strokes, remaining, shares.tied, shares.chosen], () => {
      this.story(demand, shares, remaining)
    })
  }

  take({tails, heads, labels, timetable}) {
    Object.assign(this, timetable, {tails, heads, labels})
    this.most_seats = this.seats.reduce((a, b) => Math.max(a, b))
    this.day = [this.departures.reduce((a, b) => Math.min(a, b)),
      this.arrivals.reduce((a, b) => Math.max(a, b))]
    this.next = new Int32Array(tails.length).fill(-1)
    this.previous.forEach((before, leg) => before >= 0 && (this.next[before] = leg))
    this.traffic = new Int32Array(labels.length)
    for (const ends of [tails, heads]) for (const station of ends) this.traffic[station]++
  }

  // Without a demand, every station has a row. With one, those on its way have, in that order.
  lay_out(demand, width, height) {
    const {ranks} = this, last = ranks.length - 1 || 1
    this.height = height
    const rows = this.rows = demand ? this.rows_of(demand)
      : new Map(Array.from(ranks, (rank, station) => [station, 0.03 + 0.94 * rank / last]))
    this.strokes = demand ? this.strokes_near(demand) : range(this.tails.length).map((leg) => {
      return this.stroke(leg, rows.get(this.tails[leg]), rows.get(this.heads[leg]))
    })
    // The legs of one trip make one line, and crowd less than as many flights.
    const legs = new Set(this.strokes.filter(({is_stub}) => !is_stub).map(({leg}) => leg))
    const lines = [...legs].filter((leg) => !legs.has(this.previous[leg]))
    this.crowd = Math.sqrt(legs.size * lines.length) || 1
    this.name_rows(demand, width)
  }

  // As many names as fit: first the demand's own stations, then the busiest.
  name_rows(demand, width) {
    const {rows, height} = this
    const main = new Set(demand ? [demand.origin, demand.destination, ...demand.calls] : [])
    const others = [...rows.keys()].sort((one, other) => this.traffic[other] - this.traffic[one])
    const named = []
    for (const station of [...main, ...others]) {
      const is_clear = (it) => Math.abs(rows.get(it) - rows.get(station)) * height >= ROW_PIXELS
      if (named.every(is_clear)) named.push(station)
    }
    const pixels = (text) => this.ruler.measureText(text).width
    const cut = (text) => pixels(text) > LONGEST_NAME * width && text.length > 2
      ? cut(`${text.slice(0, -2)}…`) : text
    const names = named.map((station) => ({
      x: 0, y: rows.get(station), label: cut(this.labels[station]), anchor: "center_left",
      style: main.has(station) ? "bold" : "normal",
    }))
    this.fill("stations", names)
    this.fill("guides", names.map(({y}) => ({x0: 0, y0: y, x1: 1, y1: y, width: 1})))
    const margin = 16 + Math.max(...names.map(({label}) => pixels(label)))
    this.fill("margin", [{left: 0, right: (margin - 6) / width, top: 0, bottom: 1}])
    this.show_times(demand?.legs ?? [], margin / width)
  }

  // The whole day, or the hours round a short itinerary, with room for the names before them.
  show_times(legs, margin) {
    let [start, end] = this.day
    if (legs.length > 0) {
      const times = legs.flatMap((leg) => [this.departures[leg], this.arrivals[leg]])
      const first = Math.min(...times), last = Math.max(...times)
      const span = Math.min(Math.max(3 * (last - first), LEAST_SPAN), end - start)
      start = clamp((first + last - span) / 2, start, end - span)
      end = start + span
    }
    const whole = Math.max(end - start, 60) / (0.9 - margin)
    start -= (margin + 0.05) * whole
    end = start + whole
    this.plot.x_range.setv({start, end, reset_start: start, reset_end: end}, {sync: false})
  }

  // Rows lie apart by the time between them, so that a train's stroke is nearly straight.
  rows_of({origin, destination, legs}) {
    const depths = new Map([[origin, 0]]), time = (leg) => this.arrivals[leg] - this.departures[leg]
    const usual = legs.reduce((sum, leg) => sum + time(leg), 0) / legs.length || 1
    let depth = 0
    const add = (station, gap) => {
      if (station !== destination && !depths.has(station)) depths.set(station, depth += gap)
    }
    for (const leg of legs) {
      add(this.tails[leg], usual)  // after a walk
      add(this.heads[leg], time(leg) + usual)
    }
    depths.set(destination, depth += usual + (legs.length > 0 ? time(legs.at(-1)) : 0))
    const top = STUB + (ROW_PIXELS + 4) / this.height
    return new Map([...depths].map(([station, at]) => [station, top + (1 - 2 * top) * at / depth]))
  }

  // The rides that go down from one row to another, and stubs for the ends' other legs.
  strokes_near({origin, destination}) {
    const {rows, tails, heads, departures, arrivals} = this, strokes = [], drawn = new Set()
    tails.forEach((station, first) => {
      if (!rows.has(station)) return
      const ride = [first]
      while (!rows.has(heads[ride.at(-1)]) && this.next[ride.at(-1)] >= 0) {
        ride.push(this.next[ride.at(-1)])
      }
      const top = rows.get(station), drop = rows.get(heads[ride.at(-1)]) - top
      if (!(drop > 0)) return
      const whole = arrivals[ride.at(-1)] - departures[first]
      const depth = (hop) => hop === ride.length ? top + drop
        : top + drop * ((departures[ride[hop]] - departures[first]) / whole || 0)
      ride.forEach((leg, hop) => strokes.push(this.stroke(leg, depth(hop), depth(hop + 1))))
      ride.forEach((leg) => drawn.add(leg))
    })
    const [top, bottom] = [origin, destination].map((station) => rows.get(station))
    tails.forEach((station, leg) => {
      const stub = (x, y0, y1) => strokes.push({leg, x0: x, y0, x1: x, y1, is_stub: true})
      if (drawn.has(leg)) return
      if (station === origin) stub(departures[leg], top, top - STUB)
      if (heads[leg] === destination) stub(arrivals[leg], bottom, bottom + STUB)
    })
    return strokes
  }

  stroke(leg, y0, y1) {
    return {leg, x0: this.departures[leg], y0, x1: this.arrivals[leg], y1}
  }

  about(leg, left) {
    const name = (column) => column?.names[column.codes[leg]] ?? ""
    const [from, to] = [this.tails, this.heads].map((ends) => this.labels[ends[leg]])
    const trip = name(this.trips), carrier = name(this.carriers)
    return [
      `${from} ${clock(this.departures[leg])} → ${to} ${clock(this.arrivals[leg])}`,
      trip.includes(carrier) ? "" : carrier, trip,
      left > 0 ? `${figure(left)} of ${figure(this.seats[leg])} seats left` : "full",
    ].filter(Boolean).join(" · ")
  }

  legs(remaining, hurried) {
    const {strokes, crowd} = this, open = [], full = []
    const widest = clamp(20 / crowd ** 0.42, 0.8, 3.2), strength = Math.min(opacity(crowd), 0.6)
    for (const stroke of strokes) {
      const left = remaining[stroke.leg], share = Math.ceil(12 * left / this.most_seats) / 12
      const width = stroke.is_stub ? Math.min(widest, 2.2) : widest
      const look = left === 0
        ? {width: Math.min(width, 1.6), alpha: strength * (crowd > CROWD ? 0.6 : 1.5)}
        : {width: width * (0.25 + 0.75 * share), alpha: strength * (0.7 + 0.3 * share)}
      const row = {...stroke, ...look, about: hurried ? "" : this.about(stroke.leg, left)}
      ;(left === 0 ? full : open).push(row)
    }
    this.layers.crowd("legs", open, hurried)
    this.layers.crowd("full legs", full, hurried)
  }

  // The itinerary that was booked, as far as it has been played, or the one that fell short.
  story(demand, shares, remaining) {
    const {rows, tails, heads} = this, legs = shares.tied > 0 ? demand.legs ?? [] : []
    const way = legs.map((leg) => this.stroke(leg, rows.get(tails[leg]), rows.get(heads[leg])))
    const waits = way.slice(1).map(({x0, y0}, hop) => {
      return {x0: way[hop].x1, y0: way[hop].y1, x1: x0, y1: y0}
    })
    const played = demand.used.length > 0 ? shares.chosen : 0
    const rivals = new Set(demand.used.length > 0 && legs.length > 0 ? demand.tied : [])
    for (const leg of legs) rivals.delete(leg)
    const tied = this.strokes.filter(({leg, is_stub}) => rivals.has(leg) && !is_stub)
    const faded = (width) => (row) => ({...row, width, alpha: shares.tied * (1 - 0.4 * played)})
    this.fill("tied", [...tied, ...(played < 1 ? way : [])].map(faded(4)))
    this.fill("tied waits", played < 1 ? waits.map(faded(2)) : [])

    const {now, shares: parts} = ridden(this, legs, played)
    const part = ({x0, y0, x1, y1}, share, width) => played > 0 && share > 0
      ? [{x0, y0, x1: x0 + share * (x1 - x0), y1: y0 + share * (y1 - y0), width, alpha: 1}] : []
    this.fill("booked", way.flatMap((row, hop) => part(row, parts[hop], 4)))
    this.fill("booked waits", waits.flatMap((row) => {
      return part(row, clamp((now - row.x0) / (row.x1 - row.x0)), 2.5)
    }))
    this.annotate(demand, way, waits, remaining)
  }

  // Its times, waits and seats, and a cross on whatever stops it.
  annotate({changes, used, missed, obstacle}, way, waits, remaining) {
    const marks = [], tags = []
    const mark = ([x, y], marker, size = 10) => marks.push({x, y, marker, size})
    const tag = ([x, y], label, anchor, dx, dy) => tags.push({x, y, label, anchor, dx, dy})
    const middle = ({x0, y0, x1, y1}) => [(x0 + x1) / 2, (y0 + y1) / 2]
    if (way.length > 0) {
      const [{x0, y0}, {x1, y1}] = [way[0], way.at(-1)], gap = STUB * this.height + 2
      mark([x0, y0], "circle")
      mark([x1, y1], "square")
      tag([x0, y0], clock(x0), "bottom_center", 0, -gap)
      tag([x1, y1], clock(x1), "top_center", 0, gap)
      for (const place of changes) {
        const wait = waits[place - 1]
        if (place === missed) {
          mark(middle(wait), "circle_x", 15)
          // A missed leg lies to the left, so there is room below.
          const [anchor, dy] = wait.x1 < wait.x0 ? ["top_left", 8] : ["bottom_left", -8]
          tag(middle(wait), obstacle, anchor, 4, dy)
        } else if (changes.length < TAGGED_LEGS) {
          const doing = wait.y0 === wait.y1 ? "wait" : "walk and wait"
          tag(middle(wait), `${doing} ${wait_text(wait.x1 - wait.x0)}`, "bottom_left", -2, -4)
        }
      }
    }
    for (const row of way) {
      const left = remaining[row.leg], words = left === 0 ? "full" : `${figure(left)} left`
      const has_room = Math.abs(row.y1 - row.y0) * this.height >= 1.5 * ROW_PIXELS
      if (left === 0 && used.length === 0) mark(middle(row), "circle_x", 15)
      if (way.length <= TAGGED_LEGS && has_room) tag(middle(row), words, "center_right", -12, 4)
    }
    this.fill("marks", marks)
    this.fill("tags", tags)
  }
}
