/** The names, dimensions and attributes of the ocean models' output, on a small grid that is turned from east. */
import { join } from 'node:path';
import { writeFixture } from './support';

const [COLUMNS, ROWS, LAYERS, TURN, STEP] = [7, 6, 3, 0.6, 0.02];
/** East and north at the surface, in m/s. It is reversed below, and in the mean over depth. */
export const CURRENT = [0.3, 0.1];
const [cos, sin] = [Math.cos(TURN), Math.sin(TURN)];
const ALONG_GRID = [CURRENT[0] * cos + CURRENT[1] * sin, CURRENT[1] * cos - CURRENT[0] * sin];

/** Beside the equator, where degrees are square. */
export const place = (i, j) => [20 + STEP * (i * cos - j * sin), STEP * (i * sin + j * cos)];

const DEGREES = [{ units: 'degree_east' }, { units: 'degree_north' }];
const positions = (names, dims, right = 0, up = 0) =>
  Object.fromEntries(
    names
      .split(' ')
      .map((name, a) => [
        name,
        [dims, (...index) => place(index.at(-1) + right, index.at(-2) + up)[a], DEGREES[a]],
      ]),
  );
const layered = (dims, value, top, attributes) => [dims, (_, k) => (k === top ? value : -value), attributes];

const romsSpeed = (c, more = {}) => ({
  long_name: `${'uv'[c]}-momentum component`,
  units: 'meter second-1',
  ...more,
});
const romsFlow = (time, uDims, vDims) => ({
  u: layered(`${time} s_rho ${uDims}`, ALONG_GRID[0], LAYERS - 1, romsSpeed(0)),
  v: layered(`${time} s_rho ${vDims}`, ALONG_GRID[1], LAYERS - 1, romsSpeed(1)),
});
const sigma = [
  's_rho',
  (k) => (k + 0.5) / LAYERS - 1,
  { positive: 'up', standard_name: 'ocean_s_coordinate_g2' },
];
const index = (name, axis) => [name, (i) => i + 1, { axis }];
const romsGrid = {
  ...positions('lon_rho lat_rho', 'eta_rho xi_rho'),
  angle: ['eta_rho xi_rho', () => TURN, { units: 'radians' }],
  mask_rho: ['eta_rho xi_rho', (j, i) => (i + j > 0 ? 1 : 0), { option_0: 'land', option_1: 'water' }],
};
const ROMS_SIZES = { s_rho: LAYERS, eta_rho: ROWS, xi_rho: COLUMNS, xi_u: COLUMNS - 1, eta_v: ROWS - 1 };
const XIOS_SIZES = {
  s_rho: LAYERS,
  y_rho: ROWS,
  x_rho: COLUMNS,
  y_u: ROWS,
  x_u: COLUMNS - 1,
  y_v: ROWS - 1,
  x_v: COLUMNS,
};
const hours = (dim, more = {}) => [
  dim,
  (n) => 3600 * n,
  { units: 'seconds since 2020-01-01 00:00:00', ...more },
];

/** CROCO's def_his.F writes the grid to the first file of a run alone. */
function crocoFile(first) {
  const time = [
    'time',
    (n) => 1800 * (first + n),
    { units: 'second', standard_name: 'time', axis: 'T' },
    'float32',
  ];
  return {
    ...(first === 0 && {
      ...romsGrid,
      ...positions('lon_u lat_u', 'eta_rho xi_u', 0.5),
      ...positions('lon_v lat_v', 'eta_v xi_rho', 0, 0.5),
      xi_rho: index('xi_rho', 'X'),
      xi_u: index('xi_u', 'X'),
      eta_rho: index('eta_rho', 'Y'),
      eta_v: index('eta_v', 'Y'),
      s_rho: sigma,
    }),
    time_step: ['time auxil', (n) => n, {}, 'int32'],
    scrum_time: time,
    time,
    ...romsFlow('time', 'eta_rho xi_u', 'eta_v xi_rho'),
    ubar: ['time eta_rho xi_u', () => -ALONG_GRID[0], romsSpeed(0)],
    vbar: ['time eta_v xi_rho', () => -ALONG_GRID[1], romsSpeed(1)],
    w: ['time s_rho eta_rho xi_rho', () => 0, { units: 'meter second-1' }],
  };
}

