name: "Variant 3: div"
description: Four parts make a box. A linear feed stays linear.
nodes:
  mould: { time: 2, first: 5 }
  box:   { type: div, q: 4, after: mould }
