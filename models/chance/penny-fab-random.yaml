version: 1
name: Penny Fab One, practical worst case
description: The same four stations with exponential times. Four jobs now give 4/7 of the output that fixed times do (Hopp and Spearman, Factory Physics).
unit: h
nodes:
  punch:  { time: { dist: exponential, mean: 2 }, wip: 4 }
  stamp:  { time: { dist: exponential, mean: 2 }, after: punch }
  rim:    { time: { dist: exponential, mean: 2 }, after: stamp }
  clean:  { time: { dist: exponential, mean: 2 }, after: rim }
