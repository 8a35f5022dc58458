# On average both stations take 4 min. But while the mill changes its tool the drill starves,
# unless a buffer has filled in between.
name: Tool change
description: A pause needs a buffer. Select drill and press b until the interval is 4.
unit: min
nodes:
  mill:  { time: 3, pause: { every: 10, time: 10 } }
  drill: { time: 4, after: mill, buffer: 0 }
