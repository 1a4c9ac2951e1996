// How many threads can run at once.

/** The CPU quota of a Linux container in cores, by version 2 or 1 of control groups. Node 20 does not look at it. */
function quota(): number {
  const read = (name: string): string => {
    try {
      return (require('node:fs') as typeof import('node:fs')).readFileSync(`/sys/fs/cgroup/${name}`, 'latin1');
    } catch {
      return '';
    }
  };
  const text = read('cpu.max') || `${read('cpu/cpu.cfs_quota_us')} ${read('cpu/cpu.cfs_period_us')}`;
  const [time, period] = text.trim().split(/\s+/).map(Number);
  return time > 0 && period > 0 ? Math.max(1, Math.floor(time / period)) : Number.POSITIVE_INFINITY;
}

export function countCores(): number {
  return Math.min((require('node:os') as typeof import('node:os')).availableParallelism(), quota());
}
