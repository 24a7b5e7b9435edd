#!/usr/bin/env bash
# Runs a command beside a one-node Slurm. It takes namespaces of its own, so that the daemons see
# loopback alone and end with it. Usage, as root: one_node_slurm.sh STATE_DIR COMMAND...
set -euo pipefail
if [ $$ != 1 ]; then
    exec unshare --net --uts --pid --fork --mount-proc --kill-child bash "$0" "$@"
fi
state=$1
shift
mkdir -p "$state/controller" "$state/node"
ip link set lo up
# Slurm resolves no name unless some interface has an address other than 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
hostname localhost

head -c 128 /dev/urandom >"$state/munge.key"
chmod 600 "$state/munge.key"
munged --force --key-file "$state/munge.key" --socket "$state/munge" --pid-file "$state/munge.pid" \
    --log-file "$state/munge.log" --seed-file "$state/munge.seed"

mount -t tmpfs none /etc/slurm  # seen by this command alone
cat >/etc/slurm/slurm.conf <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
AuthInfo=socket=$state/munge
SlurmUser=root
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/controller.pid
SlurmdPidFile=$state/node.pid
SlurmctldLogFile=$state/controller.log
SlurmdLogFile=$state/node.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
MinJobAge=3600
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=8 RealMemory=16000
PartitionName=main Nodes=localhost Default=YES MaxTime=INFINITE State=UP
CONF
slurmctld
slurmd
for _ in $(seq 60); do
    [ "$(sinfo --noheader --format %t)" = idle ] && break
    sleep 0.5
done
"$@"
squeue --states all --noheader --format 'slurm job: %T %C cpus %m'
