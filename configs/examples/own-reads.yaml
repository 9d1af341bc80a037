# Decodes the reads of a pool that was really ordered:
#
#     workflow run configs/examples/own-reads.yaml --from select --replay reads.fastq.gz
#
# Give --replay twice for read pairs. The picture is written to points/ID/decoded.png.
# Set the values below to those with which the pool was encoded. With --input ORIGINAL and the
# codec's rate too, the run also counts the recovered strands and scores the picture.
name: own-reads
codec: {name: helix}
strand:
  length_nt: 200
  primers: truseq
