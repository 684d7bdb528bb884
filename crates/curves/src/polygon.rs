//! The singular parts of the branches at a point, by Duval's rational form of the Newton polygon method.

use std::collections::BTreeMap;

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::field::{Field, one};
use branchwise_kernel::{Poly, Rational, Result};

use crate::bivariate::{Bivariate, W, Z};
use crate::embedding::{Embedding, root_field};
use crate::{BranchType, Curve, Point};

/// Conjugate cycles, one for each embedding of `field`, in terms of a local parameter T:
/// z - z0 = `scale` T^`ramification`, and w = `head`(T) + `gain` T^`offset` Y(T), where `rest`(T, Y) = 0.
///
/// In a finished class, Y = 0 is a simple root of `rest`(0, Y), so Newton's iteration gives Y(T).
#[derive(Clone)]
pub(crate) struct Class {
    pub field: Field,
    pub ramification: usize,
    pub scale: Poly,
    /// Non-zero terms, by rising power of T.
    pub head: Vec<(i64, Poly)>,
    pub gain: Poly,
    pub offset: i64,
    pub rest: Bivariate,
    /// The curve with its repeated factors, under the same changes of variable.
    repeated: Option<Bivariate>,
    pub shares_value: bool,
}

/// The roots with Y ~ T^(rise/run), where Y^run/T^rise tends to a root of `polynomial`.
pub(crate) struct Edge {
    pub rise: i64,
    pub run: i64,
    polynomial: Vec<Poly>,
}

/// Monic irreducible polynomials, each with its multiplicity.
type Factors = Vec<(Vec<Poly>, usize)>;

/// The field of the curve and the point, and the class that holds every sheet there.
pub(crate) fn start(curve: &Curve, centre: &Point) -> Result<(Embedding, Class)> {
    let mut ground = curve.ground.clone();
    let offset = match (&centre.given, &centre.number) {
        (Some(given), _) => Some(ground.adjoin_radicals(given)?),
        (None, number) => number.as_ref().map(|number| ground.adjoin(number)).transpose()?,
    };
    let local = |f: &Bivariate| offset.as_ref().map_or_else(|| Ok(f.inverted()), |z0| f.shifted(&ground.field, Z, z0));
    let start =
        Class::new(ground.field.clone(), local(&curve.reduced)?, curve.repeated.as_ref().map(local).transpose()?);
    Ok((ground, start))
}

/// The classes at a point, and the field of the curve and the point, which all their fields extend.
pub(crate) fn classes(curve: &Curve, centre: &Point) -> Result<(Embedding, Vec<Class>)> {
    let (ground, start) = start(curve, centre)?;
    let (mut pending, mut finished) = (vec![(start, curve.sheet_count(), true)], Vec::new());
    while let Some((class, roots, is_first)) = pending.pop() {
        let vanishing_at_centre = order_in_y(&class.rest);
        for edge in edges(&class.rest, roots) {
            for (factor, multiplicity) in class.field.factors(&edge.polynomial)? {
                let mut next = class.descend(&edge, &factor)?;
                if is_first {
                    next.shares_value = if edge.rise > 0 { vanishing_at_centre } else { multiplicity } > 1;
                }
                if multiplicity == 1 { finished.push(next) } else { pending.push((next, multiplicity, false)) }
            }
        }
    }
    Ok((ground, finished))
}

/// The number of roots Y that vanish with T.
pub(crate) fn order_in_y(f: &Bivariate) -> usize {
    f.0.keys().find(|powers| powers[Z] == 0).map_or(0, |powers| powers[W])
}

/// The edges of the Newton polygon that hold the smallest `roots` roots.
pub(crate) fn edges(f: &Bivariate, roots: usize) -> Vec<Edge> {
    let mut hull: Vec<[i64; 2]> = Vec::new();
    for point in f.0.keys().filter(|powers| powers[W] <= roots).map(|powers| powers.map(|power| power as i64)) {
        if hull.last().is_some_and(|last| last[W] == point[W]) {
            continue;
        }
        while let [.., a, b] = hull[..]
            && (b[Z] - a[Z]) * (point[W] - a[W]) >= (point[Z] - a[Z]) * (b[W] - a[W])
        {
            hull.pop();
        }
        hull.push(point);
    }
    let edge = |ends: &[[i64; 2]]| {
        let (start, width) = (ends[0], ends[1][W] - ends[0][W]);
        let slope = Rational::ratio(start[Z] - ends[1][Z], width);
        let [rise, run] = [slope.numerator(), slope.denominator()].map(|part| part.to_i64().unwrap_or(1));
        let at = |k: i64| f.0.get(&[(start[W] + k * run) as usize, (start[Z] - k * rise) as usize]);
        Edge { rise, run, polynomial: (0..=width / run).map(|k| at(k).cloned().unwrap_or_default()).collect() }
    };
    let mut edges: Vec<_> = hull.windows(2).map(edge).collect();
    if hull[0][W] > 0 {
        // Y = 0 is a root. It is the simple root 0 on any line steeper than the polygon.
        let rise = edges.first().map_or(0, |steepest| steepest.rise.div_euclid(steepest.run)).max(0) + 1;
        edges.push(Edge { rise, run: 1, polynomial: vec![Poly::default(), one()] });
    }
    edges
}

