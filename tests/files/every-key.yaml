name: Every key
description: A plant that has each key at least once
unit: min
demand: { items: 110, per: day }
start: 2027-01-04
closed: [2027-03-26, 2027-12-24..2027-12-31]
shifts:
  early: { days: mon-fri, hours: [06:00-10:00, 10:30-14:00] }
  late:  { days: [mon-thu, sat], hours: 14:00-22:00 }
resources:
  mill:    { count: 2, changeover: 3, uptime: 80%, mttr: 20, repaired_by: mechanics }
  fitters: { count: { early: 3, late: 2 } }  # the crews change at two
  tuner:   { round: adjust, shift: early }
  mechanics: 1
nodes:
  orders: { type: arrivals, every: { dist: exponential, mean: 8 }, mix: { plain: 70%, sport: 30% } }
  rough:  { time: { plain: 4, sport: 6 }, at: mill, by: fitters, manual: 1, walk: 0.2, after: orders, wip: 30 }
  harden: { time: 25, batch: { min: 2, max: 6 }, after: rough, buffer: 8, stock: 2 }
  dry:    { type: delay, time: 2 h, overnight: true, after: harden }
  finish: { time: 3, at: mill, after: dry, scrap: 2%, priority: 1, changeover: { plain: { sport: 5 } } }
  test:   { time: 5, by: fitters, after: finish, buffer: 4, send: { plain: pack, sport: { pack: 2/3, adjust: 1/3 } } }
  adjust: { time: [12, 2], machines: 2, overtake: true, by: tuner, shift: early, send: test }
  pack:   { time: 1, first: 5, uptime: 90%, pause: { every: 10, time: { dist: uniform, min: 1, max: 3 } } }
  pairs:  { type: div, q: 2, after: pack, note: two to a box }
  sample: { type: get, lane: 0, of: 3, after: pairs }
  ship:   { time: 1, after: sample, mtbf: { dist: weibull, mean: 200, sd: 50 }, mttr: 5, pace: { every: 4 } }
