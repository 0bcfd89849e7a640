#!/usr/bin/env bash
# Submits the example, cancels and requeues shard 1 once it has saved some progress, and waits for the merge.
set -euo pipefail
folder=$1
read -r _ array _ merge < <("$(dirname "$0")/../../examples/slurm/submit.sh" "$@")
until grep -Eqs '"rank":"[1-9]|"planes":[1-9]' "$folder/part-1.checkpoint"; do sleep 0.05; done
scontrol requeue "${array}_1"
# A requeued job is held back for a while, which a test need not wait for.
until grep -qs 'start 1' "$folder/shard-1.log"; do
  scontrol update "JobId=${array}_1" StartTime=now 2>/dev/null || true
  sleep 1
done
while [[ $(squeue --noheader --jobs="$merge" 2>/dev/null) ]]; do sleep 0.5; done
