# Builds the OpenCV example for surfaces into target/opencv, and runs it on the shipped masks.
need g++ binutils libopencv-imgproc-dev libopencv-imgcodecs-dev
out=target/opencv/pear
rm -rf $out
mkdir -p $out
scripts/build-library
g++ -std=c++17 -O1 -Wall -Wextra -pedantic -Werror -Iinclude -isystem /usr/include/opencv4 \
    c-examples/opencv/surface.cpp target/lib/libplanarmap.a \
    -lopencv_imgcodecs -lopencv_imgproc -lopencv_core -o target/opencv/surface
target/opencv/surface $out tests/cases/pear/calibration.yml tests/cases/pear/view?.png
test -s $out/view5.png
# The pear reaches from z = -0.92 to 0.92.
awk '$1 == "v" { if ($4 > top) top = $4; if ($4 < bottom) bottom = $4 }
    END { exit !((top - 0.92) ^ 2 + (bottom + 0.92) ^ 2 < 0.02 ^ 2) }' $out/mesh.obj
