//! A plane curve f(z, w) = 0, seen as a many-valued function w(z).

use branchwise_expr::{Constant, Expr, PolynomialRing};
use branchwise_kernel::field::numbers;
use branchwise_kernel::{Algebraic, Ball, Error, Result};

use crate::Site;
use crate::balls::evaluate;
use crate::bivariate::{Bivariate, W, Z};
use crate::constants::algebraic;
use crate::embedding::Embedding;

/// A polynomial in two variables with algebraic coefficients, and of positive degree in the second.
#[derive(Clone)]
pub struct Curve {
    pub(crate) ground: Embedding,
    /// The product of the distinct factors that hold w.
    pub(crate) reduced: Bivariate,
    /// The same with multiplicities, if a factor is repeated.
    pub(crate) repeated: Option<Bivariate>,
    has_vertical_lines: bool,
}

/// A point of the z-sphere.
#[derive(Clone, Debug)]
pub struct Point {
    /// `None` is infinity.
    pub(crate) number: Option<Algebraic>,
    /// The point as it was given, if the series there are to be written in the same radicals.
    pub(crate) given: Option<Expr>,
}

impl Point {
    /// Reads an algebraic number, or any of the infinities.
    pub fn new(expr: &Expr) -> Result<Self> {
        let size = expr.without_minus().unwrap_or_else(|| expr.clone());
        if size == Constant::Infinity.into() || size == Constant::ComplexInfinity.into() {
            return Ok(Self::at(None));
        }
        let number = algebraic(expr)?;
        Ok(Self { given: (number.degree() > 2).then(|| expr.clone()), number: Some(number) })
    }

    /// The point of a site, or else infinity.
    pub fn at(site: Option<&Site>) -> Self {
        Self { number: site.map(|site| site.exact.clone()), given: None }
    }

    /// The point, if it is finite.
    pub fn number(&self) -> Option<&Algebraic> {
        self.number.as_ref()
    }
}

impl Curve {
    pub fn new(f: &Expr, z: &str, w: &str) -> Result<Self> {
        if z == w {
            return Err(Error::invalid("a curve needs two different variables"));
        }
        let help = format!("a curve is given by a polynomial in {z} and {w}");
        let ring = PolynomialRing::containing(&[f], &[w, z])
            .map_err(|error| if error.is_fatal() { error } else { error.with_help(help) })?;
        let mut ground = Embedding::default();
        let constants = ground.adjoin_all(&ring.generators()[2..])?;
        let given = Bivariate::read(&ground.field, &ring.read(f)?, &constants)?;
        if given.degree(W) == 0 {
            return Err(Error::invalid(format!("{} does not depend on {w}, so it has no branches", f.brief())));
        }
        let primitive = given.primitive(&ground.field)?;
        let reduced = primitive.square_free(&ground.field)?;
        let has_vertical_lines = primitive.degree(Z) < given.degree(Z);
        let repeated = (reduced.degree(W) < primitive.degree(W)).then_some(primitive);
        Ok(Self { ground, reduced, repeated, has_vertical_lines })
    }

    /// The number of distinct sheets.
    pub fn sheet_count(&self) -> usize {
        self.reduced.degree(W)
    }

    pub fn has_repeated_factor(&self) -> bool {
        self.repeated.is_some()
    }

    /// Whether f has a factor in z alone. It carries no sheet, and is left out.
    pub fn has_vertical_lines(&self) -> bool {
        self.has_vertical_lines
    }

    /// The curve in 1/z.
    pub(crate) fn inverted(&self) -> Self {
        let repeated = self.repeated.as_ref().map(Bivariate::inverted);
        Self { reduced: self.reduced.inverted(), repeated, ..self.clone() }
    }

    /// For each power of w, the coefficients of the powers of z.
    pub(crate) fn balls(&self, precision: u32) -> Vec<Vec<Ball>> {
        let values = self.ground.values(precision);
        self.reduced.rows().iter().map(|row| values.of_each(row)).collect()
    }

    /// Every finite point where sheets meet or have a pole, and perhaps some points of a conjugate curve.
    pub fn critical_points(&self) -> Result<Vec<Algebraic>> {
        let field = &self.ground.field;
        let resultant = field.product(&self.discriminant()?, &self.reduced.rows()[self.sheet_count()])?;
        let mut points = numbers::distinct_roots(&field.norm(&resultant)?)?;
        if field.degree() > 1 {
            let precision = 128 + 4 * resultant.len() as u32;
            let coefficients = self.ground.values(precision).of_each(&resultant);
            points.retain(|point| evaluate(&coefficients, &point.ball(precision)).contains_zero());
        }
        Ok(points)
    }
}
