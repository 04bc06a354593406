# Builds the OpenCV example into target/opencv, and checks it on images with a known answer.
need g++ binutils libopencv-imgproc-dev libopencv-imgcodecs-dev
out=target/opencv
mkdir -p $out
scripts/build-library
for program in track synthetic opaque; do
    g++ -std=c++17 -O2 -Wall -Wextra -pedantic -Werror -Iinclude -isystem /usr/include/opencv4 \
        c-examples/opencv/$program.cpp target/lib/libplanarmap.a \
        -lopencv_imgcodecs -lopencv_imgproc -lopencv_core -o $out/$program
done
for degree in 2 3; do
    frames=("$out/d$degree-frame"{0,1,2,3}.png)
    rm -f "${frames[@]/%/.map}" "${frames[@]/%/.overlay.png}"
    $out/synthetic render $degree 1 "${frames[@]}"
    $out/track $degree "${frames[@]}"
    $out/synthetic check $degree 1 "${frames[@]/%/.map}"
    test -s "${frames[3]}.overlay.png"
done
rm -f $out/opaque.png*
cp tests/cases/opaque/closed2-clutter/*/image.png $out/opaque.png
# The surface is found in the first image, and tracked in the second.
test "$($out/opaque plane $out/opaque.png $out/opaque.png | cut -d' ' -f3- | grep -c '^of the outline')" = 2
test -s $out/opaque.png.overlay.png
