import { Assembler, label, R8, R9, RCX, RDI, RDX, RSI, RSP } from './assembler';

/** Windows passes arguments in other registers than System V, and expects RDI, RSI and these vector registers back. */
const KEPT_VECTORS = [6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
const FRAME = 16 * KEPT_VECTORS.length + 8;

/** Goes directly before a System V function of four arguments, and calls it for Windows. */
export function windowsEntry(): number[] {
  const code = new Assembler();
  const body = label();
  const moveVectors = (direction: 'store' | 'load') =>
    KEPT_VECTORS.forEach((register, k) => code.pair(direction, register, { base: RSP, offset: 16 * k }));
  code.push(RDI).push(RSI).integer('address', RSP, { base: RSP, offset: -FRAME });
  moveVectors('store');
  code.integer('move', RDI, RCX).integer('move', RSI, RDX).integer('move', RDX, R8).integer('move', RCX, R9);
  code.jump('call', body);
  moveVectors('load');
  code.integer('address', RSP, { base: RSP, offset: FRAME }).pop(RSI).pop(RDI);
  return code.return().place(body).bytes;
}
