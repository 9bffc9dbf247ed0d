import { inert, type Directive, type Section } from './row.ts';

const unenforced = (section: Section, why: string, names: string): Directive[] =>
  inert(section, 'not-enforced', why, names);
const obsolete = (section: Section, why: string, names: string): Directive[] => inert(section, 'obsolete', why, names);

export const inertDirectives: readonly Directive[] = [
  ...unenforced('Unit', 'tend mounts nothing.', 'RequiresMountsFor WantsMountsFor'),
  ...unenforced('Unit', 'tend creates no namespaces.', 'JoinsNamespaceOf'),
  ...unenforced(
    'Unit',
    "Only a service's own timeouts limit a job.",
    'JobTimeoutSec JobRunningTimeoutSec JobTimeoutAction JobTimeoutRebootArgument',
  ),
  ...unenforced(
    'Service',
    'tend creates no namespaces.',
    `PrivateTmp PrivateDevices PrivateNetwork PrivateUsers PrivateMounts PrivateIPC PrivatePIDs ProtectSystem ProtectHome
     ProtectProc ProcSubset ProtectHostname ProtectClock ProtectKernelTunables ProtectKernelModules ProtectKernelLogs
     ProtectControlGroups ReadWritePaths ReadOnlyPaths InaccessiblePaths ExecPaths NoExecPaths BindPaths
     BindReadOnlyPaths TemporaryFileSystem MountFlags MountAPIVFS MountImages ExtensionImages ExtensionDirectories
     RootImage RootImageOptions RootHash RootHashSignature RootVerity NetworkNamespacePath IPCNamespacePath`,
  ),
  ...unenforced(
    'Service',
    'tend installs no seccomp or BPF filters.',
    `SystemCallFilter SystemCallArchitectures SystemCallErrorNumber SystemCallLog MemoryDenyWriteExecute
     RestrictNamespaces RestrictRealtime RestrictSUIDSGID RestrictAddressFamilies RestrictFileSystems LockPersonality
     RestrictNetworkInterfaces SocketBindAllow SocketBindDeny IPAccounting IPAddressAllow IPAddressDeny
     IPIngressFilterPath IPEgressFilterPath BPFProgram`,
  ),
  ...unenforced(
    'Service',
    'tend uses no cgroups.',
    `Slice Delegate DisableControllers OOMPolicy TasksAccounting TasksMax DeviceAllow DevicePolicy CPUAccounting CPUWeight
     StartupCPUWeight CPUShares StartupCPUShares CPUQuota CPUQuotaPeriodSec AllowedCPUs StartupAllowedCPUs
     AllowedMemoryNodes StartupAllowedMemoryNodes MemoryAccounting MemoryMin MemoryLow MemoryHigh MemoryMax MemorySwapMax
     MemoryZSwapMax MemoryLimit DefaultMemoryMin DefaultMemoryLow IOAccounting IOWeight StartupIOWeight IODeviceWeight
     IOReadBandwidthMax IOWriteBandwidthMax IOReadIOPSMax IOWriteIOPSMax IODeviceLatencyTargetSec BlockIOAccounting
     BlockIOWeight StartupBlockIOWeight BlockIODeviceWeight BlockIOReadBandwidth BlockIOWriteBandwidth ManagedOOMSwap
     ManagedOOMMemoryPressure ManagedOOMMemoryPressureLimit ManagedOOMPreference`,
  ),
  ...unenforced(
    'Service',
    "The service keeps the daemon's scheduling and process attributes.",
    `CPUSchedulingPolicy CPUSchedulingPriority CPUSchedulingResetOnFork CPUAffinity NUMAPolicy NUMAMask IOSchedulingClass
     IOSchedulingPriority TimerSlackNSec Personality CoredumpFilter SecureBits KeyringMode`,
  ),
  ...unenforced('Service', 'tend sets no security labels.', 'SELinuxContext AppArmorProfile SmackProcessLabel'),
  ...unenforced(
    'Service',
    'tend passes no credentials.',
    'LoadCredential LoadCredentialEncrypted SetCredential SetCredentialEncrypted ImportCredential',
  ),
  ...unenforced('Service', 'tend opens no login sessions.', 'PAMName UtmpIdentifier UtmpMode RemoveIPC'),
  ...unenforced(
    'Service',
    'tend leaves the terminal as it is.',
    'TTYReset TTYVHangup TTYVTDisallocate TTYRows TTYColumns',
  ),
  ...unenforced(
    'Service',
    'The log keeps every line, and has no priorities or fields.',
    `SyslogFacility SyslogLevel SyslogLevelPrefix LogLevelMax LogRateLimitIntervalSec LogRateLimitBurst LogExtraFields
     LogNamespace`,
  ),
  ...unenforced('Service', 'RuntimeMaxSec= applies exactly.', 'RuntimeRandomizedExtraSec'),
  ...unenforced('Service', 'tend has no `clean` verb.', 'TimeoutCleanSec'),

  ...obsolete('Unit', 'Snapshot units no longer exist.', 'IgnoreOnSnapshot'),
  ...obsolete('Unit', 'Use Alias= in [Install].', 'Names'),
  ...obsolete('Service', 'It was for kdbus, which never became a part of Linux.', 'BusPolicy'),
  ...obsolete('Service', 'It ordered file system checks at boot, which tend does not run.', 'FsckPassNo'),
  ...obsolete('Service', 'Use CapabilityBoundingSet= and AmbientCapabilities=.', 'Capabilities'),
  ...obsolete('Service', 'TCP wrappers are no longer supported.', 'TCPWrapName'),
];
