# Hopp and Spearman's Penny Fab One. With fewer than 4 jobs let in, machines stand idle;
# with more, the jobs only wait. Try `taktline sweep FILE --vary punch.wip=1..10`.
name: Penny Fab One
description: Four equal stations under a cap on work in progress. Edit wip with e.
unit: h
nodes:
  punch: { time: 2, wip: 3 }
  stamp: { time: 2, after: punch }
  rim:   { time: 2, after: stamp }
  clean: { time: 2, after: rim }
