<?xml version="1.0"?>
<opencv_storage>
<calibration_time>"Sat Dec 19 12:00:00 2026"</calibration_time>
<nframes>2</nframes>
<image_width>640</image_width>
<image_height>480</image_height>
<board_width>9</board_width>
<board_height>6</board_height>
<square_size>0.025000000000000001</square_size>
<flags>0</flags>
<camera_matrix type_id="opencv-matrix">
  <rows>3</rows>
  <cols>3</cols>
  <dt>d</dt>
  <data>
    820.5 0. 322.25 0. 815.75 236.5 0. 0. 1.</data></camera_matrix>
<distortion_coefficients type_id="opencv-matrix">
  <rows>5</rows>
  <cols>1</cols>
  <dt>d</dt>
  <data>
    -0.28000000000000003 0.11 0.0011999999999999999
    -0.00069999999999999999 -0.02</data></distortion_coefficients>
<avg_reprojection_error>0.20999999999999999</avg_reprojection_error>
<per_view_reprojection_errors type_id="opencv-matrix">
  <rows>2</rows>
  <cols>1</cols>
  <dt>f</dt>
  <data>
    0.200000003 0.219999999</data></per_view_reprojection_errors>
<extrinsic_parameters type_id="opencv-matrix">
  <rows>2</rows>
  <cols>6</cols>
  <dt>d</dt>
  <data>
    0.29999999999999999 -0.20000000000000001 0.10000000000000001
    0.10000000000000001 -0.20000000000000001 4. -1.1000000000000001 2.
    0.40000000000000002 0.29999999999999999 0.10000000000000001 3.5</data></extrinsic_parameters>
<image_points type_id="opencv-matrix">
  <rows>2</rows>
  <cols>2</cols>
  <dt>"2f"</dt>
  <data>
    300.145874 112.163506 194.076385 392.294891 384.662872 289.915985
    216.490738 110.756485</data></image_points>
</opencv_storage>
