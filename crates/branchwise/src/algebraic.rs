//! Branches of curves and roots of polynomials, for programs.

use branchwise_render::curves::Branches;
use num_complex::Complex64;

use crate::{Answer, Error, ErrorKind, Expr, Result, Series, Session, worker};

/// Sheets of a curve that pass into each other round a point.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Branch {
    /// Going once round the point anticlockwise leads from each sheet to the next.
    pub sheets: Vec<Series>,
    /// Milioto's letter for the branch: T, E, L, V, F or P.
    pub letter: char,
    /// The power to which the branch's factor divides the curve.
    pub multiplicity: usize,
}

/// A singular point of a curve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Singularity {
    /// `None` is infinity, where radii are measured in 1/z.
    pub point: Option<Complex64>,
    /// The number of sheets of each branch there, and its proved radius of convergence, which may be infinite.
    pub branches: Vec<(usize, f64)>,
}

/// A root of a polynomial.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Root {
    /// The nearest pair of doubles, within rounding.
    pub value: Complex64,
    /// The value with all the digits of the session's settings.
    pub decimal: Expr,
    /// How many times it is a root.
    pub multiplicity: usize,
}

fn report<T: branchwise_render::Report>(answer: &Answer) -> Result<&T> {
    answer
        .result
        .value
        .downcast()
        .ok_or_else(|| Error::new(ErrorKind::Internal, "the statement gave a result of another kind"))
}

fn complex(value: &branchwise_kernel::Ball) -> Complex64 {
    let (re, im) = value.to_f64();
    Complex64::new(re, im)
}

impl Session {
    /// All branches w(z) of the curve `f = 0` at a point, with every term of an exponent below `order`.
    ///
    /// ```
    /// use branchwise::{Expr, Session};
    ///
    /// let (z, w) = (Expr::symbol("z"), Expr::symbol("w"));
    /// let branches = Session::new().puiseux(&(w.pow(2) - z.pow(3)), &z, &w, 0, 2)?;
    /// assert_eq!(branches[0].sheets.len(), 2);
    /// assert_eq!(branches[0].sheets[1].sum().to_string(), "-z^(3/2)");
    /// # Ok::<(), branchwise::Error>(())
    /// ```
    pub fn puiseux(
        &mut self,
        f: &Expr,
        z: &Expr,
        w: &Expr,
        point: impl Into<Expr>,
        order: impl Into<Expr>,
    ) -> Result<Vec<Branch>> {
        self.branches([f.clone(), z.clone(), w.clone(), point.into(), order.into()], &[])
    }

    /// The same with decimals for coefficients, to the digits of the settings. It is quick at any algebraic point.
    pub fn decimal_puiseux(
        &mut self,
        f: &Expr,
        z: &Expr,
        w: &Expr,
        point: impl Into<Expr>,
        order: impl Into<Expr>,
    ) -> Result<Vec<Branch>> {
        self.branches(
            [f.clone(), z.clone(), w.clone(), point.into(), order.into()],
            &[("exact", Expr::symbol("false"))],
        )
    }

    fn branches(&mut self, arguments: [Expr; 5], options: &[(&str, Expr)]) -> Result<Vec<Branch>> {
        let answer = self.call("puiseux", &arguments.map(Answer::from), options)?;
        worker::run(&self.settings, move || {
            let sheet = |index| {
                Answer::new(answer.result.value.item(index)?, &answer.settings)
                    .with_caveats(answer.caveats())
                    .to_series()
            };
            let mut sheets = (0..).map_while(sheet);
            let branch = |branch: &branchwise_curves::Branch| Branch {
                sheets: sheets.by_ref().take(branch.sheets.len()).collect(),
                letter: branch.branch_type.letter.to_string().remove(0),
                multiplicity: branch.multiplicity,
            };
            Ok(report::<Branches>(&answer)?.branches.iter().map(branch).collect())
        })
    }

    /// The value at the last corner of a polygon of the branch of `f = 0` that is nearest to `start` at the first.
    ///
    /// ```
    /// use branchwise::{Expr, Session};
    ///
    /// let (z, w, i) = (Expr::symbol("z"), Expr::symbol("w"), Expr::i());
    /// let path = [1.into(), i.clone(), (-1).into(), -i, 1.into()];
    /// assert_eq!(Session::new().continuation(&(w.pow(2) - &z), &z, &w, 1, &path)?.to_string(), "-1");
    /// # Ok::<(), branchwise::Error>(())
    /// ```
    pub fn continuation(
        &mut self,
        f: &Expr,
        z: &Expr,
        w: &Expr,
        start: impl Into<Expr>,
        path: &[Expr],
    ) -> Result<Expr> {
        let arguments = [f.clone(), z.clone(), w.clone(), start.into(), crate::everyday::list(path)];
        self.call("continuation", &arguments.map(Answer::from), &[])?.to_expr()
    }

    /// The singular points of the curve `f = 0`, by rising modulus.
    pub fn singularities(&mut self, f: &Expr, z: &Expr, w: &Expr) -> Result<Vec<Singularity>> {
        let answer = self.call("singularities", &[f.into(), z.into(), w.into()], &[])?;
        let branch = |(kind, radius): &(branchwise_curves::BranchType, branchwise_curves::Radius)| {
            (kind.cycle, radius.value.as_ref().map_or(f64::INFINITY, |value| value.to_f64().0))
        };
        let singularity = |centre: &branchwise_curves::Centre| Singularity {
            point: centre.site.as_ref().map(|site| complex(&site.value)),
            branches: centre.branches.iter().map(branch).collect(),
        };
        Ok(report::<branchwise_render::curves::Singularities>(&answer)?.centres.iter().map(singularity).collect())
    }

    /// The distinct roots of a polynomial in `x`, each certified.
    ///
    /// ```
    /// use branchwise::{Expr, Session};
    ///
    /// let x = Expr::symbol("x");
    /// let roots = Session::new().roots(&(x.pow(5) - &x + 1), &x)?;
    /// assert_eq!(roots.len(), 5);
    /// assert!(roots.iter().all(|root| (root.value.powu(5) - root.value + 1.0).norm() < 1e-14));
    /// # Ok::<(), branchwise::Error>(())
    /// ```
    pub fn roots(&mut self, polynomial: &Expr, x: &Expr) -> Result<Vec<Root>> {
        let answer = self.call("roots", &[polynomial.into(), x.into()], &[])?;
        let (result, mut roots) = (report::<branchwise_fuss_catalan::Roots>(&answer)?, Vec::new());
        for circle in &result.circles {
            roots.extend(circle.roots.iter().filter_map(|root| {
                let decimal =
                    Expr(branchwise_expr::Expr::decimal(&branchwise_expr::decimal_parts(&root.value, result.digits)?));
                Some(Root { value: complex(&root.value), decimal, multiplicity: circle.multiplicity as usize })
            }));
        }
        Ok(roots)
    }
}
