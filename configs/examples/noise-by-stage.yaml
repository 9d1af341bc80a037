# Which stage's errors hurt most? Each experiment turns one stage up and leaves the others alone.
# All reads of a molecule share its errors of synthesis and storage, which shows when few copies are
# stored. Each sweep ends about where the picture starts to break.
name: noise-by-stage
inputs: [sample:textured]
trials: 5
codec: {name: jpegdna, rate_nt_per_pixel: 0.8}
channel:
  preset: high-fidelity
  storage: {copies: 20, half_lives: 0.25}
  sequencing: {depth: 30}
metrics: [psnr_y, ms_ssim]
experiments:
  synthesis:
    sweep: {channel.synthesis.noise_scale: [1, 10, 30, 50]}
  storage:
    sweep: {channel.storage.noise_scale: [1, 100, 300, 500]}
  pcr:
    sweep: {channel.pcr.noise_scale: [1, 100, 1000, 3000]}
  sequencing:
    sweep: {channel.sequencing.noise_scale: [1, 10, 30, 100]}
