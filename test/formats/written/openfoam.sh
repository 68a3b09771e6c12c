#!/bin/bash
# Solves one small cavity with OpenFOAM (v1912, from Debian), and stores it in each of its encodings in the folder given.
set -e
export WM_PROJECT_DIR=${WM_PROJECT_DIR:-/usr/share/openfoam} OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
mkdir -p "$1"/ascii/{0,constant,system}
cd "$1"
write() { echo "FoamFile { version 2.0; format ascii; class $2; object ${1##*/}; } $3" >"ascii/$1"; }
write system/controlDict dictionary 'startFrom startTime; startTime 0; stopAt endTime; endTime 0.2; deltaT 0.05;
writeControl timeStep; writeInterval 2; writeFormat ascii; writePrecision 12; writeCompression off;'
write system/blockMeshDict dictionary 'vertices ((0 0 0) (1 0 0) (1.2 1 0) (0.1 1 0) (0 0 0.1) (1 0 0.1) (1.2 1 0.1) (0.1 1 0.1));
blocks (hex (0 1 2 3 4 5 6 7) (5 4 1) simpleGrading (2 1 1));
boundary (lid { type wall; faces ((3 7 6 2)); } walls { type wall; faces ((0 4 7 3) (2 6 5 1) (1 5 4 0)); });'
write system/fvSchemes dictionary 'ddtSchemes { default Euler; } gradSchemes { default Gauss linear; }
divSchemes { default Gauss linear; } laplacianSchemes { default Gauss linear corrected; }
interpolationSchemes { default linear; } snGradSchemes { default corrected; }'
write system/fvSolution dictionary 'solvers { "p.*" { solver PCG; preconditioner DIC; tolerance 1e-14; }
U { solver PBiCGStab; preconditioner DILU; tolerance 1e-14; } } PISO { nCorrectors 2; pRefCell 0; pRefValue 0; }'
write system/decomposeParDict dictionary 'numberOfSubdomains 2; method simple; coeffs { n (1 2 1); }'
write constant/transportProperties dictionary 'nu 0.1;'
write 0/p volScalarField 'dimensions [0 2 -2 0 0 0 0]; internalField uniform 0;
boundaryField { wall { type zeroGradient; } defaultFaces { type empty; } }'
write 0/U volVectorField 'dimensions [0 1 -1 0 0 0 0]; internalField uniform (0 0 0);
boundaryField { lid { type fixedValue; value uniform (1 0 0); } walls { type noSlip; } defaultFaces { type empty; } }'
blockMesh -case ascii
icoFoam -case ascii
postProcess -case ascii -func writeCellCentres -latestTime

copy() { cp -r ascii "$1" && sed -i "$2" "$1/system/controlDict"; }
BINARY='s/writeFormat ascii/writeFormat binary/'
copy binary "$BINARY" && foamFormatConvert -case binary
copy gzip 's/Compression off/Compression on/' && foamFormatConvert -case gzip
for form in decomposed collated; do
  handler=$([ $form = collated ] && echo collated || echo uncollated)
  for name in $form $form-binary; do
    copy $name "$([ $name = $form ] || echo "$BINARY")"
    decomposePar -case $name -time 0: -fileHandler $handler
    rm -r $name/{0,0.1,0.2,constant/polyMesh}
  done
done
for flags in '' '-ascii' '-legacy' '-legacy -ascii'; do
  foamToVTK -case ascii $flags -fields '(U)' -name "../vtk${flags// /}"
done
find . \( -name 'p' -o -name 'p.gz' -o -name 'phi*' -o -name 'C[xyz]*' -o -name '*Addressing' -o -name '*.vtp' \) -delete
rm -rf ./*/system/{fv,block,decompose}* ./*/0.?/uniform ./*/processor*/0.?/uniform
