#!/usr/bin/env bash
#SBATCH --job-name=topes-shard
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@60
# One shard, started by submit.sh. Slurm requeues it after pre-emption, and it requeues itself a minute before its
# time limit. Either way it resumes from its checkpoint. After MAX_RESTARTS restarts, a time limit makes it fail instead.
set -uo pipefail

folder=$1
shards=$2
shift 2
part="$folder/part-$SLURM_ARRAY_TASK_ID"
restarts=${SLURM_RESTART_COUNT:-0}
echo "shard $SLURM_ARRAY_TASK_ID/$shards, start $restarts"

stopped=
trap 'stopped=signal; kill -TERM $! 2>/dev/null' TERM
trap 'stopped=time; kill -TERM $! 2>/dev/null' USR1
"${TOPES:-topes}" "$@" --json --shard "$SLURM_ARRAY_TASK_ID/$shards" --checkpoint "$part.checkpoint" --output "$part.json" &
wait $!
status=$?

# An interrupted solve exits with 0 and a bounded result, which must not pass for a finished part.
if [[ $stopped ]]; then
  wait
  # Without a cap, a shard that saves no progress within its time limit would run for ever.
  if [[ $stopped == time ]] && ((restarts >= ${MAX_RESTARTS:-20})); then
    echo "Out of time after $restarts restarts. To go on, run submit.sh again with a longer --time or a higher MAX_RESTARTS." >&2
    exit 1
  fi
  [[ $stopped == time ]] && scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
  exit 143
fi
# The result ends with what did the work.
((status == 0)) && echo "finished on $(tail -c 4096 "$part.json" | grep -oE '"backend":"[a-z]+"(,"adapter":"[^"]*")?' | tail -n 1)"
exit $status
