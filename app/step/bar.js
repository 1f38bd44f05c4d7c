// The buttons and the scrubber. They are the player's own, so a step costs the server one message.

const ABOUT_DROP = "Replay, slowly, the demand that takes most nodes from the largest cluster"

// Each has its action, words, Material icon and help.
function buttons_for({stage, playing, presenter}) {
  const {is_film, timetable, reels = []} = stage, is_pair = reels.length > 1
  const drop = ({budget}, pane) =>
    [`drop ${pane}`, is_pair ? `Drop at ${budget}` : "Largest drop", "south", ABOUT_DROP]
  return [
    ["reset", "Reset", "replay", "The intact network again, without your clicked demands (Home)"],
    ["back", "Back", "chevron_left", "One step back (←)"],
    ["toggle_play", ...(playing ? ["Pause", "pause"] : ["Play", "play_arrow"]), "Space"],
    ...(is_film ? reels.map(drop) : [
      ["next_demand", "Next demand", "chevron_right", "One demand on, served or refused (→)"],
      ["next_served", "Next served", "skip_next", "Skip refusals, to the next served (Shift →)"],
    ]),
    // A presenter has no rail.
    ...(is_film && presenter && !timetable ? [
      ["toggle_damage", "Damage", "whatshot", "The chance of each edge to be on the next path"],
    ] : []),
    ...(is_film && presenter ? [
      ["reseed", "New seed", "casino", "Start again with another seed"],
    ] : []),
    presenter
      ? ["toggle_presenter", "Leave the presenter view", "fullscreen_exit", "Leave (P)"]
      : ["toggle_presenter", "Presenter view", "fullscreen", "Presenter view (P)"],
  ]
}

class Bar extends Memo {
  constructor(parent) {
    super()
    parent.insertAdjacentHTML("beforeend", `
      <div class="buttons"></div>
      <div class="scrubber">
        <span></span>
        <label title="The number of demands so far, served or not">
          <span>Demand</span> t <input type="number" min="0" aria-label="Demand t"></label>
        <input type="range" min="0">
      </div>`)
    const [buttons, label, field, scrubber] =
      parent.querySelectorAll(".buttons, .scrubber > span, input")
    Object.assign(this, {buttons, label, field, scrubber})
  }

  // A button keeps its element, and so the focus, when its words change.
  dress(model) {
    const wanted = buttons_for(model)
    this.update("buttons", [String(wanted), model.damage], () => {
      const primary = model.stage.is_film ? "toggle_play" : "next_demand"
      while (this.buttons.children.length > wanted.length) this.buttons.lastChild.remove()
      wanted.forEach(([action, words, icon, title], place) => {
        const button = this.buttons.children[place]
          ?? this.buttons.appendChild(document.createElement("button"))
        button.innerHTML ||= `<s aria-hidden="true"></s><span></span>`
        Object.assign(button, {name: action, title, className: action === primary ? "primary" : ""})
        button.ariaPressed = action === "toggle_damage" ? model.damage : null
        button.firstChild.dataset.icon = icon
        button.lastChild.textContent = words
      })
    })
  }

  // A hand on the scrubber is ahead of the picture: without a `value` it is left where it is.
  place(name, text, value, max, step) {
    this.update("scrubber", [name, max, step], () => {
      Object.assign(this.scrubber, {ariaLabel: name, max, step})
    })
    this.update("label", [text], () => this.label.textContent = this.scrubber.ariaValueText = text)
    if (value != null) this.scrubber.value = value
  }
}