const rutgers = (shift) => ({
  sizes: { ...ROMS_SIZES, ocean_time: 2, eta_u: ROWS, xi_u: COLUMNS, eta_v: ROWS, xi_v: COLUMNS },
  files: [
    {
      ...romsGrid,
      ...positions('lon_u lat_u', 'eta_u xi_u', shift),
      ...positions('lon_v lat_v', 'eta_v xi_v', 0, shift),
      s_rho: sigma,
      ocean_time: hours('ocean_time', { calendar: 'gregorian_proleptic' }),
      ...romsFlow('ocean_time', 'eta_u xi_u', 'eta_v xi_v'),
    },
  ],
});

function nemoFile(c, suffix = '') {
  const [letter, plane] = ['uv'[c], `y${suffix} x${suffix}`];
  return {
    ...positions(`nav_lon${suffix} nav_lat${suffix}`, plane, c ? 0 : 0.5, c ? 0.5 : 0),
    [`depth${letter}`]: [`depth${letter}`, (k) => 0.5 + k, { units: 'm', positive: 'down' }],
    time_centered: hours('time_counter', { standard_name: 'time', calendar: 'noleap' }),
    time_counter: ['time_counter', () => 0, { axis: 'T' }],
    [`${letter}o`]: layered(`time_counter depth${letter} ${plane}`, ALONG_GRID[c], 0, {
      standard_name: `sea_water_${'xy'[c]}_velocity`,
      units: 'm/s',
      coordinates: `time_centered depth${letter} nav_lat${suffix} nav_lon${suffix}`,
    }),
  };
}
const NEMO_SIZES = { time_counter: 2, depthu: LAYERS, depthv: LAYERS, y: ROWS, x: COLUMNS };

const popSpeed = (c) =>
  layered('time z_t nlat nlon', 100 * ALONG_GRID[c], 0, {
    long_name: `Velocity in grid-${'xy'[c]} direction`,
    units: 'centimeter/s',
    coordinates: 'ULONG ULAT z_t time',
    cell_methods: 'time: mean',
  });

const node = (n) => place(n % COLUMNS, Math.floor(n / COLUMNS));
const NODES = COLUMNS * ROWS;
const quads = Array.from({ length: NODES - COLUMNS }, (_, n) => [
  n,
  n + 1,
  n + 1 + COLUMNS,
  n + COLUMNS,
]).filter(([n]) => n % COLUMNS < COLUMNS - 1);
const triangles = quads.flatMap(([a, b, c, d]) => [
  [a, c, b],
  [a, d, c],
]);
const MJD = { units: 'days since 1858-11-17 00:00:00' };
const FVCOM_SECONDS = [0, 420, 3780];
const ugridSpeed = (c, sign) => [
  'time face',
  () => sign * CURRENT[c],
  { units: 'm s-1', standard_name: `sea_water_${'xy'[c]}_velocity`, mesh: 'mesh2d', location: 'face' },
];

