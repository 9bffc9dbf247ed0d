/**
 * Takes the place of the package that yargs lays out help with. That one loads Unicode's segmentation tables as it is
 * imported, which every start would pay for, and tend's help has no wide characters.
 * @param {string} text
 */
export default function stringWidth(text) {
  return text.length;
}
