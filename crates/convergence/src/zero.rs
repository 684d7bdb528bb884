//! Simple zeros of one or two analytic functions, as named numbers.

use std::sync::Arc;

use branchwise_expr::{Expr, Kind, Named, decimal_parts};
use branchwise_functions::prelude::*;
use branchwise_kernel::{Ball, Error, Result, attempt};
use branchwise_scalar::Reader;
use itertools::Itertools;

use crate::balls::{ROUGH, above, is_less, whole};
use crate::model::{Frame, Model};
use crate::patch::{Sheet, Task};
use crate::program::{Program, Step};

const MOST_STEPS: usize = 60;
/// The digits of the approximation in a name.
const DIGITS: u32 = 20;

pub(crate) struct Zero {
    pub equations: Vec<Expr>,
    program: Program,
    pub point: Vec<Ball>,
    /// No other zero is this near in each coordinate.
    isolation: Ball,
}

type Pair = [Ball; 2];

impl Zero {
    /// The zero that Newton's iteration finds from a guess, if it is proved to be one.
    pub fn near(equations: &[Expr], variables: &[&str], guess: &[Ball]) -> Result<Option<Self>> {
        let program = Program::new(equations, variables, None)?;
        let mut zero = Self { equations: equations.to_vec(), program, point: guess.to_vec(), isolation: whole(0) };
        let precision = guess[0].precision().max(128);
        let Some(point) = zero.refined(precision) else { return Ok(None) };
        let scale = point.iter().map(Ball::magnitude).max().unwrap_or(0);
        let radii = [precision / 4, precision / 2].map(|halvings| whole(1).mul_2exp(scale - i64::from(halvings)));
        let Some(isolation) = radii.into_iter().find(|radius| zero.contracted(&point, radius).is_some()) else {
            return Ok(None);
        };
        (zero.point, zero.isolation) = (point, isolation);
        Ok(Some(zero))
    }

    /// The values and the Jacobian's rows. One equation is padded with y = 0.
    fn jet(&self, point: &[Ball]) -> Option<(Pair, [Pair; 2])> {
        let (program, precision) = (&self.program, point[0].precision());
        let task = Task { program, plan: &program.plan(&program.outputs, &[]), sheet: Sheet::Principal, site: None };
        let frame = Frame {
            radius: whole(1).mul_2exp(point[0].magnitude().clamp(-1 << 20, 0) - 200),
            depth: 2.into(),
            precision,
        };
        let (mut values, mut rows) = ([whole(0), whole(0)], [[whole(1), whole(0)], [whole(0), whole(1)]]);
        for moving in 0..point.len() {
            let input = |(index, value): (usize, &Ball)| Model::line(value.clone(), whole((index == moving).into()));
            let patch = task.run(&frame, &point.iter().enumerate().map(input).collect_vec()).ok()?;
            for ((value, row), output) in values.iter_mut().zip(&mut rows).zip(&program.outputs) {
                let model = patch.models[*output].as_ref()?;
                (*value, row[moving]) = (model.coefficient(0), model.coefficient(1));
            }
        }
        Some((values, rows))
    }

    /// Krawczyk's image of the box round a point, if it lies inside. The box then holds one zero, and so does the image.
    fn contracted(&self, point: &[Ball], radius: &Ball) -> Option<Vec<Ball>> {
        let middle = point.iter().map(Ball::midpoint).collect_vec();
        let ((values, rows), (_, wide)) =
            (self.jet(&middle)?, self.jet(&middle.iter().map(|it| it.widened(radius)).collect_vec())?);
        let inverse = inverted(&rows).map(|row| row.map(|entry| entry.midpoint()));
        let image = |(row, middle): (usize, &Ball)| {
            let entry = |column: usize| {
                whole((row == column).into()) - dot(&inverse[row], &wide.each_ref().map(|it| it[column].clone()))
            };
            let spread =
                (0..point.len()).fold(whole(0), |sum, column| sum + above(&entry(column))) * radius.mul_2exp(1);
            let step = dot(&inverse[row], &values).widened(&spread);
            is_less(&step.abs(), radius).then(|| middle - step)
        };
        middle.iter().enumerate().map(image).collect()
    }

