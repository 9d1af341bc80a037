# Cheap and very noisy synthesis by light: about 12% errors, mostly deletions, and lost ends.
#
# Source: the photolithography challenge of Gimpel et al., Digital Discovery 3, 2497 (2024),
# doi:10.1039/D4DD00220B.
# Extrapolated: its rates are taken to hold at any strand length. The challenge's reads are pairs of
# 150 nt: for those set `sequencing: {paired: true, read_length_nt: 150}`.
format: 1
channel:
  synthesis: {method: photolithographic}
  storage: {copies: 200, half_lives: 0}
  pcr: {polymerase: taq, cycles_before: 0, cycles_after: 15}
  sequencing:
    platform: illumina
    depth: 50
    sampling: random
    substitution: 0.0018115
    substitution_profile: [1]
