//! A line as a result: exact, and worked out only when asked for.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use dashu_int::IBig;
use glam::DVec3;

use super::Plucker;
use super::four::{self, Branches, RISING};
use super::input::{Ends, Frame, Near, Plain};
use super::minors::Minors;
use super::projective::{Signs, Spot};
use crate::exact::{Bounded, Decide, Exact, Ring, product, sign_with_root};

/// The Plücker coordinates `a + b √c`. If `c` is zero so is `b`; otherwise it is not a square.
#[derive(Clone, Debug)]
pub(crate) struct Surd {
    a: Plucker<Exact>,
    b: Plucker<Exact>,
    c: Exact,
}

impl Surd {
    pub fn new(a: Plucker<Exact>, b: Plucker<Exact>, c: Exact) -> Self {
        let root = c.root();
        if root.times(&root).minus(&c).sign().is_eq() {
            return Self::rational(a.plus(&b.scaled(&root)));
        }
        Self { a, b, c }
    }

    pub fn rational(a: Plucker<Exact>) -> Self {
        let (b, c) = Default::default();
        Self { a, b, c }
    }

    /// Taking the kernel with a fifth line maps the coordinates that meet four lines to themselves. The
    /// map's eigenvectors are the two transversals, and its eigenvalues the roots of the discriminant.
    fn branch(segments: [&Ends; 4], branch: Branches) -> Self {
        let lines = segments.map(|segment| Plain::<Exact>::FRAME.edge(segment).line);
        let (minors, c) = (Minors::of(&lines), four::discriminant(lines.each_ref()));
        let eigenvector = |k| {
            let b = minors.with(&Plucker::axis(k)).kernel();
            let a = minors.with(&b).kernel();
            Self::new(
                a,
                if branch == RISING { b.reversed() } else { b },
                c.clone(),
            )
        };
        let found = (0..6).map(eigenvector).find(|line| line.pivot().is_some());
        found.expect("no line meets all six edges of a tetrahedron")
    }

    pub fn as_rational(&self) -> Option<&Plucker<Exact>> {
        self.c.sign().is_eq().then_some(&self.a)
    }

    fn parts(&self) -> impl Iterator<Item = (&Exact, &Exact)> {
        self.a.coordinates().into_iter().zip(self.b.coordinates())
    }

    fn pivot(&self) -> Option<(&Exact, &Exact)> {
        self.parts()
            .find(|(a, b)| a.sign().is_ne() || b.sign().is_ne())
    }

    fn norm(&self, a: &Exact, b: &Exact) -> Exact {
        a.times(a).minus(&b.times(b).times(&self.c))
    }

    /// The same for all ways to write one undirected line, and for no other line.
    pub fn key(&self) -> Vec<IBig> {
        if self.c.sign().is_eq() {
            return Exact::canonical(self.a.coordinates().map(Exact::clone).into());
        }
        // Times the conjugate of the pivot, which becomes rational.
        let (p, q) = self.pivot().expect("a line is not zero");
        let a = self
            .a
            .scaled(p)
            .plus(&self.b.scaled(&q.times(&self.c).negated()));
        let b = self.b.scaled(p).plus(&self.a.scaled(&q.negated()));
        let signed_square = |x: &Exact| x.times(x).times(&f64::from(x.sign() as i8).into());
        let radical = b.coordinates().map(|x| signed_square(x).times(&self.c));
        Exact::canonical(
            a.coordinates()
                .map(signed_square)
                .into_iter()
                .chain(radical)
                .collect(),
        )
    }

