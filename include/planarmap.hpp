// libplanarmap for C++17: planarmap.h with RAII and standard containers.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Whatever can fail returns a `Result`, so the wrapper also serves under -fno-exceptions.
#ifndef PLANARMAP_HPP
#define PLANARMAP_HPP

#include "planarmap/base.hpp"
#include "planarmap/camera.hpp"
#include "planarmap/contour.hpp"
#include "planarmap/freestanding.hpp"
#include "planarmap/ideal.hpp"
#include "planarmap/prime.hpp"
#include "planarmap/rational.hpp"
#include "planarmap/rational_ideal.hpp"
#include "planarmap/surface.hpp"
#include "planarmap/text.hpp"
#include "planarmap/views.hpp"

#endif
