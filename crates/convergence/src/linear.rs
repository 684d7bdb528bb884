//! Solutions of linear differential equations.
//!
//! With D = d/dw, where w is the logarithm of the base, the equation is D^r y = A_0 y + ... + A_(r-1) D^(r-1) y + B. A
//! solution is analytic wherever the A and B are. Its model on a disc is some terms P of its series; the rest solves the
//! same equation with the residual of P in place of B, and Gronwall's inequality bounds it.

mod verdict;

pub(crate) use verdict::by_coefficients;

use branchwise_expand::{Defined, Over, Request};
use branchwise_expr::{Expr, Kind};
use branchwise_functions::Method;
use branchwise_functions::prelude::*;
use branchwise_kernel::{Ball, Error, Result};
use branchwise_scalar::{Exponent, Reader};
use itertools::Itertools;

use crate::balls::{above, greater, is_less, of_exponent, real, whole};
use crate::model::{Frame, Model, Monomial};
use crate::patch::{Attempt, Sheet, Spot, State, Task, Trouble};
use crate::plane::Plane;
use crate::program::Need;
use crate::radius::centre;
use crate::site::{Site, terms_of};
use crate::source::slope_of_integral;
use crate::walk::{Follow, Local, superposed};

/// The order of series for which an equation of a function in closed form is worth its search.
const EFFORT: i64 = 2000;

pub(crate) struct Linear {
    /// The outputs of its program are the A, and then B.
    plane: Plane,
    plan: Vec<Need>,
    site: Site,
    /// The request whose function is the solution.
    request: Request,
    /// The equation in the variable: the factor of each derivative, and the right side.
    factors: Vec<Expr>,
    right: Expr,
}

/// The factors and the right side of the equation of a function, if it is one linear differential equation.
fn linear_parts(defined: &Defined) -> Result<Option<(Vec<Expr>, Expr)>> {
    let ([equation], [unknown]) = (&defined.equations[..], &defined.unknowns[..]) else { return Ok(None) };
    let (name, mut order) = (|k: usize| format!("\0y{k}"), 0);
    let equation = equation.replace(&mut |part| match part.kind() {
        Kind::Call(function, arguments)
            if function.name() == unknown && arguments[..] == [Expr::symbol(&defined.variable)] =>
        {
            order = order.max(function.derivative_order());
            Some(Expr::symbol(&name(function.derivative_order())))
        }
        _ => None,
    });
    let names = (0..=order).map(name).collect_vec();
    let normal = |expr: Expr| Ok::<_, Error>(Reader::default().read(&expr)?.to_expr());
    let factors: Vec<Expr> = names.iter().map(|name| normal(equation.derivative(name)?)).try_collect()?;
    let is_unspecified = |part: &Expr| matches!(part.kind(), Kind::Call(function, _) if function.entry().is_none());
    if order == 0
        || equation.subexpressions().any(is_unspecified)
        || factors.iter().any(|it| names.iter().any(|name| it.has_symbol(name)))
    {
        return Ok(None);
    }
    Ok(Some((
        factors,
        normal(-equation.substitute(&names.iter().map(|name| (name.as_str(), 0.into())).collect_vec()))?,
    )))
}

/// The same for a I + b, where I is an integral: a f' - a' f = a^2 I' + a b' - a' b.
fn integral_parts(function: &Expr, variable: &str) -> Result<Option<(Vec<Expr>, Expr)>> {
    const NAME: &str = "\0I";
    let integrals = function.subexpressions().filter_map(|part| Some((part, slope_of_integral(part, variable)?)));
    let Ok((integral, slope)) = integrals.unique().exactly_one() else { return Ok(None) };
    let outer = function.replace(&mut |part| (part == integral).then(|| Expr::symbol(NAME)));
    let (a, b) = (outer.derivative(NAME)?, outer.substitute(&[(NAME, 0.into())]));
    if a.has_symbol(NAME) {
        return Ok(None);
    }
    let (a_slope, b_slope) = (a.derivative(variable)?, b.derivative(variable)?);
    let right = a.powi(2) * slope + &a * b_slope - &a_slope * b;
    Ok(Some((vec![-a_slope, a], right)))
}

