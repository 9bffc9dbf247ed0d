import manifest from '../package.json' with { type: 'json' };

export const VERSION = manifest.version;
/** The release of systemd whose behaviour tend follows. Tools read it to choose which flags to use. */
export const SYSTEMD_VERSION = 252;
