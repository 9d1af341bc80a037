# With a fixed number of nucleotides, redundancy is paid for in picture quality. How much is needed,
# and is it better spent on lost strands or on errors inside strands?
name: rate-and-protection
inputs: [sample:textured]
trials: 3
codec: {name: helix, rate_nt_per_pixel: 0.2}
channel:
  preset: nanopore
  sequencing: {depth: 5}
metrics: [psnr_y, ms_ssim]
sweep:
  codec.protection: [dropout, balanced, errors]
  codec.bits_per_nt: [0.6, 0.9, 1.2, 1.5]
