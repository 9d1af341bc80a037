# Short strands spend more on primers and indices; long ones gather more errors each.
name: strand-length
inputs: [sample:textured]
trials: 5
codec: {name: helix, rate_nt_per_pixel: 0.4}
channel:
  preset: low-fidelity
  sequencing: {depth: 4}
metrics: [psnr_y, ms_ssim]
sweep:
  strand.primers: [none, truseq]
  strand.length_nt: {from: 100, to: 300, step: 50}
