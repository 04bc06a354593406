<?xml version="1.0"?>
<opencv_storage>
<cameraMatrix type_id="opencv-matrix">
  <rows>3</rows>
  <cols>3</cols>
  <dt>d</dt>
  <data>
    820.5 0. 322.25 0. 815.75 236.5 0. 0. 1.</data></cameraMatrix>
<distCoeffs type_id="opencv-matrix">
  <rows>1</rows>
  <cols>4</cols>
  <dt>d</dt>
  <data>
    -0.28000000000000003 0.11 0.0011999999999999999
    -0.00069999999999999999</data></distCoeffs>
<rvecs>
  <_ type_id="opencv-matrix">
    <rows>3</rows>
    <cols>1</cols>
    <dt>d</dt>
    <data>
      0.29999999999999999 -0.20000000000000001 0.10000000000000001</data></_>
  <_ type_id="opencv-matrix">
    <rows>3</rows>
    <cols>1</cols>
    <dt>d</dt>
    <data>
      -1.1000000000000001 2. 0.40000000000000002</data></_></rvecs>
<tvecs>
  <_ type_id="opencv-matrix">
    <rows>3</rows>
    <cols>1</cols>
    <dt>d</dt>
    <data>
      0.10000000000000001 -0.20000000000000001 4.</data></_>
  <_ type_id="opencv-matrix">
    <rows>3</rows>
    <cols>1</cols>
    <dt>d</dt>
    <data>
      0.29999999999999999 0.10000000000000001 3.5</data></_></tvecs>
</opencv_storage>
