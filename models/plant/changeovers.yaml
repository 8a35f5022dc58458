# Try `--set 'mould.mix=[5*cup, 5*lid]'` to see what smaller lots cost.
name: Mixed products with changeovers
description: It teaches how the size of a lot decides how much of the bottleneck's time goes into changeovers.
unit: min
nodes:
  mould: { time: { cup: 1, lid: 0.5 }, mix: [20*cup, 20*lid], changeover: { cup: 12, lid: 8 } }
  print: { time: { cup: 1.2, lid: 0.4 }, after: mould, buffer: 10 }
  pack:  { time: 0.6, after: print, buffer: 2 }
