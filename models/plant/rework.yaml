# One board in five fails, is repaired and is tested again. So the tester sees 1.25 boards for each good one.
name: Test and rework
description: It teaches that rework makes a station the bottleneck although its own time is not the longest.
unit: min
nodes:
  assemble: { time: 4.5, wip: 6 }
  test:     { time: 4, after: assemble, send: { pack: 80%, repair: 20% } }
  repair:   { time: 10, send: test }
  pack:     { time: 2 }
