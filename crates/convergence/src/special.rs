//! Special functions: their cuts, and their Taylor coefficients from a derivative or from values round a circle.

use branchwise_expr::{Expr, Function, Kind};
use branchwise_functions::prelude::*;
use branchwise_functions::{Arguments, Cut};
use branchwise_kernel::{Ball, Result, attempt};
use branchwise_scalar::{Argument, Reader};
use itertools::Itertools;

use crate::balls::{ROUGH, above, enclosure, greater, is_less, real, whole};
use crate::model::{Frame, Jet, Model, geometric};
use crate::patch::{Sheet, Task};
use crate::program::Program;

/// The principal branch of a function of the table, in its last argument.
pub(crate) struct Special {
    pub function: Function,
    pub orders: Vec<Expr>,
    /// A formula in `u` by which the function is multiplied, to cancel its poles.
    pub cofactor: Option<Expr>,
    values: Vec<Argument>,
    cuts: Vec<Segment>,
    /// The derivative, if it is elementary.
    slope: Option<Program>,
}

/// The points direction*x, for real x between two bounds.
struct Segment {
    direction: Ball,
    ends: [Option<Ball>; 2],
}

impl Special {
    pub fn new(function: &Function, orders: &[Expr], cuts: &[Cut], cofactor: Option<Expr>) -> Result<Self> {
        let ball = |text| Result::<_>::Ok(Reader::formula(text, &[])?.ball(ROUGH));
        let segment = |cut: &Cut| -> Result<_> {
            let ends = [cut.from.map(ball).transpose()?, cut.to.map(ball).transpose()?];
            Ok(Segment { direction: ball(cut.direction)?, ends })
        };
        let call = Expr::new(Kind::Call(function.clone(), [orders, &[Expr::symbol("u")]].concat()));
        let is_special = |part: &Expr| {
            matches!(part.kind(), Kind::Call(it, _) if it.entry().is_none_or(|it| it.primitive().is_none()))
                && part.has_symbol("u")
        };
        let slope =
            attempt(call.derivative("u"))?.filter(|it| cofactor.is_none() && !it.subexpressions().any(is_special));
        Ok(Self {
            slope: slope.map(|slope| attempt(Program::new(&[slope], &["u"], None))).transpose()?.flatten(),
            function: function.clone(),
            orders: orders.to_vec(),
            cofactor,
            values: orders.iter().map(|order| Reader::default().read_argument(order)).try_collect()?,
            cuts: cuts.iter().map(segment).try_collect()?,
        })
    }

    pub fn of(&self, operand: &Expr) -> Expr {
        let call =
            Expr::new(Kind::Call(self.function.clone(), [&self.orders[..], std::slice::from_ref(operand)].concat()));
        self.cofactor.iter().fold(call, |call, cofactor| call * cofactor.substitute(&[("u", operand.clone())]))
    }

    /// Whether its coefficients must be found from its values.
    pub fn is_sampled(&self) -> bool {
        self.slope.is_none()
    }

    pub fn has_cuts(&self) -> bool {
        !self.cuts.is_empty()
    }

    pub fn may_meet_cut(&self, region: &Ball) -> bool {
        self.cuts.iter().any(|Segment { direction, ends: [from, to] }| {
            let along = region / direction;
            let is_outside = from.as_ref().is_some_and(|from| is_less(&along, from))
                || to.as_ref().is_some_and(|to| is_less(to, &along));
            along.im().contains_zero() && !is_outside
        })
    }

    fn value(&self, u: &Ball) -> Ball {
        let precision = u.precision();
        let orders = self.values.iter().map(|order| order.items().iter().map(|item| item.ball(precision)).collect());
        let value = self.function.numeric(&Arguments(orders.chain([vec![u.clone()]]).collect()));
        let value = value.unwrap_or_else(|| Ball::unknown(precision));
        self.cofactor.iter().fold(value, |value, cofactor| value * enclosure(cofactor, "u", u))
    }

