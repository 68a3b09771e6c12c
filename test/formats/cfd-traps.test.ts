import { cpSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { quadMesh, writeCase } from './cfd-files';
import { axesOf, snapshotOf, workbench } from './workbench';

const { write, open, folder } = workbench();
const mesh = quadMesh(4, 4, (i, j) => [i, j]);
const fields = { 0: () => [1, 0], 1: () => [2, 0], 2: () => [3, 0] };
const at = (path) => join(folder, path);
const speedOf = async (data, snapshot) => (await snapshotOf(data, snapshot))[0][0];

function addRegion(name, region) {
  cpSync(at(`${name}/constant/polyMesh`), at(`${name}/constant/${region}/polyMesh`), { recursive: true });
  for (const time in fields) write(`${name}/${time}/${region}/U`, readFileSync(at(`whole/${time}/U`)));
}
writeCase(write, 'whole', mesh, fields);

test("a region's flow comes before the initial field that splitting left behind", async () => {
  writeCase(write, 'split', mesh, { 0: () => [9, 0] });
  write('split/system/controlDict', '');
  addRegion('split', 'air');
  expect(await speedOf(await open('split'), 2)).toBeCloseTo(3, 10);
  addRegion('split', 'water');
  renameSync(at('split/constant/polyMesh'), at('split/unused'));
  await expect(open('split')).rejects.toThrow(/Set field to one of: air\/U, water\/U/);
  expect((await open('split', { field: 'water/U' })).times).toHaveLength(3);
  expect(await speedOf(await open('split/1/air/U'))).toBeCloseTo(2, 10);
});

test("a time's folder is that time alone", async () => {
  expect(await speedOf(await open('whole/1'))).toBeCloseTo(2, 10);
});

test("a steady solver's iterations do not pass for seconds unremarked", async () => {
  writeCase(write, 'simple', mesh, fields);
  const warningsOf = async (path, scheme) => {
    write('simple/system/fvSchemes', `ddtSchemes\n{\n// default steadyState;\n default ${scheme};\n}`);
    return (await open(path)).warnings.join();
  };
  expect(await warningsOf('simple', 'steadyState')).toMatch(/count iterations.*simple.2.U/);
  expect(await warningsOf('simple/2/U', 'steadyState')).not.toMatch(/iterations/);
  expect(await warningsOf('simple', 'Euler')).not.toMatch(/iterations/);
});

test('a decomposed case that lacks a time or its last processor says so', async () => {
  writeCase(write, 'cut', mesh, fields, {
    pieces: 2,
    sides: { cut: ['processor; neighbProcNo 1', 'type processor;'] },
  });
  rmSync(at('cut/processor1/1'), { recursive: true });
  expect((await open('cut')).warnings.join()).toMatch(/Some processors lack U at times such as 1/);
  expect((await open('cut/processor0')).warnings.join()).toMatch(/one processor's part/);
  rmSync(at('cut/processor1'), { recursive: true });
  await expect(open('cut')).rejects.toThrow(/processor folders .* are missing/);
});

const LEGACY = '# vtk DataFile Version 3.0\n\nASCII\nDATASET ';

test.for([
  ['POINT', 'POINT', 'vtkValidPointMask', 1, 0],
  ['POINT', 'POINT', 'vtkGhostType', 1, 2],
  ['CELL', 'CELL', 'vtkGhostType', 1, 32],
  ['CELL', 'POINT', 'vtkGhostType', 0, 2],
])('%s values are solid where the %s array %s hides them', async ([valued, flagged, name, shown, hidden]) => {
  // The body is the middle node of 7 x 7, or the four cells round it.
  const section = (location, head, fluid, body) => {
    const side = location === 'POINT' ? 7 : 6;
    const isBody = (k) => [k % side, Math.floor(k / side)].every((i) => Math.abs(i - (side - 1) / 2) < 1);
    const values = Array.from({ length: side * side }, (_, k) => (isBody(k) ? body : fluid));
    return `${location}_DATA ${side * side}\n${head}\n${values.join(' ')}\n`;
  };
  const content =
    `${LEGACY}STRUCTURED_POINTS\nDIMENSIONS 7 7 1\n` +
    section(valued, 'VECTORS U float', '1 0 0', '0 0 0') +
    section(flagged, `SCALARS ${name} char`, shown, hidden);
  const data = await open(write(`${valued}${flagged}${name}.vtk`, content));
  const [[xs, ys], [u]] = [axesOf(data), await snapshotOf(data)];
  const inBody = u.map(
    (_, k) => Math.abs(xs[k % xs.length] - 3) < 1 && Math.abs(ys[Math.floor(k / xs.length)] - 3) < 1,
  );
  expect(inBody).toContain(true);
  expect(u.map((value) => Math.round(1e9 * value) / 1e9)).toEqual(inBody.map((solid) => (solid ? NaN : 1)));
});

test('strips, several times in a file and a series without times are refused by name', async () => {
  const square = `${LEGACY}POLYDATA\nPOINTS 4 float 0 0 0 1 0 0 0 1 0 1 1 0\nPOLYGONS 1 4 3 0 1 2\n`;
  const values = `POINT_DATA 4\nVECTORS U float\n${'1 0 0 '.repeat(4)}`;
  await expect(open(write('strip.vtk', `${square}TRIANGLE_STRIPS 1 4 3 1 2 3\n${values}`))).rejects.toThrow(
    /triangle strips/,
  );
  await expect(open([1, 2].map((n) => write(`${n}.vtk`, square + values)))).rejects.toThrow(
    /frameInterval.*\.pvd/,
  );
  const steps = '<VTKFile type="ImageData"><ImageData TimeValues="\n0 \n1 \n"><Piece/></ImageData></VTKFile>';
  await expect(open(write('steps.vti', steps))).rejects.toThrow(/several time steps/);
});