export const MODELS = {
  CROCO: {
    sizes: { ...ROMS_SIZES, time: 2, auxil: 4 },
    files: [crocoFile(0), crocoFile(2)],
    options: { u: 'u' },
  },
  'CROCO through XIOS, with numbered layers': {
    sizes: { ...XIOS_SIZES, time_counter: 2 },
    files: [
      {
        ...positions('nav_lon_rho nav_lat_rho', 'y_rho x_rho'),
        ...positions('nav_lon_u nav_lat_u', 'y_u x_u', 0.5),
        ...positions('nav_lon_v nav_lat_v', 'y_v x_v', 0, 0.5),
        s_rho: index('s_rho', 'Z'),
        time_instant: hours('time_counter', { standard_name: 'time' }),
        time_counter: hours('time_counter', { standard_name: 'time', axis: 'T' }),
        ...romsFlow('time_counter', 'y_u x_u', 'y_v x_v'),
      },
    ],
  },
  'ROMS with a grid file, and no s_rho': {
    sizes: { ...ROMS_SIZES, time: 2 },
    files: [{ ocean_time: hours('time'), ...romsFlow('time', 'eta_rho xi_u', 'eta_v xi_rho') }, romsGrid],
  },
  ROMS: rutgers(0.5),
  'ROMS cut out from a face': rutgers(-0.5),
  'NEMO with its mesh_mask': {
    sizes: { ...NEMO_SIZES, t: 1, z: LAYERS },
    files: [
      nemoFile(0),
      nemoFile(1),
      {
        ...positions('nav_lon nav_lat', 'y x'),
        ...positions('glamt gphit', 't y x'),
        ...positions('glamu gphiu', 't y x', 0.5),
        nav_lev: ['z', (k) => 0.5 + k],
        tmask: ['t z y x', (_, k) => (k === 0 ? 1 : 0), {}, 'int32'],
      },
    ],
  },
  'NEMO at the surface, with its domain_cfg': {
    sizes: { ...NEMO_SIZES, t: 1 },
    files: [
      ...['sozocrtx', 'somecrty'].map((name, c) => ({
        ...positions('nav_lon nav_lat', 'y x', c ? 0 : 0.5, c ? 0.5 : 0),
        time_counter: hours('time_counter', { calendar: '360d' }),
        [name]: ['time_counter y x', () => ALONG_GRID[c], { units: 'm/s' }],
      })),
      {
        ...positions('glamt gphit', 't y x'),
        bottom_level: ['t y x', (_, j, i) => (i + j > 0 ? 2 : 0), {}, 'int32'],
      },
    ],
  },
  'NEMO in one file': {
    sizes: { ...NEMO_SIZES, y_grid_U: ROWS, x_grid_U: COLUMNS, y_grid_V: ROWS, x_grid_V: COLUMNS },
    files: [{ ...nemoFile(0, '_grid_U'), ...nemoFile(1, '_grid_V') }],
  },
  POP: {
    sizes: { time: 2, d2: 2, z_t: LAYERS, nlat: ROWS, nlon: COLUMNS },
    files: [
      {
        time: [
          'time',
          (n) => 365 + n,
          { units: 'days since 0000-01-01 00:00:00', calendar: 'noleap', bounds: 'time_bound' },
        ],
        time_bound: ['time d2', (n, end) => 364 + n + end, { units: 'days since 0000-01-01 00:00:00' }],
        z_t: ['z_t', (k) => 500 + 1000 * k, { units: 'centimeters', positive: 'down' }],
        ...positions('TLONG TLAT', 'nlat nlon', -0.5, -0.5),
        ...positions('ULONG ULAT', 'nlat nlon'),
        ANGLE: ['nlat nlon', () => TURN, { units: 'radians' }],
        UVEL: popSpeed(0),
        VVEL: popSpeed(1),
        UVEL2: ['time z_t nlat nlon', () => 1, { units: 'centimeter^2/s^2' }],
        VVEL2: ['time z_t nlat nlon', () => 1, { units: 'centimeter^2/s^2' }],
      },
    ],
  },
  FVCOM: {
    sizes: { time: 3, siglay: LAYERS, node: NODES, nele: triangles.length, three: 3 },
    files: [
      {
        x: ['node', (n) => 111e3 * node(n)[0], { units: 'meters' }],
        y: ['node', (n) => 111e3 * node(n)[1], { units: 'meters' }],
        lon: ['node', (n) => node(n)[0], DEGREES[0]],
        lat: ['node', (n) => node(n)[1], DEGREES[1]],
        siglay: [
          'siglay node',
          (k) => -(k + 0.5) / LAYERS,
          { standard_name: 'ocean_sigma/general_coordinate', positive: 'up' },
        ],
        nv: ['three nele', (k, cell) => triangles[cell][k] + 1, {}, 'int32'],
        time: ['time', (n) => 60000 + FVCOM_SECONDS[n] / 86400, MJD, 'float32'],
        Itime: ['time', () => 60000, MJD, 'int32'],
        Itime2: ['time', (n) => 1000 * FVCOM_SECONDS[n], { units: 'msec since 00:00:00' }, 'int32'],
        u: layered('time siglay nele', CURRENT[0], 0, { units: 'meters s-1' }),
        v: layered('time siglay nele', CURRENT[1], 0, { units: 'meters s-1' }),
        wet_cells: ['time nele', () => 1, {}, 'int32'],
      },
    ],
  },
  // UGRID counts from 0 unless it says otherwise. No cell here uses the first node or the last.
  'D-Flow FM': {
    sizes: { time: 2, node: NODES, face: quads.length - 2, corner: 4 },
    files: [
      {
        mesh2d: [
          '',
          [0],
          {
            cf_role: 'mesh_topology',
            node_coordinates: 'mesh2d_node_x mesh2d_node_y',
            face_node_connectivity: 'mesh2d_face_nodes',
          },
          'int32',
        ],
        mesh2d_node_x: ['node', (n) => node(n)[0], DEGREES[0]],
        mesh2d_node_y: ['node', (n) => node(n)[1], DEGREES[1]],
        mesh2d_face_nodes: [
          'face corner',
          (f, k) => quads[f + 1][k],
          { cf_role: 'face_node_connectivity' },
          'int32',
        ],
        time: hours('time'),
        mesh2d_ucx: ugridSpeed(0, 1),
        mesh2d_ucy: ugridSpeed(1, 1),
        mesh2d_ucxa: ugridSpeed(0, -1),
        mesh2d_ucya: ugridSpeed(1, -1),
      },
    ],
    options: { u: 'mesh2d_ucx' },
  },
};

