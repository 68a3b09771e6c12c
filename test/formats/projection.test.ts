import { expect, test } from 'vitest';
import { unprojection } from '../../src/formats/cf/projection';

const CLARKE = { semi_major_axis: 6378206.4, semi_minor_axis: 6356583.8 };
const HAYFORD = { semi_major_axis: 6378388, inverse_flattening: 297 };
const invert = (name, parameters) => {
  const numbers = Object.entries(parameters).map(([key, value]) => [key, [value].flat()]);
  return unprojection(
    { name: 'crs', attributes: new Map([['grid_mapping_name', name], ...numbers]) },
    'a.nc',
    () => {},
  );
};

// Those on an ellipsoid are the worked examples of Snyder (1987), appendix A, which gives tenths of a metre.
test.each([
  [
    'mercator',
    { ...CLARKE, longitude_of_projection_origin: -180, standard_parallel: 0 },
    [11688673.7, 4139145.6],
    [-75, 35],
  ],
  [
    'mercator',
    { longitude_of_projection_origin: 10, standard_parallel: 0, longitude_of_prime_meridian: 2.5 },
    [0, 0],
    [12.5, 0],
  ],
  [
    'lambert_conformal_conic',
    {
      ...CLARKE,
      standard_parallel: [33, 45],
      latitude_of_projection_origin: 23,
      longitude_of_central_meridian: -96,
    },
    [1894410.9, 1564649.5],
    [-75, 35],
  ],
  [
    'polar_stereographic',
    {
      ...HAYFORD,
      standard_parallel: -71,
      latitude_of_projection_origin: -90,
      straight_vertical_longitude_from_pole: -100,
    },
    [-1540033.6, -560526.4],
    [-210, -75],
  ],
  [
    'rotated_latitude_longitude',
    { grid_north_pole_latitude: 39.25, grid_north_pole_longitude: -162 },
    [0, 10],
    [18, 60.75],
  ],
  [
    'rotated_latitude_longitude',
    { grid_north_pole_latitude: 39.25, grid_north_pole_longitude: -162 },
    [90, 0],
    [108, 0],
  ],
])('%s is inverted', (name, parameters, point, expected) => {
  expect(invert(name, parameters)(...point)).toEqual(expected.map((value) => expect.closeTo(value, 5)));
});

test('another projection is refused, with the mend', () => {
  expect(() => invert('sinusoidal', {})).toThrow(/sinusoidal.*longitudes and latitudes/);
});
