%YAML 1.2
---
calibration_time: "Sat Dec 19 12:00:00 2026"
nframes: 2
image_width: 640
image_height: 480
board_width: 9
board_height: 6
square_size: 0.025000000000000001
flags: 0
camera_matrix: !!opencv-matrix
   rows: 3
   cols: 3
   dt: d
   data: [ 820.5, 0., 322.25, 0., 815.75, 236.5, 0., 0., 1. ]
distortion_coefficients: !!opencv-matrix
   rows: 5
   cols: 1
   dt: d
   data: [ -0.28000000000000003, 0.11, 0.0011999999999999999,
       -0.00069999999999999999, -0.02 ]
avg_reprojection_error: 0.20999999999999999
per_view_reprojection_errors: !!opencv-matrix
   rows: 2
   cols: 1
   dt: f
   data: [ 0.200000003, 0.219999999 ]
extrinsic_parameters: !!opencv-matrix
   rows: 2
   cols: 6
   dt: d
   data: [ 0.29999999999999999, -0.20000000000000001,
       0.10000000000000001, 0.10000000000000001, -0.20000000000000001,
       4., -1.1000000000000001, 2., 0.40000000000000002,
       0.29999999999999999, 0.10000000000000001, 3.5 ]
image_points: !!opencv-matrix
   rows: 2
   cols: 2
   dt: "2f"
   data: [ 131.892685, 315.37149, 121.277931, 181.399155, 53.6166801,
       161.245193, 81.3820953, 104.925339 ]
