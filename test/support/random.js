/** Set TEND_SEED to try other inputs than the usual ones, or to repeat a failure. */
export const seed = Number(process.env.TEND_SEED ?? 1);
