# The published benchmark's worst case: electrochemical synthesis (CustomArray), Taq, an iSeq 100.
# As in that study, deletions are flat along the strand and do not crowd into some molecules; set
# `deletion_profile: []` and `crowding: null` for the fitted ones.
#
# Source: the scenario of Gimpel et al., Nat Commun 17, 3963 (2026), doi:10.1038/s41467-026-70548-3,
# with the figures that DT4DDS 1.1.0 fitted, doi:10.1038/s41467-023-41729-1.
# Extrapolated: synthesis beyond 117 nt; a whole-molecule read has the error rate of read 1.
format: 1
channel:
  synthesis: {method: electrochemical, coverage_sigma: 0.94, deletion_profile: [1], crowding: 0}
  storage: {copies: 50, half_lives: 0}
  pcr: {polymerase: taq, cycles_before: 15, cycles_after: 25}
  sequencing: {platform: illumina, depth: 30, sampling: random}
