//! The plane sweep over the lines through two skew segments A and B.
//!
//! Those lines are a square: `t` along A and `u` along B. The ones that meet a third segment are arcs
//! of a hyperbola, on which `u` is a ratio of linear functions of `t`. If the third segment is coplanar
//! with A or B they are a level piece and an upright one. Pieces that meet are a line through four segments.

use std::cmp::Ordering;

use super::Segments;
use super::heap::{self, Heap};
use super::status::Status;
use crate::exact::{Bounded, Decide, Ring, determinant, first_nonzero};
use crate::transversal::four::{Along, Joins};
use crate::transversal::input::Frame;
use crate::transversal::pencil::{Pencil, Ruling, weights_on_b};
use crate::transversal::projective::Spot;
use crate::transversal::roots::{Quadratic, Real};
use crate::transversal::spans::{self, Linear, Span, Spans, Weights, evaluate};

/// A value of `t`.
#[derive(Clone)]
struct Time<R> {
    exact: Real<R>,
    estimate: Bounded,
    /// Known to be 1, which many curves share and a filter could not prove again.
    is_end: bool,
}

impl<R: Decide> Time<R> {
    fn new(exact: Real<R>) -> Self {
        Self {
            estimate: exact.estimate(),
            exact,
            is_end: false,
        }
    }

    fn at([s, t]: &Weights<R>) -> Self {
        let is_end = s.decided().is_some_and(Ordering::is_eq);
        Self {
            is_end,
            ..Self::new(Real::Ratio(t.clone(), s.plus(t)))
        }
    }

    fn compare(&self, other: &Self) -> Option<Ordering> {
        if self.is_end && other.is_end {
            return Some(Ordering::Equal);
        }
        self.estimate
            .minus(&other.estimate)
            .sign()
            .or_else(|| self.exact.compare(&other.exact))
    }

    fn linear_sign(&self, slope: &R, offset: &R) -> Option<Ordering> {
        let estimate = slope
            .estimate()
            .times(&self.estimate)
            .plus(&offset.estimate());
        estimate
            .sign()
            .or_else(|| self.exact.linear_sign(slope, offset))
    }

    fn quadratic_sign(&self, q: &Quadratic<R>) -> Option<Ordering> {
        let upper = q.a.estimate().times(&self.estimate).plus(&q.b.estimate());
        let estimate = upper.times(&self.estimate).plus(&q.c.estimate());
        estimate.sign().or_else(|| self.exact.quadratic_sign(q))
    }
}

struct Curve<R> {
    owner: usize,
    /// The weights on B's ends, which are not negative between `from` and `to`.
    on_b: [Linear<R>; 2],
    from: Time<R>,
    to: Time<R>,
}

struct Upright<R> {
    owner: usize,
    at: Time<R>,
    span: Span<R>,
}

/// The pieces of some third segments.
struct Pieces<R> {
    curves: Vec<Curve<R>>,
    uprights: Vec<Upright<R>>,
}

impl<R: Decide> Pieces<R> {
    fn of(
        segments: &Segments,
        frame: &impl Frame<Number = R>,
        [i, j]: [usize; 2],
        thirds: &[usize],
    ) -> Option<Self> {
        let (a, b) = (
            &frame.edge(&segments.ends[i]),
            &frame.edge(&segments.ends[j]),
        );
        let (joins, mut pieces) = (
            Joins::new(a, b),
            Self {
                curves: Vec::new(),
                uprights: Vec::new(),
            },
        );
        for &owner in thirds
            .iter()
            .filter(|&&k| !segments.dependent(i, k) && !segments.dependent(j, k))
        {
            let (c, wedges) = (
                frame.edge(&segments.ends[owner]),
                Vec::from_iter(segments.wedges(frame, [i, j, owner])),
            );
            let mut on_b = weights_on_b(joins.sides(&c.line));
            let mut upright_at = None;
            if !segments.skew(i, owner) || !segments.skew(j, owner) {
                // The weights are a constant pair times one linear function, whose zero is the upright.
                let place = first_nonzero(on_b.as_flattened())??;
                let (factor, mut zero) = (&on_b[place / 2], Spans::whole());
                zero.keep_opposite(factor, factor)?;
                upright_at = zero.0.pop().map(|span| span.from);
                on_b = on_b.map(|weight| [weight[place % 2].clone(), weight[place % 2].clone()]);
            }
            if let Some(at) = &upright_at {
                let (centre, mut spans) = (Spot::blend(&a.ends, at), Spans::whole());
                let pencil = Pencil::new(&centre, b)??;
                pencil.keep_meeting(&mut spans, &c)?;
                wedges
                    .iter()
                    .try_for_each(|wedge| pencil.keep_tangent(&mut spans, wedge))?;
                let upright = |span| Upright {
                    owner,
                    at: Time::at(at),
                    span,
                };
                pieces.uprights.extend(spans.0.into_iter().map(upright));
            }
            let (ruling, mut spans) = (Ruling { a, b, on_b }, Spans::whole());
            spans.keep_opposite(&ruling.on_b[0], &ruling.on_b[1].each_ref().map(R::negated))?;
            ruling.keep_meeting(&mut spans, &c, b)?;
            for wedge in &wedges {
                if !spans.0.is_empty() {
                    ruling.keep_tangent(&mut spans, wedge)?;
                }
            }
            for span in &spans.0 {
                match &upright_at {
                    Some(at) if span.is_point()? && spans::compare(at, &span.from)?.is_eq() => {}
                    _ => pieces.curves.push(Curve::new(owner, &ruling.on_b, span)?),
                }
            }
        }
        Some(pieces)
    }
}

