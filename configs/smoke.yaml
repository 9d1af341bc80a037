# Every stage once, in a few seconds: a check that an installation works.
name: smoke
inputs: [sample:edges]
codec: {rate_nt_per_pixel: 0.5}
strand: {length_nt: 200, primers: truseq}
channel:
  preset: high-fidelity
  storage: {copies: 500}
  sequencing: {depth: 30}
sweep:
  codec.name: [jpegdna, helix]
  channel.noise_scale: [0, 1]
