# The same study from NIfTI. The region series are real, and the voxels are synthetic.
name: Ayahuasca series in synthetic voxels
conditions: [before, after]
output: results-volumes

input:
  bold: data/sub-{subject}/{condition}.nii.gz

filter:  # the authors' filter, as we infer it from their series
  keep: [D3, S4]
  boundary: periodic

scores: cadss.tsv

sensitivity:
  D3 alone: {filter: {keep: [D3], boundary: periodic}}
  0.01–0.1 Hz, periodic: {filter: {band: [0.01, 0.1], boundary: periodic}}
  0.01–0.1 Hz, reflection: {filter: {band: [0.01, 0.1]}}
