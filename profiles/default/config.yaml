# Snakemake reads this on every run: resume after a kill, and show why a job failed.
rerun-incomplete: true
show-failed-logs: true
