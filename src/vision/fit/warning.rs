//! Why a map that fits may still be wrong.

use core::ffi::CStr;
use core::fmt;

/// Why the samples do not determine a map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// The predicted error is large.
    Loose,
    /// Part of the contour has no samples on it.
    Unseen,
    /// The samples lie nearly on a conic.
    Conic,
    /// A second, distant map fits as well.
    Rival,
    /// Curves of samples lie where the map has none, or leave its contour.
    Unexplained,
    /// The samples turn where a fold cannot, as the sides of a patch do.
    Corners,
}

impl Warning {
    pub(crate) const fn text(self) -> &'static CStr {
        match self {
            Self::Loose => c"the samples do not determine the map: quite another one may fit as well",
Self::Unseen => c"the samples do not determine the map: part of its contour has none on it",
Self::Conic => c"the samples do not determine the map: they lie nearly on a conic",
Self::Rival => c"the samples do not determine the map: a second, distant one fits as well",
Self::Unexplained => c"the map may be wrong: it leaves curves of samples unexplained",
Self::Corners => c"the map may be wrong: the samples have corners that no fold has, as an opaque patch does",
}
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.text().to_str().map_err(|_| fmt::Error)?)
    }
}
