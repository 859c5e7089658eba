# The analysis of Felippe et al. (arXiv:2106.05379), from the authors' region series.
name: Ayahuasca (Felippe et al.)
conditions: [before, after]
tr: 1.7

input:
  series: $FCENTROPY_DATA/ayahuasca/time_series/{condition}/s_{subject}_time_series/timeCourse_roi_filtered_modwt_d4_{region}.mat

atlas:
  name: harvard-oxford

filter: none  # the authors have filtered these series

entropy:
  mean_degrees: [24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39]

scores: cadss.tsv
