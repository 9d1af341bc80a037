# Your own codec, in any language, swept beside a built-in one. See docs/codecs.md.
name: external
inputs: [sample:smooth]
codec:
  external:
    # No shell is involved, and both run in this file's folder.
    encode: [python3, thumbnail_codec.py, encode, "{pixels}", "{output}", "{length_nt}", "{rate}"]
    decode: [python3, thumbnail_codec.py, decode, "{input}", "{output}", "{length_nt}"]
    timeout_s: 60
channel: {preset: high-fidelity}
metrics: [psnr_y, ms_ssim]
sweep:
  codec.name: [goldman, external]
  codec.rate_nt_per_pixel: [0.25, 0.5, 1]