impl Class {
    pub fn new(field: Field, rest: Bivariate, repeated: Option<Bivariate>) -> Self {
        let (scale, gain, head) = (one(), one(), Vec::new());
        Self { field, ramification: 1, scale, head, gain, offset: 0, rest, repeated, shares_value: false }
    }

    /// The repeated factors of an edge's polynomial, and what they leave, which is not factored.
    pub fn split(&self, edge: &Edge) -> Result<(Factors, Vec<Poly>)> {
        let (field, mut simple) = (&self.field, edge.polynomial.clone());
        let mut repeated = field.factors(&field.gcd(&simple, &field.derivative(&simple))?)?;
        for (factor, multiplicity) in &mut repeated {
            *multiplicity += 1;
            for _ in 0..*multiplicity {
                simple = field.div_rem(&simple, factor)?.0;
            }
        }
        Ok((repeated, simple))
    }

    /// Substitutes T -> x^v T^run and Y -> T^rise (x^u + Y), where x is a root of `factor` and u run - v rise = 1.
    pub fn descend(&self, edge: &Edge, factor: &[Poly]) -> Result<Self> {
        let Edge { rise, run, .. } = *edge;
        let ramification = self.ramification * run as usize;
        budget::require(Limit::Ramification, ramification as f64)?;
        let (field, root) = root_field(&self.field, factor)?;
        let v = (0..run).flat_map(|size| [-size, size]).find(|v| (1 + v * rise) % run == 0).unwrap_or(0);
        let (stretch, leading) = (field.pow(&root, v)?, field.pow(&root, (1 + v * rise) / run)?);
        let shrink = if self.head.first().is_some_and(|term| term.0 < 0) { field.pow(&root, -v)? } else { one() };
        let stretched = |element: &Poly, power: i64| -> Result<Poly> {
            Ok(field.mul(element, &field.pow(if power < 0 { &shrink } else { &stretch }, power.abs())?))
        };
        let transform = |f: &Bivariate| {
            let weight = |powers: &[usize; 2]| run * powers[Z] as i64 + rise * powers[W] as i64;
            let lowest = f.0.keys().map(weight).min().unwrap_or(0);
            let term = |(powers, element): (&[usize; 2], &Poly)| {
                Ok(([powers[W], (weight(powers) - lowest) as usize], stretched(element, powers[Z] as i64)?))
            };
            Bivariate(f.0.iter().map(term).collect::<Result<BTreeMap<_, _>>>()?).shifted(&field, W, &leading)
        };
        let (gain, offset) = (stretched(&self.gain, self.offset)?, self.offset * run + rise);
        let head = self.head.iter().map(|(power, element)| Ok((power * run, stretched(element, *power)?)));
        let mut head = head.collect::<Result<Vec<_>>>()?;
        if !leading.is_zero() {
            head.push((offset, field.mul(&gain, &leading)));
        }
        Ok(Self {
            ramification,
            scale: stretched(&self.scale, self.ramification as i64)?,
            head,
            gain,
            offset,
            rest: transform(&self.rest)?,
            repeated: self.repeated.as_ref().map(transform).transpose()?,
            shares_value: self.shares_value,
            field: field.clone(),
        })
    }

    /// The power to which the branch's factor divides the curve.
    pub fn multiplicity(&self) -> usize {
        self.repeated.as_ref().map_or(1, order_in_y)
    }

    pub fn branch_type(&self) -> BranchType {
        let order = self.head.iter().map(|term| term.0).find(|&power| power != 0);
        BranchType::new(self.ramification, order.unwrap_or(1), self.shares_value)
    }
}
