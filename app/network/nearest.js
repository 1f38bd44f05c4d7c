// The label of the line nearest to the pointer, which a click takes. Bokeh would name any near one.
const {x0, y0, x1, y1, label} = links.data, {x, y} = special_vars
let nearest = value, least = Infinity
for (let row = 0; row < label.length; row++) {
  const [dx, dy, ax, ay] = [x1[row] - x0[row], y1[row] - y0[row], x - x0[row], y - y0[row]]
  const along = Math.min(Math.max((ax * dx + ay * dy) / (dx * dx + dy * dy || 1), 0), 1)
  const distance = Math.hypot(ax - along * dx, ay - along * dy)
  if (distance < least) [nearest, least] = [label[row], distance]
}
return nearest
