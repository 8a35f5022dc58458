version: 1
name: Video pipeline
description: "Frames are denoised, encoded on two cores in turn, and sent."
unit: ms
nodes:
  camera:  { time: 5, pace: { start: 40, every: 40 }, note: the sensor sets the frame rate }
  denoise: { time: 28, first: 230, after: camera, note: loads its model before the first frame }
  even:    { type: get, lane: even, after: denoise }
  odd:     { type: get, lane: odd, after: denoise }
  big:     { time: 52, after: even, note: the encoder on the fast core }
  little:  { time: 66, after: odd, note: the encoder on the slow core }
  reorder: { type: put, after: [big, little] }
  send:    { time: 6, after: reorder }