    /// A bound on a circle, and so inside it.
    fn most(&self, centre: &Ball, radius: &Ball) -> Option<Ball> {
        [12, 48, 400].into_iter().find_map(|count| {
            let arc =
                |k| (centre + root_of_unity(k, count, ROUGH) * radius).widened(&(radius * real(3.2) / whole(count)));
            let values = (0..count).map(|k| self.value(&arc(k).with_precision(ROUGH)));
            values
                .map(|value| value.is_finite().then_some(value))
                .try_fold(whole(0), |most, it| Some(greater(&most, &it?)))
        })
    }

    /// The jet at a point, for steps of at most `reach`.
    pub fn jet(&self, point: &Ball, reach: &Ball, length: usize, precision: u32) -> Option<Jet> {
        self.integrated(point, reach, length, precision).or_else(|| self.sampled(point, reach, length, precision))
    }

    fn integrated(&self, point: &Ball, reach: &Ball, length: usize, precision: u32) -> Option<Jet> {
        let (program, point) = (self.slope.as_ref()?, point.clone().with_precision(precision));
        let frame = Frame { radius: above(reach), depth: (length as i64).into(), precision };
        let task = Task { program, plan: &program.plan(&program.outputs, &[]), sheet: Sheet::Principal, site: None };
        let patch = task.run(&frame, &[Model::line(point.clone(), whole(1))]).ok()?;
        let mut model = patch.models[program.outputs[0]].as_ref()?.integral();
        let rest = (1..length as i64).map(|k| model.coefficient(k));
        let coefficients = [self.value(&point)].into_iter().chain(rest).collect_vec();
        let is_sound = model.start_at(frame.depth) && coefficients[0].is_finite();
        is_sound.then(|| Jet { coefficients, tail: model.size(&frame, frame.depth) })
    }

    /// If |f| <= M on the circle of radius r, the mean of f/h^k over N points h round one of radius r*q differs from
    /// the k-th coefficient by at most M q^N/(r^k (1 - q^N)).
    fn sampled(&self, point: &Ball, reach: &Ball, length: usize, precision: u32) -> Option<Jet> {
        let (centre, blur) = (point.midpoint(), above(&(point - point.midpoint())));
        let least = above(&((reach + &blur) * whole(3)));
        let radii = [2, 6, 16, 48].map(|halvings| greater(&least, &whole(1).mul_2exp(-halvings)));
        let mut clear = radii.into_iter().dedup_by(Ball::overlaps).filter(|it| !self.may_meet_cut(&centre.widened(it)));
        let (most, radius) = clear.find_map(|radius| Some((self.most(&centre, &radius)?, radius)))?;
        let count = length as i64;
        let halvings = i64::from(precision) / count + 1;
        let working = 2 * precision + 2 * length as u32 + 32;
        let step = radius.mul_2exp(-halvings).with_precision(working);
        let samples =
            (0..count).map(|k| self.value(&(&centre + root_of_unity(k, count, working) * &step))).collect_vec();
        let inner = &radius - &blur;
        let coefficient = |(mean, k): (Ball, i64)| {
            let folded = most.mul_2exp(1 - halvings * count) / radius.powi(k);
            let moved = &most * &blur * whole(k + 1) / inner.powi(k + 1);
            (mean / step.powi(k)).widened(&(folded + moved)).with_precision(precision)
        };
        let means = branchwise_kernel::ball_poly::interpolate_at_roots_of_unity(&samples);
        let coefficients = means.into_iter().zip(0..).map(coefficient).collect_vec();
        let tail = geometric(&(&most / inner.powi(count)), &(reach / &inner));
        coefficients.iter().all(Ball::is_finite).then_some(Jet { coefficients, tail })
    }
}

fn root_of_unity(k: i64, count: i64, precision: u32) -> Ball {
    (Ball::from_i64(2 * k, precision) / whole(count)).exp_pi_i()
}