impl Linear {
    /// The equation of a function that was solved for, or that is linear in one integral.
    pub fn defined(request: &Request, function: &Expr, precision: u32) -> Result<Option<Self>> {
        let parts = Defined::of(function).map(|defined| linear_parts(&defined)).transpose()?;
        let parts = parts.map_or_else(|| integral_parts(function, &request.variable), Ok)?;
        parts.map(|(factors, right)| Self::new(request, function, factors, right, precision)).transpose()
    }

    /// A solution with numbers in place of its free constants, if it has any.
    pub fn with_values(function: &Expr, variable: &str) -> Result<Option<Expr>> {
        let Some(defined) = Defined::of(function) else { return Ok(None) };
        let is_free = |name: &&str| {
            *name != variable && !name.starts_with('\0') && defined.equations.iter().all(|it| !it.has_symbol(name))
        };
        let values = function
            .symbols()
            .into_iter()
            .filter(is_free)
            .zip(2..)
            .map(|(name, k)| (name, Expr::from(k).powi(-2) + Expr::from(1)));
        let values = values.collect_vec();
        Ok((!values.is_empty() && linear_parts(&defined)?.is_some()).then(|| function.substitute(&values)))
    }

    /// The equation of a function in closed form.
    pub fn holonomic(request: &Request, function: &Expr, precision: u32) -> Result<Option<Self>> {
        let x = Expr::symbol(&request.variable);
        if let Kind::Call(call, arguments) = function.kind()
            && let Some(Method::Equation(equation)) = call.entry().map(|entry| &entry.method)
            && call.derivative_order() == 0
            && arguments.iter().positions(|it| !it.symbols().is_empty()).eq([arguments.len() - 1])
            && arguments.last() == Some(&x)
        {
            return Self::new(request, function, equation(arguments), 0.into(), precision).map(Some);
        }
        let Some(polynomials) = branchwise_holonomic::reader::equation(function, &x, Some(&0.into()), EFFORT.into())
        else {
            return Ok(None);
        };
        let written = |polynomial: &branchwise_kernel::Poly| {
            Expr::sum(polynomial.coefficients().into_iter().zip(0..).map(|(it, k)| Expr::from(it) * x.powi(k)))
        };
        Self::new(request, function, polynomials.iter().map(written).collect(), 0.into(), precision).map(Some)
    }

    fn new(request: &Request, function: &Expr, factors: Vec<Expr>, right: Expr, precision: u32) -> Result<Self> {
        let (x, order) = (Expr::symbol(&request.variable), factors.len() - 1);
        let (z, sign) = centre(request).map_or((x.clone(), -1), |centre| (&x - centre, 1));
        // z^k (d/dz)^k is the falling power of sign*D.
        let (mut falling, mut sums) = (vec![Expr::from(1)], vec![Expr::from(0); order + 1]);
        for (k, factor) in (0..).zip(&factors) {
            for (sum, number) in sums.iter_mut().zip(&falling) {
                *sum = &*sum + number * factor * z.powi(order as i64 - k);
            }
            let at = |i: usize| falling.get(i).cloned().unwrap_or_else(|| 0.into());
            falling =
                (0..=falling.len()).map(|i| at(i.wrapping_sub(1)) * Expr::from(sign) - at(i) * Expr::from(k)).collect();
        }
        let leading = std::mem::replace(&mut sums[order], -&right * z.powi(order as i64));
        let normal = |sum: &Expr| Ok::<_, Error>(Reader::default().read(&(-sum / &leading))?.tidy()?.to_expr());
        let outputs: Vec<Expr> = sums.iter().map(normal).try_collect()?;
        let plane = Plane::new(&outputs, &request.variable, centre(request), precision)?;
        let (plan, site) = (plane.program.plan(&plane.program.outputs, &[]), plane.site());
        Ok(Self {
            plane,
            plan,
            site,
            request: Request { function: function.clone(), ..request.clone() },
            factors,
            right,
        })
    }

