/** In the order of their numbers in linux/capability.h. */
const names = `chown dac_override dac_read_search fowner fsetid kill setgid setuid setpcap linux_immutable
  net_bind_service net_broadcast net_admin net_raw ipc_lock ipc_owner sys_module sys_rawio sys_chroot sys_ptrace
  sys_pacct sys_admin sys_boot sys_nice sys_resource sys_time sys_tty_config mknod lease audit_write audit_control
  setfcap mac_override mac_admin syslog wake_alarm block_suspend audit_read perfmon bpf checkpoint_restore`
  .split(/\s+/)
  .map((name) => `cap_${name}`);

export const ALL_CAPABILITIES = (1n << 64n) - 1n;

export function capabilityBit(name: string): bigint | undefined {
  const number = /^\d+$/.test(name) ? Number(name) : names.indexOf(name.toLowerCase());
  return number >= 0 && number < 64 ? 1n << BigInt(number) : undefined;
}

export function capabilityNames(set: bigint): string[] {
  return names.filter((_, number) => set & (1n << BigInt(number)));
}
