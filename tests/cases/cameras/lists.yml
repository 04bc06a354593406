%YAML 1.2
---
cameraMatrix: !!opencv-matrix
   rows: 3
   cols: 3
   dt: d
   data: [ 820.5, 0., 322.25, 0., 815.75, 236.5, 0., 0., 1. ]
distCoeffs: !!opencv-matrix
   rows: 1
   cols: 4
   dt: d
   data: [ -0.28000000000000003, 0.11, 0.0011999999999999999,
       -0.00069999999999999999 ]
rvecs:
   - !!opencv-matrix
      rows: 3
      cols: 1
      dt: d
      data: [ 0.29999999999999999, -0.20000000000000001,
          0.10000000000000001 ]
   - !!opencv-matrix
      rows: 3
      cols: 1
      dt: d
      data: [ -1.1000000000000001, 2., 0.40000000000000002 ]
tvecs:
   - !!opencv-matrix
      rows: 3
      cols: 1
      dt: d
      data: [ 0.10000000000000001, -0.20000000000000001, 4. ]
   - !!opencv-matrix
      rows: 3
      cols: 1
      dt: d
      data: [ 0.29999999999999999, 0.10000000000000001, 3.5 ]
