// Looks up any moment of a run in what the server has worked out: see `Reel` in spp.drawing.film.

const [LARGEST, SECOND, OTHER, LONE] = [0, 1, 2, 3]

const clamp = (value, low = 0, high = 1) => Math.min(Math.max(value, low), high)
const range = (length) => Array.from({length}, (_, i) => i)

// How many of these rising numbers are at most `limit`.
function count_up_to(numbers, limit) {
  let low = 0, high = numbers.length
  while (low < high) {
    const middle = (low + high) >> 1
    if (numbers[middle] <= limit) low = middle + 1
    else high = middle
  }
  return low
}

class Reel {
  constructor(data) {
    Object.assign(this, data, {states: new Map(), order: []})
    data.gone.forEach((removal, edge) => {
      if (removal <= data.t.length) this.order[removal - 1] = edge
    })
  }

  // Where a film's position puts this reel.
  moment({by_time, end}, at) {
    if (by_time) return this.at_demand(Math.round(Math.expm1(at * Math.log1p(end))))
    return this.at_removal(Math.round(at * end))
  }

  at_demand(t) {
    return {t, removed: count_up_to(this.t, t)}
  }

  at_removal(count) {
    const removed = Math.min(count, this.t.length)
    return {removed, t: this.t[removed - 1] ?? 0}
  }

  // The network after so many removals. The last few are kept, so that they can be compared.
  state(removed) {
    if (!this.states.has(removed)) this.states.set(removed, this.look_up(removed))
    if (this.states.size > 4) this.states.delete(this.states.keys().next().value)
    return this.states.get(removed) ?? this.state(removed)
  }

  // In plain loops, as it is done for every frame.
  look_up(removed) {
    const {parents, parted, gone} = this, count = parents.length
    const sizes = new Int32Array(count), roots = new Int32Array(count)
    for (let node = 0; node < count; node++) {
      let root = node
      while (parted[root] > removed) root = parents[root]
      sizes[roots[node] = root]++
    }
    let first = -1, second = -1
    for (let root = 0; root < count; root++) {
      if (first < 0 || sizes[root] > sizes[first]) [first, second] = [root, first]
      else if (second < 0 || sizes[root] > sizes[second]) second = root
    }
    const roles = new Uint8Array(count), remaining = new Uint8Array(gone.length)
    for (let node = 0; node < count; node++) {
      const root = roots[node], rank = root === first ? LARGEST : root === second ? SECOND : OTHER
      roles[node] = sizes[root] === 1 ? LONE : rank
    }
    for (let edge = 0; edge < gone.length; edge++) remaining[edge] = gone[edge] > removed ? 1 : 0
    return {removed, sizes, roles, remaining, largest: sizes[first], second: sizes[second] ?? 0}
  }

  // What each edge can still serve. Only a timetable's film knows more than whether it is gone.
  remaining({t, removed}, seats) {
    if (this.sold == null) return this.state(removed).remaining
    if (this.counted?.t !== t || this.counted.removed !== removed) {
      const left = seats.slice(), sales = this.sold_by[count_up_to(this.served, t)]
      for (let sale = 0; sale < sales; sale++) left[this.sold[sale]]--
      // At equal p, a booking may have filled only its first legs so far.
      this.going(removed).forEach((leg) => left[leg] ||= 1)
      this.counted = {t, removed, left}
    }
    return this.counted.left
  }

  // Where each node belongs after so many removals.
  places(removed) {
    const {points, grain, parents: {length}} = this
    const start = 2 * length * (count_up_to(this.stops, removed) - 1)
    const x = new Float64Array(length), y = new Float64Array(length)
    for (let node = 0; node < length; node++) {
      x[node] = grain * points[start + 2 * node]
      y[node] = grain * points[start + 2 * node + 1]
    }
    return {x, y}
  }

  // The next edges to go, which are all on one path.
  going(removed) {
    return this.order.slice(removed, count_up_to(this.t, this.t[removed] ?? 0))
  }
}
