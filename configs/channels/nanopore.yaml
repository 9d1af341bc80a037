# The pool of high-fidelity, read on a MinION with R9.4.1 pores: about 6% errors, in bursts, at hot
# spots and in homopolymers; both orientations; adapters, junk, chimeras and cut-off reads.
#
# Source: the errors are fitted to the Clustered Nanopore Reads set (Srinivasavaradhan et al.,
# arXiv:2107.06440). The adapters and the 1% each of junk and chimeras are the defaults of Badread,
# github.com/rrwick/Badread. Synthesis and PCR are as in high-fidelity.yaml.
# Extrapolated: strands longer than 110 nt. Badread's shares are for genomes, and the 3% of cut-off
# reads is our choice. Newer pores do better: try noise_scale 0.3 in `sequencing` for R10.4.1.
format: 1
channel:
  synthesis: {method: deposition}
  storage: {copies: 50, half_lives: 0}
  pcr: {polymerase: q5, cycles_before: 15, cycles_after: 25}
  sequencing: {platform: nanopore, depth: 30, sampling: random}
