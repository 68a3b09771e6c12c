"""Writes the flow (1 + x + 2y, x - z, y) with the VTK library, among arrays that a reader must step over."""
import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk


def dressed(data):
    x, y, z = np.array([data.GetPoint(i) for i in range(data.GetNumberOfPoints())]).T
    notes = vtk.vtkStringArray()
    notes.SetName('notes')
    for note in ['a b', 'x' * 100]:
        notes.InsertNextValue(note)
    data.GetFieldData().AddArray(notes)
    bits = vtk.vtkBitArray()
    bits.SetName('bits')
    for i in range(len(x)):
        bits.InsertNextValue(i % 2)
    velocity = numpy_to_vtk(np.stack([1 + x + 2 * y, x - z, y], 1), deep=True)
    velocity.SetName('my velocity')
    for c, name in enumerate('XYZ'):
        velocity.SetComponentName(c, name)
    velocity.GetRange(-1)  # The range is then written as metadata.
    for array in [bits, velocity]:
        data.GetPointData().AddArray(array)
    return data


def through(stage, data):
    stage.SetInputData(data)
    stage.Update()
    return dressed(stage.GetOutput())


image = vtk.vtkImageData()
image.SetExtent(2, 6, 1, 4, 0, 2)
image.SetSpacing(0.5, 1, 1)
image.SetOrigin(-1, -1, 0)
sets = dict(
    vti=dressed(image),
    vts=through(vtk.vtkImageDataToPointSet(), image),
    vtu=through(vtk.vtkDataSetTriangleFilter(), image),
)
XML = dict(
    ascii='SetDataModeToAscii',
    inline='SetDataModeToBinary SetByteOrderToBigEndian SetHeaderTypeToUInt64',
    raw='EncodeAppendedDataOff SetCompressorTypeToNone',
    zlib='SetCompressorTypeToZLib',
    lz4='EncodeAppendedDataOff SetCompressorTypeToLZ4',
)
for kind, data in sets.items():
    for name, binary, version in [('ascii', False, 42), ('binary', True, 51)]:
        writer = vtk.vtkDataSetWriter()
        writer.SetInputData(data)
        writer.SetFileType(vtk.VTK_BINARY if binary else vtk.VTK_ASCII)
        writer.SetFileVersion(version)
        writer.SetFileName(f'{kind}-{name}.vtk')
        writer.Write()
    for name, settings in XML.items():
        writer = vtk.vtkXMLDataSetWriter()
        writer.SetInputData(data)
        writer.SetBlockSize(256)
        for setting in settings.split():
            getattr(writer, setting)()
        writer.SetFileName(f'{name}.{kind}')
        writer.Write()
