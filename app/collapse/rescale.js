// The body of a CustomJSTransform: takes column `xs` to (x − centre) N^(sign × exponent), so that a
// slider repaints without the server. It mirrors Scaling.of in spp/scaling/collapse/panes.py.
const {n_nodes, centre} = source.data
return Array.from(xs, (x, row) => {
  const origin = axis === "y" ? 0 : on_p_c ? values.p_c : centre[row]
  const factor = n_nodes[row] ** (sign * values[exponent])
  const rescale = (value) => (value - origin) * factor
  return typeof x === "number" ? rescale(x) : Float64Array.from(x, rescale)
})
