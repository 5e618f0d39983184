#!/usr/bin/env bash
# Run a reduced replication on a real single-node Slurm and again without it, and compare the tables.
#
# Needs root, Debian's slurm-wlm, munge and iproute2, and an active environment with zerovar's `slurm` extra.
# The daemons would listen on every address, so they live in namespaces of their own with only loopback, and end
# with the script. Arguments go to snakemake: name some results for a quicker check.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
if [ -z "${ZEROVAR_IN_NAMESPACE:-}" ]; then
  ZEROVAR_IN_NAMESPACE=1 exec unshare --net --mount --pid --fork --kill-child --mount-proc bash "$0" "$@"
fi

work=$(mktemp -d)
chmod 755 "$work"
mkdir "$work"/{etc,state,spool,munge,cluster,local}
echo "Working in $work"
ip link set lo up
ip address add 127.0.0.2/8 dev lo
host=$(hostname -s)
cat > "$work/etc/slurm.conf" <<CONF
ClusterName=zerovar
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge/socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
MinJobAge=43200
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
NodeName=$host NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=$((1000 * $(nproc)))
PartitionName=main Nodes=ALL Default=YES State=UP
CONF
mount --bind "$work/etc" /etc/slurm

mungekey --create --keyfile "$work/munge/key"
munged --key-file "$work/munge/key" --socket "$work/munge/socket" --pid-file "$work/munge/pid" \
  --log-file "$work/munge/log" --seed-file "$work/munge/seed"
slurmctld
slurmd
timeout 60 bash -c 'until sinfo --noheader --format %t | grep -qx idle; do sleep 1; done'

run=(snakemake "$@" --snakefile "$root/Snakefile" --config scale=0.01)
# There is no accounting database here, hence squeue and no account.
"${run[@]}" --directory "$work/cluster" --profile "$root/profiles/slurm" \
  --slurm-status-command squeue --slurm-no-account
"${run[@]}" --directory "$work/local" --cores "$(nproc)"

jobs=$(squeue --noheader --states COMPLETED | wc -l)
[ "$jobs" -gt 0 ]
diff --recursive "$work/cluster/tables" "$work/local/tables"
echo "Slurm completed $jobs jobs, and its $(find "$work/cluster/tables" -name '*.csv' | wc -l) tables equal the local ones."