    /// The same solution, as it is expanded along a ray.
    pub fn along(self, angle: Expr) -> Self {
        Self { request: Request { over: Over::Ray(angle), ..self.request }, ..self }
    }

    fn order(&self) -> usize {
        self.factors.len() - 1
    }

    /// The models of the A and B, on a disc or at the centre.
    fn sides(&self, frame: &Frame, w: Option<&Ball>) -> Attempt<Vec<Model>> {
        let program = &self.plane.program;
        let task = Task { program, plan: &self.plan, sheet: Sheet::Principal, site: w.is_none().then_some(&self.site) };
        let mut patch =
            task.run(frame, &[w.map_or_else(|| self.plane.input_at_centre(), |w| self.plane.input_at(frame, w))])?;
        let mut side = |output: &usize| {
            task.settle(&mut patch, *output, Exponent::ZERO)?;
            patch.models[*output]
                .clone()
                .ok_or_else(|| Error::unsupported("a coefficient of the equation has no series at its point").into())
        };
        program.outputs.iter().map(&mut side).collect()
    }

    /// The right side less the left, for a sum and its derivatives.
    fn residual(&self, frame: &Frame, sides: &[Model], derivatives: &[Model]) -> Model {
        let order = self.order();
        let start = sides[order].plus(frame, &derivatives[order].scaled(&whole(-1), Exponent::ZERO));
        sides[..order]
            .iter()
            .zip(derivatives)
            .fold(start, |sum, (side, derivative)| sum.plus(frame, &side.times(frame, derivative)))
    }
}

fn local<'a>(mut derivatives: Vec<Model>) -> Local<'a> {
    derivatives.pop();
    let model = derivatives[0].clone();
    let state = move |spot: &Spot| derivatives.iter().map(|it| Some(it.value(&spot.s, &spot.log))).collect();
    Local { model, state: Box::new(state), may_cross_cut: false }
}

impl Follow for Linear {
    fn plane(&self) -> &Plane {
        &self.plane
    }

    /// The vector of the D^i e/k^i, for the rest e, has the derivative M V + g with |M| <= m. If |g| <= G |s|^n and
    /// n > m, it is at most G |s|^n/(n - m) along each ray.
    fn centre(&self, frame: &Frame) -> Attempt<Local<'_>> {
        let (sides, order) = (self.sides(frame, None)?, self.order() as i64);
        if sides[..self.order()].iter().any(|side| side.first().is_some_and(|first| first.0 < Monomial::ONE)) {
            return Err(Error::unsupported("the point is an irregular singular point of the equation").into());
        }
        let sizes = sides[..self.order()].iter().map(|side| side.size(frame, Exponent::ZERO)).collect_vec();
        let scale = real((frame.depth.to_f64() / 2.0).max(1.0));
        let norm =
            greater(&scale, &sizes.iter().zip(1 - order..).fold(whole(0), |sum, (size, k)| sum + size * scale.powi(k)));
        let mut sum = Model::default();
        for (monomial, coefficient) in terms_of(&self.request, &self.request.function, frame.depth + Exponent::ONE)? {
            sum.terms.insert(monomial, coefficient.ball(frame.precision));
        }
        let derivatives =
            std::iter::successors(Some(sum), |sum| Some(sum.derivative(true))).take(self.order() + 1).collect_vec();
        // The products must reach the order of the terms, from however low they start.
        let lowest = derivatives[0].floor().unwrap_or(Exponent::ZERO).min(Exponent::ZERO);
        let deep = Frame { depth: frame.depth - lowest + Exponent::whole(2), ..frame.clone() };
        let mut residual = self.residual(&deep, &self.sides(&deep, None)?, &derivatives);
        residual.start_at(frame.depth + Exponent::ONE);
        let Some(floor) = residual.floor().map(|floor| floor.min(frame.depth + Exponent::HALF)) else {
            return Ok(local(derivatives));
        };
        let margin = of_exponent(floor, 64) - norm;
        if !is_less(&real(0.25), &margin) {
            let at_point = sides[..self.order()]
                .iter()
                .zip(1 - order..)
                .fold(whole(0), |sum, (side, k)| sum + side.coefficient(0).abs() * scale.powi(k));
            return Err(if is_less(&(greater(&at_point, &scale) + whole(1)), &of_exponent(floor, 64)) {
                Trouble::Wide(0)
            } else {
                Trouble::Shallow
            });
        }
        let bound = residual.size(frame, floor) / margin;
        let widened = |(sum, k): (Model, i64)| sum.with_error(frame, floor, above(&(&bound * scale.powi(k))));
        Ok(local(derivatives.into_iter().zip(1 - order..).map(widened).collect()))
    }

    fn disc(&self, frame: &Frame, w: &Ball, state: &State) -> Attempt<Local<'_>> {
        let sides = self.sides(frame, Some(w))?;
        superposed(frame, state, |start| self.solution(frame, &sides, start))
    }
}

