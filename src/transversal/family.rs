//! Infinite sets of transversals.

use dashu_int::IBig;

use super::Line;
use super::solve::Piece;
use crate::exact::{Exact, Ring};

/// The carrier of a family: the simplest set of lines that it is part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FamilyKind {
    /// The lines through a point, within a plane.
    Pencil,
    /// The lines through three pairwise skew lines: one ruling of a hyperboloid or paraboloid.
    Regulus,
    /// The lines of a plane.
    Plane,
    /// The lines through a point.
    Star,
    /// The lines through two skew lines.
    Congruence,
    /// The lines through a line.
    Sheaf,
}

impl FamilyKind {
    /// The number of parameters of such a family.
    pub fn dimension(self) -> u32 {
        match self {
            Self::Pencil | Self::Regulus => 1,
            Self::Plane | Self::Star | Self::Congruence => 2,
            Self::Sheaf => 3,
        }
    }

    /// The name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pencil => "pencil",
            Self::Regulus => "regulus",
            Self::Plane => "plane",
            Self::Star => "star",
            Self::Congruence => "congruence",
            Self::Sheaf => "sheaf",
        }
    }
}

/// Infinitely many transversals with one carrier.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Family {
    /// What the carrier is.
    pub kind: FamilyKind,
    /// The centre `[x, y, z, w]` of a pencil or star, rounded. `w` is one, or zero at infinity.
    pub point: Option<[f64; 4]>,
    /// The plane `a x + b y + c z + d = 0` of a pencil or of a plane's lines, rounded.
    pub plane: Option<[f64; 4]>,
    /// A line of the family. For a pencil or regulus it is followed by the two ends of its arc.
    pub samples: Vec<Line>,
}

/// Equal for pieces on the same carrier.
pub(crate) type Carrier = (FamilyKind, Vec<IBig>);

impl Piece {
    pub(crate) fn carrier(&self) -> Carrier {
        let parts = self.point.iter().chain(&self.plane).chain(&self.lines);
        (
            self.kind,
            parts.cloned().flat_map(Exact::canonical).collect(),
        )
    }

    pub(crate) fn into_family(self) -> Family {
        let plane = self.plane.map(|mut plane| {
            plane[3] = plane[3].negated();
            rounded(&plane, None)
        });
        Family {
            kind: self.kind,
            point: self.point.map(|point| rounded(&point, Some(&point[3]))),
            plane,
            samples: self.samples.into_iter().map(Line::rational).collect(),
        }
    }
}

/// Divided by `unit`, or failing that by a large one of the first three.
fn rounded(coordinates: &[Exact], unit: Option<&Exact>) -> [f64; 4] {
    let large = coordinates[..3].iter().max_by_key(|x| x.magnitude());
    let unit = [unit, large]
        .into_iter()
        .flatten()
        .find(|x| x.sign().is_ne());
    std::array::from_fn(|k| {
        coordinates[k]
            .over(unit.unwrap_or(&coordinates[3]))
            .to_f64()
    })
}
