// All that the player writes: the sentence, the key and the panes' captions.

const WORKING = "Laying out the network and running the model…"
const SHORT_NAME = 5  // A booking's sentence names up to four stations.
const PATIENCE_MS = 250  // a shorter wait goes unmentioned

const DIGITS = new Intl.NumberFormat("en")
const figure = (number) => DIGITS.format(number)
const percent = (share) => `${Number((100 * share).toPrecision(2))}%`

const used = ({removed}, {gone}) => `${(100 * removed / gone.length).toFixed(1)}%`
const after = ({t}) => `After ${figure(t)} demand${t > 1 ? "s" : ""}`
const foremost = (panes) => panes.reduce((a, b) => (b.moment.removed > a.moment.removed ? b : a))

class Words extends Memo {
  constructor(model) {
    super()
    const entries = model.key.map(([name, phase, words, colour]) => `<li class="${name}"
      data-phase="${phase}" style="--colour: ${colour}"><i></i><span>${words}</span><b></b></li>`)
    const el = this.el = document.createElement("div")
    el.innerHTML = `
      <div class="words"><p role="status"></p> <button hidden>take the tour.</button></div>
      <ul>${entries.join("")}<li class="damage">Chance to be on the next path: ≤ 0.1%
        <i style="--colour: linear-gradient(90deg, ${model.scale})"></i>≥ 30%<b></b></li></ul>
      <div class="panes">${"<div><strong></strong><small></small></div>".repeat(2)}</div>`
    Object.assign(this, {model, sentence: el.querySelector("p"), tour: el.querySelector("button")})
  }

  dress() {
    const {stage, damage, presenter, playing} = this.model, is_pair = stage.reels?.length > 1
    const classes = {
      film: stage.is_film, pair: is_pair, damaged: damage, presenter, bare: stage.reels == null,
      timetable: stage.timetable != null,
      wordy: stage.timetable != null && stage.labels.some(({length}) => length > SHORT_NAME),
    }
    this.update("wording", [classes.timetable], (is_timetable) => {
      for (const [name, , words] of this.model.key) {
        const own = is_timetable ? this.model.timetable_key[name] : null
        this.el.querySelector(`li.${name} span`).textContent = own ?? words
      }
    })
    this.el.className = Object.keys(classes).filter((name) => classes[name]).join(" ")
    this.sentence.ariaLive = playing ? "off" : "polite"
  }

  say(text, invites = false) {
    this.update("sentence", [text, invites, this.model.busy], (...[, , busy]) => {
      const write = (words) => {
        this.sentence.textContent = words
        this.tour.hidden = !invites || busy
      }
      clearTimeout(this.patience)
      if (busy) this.patience = setTimeout(write, PATIENCE_MS, WORKING)
      else write(text)
    })
  }

  // What a film shows at this moment.
  of_film(panes, {by_time}) {
    const {moment, reel} = foremost(panes)
    const holds = panes.map(({state, reel, moment: own}, index) => {
      const unit = state.largest > 1 ? " nodes" : " node"
      const nodes = figure(state.largest) + (index > 0 ? "" : unit)
      const has_ended = !by_time && own.removed < moment.removed
      const end = has_ended ? ` (whose run ended at ${used(own, reel)})` : ""
      return panes.length > 1 ? `${nodes} at ${reel.legend}${end}` : nodes
    }).join(", and ")
    if (moment.t === 0) {
      const legends = panes.map(({reel}) => reel.legend).join(" and at ")
      const size = `${figure(reel.parents.length)} nodes and ${figure(reel.gone.length)} edges`
      return `One intact network of ${size}, to be used up at ${legends}. Press Play.`
    }
    const when = by_time ? after(moment) : `With ${used(moment, reel)} of the edges used up`
    return `${when}, the largest cluster has ${holds}.`
  }

  // The same for a timetable, whose stations stay joined long after its journeys have failed.
  of_seats(panes, {by_time}) {
    const {moment, reel} = foremost(panes), {seats} = this.model.stage.timetable
    const sum = (counts) => counts.reduce((a, b) => a + b, 0), total = sum(seats)
    if (moment.t === 0) {
      const legends = panes.map(({reel}) => reel.legend).join(" and at ")
      const size = `${figure(seats.length)} legs with ${figure(total)} seats`
      return `One timetable of ${size}, to be booked at ${legends}. Press Play.`
    }
    const holds = panes.map(({remaining, reel, moment: own}, index) => {
      const share = `${(100 * sum(remaining) / total).toFixed(1)}%`
      const served = figure(count_up_to(reel.served, own.t))
      const words = index > 0 ? `${served} and ${share}`
        : `${served} served and ${share} of the seats left`
      const has_ended = !by_time && own.removed < moment.removed
      const end = has_ended ? ` (whose run ended at ${used(own, reel)})` : ""
      return panes.length > 1 ? `${words} at ${reel.legend}${end}` : words
    }).join("; ")
    const when = by_time ? after(moment) : `With ${used(moment, reel)} of the legs full`
    return `${when}: ${holds}.`
  }

  caption(pane, index) {
    this.update(`caption ${index}`, [this.readings(pane), pane.reel], (text, {legend, colour}) => {
      const [heading, caption] = this.el.querySelectorAll(".panes > div")[index].children
      heading.textContent = legend
      heading.style.color = colour
      caption.textContent = text
    })
  }

  readings({moment, reel, forecast}) {
    const {stage, damage, curves} = this.model, p = (removed) => (removed / reel.gone.length || 0)
    const parts = []
    if (stage.is_film) {
      parts.push(`p = ${p(moment.removed).toFixed(3)}`, `t = ${figure(moment.t)}`)
      if (reel.served) parts.push(`${figure(count_up_to(reel.served, moment.t))} served`)
    }
    if (forecast != null && (damage || curves[0]?.some(({of}) => of === "chance"))) {
      const worst = forecast.chances.reduce((a, b) => Math.max(a, b), 0)
      const is_behind = forecast.removed !== moment.removed
      const when = is_behind ? ` at p = ${p(forecast.removed).toFixed(3)}` : ""
      const exact = worst > 0 ? `Likeliest edge${when}: ${percent(worst)} (exact)` : "No next path"
      // The largest of many rough chances would be too large.
      const found = forecast.sampled
        ? `Chances${when} are sampled from ${figure(forecast.sampled)} origins` : exact
      return [found, parts.join("  ·  ")].join("\n").trim()
    }
    return parts.join("  ·  ")
  }

  // The key lights up what is being shown.
  key(phase, n_paths, {largest, second}) {
    const numbers = {tied: n_paths, largest, second}
    for (const item of this.el.querySelectorAll("li")) {
      item.classList.toggle("now", phase != null && item.dataset.phase === phase)
      const number = numbers[item.className.split(" ")[0]]?.toLocaleString("en") ?? ""
      item.lastChild.textContent = number.length > 9 ? "many" : number
    }
  }
}
