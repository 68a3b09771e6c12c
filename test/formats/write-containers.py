"""Writes one flow in every container, each with its usual library: u = 10000 t + 100 j + i, and v = -u."""
import os
import sys

import h5py
import netCDF4
import numpy as np
import scipy.io

os.chdir(sys.argv[1])
t, y, x = np.arange(3.0) / 2, np.arange(4.0) + 10, np.arange(5.0) + 20
u = np.fromfunction(lambda n, j, i: 10000 * n + 100 * j + i, (3, 4, 5))
flow = dict(t=t, y=y, x=x, u=u, v=-u)

for form in ['NETCDF3_CLASSIC', 'NETCDF3_64BIT_OFFSET', 'NETCDF3_64BIT_DATA', 'NETCDF4']:
    with netCDF4.Dataset(form + '.nc', 'w', format=form) as file:
        for name, length in dict(t=None, y=4, x=5, odd=3).items():
            file.createDimension(name, length)
        file.createVariable('padded', 'i1', ('t', 'odd'))[:] = np.ones((3, 3))
        wide = 'i8' if form in ('NETCDF3_64BIT_DATA', 'NETCDF4') else 'i4'
        for name, kind in dict(t='f8', y='f4', x=wide, u='i2', v=wide).items():
            file.createVariable(name, kind, ('t', 'y', 'x') if name in 'uv' else (name,))[:] = flow[name]

with netCDF4.Dataset('unfinished.nc', 'w') as file:
    for name in 'tyx':
        file.createDimension(name, None if name == 't' else len(flow[name]))
        file.createVariable(name, 'f8', (name,))[:] = flow[name]
    for name in 'uv':
        file.createVariable(name, 'f4', ('t', 'y', 'x'))[:2] = flow[name][:2]

with h5py.File('big-endian.h5', 'w') as file:
    for name, values in flow.items():
        file.create_dataset('run/' + name, data=values.astype('>f4'), compression='gzip')

matlab = dict(flow, u=u.transpose(1, 2, 0), v=-u.transpose(1, 2, 0).astype('i2'), note='text', cell=np.array([1, 'a'], object))
scipy.io.savemat('plain.mat', matlab)
scipy.io.savemat('compressed.mat', matlab, do_compression=True)
scipy.io.savemat('structure.mat', dict(data=matlab), do_compression=True)
with h5py.File('v73.mat', 'w', userblock_size=512) as file:
    for name in flow:
        file[name] = np.atleast_2d(matlab[name]).T
with open('v73.mat', 'r+b') as file:
    file.write(b'MATLAB 7.3 MAT-file'.ljust(124) + b'\0\2IM')

frames = dict(t=t, x=[x] * 3, y=[y] * 3, u=u, v=-u)
records = np.empty(3, [(name, object) for name in frames])
for n in range(3):
    records[n] = tuple(values[n] for values in frames.values())
scipy.io.savemat('records.mat', dict(run=records), do_compression=True)
scipy.io.savemat('cells.mat', dict(run=np.array([dict(zip(frames, record)) for record in records])))
with h5py.File('records73.mat', 'w', userblock_size=512) as file:
    for name, values in frames.items():
        stored = [file.create_dataset(f'#refs#/{name}{n}', data=np.atleast_2d(values[n]).T) for n in range(3)]
        file['run/' + name] = np.array([[frame.ref for frame in stored]], h5py.ref_dtype)
    file['run/time'] = np.array([[0xDD000000, 2, 1]], 'u4')
    file['run/time'].attrs['MATLAB_object_decode'] = 3
with open('records73.mat', 'r+b') as file:
    file.write(b'MATLAB 7.3 MAT-file'.ljust(124) + b'\0\2IM')

for name, form, kind in [('classic', 'NETCDF3_CLASSIC', 'S1'), ('characters', 'NETCDF4', 'S1'), ('strings', 'NETCDF4', str)]:
    with netCDF4.Dataset(f'fixes-{name}.nc', 'w', format=form) as file:
        file.createDimension('row', None)
        file.createDimension('letter', 3)
        for key, values in dict(time=[0, 2, 1, 3], lon=[1, 2, 8, 9], lat=[0, 0, 5, 5]).items():
            file.createVariable(key, 'f8', ('row',))[:] = values
        ids = np.array(['AB', 'AB', 'CDE', 'CDE'])
        if kind is str:
            file.createVariable('ID', kind, ('row',))[:] = ids.astype(object)
        else:
            file.createVariable('ID', kind, ('row', 'letter'))[:] = ids.astype('S3').view('S1').reshape(4, 3)

