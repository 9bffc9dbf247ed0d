import { existsSync } from 'node:fs';
import { release } from 'node:os';
import { readFact } from './host.ts';
import { stringsOf } from './processes.ts';

const containerNames = ['docker', 'podman', 'lxc', 'lxc-libvirt', 'systemd-nspawn', 'rkt', 'wsl', 'proot', 'pouch'];
const hypervisors = {
  kvm: /KVM|OpenStack/,
  amazon: /Amazon EC2/,
  qemu: /QEMU/,
  vmware: /VMw/i,
  oracle: /innotek|VirtualBox/,
  xen: /Xen/,
  microsoft: /Hyper-V|Virtual Machine/,
  google: /Google/,
};

/** The innermost layer that this process runs in, under the names that ConditionVirtualization= uses. */
export function detectVirtualization(): { kind: 'container' | 'vm'; name: string } | null {
  const container = detectContainer();
  if (container) return { kind: 'container', name: containerNames.includes(container) ? container : 'container-other' };
  const maker = ['sys_vendor', 'product_name'].map((field) => readFact(`/sys/class/dmi/id/${field}`)).join(' ');
  const name = Object.entries(hypervisors).find(([, pattern]) => pattern.test(maker))?.[0];
  return name || /\bhypervisor\b/.test(readFact('/proc/cpuinfo')) ? { kind: 'vm', name: name ?? 'vm-other' } : null;
}

function detectContainer(): string | undefined {
  const declared = stringsOf(1, 'environ').find((variable) => variable.startsWith('container='));
  if (declared ?? process.env.container) return declared?.slice('container='.length) ?? process.env.container;
  if (existsSync('/run/.containerenv')) return 'podman';
  if (existsSync('/.dockerenv')) return 'docker';
  if (process.env.KUBERNETES_SERVICE_HOST) return 'kubernetes';
  return /microsoft|WSL/i.test(release()) ? 'wsl' : undefined;
}
