version: 1
name: Stopwatch study
description: Four benches, each timed six times (made-up readings). Their means look level; the spread costs output.
unit: s
nodes:
  frame: { time: { dist: samples, values: [41, 44, 39, 52, 43, 45] } }
  wire:  { time: { dist: samples, values: [38, 61, 36, 40, 58, 37] }, after: frame, buffer: 0 }
  test:  { time: { dist: samples, values: [30, 31, 95, 29, 33, 34] }, after: wire, buffer: 0 }
  pack:  { time: { dist: samples, values: [42, 40, 44, 43, 41, 42] }, after: test, buffer: 1 }
