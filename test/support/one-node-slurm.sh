#!/usr/bin/env bash
# Starts a one-node Slurm in FOLDER, runs a command against it, and stops it. Needs root.
#   unshare --net one-node-slurm.sh FOLDER COMMAND...
# In its own network namespace, nothing listens outside.
set -euo pipefail
folder=$1
shift
mkdir -p "$folder"/{state,spool}
chmod 755 "$folder"

# Slurm resolves no address while loopback is the only interface.
ip link set lo up
ip link add near type veth peer name far
ip address add 10.99.0.1/24 dev near
ip link set near up

export SLURM_CONF=$folder/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$folder/munge.socket,cred_expire=5
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=localhost Default=YES State=UP
CONF

trap 'kill $(jobs -p) 2>/dev/null; wait' EXIT
(umask 077 && head -c 128 /dev/urandom >"$folder/munge.key")
munged -F -f --key-file "$folder/munge.key" --socket "$folder/munge.socket" --pid-file "$folder/munge.pid" \
  --seed-file "$folder/munge.seed" >"$folder/munged.log" 2>&1 &
until [[ -S $folder/munge.socket ]]; do sleep 0.1; done
slurmctld -D >"$folder/slurmctld.log" 2>&1 &
slurmd -D -N localhost >"$folder/slurmd.log" 2>&1 &
until [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; do sleep 0.2; done
"$@"
