# The CTC's transcoding case: existing JPEG files are stored without errors, and the codecs are
# compared by the nucleotides that they need. All but jpegdna-reencode lose nothing.
#
#     workflow run configs/transcoding.yaml --input DIR_OF_JPEG_FILES
#
# Of a PNG, or of the built-in picture below, each codec first makes the same JPEG.
name: transcoding
inputs: [sample:edges]
codec:
  bits_per_nt: max
  source: jpeg
channel: {preset: none, sequencing: {depth: 1}}
metrics: [psnr_y, psnr_yuv, ms_ssim]
sweep:
  codec.name: [goldman, goldman-fixed, paircode, jpegdna-transcode, jpegdna-reencode, helix]
