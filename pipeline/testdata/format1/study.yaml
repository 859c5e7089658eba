name: Synthetic study
tr: 2
output: out
input:
  series: '{subject}_{condition}.tsv'
  confounds: motion.par
denoise: {detrend: true, max_fd: 0.5}
filter: {keep: [D1, D2]}
entropy: {surrogates: 2, mean_degrees: [1]}
scores: scores.tsv
groups: subjects.tsv
sensitivity:
  ranks: {entropy: {correlation: spearman}}
