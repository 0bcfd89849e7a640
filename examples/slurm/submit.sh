#!/usr/bin/env bash
# Spreads a topes job over a Slurm job array, and merges the parts when all have finished.
#
#   submit.sh FOLDER SHARDS solve|chambers|zonotope INPUT [FLAGS...]
#
# The answer appears in FOLDER/result.json. Run the same command again to go on after a failure.
# TOPES names the command (default: topes); SHARD_OPTIONS holds sbatch options for the shards (default: --gpus=1).
set -euo pipefail

if (($# < 4)) || [[ ! $2 =~ ^[1-9][0-9]*$ ]]; then
  sed -n '2,7s/^# \{0,1\}//p' "$0" >&2
  exit 2
fi
mkdir -p -- "$1"
folder=$(cd -- "$1" && pwd)
shards=$2
shift 2
here=$(cd -- "$(dirname -- "$0")" && pwd)
read -ra shard_options <<<"${SHARD_OPTIONS---gpus=1}"

array=$(sbatch --parsable --array="0-$((shards - 1))" --output="$folder/shard-%a.log" "${shard_options[@]}" \
  "$here/shard.sbatch" "$folder" "$shards" "$@")
merge=$(sbatch --parsable --dependency="afterok:${array%%;*}" --output="$folder/merge.log" \
  "$here/merge.sbatch" "$folder" "$shards")
echo "array ${array%%;*} merge ${merge%%;*}"
