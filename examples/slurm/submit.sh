#!/usr/bin/env bash
# Spreads a topes job over a Slurm job array, and merges the parts when all have finished.
#
#   submit.sh FOLDER SHARDS solve|chambers|zonotope INPUT [FLAGS...]
#
# The answer appears in FOLDER/result.json. Run the same command again to go on after a failure.
# TOPES names the command (default: topes). SHARD_OPTIONS holds sbatch options for the shards (default: --gpus=1
# --cpus-per-task=4). The merge job gets their account, partition, QOS, reservation and cluster, then MERGE_OPTIONS.
# A shard that reaches its time limit after MAX_RESTARTS restarts (default: 20) fails, and is not requeued.
set -euo pipefail

if (($# < 4)) || [[ ! $2 =~ ^[1-9][0-9]*$ ]]; then
  sed -n '2,9s/^# \{0,1\}//p' "$0" >&2
  exit 2
fi
if [[ ! ${MAX_RESTARTS:-0} =~ ^(0|[1-9][0-9]*)$ ]]; then
  echo "MAX_RESTARTS must be a whole number, not \"$MAX_RESTARTS\"" >&2
  exit 2
fi
mkdir -p -- "$1"
folder=$(cd -- "$1" && pwd)
shards=$2
shift 2
here=$(cd -- "$(dirname -- "$0")" && pwd)
read -ra shard_options <<<"${SHARD_OPTIONS---gpus=1 --cpus-per-task=4}"
read -ra more_merge_options <<<"${MERGE_OPTIONS-}"

merge_options=()
for ((i = 0; i < ${#shard_options[@]}; i++)); do
  case ${shard_options[i]} in
  -[ApqM] | --account | --partition | --qos | --reservation | --cluster | --clusters)
    merge_options+=("${shard_options[@]:i:2}")
    ;;
  -[ApqM]?* | --account=* | --partition=* | --qos=* | --reservation=* | --cluster=* | --clusters=*)
    merge_options+=("${shard_options[i]}")
    ;;
  esac
done

array=$(sbatch --parsable --array="0-$((shards - 1))" --output="$folder/shard-%a.log" "${shard_options[@]}" \
  "$here/shard.sbatch" "$folder" "$shards" "$@")
# A failed shard cancels the merge, which would otherwise wait for ever.
if ! merge=$(sbatch --parsable --dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes --output="$folder/merge.log" \
  ${merge_options[@]+"${merge_options[@]}"} ${more_merge_options[@]+"${more_merge_options[@]}"} "$here/merge.sbatch" "$folder" "$shards"); then
  echo "array ${array%%;*}"
  echo "The merge job was refused; MERGE_OPTIONS adds to its options. The shards are queued. When they end, run" >&2
  printf '  %q merge %q/part-*.json\n' "${TOPES:-topes}" "$folder" >&2
  exit 1
fi
echo "array ${array%%;*} merge ${merge%%;*}"
