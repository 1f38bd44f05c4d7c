// Puts rows into the data sources whose names begin with a prefix.

const BULK_ROWS = 48  // in one stroke: longer ones are slow to fill, and hide their own crossings

class Layers {
  constructor(prefix) {
    Object.assign(this, {prefix, models: {}})
    this.plot = this.model("picture")
  }

  model(name) {
    if (this.models[name]?.document == null) {
      this.models[name] = Bokeh.documents[0].get_model_by_name(`${this.prefix} ${name}`)
    }
    return this.models[name]
  }

  fill(layer, rows) {
    const source = this.model(layer)
    if (source == null || (rows.length === 0 && !source.get_length())) return
    const names = Object.keys(rows[0] ?? source.data)
    const missing = Object.keys(source.data).filter((name) => !names.includes(name))
    const blank = missing.map((name) => [name, rows.map(() => 0)])
    const columns = names.map((name) => [name, rows.map((row) => row[name])])
    source.setv({data: Object.fromEntries([...blank, ...columns])}, {check_eq: false})
    // Even an empty layer takes its time in each frame.
    const renderer = this.plot?.renderers.find(({data_source}) => data_source === source)
    renderer?.setv({visible: rows.length > 0}, {sync: false})
  }

  // Bokeh strokes each row by itself. In a hurry, rows that look alike go to a twin layer as one
  // broken line, and a dot is a very short stretch of it with round ends.
  crowd(layer, rows, hurried, speck) {
    this.fill(layer, hurried ? [] : rows)
    const open = new Map(), strokes = []
    for (const row of hurried ? rows : []) {
      const {role = 0, alpha = 1} = row, width = row.width ?? Math.round(2 * row.size) / 2
      const look = role + 16 * Math.round(4 * width) + 4096 * Math.round(20 * alpha)
      let stroke = open.get(look)
      if (stroke == null || stroke.xs.length >= 3 * BULK_ROWS) {
        open.set(look, stroke = {xs: [], ys: [], role, width, alpha})
        strokes.push(stroke)
      }
      stroke.xs.push(row.x0 ?? row.x, row.x1 ?? row.x + speck, NaN)
      stroke.ys.push(row.y0 ?? row.y, row.y1 ?? row.y, NaN)
    }
    // Bokeh would search a plain array for models, number by number.
    const typed = ({xs, ys}) => ({xs: new Float64Array(xs), ys: new Float64Array(ys)})
    this.fill(`${layer} in bulk`, strokes.map((stroke) => Object.assign(stroke, typed(stroke))))
  }
}

// The pixels within a plot's frame, once it has been laid out.
function frame_size(plot) {
  const sides = ["inner_width", "inner_height"].map((side) => plot.properties[side])
  return sides.some((side) => side.is_unset) ? null : sides.map((side) => side.get_value())
}

// Acts only when the inputs have changed since the last time.
class Memo {
  seen = {}

  update(part, inputs, action) {
    if (this.seen[part]?.every((input, i) => input === inputs[i])) return
    this.seen[part] = inputs
    action(...inputs)
  }
}
