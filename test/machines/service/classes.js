import { killModes, restartPolicies, serviceTypes } from '../../../machines/service/config.ts';
import { unitFrom, unitsFrom } from '../../support/units.js';

const stepSets = [
  '',
  'ExecStartPre=/pre ExecStopPost=/tidy',
  'ExecStartPost=/post ExecReload=/reload ExecStop=/stop',
  'ExecCondition=/check ExecStartPre=-/pre ExecStartPost=/post ExecReload=/reload ExecStop=/stop ExecStopPost=/tidy',
];

/** What a type needs beside ExecStart=, so that the reader accepts it and its start has a limit. */
const needsOfType = { oneshot: 'TimeoutStartSec=90', dbus: 'BusName=org.example.Model' };

/** Settings that open paths of their own. */
const special = [
  'Type=notify WatchdogSec=5 RuntimeMaxSec=60 Restart=on-failure StartLimitBurst=2 ExecStartPost=/post ExecStop=/stop',
  'Type=notify NotifyAccess=all RemainAfterExit=yes RuntimeMaxSec=60 FileDescriptorStoreMax=1 Restart=always',
  'Type=notify-reload ExitType=cgroup',
  'Type=exec ExecStart= ExecStart=-/main PIDFile=/pid StartLimitIntervalSec=0',
  'Type=forking PIDFile=/pid NotifyAccess=all',
  'Type=forking GuessMainPID=no ExecStopPost=/tidy',
  'Type=oneshot ExecStart= ExecStop=/stop RemainAfterExit=yes TimeoutStartSec=90',
  `Type=oneshot RemainAfterExit=yes TimeoutStartSec=90 ExecStart=/second ${stepSets[3]} ${stepSets[3]}`,
  'SendSIGKILL=no KillMode=mixed Restart=always StartLimitBurst=2 ExecStopPost=/tidy',
  'SendSIGKILL=no TimeoutStopFailureMode=abort ExecStopPost=/tidy',
  'Restart=on-failure SuccessExitStatus=3 RestartPreventExitStatus=4 RestartForceExitStatus=3',
  ...['terminate', 'abort', 'kill'].map(
    (mode) => `Type=forking PIDFile=/pid TimeoutStartFailureMode=${mode} TimeoutStopFailureMode=${mode} ${stepSets[3]}`,
  ),
  'Type=notify TimeoutStopFailureMode=abort ExecStopPost=/tidy',
  ...['terminate', 'abort', 'kill'].map((mode) => `ReadinessProbe=tcp://db:1 TimeoutStartFailureMode=${mode}`),
  'ReadinessProbe=/ready LivenessProbe=/alive ProbeFailureThreshold=2 ExitType=cgroup RemainAfterExit=yes',
  'KillMode=none TimeoutStopFailureMode=abort ExecStopPost=/tidy',
];

const ssmStart = '[start] Exec=/main TimeoutStartSec=9 TimeoutStopSec=9';
const once = 'MaxAutomaticRestarts=1';

/** Files in ssm's dialect. */
const ssm = [
  `${ssmStart} [start_pre] Exec=/pre RuntimeMaxSec=1 ${once} [stop] Exec=/stop ${once} [stop_post] Exec=/tidy ${once}`,
  `${ssmStart} Restart=always ${once} [on_failure] Exec=/mail Restart=no [on_success] Exec=/log Restart=no`,
  `${ssmStart} [restart_pre] Exec=/before Restart=no [restart_post] Exec=/after Restart=no`,
  `${ssmStart} Restart=no [start_post] Exec=/post ${once} [restart_post] Exec=/after Restart=no`,
];

/** Every type meets every kill mode and every set of steps, and so does nearly every restart policy. */
const crossed = serviceTypes.flatMap((type, row) =>
  killModes.map((killMode, column) => {
    const allowed = restartPolicies.filter(
      (policy) => type !== 'oneshot' || !['always', 'on-success'].includes(policy),
    );
    const restart = allowed[(row + 2 * column) % allowed.length];
    const steps = stepSets[(row + column) % stepSets.length];
    return `Type=${type} KillMode=${killMode} Restart=${restart} ${steps} ${needsOfType[type] ?? ''}`.trim();
  }),
);

/** Each class is the words of a file. */
export const classes = [...special, ...ssm, ...crossed];

/** A burst of one, where the class sets none, spares exploring each state once for each start. */
export function configFor(settings) {
  if (settings.startsWith('[start]')) return unitFrom('model.service', settings.replaceAll(' ', '\n')).service;
  return unitsFrom({ model: settings }, 'StartLimitBurst=1')[0].service;
}