    fn refined(&self, precision: u32) -> Option<Vec<Ball>> {
        let mut point = self.point.clone();
        let mut working = 2 * ROUGH;
        for _ in 0..MOST_STEPS {
            point = point.iter().map(|it| it.midpoint().with_precision(working + 32)).collect();
            let (values, rows) = self.jet(&point)?;
            let steps = inverted(&rows).map(|row| dot(&row, &values));
            let (scale, size) = (point.iter().map(Ball::magnitude).max()?, steps.iter().map(Ball::magnitude).max()?);
            let is_settled = size < scale - i64::from(working) * 3 / 4 || steps.iter().all(Ball::contains_zero);
            if is_settled && working >= precision {
                let radius = whole(1).mul_2exp(size.max(scale - i64::from(working)) + 4);
                return self.contracted(&point, &radius);
            }
            point = point.iter().zip(&steps).map(|(it, step)| it - step).collect();
            if is_settled {
                working = (2 * working).min(precision).max(working);
            }
        }
        None
    }

    /// Whether a zero of the same equations, of which this is the first coordinate, is this one.
    pub fn is_at(&self, point: &[Ball]) -> bool {
        self.point.iter().zip(point).all(|(own, other)| is_less(&(own.midpoint() - other).abs(), &self.isolation))
    }

    /// Whether the conjugate of a zero is a zero.
    pub fn is_symmetric(&self) -> bool {
        self.program.is_symmetric() && !self.program.steps.iter().any(|step| matches!(step, Step::Implicit { .. }))
    }

    /// The first coordinate.
    pub fn named(self: &Arc<Self>) -> Expr {
        let is_real = self.is_symmetric() && self.is_at(&self.point.iter().map(Ball::conj).collect_vec());
        let fine = self.isolation.magnitude() < self.point[0].magnitude() - i64::from(self.point[0].precision()) / 3;
        let decimal = |value: &Ball| {
            let part = |part: Ball| if part.contains_zero() { Ball::zero(ROUGH) } else { part.midpoint() };
            let value = part(value.re()) + part(value.im()) * Ball::i(ROUGH);
            let digits = if fine { value.precision() / 5 } else { DIGITS };
            decimal_parts(&value.midpoint(), digits).map_or_else(|| 0.into(), |parts| Expr::decimal(&parts))
        };
        let packed =
            |mut items: Vec<Expr>| if items.len() == 1 { items.remove(0) } else { Expr::new(Kind::List(items)) };
        let variables = self.program.variables.iter().map(|name| Expr::symbol(name)).collect();
        let arguments = [self.equations.clone(), variables, self.point.iter().map(decimal).collect()].map(packed);
        let zero = self.clone();
        let enclose = move |precision: u32| {
            let finer =
                (i64::from(precision) > zero.point[0].accuracy()).then(|| zero.refined(precision + 16)).flatten();
            finer.filter(|finer| zero.is_at(finer)).map_or_else(|| zero.point[0].clone(), |finer| finer[0].clone())
        };
        Named::new(Expr::call("rootof", arguments), is_real, enclose).into()
    }
}

/// The first coordinate of the simple zero that Newton's iteration finds, for one or two equations.
pub fn zero_near(equations: &[Expr], variables: &[&str], guess: &[Expr]) -> Result<Expr> {
    if !(1..=2).contains(&equations.len()) || variables.len() != equations.len() || guess.len() != equations.len() {
        return Err(Error::invalid("give one or two equations, with as many variables and approximations"));
    }
    let precision =
        128 + 5 * guess.iter().map(Expr::text_length).max().unwrap_or(0).saturating_sub(48).min(1 << 16) as u32;
    let ball = |value: &Expr| {
        let value = Reader::default().read(value)?;
        if value.is_constant() {
            Ok(value.ball(precision))
        } else {
            Err(Error::invalid("the approximation must be a number"))
        }
    };
    let zero = Zero::near(equations, variables, &guess.iter().map(ball).collect::<Result<Vec<_>>>()?)?;
    let lost = || {
        Error::undecided("Newton's iteration finds no simple zero from there").with_help("give a closer approximation")
    };
    let zero = Arc::new(zero.ok_or_else(lost)?);
    if let ([equation], [variable]) = (equations, variables)
        && let Some(exact) = crate::points::guessed(equation, variable, &zero.point[0])?
        && zero.is_at(&[ball(&exact)?])
        && attempt(
            Reader::default().read(&equation.substitute(&[(variable, exact.clone())])).and_then(|it| it.is_zero()),
        )? == Some(true)
    {
        return Ok(exact);
    }
    Ok(zero.named())
}

fn dot(left: &Pair, right: &Pair) -> Ball {
    &left[0] * &right[0] + &left[1] * &right[1]
}

fn inverted([[a, b], [c, d]]: &[Pair; 2]) -> [Pair; 2] {
    let determinant = a * d - b * c;
    [[d.clone(), -b], [-c, a.clone()]].map(|row| row.map(|entry| entry / &determinant))
}