// After the layered example of UGRID 1.0, with the faces last, a node's elevation, and the edges' positions first.
const mixed = [...triangles.slice(0, 2), ...quads.slice(1)];
const ugridLayers = (c) =>
  layered('time layers face', CURRENT[c], LAYERS - 1, { units: 'm s-1', mesh: 'Mesh2', location: 'face' });
MODELS.UGRID = {
  sizes: { time: 2, layers: LAYERS, node: NODES, edge: 5, face: mixed.length, corner: 4 },
  files: [
    {
      Mesh2: [
        '',
        [0],
        { node_coordinates: 'north east bed', face_node_connectivity: 'corners', face_dimension: 'face' },
        'int32',
      ],
      edge_x: ['edge', (n) => node(n)[0], DEGREES[0]],
      edge_y: ['edge', (n) => node(n)[1], DEGREES[1]],
      east: ['node', (n) => node(n)[0], DEGREES[0]],
      north: ['node', (n) => node(n)[1], DEGREES[1]],
      bed: ['node', () => -5, { standard_name: 'altitude', units: 'm' }],
      corners: [
        'corner face',
        (k, f) => (k < mixed[f].length ? mixed[f][k] + 1 : 999999),
        { start_index: 1, _FillValue: { type: 'int32', data: [999999] } },
        'int32',
      ],
      layers: ['layers', sigma[1], { standard_name: 'ocean_sigma_coordinate', positive: 'up' }],
      time: hours('time'),
      u: ugridLayers(0),
      v: ugridLayers(1),
    },
  ],
};

export function writeModel(folder, { sizes, files, options = {} }) {
  return { paths: files.map((file, n) => writeFixture(join(folder, `${n}.nc`), sizes, file)), options };
}
