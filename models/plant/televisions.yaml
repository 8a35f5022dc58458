# Pritsker's inspection and adjustment of television sets. Both stations have a load of 180/187.
name: Inspection of televisions
description: It teaches how long the queues get when a rework loop loads two stations to 96%.
unit: min
nodes:
  sets:    { type: arrivals, every: { dist: uniform, min: 3.5, max: 7.5 } }
  inspect: { time: { dist: uniform, min: 6, max: 12 }, machines: 2, after: sets, send: { pack: 85%, adjust: 15% } }
  adjust:  { time: { dist: uniform, min: 20, max: 40 }, send: inspect }
  pack:    { time: 0 }