impl<R: Decide> Curve<R> {
    fn new(owner: usize, on_b: &[Linear<R>; 2], span: &Span<R>) -> Option<Self> {
        let sum = [0, 1].map(|k| on_b[0][k].plus(&on_b[1][k]));
        let on_b = match evaluate(&sum, &span.from).decided()? {
            Ordering::Less => on_b
                .each_ref()
                .map(|weight| weight.each_ref().map(R::negated)),
            _ => on_b.clone(),
        };
        Some(Self {
            owner,
            on_b,
            from: Time::at(&span.from),
            to: Time::at(&span.to),
        })
    }

    /// Positive where this curve is above the other.
    fn over(&self, other: &Self) -> Quadratic<R> {
        let [ours, theirs] =
            [self, other].map(|curve| [curve.on_b[1].each_ref(), curve.on_b[0].each_ref()]);
        let Along { f, g, h } = Along::determinant(ours, theirs);
        Quadratic {
            a: f.minus(&g).plus(&h),
            b: g.minus(&f).minus(&f),
            c: f,
        }
    }

    /// The order just after a time at which the two meet; equal if they coincide.
    fn parting(&self, other: &Self, now: &Time<R>) -> Option<Ordering> {
        let gap = self.over(other);
        match now.linear_sign(&gap.a.plus(&gap.a), &gap.b)? {
            Ordering::Equal => gap.a.decided(),
            order => Some(order),
        }
    }

    /// The order of this curve and a point of B.
    fn against(&self, point: &Weights<R>, now: &Time<R>) -> Option<Ordering> {
        let [start, end] = [0, 1]
            .map(|k| determinant([&self.on_b[1][k], &self.on_b[0][k]], [&point[1], &point[0]]));
        now.linear_sign(&end.minus(&start), &start)
    }
}

/// Drops the thirds that are known to have no piece.
pub(super) fn keep_with_curves(
    segments: &Segments,
    frame: &impl Frame,
    pair: [usize; 2],
    thirds: &mut Vec<usize>,
) {
    thirds.retain(|&third| {
        let dependent = pair.iter().any(|&k| segments.dependent(k, third));
        dependent
            || Pieces::of(segments, frame, pair, &[third])
                .is_none_or(|pieces| pieces.curves.len() + pieces.uprights.len() > 0)
    });
}

/// Events of one time happen in this order.
#[derive(Clone, Copy)]
enum Event {
    /// A curve meets the one above it, unless that has changed since.
    Meeting {
        pair: [usize; 2],
        version: u32,
    },
    Start(usize),
    Upright(usize),
    Stop(usize),
}

type Timed<R> = (Time<R>, Event);

fn earlier<R: Decide>(a: &Timed<R>, b: &Timed<R>) -> Option<Ordering> {
    // Two curves meet once in this order. If that is queued twice, no filter could prove the tie.
    if let (Event::Meeting { pair, .. }, Event::Meeting { pair: other, .. }) = (a.1, b.1)
        && pair == other
    {
        return Some(Ordering::Equal);
    }
    let rank = |event| match event {
        Event::Meeting { .. } => 0,
        Event::Start(_) => 1,
        Event::Upright(_) => 2,
        Event::Stop(_) => 3,
    };
    Some(a.0.compare(&b.0)?.then(rank(a.1).cmp(&rank(b.1))))
}

struct Sweep<'a, R, F> {
    curves: &'a [Curve<R>],
    events: Heap<Timed<R>, F>,
    status: Status,
    /// How often each curve's upper neighbour has changed.
    versions: Vec<u32>,
    pairs: Vec<[usize; 2]>,
}