dates = np.array(['2020-02-28_00:00:00', '2020-02-28_12:00:00', '2020-02-29_00:00:00'])
for name, form, kind in [('classic', 'NETCDF3_CLASSIC', 'S1'), ('characters', 'NETCDF4', 'S1'), ('strings', 'NETCDF4', str)]:
    for stem, frames in dict(dates=[0, 1, 2], first=[0], last=[2]).items():
        with netCDF4.Dataset(f'{stem}-{name}.nc', 'w', format=form) as file:
            for key, length in dict(Time=None, y=4, x=5, letter=19).items():
                file.createDimension(key, length)
            for key in 'yx':
                file.createVariable(key, 'f8', (key,))[:] = flow[key]
                file[key].units = 'km'
            for key in 'uv':
                file.createVariable(key, 'f4', ('Time', 'y', 'x'))[:] = flow[key][frames]
                file[key].units = 'km/day'
            if kind is str:
                file.createVariable('Times', kind, ('Time',))[:] = dates[frames].astype(object)
            else:
                file.createVariable('Times', kind, ('Time', 'letter'))[:] = dates[frames].astype('S19').view('S1').reshape(-1, 19)


def hdf5(name, arrays, matlab=False):
    file = h5py.File(name, 'w', userblock_size=512 * matlab)
    file.update(arrays)
    if matlab:
        with open(name, 'r+b') as head:
            head.write(b'MATLAB 7.3 MAT-file'.ljust(124) + b'\0\2IM')
    return file


hdf5('dated-fixes.h5', dict(time=dates.astype('S19'), lon=[1, 2, 3], lat=[0, 0, 0])).close()
hdf5('lettered.h5', {'t': t, 'y': y, 'x': x, 'velocity/x': u, 'velocity/y': -u}).close()
for name, pattern in dict(groups='step_{1}/{0}', leaves='{0}/{1}').items():
    steps = {pattern.format(key, 5 * n): flow[key][n] for key in 'uv' for n in range(3)}
    with hdf5(name + '.h5', dict(steps, x=x, y=y, **({} if name == 'groups' else dict(t=t)))) as file:
        for n in range(3 * (name == 'groups')):
            file[f'step_{5 * n}'].attrs['time'] = t[n]
for name, source in dict(virtual='big-endian.h5', orphan='absent.h5').items():
    with hdf5(name + '.h5', dict(t=t, y=y, x=x, v=-u)) as file:
        layout = h5py.VirtualLayout(u.shape, 'f4')
        layout[:] = h5py.VirtualSource(source, 'run/u', u.shape)
        file.create_virtual_dataset('u', layout)

for name, (place, odd) in dict(empty=(0, np.zeros((0, 0))), odd=(2, np.ones((4, 2)))).items():
    cells = np.empty(3, object)
    for n in range(3):
        cells[n] = odd if n == place else u[n]
    scipy.io.savemat(name + '.mat', dict(x=x, y=y, u=cells, v=cells))
with hdf5('empty73.mat', dict(x=x, y=y), True) as file:
    stored = [file.create_dataset(f'#refs#/{n}', data=frame) for n, frame in enumerate([np.zeros(2, 'u8'), u[1].T])]
    stored[0].attrs['MATLAB_empty'] = 1
    file['u'] = file['v'] = np.array([[frame.ref for frame in stored]], h5py.ref_dtype)

# Chunks that were never written take no room, so a small file may declare any size.
for name, (shape, kind) in dict(characters=((2**24, 8), 'S1'), strings=((2**40,), h5py.string_dtype())).items():
    with hdf5(f'vast-{name}.h5', dict(x=x, y=y, u=u, v=-u)) as file:
        file.create_dataset('Times', shape, kind, chunks=True)
with hdf5('vast73.mat', {}, True) as file:
    file.create_dataset('u', (1, 2**40), h5py.ref_dtype, chunks=True)
with hdf5('circle73.mat', {}, True) as file:
    cell = file.create_dataset('#refs#/a', (1, 50), h5py.ref_dtype)
    cell[0] = np.array([cell.ref] * 50, h5py.ref_dtype)
    file['u'] = cell

np.savez('plain.npz', **dict(flow, u=np.asfortranarray(u), v=(-u).astype('>i4')))
np.savez_compressed('compressed.npz', **flow)
os.mkdir('arrays')
for name, values in flow.items():
    np.save('arrays/' + name, values)

square = dict(matlab, x=x[:4], u=matlab['u'][:, :4], v=matlab['v'][:, :4])
scipy.io.savemat('square.mat', square)
scipy.io.savemat('meshgrid.mat', dict(square, **dict(zip('xy', np.meshgrid(x[:4], y)))))
np.savez('dated.npz', **dict(flow, t=np.datetime64('2020-02-28', 'ns') + np.arange(3) * np.timedelta64(1, 'D')))
