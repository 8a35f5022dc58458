version: 1
name: resampler
nodes:
  read:           { time: 4 }
  read.mul2:      { type: mul, q: 2, after: read }
  read.mul2.div3: { type: div, q: 3, after: read.mul2 }
  filter:         { time: 14, machines: 2, after: read.mul2.div3 }
  write:          { time: 3, after: filter }
  write.div2:     { type: div, q: 2, after: write }
