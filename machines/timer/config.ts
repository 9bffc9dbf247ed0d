export const timerBases = ['OnActiveSec', 'OnBootSec', 'OnStartupSec', 'OnUnitActiveSec', 'OnUnitInactiveSec'] as const;

export type Schedule =
  | { readonly base: (typeof timerBases)[number]; readonly span: number }
  /** In its normal form. */
  | { readonly base: 'OnCalendar'; readonly expression: string };

export interface TimerConfig {
  readonly kind: 'timer';
  readonly unit: string;
  readonly schedules: readonly Schedule[];
  readonly randomizedDelay: number;
  readonly fixedRandomDelay: boolean;
  readonly persistent: boolean;
  readonly remainAfterElapse: boolean;
  readonly onClockChange: boolean;
}
