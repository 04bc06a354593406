//! From the outlines of an object in several calibrated views to its surface.