/// The pairs of thirds whose pieces meet, some of them more than once.
pub(super) fn meeting_pairs<R: Decide>(
    segments: &Segments,
    frame: &impl Frame<Number = R>,
    pair: [usize; 2],
    thirds: &[usize],
) -> Option<Vec<[usize; 2]>> {
    let Pieces { curves, uprights } = &Pieces::of(segments, frame, pair, thirds)?;
    let mut sweep = Sweep {
        curves,
        events: Heap::new(earlier),
        status: Status::new(curves.len()),
        versions: vec![0; curves.len()],
        pairs: Vec::new(),
    };
    for (k, curve) in curves.iter().enumerate() {
        sweep.events.push((curve.from.clone(), Event::Start(k)))?;
        sweep.events.push((curve.to.clone(), Event::Stop(k)))?;
    }
    for (k, upright) in uprights.iter().enumerate() {
        sweep.events.push((upright.at.clone(), Event::Upright(k)))?;
    }
    let mut columns: Vec<(Time<R>, Vec<_>)> = Vec::new();
    while let Some((now, event)) = sweep.events.pop()? {
        match event {
            Event::Meeting { pair, version } if version == sweep.versions[pair[0]] => {
                sweep.meet(pair, &now)?
            }
            Event::Meeting { .. } => {}
            Event::Start(curve) => sweep.start(curve, &now)?,
            Event::Stop(curve) => sweep.stop(curve, &now)?,
            Event::Upright(k) => {
                sweep.cross(&uprights[k])?;
                let piece = (uprights[k].owner, uprights[k].span.clone());
                match columns.last_mut() {
                    Some((time, column)) if time.compare(&now)?.is_eq() => column.push(piece),
                    _ => columns.push((now, vec![piece])),
                }
            }
        }
    }
    columns
        .into_iter()
        .try_for_each(|(_, column)| heap::overlapping(column, &mut sweep.pairs))?;
    Some(sweep.pairs)
}

impl<R: Decide, F: Fn(&Timed<R>, &Timed<R>) -> Option<Ordering>> Sweep<'_, R, F> {
    /// Queues the next meeting of a curve with the one above it.
    fn schedule(&mut self, lower: Option<usize>, now: &Time<R>) -> Option<()> {
        let Some(lower) = lower else { return Some(()) };
        self.versions[lower] += 1;
        let Some(upper) = self.status.above(lower) else {
            return Some(());
        };
        let (below, above) = (&self.curves[lower], &self.curves[upper]);
        let gap = above.over(below);
        let discriminant = gap.discriminant().decided()?;
        if let Some(time) = gap.root(Ordering::Less, discriminant)?.map(Time::new)
            && time.compare(now)?.is_gt()
            && time.compare(&below.to)?.is_le()
            && time.compare(&above.to)?.is_le()
        {
            let (pair, version) = ([lower, upper], self.versions[lower]);
            self.events.push((time, Event::Meeting { pair, version }))?;
        }
        Some(())
    }

    /// The curves that pass through the same point as `curve` now, outward from it in one direction.
    fn touching(
        &self,
        curve: usize,
        step: fn(&Status, usize) -> Option<usize>,
        now: &Time<R>,
    ) -> Option<Vec<usize>> {
        let (mut run, mut last) = (Vec::new(), curve);
        while let Some(next) = step(&self.status, last)
            && now
                .quadratic_sign(&self.curves[next].over(&self.curves[curve]))?
                .is_eq()
        {
            run.push(next);
            last = next;
        }
        Some(run)
    }

    fn report(&mut self, owner: usize, curves: &[usize]) {
        self.pairs
            .extend(curves.iter().map(|&k| [owner, self.curves[k].owner]));
    }

    fn meet(&mut self, [lower, upper]: [usize; 2], now: &Time<R>) -> Option<()> {
        let curves = self.curves;
        let mut run = self.touching(lower, Status::below, now)?;
        let lowest = *run.last().unwrap_or(&lower);
        run.extend([lower, upper]);
        run.extend(self.touching(upper, Status::above, now)?);
        let run = heap::sorted(run, |&a, &b| curves[a].parting(&curves[b], now))?;
        self.status.reorder(lowest, &run);
        // Curves that coincide were reported when the later one started.
        let mut different = 0;
        for k in 1..run.len() {
            if curves[run[k]].parting(&curves[run[k - 1]], now)?.is_ne() {
                different = k;
            }
            self.report(curves[run[k]].owner, &run[..different]);
        }
        self.schedule(self.status.below(run[0]), now)?;
        run.into_iter()
            .try_for_each(|curve| self.schedule(Some(curve), now))
    }

    fn start(&mut self, curve: usize, now: &Time<R>) -> Option<()> {
        let (curves, new) = (self.curves, &self.curves[curve]);
        let gap =
            self.status.find(
                |other| match now.quadratic_sign(&new.over(&curves[other]))? {
                    Ordering::Equal => Some(new.parting(&curves[other], now)?.is_gt()),
                    order => Some(order.is_gt()),
                },
            )?;
        self.status.insert(curve, &gap);
        for step in [Status::below, Status::above] {
            self.report(new.owner, &self.touching(curve, step, now)?);
        }
        self.schedule(self.status.below(curve), now)?;
        self.schedule(Some(curve), now)
    }

    fn stop(&mut self, curve: usize, now: &Time<R>) -> Option<()> {
        let below = self.status.below(curve);
        self.status.remove(curve);
        self.versions[curve] += 1;
        self.schedule(below, now)
    }

    fn cross(&mut self, Upright { owner, at, span }: &Upright<R>) -> Option<()> {
        let gap = self
            .status
            .find(|curve| Some(self.curves[curve].against(&span.from, at)?.is_lt()))?;
        let mut next = self.status.first_above(&gap);
        while let Some(curve) = next
            && self.curves[curve].against(&span.to, at)?.is_le()
        {
            self.report(*owner, &[curve]);
            next = self.status.above(curve);
        }
        Some(())
    }
}
