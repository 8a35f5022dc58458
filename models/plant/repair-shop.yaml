# The test and repair shop of Rossetti's Simulation Modeling using the Kotlin Simulation Library, example 7.4.
# Each of four test plans has its own route, with a move of 2 to 4 min between two stations.
name: Test and repair shop
description: It teaches routes with transport between their steps.
unit: min
resources: {diagnose: 2, repair: 3, test1: 1, test2: 1, test3: 1}
nodes:
  parts: { type: arrivals, every: { dist: exponential, mean: 20 }, mix: { a: 25%, b: 12.5%, c: 37.5%, d: 25% }, send: { a: a0, b: b0, c: c0, d: d0 } }
  a0: { time: { dist: exponential, mean: 30 }, at: diagnose, send: a0-move }
  a0-move: { type: delay, time: { dist: uniform, min: 2, max: 4 }, send: a1 }
  a1: { time: { dist: lognormal, mean: 20, sd: 4.1 }, at: test2, send: a1-move }
  a1-move: { type: delay, time: { dist: uniform, min: 2, max: 4 }, send: a2 }
  a2: { time: { dist: lognormal, mean: 12, sd: 4.2 }, at: test3, send: a2-move }
  a2-move: { type: delay, time: { dist: uniform, min: 2, max: 4 }, send: a3 }
  a3: { time: { dist: lognormal, mean: 18, sd: 4.3 }, at: test2, send: a3-move }
  a3-move: { type: delay, time: { dist: uniform, min: 2, max: 4 }, send: a4 }
  a4: { time: { dist: lognormal, mean: 16, sd: 4 }, at: test1, send: a4-move }
  a4-move: { type: delay, time: { dist: uniform, min: 2, max: 4 }, send: a5 }
  a5: { time: { dist: triangular, min: 30, mode: 60, max: 80 }, at: repair, send: done }
  b0: { time: { dist: exponential, mean: 30 }, at: diagnose, send: b0-move }
  b0-move: { type: delay, time: { dist: uniform, min: 2, max: 4 }, send: b1 }
  b1: { time: { dist: lognormal, mean: 12, sd: 4 }, at: test3, send: b1-move }
  b1-move: { type: delay, time: { dist: uniform, min: 2, max: 4 }, send: b2 }
  b2: { time: { dist: lognormal, mean: 15, sd: 4 }, at: test1, send: b2-move }
  b2-move: { type: delay, time: { dist: uniform, min: 2, max: 4 }, send: b3 }
  b3: { time: { dist: triangular, min: 45, mode: 55, max: 70 }, at: repair, send: done }
  c0: { time: { dist: exponential, mean: 30 }, at: diagnose, send: c0-move }
  c0-move: { type: delay, time: { dist: uniform, min: 2, max: 4 }, send: c1 }
  c1: { time: { dist: lognormal, mean: 18, sd: 4.2 }, at: test1, send: c1-move }
  c1-move: { type: delay, time: { dist: uniform, min: 2, max: 4 }, send: c2 }
  c2: { time: { dist: lognormal, mean: 14, sd: 4.4 }, at: test3, send: c2-move }
  c2-move: { type: delay, time: { dist: uniform, min: 2, max: 4 }, send: c3 }
  c3: { time: { dist: lognormal, mean: 12, sd: 4.3 }, at: test1, send: c3-move }
  c3-move: { type: delay, time: { dist: uniform, min: 2, max: 4 }, send: c4 }
  c4: { time: { dist: triangular, min: 30, mode: 40, max: 60 }, at: repair, send: done }
  d0: { time: { dist: exponential, mean: 30 }, at: diagnose, send: d0-move }
  d0-move: { type: delay, time: { dist: uniform, min: 2, max: 4 }, send: d1 }
  d1: { time: { dist: lognormal, mean: 24, sd: 4 }, at: test2, send: d1-move }
  d1-move: { type: delay, time: { dist: uniform, min: 2, max: 4 }, send: d2 }
  d2: { time: { dist: lognormal, mean: 30, sd: 4 }, at: test3, send: d2-move }
  d2-move: { type: delay, time: { dist: uniform, min: 2, max: 4 }, send: d3 }
  d3: { time: { dist: triangular, min: 35, mode: 65, max: 75 }, at: repair, send: done }
  done: { time: 0 }
