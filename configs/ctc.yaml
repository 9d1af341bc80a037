# The experiments of the JPEG DNA Common Test Conditions (CTC), sections 8 and 9.
#
# The CTC names no target rates, so the rates below are this project's choice. Its ten test images
# need a login: give your copy with `--input DIR`. Without that, the built-in pictures are used.
name: ctc
seed: 1
metrics: all

experiments:
  # Rate against quality without errors: the anchors, and helix without redundancy.
  error-free:
    codec: {bits_per_nt: max}
    channel: {preset: none, sequencing: {depth: 1}}
    sweep:
      codec.name: [jpegdna, jpegdna-transcode, goldman, goldman-fixed, paircode, helix]
      codec.rate_nt_per_pixel: [0.2, 0.35, 0.6, 1, 2]

  # The same budget through a laboratory's channel, from no errors to where pictures break.
  noise:
    channel: {preset: high-fidelity, sequencing: {depth: 30}}
    sweep:
      codec.name: [jpegdna, helix]
      codec.rate_nt_per_pixel: [0.35, 0.6]
      strand.length_nt: [100, 200, 300]
      channel.noise_scale: [0, 1, 8, 64]