    /// Each coordinate to over 100 bits, with the largest of the direction scaled to a magnitude of one.
    fn precise(&self) -> Plucker<Exact> {
        let root = self.c.root();
        let mut values = self
            .parts()
            .map(|(a, b)| match product(a.sign(), b.sign()) {
                Ordering::Less => self.norm(a, b).over(&a.minus(&b.times(&root))),
                _ => a.plus(&b.times(&root)),
            });
        let values = [(); 6].map(|()| values.next().unwrap_or_default());
        let size = |x: &Exact| {
            if x.sign().is_lt() {
                x.negated()
            } else {
                x.clone()
            }
        };
        let largest = |part: &[Exact]| {
            let sizes = part.iter().map(size).filter(|x| x.sign().is_ne());
            sizes.max_by(|x, y| x.minus(y).sign())
        };
        let unit = largest(&values[..3])
            .or_else(|| largest(&values[3..]))
            .expect("a line is not zero");
        Plucker::of(values.map(|x| x.over(&unit)))
    }

    /// Some positive multiple of the coordinates, nearly to full precision and too small to overflow.
    pub fn estimate(&self) -> Plucker<Bounded> {
        let mut coordinates = self.precise().coordinates().map(Exact::clone);
        let largest = coordinates
            .iter()
            .filter_map(Exact::magnitude)
            .max()
            .unwrap_or(0);
        coordinates
            .iter_mut()
            .for_each(|x| *x = x.shifted(-largest));
        Plucker::of(coordinates.each_ref().map(Bounded::rounding))
    }
}

impl Signs<Exact> for Surd {
    fn sign(&self, linear: impl Fn(&Plucker<Exact>) -> Exact) -> Option<Ordering> {
        let (a, b) = (linear(&self.a), linear(&self.b));
        sign_with_root(a.sign(), b.sign(), || Some(self.norm(&a, &b).sign()))
    }
}

#[derive(Clone)]
enum Source {
    /// One of the two transversals of four of these lines.
    Branch(Arc<[Ends]>, [u32; 4], Branches),
    Known(Arc<Surd>),
}

/// A line in space, held exactly. Two are equal if they have the same points.
///
/// Its Plücker coordinates are a direction `d`, then the moment `p × d` of any of its points `p`.
/// A line at infinity has a zero direction. The direction's sign means nothing unless the function
/// that made the line says so.
#[derive(Clone)]
pub struct Line(Source);

/// Plücker coordinates `a[k] + b[k] √c`, as integers in decimal. For a rational line `b` and `c` are zero.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExactCoordinates {
    /// The rational parts.
    pub a: [String; 6],
    /// The multiples of the root.
    pub b: [String; 6],
    /// The radicand.
    pub c: String,
}

impl From<Surd> for Line {
    fn from(line: Surd) -> Self {
        Self(Source::Known(Arc::new(line)))
    }
}

impl Line {
    pub(crate) fn rational(line: Plucker<Exact>) -> Self {
        Surd::rational(line).into()
    }

    pub(crate) fn branch(lines: &Arc<[Ends]>, four: [u32; 4], branch: Branches) -> Self {
        Self(Source::Branch(lines.clone(), four, branch))
    }

    pub(crate) fn surd(&self) -> Arc<Surd> {
        match &self.0 {
            Source::Branch(lines, four, branch) => {
                Arc::new(Surd::branch(four.map(|k| &lines[k as usize]), *branch))
            }
            Source::Known(line) => line.clone(),
        }
    }

    /// Some multiple of the coordinates, quickly. The bounds may be wide, and the multiple zero.
    pub(crate) fn estimate(&self) -> Plucker<Bounded> {
        self.estimate_in(Near::to)
    }

    /// The same from exact coefficients, which narrows the bounds near a degenerate position.
    pub(crate) fn careful_estimate(&self) -> Plucker<Bounded> {
        self.estimate_in(|_| Plain::<Exact>::FRAME)
    }

