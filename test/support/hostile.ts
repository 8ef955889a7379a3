import { simulated } from './drives';
import { temporaryFile } from './run';

export const HOSTILE = {
  model: '=1+1,"q\'\\ <script>x=1</script>\x1b[2J\n\x9b',
  serial: '@a;=b"} 1\r\n#',
  firmware: '</td>&',
};

/** The path of a snapshot of a drive whose strings try to be more than text. */
export async function hostileSnapshot() {
  return temporaryFile('hostile.json', JSON.stringify(await (await simulated('failing', HOSTILE)).drive.capture()));
}
