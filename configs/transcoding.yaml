# The CTC's transcoding case: existing JPEG files are stored without errors, and the codecs are
# compared by the nucleotides that they need. All but jpegdna-reencode lose nothing.
#
#     workflow run configs/transcoding.yaml --input DIR_OF_JPEG_FILES
#
# The comparison holds only for JPEG files. Of any other picture, such as the built-in one below, the
# jpegdna codecs first make a JPEG, while the others store all its bytes.
name: transcoding
inputs: [sample:edges]
codec:
  bits_per_nt: max
  source: raw   # Otherwise helix codes the pixels again.
channel: {preset: none, sequencing: {depth: 1}}
metrics: [psnr_y, psnr_yuv, ms_ssim]
sweep:
  codec.name: [goldman, goldman-fixed, paircode, jpegdna-transcode, jpegdna-reencode, helix]