    fn estimate_in<F: Frame>(&self, frame_near: impl Fn([f64; 4]) -> F) -> Plucker<Bounded> {
        let (mut segments, branch) = match &self.0 {
            Source::Branch(lines, four, branch) => (four.map(|k| &lines[k as usize]), *branch),
            Source::Known(line) if line.c.sign().is_eq() => {
                return Plucker::of(line.a.coordinates().map(Bounded::rounding));
            }
            Source::Known(line) => return line.estimate(),
        };
        // The line is joined from its points on the first two, which should be far from crossing.
        let [a, b, c, d] = segments.map(|[from, to]| Spot::<f64>::new(*from).join(&Spot::new(*to)));
        let [b, c, d] = [b, c, d].map(|other| a.side(&other).abs());
        segments[1..].rotate_left(if b >= c.max(d) {
            0
        } else {
            1 + usize::from(d > c)
        });
        let frame = frame_near(segments[0][0]);
        let quadratics = four::along(segments.map(|segment| frame.edge(segment)).each_ref());
        let root = quadratics[0].discriminant().estimate().root();
        let root = if branch == RISING {
            root
        } else {
            root.negated()
        };
        let [p, q] = [0, 1].map(|k| {
            let four::Along { f, g, h } = &quadratics[k];
            let (f, g, h) = (f.estimate(), g.estimate(), h.estimate());
            // Of the two ways to write a root, take the one that does not cancel.
            let weights = match g.value * root.value >= 0.0 {
                true => [g.plus(&root).negated(), f.plus(&f)],
                false => [h.plus(&h), root.minus(&g)],
            };
            Spot::blend(&segments[k].map(Spot::new), &weights)
        });
        p.join(&q)
    }

    /// The Plücker coordinates without error.
    pub fn exact(&self) -> ExactCoordinates {
        let line = self.surd();
        let shift = (Exact::shift_to_whole([&line.c]) + 1).div_euclid(2);
        let b = line.b.coordinates().map(|x| x.shifted(-shift));
        let mut parts: Vec<Exact> = line
            .a
            .coordinates()
            .map(Exact::clone)
            .into_iter()
            .chain(b)
            .collect();
        Exact::reduce(&mut parts);
        let whole = Exact::shift_to_whole(&parts);
        let decimal = |k: usize| parts[k].shifted(whole).to_integer().to_string();
        ExactCoordinates {
            a: std::array::from_fn(decimal),
            b: std::array::from_fn(|k| decimal(6 + k)),
            c: line.c.shifted(2 * shift).to_integer().to_string(),
        }
    }

    /// The Plücker coordinates, scaled so that the largest of the direction (at infinity, of the moment)
    /// is 1 or -1, and then each rounded to within one unit in its last place.
    pub fn plucker(&self) -> [f64; 6] {
        self.surd().precise().coordinates().map(Exact::to_f64)
    }

    /// The point nearest to the origin and the direction of [`plucker`](Self::plucker), rounded.
    /// `None` for a line at infinity.
    pub fn point_and_direction(&self) -> Option<([f64; 3], [f64; 3])> {
        let Plucker { direction, moment } = self.surd().precise();
        let length = direction.dot(&direction);
        length.sign().is_gt().then(|| {
            let point = direction.cross(&moment).0.map(|x| x.over(&length).to_f64());
            (point, direction.0.map(|x| x.to_f64()))
        })
    }

    /// For drawing: the shortest stretch of the line that reaches all the given segments, which must
    /// meet it or be points. Rounded, and `None` without segments or for a line at infinity.
    pub fn stretch(
        &self,
        segments: impl IntoIterator<Item = [[f64; 3]; 2]>,
    ) -> Option<[[f64; 3]; 2]> {
        let (origin, direction) = self.point_and_direction()?;
        let (origin, direction) = (DVec3::from(origin), DVec3::from(direction).normalize());
        let contacts = segments.into_iter().map(|ends| {
            let [from, to] = ends.map(|end| DVec3::from(end) - origin);
            let [a, b] = [from, to].map(|end| end.cross(direction).length());
            from.lerp(to, if a + b > 0.0 { a / (a + b) } else { 0.5 })
                .dot(direction)
        });
        let (low, high) = contacts
            .map(|t| (t, t))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        Some([low, high].map(|t| (origin + direction * t).to_array()))
    }
}

impl PartialEq for Line {
    fn eq(&self, other: &Self) -> bool {
        self.surd().key() == other.surd().key()
    }
}

impl Eq for Line {}

impl fmt::Debug for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Line").field(&self.plucker()).finish()
    }
}