impl Linear {
    /// If |D^r e| <= M |s|^n, and e starts at the order n + r, each lower derivative is bounded by integrating that.
    fn solution(&self, frame: &Frame, sides: &[Model], start: &[Ball]) -> Attempt<Local<'_>> {
        let (order, length) = (self.order(), frame.depth.ceil() as usize);
        let lists =
            sides.iter().map(|side| (0..length as i64).map(|k| side.coefficient(k)).collect_vec()).collect_vec();
        let length =
            sides.iter().filter_map(Model::order).fold(length, |length, it| length.min(it.floor().max(0) as usize));
        let mut rows = start.iter().map(|value| vec![value.clone()]).collect_vec();
        for k in 0..length + order - 1 {
            let products = lists[..order]
                .iter()
                .zip(&rows)
                .flat_map(|(list, row)| list[..=k.min(length - 1)].iter().zip(row.iter().rev()));
            let top =
                if k < length { products.fold(lists[order][k].clone(), |sum, (a, b)| sum + a * b) } else { whole(0) };
            let next = rows[1..].iter().map(|row| row[k].clone()).chain([top]).collect_vec();
            rows.iter_mut().zip(next).for_each(|(row, next)| row.push(next / whole(k as i64 + 1)));
        }
        let mut sum = Model::default();
        (0..)
            .zip(&rows[0])
            .for_each(|(k, coefficient)| sum.terms.extend(Model::power(coefficient.clone(), k.into()).terms));
        let derivatives =
            std::iter::successors(Some(sum), |sum| Some(sum.derivative(false))).take(order + 1).collect_vec();
        let (mut residual, start) = (self.residual(frame, sides, &derivatives), Exponent::whole(length as i64));
        if !residual.start_at(start) {
            return Err(Trouble::Shallow);
        }
        let integral = |i: usize| (1..=order - i).fold(whole(1), |product, k| product / whole((length + k) as i64));
        let feedback = |(i, side): (usize, &Model)| {
            side.size(frame, Exponent::ZERO) * integral(i) * frame.radius.powi((order - i) as i64)
        };
        if !is_less(&sides[..order].iter().enumerate().map(feedback).fold(whole(0), |sum, term| sum + term), &real(0.5))
        {
            return Err(Trouble::Wide(0));
        }
        let bound = residual.size(frame, start).mul_2exp(1);
        let widened = |(i, sum): (usize, Model)| {
            sum.with_error(frame, start + Exponent::whole((order - i) as i64), above(&(&bound * integral(i))))
        };
        Ok(local(derivatives.into_iter().enumerate().map(widened).collect()))
    }
}
