# Each press needs its minder for 1 min and then runs alone. With 0.5 min of walking, one round of three
# presses takes the minder 4.5 min, which is longer than a press's own 4.
name: One minder, three presses
description: It teaches that a person can be the bottleneck while every machine stands idle for part of the time.
unit: min
resources:
  minder: 1
nodes:
  press1: { time: 4, by: minder, manual: 1, walk: 0.5, send: bin }
  press2: { time: 4, by: minder, manual: 1, walk: 0.5, send: bin }
  press3: { time: 4, by: minder, manual: 1, walk: 0.5, send: bin }
  bin:    { time: 0 }
