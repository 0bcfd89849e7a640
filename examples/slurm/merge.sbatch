#!/usr/bin/env bash
#SBATCH --job-name=topes-merge
#SBATCH --requeue
#SBATCH --time=30
# Joins the shards' results. submit.sh makes it wait for all of them.
set -euo pipefail

parts=()
for ((shard = 0; shard < $2; shard++)); do parts+=("$1/part-$shard.json"); done
"${TOPES:-topes}" merge "${parts[@]}" --json --output "$1/result.json"
