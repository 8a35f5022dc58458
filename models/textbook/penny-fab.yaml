# The figures are those of Penny Fab Two in Hopp and Spearman, Factory Physics.
# The station with the longest time is not the bottleneck: it has six machines.
name: Penny Fab Two
description: Four stations with different numbers of machines.
unit: h
nodes:
  punch: { time: 2 }
  stamp: { time: 5, machines: 2, after: punch }
  rim:   { time: 10, machines: 6, after: stamp }
  clean: { time: 3, machines: 2, after: rim }
