# How long does a pool last? Time is counted in half-lives of a strand; `years` and `temperature_c`
# may stand in its place, and are an extrapolation.
name: storage-time
inputs: [sample:textured]
trials: 5
codec: {name: helix, rate_nt_per_pixel: 0.4}
channel:
  preset: high-fidelity
  sequencing: {depth: 15}
metrics: [psnr_y, ms_ssim]
sweep:
  channel.storage.copies: [10, 100, 1000]
  channel.storage.half_lives: [0, 2, 4, 6, 8, 10]
