//! Real maps and their contours in floating point.
